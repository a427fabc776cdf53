/** Reads the event files that DEMUX writes. docs/cdtsn-files.md gives the layout. */
import { InputError } from "../../core/errors.ts";
import { fromLatin1 } from "../../core/text.ts";
import type { Instant } from "../../core/time.ts";
import { samplesFrom, type Trace, timeOfSample } from "../waveforms/trace.ts";
import { wordAt } from "../words.ts";
import { HISTORY_LENGTH, readHistory, type Source } from "./history.ts";

const RECORD_BYTES = 2048;
/** Places are in longwords, counted from 1 as the format's description counts them. */
const FILE = { id: 1, network: 5, format: 6, triggers: 21, waveforms: 22, seconds: 24, layout: 25, directory: 28 };
const DIRECTORY = { record: 4, length: 5 };
const TRIGGER = { time: 4, length: 11 };
const WAVEFORM = { data: 2, rate: 5, samples: 6, correction: 10, start: 11, history: 21 };
const MOST = { triggers: 46, waveforms: 97, rate: 80 };

/** The version of our layouts, of this file and of the long-period one. */
const LAYOUT = 1;

export function checkLayout(version: number, file: string): void {
  if (version > LAYOUT) throw new InputError("this file is from a later release; upgrade pdp11", { file });
}

/** The word that stands where a sample is missing: no mantissa, and a shift that no outstation needs. */
const ABSENT = 0o17;

export interface Waveform {
  /** "OTT.SZ" */
  readonly name: string;
  readonly source: Source;
  /** The time of its first sample, with its correction added. */
  readonly start: Instant;
  readonly sampleRate: number;
  /** Twelve bits of mantissa over four of shift. */
  readonly words: Uint16Array;
}

export interface TimeSeriesFile {
  /** The time of its first trigger, as "19880620.120115". */
  readonly id: string;
  readonly network: string;
  readonly seconds: number;
  readonly triggers: readonly { readonly name: string; readonly time: Instant }[];
  readonly waveforms: readonly Waveform[];
}

/** Longwords from some place in the file on. */
class Longwords {
  constructor(private readonly bytes: Uint8Array) {}

  from(place: number): Longwords {
    return new Longwords(this.bytes.subarray(4 * (place - 1)));
  }

  record(number: number): Longwords {
    return this.from(1 + ((number - 1) * RECORD_BYTES) / 4);
  }

  integer(place: number): number {
    return wordAt(this.bytes, 4 * place - 4) | (wordAt(this.bytes, 4 * place - 2) << 16);
  }

  /** DEC's single-length floating point, for numbers above zero. */
  real(place: number): number {
    const [high, low] = [wordAt(this.bytes, 4 * place - 4), wordAt(this.bytes, 4 * place - 2)];
    return ((((high & 0o177) | 0o200) << 16) | low) * 2 ** ((high >> 7) - 128 - 24);
  }

  text(place: number, length: number): string {
    return fromLatin1(this.from(place).bytes.subarray(0, length)).trim();
  }

  time(place: number): Instant {
    const [year, month, ...rest] = [0, 1, 2, 3, 4, 5, 6].map((field) => this.integer(place + field));
    return Date.UTC(year, month - 1, ...rest) * 1000;
  }

  /** Five characters of station, then the band and the orientation. */
  name(): string {
    return `${this.text(1, 5)}.${fromLatin1(this.bytes.subarray(5, 7))}`;
  }

  /** Undefined if the file ends first. */
  words(place: number, count: number): Uint16Array | undefined {
    const { bytes } = this.from(place);
    if (count < 0 || 2 * count > bytes.length) return undefined;
    return new Uint16Array(count).map((_, index) => wordAt(bytes, 2 * index));
  }
}

export function isTimeSeriesFile(firstRecord: Uint8Array): boolean {
  const header = new Longwords(firstRecord);
  return header.text(FILE.format, 4) === "MK02" && /^\d{8}\.\d{6}$/.test(header.text(FILE.id, 15));
}

export function readTimeSeriesFile(bytes: Uint8Array, file: string): TimeSeriesFile {
  const header = new Longwords(bytes);
  const damaged = (): InputError => new InputError("this is not a whole event file of the CDTSN", { file });
  const [triggers, waveforms] = [header.integer(FILE.triggers), header.integer(FILE.waveforms)];
  if (!isTimeSeriesFile(bytes) || triggers >>> 0 > MOST.triggers || waveforms >>> 0 > MOST.waveforms) {
    throw damaged();
  }
  checkLayout(header.integer(FILE.layout), file);
  return {
    id: header.text(FILE.id, 15),
    network: header.text(FILE.network, 4),
    seconds: header.integer(FILE.seconds),
    triggers: Array.from({ length: triggers }, (_, index) => {
      const entry = header.record(2).from(1 + index * TRIGGER.length);
      return { name: entry.name(), time: entry.time(TRIGGER.time) };
    }),
    waveforms: Array.from({ length: waveforms }, (_, index) => {
      const entry = header.from(FILE.directory + index * DIRECTORY.length);
      const waveform = readWaveform(entry.name(), header.record(entry.integer(DIRECTORY.record)));
      if (!waveform) throw damaged();
      return waveform;
    }),
  };
}

function readWaveform(name: string, header: Longwords): Waveform | undefined {
  const words = header.words(header.integer(WAVEFORM.data), header.integer(WAVEFORM.samples));
  const source = readHistory(header.text(WAVEFORM.history, HISTORY_LENGTH));
  const start = header.time(WAVEFORM.start) + 1000 * header.integer(WAVEFORM.correction);
  const sampleRate = header.real(WAVEFORM.rate);
  const isSound = Number.isSafeInteger(start) && Number.isInteger(sampleRate) && sampleRate <= MOST.rate;
  return words && source && isSound ? { name, source, start, sampleRate, words } : undefined;
}

/** Each unbroken run of samples, in the replay's units and at its times. `raw` keeps the converter's counts. */
export function tracesOf({ waveforms }: TimeSeriesFile, raw = false): Trace[] {
  return waveforms.flatMap(({ source, start, sampleRate, words }) => {
    const { offset, scale, shift } = raw ? { offset: 0, scale: 1, shift: 0 } : source;
    const values = Array.from(words, (word) => (((word << 16) >> 20) << (word & 0o17)) * scale + offset);
    const samples = scale < 1 ? new Float64Array(values) : samplesFrom(values);
    return unbrokenRuns({ id: source.id, start: start - shift, sampleRate, samples }, (at) => words[at] === ABSENT);
  });
}

export function unbrokenRuns(whole: Trace, isGap: (index: number) => boolean): Trace[] {
  const runs: Trace[] = [];
  for (let from = 0, to = 0; to <= whole.samples.length; to++) {
    if (to < whole.samples.length && !isGap(to)) continue;
    if (to > from) runs.push({ ...whole, start: timeOfSample(whole, from), samples: whole.samples.subarray(from, to) });
    from = to + 1;
  }
  return runs;
}
