/** FASDIG's stories: a sampling interval, and the one that takes too long. */
import { baseName } from "../../../core/files.ts";
import { counted } from "../../../core/numbers.ts";
import { formatDuration, type Nanoseconds } from "../../../core/time.ts";
import type { Task } from "../../debugger/history.ts";
import { type Interval, timeIntervals } from "../../fasdig/stopwatch.ts";
import type { Plot, Search, StretchScene } from "../story.ts";

export const INTERVAL: Plot = {
  name: "interval",
  subject: "sampling interval",
  application: "fasdig",
  *find(search) {
    const isOfInterest = ({ write, isMissed }: Interval): boolean =>
      search.after > 0 || isMissed || write !== undefined;
    const interval = yield* firstInterval(search, isOfInterest);
    return interval && sceneOf(interval);
  },
};

export const DEADLINE: Plot = {
  name: "deadline",
  subject: "missed deadline",
  application: "fasdig",
  settings: ["fasdig.write=request"],
  provocation: () => "bus-hog@WROTE+1ms",
  *find(search) {
    const interval = yield* firstInterval(search, ({ isMissed }) => isMissed);
    return interval && sceneOf(interval);
  },
};

function* firstInterval(search: Search, suits: (interval: Interval) => boolean): Task<Interval | undefined> {
  const { system, machine, history } = search.debug;
  let found: Interval | undefined;
  const stopTiming = timeIntervals(system, (interval) => {
    if (found || interval.began < search.after || !suits(interval)) return;
    found = interval;
    machine.stop("pause");
  });
  try {
    yield* history.run(search.until);
  } finally {
    stopTiming();
  }
  return found;
}

function sceneOf(interval: Interval): StretchScene {
  const { began, ended, allowed, write, isMissed } = interval;
  const duty = write ? ", and this time must also start a full buffer on its way to the tape" : "";
  return {
    title: isMissed ? "The interval in which the code is too slow" : "One sampling interval",
    from: began,
    to: isMissed ? ended + 1 : ended,
    isOwnFile: (file) => baseName(file).toLowerCase() === "fasdig.mac",
    prologue: [
      `The clock interrupts every ${formatDuration(allowed)}. In between, the program converts each channel${duty}.`,
    ],
    epilogue: [account(interval), verdict(began + allowed - ended, isMissed)],
  };
}

function account({ response, scan, write }: Interval): string {
  const parts = [`${formatDuration(response)} to answer the clock`, `${formatDuration(scan)} to scan the channels`];
  if (write)
    parts.push(`${formatDuration(write.time)} to start the tape, in ${counted(write.instructions, "instruction")}`);
  return `Where the time went: ${parts.join("; ")}.`;
}

function verdict(spare: Nanoseconds, isMissed: boolean): string {
  if (!isMissed) return `That leaves ${formatDuration(spare)}, which the program spends watching FLAG.`;
  return `The program comes to the next interval ${formatDuration(-spare)} after it began. It prints CODE IS TOO SLOW, and stops.`;
}
