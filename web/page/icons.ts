import { svg } from "./dom.ts";

/** Strokes, in a square of 16. */
const ICONS = {
  play: "M4.5 2.5v11l9-5.5z",
  pause: "M5 3v10M11 3v10",
  restart: "M3 8a5 5 0 1 0 1.7-3.8L3 5.7M3 2.2v3.5h3.5",
  back: "M10 3.5 5.5 8l4.5 4.5",
  forward: "M6 3.5 10.5 8 6 12.5",
  over: "M2.5 9a5.5 5.5 0 0 1 10.5-1.5M13.5 3.5v4h-4M8 12.5v.01",
  out: "M8 10V2.5M4.5 6 8 2.5 11.5 6M8 13.5v.01",
  theme: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10.5 3v10",
};

export type Icon = keyof typeof ICONS;

export function icon(name: Icon): SVGElement {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}
