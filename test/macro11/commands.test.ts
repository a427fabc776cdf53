import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";
import { decFile, MODULES } from "./support.ts";

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return {
    run: (line) => pdp11(line.split(" "), { cwd }),
    has: (name) => existsSync(join(cwd, name)),
    read: (name, encoding = "utf8") => readFileSync(join(cwd, name), encoding),
  };
}

it("assembles, links, runs and disassembles", async () => {
  const { run, read } = folderWith({ "a.mac": "GO: MOV #N,R0\nTST @#172414\nHALT\n.END GO", "b.mac": "N == VALUE" });
  await run("asm b.mac -D VALUE=10. -o b.obj");
  const { stderr } = await run("link a.mac b.obj --base 2000 -o a.lda -m a.map");
  expect(stderr).toBe("Wrote a.lda: 10 bytes from 002000, starting at 002000.\n");
  expect(read("a.map")).toContain("N      000012");
  expect((await run("run a.lda")).stderr).toContain("R0 000012");
  expect((await run("disasm a.lda")).stdout).toMatch(/L02000:\tMOV\t#12,R0.*\n\tTST\t@#DTICSR/);
});

it("runs a .sav on the rt11 system, and on bare says that it needs that", async () => {
  const { run } = folderWith({ "main.sav": decFile("main.sav") });
  expect(await run("run main.sav")).toMatchObject({ code: 1, stderr: expect.stringContaining("add --system rt11") });
  expect(await run("run main.sav --system rt11")).toMatchObject({ code: 0, stdout: "SUM 11672\r\n" });
});

it("fails with 1 on a mistyped name, and writes the listing but no program", async () => {
  const { run, has } = folderWith({ "a.mac": "LOOP: JMP LOPP" });
  const { code, stderr } = await run("asm a.mac -o a.sav -l a.lst");
  expect([code, has("a.lst"), has("a.sav")]).toEqual([1, true, false]);
  expect(stderr).toContain('a.mac:1:11: "LOPP" is not defined; did you mean "LOOP"?');
});

it("shows its repairs, writes the mended source, and fails if the octal disagrees", async () => {
  const { run, read } = folderWith({ "scan.txt": "1 000000 005000 CLR RO\n2 000002 005002 CLR R3\n" });
  const { code, stderr } = await run("asm scan.txt --mended a.mac");
  expect([code, read("a.mac")]).toEqual([1, "\tCLR R0\n\tCLR R3\n"]);
  expect(stderr).toContain("scan.txt:1: RO for R0");
  expect(stderr).toContain("scan.txt:2: the listing has 005002, but the source gives 005003");
});

it.for([
  ["asm zero.mac -l ./zero.mac", "./zero.mac: this is also an input"],
  ["asm zero.mac -o zero.exe", "zero.exe: its extension does not say"],
])("refuses %s", async ([line, message]) => {
  const { run, read } = folderWith(MODULES);
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(read("zero.mac")).toBe(MODULES["zero.mac"]);
});
