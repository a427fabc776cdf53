/** The steps of a run, set out in columns. */
import { printable } from "../../core/text.ts";
import { formatGuestTime } from "../../core/time.ts";
import type { Palette } from "./palette.ts";
import type { TrailLine } from "./trail.ts";

/** @param culprit The address of an instruction to point at. */
export function formatSteps(lines: readonly TrailLine[], { faint, strong }: Palette, culprit?: number): string[] {
  const times = padded(
    lines.map(({ time }) => (time === undefined ? "" : formatGuestTime(time))),
    "padStart",
  );
  const places = padded(lines.map(({ place = "" }) => printable(place)));
  const codes = padded(lines.map(({ code = "" }) => printable(code)));
  return lines.map(({ place, remark, address }, index) => {
    const isCulprit = address !== undefined && address === culprit;
    const lead = `${isCulprit ? ">" : " "} ${times[index]}`;
    if (place === undefined) return faint(`${lead}  -- ${printable(remark)}`);
    const line = [lead, places[index], codes[index], printable(remark)].join("  ").trimEnd();
    return isCulprit ? strong(line) : line;
  });
}

function padded(column: readonly string[], side: "padStart" | "padEnd" = "padEnd"): string[] {
  const width = Math.max(...column.map((text) => text.length));
  return column.map((text) => text[side](width));
}
