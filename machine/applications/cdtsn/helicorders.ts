/** The drum recorders on the D/A outputs. As a run grows the drums turn more slowly, so one sheet always holds it. */
import { elapsedBetween, type Instant, MICROSECOND, MINUTE, type Nanoseconds, SECOND } from "../../../core/time.ts";
import type { World } from "../../../core/world.ts";
import type { PenTrack, Sheet } from "../../../formats/cdtsn/helicorder-sheet.ts";
import type { Boards } from "./boards.ts";

const SLICES_PER_TURN = 1000;
const TURNS = 20;
const SLICES = SLICES_PER_TURN * TURNS;
/** A second is drawn once it has been gathered and then sorted. Its time mark is as late as it is. */
const LATENESS = 2 * SECOND;

export class Helicorders {
  private readonly pens: readonly PenTrack[];
  private readonly marks = new Uint8Array(SLICES);
  private readonly mark: { isOn: boolean };
  private readonly start: Instant;
  /** The guest time at which the pens draw `start`. */
  private readonly origin: Nanoseconds;
  private sliceLength: Nanoseconds = MINUTE / SLICES_PER_TURN;

  constructor(
    private readonly world: World,
    { penNames, markName }: Pick<Boards, "penNames" | "markName">,
  ) {
    const minute = MINUTE / MICROSECOND;
    this.start = Math.ceil(world.powerOn / minute) * minute;
    this.origin = elapsedBetween(world.powerOn, this.start) + LATENESS;
    this.mark = world.snapshots.keepLocal({ isOn: false });
    world.wiring.wire(markName).listen((level) => {
      this.mark.isOn = level !== 0;
    });
    this.pens = penNames.map((name) => {
      const pen = { low: new Float32Array(SLICES), high: new Float32Array(SLICES) };
      world.wiring.wire(name).listen((volts) => this.draw(pen, volts));
      return pen;
    });
    this.eraseFrom(0);
    world.snapshots.onRestore(() => this.eraseFrom(Math.max(0, this.slice)));
  }

  /** @param labelOf Gives nothing for a helicorder that is to be left out. */
  sheet(title: string, labelOf: (pen: number) => string | undefined): Sheet {
    const drums = this.pens.flatMap((pen, number) => {
      const label = labelOf(number);
      return label === undefined ? [] : [{ ...pen, label }];
    });
    const drawn = 1 + this.pens[0].low.findLastIndex(Number.isFinite);
    return {
      title,
      start: this.start,
      turn: (this.sliceLength * SLICES_PER_TURN) / MICROSECOND,
      slicesPerTurn: SLICES_PER_TURN,
      turns: Math.max(1, Math.ceil(drawn / SLICES_PER_TURN)),
      drums,
      marks: this.marks,
    };
  }

  private get slice(): number {
    return Math.floor((this.world.scheduler.now - this.origin) / this.sliceLength);
  }

  private draw({ low, high }: PenTrack, volts: number): void {
    while (this.slice >= SLICES) this.slowDown();
    const { slice } = this;
    if (slice < 0) return;
    if (volts < low[slice]) low[slice] = volts;
    if (volts > high[slice]) high[slice] = volts;
    if (this.mark.isOn) this.marks[slice] = 1;
  }

  private slowDown(): void {
    const { marks } = this;
    for (let slice = 0; slice < SLICES / 2; slice++) {
      marks[slice] = marks[2 * slice] | marks[2 * slice + 1];
      for (const { low, high } of this.pens) {
        low[slice] = Math.min(low[2 * slice], low[2 * slice + 1]);
        high[slice] = Math.max(high[2 * slice], high[2 * slice + 1]);
      }
    }
    this.sliceLength *= 2;
    this.eraseFrom(SLICES / 2);
  }

  private eraseFrom(slice: number): void {
    this.marks.fill(0, slice);
    for (const { low, high } of this.pens) {
      low.fill(Infinity, slice);
      high.fill(-Infinity, slice);
    }
  }
}
