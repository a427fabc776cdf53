/** What the checks look for, and how they say what they found. */
import type { Nanoseconds } from "../../core/time.ts";
import type { SourceLine } from "../../macro11/program.ts";

/** Each check's name, and the usual cure for what it finds. */
export const CURES = {
  "clobbered-register": "Save the register before this line, and restore it before the interrupt returns.",
  "unbalanced-stack": "Pop exactly what was pushed, on every path to the return.",
  "request-not-cleared": "Clear the request in the board before the handler returns.",
  "priority-dropped": "Keep the priority at the board's level or above until its request has been cleared.",
  "unset-vector": "Put a handler's address and priority into the vector first.",
  "dma-into-code": "Check the address and the length that the board is given.",
  "dma-outside-buffer": "Check the address that the board is given, and the buffer's length against all that it moves.",
  "late-buffer-address": "Load the address before the board needs it.",
  "early-buffer-address": "Wait for the swap that takes one address before loading the next.",
  "floating-bit": "Mask those bits off with BIC before the value is used.",
  "read-only-bit": "Check the mask against the register's layout.",
  hang: 'See what it waits for; if it is only slow, raise "for".',
  race: "Raise the priority around these lines, or make the change in one instruction.",
} as const;

export type CheckName = keyof typeof CURES;

export const CHECK_NAMES = Object.keys(CURES) as [CheckName, ...CheckName[]];

export interface Finding {
  readonly check: CheckName;
  readonly message: string;
  /** When it first happened. */
  readonly time: Nanoseconds;
  /** The time whose steps best explain it: for DMA, that is when the transfer was set up. */
  readonly moment: Nanoseconds;
  /** The physical address of the instruction to blame. */
  readonly address: number;
  /** The nearest label at or before it. */
  readonly label?: string;
  readonly source?: SourceLine;
  /** How many times it happened there. */
  readonly count: number;
}

/** After one of these the program is off its rails, and whatever else goes wrong says little. */
const DERAILING: readonly CheckName[] = [
  "unbalanced-stack",
  "request-not-cleared",
  "priority-dropped",
  "unset-vector",
  "dma-into-code",
  "hang",
];

export function derails({ check }: Finding): boolean {
  return DERAILING.includes(check);
}
