/** From the command line to a machine at power-on: what `boot`, `run`, `explain` and `debug` all begin with. */
import { InputError } from "../../core/errors.ts";
import { extensionOf, readRequired } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import type { ByteStore } from "../../core/storage.ts";
import { nearest } from "../../core/suggest.ts";
import { LONGEST_RUN, type Nanoseconds, parseDuration } from "../../core/time.ts";
import { settingValue } from "../../core/toml.ts";
import type { Replay, System } from "../../machine/applications/application.ts";
import { checkDescription, type Overrides } from "../../machine/description.ts";
import { Dialogue, unescapeText } from "../../machine/dialogue.ts";
import { type Injection, injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { namesDescription, READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { resumeSnapshot } from "../../machine/snapshot-file.ts";
import { startSystem } from "../../machine/system.ts";
import { type DescribedTarget, describeTarget } from "../../machine/target.ts";
import { printedDefects } from "../as-printed.ts";
import { parseDefines } from "../asm/defines.ts";
import { forFlag, optionalFlag, splitPair } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { type OpenImage, openImage } from "../media/open-image.ts";
import { warn } from "../messages.ts";
import type { OutputFlags, SystemFlags } from "./flags.ts";

export const TAPE_UNIT = "tape0";

type LaunchFlags = SystemFlags & Pick<OutputFlags, "tape">;

export interface Target {
  /** A ready system, a description, a scenario or an image. */
  readonly what: string;
  readonly programs?: readonly string[];
}

export interface LaunchOptions {
  readonly interactive?: boolean;
  /** Where a blank tape is to be kept, if not in memory. */
  readonly blankTape?: () => ByteStore;
}

export interface Launch {
  readonly system: System;
  /** What was assumed, repaired or conditioned. */
  readonly notes: readonly string[];
  /** The guest time at which `--for` ends the run. */
  readonly limit: Nanoseconds;
  readonly dialogue: Dialogue;
  readonly faults: readonly Injection[];
  /** Lets go of the images, and gives what the user should know about them. */
  close(): string[];
}

const PROGRAM_FILE = /\.(mac|obj|lda|sav)$/i;

/** For a command that takes either a system or the files of a program, which then runs on `system`. */
export function targetOf(words: readonly string[], system: string): Target {
  if (words.length > 1 || PROGRAM_FILE.test(words[0] ?? "")) return { what: system, programs: words };
  return { what: words[0] ?? "anza" };
}

export async function launch(target: Target, flags: LaunchFlags, options: LaunchOptions = {}): Promise<Launch> {
  refuseConflicts(flags);
  const scenario = target.programs ? undefined : await launchScenario(target.what, flags);
  if (scenario) return scenario;
  const duration = optionalFlag("--for", flags.for, parseDuration);
  const faults = (flags.fault ?? []).map((text) => forFlag("--fault", () => parseFault(text)));
  const { source, images, notes: imageNotes } = describe(target.what, flags);
  const notes = [...imageNotes];
  const description = checkDescription(source);

  const media = Object.fromEntries([...images].map(([unit, { medium }]) => [unit, medium]));
  if (options.blankTape && description.boards.some(({ name }) => `${name}0` === TAPE_UNIT)) {
    media[TAPE_UNIT] ??= new Medium(options.blankTape());
  }
  const system = startSystem({
    description,
    files: HOST_FILES,
    programs: target.programs,
    includePaths: flags.include,
    libraries: flags.library,
    defines: parseDefines(flags.define ?? []),
    replay: await readReplay(flags, notes),
    duration,
    engine: flags.engine,
    media,
    manual: flags.manual,
    asPrinted: printedDefects(flags),
    picks: flags.picks,
    interactive: options.interactive,
  });

  const { machine } = system;
  if (flags.resume) resumeSnapshot(machine, flags.resume, readRequired(HOST_FILES, flags.resume));
  const steps = (flags.dialogue ?? []).map((step) =>
    "send" in step ? { send: unescapeText(step.send) } : { expect: unescapeText(step.expect) },
  );
  return {
    system,
    notes: [...notes, ...system.notes],
    limit: Math.min(machine.now + (duration ?? Infinity), LONGEST_RUN),
    faults: faults.map((fault) => forFlag("--fault", () => injectFault(system, fault))),
    dialogue: new Dialogue(machine, steps),
    close: () => [...images.values()].flatMap((image) => image.close() ?? []),
  };
}

async function launchScenario(what: string, flags: LaunchFlags): Promise<Launch | undefined> {
  if (extensionOf(what) !== ".toml") return undefined;
  const staged = (await import("../test/staging.ts")).stageScenario(what, flags);
  if (!staged) return undefined;
  const { system, faults, dialogue } = staged.stage;
  const close = (): string[] => {
    for (const image of staged.images) image.close();
    return [];
  };
  return { system, notes: system.notes, limit: staged.limit, faults, dialogue, close };
}

function refuseConflicts(flags: SystemFlags): void {
  const choosing = (["select", "from", "to", "map"] as const).find((flag) => flags[flag] !== undefined);
  if (choosing && !flags.replay) throw new InputError(`--${choosing} chooses from a replay; add --replay PATH`);
  const last = flags.dialogue?.at(-1);
  if (last && "send" in last && flags.dialogue?.some((step) => "expect" in step)) {
    warn("the run ends at the last --expect, so the --send after it does nothing; add an --expect for its answer");
  }
  if (flags.resume && flags.write) {
    throw new InputError("a snapshot brings its own disks, which --write would copy over yours; leave out --write");
  }
}

function describe(what: string, flags: LaunchFlags): DescribedTarget<OpenImage> {
  if (!namesDescription(what)) refuseMistypedSystem(what);
  return describeTarget(what, {
    files: HOST_FILES,
    attach: (flags.attach ?? []).map((text) => splitPair("--attach", text, "rk1=work.dsk")),
    spareUnits: flags.tape ? [TAPE_UNIT] : [],
    overrides: readOverrides(flags.set ?? []),
    locate: { set: () => ({ file: "--set" }), attach: () => ({ file: "--attach" }) },
    open: (path, unit) => openImage(path, { write: flags.write, unit }),
  });
}

function readOverrides(texts: readonly string[]): Overrides {
  const pairs = texts.map((text) => splitPair("--set", text, "dti.slots=250"));
  return Object.fromEntries(pairs.map(([key, value]) => [key, settingValue(key, value)]));
}

function refuseMistypedSystem(what: string): void {
  if (PROGRAM_FILE.test(what)) throw new InputError('this is a program, not a system; use "pdp11 run"', { file: what });
  if (/[./\\]/.test(what) || HOST_FILES.list(".")?.includes(what)) return;
  const guess = nearest(what, READY_SYSTEMS);
  const cure = guess ? `did you mean "${guess}"?` : `the ready systems are ${READY_SYSTEMS.join(", ")}`;
  throw new InputError(`no such file or ready system; ${cure}`, { file: what });
}

async function readReplay(flags: SystemFlags, notes: string[]): Promise<Replay | undefined> {
  if (!flags.replay) return undefined;
  // The readers are many, and a run with no replay should not wait for them to load.
  const read = (await import("../waveform/replay.ts")).readReplay(flags.replay, flags);
  notes.push(...read.notes);
  return { traces: read.traces, map: flags.map };
}
