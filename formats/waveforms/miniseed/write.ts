/** Streams traces into a miniSEED 2 file. */
import { listed, splitId, uniqueNames } from "../ids.ts";
import { type Trace, timeOfSample } from "../trace.ts";
import { PieceJoiner, type Sink, type WaveformWriter } from "../writer.ts";
import { encodeRecord, MOST_SAMPLES_IN_RECORD, RECORD_BYTES } from "./encode-record.ts";
import { CODE_FIELDS } from "./layout.ts";

/** Enough for several records, so that the file is written in few, large steps. */
const SAMPLES_IN_HAND = 16_384;

/** Gives each id a form that fits the header's fields and differs from every other. */
export function miniSeedIds(): (id: string) => string {
  const known = new Map<string, string>();
  const unique = uniqueNames();
  return (id) => {
    const fitted = known.get(id) ?? unique((choice) => shortened(id, choice));
    known.set(id, fitted);
    return fitted;
  };
}

function shortened(id: string, choice: number): string {
  const codes = splitId(id).map((code, index) => code.replace(/[^ -~]/g, "_").slice(0, CODE_FIELDS[index].width));
  if (choice > 1) codes[1] = codes[1].slice(0, CODE_FIELDS[1].width - String(choice).length) + choice;
  return codes.join(".");
}

export function miniSeedWriter(sink: Sink): WaveformWriter {
  const fittedId = miniSeedIds();
  const renamed = new Set<string>();
  let sequence = 1;

  function writeRecords(run: Trace, isWhole: boolean): number {
    const id = fittedId(run.id);
    if (id !== run.id) renamed.add(`${run.id} as ${id}`);
    const records: Uint8Array[] = [];
    const keptBack = isWhole ? 0 : MOST_SAMPLES_IN_RECORD;
    let done = 0;
    while (run.samples.length - done > keptBack) {
      const rest = { ...run, id, start: timeOfSample(run, done), samples: run.samples.subarray(done) };
      const { bytes, count } = encodeRecord(rest, sequence++, done > 0 ? run.samples[done - 1] : undefined);
      records.push(bytes);
      done += count;
    }
    const batch = new Uint8Array(records.length * RECORD_BYTES);
    for (const [index, record] of records.entries()) batch.set(record, index * RECORD_BYTES);
    sink(batch);
    return done;
  }

  const joiner = new PieceJoiner(SAMPLES_IN_HAND, writeRecords);
  return {
    add: (piece) => joiner.add(piece),
    finish() {
      joiner.finish();
      return renamed.size > 0 ? [`miniSEED has room only for short, plain codes, so it holds ${listed(renamed)}`] : [];
    },
  };
}
