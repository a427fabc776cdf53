/** Tells the instructions of a scene: its own lines one by one, and other people's a routine at a time. */
import type { TrapEvent } from "../../core/events.ts";
import { counted, octal } from "../../core/numbers.ts";
import { formatDuration } from "../../core/time.ts";
import { depthChange } from "../debugger/nesting.ts";
import { type Inspector, priorityOf, shortPlace, splitSource } from "../inspector.ts";
import { type Action, type Happening, isAction } from "./actions.ts";
import { tellSignal } from "./phrases.ts";
import type { RoutineTitles } from "./routines.ts";
import type { Step } from "./story.ts";
import type { Sighting } from "./witness.ts";

export interface Telling {
  /** Whether an instruction gets a line of its own. */
  isOwn(action: Action): boolean;
  /** Every instruction, with every change that it made. */
  readonly isComplete: boolean;
  readonly tellsNested: boolean;
  /** The parts whose signals are told. */
  hears(part: string): boolean;
}

/** A line that comes round more often than this is in a loop. */
const MOST_REPEATS = 2;

const FORK_ROUTINE = /^[$.]?FORK/;

export class Narrator {
  private readonly steps: Step[] = [];
  private readonly timesTold = new Map<number, number>();
  private readonly titlesTold = new Set<string>();
  /** Instructions that will share one step, and why. */
  private run: { actions: Action[]; isLoop: boolean; calls: number } | undefined;
  private hasForked = false;
  private isAtForkLevel = false;
  private lastLine: string | undefined;

  constructor(
    private readonly inspector: Inspector,
    private readonly titles: RoutineTitles,
    private readonly telling: Telling,
  ) {}

  tell(happenings: readonly Happening[]): Step[] {
    for (let index = 0; index < happenings.length; index++) {
      const happening = happenings[index];
      if (isAction(happening)) this.tellAction(happening);
      else if (happening.event.kind === "trap" && !this.telling.tellsNested) index = this.skipNested(happenings, index);
      else this.tellEvent(happening);
    }
    this.endRun();
    return this.steps;
  }

  private tellAction(action: Action): void {
    const { physical } = action.event;
    const repeats = this.timesTold.get(physical) ?? 0;
    const isOwn = this.telling.isOwn(action);
    const isLoop = isOwn ? repeats >= MOST_REPEATS : this.run?.isLoop === true;
    this.hasForked ||= FORK_ROUTINE.test(this.inspector.nameOf(physical) ?? "");
    if (this.telling.isComplete || (isOwn && !isLoop)) {
      this.endRun();
      this.timesTold.set(physical, repeats + 1);
      this.noteForkLevel(action);
      this.tellLine(action);
      return;
    }
    const title = this.titleOf(action);
    const beginsRoutine = !isLoop && (this.run?.calls ?? 0) <= 0 && title && !this.titlesTold.has(title);
    if (beginsRoutine || this.run?.isLoop !== isLoop) this.endRun();
    this.run ??= { actions: [], isLoop, calls: 0 };
    this.run.actions.push(action);
    this.run.calls += depthChange(action.event.opcode);
  }

  private noteForkLevel({ event: { time, psw }, depth }: Action): void {
    if (!this.hasForked || this.isAtForkLevel || depth > 0 || priorityOf(psw) > 0) return;
    this.isAtForkLevel = true;
    this.steps.push({
      kind: "heading",
      time,
      text: "Fork level: the rest runs at priority 0, where any interrupt may break in",
    });
  }

