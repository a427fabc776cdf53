import { parseInstant } from "../../../core/calendar.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { ANZA_TAPE } from "../../../machine/applications/anza/recording.ts";
import { rampReplay, rampValue, START } from "../../support/ramps.ts";
import { runSystem } from "../../support/systems.ts";

/** Records 4 s of ramps from one station. The power comes on a second before them. */
export function recordRamps(options = {}) {
  return runSystem("anza", { replay: rampReplay(1), ...options });
}

/** What `tape export` finds, given only the tape's bytes: each unbroken run of samples, and the warnings. */
export function decode(tape, raw = false) {
  const runs = [];
  const warnings = [];
  const options = { file: "test.tap", raw, warn: (text) => warnings.push(text) };
  for (const { id, start, sampleRate, samples } of ANZA_TAPE.pieces(new MemoryStore(tape), options)) {
    const last = runs.findLast((run) => run.id === id);
    if (last && last.start + (last.samples.length * 1e6) / sampleRate === start) last.samples.push(...samples);
    else runs.push({ id, start, sampleRate, samples: [...samples] });
  }
  return { runs, warnings };
}

export const plain = ({ id, start, sampleRate, samples }) => ({ id, start, sampleRate, samples: [...samples] });

/** The stretches of the first ramp that are on a tape, in milliseconds from its start. Throws if a sample is wrong. */
export function rampSpans(tape) {
  const runs = decode(tape).runs.filter(({ id }) => id === "XX.S00..HHZ");
  return runs.map(({ start, samples }) => {
    const from = (start - parseInstant(START)) / 1000;
    const wrong = samples.findIndex((sample, index) => sample !== rampValue(0, from / 4 + index));
    if (wrong >= 0) throw new Error(`the sample at ${from + 4 * wrong} ms is wrong`);
    return [from, from + 4 * samples.length];
  });
}
