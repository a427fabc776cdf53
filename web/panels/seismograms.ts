/** What the guest has recorded, a trace above a trace. */
import uPlot from "uplot";
import { coalesced } from "../page/client.ts";
import { html, option, replace, select, setText, themeColour } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import type { Outline, SeismogramView } from "../session/views.ts";
import type { Panel } from "./panel.ts";

/** Of the distance between traces: how far one may swing each way. */
const SWING = 0.55;

/** In pixels. More traces than fit at this spacing make the panel scroll. */
const CLOSEST = 16;
const AXIS_HEIGHT = 34;

/** In milliseconds, while the machine plays. A recorder writes only twice a second. */
const REDRAW_INTERVAL = 100;

export class SeismogramsPanel implements Panel {
  readonly title = "Seismograms";
  readonly element = html("div", { class: "column seismograms" });
  readonly show = coalesced(async () => {
    this.draw(await this.lab.client.call("seismograms"));
    if (this.lab.motion === "playing") await new Promise((resolve) => setTimeout(resolve, REDRAW_INTERVAL));
  });
  private readonly components = select("Components", () => this.show());
  private readonly caption = html("span", { class: "dim" });
  private readonly box = html("div", { class: "plot", role: "img", "aria-label": "Seismograms" });
  private plot: { chart: uPlot; key: string } | undefined;

  constructor(private readonly lab: Lab) {
    replace(this.components, option("vertical", "Vertical components"), option("all", "All components"));
    replace(this.element, html("div", { class: "toolbar" }, this.components, this.caption), this.box);
  }

  suits({ hasRecording }: Outline): boolean {
    return hasRecording;
  }

  private draw({ origin, times, channels }: SeismogramView): void {
    setText(this.caption, `As recorded, in seconds from ${origin.replace("T", " ").replace(/(\.0*)?Z$/, " UTC")}`);
    const verticals = channels.filter(({ id }) => /z$/i.test(id));
    const shown = this.components.value === "all" || verticals.length === 0 ? channels : verticals;
    const ids = shown.map(({ id }) => id);
    const width = this.box.clientWidth;
    const height = Math.max(this.box.clientHeight, CLOSEST * ids.length + AXIS_HEIGHT);
    const key = JSON.stringify([ids, width, height, themeColour("ink")]);
    if (key !== this.plot?.key) {
      this.plot?.chart.destroy();
      this.plot = undefined;
      replace(this.box, ids.length === 0 && html("p", { class: "empty" }, "Nothing has been recorded yet."));
      if (ids.length === 0) return;
      this.plot = { chart: new uPlot(optionsFor(ids, width, height), [], this.box), key };
      this.box.setAttribute("aria-label", `Seismograms of ${ids.join(", ")}`);
    }
    const traces = shown.map(({ values }, row) => values.map((value) => (value === null ? null : SWING * value - row)));
    this.plot.chart.setData([[...times], ...traces]);
  }
}

function optionsFor(ids: readonly string[], width: number, height: number): uPlot.Options {
  const font = `11px ${getComputedStyle(document.body).fontFamily}`;
  const axis = { stroke: themeColour("dim"), font, ticks: { show: false } };
  const labels = ids.map((id) => id.split(".").slice(1).join(" ").replace(/ +/g, " ").trim() || id);
  return {
    width,
    height,
    padding: [6, 18, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range: [-(ids.length - 1) - SWING, SWING] } },
    axes: [
      {
        ...axis,
        size: AXIS_HEIGHT - 6,
        grid: { stroke: themeColour("rule"), width: 1 },
        values: (_, seconds) => seconds.map((second) => `${second} s`),
      },
      { ...axis, size: 84, grid: { show: false }, splits: ids.map((_, row) => -row), values: labels },
    ],
    series: [{}, ...ids.map(() => ({ stroke: themeColour("data"), width: 1, points: { show: false } }))],
  };
}
