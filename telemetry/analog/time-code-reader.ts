/** An IRIG-B reader. It hears only the carrier's peaks, and puts sixteen bits of the time on a wire. */
import { fromOrdinalDate } from "../../core/calendar.ts";
import { Part } from "../../core/part.ts";
import type { Wire } from "../../core/wiring.ts";
import type { World } from "../../core/world.ts";
import { NO_TIME, timeWordAt } from "../../formats/fasdig/time-word.ts";
import { CELLS_PER_FRAME, CYCLES_PER_CELL, decodeFrame, LOUD, MARKER, ONE, SOFT, ZERO } from "./irig-b.ts";

const THRESHOLD = (LOUD + SOFT) / 2;

export class TimeCodeReader extends Part {
  /** The cycles so far of the cell in hand, how many of them were loud, and the last frame's worth of cells. */
  private readonly state = this.keep({ cycles: 0, loud: 0, cells: [] as number[] });
  private readonly output: Wire;

  constructor(name: string, world: World) {
    super(name, world);
    this.output = world.wiring.wire(`${name}.time`);
    this.loseCarrier();
  }

  /** A cycle of the carrier has just ended. */
  hear(peak: number): void {
    const { state } = this;
    const isLoud = peak > THRESHOLD;
    if (state.cycles === 0 && !isLoud) return;
    if (isLoud) state.loud++;
    if (++state.cycles === CYCLES_PER_CELL) this.endCell();
  }

  loseCarrier(): void {
    Object.assign(this.state, { cycles: 0, loud: 0, cells: [] });
    this.output.send(NO_TIME);
  }

  private endCell(): void {
    const { state } = this;
    const kind = state.loud < (ZERO + ONE) / 2 ? ZERO : state.loud < (ONE + MARKER) / 2 ? ONE : MARKER;
    state.cycles = 0;
    state.loud = 0;
    if (state.cells.push(kind) > CELLS_PER_FRAME) state.cells.shift();
    const time = kind === MARKER ? decodeFrame(state.cells) : undefined;
    if (!time) return;
    // A frame names its own start, so by its end that time is a second old. Any year will do for adding one.
    const word = timeWordAt(fromOrdinalDate({ ...time, second: time.second + 1, year: 1984, microsecond: 0 }));
    this.output.send(word);
    this.signal("time", { word });
  }
}
