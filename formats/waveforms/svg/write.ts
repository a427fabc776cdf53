/** Draws a record section: the channels one above another on one time axis, each scaled to its own peak. */
import { formatInstant } from "../../../core/calendar.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import { encodeText, printable } from "../../../core/text.ts";
import { elapsedBetween, formatDuration, type Instant } from "../../../core/time.ts";
import { compareIds, componentOf, instrumentOf } from "../ids.ts";
import type { Sink, WaveformWriter } from "../writer.ts";
import { Envelope, type Slice } from "./envelope.ts";
import { ticksBetween } from "./time-axis.ts";

/** In pixels. */
const LEFT = 140;
const PLOT_WIDTH = 1000;
const RIGHT = 90;
const TOP = 64;
const BOTTOM = 52;
const BETWEEN_STATIONS = 10;
const USUAL_HEIGHT = 720;
const ROW_HEIGHTS = { least: 34, most: 160 };
/** Paths count in tenths of a pixel, which keeps their numbers whole and short. */
const FINE = 10;

/** Vertical, north and east, in colours that the colour-blind can tell apart. */
const COMPONENT_COLOURS = ["#1a1a1a", "#0065a3", "#b84d00"];
const QUIET_COLOUR = "#666";

interface Row {
  readonly id: string;
  readonly envelope: Envelope;
  readonly middle: number;
  readonly height: number;
}

type TimeScale = (time: Instant) => number;

export function svgWriter(sink: Sink): WaveformWriter {
  const envelopes = new Map<string, Envelope>();
  return {
    add(piece) {
      if (piece.samples.length === 0) return;
      const envelope = envelopes.get(piece.id) ?? new Envelope(piece);
      envelopes.set(piece.id, envelope);
      envelope.add(piece);
    },
    finish() {
      sink(encodeText(drawSection(arrangeRows(envelopes))));
      return [];
    },
  };
}

function arrangeRows(envelopes: ReadonlyMap<string, Envelope>): Row[] {
  const channels = [...envelopes].sort(([a], [b]) => compareIds(a, b));
  const height = Math.round(Math.max(ROW_HEIGHTS.least, Math.min(ROW_HEIGHTS.most, USUAL_HEIGHT / channels.length)));
  let top = TOP;
  return channels.map(([id, envelope], index) => {
    if (index > 0 && instrumentOf(id) !== instrumentOf(channels[index - 1][0])) top += BETWEEN_STATIONS;
    top += height;
    return { id, envelope, middle: top - height / 2, height };
  });
}

function drawSection(rows: readonly Row[]): string {
  const last = rows.at(-1);
  const floor = last ? last.middle + last.height / 2 + BETWEEN_STATIONS : TOP;
  const [width, height] = [LEFT + PLOT_WIDTH + RIGHT, floor + BOTTOM];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ` font-family="Helvetica, Arial, sans-serif" font-size="12">`,
    "<title>Record section</title>",
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...(last ? drawPlot(rows, floor) : [text(LEFT, TOP, "Nothing was recorded")]),
    "</svg>\n",
  ].join("\n");
}

function drawPlot(rows: readonly Row[], floor: number): string[] {
  const start = rows.reduce((earliest, row) => Math.min(earliest, row.envelope.start), Infinity);
  const end = rows.reduce((latest, row) => Math.max(latest, row.envelope.end), start + 1);
  const x: TimeScale = (time) => LEFT + (PLOT_WIDTH * (time - start)) / (end - start);
  const began = formatInstant(start).replace("T", " ").slice(0, -"000Z".length);
  const title = `${counted(rows.length, "channel")}, ${formatDuration(elapsedBetween(start, end))} from ${began} UTC`;
  const quiet = `fill="${QUIET_COLOUR}"`;
  return [
    text(LEFT, 28, title, 'font-size="16" font-weight="bold"'),
    text(LEFT, 46, "Each trace is drawn about its mean and scaled to its own peak. Gaps are left blank.", quiet),
    text(LEFT + PLOT_WIDTH + 10, TOP - 4, "peak", quiet),
    ...ticksBetween(start, end).flatMap(({ time, label }) => [
      `<path d="M${x(time).toFixed(1)} ${TOP}V${floor}" stroke="#e4e4e4"/>`,
      `<path d="M${x(time).toFixed(1)} ${floor}v5" stroke="#000"/>`,
      text(x(time), floor + 19, label, 'text-anchor="middle"'),
    ]),
    `<path d="M${LEFT} ${floor}h${PLOT_WIDTH}" stroke="#000"/>`,
    text(LEFT + PLOT_WIDTH / 2, floor + 40, "Time (UTC)", `text-anchor="middle" ${quiet}`),
    ...rows.flatMap((row) => drawRow(row, x)),
  ];
}

function drawRow({ id, envelope, middle, height }: Row, x: TimeScale): string[] {
  const { mean, min, max } = envelope;
  const peak = Math.max(max - mean, mean - min);
  const y = (value: number): number => middle - (peak > 0 ? ((value - mean) / peak) * (height / 2) : 0);
  const colour = COMPONENT_COLOURS[componentOf(id) ?? 0];
  const path = envelope.stretches().map((stretch) => pathThrough(stretch, x, y));
  const pen = `fill="none" stroke="${colour}" stroke-width="7" stroke-linejoin="round" stroke-linecap="round"`;
  const peakLabel = peak >= 100 && peak < 1e9 ? grouped(Math.round(peak)) : String(Number(peak.toPrecision(3)));
  return [
    text(LEFT - 10, middle + 4, id, `text-anchor="end" fill="${colour}"`),
    `<path transform="scale(${1 / FINE})" ${pen} d="${path.join("")}"/>`,
    text(LEFT + PLOT_WIDTH + 10, middle + 4, `±${peakLabel}`, `fill="${QUIET_COLOUR}"`),
  ];
}

/** The pen visits both extremes of each slice, the nearer first, as a recorder's pen would. */
function pathThrough(slices: readonly Slice[], x: TimeScale, y: (value: number) => number): string {
  let [penX, penY] = [Math.round(FINE * x(slices[0].time)), Math.round(FINE * y(slices[0].min))];
  let path = `M${penX} ${penY}l0 0`;
  for (const { time, min, max } of slices) {
    const column = Math.round(FINE * x(time));
    const ends = [min, max].map((value) => Math.round(FINE * y(value)));
    for (const end of ends.sort((a, b) => Math.abs(a - penY) - Math.abs(b - penY))) {
      if (column !== penX || end !== penY) path += ` ${column - penX} ${end - penY}`;
      [penX, penY] = [column, end];
    }
  }
  return path;
}

function text(x: number, y: number, content: string, attributes = ""): string {
  const inert = printable(content)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "?")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${inert}</text>`;
}