  private tellLine(action: Action): void {
    const { event, source, depth, disassembly } = action;
    const { isComplete } = this.telling;
    const effects = [
      ...action.effects,
      ...action.writes,
      ...priorityAfter([action]),
      ...(isComplete ? action.details : []),
    ];
    const place = source ? shortPlace(source) : octal(event.pc);
    const previous = this.steps.at(-1);
    // A macro's instructions all have one source line.
    const isSameLine = source && previous?.kind === "instruction" && previous.source === source && !isComplete;
    if (isSameLine) {
      this.steps[this.steps.length - 1] = { ...previous, effects: [...(previous.effects ?? []), ...effects] };
      return;
    }
    const { code, comment } = splitSource(source?.text ?? disassembly ?? "");
    this.steps.push({ kind: "instruction", time: event.time, place, source, code, text: comment, effects, depth });
  }

  private endRun(): void {
    if (!this.run) return;
    const { actions, isLoop } = this.run;
    const [first] = actions;
    const { event, source, depth } = first;
    this.run = undefined;
    const count = counted(actions.length, "instruction");
    if (isLoop) {
      this.steps.push({
        kind: "routine",
        time: event.time,
        code: "...",
        text: `${count} more, round the same lines`,
        depth,
      });
      return;
    }
    const name = this.inspector.nameOf(event.physical) ?? octal(event.pc);
    const effects = [...new Set(actions.flatMap((action) => action.effects)), ...priorityAfter(actions)];
    const title = this.titleOf(first) ?? "";
    const text = this.titlesTold.has(title) ? "" : title;
    this.titlesTold.add(title);
    this.steps.push({
      kind: FORK_ROUTINE.test(name) ? "fork" : "routine",
      time: event.time,
      place: source && shortPlace(source),
      source,
      code: `[${name}: ${count}]`,
      text,
      effects,
      depth,
    });
  }

  private titleOf({ event, source }: Action): string | undefined {
    const label = this.inspector.nameOf(event.physical);
    return label && source && this.titles.titleOf(label, source.file);
  }

  private tellEvent({ event, depth }: Sighting): void {
    const { time } = event;
    if (event.kind === "grant") this.lastLine = `${event.line}, at BR${event.level},`;
    if (event.kind === "grant" || (event.kind === "signal" && !this.telling.hears(event.part))) return;
    this.endRun();
    if (event.kind === "signal") this.steps.push(...tellSignal(event, this.inspector));
    if (event.kind === "trap") {
      const text = `${this.intruder(event)} The PSW and PC go on the stack, above what is there.`;
      this.steps.push({ kind: "nested", time, text, depth });
    }
    if (event.kind === "return" && depth > 0) {
      const text = `RTI: back to what it broke into, at priority ${priorityOf(event.psw)}.`;
      this.steps.push({ kind: "return", time, text, depth });
    }
  }

  /** Tells a trap or an interrupt in one step. Returns the index of the last happening in it. */
  private skipNested(happenings: readonly Happening[], start: number): number {
    const { event, depth } = happenings[start];
    let end = start;
    while (end + 1 < happenings.length && happenings[end + 1].depth >= depth) {
      const { event: next, depth: nextDepth } = happenings[++end];
      if (next.kind === "return" && nextDepth === depth) break;
    }
    const inside = happenings.slice(start, end + 1);
    const length = formatDuration(happenings[end].event.time - event.time);
    const extent = `Its handler takes ${counted(inside.filter(isAction).length, "instruction")} and ${length}.`;
    this.endRun();
    if (event.kind === "trap")
      this.steps.push({ kind: "nested", time: event.time, text: `${this.intruder(event)} ${extent}` });
    return end;
  }

  private intruder({ cause, vector, oldPsw }: TrapEvent): string {
    const through = `through vector ${octal(vector, 1)}`;
    if (cause !== "interrupt") return `A trap, ${cause}, goes ${through}.`;
    return `${this.lastLine ?? "PIRQ"} breaks in ${through}, since the priority is only ${priorityOf(oldPsw)}.`;
  }
}

function priorityAfter(actions: readonly Action[]): string[] {
  const from = priorityOf(actions[0].event.psw);
  const to = actions.findLast(({ priority }) => priority !== undefined)?.priority ?? from;
  return to === from ? [] : [`priority ${to}`];
}
