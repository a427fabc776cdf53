/** How much of a core an operating system takes while it waits at its prompt, at a real machine's pace. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, MEDIA, report, skip, timePdp11, timeProcess } from "./measure.ts";

const TO_THE_PROMPT = {
  "rt11-v5.dsk": ["--expect", ".R MSCPCK\n", "--expect", "\n."],
  "basline.dsk": ["--expect", "[S]: ", "--send", "12:00 29-JAN-80\r", "--expect", "<EOF>"],
  "bsd29.dsk": ["--expect", ":", "--send", "boot\r", "--expect", "\n: ", "--send", "rl(0,0)rlunix\r", "--expect", "# "],
};

/** Measures from when the process has settled to its end. */
const REPORT_LOAD = `data:text/javascript,setTimeout(() => {
  const [used, began] = [process.cpuUsage(), performance.now()];
  process.on("exit", () => {
    const { user, system } = process.cpuUsage(used);
    console.error("load", (user + system) / 1000 / (performance.now() - began));
  });
}, 3000)`;

for (const [name, dialogue] of Object.entries(TO_THE_PROMPT)) {
  const image = join(MEDIA, name);
  if (!existsSync(image)) {
    skip(name, 'no image; run "npm run media"');
    continue;
  }
  timePdp11(["boot", image, ...dialogue, "--snapshot", "prompt.snapshot"]);
  const waiting = ["boot", image, "--resume", "prompt.snapshot", "--speed", "real", "--for", "8s"];
  const { stderr } = timeProcess(process.execPath, ["--import", REPORT_LOAD, COMMAND, ...waiting]);
  report(`${name}, idle`, 100 * Number(/load (\S+)/.exec(stderr)[1]), "% of a core", { atMost: 10 });
}
