/** A running emulated system as a digitizer. Its samples are those that its guest has recorded. */
import * as z from "zod";
import { formatInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { extensionOf } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import { encodeText } from "../../core/text.ts";
import { elapsedBetween, type Instant, LONGEST_RUN } from "../../core/time.ts";
import { spanOf } from "../../formats/waveforms/select.ts";
import { packed } from "../../formats/waveforms/trace.ts";
import type { System } from "../../machine/applications/application.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { secondOf, startOf } from "../pieces.ts";
import { type Connection, type Driver, type Intake, replaySettings, tracesFor } from "./driver.ts";

const settings = z.strictObject({
  boot: z.string().default("anza"),
  set: z.record(z.string(), z.unknown()).default({}),
  ...replaySettings.shape,
});

export const SYSTEM: Driver<typeof settings> = {
  name: "system",
  settings,
  prepare(chosen, bench) {
    const { files } = bench;
    const what = extensionOf(chosen.boot) === ".toml" ? bench.resolve(chosen.boot) : chosen.boot;
    const replay = chosen.replay && { traces: tracesFor(chosen, bench) };
    const end = replay ? spanOf(replay.traces.map(packed)).end : Infinity;
    const tape = bench.blankTape();
    const boot = (powerOn?: Instant): System => {
      const timed = powerOn === undefined ? {} : { "clock.start": formatInstant(powerOn) };
      const description = describeSystem(what, { ...chosen.set, ...timed }, files);
      tape.truncate(0);
      const media = description.boards.some(({ name }) => name === "tape") ? { tape0: new Medium(tape) } : undefined;
      // With a duration, the synthetic source does not run out.
      return startSystem({ description, files, replay, media, duration: replay ? undefined : LONGEST_RUN });
    };

    const trial = boot();
    if (!trial.openRecording)
      throw new InputError(`${chosen.boot} makes no recording; choose a system that does, such as anza`);
    for (const note of trial.notes) bench.say(note);
    const start = replay && trial.machine.world.powerOn;
    return {
      description: `the emulated ${chosen.boot}`,
      start,
      isFinite: replay !== undefined,
      open(intake, from) {
        if (from >= end) return { advance: () => intake.end() };
        return run(boot(Math.max(start ?? -Infinity, startOf(secondOf(from)))), intake);
      },
    };
  },
};

/** A guest that halts falls silent, and the watchdog then boots it again. */
function run(system: System, intake: Intake): Connection {
  const { machine } = system;
  const read = system.openRecording?.({ raw: false });
  let isRunning = true;
  return {
    advance(timer) {
      if (!isRunning) return;
      const until = Math.min(elapsedBetween(machine.world.powerOn, timer), LONGEST_RUN);
      const stop = until > machine.now ? machine.run(until) : "time";
      isRunning = stop === "time" && machine.now < LONGEST_RUN;
      // Asking for the results tells the reader that no more is coming.
      if (!isRunning) system.results?.(stop);
      for (const piece of read?.() ?? []) intake.take({ ...piece, samples: piece.samples.slice() });
      if (isRunning) intake.alive();
      if (stop === "done") intake.end();
    },
    command: (text) => machine.console.type(encodeText(`${text}\r`)),
  };
}
