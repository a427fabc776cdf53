/** Exports: the file's extension chooses the format. */
import { InputError } from "../../core/errors.ts";
import { extensionOf } from "../../core/files.ts";
import { miniSeedWriter } from "./miniseed/write.ts";
import { sacWriter } from "./sac/write.ts";
import { svgWriter } from "./svg/write.ts";
import { csvWriter } from "./text/write-csv.ts";
import type { OpenSink, WaveformWriter } from "./writer.ts";

export type { OpenSink, Sink, WaveformWriter } from "./writer.ts";

type MakeWriter = (path: string, open: OpenSink) => WaveformWriter;

const WRITERS: Readonly<Record<string, MakeWriter>> = {
  ".mseed": (path, open) => miniSeedWriter(open(path)),
  ".miniseed": (path, open) => miniSeedWriter(open(path)),
  ".sac": sacWriter,
  ".csv": (path, open) => csvWriter(open(path)),
  ".svg": (path, open) => svgWriter(open(path)),
};

function writerFor(path: string): MakeWriter {
  const make = WRITERS[extensionOf(path)];
  if (make) return make;
  throw new InputError("the name does not say what to write; end it with .mseed, .sac, .csv or .svg", { file: path });
}

/** Lets a command refuse a bad name before it does the work. */
export function checkExportName(path: string): void {
  writerFor(path);
}

/** `open` is called at once, except for SAC, which opens a file as each run ends. */
export function waveformWriter(path: string, open: OpenSink): WaveformWriter {
  return writerFor(path)(path, open);
}
