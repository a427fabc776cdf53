/** Chooses channels and a stretch of time: `--select`, `--from` and `--to`. */
import { formatInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { Instant } from "../../core/time.ts";
import { listed, matchesId } from "./ids.ts";
import { endOf, lazyTrace, type PackedTrace, packed, partBetween, type Trace } from "./trace.ts";

export interface Selection {
  /** Each may hold several, with commas between them. A trace that matches any is kept. */
  readonly patterns?: readonly string[];
  /** The earliest time kept. */
  readonly from?: Instant;
  /** The earliest time no longer kept. */
  readonly to?: Instant;
}

const IDS_LISTED = 30;

export function selectTraces(traces: readonly Trace[], { patterns = [], from, to }: Selection): Trace[] {
  if (from !== undefined && to !== undefined && to <= from) {
    throw new InputError(`--to (${formatInstant(to)}) must be later than --from (${formatInstant(from)})`);
  }
  const chosen = chooseChannels(traces, patterns).map(packed);
  const kept = chosen.map((trace) => partBetween(trace, from, to)).filter((trace) => trace.length > 0);
  if (kept.length === 0 && chosen.length > 0) {
    const { start, end } = spanOf(chosen);
    const span = `${formatInstant(start)} to ${formatInstant(end)}`;
    throw new InputError(`--from and --to leave no samples; the seismograms run from ${span}`);
  }
  return kept.map(lazyTrace);
}

/** From the first sample of any trace to just past the last. */
export function spanOf(traces: readonly PackedTrace[]): { start: Instant; end: Instant } {
  return {
    start: traces.reduce((earliest, trace) => Math.min(earliest, trace.start), Infinity),
    end: traces.reduce((latest, trace) => Math.max(latest, endOf(trace)), -Infinity),
  };
}

function chooseChannels(traces: readonly Trace[], texts: readonly string[]): readonly Trace[] {
  const patterns = texts.flatMap((text) => text.split(",")).filter((pattern) => pattern.trim() !== "");
  if (patterns.length === 0) return traces;
  const ids = [...new Set(traces.map((trace) => trace.id))];
  const chosen = new Set(patterns.flatMap((pattern) => idsMatching("--select", pattern, ids)));
  return traces.filter((trace) => chosen.has(trace.id));
}

/** At least one: a pattern that matches nothing is a slip, and the error lists what there is. */
export function idsMatching(flag: string, pattern: string, ids: readonly string[]): string[] {
  const matching = ids.filter((id) => matchesId(pattern, id));
  if (matching.length > 0) return matching;
  throw new InputError(`"${pattern}" matches no channel; choose from ${listed(ids, IDS_LISTED)}`, { file: flag });
}
