/** DEC's own drivers and definitions, read off the RSX-11M V3.1 disks. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { memoryFiles } from "../../../core/files.ts";
import { MemoryStore, readBytes } from "../../../core/storage.ts";
import { readTape } from "../../../formats/media/tape-image.ts";
import { openVolume } from "../../../formats/volumes/open.ts";
import { buildProgram } from "../../../macro11/build.ts";
import { mediaFile } from "../../support/places.ts";
import { loadSystem, runSystem } from "../../support/systems.ts";
import { ask, pattern, statuses } from "./support.ts";

function fileOn(test, image, name) {
  const volume = openVolume(new MemoryStore(new Uint8Array(readFileSync(mediaFile(test, image)))), image);
  return volume.files.find((file) => file.name === name);
}

function decDriver(test, device) {
  const name = `${device}DRV.MAC`;
  return { programs: [name], texts: { [name]: fileOn(test, "execsrc.dsk", name).readText() } };
}

it.for([
  ["DK", "rk0"],
  ["DL", "rl0"],
])("%sDRV, unchanged, writes and reads back blocks", ([device, unit], test) => {
  const data = pattern(1024);
  const place = { block: 779, bytes: 1024 };
  const requests = [ask({ ...place, function: "write", data }), ask(place), ask({ block: 20000 })];
  const run = runSystem("rsx", { ...decDriver(test, device), requests });
  expect(statuses(run)).toEqual(["IS.SUC", "IS.SUC", "IE.BLK"]);
  expect(run.outcomes()[1]).toMatchObject({ count: 1024, data });
  expect(readBytes(run.machine.world.media.get(unit), 779 * 512, 1024)).toEqual(data);
});

it("MTDRV, unchanged, writes a record, rewinds and reads it", (test) => {
  const data = pattern(512);
  const requests = [ask({ function: "write", data }), ask({ function: 0o2400 }), ask()];
  const run = runSystem("rsx", { ...decDriver(test, "MT"), requests, set: { "tape.controller": "tm11" } });
  expect(statuses(run)).toEqual(["IS.SUC", "IS.SUC", "IS.SUC"]);
  expect(run.outcomes()[2].data).toEqual(data);
  expect([...readTape(new MemoryStore(run.tape))][0].bytes).toEqual(data);
});

it("DEC's drivers for other disks, tapes and simple devices link", (test) => {
  for (const device of "AD AF CR CT DB DF DM DP DR DS DT DX DY LP MM NL PP PR UD".split(" ")) {
    const set = { [`rsx.devices.${device}.csr`]: 0o164000, [`rsx.devices.${device}.vector`]: 0o400 };
    const { program } = loadSystem("rsx", { ...decDriver(test, device), set });
    expect(program.symbols.find(({ name }) => name === `$${device}TBL`).file).toBe(`${device}DRV.MAC`);
  }
});

it("our offsets and codes have the values of DEC's macro libraries", (test) => {
  const macros = ["HWDDF$", "DEVDF$", "PKTDF$", "TCBDF$", "ABODF$", "IOERR$", "DRERR$", "FILIO$", "SPCIO$"];
  const files = memoryFiles({
    "all.mac": `M$$MGE = 0\n${macros.map((name) => `.MCALL ${name}\n${name}\n`).join("")}.END\n`,
    "EXEMC.MLB": fileOn(test, "system.dsk", "EXEMC.MLB").read(),
    "RSXMAC.SML": fileOn(test, "system.dsk", "RSXMAC.SML").read(),
  });
  const { symbols } = buildProgram(["all.mac"], { files, libraries: ["EXEMC.MLB", "RSXMAC.SML"] });
  const ours = loadSystem("rsx").program.symbols.filter(({ file }) => file.endsWith("services.mac"));
  // A task's control block ends in fields of our own.
  const common = symbols.filter(({ name }) => name !== "T.LGTH" && ours.some((symbol) => symbol.name === name));
  expect(common.length).toBeGreaterThan(150);
  expect(ours).toEqual(
    expect.arrayContaining(common.map(({ name, value }) => expect.objectContaining({ name, value }))),
  );
});
