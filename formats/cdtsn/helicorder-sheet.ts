/** Draws helicorder sheets: each drum's trace winds down its page, a turn to a row. */
import { formatInstant } from "../../core/calendar.ts";
import { formatDuration, type Instant, MICROSECOND } from "../../core/time.ts";

/** The pen's lowest and highest voltage in each slice of time. Where it drew nothing, the lowest is the greater. */
export interface PenTrack {
  readonly low: Float32Array;
  readonly high: Float32Array;
}

export interface Sheet {
  readonly title: string;
  /** When the first row begins. */
  readonly start: Instant;
  /** In microseconds. */
  readonly turn: number;
  readonly slicesPerTurn: number;
  readonly turns: number;
  readonly drums: readonly (PenTrack & { readonly label: string })[];
  /** Not zero in the slices that a time mark touches. */
  readonly marks: Uint8Array;
}

/** In pixels. */
const LEFT = 70;
const WIDTH = 1000;
const RIGHT = 30;
const TOP = 60;
const ROW = 22;
const MARGIN = 50;
const MARK_HEIGHT = 6;
/** The converter's 10 volts swing the pen to the edge of the margin. */
const PIXELS_PER_VOLT = MARGIN / 10;
/** Paths count in tenths of a pixel, which keeps their numbers whole and short. */
const FINE = 10;
const INKS = ["#1a1a1a", "#0065a3"];

export function drawSheet(sheet: Sheet): string {
  const drumHeight = 2 * MARGIN + (sheet.turns - 1) * ROW + 20;
  const [width, height] = [LEFT + WIDTH + RIGHT, TOP + sheet.drums.length * drumHeight + 10];
  const began = formatInstant(sheet.start).replace("T", " ").slice(0, "yyyy-mm-dd hh:mm".length);
  const legend = `Drawn from the D/A outputs. A row lasts ${formatDuration(sheet.turn * MICROSECOND)}; the small steps are time marks.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ` font-family="Helvetica, Arial, sans-serif" font-size="12">`,
    "<title>Helicorders</title>",
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${LEFT}" y="28" font-size="16" font-weight="bold">${sheet.title}, from ${began} UTC</text>`,
    `<text x="${LEFT}" y="46" fill="#666">${sheet.drums.length > 0 ? legend : "Nothing was drawn."}</text>`,
    ...sheet.drums.flatMap((drum, index) => drawDrum(sheet, drum, TOP + index * drumHeight, drumHeight - 10)),
    "</svg>\n",
  ].join("\n");
}

function drawDrum(sheet: Sheet, drum: Sheet["drums"][number], top: number, height: number): string[] {
  const centre = restingVoltage(drum);
  const rows = Array.from({ length: sheet.turns }, (_, turn) => {
    const middle = top + MARGIN + 5 + turn * ROW;
    const time = formatInstant(sheet.start + turn * sheet.turn).slice(11, 16);
    const pen = `fill="none" stroke="${INKS[turn % INKS.length]}" stroke-width="7" stroke-linejoin="round"`;
    return [
      `<text x="${LEFT - 8}" y="${middle + 4}" text-anchor="end" fill="#666">${time}</text>`,
      `<path transform="translate(${LEFT} ${middle}) scale(${1 / FINE})" ${pen} d="${pathOf(sheet, drum, turn, centre)}"/>`,
    ];
  });
  return [
    `<rect x="${LEFT}" y="${top}" width="${WIDTH}" height="${height}" fill="#fbf8ef" stroke="#ccc"/>`,
    `<text x="${LEFT + 8}" y="${top + 18}" font-weight="bold">${drum.label}</text>`,
    ...rows.flat(),
  ];
}

/** The recorders' amplifiers passed no steady voltage (report, A.1). */
function restingVoltage({ low, high }: PenTrack): number {
  const middles = low.map((least, slice) => (least + high[slice]) / 2).filter(Number.isFinite);
  return middles.sort()[middles.length >> 1] ?? 0;
}

function pathOf({ slicesPerTurn, marks }: Sheet, { low, high }: PenTrack, turn: number, centre: number): string {
  let path = "";
  let pen: { x: number; y: number } | undefined;
  for (let column = 0; column < slicesPerTurn; column++) {
    const slice = turn * slicesPerTurn + column;
    if (!(low[slice] <= high[slice])) {
      pen = undefined;
      continue;
    }
    const x = Math.round((FINE * WIDTH * column) / slicesPerTurn);
    const lift = marks[slice] ? MARK_HEIGHT : 0;
    const ends = [low[slice], high[slice]].map((volts) =>
      Math.round(-FINE * (lift + (volts - centre) * PIXELS_PER_VOLT)),
    );
    if (pen && Math.abs(ends[1] - pen.y) < Math.abs(ends[0] - pen.y)) ends.reverse();
    for (const y of ends) {
      if (!pen) path += `M${x} ${y}l0 0`;
      else if (x !== pen.x || y !== pen.y) path += ` ${x - pen.x} ${y - pen.y}`;
      pen = { x, y };
    }
  }
  return path;
}
