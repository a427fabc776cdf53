/** Lines a second through the whole command, and whether that holds at ten times the size. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readObject } from "../../macro11/objects/read.ts";
import { quickest, report, SCRATCH, timePdp11 } from "./measure.ts";

const MACROS = `
	.MACRO	PUSH	LIST
	.IRP	ITEM,<LIST>
	MOV	ITEM,-(SP)
	.ENDR
	.ENDM
`;

/** Twenty lines in the manner of a driver, which make 42 bytes. */
const routine = (n: string): string => `
; Copies a block to the device, and counts it.
; R1 points at the block, and R2 is its length.

N${n}	= 100+<2*4>
R${n}::	PUSH	<R1,R2>			; They are wanted again
	MOV	#N${n},R3
10$:	TSTB	@#177564		; Ready?
	BPL	10$
	MOVB	(R1)+,@#177566
	SOB	R2,10$
	.IF DF	DEBUG
	CALL	TRACE
	.ENDC
	INC	C${n}
	CALL	FINISH			; In another module
	CMP	(SP)+,(SP)+
	RETURN
C${n}:	.WORD	0,R${n}
	.ASCII	/DONE  /`;

const LINES_IN_A_ROUTINE = 20;
const BYTES_IN_A_ROUTINE = 42;
const ROUTINES_IN_A_SECTION = 1000;

function secondsFor(lines: number): number {
  const routines = Array.from({ length: lines / LINES_IN_A_ROUTINE }, (_, index) => {
    const section = index % ROUTINES_IN_A_SECTION === 0 ? `\n\t.PSECT\tP${index / ROUTINES_IN_A_SECTION}` : "";
    return section + routine(index.toString(36).padStart(4, "0"));
  });
  writeFileSync(join(SCRATCH, "big.mac"), `${MACROS}${routines.join("")}\n\t.END\n`);
  const { seconds } = quickest(3, () => timePdp11(["asm", "big.mac", "-o", "big.obj"]));
  const [{ sections }] = readObject(readFileSync(join(SCRATCH, "big.obj")), "big.obj");
  assert.equal(
    sections.reduce((bytes, { size }) => bytes + size, 0),
    routines.length * BYTES_IN_A_ROUTINE,
  );
  return seconds;
}

const [startUp, small, large] = [20, 50_000, 500_000].map(secondsFor);
report("50,000 lines to an object, start-up included", 50_000 / small, "lines a second", { atLeast: 100_000 });
report("500,000 lines to an object, start-up included", 500_000 / large, "lines a second", { atLeast: 100_000 });
report("ten times the source, less start-up", (large - startUp) / (small - startUp), "times as long", { atMost: 12 });
