/** From a plot to its story: finds the scene in a run, goes back, and tells it. */
import { Failure } from "../../core/errors.ts";
import type { FileSource } from "../../core/files.ts";
import { counted, octal } from "../../core/numbers.ts";
import { formatDuration, MINUTE, type Nanoseconds, SECOND } from "../../core/time.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import type { Debugger } from "../debugger/debugger.ts";
import type { Task } from "../debugger/history.ts";
import { boardOf, type Episode, requestTimeOf } from "../episodes.ts";
import { describeLevel, type Inspector, priorityOf } from "../inspector.ts";
import { type Action, gatherActions, isAction } from "./actions.ts";
import { tellArrival } from "./arrival.ts";
import { tellDtiMoral } from "./dti-lore.ts";
import { Narrator } from "./narrator.ts";
import { PLOTS } from "./plots/catalogue.ts";
import { SWAP } from "./plots/interrupts.ts";
import { RoutineTitles } from "./routines.ts";
import type { EpisodeScene, Plot, Scene, Search, Step, Story, StretchScene } from "./story.ts";
import { isEpisode, type Testimony, witness } from "./witness.ts";

export interface ExplainOptions {
  /** Where the program's source can be read. */
  readonly files: FileSource;
  /** Without one, the system's own first plot, or else one buffer swap. */
  readonly plot?: Plot;
  readonly vector?: number;
  /** Nothing earlier is chosen. */
  readonly after?: Nanoseconds;
  /** When the faults that the user has injected are due, as far as that is known. */
  readonly faultTimes?: readonly Nanoseconds[];
  readonly everyInstruction?: boolean;
}

/** How far to look in a run that has no end of its own. */
const PATIENCE = MINUTE;

/** A scene this short is told whole, whoever wrote it. */
const SHORT_SCENE = 40;

/** With their effects, these come to under 250 lines. */
const MOST_STEPS = 150;

/** How far before `after` a search begins, so that it sees the interrupt before the one that it chooses. */
const RUN_UP = 2 * SECOND;

const ENDINGS: Readonly<Record<Testimony["ending"], string>> = {
  returned: "returned",
  halted: "halted the processor",
  abandoned: "left its frame behind, with no RTI,",
  unfinished: "had still not returned",
};

/** The plots that can be told of a machine's system, the usual one first. */
export function plotsFor({ machine }: Pick<Debugger, "machine">): Plot[] {
  const own = PLOTS.filter(({ application }) => application === machine.description.application);
  return [...own, ...PLOTS.filter(({ application }) => application === undefined)];
}

/** It leaves the machine at the story's end. */
export function* explain(debug: Debugger, options: ExplainOptions): Task<Story> {
  const { vector, after = 0, faultTimes = [] } = options;
  const plot = options.plot ?? (vector === undefined ? plotsFor(debug)[0] : SWAP);
  const lastOfInterest = Math.max(debug.history.beginning, after, ...faultTimes, debug.system.expectedEnd ?? 0);
  const until = debug.hasLimit ? debug.limit : lastOfInterest + PATIENCE;
  const scene = yield* findScene(plot, { debug, after, until, vector, hasFaults: faultTimes.length > 0 });
  const testimony = yield* witness(debug, scene);

  const start = isEpisode(scene) ? requestTimeOf(scene.episode) : scene.from;
  const told = isEpisode(scene)
    ? tellEpisode(scene, testimony, debug.inspector, options)
    : tellStretch(scene, testimony, debug.inspector, options);
  const steps = [...remarks(scene.prologue, start), ...told, ...remarks(scene.epilogue, testimony.end)];
  return { title: scene.title, start, end: testimony.end, steps };
}

function* findScene(plot: Plot, search: Search): Task<Scene> {
  const { debug, vector, after } = search;
  const { machine, history } = debug;
  const beginning = Math.max(history.beginning, after - RUN_UP);
  yield* history.goTo(beginning);
  const scene = yield* plot.find(search);
  if (scene) return scene;

  const searched = `${formatDuration(machine.now - history.beginning)} of guest time`;
  const used = Object.keys(machine.interrupts);
  const fault = search.hasFaults || after > 0 ? undefined : plot.provocation?.(debug.inspector);
  if (fault) {
    yield* history.goTo(beginning);
    injectFault(debug.system, parseFault(fault));
    const provoked = yield* plot.find({ ...search, hasFaults: true });
    const prologue = [`The plain run has no ${plot.subject}, so this one was given --fault ${fault}.`];
    if (provoked) return { ...provoked, prologue };
  }
  const missing = vector === undefined ? plot.subject : `${plot.subject} through vector ${octal(vector, 1)}`;
  const others = used.length > 0 ? `; the interrupts went through ${used.join(", ")}` : "";
  throw new Failure(
    `there was no ${missing} in ${searched}${others}. Try a longer --for, a --fault, or another --vector`,
  );
}

