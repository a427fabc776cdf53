/** Gathers the events of a scene under the instructions that caused them. */
import type { InstructionEvent, MachineEvent } from "../../core/events.ts";
import { octal } from "../../core/numbers.ts";
import type { SourceLine } from "../../macro11/program.ts";
import type { Inspector } from "../inspector.ts";
import { tellAccess, tellWrite } from "./phrases.ts";
import type { Sighting } from "./witness.ts";

/** One instruction, with what it did. */
export interface Action {
  readonly event: InstructionEvent;
  readonly depth: number;
  readonly source?: SourceLine;
  readonly disassembly?: string;
  /** On boards and on the priority. */
  readonly effects: string[];
  /** On named variables. */
  readonly writes: string[];
  /** On the processor's own registers. */
  readonly details: string[];
  readonly boards: Set<string>;
  /** The priority that it left, if it changed it. */
  priority?: number;
}

/** An instruction, or something that happened of its own accord. */
export type Happening = Action | Sighting;

/** Whose registers are the processor's own. */
const PROCESSOR = "cpu";

export function isAction(happening: Happening): happening is Action {
  return "effects" in happening;
}

/** @param line The request whose end is worth telling. */
export function gatherActions(sightings: readonly Sighting[], inspector: Inspector, line?: string): Happening[] {
  const happenings: Happening[] = [];
  let current: { action: Action; registers: readonly number[] } | undefined;
  for (const [index, sighting] of sightings.entries()) {
    const { event, depth, registers = [], disassembly } = sighting;
    if (event.kind === "instruction") {
      current?.action.details.push(...changedRegisters(current.registers, registers));
      const source = inspector.sourceAt(event.physical);
      const action = {
        event,
        depth,
        source,
        disassembly,
        effects: [],
        writes: [],
        details: [],
        boards: new Set<string>(),
      };
      current = { action, registers };
      happenings.push(action);
    } else if (event.kind === "trap" || event.kind === "grant" || event.kind === "return" || event.kind === "signal") {
      // What follows a grant is the processor's own doing, not the last instruction's.
      if (event.kind === "grant" || event.kind === "trap") current = undefined;
      happenings.push(sighting);
    } else if (current && !isReadBeforeWrite(event, sightings.slice(index + 1, index + 4))) {
      attribute(event, current.action, inspector, line);
    }
  }
  return happenings;
}

function attribute(event: MachineEvent, action: Action, inspector: Inspector, line: string | undefined): void {
  if (event.kind === "register") {
    action.boards.add(event.board);
    const list = event.board === PROCESSOR ? action.details : action.effects;
    // A write's event comes after the request that it ends, but is the cause.
    list.splice(list.at(-1)?.endsWith("is dropped") ? -1 : list.length, 0, tellAccess(event, inspector));
  } else if (event.kind === "priority") {
    action.priority = event.to;
  } else if (event.kind === "request" && event.line === line && !event.asserted) {
    action.effects.push("the request is dropped");
  } else if (event.kind === "memory-write") {
    action.writes.push(...tellWrite(event, inspector, action.source?.text));
  }
}

/** BIS and its like read a register and then write it. Only the write is of interest. */
function isReadBeforeWrite(event: MachineEvent, following: readonly Sighting[]): boolean {
  if (event.kind !== "register" || event.access !== "read") return false;
  return following.some(({ event: next }) => {
    return next.kind === "register" && next.time === event.time && next.address === event.address;
  });
}

function changedRegisters(before: readonly number[], after: readonly number[]): string[] {
  const changes = after.flatMap((value, number) => (value === before[number] ? [] : `R${number}=${octal(value)}`));
  return changes.length > 0 ? [changes.join(" ")] : [];
}
