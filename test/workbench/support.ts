import { layeredFiles, memoryFiles } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";

/** A clock handler that calls a routine, under a main loop that calls another. Lines matter to the tests. */
export const TICKING = `START:	MOV	#1000,SP
	MOV	#TICK,@#100
	MOV	#300,@#102
	MOV	#100,@#177546
	MTPS	#0
LOOP:	CALL	SPIN
	CMP	COUNT,#3
	BLT	LOOP
	HALT
SPIN:	INC	R1
	INC	R2
	RETURN
TICK:	CALL	BUMP		; Count it
	RTI
BUMP:	INC	COUNT
	RETURN
COUNT:	.WORD	0
	.END	START
`;

/** A debugger on `bare` with this source, or on `anza` with none. */
export function debugging(source, { faults = [], set = {}, ...request } = {}) {
  const files = memoryFiles({ "test.mac": source ?? "" });
  const description = describeSystem(source ? "bare" : "anza", set);
  const system = startSystem({ description, files, programs: source && ["test.mac"], ...request });
  for (const fault of faults) injectFault(system, parseFault(fault));
  return { debug: new Debugger(system), files: layeredFiles(BUNDLED_FILES, files) };
}

export function bundledText(path) {
  return decodeText(BUNDLED_FILES.read(`@pdp11/${path}`));
}
