import { describe, expect, it } from "vitest";
import { Medium } from "../../../core/media.ts";
import { MemoryStore, readBytes } from "../../../core/storage.ts";
import { MILLISECOND, SECOND } from "../../../core/time.ts";
import { rampReplay, rampValue, START } from "../../support/ramps.ts";
import { loadSystem, runSystem } from "../../support/systems.ts";
import { ask, pattern, statuses, withDriver } from "./support.ts";

const IO = { KIL: 0o12, ATT: 0o1400, DET: 0o2000, RWD: 0o2400, EOF: 0o3000, RVB: 0o10400 };

it("boots by itself, and shows its drivers at work", () => {
  const run = runSystem("rsx");
  expect(run.report).toContain(
    'DK0: read 512 bytes, block 100   IS.SUC, 001000  "Written and read back by the PDP-11"',
  );
  expect(run).toMatchObject({ stop: "halt", failure: undefined });
});

it("works from a user's own copy of its files", () => {
  const run = runSystem("rsx", { edits: { "images/rsx.toml": ["Written", "Copied"] } });
  expect(run.report).toContain('"Copied and read back');
});

describe("our RK driver", () => {
  const disk = (fields) => ask({ device: "DK", ...fields });

  it("writes across a cylinder of the drive that is asked for, and reads it back", () => {
    const [image, data] = [new MemoryStore(), pattern(2048)];
    const place = { unit: 1, block: 23, bytes: 2048 };
    const requests = [disk({ ...place, function: "write", data }), disk({ ...place, function: IO.RVB })];
    const run = runSystem("rsx", { requests, media: { rk1: new Medium(image) } });
    expect(readBytes(image, 23 * 512, 2048)).toEqual(data);
    expect(run.outcomes()[1]).toMatchObject({ statusName: "IS.SUC", count: 2048, data });
  });

  it("and the executive refuse what they should", () => {
    const cases = [
      [{ block: 4799 }, "IS.SUC"],
      [{ block: 4799, bytes: 514 }, "IE.BLK"],
      [{ block: 0x10000 }, "IE.BLK"],
      [{ offset: 1 }, "IE.BYT"],
      [{ bytes: 511 }, "IE.BYT"],
      [{ bytes: 0 }, "IE.SPC"],
      [{ unit: 3 }, "IE.DNR"],
      [{ function: IO.RWD }, "IE.IFC"],
      [{ function: 0o20000 }, "IE.IFC"],
      [{ function: IO.DET }, "IE.DNA"],
      [{ function: IO.ATT }, "IS.SUC"],
      [{ function: IO.ATT }, "IE.DAA"],
    ];
    const run = runSystem("rsx", { requests: cases.map(([fields]) => disk(fields)) });
    expect(statuses(run)).toEqual(cases.map(([, status]) => status));
  });

  it.each([
    ["missing-memory@0s+10s,from=0o200000", "IE.VER"],
    ["power-fail@10ms+100ms", "IS.SUC"],
    ["held-interrupt@0s+6s,vector=0o220", "IS.SUC"],
  ])("after %s, tries again and ends with %s", (fault, status) => {
    expect(statuses(runSystem("rsx", { requests: [disk({ block: 4000 })], faults: [fault] }))).toEqual([status]);
  });

  it("takes more requests at once than the pool has packets for", () => {
    const requests = Array.from({ length: 120 }, (_, block) => disk({ block, wait: false }));
    expect(statuses(runSystem("rsx", { requests }))).toEqual(Array(120).fill("IS.SUC"));
  });
});

it("the TS-11 driver writes, rewinds, and reads records up to a tape mark", () => {
  const data = pattern(101);
  const steps = [
    { function: "write", bytes: 101, data },
    { function: "write" },
    { function: IO.EOF },
    { function: IO.RWD },
    {},
    { bytes: 100 },
    {},
  ];
  const requests = steps.map((fields) => ask({ device: "MS", ...fields }));
  const run = runSystem("rsx", { requests });
  expect(statuses(run).slice(3)).toEqual(["IS.SUC", "IS.SUC", "IE.DAO", "IE.EOF"]);
  const { count, data: found } = run.outcomes()[4];
  expect(found.subarray(0, count)).toEqual(data);
});

describe("the DTI-11B driver", () => {
  const read = (fields) => ask({ device: "DT", bytes: 7688, wait: false, ...fields });
  const telemetry = { replay: rampReplay(10), set: { "clock.start": START } };

  it("delivers buffers that follow one another, each with its stamp, and flags the first", () => {
    const run = runSystem("rsx", { ...telemetry, requests: [read(), read(), read()] });
    const buffers = run.outcomes().map(({ data }) => new Uint16Array(data.buffer));
    expect(buffers.map((words) => [...words.subarray(0, 4)])).toEqual([
      [0x1311, 0x2000, 0x0500, 1],
      [0x1311, 0x2000, 0x1000, 0],
      [0x1311, 0x2000, 0x1500, 0],
    ]);
    for (const [index, words] of buffers.entries()) {
      const row = Array.from({ length: 125 }, (_, slot) => rampValue(29, 125 * (index + 1) + slot));
      expect([...words.subarray(4 + 29 * 128, 4 + 29 * 128 + 125)]).toEqual(row);
    }
  });

  it("refuses an odd address and a short buffer", () => {
    const run = runSystem("rsx", { requests: [read({ offset: 1 }), read({ bytes: 7686 })] });
    expect(statuses(run)).toEqual(["IE.BYT", "IE.SPC"]);
  });

  it("halts gracefully at a cancel", () => {
    const run = runSystem("rsx", { requests: [read(), read(), read(), read({ function: IO.KIL })] });
    expect(statuses(run)).toEqual(["IS.SUC", "IS.SUC", "IE.ABO", "IS.SUC"]);
    expect(run.machine.interrupts["170"]).toBe(3);
  });

  it("tells a watcher which buffers the board may use", () => {
    const system = loadSystem("rsx", { requests: [read({ wait: true }), read()] });
    system.machine.run(700 * MILLISECOND);
    expect(system.buffersOf("dti")).toMatchObject([{ address: system.outcomes()[0].address, bytes: 7688 }]);
  });
});

