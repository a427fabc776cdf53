/**
 * Dialogues with real systems, through the built command. A dialogue is a list of [prompt, answer] pairs; RETURN is
 * pressed after each answer. PDP11_ENGINE=interpreter runs them all on the other engine.
 */
import { pdp11 } from "./command.ts";
import { mediaFile } from "./places.ts";

/** For `it(name, SLOW, ...)`. */
export const SLOW = { timeout: 600_000 };

/** Boots an image, and holds the dialogue. Gives what the console printed, in plain lines. Throws if it is cut short. */
export async function converse(image, dialogue, { args = [], limit = "20min" } = {}) {
  const steps = dialogue.flatMap(([prompt, answer]) => [
    ...["--expect", prompt],
    ...(answer === undefined ? [] : ["--send", `${answer}\\r`]),
  ]);
  const engine = process.env.PDP11_ENGINE ? ["--engine", process.env.PDP11_ENGINE] : [];
  const { code, stdout, stderr } = await pdp11(["boot", image, "--for", limit, ...engine, ...args, ...steps]);
  const printed = stdout.replaceAll("\r", "").replaceAll("\0", "");
  if (code !== 0) throw new Error(`the dialogue was cut short:\n${printed.slice(-2000)}\n${stderr}`);
  return printed;
}

/** What each version prints last as it starts. */
export const RT11_READY = { "rt11-v4.dsk": ".D 56=0\\n", "rt11-v5.dsk": ".R MSCPCK\\n" };

/** Types each command at RT-11's prompt. A [prompt, answer] pair among them answers a program's question. */
export function rt11Dialogue(commands) {
  return [...commands.map((command) => (Array.isArray(command) ? command : ["\\n.", command])), ["\\n."]];
}

export function runRt11(test, commands, { image = "rt11-v5.dsk", ...options } = {}) {
  return converse(mediaFile(test, image), [[RT11_READY[image]], ...rt11Dialogue(commands)], options);
}

/** Runs one of DEC's diagnostics, with the dialogue that follows its `R` command. */
export function runXxdp(test, program, dialogue, options) {
  return converse(mediaFile(test, "xxdp25.dsk"), [["HELP !"], ["\\n.", `R ${program}`], ...dialogue], options);
}

/**
 * One pass of a diagnostic that runs under the supervisor, whose prompt is DR>.
 * `hardware` answers the questions about its one unit, in order; `afterwards` is any dialogue once it has started.
 */
export function supervisedPass(hardware, { start = "START/PASS:1", afterwards = [] } = {}) {
  return [
    ["DR>", start],
    ["CHANGE HW (L)  ?", "Y"],
    ["# UNITS (D)  ?", "1"],
    ...hardware.map((answer) => ["?", answer]),
    ["CHANGE SW (L)  ?", "N"],
    ...afterwards,
    ["DR>"],
  ];
}
