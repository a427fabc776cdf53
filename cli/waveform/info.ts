/** `pdp11 waveform info`: what a seismogram holds, as a table, as JSON, or in another format. */
import Table from "cli-table3";
import { formatInstant, parseInstant } from "../../core/calendar.ts";
import { counted, grouped } from "../../core/numbers.ts";
import { printable } from "../../core/text.ts";
import { elapsedBetween, formatDuration, type Instant } from "../../core/time.ts";
import { listed } from "../../formats/waveforms/ids.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import { selectTraces } from "../../formats/waveforms/select.ts";
import { formatRate, type Statistics, statisticsOf } from "../../formats/waveforms/statistics.ts";
import { endOf, inPieces, type PackedTrace, packed } from "../../formats/waveforms/trace.ts";
import { checkExportName, waveformWriter } from "../../formats/waveforms/write.ts";
import { forFlag } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { print, say, warn } from "../messages.ts";
import { OutputFile, writeOutput } from "../output-file.ts";
import { Claims } from "../overwriting.ts";
import { type ReadFlags, readOptionsFrom } from "./read-flags.ts";

export interface InfoFlags extends ReadFlags {
  readonly select?: string[];
  readonly from?: string;
  readonly to?: string;
  readonly export?: string[];
  readonly json?: string;
}

type Described = PackedTrace & Statistics;

const MOST_ROWS = 300;

export function describeWaveforms(paths: readonly string[], flags: InfoFlags): void {
  const { select: patterns, export: exports = [] } = flags;
  for (const path of exports) checkExportName(path);
  const claims = new Claims(paths);
  if (flags.json !== undefined) claims.claim(flags.json);
  const selection = { patterns, from: instantFrom("--from", flags.from), to: instantFrom("--to", flags.to) };
  const { traces, notes } = readWaveforms(HOST_FILES, paths, { ...readOptionsFrom(flags), acceptsNoSamples: true });
  const chosen = selectTraces(traces, selection).map(packed);
  const described = chosen.map((trace): Described => ({ ...trace, ...statisticsOf([trace]) }));

  printTable(described);
  for (const note of notes) say(`note: ${note}`);
  if (flags.json !== undefined)
    writeOutput(flags.json, `${JSON.stringify({ traces: described.map(toJson) }, null, 2)}\n`);
  for (const path of new Set(exports)) exportTraces(path, chosen, claims);
}

function instantFrom(flag: string, text: string | undefined): Instant | undefined {
  return text === undefined ? undefined : forFlag(flag, () => parseInstant(text));
}

function toJson({ id, start, sampleRate, count, sum, min, max }: Described): object {
  return { id, start: formatInstant(start), sampleRate, count, sum, min, max };
}

function printTable(traces: readonly Described[]): void {
  const table = new Table({
    head: ["id", "start", "length", "samples/s", "samples", "min", "max"],
    colAligns: ["left", "left", "right", "right", "right", "right", "right"],
    style: { head: [], border: [], compact: true },
  });
  const figure = (value: number): string => grouped(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  for (const trace of traces.slice(0, MOST_ROWS)) {
    const { id, start, sampleRate, count, min, max } = trace;
    const length = formatDuration(elapsedBetween(start, endOf(trace)));
    table.push([printable(id), formatInstant(start), length, formatRate(sampleRate), ...[count, min, max].map(figure)]);
  }
  if (traces.length > 0) print(table.toString());
  if (traces.length > MOST_ROWS) print(`and ${counted(traces.length - MOST_ROWS, "more run")}, which --json lists`);
  const channels = new Set(traces.map((trace) => trace.id)).size;
  const samples = traces.reduce((total, trace) => total + trace.count, 0);
  print(`${counted(channels, "channel")}, ${counted(samples, "sample")}`);
}

function exportTraces(path: string, traces: readonly PackedTrace[], claims: Claims): void {
  const outputs: OutputFile[] = [];
  const writer = waveformWriter(path, (name) => {
    const output = new OutputFile(claims.claim(name));
    outputs.push(output);
    return (bytes) => output.append(bytes);
  });
  for (const piece of inPieces(traces)) writer.add(piece);
  for (const note of writer.finish()) warn(note);
  for (const output of outputs) output.commit();
  const names = outputs.map((output) => output.path);
  if (names.length > 0) say(`Wrote ${listed(names, 2)}.`);
}