describe("a driver that comes without its tables", () => {
  it("is wired to the board that is named, and moves bytes through the executive", () => {
    const source = `
$ZZTBL::.WORD	ZZINI,$INTXT,$INTXT,$INTXT
CNTBL:	.BLKW	Z$$Z11
ZZINI:	CALL	$GTPKT
	BCS	10$
	MOV	R5,CNTBL(R3)
	MOV	S.CSR(R4),R2
	MOV	#-1000.,2(R2)
	MOV	#111,(R2)
10$:	RETURN
$ZZINT::CALL	$INTSV,PR5
	MOV	CNTBL,R5
	CALL	$FORK
	CALL	$GTWRD
	SWAB	(SP)
	CALL	$PTWRD
	MOV	#IS.SUC,R0
	CALL	$IOALT
	BR	ZZINI`;
    const requests = [ask({ bytes: 4, data: Uint8Array.of(1, 2) })];
    const run = withDriver(source, { requests, set: { "rsx.devices.ZZ.board": "kwv" } });
    expect([...run.outcomes()[0].data]).toEqual([1, 2, 2, 1]);
  });

  it("has its timeout entry called, and can have the clock call it", () => {
    const source = `
$ZZTBL::.WORD	ZZINI,$INTXT,ZZOUT,$INTXT
ZZINI:	CALL	$GTPKT
	MOVB	S.ITM(R4),S.CTM(R4)
	MOV	#DROPPD,R0
	CALL	LATER
	CALLR	$CLRMV
ZZOUT:	MTPS	#0
	MOV	#MARK,R0
LATER:	MOV	#ZZDONE,C.SUB(R0)
	CLR	R1
	MOV	#30.,R2
	MOV	#C.SYST,R4
	CALLR	$CLINS
ZZDONE:	MOV	C.TCB(R4),R5
	MOV	#IE.TMO&377,R0
	CALLR	$IOALT
MARK:	.BLKB	C.LGTH
DROPPD:	.BLKB	C.LGTH`;
    const run = withDriver(source, { requests: [ask()], set: { "rsx.devices.ZZ.timeout": 2 } });
    expect(statuses(run)).toEqual(["IE.TMO"]);
    // Timeouts are counted 17 ticks after each second.
    expect(run.machine.now / SECOND).toBeCloseTo(1 + 17 / 60 + 30 / 60, 1);
  });

  it.each([
    ["$DIV", 65535, 7, [9362, 1]],
    ["$DIV", 65535, 40000, [1, 25535]],
    ["$MUL", 65535, 40000, [39999, 25536]],
  ])("finds that %s of %i and %i has no signs", (routine, first, second, expected) => {
    const source = `
$ZZTBL::.WORD	ZZINI,0,0,0
ZZINI:	CALL	$GTPKT
	CALL	WORK
	MOV	#IS.SUC,R0
	CALLR	$IOALT
WORK:	SAVNR
	MOV	#${first}.,R0
	MOV	#${second}.,R1
	CALL	${routine}
	MOV	R1,ANSWER+2
	MOV	R0,ANSWER
	MOV	#4,R0
	MOV	#ANSWER/100,R1
	MOV	#ANSWER&77+120000,R2
	MOV	U.BUF(R5),R3
	MOV	U.BUF+2(R5),R4
	CLR	R5
	CALLR	$BLXIO
ANSWER:	.BLKW	2`;
    const [{ data }] = withDriver(source, { requests: [ask({ bytes: 4 })] }).outcomes();
    expect([...new Uint16Array(data.buffer)]).toEqual(expected);
  });
});

describe("what is wrong is named:", () => {
  const TABLE = "$ZZTBL::.WORD ZZINI,0,0,0\nZZINI:";

  it.each([
    [`${TABLE} CALL $STMAP`, {}, /zzdrv\.mac:2:.*"\$STMAP" is not defined/],
    [
      `${TABLE} RETURN\n$ZZINT:: RTI`,
      {},
      /which board ZZ drives; declare \[stand-in\.zz\] .* set rsx\.devices\.ZZ\.board/,
    ],
    [`${TABLE} RETURN`, { set: { "rsx.devices.ZZ.board": "kw" } }, /no board "kw"; did you mean "kwv"/],
    [`${TABLE} RETURN`, { requests: [ask({ device: "ZY" })] }, /no driver defines \$ZYTBL/],
    [`${TABLE} RETURN`, { requests: [ask({ bytes: 40000 })] }, /request 1: its bytes is 40000/],
    [`${TABLE} RETURN\n.BLKB 130000\n.WORD 0`, {}, /must end below 140000/],
    ["NOP", { requests: [ask()] }, /no module of yours defines a dispatch table/],
  ])("%j, %j", (source, options, message) => {
    expect(() => withDriver(source, options)).toThrow(message);
  });

  it("a trap in the driver, with its line", () => {
    const run = withDriver(`${TABLE} NOP\nTST @#1`, { requests: [ask()] });
    expect(run.failure).toBe("the executive crashed at zzdrv.mac:3: odd address, or nothing at the address");
  });

  it("a request that never ends", () => {
    expect(withDriver(`${TABLE} RETURN`, { requests: [ask()], limit: SECOND }).report).toMatch(/0 of 1.*\n.*not ended/);
  });
});
