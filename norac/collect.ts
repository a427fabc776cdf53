/** Gathers what the ports have stamped into one block for each second. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../core/time.ts";
import { arrayFor, type Trace } from "../formats/waveforms/trace.ts";
import type { Block, Trouble } from "./block.ts";
import { endOfPiece, intervalOf, pieceBetween, type Second, secondOf, startOf } from "./pieces.ts";

/** Data from further ahead is not kept, which bounds the memory that a wrong clock can take. */
const EARLIEST = 600 * MICROSECONDS_PER_SECOND;
/** In microseconds: times that differ by no more are the same time, rounded twice. */
const ROUNDING = 2;

/** A port, as this task sees it. */
export interface Source {
  readonly name: string;
  readonly state: "waiting" | "running" | "stalled" | "ended";
  readonly expectedChannels: number | undefined;
  readonly counts: { samples: number };
  count(trouble: Trouble, amount: number): void;
  /** Those since it was last asked. */
  takeTroubles(): Trouble[];
}

interface Channel {
  source: Source;
  interval: number;
  /** The end of the piece that came last. */
  reached: Instant;
  /** When the next sample is due that is neither in a block nor counted as missing. */
  due: Instant | undefined;
  /** The latest stretch of its blocks that has no gap. */
  unbroken: { from: Instant; to: Instant };
}

export class Collect {
  /** By second, then by channel, and in time order. */
  private readonly open = new Map<Second, Map<string, Trace[]>>();
  private readonly channels = new Map<string, Channel>();
  private readonly firstHeard = new WeakMap<Source, Instant>();
  private readonly secondsWithoutClock = new Set<Second>();

  /**
   * @param wait In microseconds: how long after its end a second waits for a port.
   * @param lastClosed The newest second that is stored already.
   */
  constructor(
    public wait: number,
    private lastClosed: Second = -Infinity,
  ) {}

  get isEmpty(): boolean {
    return this.open.size === 0;
  }

  /** No more blocks will be made of the time before this. */
  closedUntil(now: Instant): Instant {
    return startOf(Math.max(this.lastClosed + 1, secondOf(now - this.wait)));
  }

  accept(source: Source, piece: Trace, now: Instant): void {
    if (piece.start > now + EARLIEST) {
      source.count("early", piece.samples.length);
      return;
    }
    const channel = this.channelFor(source, piece);
    if (!this.firstHeard.has(source)) this.firstHeard.set(source, now);
    channel.reached = endOfPiece(piece);

    const closedUntil = this.closedUntil(now);
    if (piece.start < closedUntil) this.refuse(channel, pieceBetween(piece, -Infinity, closedUntil));
    for (let rest = pieceBetween(piece, closedUntil); rest.samples.length > 0; ) {
      const second = secondOf(rest.start);
      source.count(
        "repeated",
        insert(this.piecesOf(second, piece.id), pieceBetween(rest, -Infinity, startOf(second + 1))),
      );
      rest = pieceBetween(rest, startOf(second + 1));
    }
  }

  noteClockLost(now: Instant): void {
    this.secondsWithoutClock.add(secondOf(now));
  }

  /** The blocks of each second that has passed, and that every port has either finished or had its time for. */
  *takeBlocks(sources: readonly Source[], now: Instant): Generator<Block, void, undefined> {
    const overdue = secondOf(now - this.wait);
    for (let second = this.earliestOpen; second < secondOf(now); second = this.earliestOpen) {
      if (second >= overdue && !this.isComplete(second, sources, now)) break;
      yield this.close(second, sources);
    }
    // A second with no samples at all makes no block.
    for (const channel of this.channels.values()) this.countMissing(channel, startOf(overdue));
    for (const second of this.secondsWithoutClock) if (second < overdue) this.secondsWithoutClock.delete(second);
  }

  /** For when the ports have been closed: the blocks of all the time up to now, whole or not. */
  *takeRest(sources: readonly Source[], now: Instant): Generator<Block, void, undefined> {
    while (startOf(this.earliestOpen) < now) yield this.close(this.earliestOpen, sources);
  }

  private get earliestOpen(): Second {
    let earliest = Infinity;
    for (const second of this.open.keys()) earliest = Math.min(earliest, second);
    return earliest;
  }

  private channelFor(source: Source, piece: Trace): Channel {
    const unbroken = { from: -Infinity, to: -Infinity };
    const channel = this.channels.get(piece.id) ?? { source, interval: 0, reached: 0, due: undefined, unbroken };
    channel.source = source;
    channel.interval = intervalOf(piece);
    this.channels.set(piece.id, channel);
    return channel;
  }

