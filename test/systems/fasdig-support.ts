import { Medium } from "../../core/media.ts";
import { MemoryStore } from "../../core/storage.ts";
import { MINUTE } from "../../core/time.ts";
import { FasdigReader } from "../../formats/fasdig/reader.ts";
import { runSystem } from "./rt11-support.ts";

/** Day 131 of 1988, at noon. */
export const NOON = Date.UTC(1988, 4, 10, 12) * 1000;

export const commandFile = (rates, picks, descriptions = ["A TEST"]) =>
  ["RUN FASDIG", rates, ...descriptions, "", ...picks, "", ""].join("\n");

/** Runs FASDIG with a reel that starts at noon. Gives the run, its tape, the tape's files, and each pick's outcome. */
export function digitize(commands, { set, media, tape = new Medium(new MemoryStore()), ...options } = {}) {
  const run = runSystem(
    "fasdig",
    { "picks.com": commands },
    {
      picks: "picks.com",
      set: { "clock.start": "1988-05-10T12:00:00Z", ...set },
      media: { tape0: tape, ...media },
      limit: 10 * MINUTE,
      ...options,
    },
  );
  const reader = new FasdigReader(tape).survey();
  return { ...run, tape, reader, files: reader.files, outcomes: run.summary.events.map(({ outcome }) => outcome) };
}

/** The run's recording as traces, with the pieces that follow one another joined. */
export function tracesOf(run, raw = false) {
  const traces = [];
  for (const { id, start, sampleRate, samples } of run.openRecording({ raw })()) {
    const last = traces.findLast((trace) => trace.id === id);
    if (last && Math.abs(last.start + (last.samples.length * 1e6) / sampleRate - start) < 2)
      last.samples.push(...samples);
    else traces.push({ id, start, sampleRate, samples: [...samples] });
  }
  return traces;
}
