/** The translator against the interpreter. PDP11_SEEDS=5000 makes a long search of it. */
import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { MICROSECOND, SECOND } from "../../core/time.ts";
import { CODE, DATA, DATA_WORDS, dataAddress, pick, RandomProgram, STACK, value } from "./support/random-program.ts";
import { Twins } from "./support/twins.ts";

const SEEDS = Number(process.env.PDP11_SEEDS ?? 12);
const PROGRAMS_PER_SEED = 25;

/** Every trap and interrupt adds what it can see to a hash, and returns. */
const KERNEL = `
	.ASECT
	.=4
	.REPT	177
	.WORD	TAKE,340
	.ENDR
	.=2000
TAKE:	ASL	HASH
	ADC	HASH
	ADD	(SP),HASH
	ADD	2(SP),HASH
	ADD	R1,HASH
	TST	CURIOUS
	BEQ	10$
	ADD	@#177574,HASH
	ADD	@#177576,HASH
	BIC	#160000,@#177572
10$:	RTI
TICK:	BIC	#200,@#170420
	BR	TAKE
PIRQ:	CLR	@#177772
	BR	TAKE
HASH:	.WORD	0
CURIOUS:.WORD	0
END:
	.=240
	.WORD	PIRQ,340
	.=440
	.WORD	TICK,340
	.END	TAKE`;

const PAGE_REGISTERS = [0o172300, 0o172200, 0o177600];
/** Read-only, absent, short and downward. */
const AWKWARD_PAGES = [0o77402, 0o77400, 0o77006, 0o02006, 0o00416];

/** Writes to the I/O page that set up the mapping and the clock. */
function randomHardware(random) {
  const writes = [];
  for (const base of PAGE_REGISTERS) {
    for (let index = 0; index < 16; index++) {
      const page = index & 7;
      const isAwkward = page !== 0 && random.below(8) === 0;
      const block = page === 7 ? 0o177600 : 0o200 * page + (page !== 0 && random.below(4) === 0 ? 0o1001 : 0);
      writes.push([base + 2 * index, isAwkward ? pick(random, AWKWARD_PAGES) : 0o77406]);
      writes.push([base + 0o40 + 2 * index, block]);
    }
  }
  const interval = 30 + random.below(3000);
  return [
    ...writes,
    [0o172516, random.below(0o40)],
    [0o177572, Number(random.below(4) !== 0)],
    [0o170420, 0],
    [0o170422, -interval & 0o177777],
    [0o170420, pick(random, [0, 0o113, 0o113, 0o13])],
  ];
}

function bytesOf(words) {
  return new Uint8Array(Uint16Array.from(words).buffer);
}

/** Gives the function that sets a machine going on a new program. */
function randomStart(random, kernel) {
  const hardware = randomHardware(random);
  const code = bytesOf(new RandomProgram(random).words);
  const data = bytesOf(Array.from({ length: 3 * DATA_WORDS }, () => value(random)));
  const registers = [value(random), value(random), value(random), dataAddress(random)];
  const psw = pick(random, [0, 0, 0o030000, 0o170000, 0o070000, 0o174000, 0o340]) | random.below(0o20);
  const isCurious = random.below(2);
  return (machine) => {
    const { cpu, bus } = machine;
    bus.memory.write(0, kernel);
    bus.memory.writeWord(machine.symbol("CURIOUS"), isCurious);
    bus.memory.write(CODE, code);
    bus.memory.write(DATA - 2 * DATA_WORDS, data);
    for (const [address, word] of hardware) bus.ioPage.writeWord(address, word);
    cpu.psw = 0;
    cpu.registers[6] = 0o1700;
    cpu.startAt(CODE, psw);
    cpu.registers.set(registers);
    cpu.registers[6] = STACK;
  };
}

it.for(Array.from({ length: SEEDS }, (_, seed) => seed))("random programs run the same on both engines: %i", (seed) => {
  const random = new Random(seed);
  const set = { memory: "128K", "cpu.model": seed % 6 === 5 ? "kdf11" : "kdj11" };
  const twins = new Twins(KERNEL, { set, hot: pick(random, [2, 2, 5, 20]) });
  const kernel = twins.interpreted.bus.memory.bytes.slice(0, twins.interpreted.symbol("END"));
  // With a listener, translated code leaves traps and the PSW to the interpreter.
  const heard = [[], []];
  if (seed % 4 === 3) {
    for (const [index, { events }] of [twins.interpreted, twins.translated].entries()) {
      events.on(["trap", "return", "priority", "register"], (event) => heard[index].push(Object.values(event).join()));
    }
  }

  for (let program = 0; program < PROGRAMS_PER_SEED; program++) {
    twins.both(randomStart(random, kernel));
    for (const length of [100, 1000, 5000]) {
      twins.runAndCompare((1 + random.below(length)) * MICROSECOND, `program ${program}`);
    }
  }
  expect(heard[1].join("\n")).toBe(heard[0].join("\n"));
  expect(twins.translated.cpu.translatedInstructions).toBeGreaterThan(0);
});

describe("floating-point arithmetic is the same on both engines", () => {
  const CASES = 10 * SEEDS;
  const OPERATIONS = [
    ...["ADDF", "SUBF", "MULF", "DIVF", "CMPF", "LDCDF", "LDCIF"].map((name) => `${name} (R0),%0`),
    ...["STCFI", "STCFD", "STEXP"].map((name) => `${name} %0,(R1)`),
    ...["ABSF", "NEGF", "TSTF"].map((name) => `${name} %0`),
  ];
  const BATCH = 240;

  /** An accumulator, and a source that is often near enough to cancel it or to round it on a tie. */
  function operands(random) {
    const rest = () => pick(random, [0, 0, 0o177777, 0o100000, 1, random.below(0o200000), random.below(0o200000)]);
    const first = [value(random), rest(), rest(), rest()];
    const shifted = first[0] + 0o200 * pick(random, [0, 0, 1, -1, 23, 24, 25, 55, 56, 57, random.below(64)]);
    const near = [shifted ^ (random.below(2) << 15), ...first.slice(1).map((word) => pick(random, [word, rest()]))];
    return [...first, ...pick(random, [near, [value(random), rest(), rest(), rest()]])];
  }

  it.for(OPERATIONS)("%s", (operation) => {
    const twins = new Twins(
      `
START:	MOV	#CASES,R0
	MOV	#RESULT,R1
10$:	LDFPS	#200
	LDD	(R0)+,%0
	LDFPS	10(R0)
	${operation}
	STFPS	10(R1)
	MFPS	12(R1)
	LDFPS	#200
	STD	%0,14(R1)
	ADD	#12,R0
	ADD	#24,R1
	CMP	R0,#RESULT
	BLO	10$
	HALT
CASES:	.BLKW	9.*${BATCH}.
RESULT:`,
      { set: { memory: "32K" } },
    );
    const random = new Random(OPERATIONS.indexOf(operation));
    for (let done = 0; done < CASES; done += BATCH) {
      // Any format, rounding and exceptions, but no trap.
      const cases = Array.from({ length: BATCH }, () => [...operands(random), 0o40000 | random.below(0o10000)]);
      twins.both((machine) => {
        machine.bus.memory.write(machine.symbol("CASES"), bytesOf(cases.flat()));
        machine.cpu.startAt(machine.symbol("START"), 0o340);
      });
      twins.runAndCompare(SECOND);
    }
    expect(twins.translated.cpu.translatedInstructions).toBeGreaterThan(0.7 * twins.translated.cpu.instructions);
  });
});
