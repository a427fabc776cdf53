/** Reads the loop by time and channel, and sums up what was there. */
import { formatInstant } from "../../core/calendar.ts";
import { counted } from "../../core/numbers.ts";
import type { Instant } from "../../core/time.ts";
import { matchesId } from "../../formats/waveforms/ids.ts";
import type { Selection } from "../../formats/waveforms/select.ts";
import { formatRate } from "../../formats/waveforms/statistics.ts";
import { type Block, decodeBlock } from "../block.ts";
import { endOfPiece, intervalOf, pieceBetween, secondOf, startOf } from "../pieces.ts";
import type { View } from "../status/views.ts";
import type { Loop } from "./loop.ts";

export function* readWindow(
  loop: Loop,
  { patterns = [], from = -Infinity, to = Infinity }: Selection,
  warn: (text: string) => void,
): Generator<Block, void, undefined> {
  const wanted = patterns.flatMap((text) => text.split(","));
  const verdicts = new Map<string, boolean>();
  const isWanted = (id: string): boolean => {
    if (!verdicts.has(id)) verdicts.set(id, wanted.length === 0 || wanted.some((pattern) => matchesId(pattern, id)));
    return verdicts.get(id) === true;
  };
  const reader = loop.readFrom(secondOf(from));
  for (let entry = reader.next(); entry && startOf(entry.second) < to; entry = reader.next()) {
    const block = decodeBlock(entry.block);
    const pieces = block.pieces.filter(({ id }) => isWanted(id)).map((piece) => pieceBetween(piece, from, to));
    yield { ...block, pieces: pieces.filter(({ samples }) => samples.length > 0) };
  }
  if (reader.lost > 0) warn(`passed over ${counted(reader.lost, "block")}, damaged or just overwritten`);
}

export class WindowTally {
  private readonly channels = new Map<
    string,
    { rate: number; start: Instant; end: Instant; count: number; gaps: number }
  >();
  /** How many blocks have each flag. */
  private readonly flagged = new Map<string, number>();

  get isEmpty(): boolean {
    return this.channels.size === 0;
  }

  get views(): View[] {
    const rows = [...this.channels].map(([id, { rate, start, end, count, gaps }]) => [
      id,
      formatRate(rate),
      formatInstant(start),
      formatInstant(end),
      count,
      gaps,
    ]);
    const flags = [...this.flagged].map(([flag, count]) => `${flag} in ${counted(count, "block")}`);
    return [
      ...(rows.length > 0 ? [[["channel", "samples/s", "from", "to", "samples", "gaps"], ...rows]] : []),
      ...(flags.length > 0 ? [`Flagged: ${flags.join(", ")}; --verbose lists them`] : []),
    ];
  }

  add({ pieces, troubles, clockLost }: Block): void {
    for (const piece of pieces) {
      const { id, start, sampleRate } = piece;
      const channel = this.channels.get(id) ?? { rate: sampleRate, start, end: start, count: 0, gaps: 0 };
      if (start - channel.end > intervalOf(piece) / 2) channel.gaps++;
      channel.end = endOfPiece(piece);
      channel.count += piece.samples.length;
      this.channels.set(id, channel);
    }
    const flags = new Set([...(clockLost ? ["clock lost"] : []), ...troubles.flatMap(({ kinds }) => kinds)]);
    for (const flag of flags) this.flagged.set(flag, 1 + (this.flagged.get(flag) ?? 0));
  }
}
