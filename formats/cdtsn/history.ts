/** What we put in a waveform's processing history, so that an event file alone can undo a replay's conditioning. */

export interface Source {
  /** NETWORK.STATION.LOCATION.CHANNEL */
  readonly id: string;
  /** original = count x scale + offset. The scale is a power of two, and the offset a multiple of it. */
  readonly offset: number;
  readonly scale: number;
  /** In microseconds: how much later each sample was sent than it was taken. */
  readonly shift: number;
}

export const HISTORY_LENGTH = 80;

export function historyOf({ id, offset, scale, shift }: Source): string {
  const changes = ` ADD ${offset / scale} EXP ${Math.log2(scale)} LATE ${shift}`;
  return id.replace(/[^\w.-]/g, "_").slice(0, HISTORY_LENGTH - changes.length) + changes;
}

export function readHistory(history: string): Source | undefined {
  const [, id, counts, exponent, shift] = /^(\S+) ADD (\S+) EXP (-?\d+) LATE (-?\d+)$/.exec(history) ?? [];
  if (id === undefined || Number.isNaN(Number(counts))) return undefined;
  const scale = 2 ** Number(exponent);
  return { id, offset: Number(counts) * scale, scale, shift: Number(shift) };
}
