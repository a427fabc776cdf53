import type { BoardType } from "../qbus/board.ts";
import { AAV11 } from "./analog/aav11.ts";
import { ADC } from "./analog/adc.ts";
import { KWV11 } from "./clocks/kwv11.ts";
import { LINE_CLOCK } from "./clocks/line-clock.ts";
import { DTI_11B } from "./dti-11b/board.ts";
import { GT_368 } from "./gt-368.ts";
import { DRV11 } from "./parallel/drv11.ts";
import { CONSOLE } from "./serial/dl11.ts";
import { DLVJ1 } from "./serial/dlvj1.ts";
import { DZQ11 } from "./serial/dzq11.ts";
import { MSCP } from "./storage/mscp.ts";
import { RK11 } from "./storage/rk11.ts";
import { RLV12 } from "./storage/rlv12.ts";
import { TAPE } from "./storage/tape.ts";

/** Every board that a description can name. */
export const BOARD_TYPES: readonly BoardType[] = [
  DTI_11B,
  GT_368,
  CONSOLE,
  DZQ11,
  DLVJ1,
  LINE_CLOCK,
  KWV11,
  ADC,
  AAV11,
  DRV11,
  TAPE,
  RK11,
  RLV12,
  MSCP,
];
