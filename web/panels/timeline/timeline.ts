/** Priority, requests and DMA against time. Dragging it moves the machine, backwards as well as forwards. */
import { formatDuration, MICROSECOND, MILLISECOND, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { coalesced } from "../../page/client.ts";
import { button, html, replace, setText } from "../../page/dom.ts";
import { clockTime } from "../../page/format.ts";
import type { Lab } from "../../page/lab.ts";
import type { Moment, Window } from "../../session/views.ts";
import type { Panel } from "../panel.ts";
import { GUTTER, paintTimeline } from "./paint.ts";

const NARROWEST = 10 * MICROSECOND;
const WIDEST = 20 * SECOND;
const PRESETS = [2 * SECOND, 50 * MILLISECOND, 2 * MILLISECOND, 200 * MICROSECOND];

/** Where the present is put when the picture has to move, as a part of its width. */
const RESTING_PLACE = 0.2;
const PLAYING_PLACE = 0.9;

/** Of the width, for an arrow key. */
const NUDGE = 1 / 50;

/** Pixels of scrolling that double the width. */
const WHEEL_OCTAVE = 150;

const KEY = [
  ["request", "requesting"],
  ["processor", "in its handler"],
  ["data", "DMA"],
];

export class TimelinePanel implements Panel {
  readonly title = "Timeline";
  readonly element = html("div", { class: "column timeline" });
  private readonly canvas = html("canvas", { tabindex: 0, role: "slider", "aria-label": "Guest time" });
  private readonly width = html("span", { class: "span" });
  private from: Nanoseconds = 0;
  private span: Nanoseconds = 2 * SECOND;
  private shownTime: Nanoseconds | undefined;
  private draggedTo: Nanoseconds = 0;
  private isDragging = false;
  private readonly follow = coalesced(() => this.lab.goTo(this.draggedTo));
  private readonly draw = coalesced(async () => {
    const window = { from: this.from, to: this.from + this.span };
    const view = await this.lab.client.call("timeline", window, this.columns);
    const { moment, outline, line } = this.lab;
    if (moment && outline) paintTimeline(this.canvas, view, { now: moment.time, lines: outline.lines, followed: line });
  });

  constructor(private readonly lab: Lab) {
    const zoomer = (label: string, name: string, factor: number) =>
      button(label, () => this.zoomTo(this.span * factor), { class: "square", "aria-label": name, title: name });
    const presets = PRESETS.map((span) => button(formatDuration(span), () => this.zoomTo(span), { class: "quiet" }));
    const key = KEY.map(([colour, meaning]) => html("span", { class: `swatch ${colour}` }, meaning));
    const zoom = [...presets, zoomer("−", "Zoom out", 2), this.width, zoomer("+", "Zoom in", 0.5)];
    const toolbar = html("div", { class: "toolbar" }, ...key, html("div", { class: "cluster end" }, ...zoom));
    replace(this.element, toolbar, this.canvas);
    this.listen();
  }

  /** Shows this stretch, with a margin. */
  frame({ from, to }: Window): void {
    this.span = Math.max(NARROWEST, 1.3 * (to - from));
    this.from = Math.max(0, from - 0.15 * (to - from));
  }

  show({ time }: Moment): void {
    const place = (time - this.from) / this.span;
    const isPlaying = this.lab.motion === "playing";
    const hasLeft = place < 0 || place > (isPlaying ? PLAYING_PLACE : 1);
    if (hasLeft && time !== this.shownTime && !this.isDragging) {
      this.from = Math.max(0, time - this.span * (isPlaying ? PLAYING_PLACE : RESTING_PLACE));
    }
    this.shownTime = time;
    this.canvas.setAttribute("aria-valuenow", String(time / SECOND));
    this.canvas.setAttribute("aria-valuetext", clockTime(time));
    this.redraw();
  }

  private get columns(): number {
    return Math.max(1, this.canvas.clientWidth - GUTTER);
  }

  private get now(): Nanoseconds {
    return this.lab.moment?.time ?? 0;
  }

  private timeAt({ offsetX }: MouseEvent): Nanoseconds {
    return this.from + (Math.min(Math.max(offsetX - GUTTER, 0), this.columns) / this.columns) * this.span;
  }

  private redraw(): void {
    setText(this.width, formatDuration(Number(this.span.toPrecision(2))));
    this.draw();
  }

  /** @param anchor The time that stays where it is. Without one, the present is brought into view. */
  private zoomTo(wanted: Nanoseconds, anchor?: Nanoseconds): void {
    const span = Math.min(Math.max(wanted, NARROWEST), WIDEST);
    const place = anchor === undefined ? RESTING_PLACE : (anchor - this.from) / this.span;
    this.from = Math.max(0, (anchor ?? this.now) - place * span);
    this.span = span;
    this.redraw();
  }

  private moveTo(time: Nanoseconds): void {
    this.draggedTo = time;
    this.follow();
  }

  private listen(): void {
    const { canvas } = this;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || event.offsetX < GUTTER) return;
      canvas.setPointerCapture(event.pointerId);
      this.isDragging = true;
      this.moveTo(this.timeAt(event));
    });
    canvas.addEventListener("pointermove", (event) => this.isDragging && this.moveTo(this.timeAt(event)));
    canvas.addEventListener("lostpointercapture", () => {
      this.isDragging = false;
    });
    canvas.addEventListener("wheel", (event) => this.roll(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.press(event));
  }

  private roll(event: WheelEvent): void {
    event.preventDefault();
    const { deltaX, deltaY } = event;
    if (Math.abs(deltaY) > Math.abs(deltaX)) {
      this.zoomTo(this.span * 2 ** (deltaY / WHEEL_OCTAVE), this.timeAt(event));
      return;
    }
    this.from = Math.max(0, this.from + (deltaX / this.columns) * this.span);
    this.redraw();
  }

  private press(event: KeyboardEvent): void {
    // The machine stops only between instructions, so a smaller nudge backwards would leave it where it is.
    const nudge = Math.max(NUDGE * this.span, 5 * MICROSECOND);
    if (event.key === "ArrowLeft") this.moveTo(this.now - nudge);
    else if (event.key === "ArrowRight") this.moveTo(this.now + nudge);
    else if (["ArrowUp", "+", "="].includes(event.key)) this.zoomTo(this.span / 2);
    else if (["ArrowDown", "-"].includes(event.key)) this.zoomTo(this.span * 2);
    else return;
    event.preventDefault();
  }
}
