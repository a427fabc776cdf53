/** Joins records and other pieces, in any order and from any number of files, into unbroken runs. */
import { counted } from "../../core/numbers.ts";
import { MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import { listed } from "./ids.ts";
import { MOST_RUNS, tooManyRuns } from "./reader.ts";
import { firstIndexWhere } from "./search.ts";
import { arrayFor, byChannel, endOf, type PackedTrace, type Samples } from "./trace.ts";

/** As in libmseed: a piece continues a run if it starts within half a sample, and its rate is within 0.01%. */
const TIME_TOLERANCE = 0.5;
const RATE_TOLERANCE = 1e-4;
/** How many runs of one channel may overlap, and still each be joined up. */
const OPEN_RUNS = 8;

export function mergePieces(pieces: readonly PackedTrace[]): { runs: PackedTrace[]; notes: string[] } {
  const runs: PackedTrace[] = [];
  const found: Record<"gap" | "overlap" | "repeat", string[]> = { gap: [], overlap: [], repeat: [] };
  const disordered: string[] = [];
  for (const [id, asFound] of byChannel(pieces)) {
    const inOrder = asFound.toSorted((a, b) => a.start - b.start);
    const distinct = inOrder.filter((piece, index) => index === 0 || !isRepeat(inOrder[index - 1], piece));
    if (distinct.length < inOrder.length) found.repeat.push(id);
    else if (inOrder.some((piece, index) => piece !== asFound[index])) disordered.push(id);

    let reached: number | undefined;
    for (const chain of chainsOf(distinct)) {
      if (runs.push(joined(chain)) > MOST_RUNS) throw tooManyRuns();
      if (reached !== undefined) found[chain[0].start < reached ? "overlap" : "gap"].push(id);
      reached = Math.max(reached ?? -Infinity, endOf(chain[chain.length - 1]));
    }
  }
  const notes = [
    found.gap.length > 0 && `${counted(found.gap.length, "gap")} in ${listed(found.gap)}`,
    found.overlap.length > 0 && `${counted(found.overlap.length, "overlap")} in ${listed(found.overlap)}`,
    found.repeat.length > 0 && `samples given twice are used once in ${listed(found.repeat)}`,
    disordered.length > 0 && `records were put into time order in ${listed(disordered)}`,
  ];
  return { runs, notes: notes.filter((note) => note !== false) };
}

function isRepeat(a: PackedTrace, b: PackedTrace): boolean {
  if (a.start !== b.start || a.length !== b.length || a.sampleRate !== b.sampleRate) return false;
  const samples = a.unpack(0, a.length);
  return b.unpack(0, b.length).every((value, index) => value === samples[index]);
}

function chainsOf(pieces: readonly PackedTrace[]): PackedTrace[][] {
  const chains: PackedTrace[][] = [];
  for (const piece of pieces) {
    const chain = chains.slice(-OPEN_RUNS).find((open) => continues(open[open.length - 1], piece));
    if (chain) chain.push(piece);
    else chains.push([piece]);
  }
  return chains;
}

function continues(last: PackedTrace, next: PackedTrace): boolean {
  const misfit = (Math.abs(next.start - endOf(last)) * last.sampleRate) / MICROSECONDS_PER_SECOND;
  return misfit <= TIME_TOLERANCE && Math.abs(next.sampleRate / last.sampleRate - 1) < RATE_TOLERANCE;
}

/** Unpacks only the pieces that are asked for, and keeps the last, since the next request mostly starts in it. */
function joined(pieces: readonly PackedTrace[]): PackedTrace {
  const bounds = [0];
  for (const [index, piece] of pieces.entries()) bounds.push(bounds[index] + piece.length);
  let latest: { index: number; samples: Samples } | undefined;

  function unpack(from: number, to: number): Samples {
    const parts: Samples[] = [];
    for (let index = firstIndexWhere(pieces.length, (at) => bounds[at + 1] > from); bounds[index] < to; index++) {
      if (latest?.index !== index) latest = { index, samples: pieces[index].unpack(0, pieces[index].length) };
      parts.push(latest.samples.subarray(Math.max(0, from - bounds[index]), to - bounds[index]));
    }
    if (parts.length === 1) return parts[0];
    const samples = arrayFor(parts, to - from);
    let filled = 0;
    for (const part of parts) {
      samples.set(part, filled);
      filled += part.length;
    }
    return samples;
  }
  return { ...pieces[0], length: bounds[pieces.length], unpack };
}
