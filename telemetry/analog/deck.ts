/** A 14-track playback deck: thirteen tracks of data, and IRIG-B, which also goes to a time-code reader. */
import { toOrdinalDate } from "../../core/calendar.ts";
import { Part } from "../../core/part.ts";
import { scramble } from "../../core/random.ts";
import { type Instant, MICROSECOND, MICROSECONDS_PER_SECOND, type Nanoseconds } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { CELLS_PER_FRAME, CYCLE, CYCLES_PER_CELL, encodeFrame, LOUD, MARKER, ONE, SOFT, ZERO } from "./irig-b.ts";
import { TimeCodeReader } from "./time-code-reader.ts";
import { BLANK, DATA_TRACKS, FULL_SCALE, type Recording } from "./tracks.ts";

const CELL = CYCLE * CYCLES_PER_CELL;
/** In times the speed of recording. */
export const WINDING_SPEED = 200;
/** At that speed the tape flutters on the head, and about one cell in this many reads wrongly. */
const CELLS_PER_MISREADING = 32;

export type Motion = "stopped" | "playing" | "winding";

/** Places on the tape are microseconds of its own time after `origin`. */
interface State {
  motion: Motion;
  /** Negative for a rewind. */
  speed: number;
  /** Where the tape was when its motion last changed, and when that was. */
  from: number;
  since: Nanoseconds;
  /** Where this motion ends. */
  until: number;
  /** The cell of time code that is passing the head. */
  cell: number;
}

export class Deck extends Part {
  /** Called when the tape has wound to its place, or has run out. */
  onStop: () => void = () => {};
  /** The start of the tape: one frame of time code before the first that the reader can show. */
  private readonly origin: Instant;
  private readonly length: number;
  private readonly reader: TimeCodeReader;
  private readonly state = this.keep<State>({ motion: "stopped", speed: 0, from: 0, since: 0, until: 0, cell: 0 });
  private readonly cellEnds = this.timer("cell", () => this.endCell());
  private readonly arrival = this.timer("arrival", () => this.arrive());
  private frame = { second: Number.NaN, cells: [] as number[] };

  /** @param reel Its start and end are whole seconds. */
  constructor(
    world: World,
    readonly reel: Recording,
    readonly playingSpeed: number,
  ) {
    super("deck", world);
    this.origin = reel.start - MICROSECONDS_PER_SECOND;
    this.length = reel.end - this.origin;
    this.reader = new TimeCodeReader("reader", world);
  }

  get motion(): Motion {
    return this.state.motion;
  }

  /** The tape's own time, at the heads. */
  get position(): Instant {
    return this.origin + Math.round(this.placeAt(this.now));
  }

  play(): void {
    this.move("playing", this.playingSpeed, this.length);
  }

  /** @param isHeard Whether the tape stays on the heads. Going backwards it makes no sense to the reader either way. */
  wind(to: Instant, isHeard: boolean): void {
    const until = Math.max(0, Math.min(this.length, to - this.origin));
    const isForward = until > this.placeAt(this.now);
    this.move("winding", isForward ? WINDING_SPEED : -WINDING_SPEED, until);
    if (!isForward || !isHeard) this.silence();
  }

  stop(): void {
    this.move("stopped", 0, this.placeAt(this.now));
    this.arrival.cancel();
    this.silence();
  }

  /** A track's level, in steps of the converter. Tracks count from 0, and inputs past the last are grounded. */
  levelOf(track: number, time: Nanoseconds): number {
    if (track > DATA_TRACKS) return 0;
    if (this.state.motion === "stopped") return BLANK;
    const place = this.placeAt(time);
    if (track < DATA_TRACKS) return this.reel.tracks.at(track)?.levelAt(this.origin, place) ?? BLANK;
    const cycles = place / CYCLE;
    return FULL_SCALE * this.peakOf(Math.floor(cycles)) * Math.sin(2 * Math.PI * cycles);
  }

  private move(motion: Motion, speed: number, until: number): void {
    const from = this.placeAt(this.now);
    Object.assign(this.state, { motion, speed, from, since: this.now, until, cell: Math.floor(from / CELL) });
    this.signal(motion);
    if (motion === "stopped") return;
    this.scheduleCell();
    this.arrival.at(this.timeAt(until));
  }

  private arrive(): void {
    Object.assign(this.state, { from: this.state.until, since: this.now });
    this.stop();
    this.onStop();
  }

  private silence(): void {
    this.cellEnds.cancel();
    this.reader.loseCarrier();
  }

  private placeAt(time: Nanoseconds): number {
    const { from, since, speed } = this.state;
    return from + ((time - since) * speed) / MICROSECOND;
  }

  private timeAt(place: number): Nanoseconds {
    const { from, since, speed } = this.state;
    return since + Math.round(((place - from) * MICROSECOND) / speed);
  }

  private scheduleCell(): void {
    this.cellEnds.at(this.timeAt((this.state.cell + 1) * CELL));
  }

  /** The reader's output can change only as a cell ends, so it is given a cell's cycles together. */
  private endCell(): void {
    const first = this.state.cell++ * CYCLES_PER_CELL;
    for (let cycle = first; cycle < first + CYCLES_PER_CELL; cycle++) this.reader.hear(this.peakOf(cycle));
    this.scheduleCell();
  }

  private peakOf(cycle: number): number {
    const cell = Math.floor(cycle / CYCLES_PER_CELL);
    const second = Math.floor(cell / CELLS_PER_FRAME);
    if (this.frame.second !== second) {
      this.frame = { second, cells: encodeFrame(toOrdinalDate(this.origin + second * MICROSECONDS_PER_SECOND)) };
    }
    const recorded = this.frame.cells[cell % CELLS_PER_FRAME];
    const isMisread = this.state.motion === "winding" && scramble(cell) % CELLS_PER_MISREADING === 0;
    const loudCycles = isMisread && recorded !== MARKER ? ZERO + ONE - recorded : recorded;
    return cycle % CYCLES_PER_CELL < loudCycles ? LOUD : SOFT;
  }
}
