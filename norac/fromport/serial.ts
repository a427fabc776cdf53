/** What the digitizers that send bytes have in common: the bytes come from a file, a cable or an imitation. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { duration } from "../../core/settings.ts";
import { MICROSECOND } from "../../core/time.ts";
import { FASTEST_RATE, SLOWEST_RATE } from "../block.ts";
import { sendCommand } from "../commands.ts";
import { cableSettings, describeCable, isCabled } from "../surroundings.ts";
import {
  type Bench,
  type Channel,
  type Decoder,
  type DecoderIntake,
  type Input,
  replaySettings,
  texts,
} from "./driver.ts";
import { playFile } from "./file-player.ts";
import { type Encoder, imitate, motionFor, SYNTHETIC_STATIONS } from "./imitation.ts";

const SOURCES = ["file", "connect", "listen", "replay", "synthetic"] as const;

export const sampleRate = z.number().min(SLOWEST_RATE).max(FASTEST_RATE);

export const serialSettings = z.strictObject({
  file: z.string().optional(),
  ...cableSettings.shape,
  ...replaySettings.shape,
  synthetic: z
    .int()
    .min(0)
    .max(SYNTHETIC_STATIONS - 1)
    .optional(),
  channels: texts.optional(),
  rate: sampleRate.optional(),
  delay: duration.prefault("0s"),
  drift: z.number().min(-200).max(200).default(0),
});

type SerialSettings = z.output<typeof serialSettings>;

/** What is known of a line's channels, from the settings or from the ground motion that is to be sent. */
export interface Layout {
  readonly channels?: readonly string[];
  readonly rate?: number;
}

export interface Protocol {
  /** Whether each packet says when it was sampled, and whether that is to be believed. */
  readonly packetTimes: "none" | "free-running" | "true";
  decoder(layout: Layout, intake: DecoderIntake): Decoder;
  /** For an imitation: the converter's largest count, the seconds between its packets, and their bytes. */
  readonly range: number;
  readonly packetSeconds: number;
  encoder(rate: number): Encoder;
}

export function serialInput(settings: SerialSettings, protocol: Protocol, bench: Bench): Input {
  const given = SOURCES.filter((source) => settings[source] !== undefined);
  if (given.length !== 1) {
    throw new InputError(`it has ${given.join(" and ") || "no source"}; give one of ${SOURCES.join(", ")}`);
  }
  const { packetTimes, packetSeconds } = protocol;
  const channels = channelsOf(settings);
  if (settings.file !== undefined) {
    const played = playFile(bench.resolve(settings.file), bench.files, (intake) => protocol.decoder(settings, intake));
    // A file whose packets have no times starts when the controller does.
    return { ...played, channels, start: packetTimes === "none" ? undefined : played.start };
  }

  const delay = settings.delay / MICROSECOND;
  const stamping = packetTimes === "true" ? undefined : { delay, keepsCount: packetTimes !== "none" };
  if (isCabled(settings)) return { ...cabled(settings, protocol, bench), channels, stamping };

  const motion = motionFor(settings, protocol.range, bench);
  const layout = { channels: settings.channels ?? motion.channels.map(({ id }) => id), rate: motion.rate };
  if (layout.channels.length !== motion.channels.length) {
    throw new InputError(`it sends ${motion.channels.length} channels; name that many, or leave channels out`);
  }
  const line = { delay, drift: settings.drift, packetSeconds };
  return {
    description: `an imitation, sending ${settings.replay ? "a replay" : "the synthetic earthquake"}`,
    channels: channelsOf(layout),
    start: settings.replay && motion.start,
    isFinite: settings.replay !== undefined,
    stamping,
    open: (intake, from) =>
      imitate(motion, line, protocol.encoder(motion.rate), protocol.decoder(layout, intake), intake, from),
  };
}

function cabled(settings: SerialSettings, protocol: Protocol, bench: Bench): Input {
  return {
    description: describeCable(settings),
    isLive: true,
    open(intake) {
      const decode = protocol.decoder(settings, intake);
      const plug = bench.plug(`port ${bench.portName}`, settings, (bytes) =>
        intake.guard(() => decode(bytes, intake.powerOn + bench.elapsed())),
      );
      return { command: (text) => sendCommand(plug, text), close: () => plug.close() };
    },
  };
}

function channelsOf({ channels, rate }: Layout): Channel[] | undefined {
  return rate === undefined ? undefined : channels?.map((id) => ({ id, sampleRate: rate }));
}
