/** The `explain` command. */
import { InputError } from "../../core/errors.ts";
import { layeredFiles } from "../../core/files.ts";
import { nearest } from "../../core/suggest.ts";
import { parseDuration } from "../../core/time.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";
import { complete } from "../../workbench/debugger/history.ts";
import { explain, plotsFor } from "../../workbench/explain/explain.ts";
import { PLOTS } from "../../workbench/explain/plots/catalogue.ts";
import type { Plot } from "../../workbench/explain/story.ts";
import type { RunFlags } from "../boot/flags.ts";
import { targetOf } from "../boot/launch.ts";
import { Session } from "../boot/session.ts";
import { optionalFlag } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { layOut } from "./layout.ts";

interface ExplainFlags extends RunFlags {
  readonly system: string;
  readonly vector?: string;
  readonly after?: string;
  readonly all?: boolean;
}

const WIDEST = 132;
const NARROWEST = 60;

const PLOT_NAMES = [...new Set(PLOTS.map(({ name }) => name))];

export async function explainCommand(words: readonly string[], flags: ExplainFlags): Promise<void> {
  const { story, what } = sortWords(words);
  const vector = optionalFlag("--vector", flags.vector, parseVector);
  const after = optionalFlag("--after", flags.after, parseDuration);
  const named = PLOTS.find(({ name }) => name === story);
  const target = targetOf(what.length === 0 && named?.application ? [named.application] : what, flags.system);
  const set = [...(target.what === named?.application ? (named.settings ?? []) : []), ...(flags.set ?? [])];
  await Session.use(target, { ...flags, set }, false, async (session) => {
    const { system, limit, faults } = session.launched;
    const debug = new Debugger(system, limit);
    const told = explain(debug, {
      files: layeredFiles(BUNDLED_FILES, HOST_FILES),
      plot: story === undefined ? undefined : plotNamed(story, debug),
      vector,
      after,
      faultTimes: faults.map(({ fault: { at } }) => (typeof at === "number" ? at : 0)),
      everyInstruction: flags.all,
    });
    const width = Math.max(NARROWEST, Math.min(WIDEST, process.stdout.columns || WIDEST));
    process.stdout.write(`${layOut(complete(told), width, flags.all).join("\n")}\n`);

    if (!session.leavesAnything) return;
    debug.history.rewind(debug.history.beginning);
    await session.runToEnd();
  });
}

/** A story's name may come before or after the system's. */
function sortWords(words: readonly string[]): { story?: string; what: string[] } {
  const stories = words.filter((word) => PLOT_NAMES.includes(word));
  if (stories.length > 1) throw new InputError(`one story is told at a time; choose ${stories.join(" or ")}`);
  const what = words.filter((word) => !stories.includes(word));
  for (const word of what.filter((name) => /^\w+$/.test(name) && !READY_SYSTEMS.includes(name))) {
    const guess = nearest(word, PLOT_NAMES);
    if (guess && !HOST_FILES.read(word)) throw new InputError(`there is no story "${word}"; did you mean "${guess}"?`);
  }
  return { story: stories.at(0), what };
}

function plotNamed(name: string, debug: Debugger): Plot {
  const plots = plotsFor(debug);
  const plot = plots.find((candidate) => candidate.name === name);
  if (plot) return plot;
  throw new InputError(
    `this system has no story "${name}"; choose from ${plots.map((other) => other.name).join(", ")}`,
  );
}

function parseVector(text: string): number {
  const vector = /^(0o)?[0-7]+$/.test(text.trim()) ? Number.parseInt(text.trim().replace("0o", ""), 8) : Number.NaN;
  if (vector % 4 === 0 && vector < 0o1000) return vector;
  throw new InputError(`"${text}" is not a vector; give an octal multiple of 4 below 1000, such as 170`);
}
