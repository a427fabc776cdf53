/** The paper's experiment: how short a sampling interval can be, for each way of writing a record. */
import { Failure } from "../../core/errors.ts";
import { memoryFiles } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import type { ByteStore } from "../../core/storage.ts";
import { MINUTE, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { CpuSettings } from "../../cpu/settings.ts";
import { PrivateCopy } from "../../formats/media/private-copy.ts";
import type { System } from "../../machine/applications/application.ts";
import { SYSTEM_UNIT } from "../../machine/applications/fasdig/hosts.ts";
import { WRITE_METHODS, type WriteMethod } from "../../machine/applications/fasdig/settings.ts";
import { boardsForUnits } from "../../machine/media/units.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { type Interval, timeIntervals } from "./stopwatch.ts";

export interface Experiment {
  /** An RT-11 system disk, which is only read. Without one, our own monitor and handler take part. */
  readonly disk?: ByteStore;
  readonly channels: number;
  /** The wall-clock length of each trial's event. */
  readonly seconds: number;
}

export interface Setup {
  readonly model: CpuSettings["model"];
  readonly method: WriteMethod;
}

export const SETUPS: readonly Setup[] = (["kdf11", "kdj11"] as const).flatMap((model) =>
  WRITE_METHODS.map((method) => ({ model, method })),
);

/** Where the time goes in an interval that starts a record, when nothing else breaks in. */
export interface Budget {
  readonly response: Nanoseconds;
  readonly scan: Nanoseconds;
  readonly write: Nanoseconds;
  readonly writeInstructions: number;
  readonly total: Nanoseconds;
}

/** Long enough for any setup, and for a second of it to start several records. */
const EASY_TICKS = 50;
/** For RT-11 to start, and the tape to be made ready. */
const OVERHEAD = 5 * MINUTE;

function start({ disk, channels, seconds }: Experiment, { model, method }: Setup, ticks: number): System {
  // The paper's machine was also used for development, so its line clock was presumably running.
  const settings = {
    "cpu.model": model,
    "line-clock": {},
    "fasdig.write": method,
    ...(disk && boardsForUnits([SYSTEM_UNIT])),
  };
  return startSystem({
    description: describeSystem("fasdig", settings),
    files: memoryFiles({ "sweep.com": `RUN FASDIG\n${channels},${ticks},2,1\n\n131,12,0,0,${seconds}\n` }),
    picks: "sweep.com",
    media: disk && { [SYSTEM_UNIT]: new Medium(new PrivateCopy(disk)) },
  });
}

/** Gives whether it kept up. Any other trouble is an error. */
function finish(system: System, { seconds }: Experiment): boolean {
  const stop = system.machine.run(OVERHEAD + seconds * SECOND);
  const results = system.results?.(stop);
  if (results?.summary?.tooSlow) return false;
  if (stop === "done" && results?.failure === undefined) return true;
  throw new Failure(results?.failure ?? "FASDIG never finished; boot it on this disk, to see what it prints");
}

/** Digitizes one event, from power-on. */
export function keepsUp(experiment: Experiment, setup: Setup, ticks: number): boolean {
  return finish(start(experiment, setup, ticks), experiment);
}

export function budgetOf(experiment: Experiment, setup: Setup): Budget {
  // A record is at most 1,000 intervals long.
  const long = { ...experiment, seconds: Math.ceil(20 / (experiment.channels + 1)) + 2 };
  const system = start(long, setup, EASY_TICKS);
  const writing: Interval[] = [];
  timeIntervals(system, (interval) => interval.write && writing.push(interval));
  finish(system, long);
  const lengthOf = ({ began, ended }: Interval): Nanoseconds => ended - began;
  const [quickest] = writing.sort((a, b) => lengthOf(a) - lengthOf(b));
  if (!quickest?.write) throw new Failure(`FASDIG cannot keep up even at ${EASY_TICKS} ticks; use another disk`);
  const { response, scan, write } = quickest;
  return { response, scan, write: write.time, writeInstructions: write.instructions, total: lengthOf(quickest) };
}
