import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { pdp11 } from "../support/command.ts";
import { converse, RT11_READY, rt11Dialogue, runRt11, SLOW } from "../support/guests.ts";
import { mediaFile, scratchFolder } from "../support/places.ts";

/** Adds up 1 to 100, and prints the sum in octal. */
const SUM = `
	.MCALL	.TTYOUT,.EXIT
START:	CLR	R1
	MOV	#100.,R2
10$:	ADD	R2,R1
	SOB	R2,10$
	MOV	#5,R2
	ASL	R1
20$:	CLR	R0
	ASHC	#3,R0
	ADD	#'0,R0
	.TTYOUT
	SOB	R2,20$
	.EXIT
	.END	START
`;

/** A folder with one file in it, and a volume that holds that file. */
async function volumeWith(name, content, size = "rk05") {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), content);
  const volume = join(folder, "work.dsk");
  expect((await pdp11(["disk", "create", volume, join(folder, name), "--size", size])).code).toBe(0);
  return { folder, volume };
}

function blank(name) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, "");
  return path;
}

describe.each(["rt11-v4.dsk", "rt11-v5.dsk"])("%s", (image) => {
  it("assembles, links and runs a program", SLOW, async (test) => {
    const { volume } = await volumeWith("SUM.MAC", SUM);
    const commands = ["ASSIGN RK1 DK", "MACRO SUM", "LINK SUM", "RUN SUM"];
    const printed = await runRt11(test, commands, { image, args: ["--attach", `rk1=${volume}`] });
    expect(printed).toContain(`.RUN SUM\n${(5050).toString(8)}\n`);
  });

  it.for([
    ["ts11", "MS0:"],
    ["tm11", "MT0:"],
  ])("copies a file to a tape on the %s, and gets the same back", SLOW, async ([controller, drive], test) => {
    const random = new Random(11);
    const data = Uint8Array.from({ length: 40 * 512 }, () => random.below(256));
    const { folder, volume } = await volumeWith("OUT.SAV", data);
    const system = join(folder, "system.dsk");
    writeFileSync(system, readFileSync(mediaFile(test, image)));
    const args = ["--write", "--attach", `rk1=${volume}`, "--attach", `tape0=${blank("t.tap")}`];
    const commands = [`INIT/NOQ ${drive}`, `COPY RK1:OUT.SAV ${drive}`, `COPY ${drive}OUT.SAV RK1:BACK.SAV`];
    const dialogue = [[RT11_READY[image]], ...rt11Dialogue(commands)];
    await converse(system, dialogue, { args: [...args, "--set", `tape.controller=${controller}`] });

    await pdp11(["disk", "get", volume, "BACK.SAV", "-o", join(folder, "back.sav")]);
    expect(new Uint8Array(readFileSync(join(folder, "back.sav")))).toEqual(data);
  });
});

describe("RT-11 V5", () => {
  it("knows the processor for an 11/73", SLOW, async (test) => {
    expect(await runRt11(test, ["SHOW CONFIGURATION"])).toContain("PDP 11/73A Processor");
  });

  it.for([
    ["du", "DU0:", "4096KB of memory|4088KB of memory"],
    ["rl", "DL0:", "256KB of memory|248KB of memory"],
  ])("copies itself to a blank %s disk, and boots XM from there", SLOW, async ([board, drive, memory], test) => {
    const [system, disk] = [blank("system.dsk"), blank("new.dsk")];
    writeFileSync(system, readFileSync(mediaFile(test, "rt11-v5.dsk")));
    const commands = [`INIT/NOQ ${drive}`, `COPY/SYS/NOLOG SY:*.* ${drive}`, `COPY/BOOT ${drive}RT11XM ${drive}`];
    const dialogue = [[RT11_READY["rt11-v5.dsk"]], ...rt11Dialogue(commands)];
    await converse(system, dialogue, { args: ["--write", "--attach", `${board}0=${disk}`] });

    const printed = await converse(disk, [[RT11_READY["rt11-v5.dsk"]], ...rt11Dialogue(["SHOW CONFIGURATION"])]);
    expect(printed).toContain("RT-11XM  V05.04 F");
    expect(printed).toContain(`Booted from ${drive}RT11XM`);
    expect(printed).toMatch(new RegExp(memory));
  });
});
