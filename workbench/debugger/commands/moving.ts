/** The commands that move the machine, forwards and backwards. */
import { parseDuration } from "../../../core/time.ts";
import type { Stride } from "../nesting.ts";
import { showArrival, showPlace } from "../views.ts";
import { countOf, type DebugCommand } from "./command.ts";

export const MOVING: readonly DebugCommand[] = [
  {
    name: "continue",
    short: "c",
    usage: "[DURATION]",
    summary: "run to the next breakpoint, or for so long",
    repeats: true,
    *run(duration, { debug }) {
      const until = duration ? debug.machine.now + parseDuration(duration) : undefined;
      return showArrival(debug.inspector, yield* debug.proceed(until));
    },
  },
  {
    name: "reverse-continue",
    short: "rc",
    summary: "run backwards to the last breakpoint",
    repeats: true,
    *run(_, { debug }) {
      return showArrival(debug.inspector, yield* debug.reverse());
    },
  },
  ...bothWays("step", "run one instruction, following calls and interrupts", "undo one instruction"),
  ...bothWays("next", "run one instruction, with all that it calls", "undo one, with all that it called"),
  ...bothWays("finish", "run until this routine or handler returns", "go back to before it was entered"),
  {
    name: "goto",
    usage: "TIME",
    summary: "go to a guest time, in either direction",
    *run(time, { debug }) {
      yield* debug.history.goTo(Math.min(parseDuration(time), debug.limit));
      return showPlace(debug.inspector);
    },
  },
];

function bothWays(stride: Stride, forwards: string, backwards: string): DebugCommand[] {
  const command = (direction: "forward" | "backward"): Pick<DebugCommand, "usage" | "repeats" | "run"> => ({
    usage: "[COUNT]",
    repeats: true,
    *run(count, { debug }) {
      return showArrival(debug.inspector, yield* debug[direction](stride, countOf(count, 1)));
    },
  });
  return [
    { name: stride, short: stride[0], summary: forwards, ...command("forward") },
    { name: `reverse-${stride}`, short: `r${stride[0]}`, summary: backwards, ...command("backward") },
  ];
}
