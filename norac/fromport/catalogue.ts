import type { Driver } from "./driver.ts";
import { ECTN } from "./ectn.ts";
import { REF_TEK } from "./reftek.ts";
import { REPLAY } from "./replay.ts";
import { SYSTEM } from "./system.ts";

export const DRIVERS: readonly Driver[] = [REF_TEK, ECTN, SYSTEM, REPLAY];
