/** Writes blocks as miniSEED day files, in the SDS layout: YEAR/NET/STA/CHAN.D/NET.STA.LOC.CHAN.D.YEAR.DAY. */
import { toOrdinalDate } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { type ByteStore, readBytes } from "../../core/storage.ts";
import type { Instant } from "../../core/time.ts";
import { splitId } from "../../formats/waveforms/ids.ts";
import { RECORD_BYTES } from "../../formats/waveforms/miniseed/encode-record.ts";
import { readVersion2Header } from "../../formats/waveforms/miniseed/version-2.ts";
import { timeOfSample } from "../../formats/waveforms/trace.ts";
import type { Block } from "../block.ts";
import { isSeedId } from "../names.ts";
import { pieceBeyond, startOf } from "../pieces.ts";
import { RecordPacker } from "../record-packer.ts";

const SECONDS_PER_DAY = 86_400;
/** Each flush ends every channel's record, full or not, so it should not be too often. */
const BLOCKS_BETWEEN_FLUSHES = 300;

export interface ArchiveFolder {
  /** Lends the file at this path below the folder, which is made if it is not there. `file` is its name for messages. */
  use<Result>(path: string, work: (store: ByteStore, file: string) => Result): Result;
}

interface DayFile {
  readonly path: string;
  /** When the sample after the last that it held before this run is due. */
  readonly heldUntil: Instant;
  readonly waiting: Uint8Array[];
}

export class SdsWriter {
  /** Samples that were left out, since their day file already reached past them. */
  passedOver = 0;
  private blocksWaiting = 0;
  private day: number | undefined;
  private readonly files = new Map<string, DayFile>();
  private readonly packer = new RecordPacker(({ id, bytes }) => this.files.get(id)?.waiting.push(bytes));

  constructor(private readonly folder: ArchiveFolder) {}

  get isDueToFlush(): boolean {
    return this.blocksWaiting >= BLOCKS_BETWEEN_FLUSHES;
  }

  /** Blocks come in time order, and wait in memory for `flush`. */
  add({ second, pieces, clockLost }: Block): void {
    const day = Math.floor(second / SECONDS_PER_DAY);
    if (day !== this.day) {
      this.flush();
      this.files.clear();
      this.day = day;
    }
    for (const piece of pieces) {
      const file = this.files.get(piece.id) ?? this.open(piece.id, startOf(second));
      const fresh = pieceBeyond(piece, file.heldUntil);
      this.passedOver += piece.samples.length - fresh.samples.length;
      if (fresh.samples.length > 0) this.packer.add(fresh, clockLost);
    }
    this.blocksWaiting++;
  }

  flush(): void {
    this.packer.flush();
    for (const { path, waiting } of this.files.values()) {
      if (waiting.length === 0) continue;
      const bytes = new Uint8Array(waiting.length * RECORD_BYTES);
      for (const [index, record] of waiting.splice(0).entries()) bytes.set(record, index * RECORD_BYTES);
      this.folder.use(path, (store) => store.write(store.length, bytes));
    }
    this.blocksWaiting = 0;
  }

  private open(id: string, time: Instant): DayFile {
    const path = sdsPath(id, time);
    const file = { path, heldUntil: this.folder.use(path, mendEnd), waiting: [] };
    this.files.set(id, file);
    return file;
  }
}

function sdsPath(id: string, time: Instant): string {
  if (!isSeedId(id)) throw new InputError(`"${id}" cannot name a day file; give the channel an id like AZ.BZN..HNZ`);
  const [network, station, , channel] = splitId(id);
  const { year, day } = toOrdinalDate(time);
  return `${year}/${network}/${station}/${channel}.D/${id}.D.${year}.${String(day).padStart(3, "0")}`;
}

/** Cuts off a record that a crash or a full disk left unfinished, and tells when the file's next sample is due. */
function mendEnd(store: ByteStore, file: string): Instant {
  const whole = store.length - (store.length % RECORD_BYTES);
  const last = whole > 0 ? readVersion2Header(readBytes(store, whole - RECORD_BYTES, RECORD_BYTES), 0) : undefined;
  if (whole > 0 && !(last?.length === RECORD_BYTES && last.sampleRate > 0)) {
    throw new InputError("this day file is not of 512-byte data records, so it cannot be added to; move it away", {
      file,
    });
  }
  if (whole < store.length) store.truncate(whole);
  return last ? timeOfSample(last, last.count) : -Infinity;
}
