/** Our DTI-11B driver under the real RSX-11M, by the steps of docs/rsx.md. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { encoded } from "../formats/waveforms/support.ts";
import { pdp11 } from "../support/command.ts";
import { converse, SLOW } from "../support/guests.ts";
import { mediaFile, ROOT, scratchFolder } from "../support/places.ts";
import { rampReplay, rampValue, START } from "../support/ramps.ts";

const BUFFERS = 12;
const FIRST_BLOCK = 4000;
const BLOCKS_EACH = 4;

/** Keeps three reads queued, and writes each buffer to the disk, with its status after it. */
const READER = `
	.MCALL	ALUN$S,GLUN$S,QIO$S,QIOW$S,WTSE$S,EXIT$S
SIZE	= ${BLOCKS_EACH}*512.
ABOUT:	.BLKW	6
BLOCK:	.WORD	${FIRST_BLOCK}.
RING:	.BLKB	3*SIZE

START:	ALUN$S	#1,#"ZT,#0
	ALUN$S	#2,#"DK,#2
	GLUN$S	#1,#ABOUT
	CLR	R2
	.REPT	3
	CALL	NEXT
	CALL	READ
	.ENDR
	MOV	#${BUFFERS}.,R3
10$:	CALL	NEXT
	WTSE$S	R2
	QIOW$S	#IO.WLB,#2,#4,,,,<R0,#SIZE,,,BLOCK>
	ADD	#${BLOCKS_EACH},BLOCK
	CALL	READ
	SOB	R3,10$
	QIOW$S	#IO.KIL,#1,#4
	.IRPC	FLAG,123
	WTSE$S	#FLAG
	.ENDR
	EXIT$S

NEXT:	INC	R2		; The buffer's event flag
	ADD	#SIZE,R0
	CMP	R2,#1
	BEQ	10$
	CMP	R2,#3
	BLOS	20$
10$:	MOV	#1,R2
	MOV	#RING,R0
20$:	RETURN

READ:	MOV	R0,R1
	ADD	#SIZE-4,R1
	QIO$S	#IO.RLB,#1,R2,,R1,,<R0,ABOUT+12>
	RETURN
	.END	START
`;

const SET_THE_TIME = [["[S]: ", "12:00 29-JAN-80"], ["<EOF>"]];
const commands = (...lines) => lines.map((line) => ["\\n>", line]);

const DIALOGUE = [
  ...SET_THE_TIME,
  ...commands("INS $BOO", "BOO [1,54]RSX11M"),
  ...SET_THE_TIME,
  ...commands("SET /UIC=[1,54]", "INS $PIP", "INS $FLX", "INS $TKB", "PIP [1,50]BIGMAC.TSK;*/DE"),
  ...commands("FLX SY:/RS=DK2:*.OBJ,*.CMD/RT", "SET /MAIN=DRVPAR:1400:100:SYS", "TKB @ZTDRV"),
  ...commands("LOA ZT:", "TKB READER=READER", "RUN READER"),
];

async function prepareDisks(test, cwd) {
  const run = async (...args) => expect(await pdp11(args, { cwd })).toMatchObject({ code: 0 });
  copyFileSync(mediaFile(test, "basline.dsk"), join(cwd, "rsx.dsk"));
  await run("disk", "get", "rsx.dsk", "[1,54]RSXMC.MAC");
  await run("disk", "get", mediaFile(test, "system.dsk"), "EXEMC.MLB", "RSXMAC.SML");
  const libraries = ["--library", "EXEMC.MLB", "--library", "RSXMAC.SML"];
  const prefixes = ["--prefix", "RSXMC.MAC", "--prefix", join(ROOT, "drivers/exec/prefix/tables.mac")];
  for (const name of ["dtdrv", "dttab"]) {
    await run("asm", join(ROOT, `drivers/dti/${name}.mac`), "-o", `${name}.obj`, ...libraries, ...prefixes);
  }
  writeFileSync(join(cwd, "reader.mac"), READER);
  await run("asm", "reader.mac", "-o", "reader.obj", ...libraries);
  await run("disk", "create", "work.dsk");
  await run("disk", "put", "work.dsk", "dtdrv.obj", "dttab.obj", "reader.obj", join(ROOT, "drivers/dti/ztdrv.cmd"));
}

/** The stamp's minutes, seconds and milliseconds, as slots since the hour. */
function slotOf([, second, third]) {
  const digits = [second, third].map((word) => word.toString(16).padStart(4, "0")).join("");
  return (60_000 * Number(digits.slice(1, 3)) + Number(digits.slice(3))) / 4;
}

it("RSX-11M V3.1 loads our DTI-11B driver, which delivers the right samples", SLOW, async (test) => {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  await prepareDisks(test, folder);
  writeFileSync(at("ramps.mseed"), encoded("ramps.mseed", ...rampReplay(2, 400).traces));
  const boards = ["dti.board=dti-11b", "dti.stations=2", "toy.board=gt-368", `clock.start=${START}`];
  const args = [
    ...["--write", "--attach", `rk2=${at("work.dsk")}`, "--replay", at("ramps.mseed")],
    ...boards.flatMap((setting) => ["--set", setting]),
  ];
  const printed = await converse(at("rsx.dsk"), [...DIALOGUE, ["\\n>"]], { args, limit: "400s" });
  expect(printed).not.toMatch(/ --|TERMINATED/);

  const disk = new Uint16Array(new Uint8Array(readFileSync(at("work.dsk"))).buffer);
  const first = slotOf(disk.subarray(FIRST_BLOCK * 256));
  for (let index = 0; index < BUFFERS; index++) {
    const buffer = disk.subarray((FIRST_BLOCK + BLOCKS_EACH * index) * 256).subarray(0, BLOCKS_EACH * 256);
    const slot = first + 125 * index;
    expect({ status: buffer.at(-2), slot: slotOf(buffer), missed: buffer[3] }).toEqual({
      status: 1,
      slot,
      missed: index === 0 ? 1 : 0,
    });
    for (let channel = 0; channel < 6; channel++) {
      const row = [...buffer.subarray(4 + 128 * channel).subarray(0, 125)];
      expect(row).toEqual(row.map((_, column) => rampValue(channel, slot + column)));
    }
  }
});
