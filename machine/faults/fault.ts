/** Things that can be made to go wrong. */
import type * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { Board } from "../../qbus/board.ts";
import type { Machine } from "../machine.ts";

/** What a fault does to one machine. All that it changes must be state that the machine's parts keep. */
export interface Effect {
  begin(duration: Nanoseconds): void;
  end?(): void;
}

export interface FaultKind<Options = unknown> {
  readonly name: string;
  readonly summary: string;
  /** How long it lasts if nobody says. Infinity: for the rest of the run. */
  readonly usualDuration: Nanoseconds;
  /** The keys that it takes besides `kind`, `at` and `for`. Each has a default, or is optional. */
  readonly options: z.ZodType<Options>;
  /** Throws an `InputError` if the machine has nothing that this could happen to. */
  prepare(machine: Machine, options: Options): Effect;
}

/** Lets TypeScript infer the options from the schema. */
export function faultKind<Options>(kind: FaultKind<Options>): FaultKind {
  return kind as FaultKind;
}

/** For a fault that is one switch. */
export function switched(set: (on: boolean) => void): Effect {
  return { begin: () => set(true), end: () => set(false) };
}

/** The board that a fault's `board` option names, or else the first that it could happen to. */
export function chooseBoard<Kind extends Board>(boards: readonly Kind[], name: string | undefined, kind: string): Kind {
  if (boards.length === 0) throw new InputError(`this system has no ${kind} for that to happen to`);
  const board = name === undefined ? boards[0] : boards.find((candidate) => candidate.name === name);
  if (board) return board;
  const names = boards.map((candidate) => candidate.name);
  throw new InputError(`no ${kind} is named "${name}"; ${suggest(String(name), names)}`);
}

export interface Fault {
  readonly kind: FaultKind;
  /** A guest time, or a label that the program is about to reach for the `pass`th time. */
  readonly at: Nanoseconds | { readonly label: string; readonly pass: number };
  readonly duration: Nanoseconds;
  readonly options: unknown;
}
