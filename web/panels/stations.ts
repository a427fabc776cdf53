/** The network status display of the DTI-11B's external board (guide, 4.11), and which stations reach memory. */
import { grouped } from "../../core/numbers.ts";
import { html, replace } from "../page/dom.ts";
import type { Moment, Outline, StationView } from "../session/views.ts";
import type { Panel } from "./panel.ts";

const HEADINGS = ["Station", "Samples", "Link parity errors", "Uplink errors", "Low battery"];

export class StationsPanel implements Panel {
  readonly title = "Stations";
  readonly element = html("div", { class: "scrolls", tabindex: 0 });

  suits({ links }: Outline): boolean {
    return links.length > 0;
  }

  show({ telemetry }: Moment, { links }: Outline): void {
    const tables = links.map(({ board, stations: names }, link) =>
      html(
        "table",
        { class: "stations" },
        html("caption", { class: "legend" }, `Words counted for each station, on the link to ${board}.`),
        html("thead", {}, html("tr", {}, ...HEADINGS.map((heading) => html("th", { scope: "col" }, heading)))),
        html("tbody", {}, ...telemetry[link].stations.map((station, number) => rowOf(number, names[number], station))),
      ),
    );
    replace(this.element, ...tables);
  }
}

function rowOf(number: number, name: string, { isHeard, parityErrors, uplinkErrors, lowBattery }: StationView) {
  const lamp = (style: string, text: string) => html("td", {}, html("span", { class: `lamp ${style}` }), text);
  const counts = [parityErrors, uplinkErrors, lowBattery].map((count) => lamp(count > 0 ? "bad" : "", grouped(count)));
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, html("span", { class: "dim number" }, String(number)), name),
    isHeard ? lamp("good", "arriving") : lamp("", name ? "none" : "no station"),
    ...counts,
  );
}
