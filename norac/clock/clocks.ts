/** The paper's three ways to get the time. A clock that is not on a cable or the host's own is an emulated receiver. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { instant } from "../../core/settings.ts";
import { elapsedBetween, type Instant, instantAfter } from "../../core/time.ts";
import { World } from "../../core/world.ts";
import { timeOfYearPorts } from "../../devices/dti-11b/time-of-year.ts";
import { TimeCodeReceiver } from "../../telemetry/time-code-receiver.ts";
import { isStartCommand, sendCommand } from "../commands.ts";
import { cableSettings, isCabled, type Surroundings } from "../surroundings.ts";
import { readBcdWords, timeStringReader } from "./time-codes.ts";
import type { Timekeeper } from "./timekeeper.ts";

export const clockSettings = z
  .strictObject({
    kind: z.enum(["ascii", "bcd", "bus"]).default("bus"),
    start: instant.optional(),
    ...cableSettings.shape,
  })
  .refine((settings) => settings.kind === "ascii" || !isCabled(settings), {
    error: 'only a time string comes over TCP; set kind = "ascii", or take out connect and listen',
  });

export type ClockSettings = z.output<typeof clockSettings>;

export interface Clock {
  /** Gives the timekeeper whatever the clock has to say until the timer reads this. */
  advance(timer: Instant): void;
  command(text: string): void;
  close?(): void;
}

interface Fitting {
  readonly keeper: Timekeeper;
  readonly surroundings: Surroundings;
  readonly start: Instant;
  /** The controller runs in the host's own present. */
  readonly followsHost: boolean;
}

export function openClock(settings: ClockSettings, fitting: Fitting): Clock {
  if (isCabled(settings)) return cabledClock(settings, fitting);
  return settings.kind === "bus" && fitting.followsHost ? hostClock(fitting) : emulatedClock(settings, fitting);
}

function cabledClock(settings: ClockSettings, { keeper, surroundings, start }: Fitting): Clock {
  const read = timeStringReader(keeper);
  const plug = surroundings.plug("the clock", settings, (bytes) => {
    const at = start + surroundings.elapsed();
    for (const character of bytes) read(character, at);
  });
  return { advance() {}, command: (text) => sendCommand(plug, text), close: () => plug.close() };
}

function hostClock({ keeper, surroundings, start }: Fitting): Clock {
  return {
    advance: () => keeper.take(surroundings.hostTime(), start + surroundings.elapsed()),
    command() {
      throw new InputError("the clock is the host's own, which takes no commands");
    },
  };
}

function emulatedClock({ kind }: ClockSettings, { keeper, start }: Fitting): Clock {
  const world = new World(start);
  const receiver = new TimeCodeReceiver(world, { line: kind === "ascii" ? "clock" : undefined, error: 0 });
  const read = timeStringReader(keeper);
  world.wiring.serialLine("clock").receiver = {
    receive: (character) => read(character, instantAfter(start, world.scheduler.now)),
    typedInputWaits() {},
  };
  receiver.start();
  return {
    advance(timer) {
      world.scheduler.rest(elapsedBetween(start, timer));
      if (kind === "bcd") readBcdWords(keeper, timeOfYearPorts(receiver), timer);
      if (kind === "bus" && !receiver.isSilent) keeper.take(timer, timer);
    },
    command: (text) => receiver.silence(!isStartCommand(text)),
  };
}
