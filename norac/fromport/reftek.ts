/** REF TEK data packets, one after another with no framing. Each holds a run of one channel, and its time. */
import * as z from "zod";
import type { Instant } from "../../core/time.ts";
import {
  type DataPacket,
  type EventPacket,
  encodeDataPacket,
  PACKET_BYTES,
  PacketFramer,
} from "../../formats/reftek/packets.ts";
import { joinCodes } from "../../formats/waveforms/ids.ts";
import { type Trace, timeOfSample } from "../../formats/waveforms/trace.ts";
import { isUsableRate } from "../block.ts";
import type { Decoder, DecoderIntake, Driver } from "./driver.ts";
import { type Encoder, runsIn } from "./imitation.ts";
import { type Layout, type Protocol, serialInput, serialSettings } from "./serial.ts";

/** In microseconds. Packets give their times only to this. */
const RESOLUTION = 1000;
/** The steps between counts of this size fit Steim 2. */
const RANGE = 2 ** 28 - 1;

const settings = serialSettings.extend({
  stamp: z.enum(["digitizer", "arrival"]).default("digitizer"),
  stream: z.int().min(1).max(99).optional(),
});

export const REF_TEK: Driver<typeof settings> = {
  name: "reftek",
  settings,
  prepare(chosen, bench) {
    // Names for the channels can suit only one stream.
    const stream = chosen.stream ?? (chosen.channels ? 1 : undefined);
    const protocol: Protocol = {
      packetTimes: chosen.stamp === "arrival" ? "free-running" : "true",
      decoder: (layout, intake) => decoder(layout, intake, stream),
      range: RANGE,
      packetSeconds: 1,
      encoder: (rate) => encoder(rate, stream ?? 1),
    };
    return serialInput(chosen, protocol, bench);
  },
};

function decoder(layout: Layout, intake: DecoderIntake, onlyStream: number | undefined): Decoder {
  const framer = new PacketFramer();
  const events = new Map<number, EventPacket>();
  const timeOf = runTimer();

  function take(packet: DataPacket, at: Instant | undefined): void {
    const event = events.get(packet.stream);
    const sampleRate = layout.rate ?? event?.rate ?? Number.NaN;
    if (onlyStream !== undefined && packet.stream + 1 !== onlyStream) {
      if (layout.channels)
        intake.note(`stream ${packet.stream + 1} is left out, since the port takes stream ${onlyStream}`);
    } else if (!isUsableRate(sampleRate)) {
      intake.damaged(PACKET_BYTES, "no event header has given the sample rate; set the port's rate");
    } else {
      const id = layout.channels?.[packet.channel] ?? idOf(packet, event);
      const { samples } = packet;
      const piece = { id, start: timeOf(packet, sampleRate), sampleRate, samples };
      intake.take(piece, at === undefined ? undefined : { at, newest: timeOfSample(piece, samples.length - 1) });
    }
  }

  return (bytes, at) => {
    for (const packet of framer.push(bytes)) {
      if (packet.kind === "event") events.set(packet.stream, packet);
      if (packet.kind === "data" && packet.samples.length > 0) take(packet, at);
    }
    if (bytes.length === 0) framer.flush();
    intake.damaged(framer.skipped);
    framer.skipped = 0;
  };
}

/** The location is the stream's number. Streams and channels count from 1 here, but from 0 in a packet. */
function idOf({ unit, stream, channel }: DataPacket, event: EventPacket | undefined): string {
  const [location, number] = [stream, channel].map((index) => String(index + 1).padStart(2, "0"));
  return joinCodes(["XX", event?.station || unit, location, event?.channelCodes[channel] || `C${number}`]);
}

/** Undoes the rounding of packets' times: a packet that goes on from the one before is timed by counting samples. */
function runTimer(): (packet: DataPacket, sampleRate: number) => Instant {
  const runs = new Map<number, Pick<Trace, "start" | "sampleRate"> & { length: number }>();
  return ({ stream, channel, time, samples }, sampleRate) => {
    const key = 100 * stream + channel;
    const run = runs.get(key);
    const due = run?.sampleRate === sampleRate ? timeOfSample(run, run.length) : Number.NaN;
    if (run && Math.abs(time - due) < RESOLUTION) {
      run.length += samples.length;
      return due;
    }
    runs.set(key, { start: time, sampleRate, length: samples.length });
    return time;
  };
}

function encoder(sampleRate: number, stream: number): Encoder {
  let sequence = 0;
  return (rows, start) => {
    const packets: Uint8Array[] = [];
    for (const [channel, row] of rows.entries()) {
      for (let [from, to] of runsIn(row)) {
        while (from < to) {
          const time = timeOfSample({ start, sampleRate }, from);
          const packet = { unit: "0001", stream: stream - 1, channel, time, samples: row.subarray(from, to) };
          const { bytes, count } = encodeDataPacket(packet, sequence++);
          packets.push(bytes);
          from += count;
        }
      }
    }
    return packets;
  };
}
