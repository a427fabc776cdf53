import type { Plot } from "../story.ts";
import { DEADLINE, INTERVAL } from "./fasdig.ts";
import { ERROR, FIRST, LAST, NESTED, SWAP } from "./interrupts.ts";

export const PLOTS: readonly Plot[] = [SWAP, FIRST, LAST, ERROR, NESTED, INTERVAL, DEADLINE];