function tellEpisode(scene: EpisodeScene, testimony: Testimony, inspector: Inspector, options: ExplainOptions): Step[] {
  const { episode } = scene;
  const board = boardOf(episode);
  const happenings = gatherActions(testimony.during.slice(1), inspector, episode.grant?.line);
  const actions = happenings.filter(isAction);

  // A handler's own files are those that it is entered in, and those that speak to its board.
  const entries = happenings.filter((_, index) => index === 0 || happenings[index - 1].event.kind === "trap");
  const own = [...entries.filter(isAction), ...actions.filter(({ boards }) => board && boards.has(board))];
  const ownFiles = new Set(own.map(({ source }) => source?.file));
  const isComplete = options.everyInstruction ?? false;
  const narrator = new Narrator(inspector, new RoutineTitles(options.files), {
    isOwn: ({ source }) => actions.length <= SHORT_SCENE || ownFiles.has(source?.file),
    isComplete,
    tellsNested: isComplete || (scene.tellsNested ?? false),
    hears: (part) => part === board || part.startsWith("fault"),
  });
  const body = narrator.tell(happenings);
  return [
    ...tellArrival(episode, testimony, inspector),
    { kind: "heading", time: episode.trap.time, text: "The handler" },
    ...(isComplete ? body : shortened(body)),
    ...tellEnding(episode, testimony, actions),
    ...remarks(tellDtiMoral(episode, testimony, inspector), testimony.end),
  ];
}

function tellStretch(scene: StretchScene, testimony: Testimony, inspector: Inspector, options: ExplainOptions): Step[] {
  const isComplete = options.everyInstruction ?? false;
  const narrator = new Narrator(inspector, new RoutineTitles(options.files), {
    isOwn: ({ source }) => source !== undefined && scene.isOwnFile(source.file),
    isComplete,
    tellsNested: isComplete,
    hears: () => true,
  });
  const body = narrator.tell(gatherActions(testimony.during, inspector));
  return isComplete ? body : shortened(body);
}

function tellEnding(episode: Episode, testimony: Testimony, actions: readonly Action[]): Step[] {
  const { ending, end: time, during, stillRequesting } = testimony;
  const last = during.findLast(({ event }) => event.kind === "return")?.event;
  const extent = `${counted(actions.length, "instruction")} and ${formatDuration(time - episode.trap.time)}`;
  if (ending !== "returned" || last?.kind !== "return") {
    return remarks([`The handler ${ENDINGS[ending]} after ${extent}.`], time);
  }

  const whither = last.pc === episode.trap.oldPc ? "goes on where it left off" : "goes on somewhere else";
  const text = `RTI pops a PC, ${octal(last.pc)}, and a PSW: ${describeLevel(last.psw)}. The processor ${whither}.`;
  const level = episode.grant?.level;
  const urgent =
    level === undefined
      ? ""
      : `, ${formatDuration(timeAtOrAbove(level, actions, time))} of that at priority ${level} or above`;
  const warning = stillRequesting
    ? " The request still stands, so the processor will be interrupted again at once."
    : "";
  return [{ kind: "return", time, text }, ...remarks([`It took ${extent}${urgent}.${warning}`], time)];
}

function timeAtOrAbove(level: number, actions: readonly Action[], end: Nanoseconds): Nanoseconds {
  let total = 0;
  for (const [index, { event }] of actions.entries()) {
    if (priorityOf(event.psw) >= level) total += (actions.at(index + 1)?.event.time ?? end) - event.time;
  }
  return total;
}

function shortened(steps: readonly Step[]): Step[] {
  if (steps.length <= MOST_STEPS) return [...steps];
  const [head, tail] = [steps.slice(0, (2 * MOST_STEPS) / 3), steps.slice(-MOST_STEPS / 3)];
  const text = `${counted(steps.length - MOST_STEPS, "step")} are left out here; --all shows every instruction`;
  return [...head, { kind: "routine", time: steps[head.length].time, code: "...", text }, ...tail];
}

function remarks(texts: readonly string[] = [], time: Nanoseconds): Step[] {
  return texts.map((text) => ({ kind: "remark", time, text }));
}
