/** A nine-track drive at 1600 bytes an inch: where the tape is, and how long it takes to move. */
import type { Medium } from "../../core/media.ts";
import { Part } from "../../core/part.ts";
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import { type TapeEntry, TapeImage } from "../../formats/media/tape-image.ts";
import type { Bus } from "../../qbus/bus.ts";
import { type ChannelDesign, DataChannel } from "./data-channel.ts";

/** Distances along the tape are in frames, each of which holds one byte. */
export const FRAMES_PER_INCH = 1600;
const RECORD_GAP = 0.6 * FRAMES_PER_INCH;
/** A mark has an erased stretch before it. */
const MARK = 3 * FRAMES_PER_INCH;
/** How far a drive searches blank tape before it gives up. */
const RUNAWAY = 25 * 12 * FRAMES_PER_INCH;
const REWIND_INCHES_PER_SECOND = 150;
const LONGEST_TRANSFER = 0x10000;

export interface TransportDesign extends Pick<ChannelDesign, "burstBytes" | "addressBits"> {
  readonly inchesPerSecond: number;
  /** From the command to the first byte, and from the last byte to rest. */
  readonly startTime: Nanoseconds;
  readonly stopTime: Nanoseconds;
}

/** Where the end-of-tape marker is: after so much tape, gaps and all, or so many bytes of its file. */
export interface TapeLength {
  readonly frames?: number;
  readonly bytes?: number;
}

export type Direction = "forward" | "reverse";

/** The memory that a record moves to or from. */
export interface MemoryArea {
  readonly address: number;
  readonly bytes: number;
  readonly swapped?: boolean;
}

/** How one motion ended. */
export interface Outcome {
  readonly passed: "record" | "mark" | "load point" | "blank tape" | "damage" | "nothing";
  /** The record's length on the tape. */
  readonly length: number;
  /** The record has a data error. */
  readonly bad: boolean;
  /** Bytes to or from memory. */
  readonly moved: number;
  readonly memoryTimedOut: boolean;
}

const NO_OUTCOME: Outcome = { passed: "nothing", length: 0, bad: false, moved: 0, memoryTimedOut: false };

export class TapeTransport extends Part {
  private readonly medium: Medium;
  private readonly image: TapeImage;
  private readonly channel: DataChannel;
  private readonly frameTime: Nanoseconds;
  private readonly stopping = this.timer("stopping", () => this.onStop(this.state.outcome));
  private readonly state = this.keep({
    online: true,
    position: 0,
    frames: 0,
    /** How much of that has just been erased. Elsewhere, erased stretches are forgotten. */
    erasedBehind: 0,
    /** Not the same as position 0, which is also where a backspace over the first record stops. */
    atLoadPoint: true,
    rewindEnds: 0,
    writing: false,
    stopsAt: 0,
    outcome: NO_OUTCOME,
    markerMovedTo: undefined as number | undefined,
    spoilNext: false,
    spoilUntil: 0,
  });

  /** @param onStop Called at the end of every motion but a rewind, which the drive does on its own. */
  constructor(
    board: string,
    bus: Bus,
    private readonly design: TransportDesign,
    private readonly length: TapeLength,
    private readonly onStop: (outcome: Outcome) => void,
  ) {
    super(`${board}.transport`, bus.world);
    this.medium = bus.world.media.driveOrBlank(`${board}0`);
    this.image = new TapeImage(this.medium);
    this.frameTime = SECOND / (design.inchesPerSecond * FRAMES_PER_INCH);
    const channelDesign = { ...design, bufferBytes: LONGEST_TRANSFER, byteTime: this.frameTime };
    this.channel = new DataChannel(board, bus, channelDesign, () => this.endTransfer());
  }

  get isOnline(): boolean {
    return this.state.online;
  }

  get isWriteLocked(): boolean {
    return this.medium.writeLocked;
  }

  get isAtLoadPoint(): boolean {
    return this.state.atLoadPoint;
  }

  get isPastEndMarker(): boolean {
    const { position, frames, markerMovedTo } = this.state;
    const marker = markerMovedTo ?? this.length.bytes ?? Infinity;
    return position > marker || frames > (this.length.frames ?? Infinity);
  }

  /** A motion that is asked for before this waits. */
  get rewindEnds(): Nanoseconds {
    return this.state.rewindEnds;
  }

  /** Passes one record or mark. */
  space(direction: Direction): void {
    this.pass(direction);
    this.stopping.at(this.state.stopsAt);
  }

  /** Going backwards, the last byte comes first, and the area fills from its top down. */
  read(direction: Direction, area: MemoryArea): void {
    const start = this.firstByteAt();
    const entry = this.pass(direction);
    if (entry.kind !== "record") {
      this.stopping.at(this.state.stopsAt);
      return;
    }
    const bytes = Math.min(entry.length, area.bytes);
    const data = this.channel.buffer.subarray(0, bytes);
    const transfer = { ...area, toMemory: true, bytes, start };
    this.state.outcome = { ...this.state.outcome, bad: this.takeFault() || entry.bad };
    if (direction === "forward") {
      this.image.read(entry, data);
      this.channel.begin(transfer);
    } else {
      this.image.read(entry, data, entry.length - bytes);
      data.reverse();
      this.channel.begin({ ...transfer, address: area.address + area.bytes - 1, course: "down" });
    }
  }

