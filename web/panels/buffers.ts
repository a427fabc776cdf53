/** The DTI-11B's buffers as they lie in memory: a row for each channel, and a column for each time slot. */
import { octal } from "../../core/numbers.ts";
import { NO_SAMPLE } from "../../telemetry/feed.ts";
import { coalesced } from "../page/client.ts";
import { freshCanvas, html, replace, setText, themeColour } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import type { BufferView, Outline } from "../session/views.ts";
import type { Panel } from "./panel.ts";

const TITLES: Readonly<Record<BufferView["role"], string>> = {
  finished: "Last filled",
  filling: "Filling now",
  next: "Next",
};

/** Even a sample that is at its row's mean must be told from an empty cell. */
const FAINTEST = 0.22;

function figureFor(role: string, title: string) {
  const canvas = html("canvas", { role: "img", "aria-label": `${title}: the buffer's samples` });
  const address = html("small");
  return { canvas, address, element: html("figure", { class: role }, html("h3", {}, title, address), canvas) };
}

export class BuffersPanel implements Panel {
  readonly title = "Buffers";
  readonly element = html("div", { class: "buffers" });
  readonly show = coalesced(async () => this.draw(await this.lab.client.call("buffers", this.link)));
  private readonly figures = Object.entries(TITLES).map(([role, title]) => figureFor(role, title));
  private readonly legend = html("p", { class: "legend" });

  constructor(private readonly lab: Lab) {
    replace(this.element, ...this.figures.map(({ element }) => element), this.legend);
  }

  suits({ links }: Outline): boolean {
    return links.length > 0;
  }

  /** Of several boards, the one whose interrupt is being followed. */
  private get link(): number {
    const { outline, line } = this.lab;
    return Math.max(0, outline?.links.findIndex(({ board }) => line?.startsWith(`${board}.`)) ?? 0);
  }

  private draw(buffers: readonly BufferView[]): void {
    const filling = buffers.find(({ role }) => role === "filling");
    const rows = buffers.find((buffer) => buffer.rows.length > 0)?.rows;
    const shape = rows ? `${rows.length} channels down, ${rows[0].length} time slots of 4 ms across.` : "";
    setText(this.legend, rows ? `${shape} Colour is ground motion; grey is empty.` : "The board has no buffer yet.");
    for (const [index, { role, address, rows }] of buffers.entries()) {
      const figure = this.figures[index];
      const isReused = role !== "filling" && address !== undefined && address === filling?.address;
      const isEmptied = role === "finished" && rows.every((row) => row.every((sample) => sample === NO_SAMPLE));
      const where = address === undefined ? "none" : `at ${octal(address)}${isEmptied ? ", since emptied" : ""}`;
      setText(figure.address, isReused ? "the same buffer" : where);
      const context = freshCanvas(figure.canvas);
      paintSamples(context, rows);
      if (role === "filling" && rows.length > 0)
        paintFront(context, this.lab.moment?.telemetry[this.link]?.progress ?? 0);
    }
  }
}

function paintSamples(context: CanvasRenderingContext2D, rows: readonly Int16Array[]): void {
  const { clientWidth, clientHeight } = context.canvas;
  const [up, down] = [themeColour("data"), themeColour("processor")];
  const height = clientHeight / rows.length;
  const gap = height > 4 ? 1 : 0;
  const edge = (pixels: number): number => Math.round(pixels * devicePixelRatio) / devicePixelRatio;
  for (const [channel, row] of rows.entries()) {
    // Memory that has never been written is all zeros.
    const samples = row.subarray(0, row.findLastIndex((sample) => sample !== 0) + 1);
    const present = samples.filter((sample) => sample !== NO_SAMPLE);
    const mean = present.reduce((sum, sample) => sum + sample, 0) / present.length;
    const reach = present.reduce((most, sample) => Math.max(most, Math.abs(sample - mean)), 1);
    const [top, bottom] = [edge(channel * height), edge((channel + 1) * height - gap)];
    for (const [slot, sample] of samples.entries()) {
      if (sample === NO_SAMPLE) continue;
      const [left, right] = [slot, slot + 1].map((column) => edge((column * clientWidth) / row.length));
      context.fillStyle = sample >= mean ? up : down;
      context.globalAlpha = FAINTEST + ((1 - FAINTEST) * Math.abs(sample - mean)) / reach;
      context.fillRect(left, top, right - left, bottom - top);
    }
  }
  context.globalAlpha = 1;
}

/** The column at which the board is writing. */
function paintFront(context: CanvasRenderingContext2D, progress: number): void {
  const { clientWidth, clientHeight } = context.canvas;
  context.fillStyle = themeColour("ink");
  context.fillRect(Math.min(progress * clientWidth, clientWidth - 2), 0, 2, clientHeight);
}
