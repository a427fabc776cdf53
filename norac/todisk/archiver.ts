/** Copies the loop into day files as it grows. After a crash or a full disk it goes on from where it had got to. */
import { readInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { readBytes } from "../../core/storage.ts";
import { fromLatin1, toLatin1 } from "../../core/text.ts";
import { decodeBlock } from "../block.ts";
import { formatSecond, type Second, secondOf } from "../pieces.ts";
import type { Loop, LoopReader } from "./loop.ts";
import { type ArchiveFolder, SdsWriter } from "./sds.ts";

/** Holds the time up to which the loop is in the day files, so that files that are moved away are not made again. */
const BOOKMARK = ".archived";
const BOOKMARK_BYTES = 20;
/** What waits in memory must still be in the loop after a crash, so it is a small share of it. */
const SHARE_OF_LOOP = 1 / 8;
/** In calls of `step`. */
const PAUSE_AFTER_FAILURE = 60;

interface Copying {
  readonly reader: LoopReader;
  readonly writer: SdsWriter;
  bytesWaiting: number;
  lostReported: number;
  next?: Second;
}

export class Archiver {
  /** Why nothing is being archived. */
  failure: string | undefined;
  private copying: Copying | undefined;
  private pause = 0;

  constructor(
    private readonly loop: Loop,
    private readonly folder: ArchiveFolder,
    private readonly warn: (text: string) => void,
  ) {}

  /** Copies up to so many blocks. */
  step(most: number): void {
    if (this.pause-- <= 0) this.attempt((copying) => this.copy(copying, most));
  }

  /** Leaves all of the loop in the day files, unless `failure` says why not. */
  finish(): void {
    this.attempt((copying) => {
      this.copy(copying, Infinity);
      this.flush(copying);
    });
  }

  private attempt(work: (copying: Copying) => void): void {
    try {
      this.copying ??= this.resume();
      work(this.copying);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!this.failure)
        this.warn(`${error.message}\nThe loop keeps the blocks meanwhile, and they are archived later.`);
      this.failure = error.message;
      this.copying = undefined;
      this.pause = PAUSE_AFTER_FAILURE;
    }
  }

  private resume(): Copying {
    const bookmark = this.folder.use(BOOKMARK, (store) => readBytes(store, 0, BOOKMARK_BYTES));
    const from = secondOf(readInstant(fromLatin1(bookmark)) ?? -Infinity);
    const { oldest = from, newest = from, hasWrapped } = this.loop;
    if (hasWrapped && Number.isFinite(from) && from < oldest && !this.failure) {
      this.warn(`the archive ends at ${formatSecond(from)}, but the loop goes back only to ${formatSecond(oldest)}`);
    }
    // A bookmark beyond the loop's end was left by another loop.
    const reader = this.loop.readFrom(this.loop.blockCount > 0 && from <= newest + 1 ? from : -Infinity);
    return { reader, writer: new SdsWriter(this.folder), bytesWaiting: 0, lostReported: 0 };
  }

  private copy(copying: Copying, most: number): void {
    for (let done = 0; done < most; done++) {
      const entry = copying.reader.next();
      if (!entry) return;
      copying.writer.add(decodeBlock(entry.block));
      copying.next = entry.second + 1;
      copying.bytesWaiting += entry.end - entry.offset;
      if (copying.writer.isDueToFlush || copying.bytesWaiting > SHARE_OF_LOOP * this.loop.bytes) this.flush(copying);
    }
  }

  private flush(copying: Copying): void {
    const { reader, writer, next } = copying;
    writer.flush();
    if (next !== undefined) this.folder.use(BOOKMARK, (store) => store.write(0, toLatin1(`${formatSecond(next)}\n`)));
    const lost = reader.lost - copying.lostReported;
    if (lost > 0) this.warn(`the archive lacks ${counted(lost, "block")}, damaged or overwritten in the loop`);
    copying.bytesWaiting = 0;
    copying.lostReported = reader.lost;
    this.failure = undefined;
  }
}
