/** Reads a scenario, and checks all that can be checked without building its system. */
import { InputError } from "../../core/errors.ts";
import { baseName, type FileSource, folderOf, joinPath, readRequired } from "../../core/files.ts";
import { grouped } from "../../core/numbers.ts";
import { type KeyPath, type Locator, validate } from "../../core/settings.ts";
import { isTable, readToml, type Table } from "../../core/toml.ts";
import { isBundled } from "../../machine/bundled.ts";
import { commonSettings } from "../../machine/description.ts";
import type { Fault } from "../../machine/faults/fault.ts";
import { readFault } from "../../machine/faults/parse.ts";
import { type ScenarioKeys, scenarioSchema } from "./schema.ts";

/** A scenario is a page or two. Bulk belongs in the files that it names. */
const LARGEST_SCENARIO = 2 ** 20;

export interface Scenario extends ScenarioKeys {
  readonly file: string;
  readonly name: string;
  readonly faults: readonly Fault[];
  readonly locate: Locator;
}

export function readScenario(file: string, files: FileSource): Scenario {
  const { table, locate } = readTable(file, files);
  if (!isScenario(table) && Object.keys(table).some((key) => key in commonSettings.shape && key !== "format")) {
    throw new InputError('this is a system\'s description, not a scenario; name it in one, as "system"', { file });
  }
  // A later format may have any keys, and the version is the news.
  validate(scenarioSchema.pick({ format: true }).loose(), table, locate);
  refuseStrayKeys(table, locate);
  const keys = validate(scenarioSchema, table, locate);
  const faults = keys.fault.map((fault, index) => readFault(fault, locate, ["fault", index]));
  const scenario = { ...keys, file, name: keys.name || baseName(file).replace(/\.toml$/i, ""), faults, locate };
  refuseNonsense(scenario);
  return scenario;
}

/** Tells a scenario from the other TOML files of a folder. One that cannot be read may be a scenario, so it counts. */
export function looksLikeScenario(file: string, files: FileSource): boolean {
  try {
    return isScenario(readTable(file, files).table);
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

const TELLTALE_KEYS = ["expect", "system", "program", "source", "request", "dialogue", "fault", "for", "replay"];

function isScenario(table: Table): boolean {
  return Object.keys(table).some((key) => TELLTALE_KEYS.includes(key.toLowerCase()));
}

function readTable(file: string, files: FileSource): { table: Table; locate: Locator } {
  const bytes = readRequired(files, file);
  if (bytes.length <= LARGEST_SCENARIO) return readToml(file, bytes);
  throw new InputError(`this is over the limit of ${grouped(LARGEST_SCENARIO)} bytes; move its data into files`, {
    file,
  });
}

/** The keys that are the scenario's own, and that no table within it has. */
const TOP_KEYS = ["name", "system", "program", "source", "replay", "attach", "define", "manual", "resume", "dialogue"];

/** In TOML, a key belongs to the table whose heading it follows, which is the commonest slip of all. */
function refuseStrayKeys(table: Table, locate: Locator): void {
  for (const name of ["set", "start", "sweep", "expect", "fault", "request"]) {
    const strays = name === "fault" ? TOP_KEYS : [...TOP_KEYS, "for"];
    for (const [index, inner] of [table[name]].flat().entries()) {
      const key = strays.find((stray) => isTable(inner) && stray in inner && !isTable(inner[stray]));
      if (!key) continue;
      const path = Array.isArray(table[name]) ? [name, index, key] : [name, key];
      throw new InputError(
        `"${key}" has fallen into [${name}]; move it above the first heading in brackets`,
        locate(path),
      );
    }
  }
}

function refuseNonsense(scenario: Scenario): void {
  const refuse = (message: string, ...path: KeyPath): never => {
    throw new InputError(message, scenario.locate(path));
  };
  const { expect, replay, sweep, start } = scenario;
  if (!expectsAnything(scenario)) {
    refuse(
      'this scenario expects nothing, so it could never fail; add [expect], with a key such as stop = "halt"',
      "expect",
    );
  }
  const choosing = (["select", "from", "to", "map"] as const).find((key) => scenario[key] !== undefined);
  if (choosing && replay.length === 0) refuse(`"${choosing}" chooses from a replay; add "replay"`, choosing);
  if (scenario.for === 0) refuse("for: nothing can happen in no time; allow some", "for");
  if (sweep && expect.checks?.includes("off")) refuse("a sweep needs the checks; turn them on", "expect", "checks");
  if (expect.stop === "return" && start?.call === undefined && start?.handler === undefined) {
    refuse('only a fragment can return; add [start], with "call" or "handler"', "expect", "stop");
  }
  if (expect.stop === "until" && scenario.until === undefined) refuse('add "until", with a label', "expect", "stop");
}

function expectsAnything({ expect, request, dialogue, sweep }: Scenario): boolean {
  const saysSomething = (value: unknown): boolean =>
    value !== undefined && (typeof value !== "object" || Object.values(value ?? {}).some((part) => part !== undefined));
  const { checks, ...rest } = expect;
  return (
    (checks !== undefined && !checks.includes("off")) ||
    sweep !== undefined ||
    Object.values(rest).some(saysSomething) ||
    request.some(({ expect }) => isTable(expect) && saysSomething(expect)) ||
    dialogue.some((step) => step.expect)
  );
}

/** A path that was written in the scenario. */
export function pathIn(scenario: Scenario, path: string): string {
  return isBundled(path) ? path : joinPath(folderOf(scenario.file), path);
}

/** Does something on behalf of a key, and gives that key's line to any complaint that has no line of its own. */
export function forKey<Result>(scenario: Scenario, path: KeyPath, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw placed(scenario, path, error);
  }
}

export function placed(scenario: Scenario, path: KeyPath, error: unknown): unknown {
  if (!(error instanceof InputError) || error.place?.line !== undefined) return error;
  if (error.place?.file === scenario.file) return error;
  // What is shared with the command line speaks of flags, which are keys here.
  const message = error.message.replace(/(?<![\w-])--(?=(from|to|select|map|manual|as-printed|picks)\b)/g, "");
  return new InputError(message, scenario.locate(path));
}
