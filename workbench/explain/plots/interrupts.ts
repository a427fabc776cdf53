/** The plots that suit any system: each picks one trap or interrupt out of a run. */
import type { SignalEvent } from "../../../core/events.ts";
import { octal } from "../../../core/numbers.ts";
import { formatGuestTime, MICROSECOND, type Nanoseconds } from "../../../core/time.ts";
import { Dti11b } from "../../../devices/dti-11b/board.ts";
import type { Task } from "../../debugger/history.ts";
import { type Episode, requestTimeOf } from "../../episodes.ts";
import { type Inspector, priorityOf } from "../../inspector.ts";
import type { EpisodeScene, Plot, Search } from "../story.ts";

export interface Candidate {
  readonly episode: Episode;
  /** The innermost one that was under way. */
  readonly within?: Candidate;
  readonly previous?: Nanoseconds;
  /** For a DTI-11B's swap interrupt, the swap. */
  readonly swap?: SignalEvent["detail"];
  /** The beginning of the latest fault. */
  readonly fault?: SignalEvent;
}

/** How well a candidate suits: 0 for not at all. The first of the best is told, and a PERFECT one ends the search. */
type Judge = (candidate: Candidate) => number;

export const PERFECT = Infinity;

/** The most that `interest` gives. */
const WANTED = 3;

/** An interrupt that is entered this soon after a fault begins shows nothing of it. */
const TOO_SOON = 100 * MICROSECOND;

/** Bus errors, reserved instructions, floating-point errors and aborts. */
const ERROR_VECTORS = [0o4, 0o10, 0o244, 0o250];

/** In milliseconds. The line clock's next tick then falls early in the handler of a swap that began on the second. */
const ALMOST_A_TICK = 16.6;

const isInterrupt = ({ episode }: Candidate): boolean => episode.trap.cause === "interrupt";
const isBoardError = ({ episode }: Candidate): boolean => episode.grant?.line.endsWith(".error") ?? false;
const hasDti = ({ machine }: Inspector): boolean => machine.boardsOf(Dti11b).length > 0;

/** With no vector asked for, a swap is of more interest than another interrupt, and that than a trap. */
function interest(candidate: Candidate, { vector }: Search): number {
  if (vector !== undefined) return candidate.episode.trap.vector === vector ? WANTED : 0;
  if (candidate.swap) return WANTED;
  return isInterrupt(candidate) ? 2 : 1;
}

export const SWAP: Plot = {
  name: "swap",
  subject: "interrupt or trap",
  *find(search) {
    const found = yield* scan(search, (candidate) => {
      const { swap, fault, episode } = candidate;
      const rank = interest(candidate, search);
      if (search.hasFaults) {
        const isTouched =
          fault && (isBoardError(candidate) || (rank === WANTED && episode.trap.time > fault.time + TOO_SOON));
        return isTouched ? PERFECT : rank;
      }
      const isTypical = swap ? swap.full && swap.running : true;
      return rank === WANTED && (isTypical || search.after > 0) ? PERFECT : rank;
    });
    return found && sceneOf(found, found.swap ? "One buffer swap" : `One ${nounFor(found)}`);
  },
};

export const FIRST: Plot = {
  name: "first",
  subject: "interrupt or trap",
  *find(search) {
    const found = yield* scan(search, (candidate) =>
      interest(candidate, search) === WANTED ? PERFECT : interest(candidate, search),
    );
    return found && sceneOf(found, `The first ${nounFor(found)}`);
  },
};

export const LAST: Plot = {
  name: "last",
  subject: "interrupt or trap",
  *find(search) {
    // Among equals, the later scores higher.
    const found = yield* scan(search, (candidate) => {
      const rank = interest(candidate, search);
      return rank && rank * search.until + candidate.episode.trap.time;
    });
    return found && sceneOf(found, `The last ${nounFor(found)}`);
  },
};

export const ERROR: Plot = {
  name: "error",
  subject: "error interrupt or error trap",
  provocation: (inspector) => (hasDti(inspector) ? "bus-hog@2.2s+1ms" : undefined),
  *find(search) {
    const found = yield* scan(search, (candidate) => {
      if (search.vector !== undefined && candidate.episode.trap.vector !== search.vector) return 0;
      if (isBoardError(candidate)) return PERFECT;
      // A system may trap on purpose as it starts, to size its memory, so a trap is only a second best.
      const isErrorTrap = !isInterrupt(candidate) && ERROR_VECTORS.includes(candidate.episode.trap.vector);
      return isErrorTrap ? candidate.episode.trap.time : 0;
    });
    return found && sceneOf(found, "An error");
  },
};

export const NESTED: Plot = {
  name: "nested",
  subject: "interrupt within another's handler",
  provocation: (inspector) => (hasDti(inspector) ? `held-interrupt@1999ms+${1 + ALMOST_A_TICK}ms` : undefined),
  *find(search) {
    const found = yield* scan(search, (candidate) => {
      const { within, episode } = candidate;
      if (!within || !isInterrupt(within) || !isInterrupt(candidate) || priorityOf(episode.trap.oldPsw) === 0) return 0;
      const rank = interest(within, search);
      return rank === WANTED ? PERFECT : rank;
    });
    return found?.within && { ...sceneOf(found.within, "One interrupt within another"), tellsNested: true };
  },
};

/** Runs until the search is over, and gives the trap or interrupt that the judge liked best. */
export function* scan({ debug, after, until }: Search, judge: Judge): Task<Candidate | undefined> {
  const { machine, episodes, history } = debug;
  const candidates = new WeakMap<Episode, Candidate>();
  const lastGrants = new Map<string, Nanoseconds>();
  const swaps = new Map<string, SignalEvent["detail"]>();
  let fault: SignalEvent | undefined;
  let best = { score: 0, candidate: undefined as Candidate | undefined };

  const stopHearing = machine.events.on("signal", (event) => {
    if (event.name === "swap") swaps.set(`${event.part}.swap`, event.detail);
    if (event.name === "begins") fault = event;
  });
  const stopFollowing = episodes.listen({
    begins(episode, open) {
      const line = episode.grant?.line ?? "";
      const outer = open.at(-1);
      const within = outer && candidates.get(outer);
      const candidate = { episode, within, previous: lastGrants.get(line), swap: swaps.get(line), fault };
      candidates.set(episode, candidate);
      if (episode.grant) lastGrants.set(line, episode.grant.requestedAt);
      const score = requestTimeOf(episode) >= after ? judge(candidate) : 0;
      if (score > best.score) best = { score, candidate };
      if (best.score === PERFECT) machine.stop("pause");
    },
  });
  try {
    yield* history.run(until);
  } finally {
    stopHearing();
    stopFollowing();
  }
  return best.candidate;
}

function nounFor(candidate: Candidate): string {
  if (candidate.swap) return "buffer swap";
  return isInterrupt(candidate) ? "interrupt" : "trap";
}

export function sceneOf({ episode, previous, fault }: Candidate, heading: string): EpisodeScene {
  const { grant, trap } = episode;
  const title = `${heading}: ${grant?.line ?? trap.cause}, through vector ${octal(trap.vector, 1)}`;
  const prologue = fault ? [`The ${fault.detail.fault} fault began at ${formatGuestTime(fault.time)}.`] : [];
  return { title, episode, previous, prologue };
}
