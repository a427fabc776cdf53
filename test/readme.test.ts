import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pdp11, startPdp11 } from "./support/command.ts";
import { mediaFile, ROOT, scratchFolder } from "./support/places.ts";

const README = readFileSync(join(ROOT, "README.md"), "utf8");
const MEDIA = "~/.cache/pdp11/media/";

const blocks = (language) =>
  [...README.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text);
const sessions = blocks("sh")
  .filter((text) => text.startsWith("pdp11"))
  .map((text) => text.trim().split("\n"));

/** These run until they are stopped, and so pass once they have said this. */
const ENDLESS = [
  [/ lab$/, /http:\/\/127\.0\.0\.1:\d+/],
  [/\.dsk$/, /RT-11/],
];

it("shows what the default boot prints", async () => {
  const { stdout, stderr } = await pdp11(["boot"]);
  const printed = `${stdout}\n${stderr}`.split(/\r?\n/);
  expect(printed).toEqual(expect.arrayContaining(blocks("text")[0].trim().split("\n")));
});

it.for(sessions.map((lines) => [lines[0], lines]))("has commands that work, from %s on", async ([, lines], test) => {
  const cwd = scratchFolder();
  for (const line of lines) {
    const words = line.split(" ").slice(1);
    const args = words.map((word) => (word.startsWith(MEDIA) ? mediaFile(test, word.slice(MEDIA.length)) : word));
    const sign = ENDLESS.find(([command]) => command.test(line))?.[1];
    if (sign) await startPdp11(args, { cwd }).said(sign);
    else expect({ line, ...(await pdp11(args, { cwd })) }).toMatchObject({ line, code: 0 });
  }
});