  private piecesOf(second: Second, id: string): Trace[] {
    const byId = this.open.get(second) ?? new Map<string, Trace[]>();
    const pieces = byId.get(id) ?? [];
    this.open.set(second, byId.set(id, pieces));
    return pieces;
  }

  /** Samples for a second that has been closed are repeats if they are known to be in its block. */
  private refuse({ source, interval, unbroken }: Channel, piece: Trace): void {
    const repeated = pieceBetween(piece, unbroken.from - interval / 2, unbroken.to - interval / 2).samples.length;
    source.count("repeated", repeated);
    source.count("late", piece.samples.length - repeated);
  }

  private isComplete(second: Second, sources: readonly Source[], now: Instant): boolean {
    const finished = new Map<Source, number>();
    for (const { source, reached } of this.channels.values()) {
      if (!isAwaited(source)) continue;
      if (reached < startOf(second + 1)) return false;
      finished.set(source, (finished.get(source) ?? 0) + 1);
    }
    // A port that does not say how many channels it has is given time to show them all.
    const hasShownAll = (source: Source): boolean =>
      source.expectedChannels === undefined
        ? now - (this.firstHeard.get(source) ?? now) > this.wait
        : (finished.get(source) ?? 0) >= source.expectedChannels;
    return sources.filter(isAwaited).every(hasShownAll);
  }

  private close(second: Second, sources: readonly Source[]): Block {
    const byId = this.open.get(second);
    const pieces: Trace[] = [];
    for (const [id, channel] of this.channels) {
      for (const piece of joined(byId?.get(id) ?? [])) {
        this.enter(channel, piece);
        pieces.push(piece);
      }
      this.countMissing(channel, startOf(second + 1));
    }
    this.open.delete(second);
    this.lastClosed = second;
    const troubles = sources.map((source) => ({ port: source.name, kinds: source.takeTroubles() }));
    const clockLost = this.secondsWithoutClock.has(second);
    return { second, clockLost, troubles: troubles.filter(({ kinds }) => kinds.length > 0), pieces };
  }

  private enter(channel: Channel, piece: Trace): void {
    const { source, unbroken } = channel;
    const interval = intervalOf(piece);
    source.count("missing", Math.round((piece.start - (channel.due ?? piece.start)) / interval));
    source.counts.samples += piece.samples.length;
    if (piece.start - unbroken.to > interval / 2) unbroken.from = piece.start;
    unbroken.to = endOfPiece(piece);
    channel.due = unbroken.to;
  }

  private countMissing(channel: Channel, until: Instant): void {
    if (channel.due === undefined || channel.source.state === "ended") return;
    const missing = Math.max(0, Math.ceil((until - channel.due) / channel.interval - 0.5));
    channel.source.count("missing", missing);
    channel.due += missing * channel.interval;
  }
}

function isAwaited({ state }: Source): boolean {
  return state === "waiting" || state === "running";
}

/** Puts in whatever of `piece` is not there yet, and tells how many samples were. */
function insert(pieces: Trace[], piece: Trace): number {
  const margin = intervalOf(piece) / 2;
  const last = pieces.at(-1);
  if (!last || piece.start >= endOfPiece(last) - margin) {
    pieces.push(piece);
    return 0;
  }
  const holes = [...pieces, undefined].map((next, index) => {
    const from = index > 0 ? endOfPiece(pieces[index - 1]) - margin : -Infinity;
    return pieceBetween(piece, from, next ? next.start - margin : Infinity);
  });
  const fresh = holes.filter(({ samples }) => samples.length > 0);
  pieces.push(...fresh);
  pieces.sort((a, b) => a.start - b.start);
  return fresh.reduce((left, { samples }) => left - samples.length, piece.samples.length);
}

/** One piece for each unbroken run. */
function joined(pieces: readonly Trace[]): Trace[] {
  const runs: Trace[][] = [];
  for (const [index, piece] of pieces.entries()) {
    const before = pieces[index - 1];
    const continues = before?.sampleRate === piece.sampleRate && Math.abs(piece.start - endOfPiece(before)) <= ROUNDING;
    if (continues) runs[runs.length - 1].push(piece);
    else runs.push([piece]);
  }
  return runs.map((run) => {
    if (run.length === 1) return run[0];
    const parts = run.map(({ samples }) => samples);
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const samples = arrayFor(parts, length);
    let at = 0;
    for (const part of parts) {
      samples.set(part, at);
      at += part.length;
    }
    return { ...run[0], samples };
  });
}
