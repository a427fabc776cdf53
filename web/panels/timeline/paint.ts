/** Draws the timeline. */
import { MILLISECOND, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { freshCanvas, themeColour } from "../../page/dom.ts";
import { offsetTime } from "../../page/format.ts";
import { type Bar, type Lane, type LineView, REQUESTING, type TimelineView } from "../../session/views.ts";

/** All in pixels. The gutter holds the lanes' names. */
export const GUTTER = 160;
const MARKS_HEIGHT = 15;
const AXIS_HEIGHT = 20;
const TALLEST_LANE = 26;
const SMALLEST_LABEL = 9;
const TICK_SPACING = 90;
const THINNEST_BAR = 1.5;

/** The priority's lane is as tall as this many others. */
const PRIORITY_SHARE = 3.5;
const HIGHEST_PRIORITY = 7;

export interface Emphasis {
  readonly now: Nanoseconds;
  readonly lines: readonly LineView[];
  readonly followed: string | undefined;
}

export function paintTimeline(canvas: HTMLCanvasElement, view: TimelineView, emphasis: Emphasis): void {
  new Painter(freshCanvas(canvas), view, emphasis).paint();
}

class Painter {
  private readonly width: number;
  private readonly floor: number;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly view: TimelineView,
    private readonly emphasis: Emphasis,
  ) {
    this.width = context.canvas.clientWidth;
    this.floor = context.canvas.clientHeight - AXIS_HEIGHT;
    context.textBaseline = "middle";
  }

  paint(): void {
    const { lanes } = this.view;
    const height = Math.min(TALLEST_LANE, (this.floor - MARKS_HEIGHT) / (lanes.length - 1 + PRIORITY_SHARE));
    let top = this.floor - height * (lanes.length - 1);
    this.paintUnknown();
    this.paintAxis();
    this.paintPriority(lanes[0], MARKS_HEIGHT + 2, top - 3);
    for (const lane of lanes.slice(1)) {
      this.paintLane(lane, top, height);
      top += height;
    }
    this.paintMarks();
    this.paintPresent();
  }

  private x(time: Nanoseconds): number {
    const { from, to } = this.view;
    return GUTTER + ((time - from) / (to - from)) * (this.width - GUTTER);
  }

  private box(colour: string, left: number, top: number, width: number, height: number): void {
    this.context.fillStyle = themeColour(colour);
    this.context.fillRect(left, top, width, height);
  }

  private label(colour: string, text: string, x: number, y: number, align: CanvasTextAlign = "left"): void {
    this.context.fillStyle = themeColour(colour);
    this.context.textAlign = align;
    this.context.fillText(text, x, y, GUTTER - 50);
  }

  private fillBars(colour: string, bars: readonly Bar[], extent: (bar: Bar) => [top: number, height: number]): void {
    this.context.fillStyle = themeColour(colour);
    for (const bar of bars) {
      const [top, height] = extent(bar);
      this.context.fillRect(this.x(bar.from), top, Math.max(THINNEST_BAR, this.x(bar.to) - this.x(bar.from)), height);
    }
  }

  private paintUnknown(): void {
    const { from, to, known } = this.view;
    const stretches = [
      [from, Math.min(known.from, to), known.from > 0 ? "forgotten" : ""],
      [Math.max(known.to, from), to, "not run yet"],
    ] as const;
    for (const [start, end, text] of stretches) {
      const width = this.x(end) - this.x(start);
      if (width > 0) this.box("well", this.x(start), MARKS_HEIGHT, width, this.floor - MARKS_HEIGHT);
      if (width > TICK_SPACING) this.label("dim", text, this.x(start) + width / 2, MARKS_HEIGHT + 14, "center");
    }
  }

  /** Close up, times are given from a round one nearby, since microseconds after ten seconds make a long number. */
  private paintAxis(): void {
    const { from, to } = this.view;
    const least = ((to - from) * TICK_SPACING) / Math.max(TICK_SPACING, this.width - GUTTER);
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * ([1, 2, 5].find((factor) => decade * factor >= least) ?? 10);
    const round = 10 ** Math.ceil(Math.log10(2 * (to - from)));
    const origin = step < 10 * MILLISECOND ? Math.round(from / round) * round : undefined;
    const y = this.floor + AXIS_HEIGHT / 2 + 1;
    if (origin !== undefined) this.label("dim", `from ${origin / SECOND} s`, 12, y);
    for (let time = Math.ceil(from / step) * step; time < to; time += step) {
      const x = Math.round(this.x(time));
      this.box("rule", x, MARKS_HEIGHT, 1, this.floor - MARKS_HEIGHT);
      const text = origin === undefined ? `${time / SECOND} s` : offsetTime(time - origin);
      if (x < this.width - 24) this.label("dim", text, x, y, "center");
    }
  }

  private paintPriority({ bars }: Lane, top: number, bottom: number): void {
    const y = (level: number): number => bottom - (level / HIGHEST_PRIORITY) * (bottom - top);
    const followed = this.emphasis.lines.find(({ name }) => name === this.emphasis.followed)?.level ?? 4;
    this.label("ink", "Processor priority", 12, (top + bottom) / 2);
    const isRoomy = y(followed) - y(HIGHEST_PRIORITY) >= SMALLEST_LABEL;
    for (const level of isRoomy ? [0, followed, HIGHEST_PRIORITY] : [0, HIGHEST_PRIORITY]) {
      this.box("rule", GUTTER, Math.round(y(level)), this.width - GUTTER, 1);
      this.label("dim", String(level), GUTTER - 8, y(level) - (level === 0 ? 2 : 0), "right");
    }
    this.fillBars("processor-wash", bars, ({ value }) => [y(value), bottom - y(value)]);
    this.fillBars("processor", bars, ({ value }) => [y(value), 2]);
  }

  private paintLane({ kind, name, bars }: Lane, top: number, height: number): void {
    const level = this.emphasis.lines.find((line) => line.name === name)?.level;
    const isFollowed = name === this.emphasis.followed;
    if (height >= SMALLEST_LABEL || isFollowed) {
      this.label(isFollowed ? "ink" : "dim", name, 12, top + height / 2);
      this.label("dim", kind === "dma" ? "DMA" : `BR${level}`, GUTTER - 8, top + height / 2, "right");
    }
    const [barTop, barHeight] = [top + 0.15 * height, 0.7 * height];
    const requests = kind === "dma" ? [] : bars.filter(({ value }) => value === REQUESTING);
    const others = kind === "dma" ? bars : bars.filter(({ value }) => value !== REQUESTING);
    this.fillBars(kind === "dma" ? "data" : "processor", others, () => [barTop, barHeight]);
    this.fillBars("request", requests, () => [barTop, barHeight / 2]);
  }

  /** Faults are named first, and a name that would run into another is left out. */
  private paintMarks(): void {
    const named: [number, number][] = [];
    const marks = this.view.marks.toSorted((one, other) => Number(other.isFault) - Number(one.isFault));
    for (const { time, label, isFault } of marks) {
      const left = Math.round(this.x(time));
      const right = left + this.context.measureText(label).width + 12;
      if (isFault) this.box("bad", left, MARKS_HEIGHT, 1, this.floor - MARKS_HEIGHT);
      if (named.some(([start, end]) => left < end && right > start)) continue;
      named.push([left, right]);
      this.box(isFault ? "bad" : "dim", left, 3, 1, MARKS_HEIGHT - 3);
      this.label(isFault ? "bad" : "dim", label, left + 8, MARKS_HEIGHT / 2);
    }
  }

  private paintPresent(): void {
    const { context } = this;
    const x = Math.round(this.x(this.emphasis.now));
    if (x < GUTTER || x > this.width) return;
    this.box("ink", x - 0.5, 0, 1.5, this.floor);
    context.fill(new Path2D(`M${x - 5} 0h10.5l-5.25 7z`));
  }
}
