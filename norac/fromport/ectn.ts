/** An ECTN serial stream, from an outstation or a concentrator. It has no times: a packet is a sample of each channel. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { encodePacket, MOST_PACKET_WORDS, type Packet, PacketFramer } from "../../formats/ectn/packets.ts";
import {
  AUXILIARY,
  CHRONOMETRY_UNITS_PER_SECOND,
  decodeAuxiliary,
  decodeSample,
  encodeSample,
  FILLERS,
} from "../../formats/ectn/words.ts";
import { timeOfSample } from "../../formats/waveforms/trace.ts";
import { NO_WIDE_SAMPLE } from "../../telemetry/feed.ts";
import type { Decoder, DecoderIntake, Driver } from "./driver.ts";
import { type Encoder, runsIn } from "./imitation.ts";
import { type Protocol, sampleRate, serialInput, serialSettings } from "./serial.ts";

/** What the Mark II's gain ranging reaches. */
const RANGE = 2047 * 64;
/** After a silence this long, half a packet is not going to be finished. */
const SILENCE = MICROSECONDS_PER_SECOND;
const CHRONOMETRY_UNIT = MICROSECONDS_PER_SECOND / CHRONOMETRY_UNITS_PER_SECOND;

const settings = serialSettings.extend({
  rate: sampleRate.default(60),
  model: z.enum(["mark2", "mark3"]).default("mark2"),
  /** Whether an auxiliary packet takes the place of a sample, or is sent as well. */
  auxiliary: z.enum(["instead", "extra"]).default("instead"),
});
type Settings = z.output<typeof settings>;

export const ECTN: Driver<typeof settings> = {
  name: "ectn",
  settings,
  prepare(chosen, bench) {
    const protocol: Protocol = {
      packetTimes: "none",
      decoder: (layout, intake) => decoder(checked(layout.channels), chosen, intake),
      range: RANGE,
      packetSeconds: 0.25,
      encoder: () => encoder(chosen),
    };
    const input = serialInput(chosen, protocol, bench);
    checked(input.channels);
    return input;
  },
};

function checked<Channel>(channels: readonly Channel[] | undefined): readonly Channel[] {
  if (channels && channels.length <= MOST_PACKET_WORDS) return channels;
  const cure = 'list them in order, like channels = ["CN.GAC..SHZ"]';
  throw new InputError(`an ECTN line has 1 to ${MOST_PACKET_WORDS} channels, and does not name them; ${cure}`);
}

function decoder(ids: readonly string[], { rate, model, auxiliary }: Settings, intake: DecoderIntake): Decoder {
  const framer = new PacketFramer(ids.length);
  const packetBytes = 2 * ids.length;
  /** Its own time is a count of packets. */
  const ticks = { start: intake.powerOn, sampleRate: rate, count: 0 };
  /** In microseconds: how long each channel's samples wait in concentrators, as the chronometry last said. */
  const waits = ids.map(() => 0);
  let unclaimedBytes = 0;
  let lastHeard = -Infinity;

  function noteAuxiliary({ words }: Packet): void {
    for (const [channel, { type, value }] of words.map(decodeAuxiliary).entries()) {
      if (type === AUXILIARY.chronometry) waits[channel] = value * CHRONOMETRY_UNIT;
    }
  }

  /** One for each tick, and undefined for a tick that brought no samples. */
  function packetsIn(bytes: Uint8Array): (Packet | undefined)[] {
    const packets: (Packet | undefined)[] = [];
    for (const byte of bytes) {
      const skippedBefore = framer.skipped;
      const packet = framer.push(byte);
      // Each packet's worth of nonsense, or part of one, stands for a tick.
      if (framer.skipped > skippedBefore && unclaimedBytes++ % packetBytes === 0) packets.push(undefined);
      if (!packet) continue;
      unclaimedBytes = 0;
      if (packet.auxiliary) noteAuxiliary(packet);
      if (!packet.auxiliary || auxiliary === "instead") packets.push(packet.auxiliary ? undefined : packet);
    }
    return packets;
  }

  return (bytes, at) => {
    if (bytes.length === 0 || (at !== undefined && at - lastHeard > SILENCE)) framer.flush();
    lastHeard = at ?? lastHeard;
    const packets = packetsIn(bytes);
    intake.damaged(framer.skipped);
    framer.skipped = 0;
    const newest = timeOfSample(ticks, ticks.count + packets.length - 1);
    for (const [channel, id] of ids.entries()) {
      const counts = packets.map((packet) => (packet && decodeSample(packet.words[channel], model)) ?? NO_WIDE_SAMPLE);
      const row = new Int32Array(counts);
      for (const [from, to] of runsIn(row)) {
        const piece = {
          id,
          start: timeOfSample(ticks, ticks.count + from),
          sampleRate: rate,
          samples: row.slice(from, to),
        };
        intake.take(piece, at === undefined ? undefined : { at, newest: newest + waits[channel] });
      }
    }
    ticks.count += packets.length;
  };
}

function encoder({ model }: Settings): Encoder {
  return (rows) => {
    const packetBytes = 2 * rows.length;
    const bytes = new Uint8Array(packetBytes * rows[0].length);
    for (let tick = 0; tick < rows[0].length; tick++) {
      const words = rows.map((row) => (row[tick] === NO_WIDE_SAMPLE ? FILLERS.idle : encodeSample(row[tick], model)));
      encodePacket({ auxiliary: false, words }, bytes.subarray(tick * packetBytes));
    }
    return [bytes];
  };
}
