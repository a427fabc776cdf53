/** Reads seismograms of any format from files, archives and folders. A file's content tells its format. */
import { InputError } from "../../core/errors.ts";
import { baseName, extensionOf, type FileSource, joinPath, readRequired } from "../../core/files.ts";
import { counted } from "../../core/numbers.ts";
import { decodeText, utf16Order } from "../../core/text.ts";
import { isTimeSeriesFile, readTimeSeriesFile, tracesOf } from "../cdtsn/time-series-file.ts";
import { packingOf, unpack } from "../media/unpack.ts";
import { idFromLabel, listed } from "./ids.ts";
import { mergePieces } from "./merge.ts";
import { isMiniSeed, readMiniSeed } from "./miniseed/read.ts";
import { NO_ID, piecesOf, type Reading, type ReadOptions } from "./reader.ts";
import { pagedFiles, type Reread } from "./reread.ts";
import { isBinarySac, isTextSac, readBinarySac, readTextSac } from "./sac/read.ts";
import { readCsv } from "./text/read-csv.ts";
import { isTimeSeries, readTimeSeries } from "./text/timeseries.ts";
import { lazyTrace, type PackedTrace, partOf, type Trace } from "./trace.ts";
import { isWav, readWav } from "./wav.ts";

export type { ReadOptions } from "./reader.ts";

/** Ten hours of 30 channels are about 300 MB of miniSEED. */
const MOST_BYTES = 2 ** 31;
/** Half of the longest string that JavaScript allows. */
const LARGEST_TEXT = 2 ** 28;
const MOST_FILES = 100_000;
/** An SDS archive is four deep. A link to a folder above itself goes on for ever. */
const DEEPEST_FOLDER = 12;
const NOTES_FOR_A_FILE = 5;
const FORMATS = "miniSEED, SEED, SAC, SLIST, TSPAIR, WAV or CSV";

export interface Waveforms {
  /** One for each unbroken run. The channels are in the order found, and each one's runs in time order. */
  readonly traces: Trace[];
  readonly notes: string[];
}

export function readWaveforms(files: FileSource, paths: readonly string[], options: ReadOptions = {}): Waveforms {
  const search = new Search(files, options);
  for (const path of paths) search.readNamed(path);
  const { runs, notes } = mergePieces(search.pieces());
  return { traces: runs.map(lazyTrace), notes: [...search.notes(), ...notes] };
}

/** A file that holds no seismogram. Among others in a folder it is passed over; named by itself it is an error. */
class NoSeismogram extends InputError {}

/** A table that cannot be read as samples. It may be a list of picks, so beside real seismograms it is only a note. */
class DoubtfulTable extends InputError {}

class Search {
  private readonly found: { file: string; pieces: readonly PackedTrace[] }[] = [];
  private readonly filesByNote = new Map<string, string[]>();
  private readonly passedOver: string[] = [];
  private readonly doubts: DoubtfulTable[] = [];
  private readonly rereaderOf: ReturnType<typeof pagedFiles>;
  private readonly seen = { files: 0, bytes: 0 };

  constructor(
    private readonly files: FileSource,
    private readonly options: ReadOptions,
  ) {
    this.rereaderOf = pagedFiles(files);
  }

  readNamed(path: string): void {
    const before = { found: this.found.length, passedOver: this.passedOver.length, doubts: this.doubts.length };
    if (this.files.list(path)) this.readFolder(path, 0);
    else this.readFile(path, readRequired(this.files, path));
    if (this.found.length > before.found) return;
    if (this.doubts.length > before.doubts) throw this.doubts[before.doubts];
    const others = listed(this.passedOver.slice(before.passedOver).map(baseName)) || "no files";
    throw new InputError(`it holds no seismogram in ${FORMATS}; it has ${others}`, { file: path });
  }

  /** Traces without an id take the one given, or where several files have such traces, their files' names. */
  pieces(): PackedTrace[] {
    const nameless = this.found.filter(({ pieces }) => pieces.some((piece) => piece.id === NO_ID));
    return this.found.flatMap(({ file, pieces }) => {
      const stem = baseName(file).slice(0, -extensionOf(file).length || undefined);
      const label = this.options.traceId ?? (nameless.length > 1 ? stem : NO_ID);
      return pieces.map((piece) =>
        piece.id === NO_ID ? { ...partOf(piece, 0, piece.length), id: idFromLabel(label) } : piece,
      );
    });
  }

  notes(): string[] {
    const notes = [
      ...[...this.filesByNote].map(([note, files]) => `${listed(files.map(baseName), 2)}: ${note}`),
      ...this.doubts.map((doubt) => `passed over ${doubt.message}`),
    ];
    if (this.passedOver.length === 0) return notes;
    const names = listed(this.passedOver.map(baseName));
    return [...notes, `passed over ${counted(this.passedOver.length, "file")} with no seismogram: ${names}`];
  }

