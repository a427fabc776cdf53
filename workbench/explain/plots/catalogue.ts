import type { Plot } from "../story.ts";
import { MARK, SECOND_ENDS, TICK, TRIGGER } from "./cdtsn.ts";
import { DEADLINE, INTERVAL } from "./fasdig.ts";
import { ERROR, FIRST, LAST, NESTED, SWAP } from "./interrupts.ts";

export const PLOTS: readonly Plot[] = [
  SWAP,
  FIRST,
  LAST,
  ERROR,
  NESTED,
  SECOND_ENDS,
  TICK,
  MARK,
  TRIGGER,
  INTERVAL,
  DEADLINE,
];
