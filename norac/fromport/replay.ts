/** An ideal digitizer: it plays seismograms a second at a time, with every sample and time as the file has it. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { spanOf } from "../../formats/waveforms/select.ts";
import { byChannel, endOf, type PackedTrace, packed, partBetween, type Trace } from "../../formats/waveforms/trace.ts";
import { pieceBetween, type Second, secondOf, startOf } from "../pieces.ts";
import { type Driver, replaySettings, texts, tracesFor } from "./driver.ts";

/** In seconds. A file's records are unpacked for this long a stretch at once. */
const STRETCH = 32;

const settings = z.strictObject({ ...replaySettings.shape, replay: texts, channels: texts.optional() });

export const REPLAY: Driver<typeof settings> = {
  name: "replay",
  settings,
  prepare(chosen, bench) {
    const traces = tracesFor(chosen, bench)
      .filter(({ id }) => chosen.channels?.includes(id) ?? true)
      .map(packed);
    const runsOf = byChannel(traces);
    const absent = chosen.channels?.find((id) => !runsOf.has(id));
    if (absent !== undefined) throw new InputError(`the replay has no channel ${absent}; check its id, or use select`);
    const { start, end } = spanOf(traces);
    return {
      description: "a replay",
      channels: [...runsOf].map(([id, [{ sampleRate }]]) => ({ id, sampleRate })),
      start,
      isFinite: true,
      open(intake, from) {
        let second = secondOf(Math.max(start, from));
        let stretch = { end: second, pieces: [] as Trace[] };
        return {
          advance(timer) {
            intake.alive();
            for (; second < secondOf(timer) && startOf(second) < end; second++) {
              if (second === stretch.end) stretch = { end: second + STRETCH, pieces: unpackStretch(traces, second) };
              for (const piece of stretch.pieces)
                intake.take(pieceBetween(piece, startOf(second), startOf(second + 1)));
            }
            if (startOf(second) >= end) intake.end();
          },
        };
      },
    };
  },
};

function unpackStretch(traces: readonly PackedTrace[], first: Second): Trace[] {
  const [from, to] = [startOf(first), startOf(first + STRETCH)];
  return traces
    .filter((trace) => trace.start < to && endOf(trace) > from)
    .map((trace) => partBetween(trace, from, to))
    .filter(({ length }) => length > 0)
    .map(({ id, start, sampleRate, length, unpack }) => ({ id, start, sampleRate, samples: unpack(0, length) }));
}
