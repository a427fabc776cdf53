/** DEC's own tools are the judge, on real systems. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { memoryFiles } from "../../core/files.ts";
import { buildProgram } from "../../macro11/build.ts";
import { writeImage } from "../../macro11/images.ts";
import { loadInputs } from "../../macro11/inputs.ts";
import { readObject } from "../../macro11/objects/read.ts";
import { writeObject } from "../../macro11/objects/write.ts";
import { pdp11 } from "../support/command.ts";
import { converse, RT11_READY, rt11Dialogue, SLOW } from "../support/guests.ts";
import { mediaFile, scratchFolder } from "../support/places.ts";
import { objectContents } from "./object-contents.ts";
import { FIXTURES, LANGUAGE, MODULES, plainListing } from "./support.ts";

const SUM = `SUM ${(5050).toString(8)}`;
const PARTS = ["main", "octal", "zero"];

const objectOf = (name, sources) => writeObject(loadInputs([name], { files: memoryFiles(sources) }).modules);
const OUR_OBJECTS = Object.fromEntries(PARTS.map((name) => [`${name}.obj`, objectOf(`${name}.mac`, MODULES)]));

async function volumeWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const volume = join(scratchFolder(), "work.dsk");
  await pdp11(["disk", "create", volume, ...Object.keys(files)], { cwd: folder });
  return volume;
}

async function filesOn(volume, pattern) {
  const folder = scratchFolder();
  await pdp11(["disk", "get", volume, pattern, "-o", folder]);
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, new Uint8Array(readFileSync(join(folder, name)))]),
  );
}

/** Types the commands with these files on DK:. Gives what was printed, and the files that are there afterwards. */
async function underRt11(test, files, commands) {
  const [system, volume] = [join(scratchFolder(), "system.dsk"), await volumeWith(files)];
  writeFileSync(system, readFileSync(mediaFile(test, "rt11-v5.dsk")));
  const dialogue = [[RT11_READY["rt11-v5.dsk"]], ...rt11Dialogue(["ASSIGN RK1 DK", ...commands])];
  const printed = await converse(system, dialogue, { args: ["--write", "--attach", `rk1=${volume}`] });
  return { printed, made: await filesOn(volume, "*.*") };
}

it("MACRO makes the same objects as we do, and the listings that the other tests compare with", SLOW, async (test) => {
  const names = Object.keys(LANGUAGE).map((name) => name.replace(".mac", ""));
  const commands = names.map((name) => `MACRO ${name}/LIST`);
  const { made } = await underRt11(test, LANGUAGE, commands);
  for (const name of names) {
    const contents = (bytes) => objectContents(readObject(bytes, name)[0]);
    expect(contents(objectOf(`${name}.mac`, LANGUAGE))).toEqual(contents(made[`${name.toUpperCase()}.OBJ`]));
    const listing = Buffer.from(made[`${name.toUpperCase()}.LST`]).toString();
    await expect(plainListing(listing)).toMatchFileSnapshot(join(FIXTURES, `${name}.lst`));
  }
});

it("LINK takes our objects and makes the same image as we do, which RT-11 runs", SLOW, async (test) => {
  const ours = writeImage(buildProgram(Object.keys(OUR_OBJECTS), { files: memoryFiles(OUR_OBJECTS) }), "sav");
  const { printed, made } = await underRt11(test, { ...OUR_OBJECTS, "ours.sav": ours }, [`LINK ${PARTS}`, "RUN OURS"]);
  expect(made["MAIN.SAV"]).toEqual(ours);
  expect(printed).toContain(`.RUN OURS\n${SUM}\n`);
});

it("RT-11 installs and uses a handler that we built with its SYSMAC.SML, the same as its own", SLOW, async (test) => {
  const files = { "zz.mac": MODULES["zz.mac"] };
  const library = await filesOn(mediaFile(test, "rt11-v5.dsk"), "SYSMAC.SML");
  const ours = writeImage(buildProgram(["zz.mac"], { files: memoryFiles({ ...files, ...library }) }), "sys");
  const { printed, made } = await underRt11(test, { ...files, "zz.sys": ours }, [
    ...["MACRO ZZ", "LINK/NOBITMAP/EXECUTE:DEC.SYS ZZ"],
    ...["COPY/SYS ZZ.SYS SY:", "INSTALL ZZ", "LOAD ZZ", "COPY ZZ.MAC ZZ:", "SHOW"],
  ]);
  expect(made["DEC.SYS"]).toEqual(ours);
  expect(printed).toMatch(/^ZZ +\(Loaded\)/m);
  expect(printed).not.toMatch(/\?\w+-[EF]-/);
});

it("RSX-11M's Task Builder takes our objects", SLOW, async (test) => {
  const setTheTime = [["[S]: ", "12:00 29-JAN-80"], ["<EOF>"]];
  const commands = ["INS $FLX", "INS $TKB", "FLX SY:/RS=DK1:*.OBJ/RT", `TKB ,TI:/-SP=${PARTS.join().toUpperCase()}`];
  const dialogue = [...setTheTime, ...commands.map((command) => ["\\n>", command]), ["ELAPSED TIME"]];
  const args = ["--attach", `rk1=${await volumeWith(OUR_OBJECTS)}`];
  const printed = await converse(mediaFile(test, "basline.dsk"), dialogue, { args });
  expect(printed).toMatch(/DIGITS \d+-R +OCTAL +\d+-R +ZERO +000060/);
  expect(printed).not.toContain("TKB --");
});
