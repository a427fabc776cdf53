/** Real work under real operating systems, from the boot to the answer, beside SIMH. */
import assert from "node:assert/strict";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MEDIA, quickest, ROOT, report, SCRATCH, skip, timePdp11 } from "./measure.ts";
import { SIMH, timeSimhDialogue } from "./simh.ts";

const TARGET = { atLeast: 1.5 };
const ROUTINES = 900;
const ASSEMBLIES = 4;
/** The translator takes about 1.5 s to learn the compiler, so a short build gains less than a long one. */
const C_BUILDS = [{ dozens: 5 }, { dozens: 15, target: TARGET }];

function flagsFor(dialogue) {
  return dialogue.flatMap(([prompt, answer]) => ["--expect", prompt, ...(answer ? ["--send", `${answer}\\r`] : [])]);
}

function copyOf(path, name) {
  copyFileSync(path, join(SCRATCH, name));
  return join(SCRATCH, name);
}

/** `ours` are the arguments of `boot`, and `theirs` gives SIMH's commands, with fresh disks. */
async function compare(work, { ours, theirs, dialogue, answer, target }) {
  const run = quickest(3, () => timePdp11(["boot", ...ours, "--for", "10h", ...flagsFor(dialogue)]));
  assert.match(run.stdout, answer);
  const peers = [await timeSimhDialogue(theirs(), dialogue), await timeSimhDialogue(theirs(), dialogue)];
  for (const peer of peers) assert.match(peer.stdout, answer);
  report(work, Math.min(...peers.map(({ seconds }) => seconds)) / run.seconds, "x SIMH", target);
}

/** Routine n adds n to R1 if n is odd, by way of macros, conditionals and local symbols. */
function longSource() {
  const routines = Array.from({ length: ROUTINES }, (_, index) => index + 1).map(
    (n) => `
; Routine ${n}.
R$${n}:	SAVE	<R0,R2,R3>
	MOV	#${n}.,R0
	BEQ	10$			; never
	IFODD	${n}.,<ADD R0,R1>
10$:	UNSAVE	<R3,R2,R0>`,
  );
  return `
	.MCALL	.TTYOUT,.EXIT
	.MACRO	SAVE	LIST
	.IRP	REG,<LIST>
	MOV	REG,-(SP)
	.ENDR
	.ENDM
	.MACRO	UNSAVE	LIST
	.IRP	REG,<LIST>
	MOV	(SP)+,REG
	.ENDR
	.ENDM
	.MACRO	IFODD	N,THEN
	.IIF NE	N&1,THEN
	.ENDM
START:	CLR	R1${routines.join("")}
	.REPT	5
	CLR	R0
	ASHC	#3,R0
	ADD	#'0,R0
	.TTYOUT
	.ENDR
	.EXIT
	.END	START
`;
}

async function assembleUnderRt11(image) {
  writeFileSync(join(SCRATCH, "long.mac"), longSource());
  timePdp11(["disk", "create", "work.dsk", "long.mac"]);
  const assemblies = Array(ASSEMBLIES).fill("MACRO LONG/LIST/CROSS");
  const commands = ["ASSIGN RK1 DK", ...assemblies, "LINK LONG", "RUN LONG", undefined];
  // The program prints the top 15 bits of the sum of the odd numbers.
  const printed = ((((ROUTINES / 2) ** 2) & 0o177777) >> 1).toString(8).padStart(5, "0");
  await compare("a long assembly under RT-11", {
    ours: [image, "--attach", "rk1=work.dsk"],
    theirs: () => [
      `attach rk0 ${copyOf(image, "rk0.dsk")}`,
      `attach rk1 ${copyOf(join(SCRATCH, "work.dsk"), "rk1.dsk")}`,
      "boot rk0",
    ],
    dialogue: [[".R MSCPCK\n"], ...commands.map((command) => ["\n.", command])],
    answer: new RegExp(`RUN LONG\\s+${printed}\\s`),
    target: TARGET,
  });
}

async function compileUnderBsd(image) {
  const boot = [
    [":", "boot"],
    ["\n: ", "rl(0,0)rlunix"],
  ];
  const disk = copyOf(image, "bsd.dsk");
  const lines = readFileSync(join(ROOT, "test", "bench", "guests", "words.c"), "utf8").split("\n");
  const typing = lines.filter(Boolean).map((line) => ["\n", line.replaceAll("\\", "\\\\")]);
  const saving = [["\n", "\x04sync; sleep 5"], ["# "]];
  timePdp11(["boot", disk, "--write", ...flagsFor([...boot, ["# ", "cat > words.c"], ...typing, ...saving])]);

  const repeat = (count, command) => `for n in ${"x ".repeat(count)}; do ${command}; done`;
  for (const { dozens, target } of C_BUILDS) {
    await compare(`a C build under 2.9BSD, of ${12 * dozens} compilations`, {
      ours: [disk],
      theirs: () => ["set rl0 rl02", `attach rl0 ${copyOf(disk, "rl0.dsk")}`, "boot rl0"],
      dialogue: [...boot, ["# ", `${repeat(dozens, repeat(12, "cc -O words.c"))}; ./a.out`], ["# "]],
      // As the same source prints when the host compiles it.
      answer: /117 words, commonest a 92/,
      target,
    });
  }
}

for (const [name, measure] of [
  ["rt11-v5.dsk", assembleUnderRt11],
  ["bsd29.dsk", compileUnderBsd],
]) {
  if (!SIMH) skip(name, "no SIMH; install Debian's simh, or set SIMH");
  else if (!existsSync(join(MEDIA, name))) skip(name, 'no image; run "npm run media"');
  else await measure(join(MEDIA, name));
}
