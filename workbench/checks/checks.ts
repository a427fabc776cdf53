/** Sets all the checks that need only one run to watch a machine. */
import { checkBufferAddresses } from "./buffer-address.ts";
import { checkClockFlags } from "./clock-flags.ts";
import { type BuffersOf, DmaChecks } from "./dma.ts";
import { HangCheck } from "./hang.ts";
import { InterruptChecks } from "./interrupts.ts";
import { checkReadOnlyBits } from "./read-only.ts";
import { StackCheck } from "./stack.ts";
import type { Watch } from "./watch.ts";

export interface CheckOptions {
  readonly buffersOf: BuffersOf;
  /** The return address that a fragment was given. */
  readonly exit?: number;
}

/** The watch must be following instructions. Only the hang check has anything to do at the end. */
export function startChecks(watch: Watch, { buffersOf, exit }: CheckOptions): HangCheck {
  new StackCheck(watch, exit);
  new DmaChecks(watch, buffersOf);
  checkBufferAddresses(watch);
  checkReadOnlyBits(watch);
  const interrupts = new InterruptChecks(watch);
  checkClockFlags(watch, interrupts);
  return new HangCheck(watch, interrupts);
}
