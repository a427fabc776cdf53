/** Reads an Anza tape in one pass and in constant memory, and can go on when more has been written. */
import { InputError } from "../../core/errors.ts";
import type { ByteStore } from "../../core/storage.ts";
import type { Instant } from "../../core/time.ts";
import { type RecordEntry, TapeImage } from "../media/tape-image.ts";
import { Logbook } from "./logbook.ts";
import {
  type BufferHeader,
  COMPONENTS,
  FLAGS,
  isAnzaRecord,
  type Label,
  parseRecord,
  SAMPLES_AT,
  VERSION,
  versionOf,
} from "./records.ts";

/** The TS-11 can write no more. */
const LONGEST_RECORD = 0x10000;
/** More than a Q-bus has slots for. */
const MOST_BOARDS = 16;

/** A buffer whose samples are known to belong at its time. */
export interface FilledBuffer {
  readonly label: Label;
  readonly start: Instant;
  /** A row of `label.rowWords` for each station and component. Good until the reader's next step. */
  readonly samples: Int16Array;
}

interface Board {
  readonly label: Label;
  readonly log: Logbook;
  /** Each buffer waits here for the next, whose stamp may show that it was filled twice. */
  held: FilledBuffer | undefined;
  storage: Uint8Array;
}

export class AnzaReader {
  /** Records that were marked bad, or made no sense. */
  unreadable = 0;
  /** Why the rest of the file cannot be read. */
  damage: string | undefined;
  private marksInARow = 0;
  private position = 0;
  private storage: Uint8Array = new Uint8Array(LONGEST_RECORD);
  private readonly boards = new Map<number, Board>();
  private readonly image: TapeImage;

  constructor(
    tape: ByteStore,
    private readonly file = "the tape",
  ) {
    this.image = new TapeImage(tape);
  }

  /** The recorder has ended it with two tape marks. */
  get isClosed(): boolean {
    return this.marksInARow >= 2;
  }

  /** What has been read so far of each board. */
  get logbooks(): Logbook[] {
    return [...this.boards.values()].map(({ log }) => log);
  }

  /**
   * The buffers that have been written since the last call.
   * @param moreToCome Keep each board's last buffer back, until the next vouches for it or the tape is closed.
   */
  *buffers(moreToCome = false): Generator<FilledBuffer, void, undefined> {
    for (let entry = this.image.entryAfter(this.position); ; entry = this.image.entryAfter(this.position)) {
      this.damage = entry.kind === "damage" ? entry.cause : undefined;
      if (entry.kind === "damage" || entry.kind === "nothing") break;
      this.position = entry.end;
      this.marksInARow = entry.kind === "mark" ? this.marksInARow + 1 : 0;
      const released = entry.kind === "record" ? this.take(entry) : undefined;
      if (released) yield released;
    }
    if (moreToCome && !this.isClosed) return;
    for (const board of this.boards.values()) {
      const last = this.release(board);
      if (last) yield last;
    }
  }

  /** Returns the buffer that this record vouches for, if any. */
  private take(entry: RecordEntry): FilledBuffer | undefined {
    const record = entry.bad || entry.length > LONGEST_RECORD ? undefined : this.parse(entry);
    const board = record && this.boards.get(record.board);
    if (record?.kind === "buffer" && board) return this.takeBuffer(board, record, entry.length);
    if (record?.kind !== "label" || board || record.board >= MOST_BOARDS) {
      this.unreadable++;
      return undefined;
    }
    const storage = new Uint8Array(LONGEST_RECORD);
    this.boards.set(record.board, { label: record, log: new Logbook(record), held: undefined, storage });
    return undefined;
  }

  private parse(entry: RecordEntry): Label | BufferHeader | undefined {
    const bytes = this.storage.subarray(0, entry.length);
    this.image.read(entry, bytes);
    if (this.boards.size === 0 && isAnzaRecord(bytes) && versionOf(bytes) > VERSION) {
      const cause = `this tape has version ${versionOf(bytes)} of the Anza layout, from a later release`;
      throw new InputError(`${cause}; upgrade pdp11`, { file: this.file });
    }
    return parseRecord(bytes);
  }

  private takeBuffer(board: Board, header: BufferHeader, length: number): FilledBuffer | undefined {
    const { label, log } = board;
    if (header.sequence === log.lastSequence) return undefined;
    if (header.flags & FLAGS.stampJumps && header.sequence === log.lastSequence + 1) board.held = undefined;
    const released = this.release(board);
    log.noteRecord(header);

    const words = label.stations * COMPONENTS * label.rowWords;
    if (header.start === undefined || header.flags & (FLAGS.noTime | FLAGS.noSwap)) return released;
    if (length < SAMPLES_AT + 2 * words) {
      this.unreadable++;
      return released;
    }
    // The two arrays change places. The released buffer's is next written by the next record, after it has been used.
    [board.storage, this.storage] = [this.storage, board.storage];
    board.held = { label, start: header.start, samples: new Int16Array(board.storage.buffer, SAMPLES_AT, words) };
    return released;
  }

  private release(board: Board): FilledBuffer | undefined {
    const { held } = board;
    board.held = undefined;
    if (held) board.log.noteFilled(held.start);
    return held;
  }
}