  private readFolder(folder: string, depth: number): void {
    if (depth > DEEPEST_FOLDER) {
      throw new InputError(`folders go deeper than the limit of ${DEEPEST_FOLDER}; look for a link`, { file: folder });
    }
    for (const name of this.files.list(folder) ?? []) {
      if (isHidden(name)) continue;
      const path = joinPath(folder, name);
      this.count(path, 0);
      if (this.files.list(path)) this.readFolder(path, depth + 1);
      else this.amongOthers(path, () => this.readFile(path, this.files.read(path) ?? new Uint8Array()));
    }
  }

  private readFile(path: string, bytes: Uint8Array): void {
    const members = unpack(path, bytes);
    if (!packingOf(bytes)) this.readContent(path, bytes, this.rereaderOf(path, bytes.length));
    else if (members.length === 1) this.readContent(path, members[0].bytes);
    else {
      for (const member of members) {
        const file = `${path}/${member.name}`;
        this.amongOthers(file, () => this.readContent(file, member.bytes));
      }
    }
  }

  private amongOthers(file: string, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (error instanceof NoSeismogram) this.passedOver.push(file);
      else if (error instanceof DoubtfulTable) this.doubts.push(error);
      else throw error;
    }
  }

  private readContent(file: string, bytes: Uint8Array, reread?: Reread): void {
    const notes = new Set<string>();
    const reading: Reading = { file, options: this.options, reread, note: (text) => notes.add(text) };
    const pieces = placed(file, () => decode(bytes, reading));
    if (!pieces)
      throw new NoSeismogram(`this is not a seismogram, or has no rows of samples; give ${FORMATS}`, { file });
    if (pieces.length === 0 && !this.options.acceptsNoSamples) {
      throw new NoSeismogram(["it holds no samples", ...notes].slice(0, NOTES_FOR_A_FILE).join("; "), { file });
    }
    this.count(file, bytes.length);
    this.found.push({ file, pieces });
    for (const note of [...notes].slice(0, NOTES_FOR_A_FILE)) {
      if (!this.filesByNote.has(note)) this.filesByNote.set(note, []);
      this.filesByNote.get(note)?.push(file);
    }
  }

  private count(file: string, bytes: number): void {
    this.seen.bytes += bytes;
    if (bytes === 0) this.seen.files++;
    if (this.seen.files > MOST_FILES || this.seen.bytes > MOST_BYTES) {
      throw new InputError("this is past the limit of 100,000 files or 2 GB; name fewer at once", { file });
    }
  }
}

/** What file managers leave behind, such as .DS_Store. An id with no network starts with a dot too, but has more. */
function isHidden(name: string): boolean {
  return name.startsWith("._") || name === "__MACOSX" || /^\.[^.]*$/.test(name);
}

/** Names the file in any complaint that does not name it already. */
function placed<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.place && !(error instanceof DoubtfulTable)
      ? new InputError(error.message, { file })
      : error;
  }
}

/** Undefined if the format is none that we know. */
function decode(bytes: Uint8Array, reading: Reading): PackedTrace[] | undefined {
  if (isWav(bytes)) return readWav(bytes, reading);
  if (isBinarySac(bytes)) return readBinarySac(bytes, reading);
  if (isMiniSeed(bytes)) return readMiniSeed(bytes, reading);
  if (isTimeSeriesFile(bytes)) return readEvent(bytes, reading);
  if (!looksLikeText(bytes)) return undefined;
  if (bytes.length > LARGEST_TEXT) throw new InputError("text is limited to 256 MB; split it, or use miniSEED");
  // Text saved from a terminal may hold NULs and colour codes.
  const text = decodeText(bytes)
    .replaceAll("\0", "")
    .replace(/\p{Cc}\[[\d;]{0,20}m/gu, "");
  if (isTimeSeries(text)) return readTimeSeries(text, reading);
  if (isTextSac(text)) return readTextSac(text, reading);
  try {
    return placed(reading.file, () => readCsv(text, reading));
  } catch (error) {
    throw error instanceof InputError ? new DoubtfulTable(error.message) : error;
  }
}

function readEvent(bytes: Uint8Array, { file }: Reading): PackedTrace[] {
  const traces = tracesOf(readTimeSeriesFile(bytes, file));
  return traces.flatMap(({ id, start, sampleRate, samples }) => piecesOf(id, start, sampleRate, samples));
}

function looksLikeText(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 1024);
  return utf16Order(bytes) !== undefined || start.filter((byte) => byte < 0x09).length <= start.length / 100 + 1;
}