  write({ address, bytes, swapped }: MemoryArea): void {
    this.state.writing = true;
    this.plan(bytes, { ...NO_OUTCOME, passed: "record", length: bytes, bad: this.takeFault() });
    this.channel.begin({ toMemory: false, address, bytes, swapped, start: this.firstByteAt() });
  }

  writeMark(): void {
    this.moveTo(this.image.writeMark(this.state.position), MARK + RECORD_GAP);
    this.plan(MARK, { ...NO_OUTCOME, passed: "mark" });
    this.stopping.at(this.state.stopsAt);
    this.signal("mark written");
  }

  /** The erased stretch takes time, but no room in the file. */
  erase(): void {
    const { position, erasedBehind } = this.state;
    this.image.erase(position);
    this.moveTo(position, MARK);
    this.state.erasedBehind = erasedBehind + MARK;
    this.plan(MARK, NO_OUTCOME);
    this.stopping.at(this.state.stopsAt);
  }

  rewind(): void {
    const { state } = this;
    if (state.atLoadPoint) return;
    const seconds = (state.frames + MARK) / FRAMES_PER_INCH / REWIND_INCHES_PER_SECOND;
    state.rewindEnds = this.now + Math.round(seconds * SECOND);
    this.reachLoadPoint();
    this.signal("rewind");
  }

  unload(): void {
    this.rewind();
    this.state.online = false;
  }

  /** Abandons the motion in hand. A record that was being written is lost. */
  halt(): void {
    this.channel.cancel();
    this.stopping.cancel();
    this.state.writing = false;
  }

  /** A fault: the next record to be read or written has a data error, and so has each that starts within `duration`. */
  spoil(duration: Nanoseconds = 0): void {
    this.state.spoilNext = true;
    this.state.spoilUntil = Math.max(this.state.spoilUntil, this.now + duration);
  }

  /** A fault: the end-of-tape marker is just ahead. */
  moveEndMarkerHere(): void {
    this.state.markerMovedTo = this.state.position;
  }

  private takeFault(): boolean {
    const spoilt = this.state.spoilNext || this.now < this.state.spoilUntil;
    this.state.spoilNext = false;
    return spoilt;
  }

  private firstByteAt(): Nanoseconds {
    return Math.max(this.now, this.state.rewindEnds) + this.design.startTime;
  }

  private plan(frames: number, outcome: Outcome): void {
    this.state.stopsAt = this.firstByteAt() + Math.round(frames * this.frameTime) + this.design.stopTime;
    this.state.outcome = outcome;
  }

  private pass(direction: Direction): TapeEntry {
    const { position } = this.state;
    const isForward = direction === "forward";
    if (!isForward && !this.backOverErasure()) {
      this.plan(RUNAWAY, { ...NO_OUTCOME, passed: "blank tape" });
      return { kind: "nothing" };
    }
    const entry = isForward ? this.image.entryAfter(position) : this.image.entryBefore(position);
    if (entry.kind === "record" || entry.kind === "mark") {
      const length = entry.kind === "record" ? entry.length : 0;
      const frames = entry.kind === "mark" ? MARK : length;
      this.moveTo(isForward ? entry.end : entry.start, (isForward ? 1 : -1) * (frames + RECORD_GAP));
      this.plan(frames, { ...NO_OUTCOME, passed: entry.kind, length });
    } else if (entry.kind === "damage") {
      this.plan(0, { ...NO_OUTCOME, passed: "damage" });
    } else if (isForward) {
      this.state.atLoadPoint = false;
      this.plan(RUNAWAY, { ...NO_OUTCOME, passed: "blank tape" });
    } else {
      this.reachLoadPoint();
      this.plan(MARK, { ...NO_OUTCOME, passed: "load point" });
    }
    return entry;
  }

  /** Returns false if the drive gives up before it is across. */
  private backOverErasure(): boolean {
    const frames = Math.min(this.state.erasedBehind, RUNAWAY);
    this.state.frames -= frames;
    this.state.erasedBehind -= frames;
    return frames < RUNAWAY;
  }

  private endTransfer(): void {
    const { state } = this;
    const { moved, timedOut, buffer } = this.channel;
    state.outcome = { ...state.outcome, moved, memoryTimedOut: timedOut };
    if (state.writing && timedOut) {
      state.outcome = { ...state.outcome, passed: "nothing" };
    } else if (state.writing) {
      const { bad } = state.outcome;
      this.moveTo(this.image.writeRecord(state.position, buffer.subarray(0, moved), bad), moved + RECORD_GAP);
      this.signal("record written", { bytes: moved, bad });
    }
    state.writing = false;
    this.stopping.at(state.stopsAt);
  }

  private moveTo(position: number, frames: number): void {
    this.state.position = position;
    this.state.frames += frames;
    this.state.erasedBehind = 0;
    this.state.atLoadPoint = false;
  }

  private reachLoadPoint(): void {
    this.moveTo(0, -this.state.frames);
    this.state.atLoadPoint = true;
  }
}
