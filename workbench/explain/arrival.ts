/** Tells how an interrupt arrives: its cause on the board, the request, what it waited for, the grant and the vector. */
import type { GrantEvent, TrapEvent } from "../../core/events.ts";
import { counted, octal } from "../../core/numbers.ts";
import { formatDuration } from "../../core/time.ts";
import { boardOf, type Episode } from "../episodes.ts";
import { changesIn, describeFields, describeLevel, type Inspector, isFlag, priorityOf } from "../inspector.ts";
import { placeOf, tellSignal } from "./phrases.ts";
import type { Step } from "./story.ts";
import type { Sighting, Standing, Testimony } from "./witness.ts";

export function tellArrival(episode: Episode, testimony: Testimony, inspector: Inspector): Step[] {
  const { grant, trap } = episode;
  const { standing } = testimony;
  const entry = tellEntry(trap, testimony.interrupted, inspector);
  if (!grant || !standing) {
    const cause =
      trap.cause === "interrupt" ? "The program has asked for an interrupt through PIRQ" : `A trap: ${trap.cause}`;
    const text = `${cause}, after ${placeOf(testimony.during[0]?.after, inspector)}.`;
    return [
      { kind: "heading", time: trap.time, text: "The processor" },
      { kind: "grant", time: trap.time, text },
      ...entry,
    ];
  }

  const board = boardOf(episode);
  const time = grant.requestedAt;
  const causes = testimony.before.flatMap(({ event }) => {
    const isCause = event.kind === "signal" && event.time === time && event.part === board;
    return isCause ? tellSignal(event, inspector, testimony.bytesMoved) : [];
  });
  return [
    { kind: "heading", time, text: "The board" },
    ...causes,
    ...tellFlags(standing, inspector, time),
    { kind: "request", time, text: `${board} requests an interrupt, on the bus's line BR${grant.level}.` },
    { kind: "heading", time, text: "The processor" },
    ...tellWait(grant, standing, testimony.before, inspector),
    {
      kind: "grant",
      time: grant.time,
      text: `It grants the request, and ${board} answers with its vector, ${octal(grant.vector, 1)}.`,
    },
    ...entry,
  ];
}

/** The flags that the board has just raised, and the register as it now stands. */
function tellFlags({ earlier, registers }: Standing, inspector: Inspector, time: number): Step[] {
  return [...registers].flatMap(([address, value]): Step[] => {
    const register = inspector.registerAt(address);
    if (!register) return [];
    const { layout } = register.binding;
    const raised = Object.entries(changesIn(layout, earlier.get(address) ?? value, value))
      .filter(([name, bit]) => bit === 1 && isFlag(layout.masks[name]))
      .map(([name]) => name);
    if (raised.length === 0) return [];
    const effects = [`${register.board}.${layout.name} holds ${describeFields(layout, value).join(" ")}`];
    return [{ kind: "flags", time, text: `${register.board} sets ${raised.join(", ")}.`, effects }];
  });
}

function tellWait(grant: GrantEvent, standing: Standing, before: readonly Sighting[], inspector: Inspector): Step[] {
  const { level, requestedAt } = grant;
  const steps: Step[] = [{ kind: "wait", time: requestedAt, text: tellStanding(grant, standing, inspector) }];

  const others = before.flatMap(({ event }) => (event.kind === "grant" && event.time < grant.time ? event : []));
  for (const line of new Set(others.map((other) => other.line))) {
    const [first, ...rest] = others.filter((other) => other.line === line);
    const why = first.level > level ? ", which outranks it" : first.level === level ? ", nearer on the bus" : "";
    const often = rest.length > 0 ? `, ${counted(rest.length + 1, "time")}` : "";
    const text = `${line} (BR${first.level}${standing.isHeld ? "" : why}) is served first${often}.`;
    steps.push({ kind: "wait", time: first.time, text });
  }

  const release = before.findLast(({ event }) => event.kind === "priority" && event.from >= level && event.to < level);
  if (release?.event.kind === "priority" && !standing.isHeld) {
    const text = `${placeOf(release.after, inspector)} lowers the priority to ${release.event.to}.`;
    steps.push({ kind: "wait", time: release.event.time, text });
  }
  if (grant.time > requestedAt) {
    steps.push({
      kind: "wait",
      time: grant.time,
      text: `The request has waited ${formatDuration(grant.time - requestedAt)}.`,
    });
  }
  return steps;
}

function tellStanding({ level }: GrantEvent, standing: Standing, inspector: Inspector): string {
  const priority = priorityOf(standing.psw);
  const handler = standing.inHandlerOf?.grant ? `, in the handler of ${standing.inHandlerOf.grant.line}` : "";
  const activity = standing.isResting ? "idle in a WAIT" : `running ${placeOf(standing.instruction, inspector)}`;
  const doing = `It is ${activity}${handler}, at priority ${priority}.`;
  if (standing.isHeld) return `${doing} But a fault keeps the request from reaching it.`;
  if (priority >= level) return `${doing} The request must wait until that is below ${level}.`;
  if (standing.busIsTaken) return `${doing} That is below ${level}, but DMA has the bus, and must finish first.`;
  if (standing.isResting) return `${doing} That is below ${level}, so it listens.`;
  return `${doing} That is below ${level}, so it listens once the instruction is over.`;
}

function tellEntry(trap: TrapEvent, interrupted: number | undefined, inspector: Inspector): Step[] {
  const { time, vector, oldPc, oldPsw, pc, psw } = trap;
  const pushed = `its PSW, ${octal(oldPsw)}, and its PC, ${inspector.describeAddress(oldPc, interrupted)}`;
  const loaded = `a new PC, ${octal(pc)}, and PSW, ${octal(psw)}: ${describeLevel(psw)}`;
  const unset = pc === 0 ? " The vector was never set." : "";
  return [
    { kind: "push", time, text: `It pushes ${pushed}, on the stack.` },
    { kind: "vector", time, text: `From ${octal(vector, 1)} and ${octal(vector + 2, 1)} it loads ${loaded}.${unset}` },
  ];
}
