/** What DEC's own software does is never a finding. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pdp11 } from "../../support/command.ts";
import { RT11_READY, SLOW } from "../../support/guests.ts";
import { mediaFile, scratchFolder } from "../../support/places.ts";
import { expectPass, runText } from "./support.ts";

it.for([
  ["DKDRV.MAC", "execsrc.dsk"],
  ["RK.SYS", "rt11-v5.dsk"],
  ["DL.SYS", "rt11-v5.dsk"],
])(
  "DEC's %s writes a block, reads it back and runs clean, in the scenario that init writes",
  async ([file, image], test) => {
    const cwd = scratchFolder();
    await pdp11(["disk", "get", mediaFile(test, image), file], { cwd });
    await pdp11(["init", ".", "--for", join(cwd, file)], { cwd });
    const { code, stdout } = await pdp11(["test"], { cwd });
    expect(stdout).toMatch(/^pass {2}\S+ writes a block and reads it back {2}\S+\n\n1 scenario: 1 passed/);
    expect(code).toBe(0);
  },
);

describe("the checks find nothing in", () => {
  const TIME = [["[S]: ", "12:00 29-JAN-80"], ["<EOF>"]];
  it.for([
    [
      "rt11-v5.dsk",
      [[RT11_READY["rt11-v5.dsk"]], ["\\n.", "COPY/SYS SWAP.SYS X.TMP"], ["\\n.", "DIR X.TMP"], ["1 Files"]],
    ],
    ["basline.dsk", [...TIME, ["\\n>", "INS $BOO"], ["\\n>", "BOO [1,54]RSX11M"], ...TIME]],
    ["bsd29.dsk", [[":", "boot"], ["\\n: ", "rl(0,0)rlunix"], ["# ", "ls /"], ["usr"]]],
  ])("%s", SLOW, ([image, steps], test) => {
    const dialogue = steps.map(
      ([prompt, answer]) => `{ expect = '${prompt}'${answer ? `, send = '${answer}\\r'` : ""} }`,
    );
    const system = JSON.stringify(mediaFile(test, image));
    expectPass(runText(`system = ${system}\nfor = "5min"\ndialogue = [${dialogue}]\n[expect]\nchecks = "clean"`));
  });
});
