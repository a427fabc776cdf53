/** `pdp11 norac read`: a time window of a disk loop. */
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { listed } from "../../formats/waveforms/ids.ts";
import { waveformWriter } from "../../formats/waveforms/write.ts";
import { loopView } from "../../norac/status/views.ts";
import { SdsWriter } from "../../norac/todisk/sds.ts";
import { readWindow, WindowTally } from "../../norac/todisk/window.ts";
import { print, say, warn } from "../messages.ts";
import { OutputFile } from "../output-file.ts";
import { selectionFrom } from "../waveform/replay.ts";
import { render } from "./console.ts";
import type { NoracFlags } from "./flags.ts";
import { archiveIn, readLoop } from "./folder.ts";
import { describe } from "./station.ts";

export interface ReadLoopFlags extends NoracFlags {
  readonly export?: readonly string[];
  readonly sds?: string;
}

export function read(folder: string, flags: ReadLoopFlags): void {
  const selection = selectionFrom(flags);
  const loop = readLoop(folder);
  const outputs: OutputFile[] = [];
  const writers = [...new Set(flags.export)].map((path) =>
    waveformWriter(path, (name) => {
      const output = new OutputFile(name);
      outputs.push(output);
      return (bytes) => output.append(bytes);
    }),
  );
  const sds = flags.sds === undefined ? undefined : new SdsWriter(archiveIn(flags.sds));

  print(render(loopView(loop)));
  const tally = new WindowTally();
  for (const block of readWindow(loop, selection, warn)) {
    tally.add(block);
    if (flags.verbose) print(describe(block));
    for (const writer of writers) for (const piece of block.pieces) writer.add(piece);
    sds?.add(block);
    if (sds?.isDueToFlush) sds.flush();
  }
  if (tally.isEmpty && (loop.blockCount > 0 || writers.length > 0)) {
    throw new InputError("the loop has no samples of those channels and times; check --from, --to and --select", {
      file: folder,
    });
  }
  for (const view of tally.views) print(render(view));

  sds?.flush();
  if (sds?.passedOver)
    warn(`${counted(sds.passedOver, "sample")} were left out, since their day files already reach past them`);
  for (const note of writers.flatMap((writer) => writer.finish())) say(note);
  for (const output of outputs) output.commit();
  const written = [
    ...outputs.map(({ path }) => path),
    ...(flags.sds === undefined ? [] : [`day files in ${flags.sds}`]),
  ];
  if (written.length > 0) say(`Wrote ${listed(written)}.`);
}
