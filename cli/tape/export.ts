/** `pdp11 tape export`. */
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { listed } from "../../formats/waveforms/ids.ts";
import { type Sink, waveformWriter } from "../../formats/waveforms/write.ts";
import { TAPE_LAYOUTS } from "../../machine/applications/tape-layouts.ts";
import { say, warn } from "../messages.ts";
import { OutputFile } from "../output-file.ts";
import { Claims } from "../overwriting.ts";
import { openTape } from "./open.ts";

export function exportTape(file: string, flags: { out: readonly string[]; raw?: boolean }): void {
  const { tape, layout } = openTape(file);
  if (!layout) {
    const known = listed(TAPE_LAYOUTS.map(({ name }) => name));
    throw new InputError(`only the tapes of ${known} can be decoded; "pdp11 tape list" shows this one's records`, {
      file,
    });
  }
  const claims = new Claims([file]);
  const outputs: OutputFile[] = [];
  const open = (path: string): Sink => {
    const output = new OutputFile(claims.claim(path));
    outputs.push(output);
    return (bytes) => output.append(bytes);
  };
  const writers = [...new Set(flags.out)].map((path) => waveformWriter(path, open));

  const ids = new Set<string>();
  let samples = 0;
  for (const piece of layout.pieces(tape, { file, raw: flags.raw ?? false, warn })) {
    for (const writer of writers) writer.add(piece);
    ids.add(piece.id);
    samples += piece.samples.length;
  }
  if (samples === 0) throw new InputError('the tape holds no samples; "pdp11 tape list" shows what it has', { file });

  for (const note of writers.flatMap((writer) => writer.finish())) say(note);
  for (const output of outputs) output.commit();
  const names = listed(outputs.map(({ path }) => path));
  say(`Wrote ${counted(samples, "sample")} of ${counted(ids.size, "channel")} to ${names}.`);
}
