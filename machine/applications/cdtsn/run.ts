/** All that is needed to say what became of a run. */
import type { Medium } from "../../../core/media.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Machine } from "../../machine.ts";
import { type EventFile, eventsOn } from "./disk.ts";
import type { Helicorders } from "./helicorders.ts";
import type { LoadMeter } from "./load-meter.ts";
import type { Operator } from "./operator.ts";
import type { Plan } from "./plan.ts";
import type { GuestTables } from "./tables.ts";

export interface Run extends Plan {
  readonly machine: Machine;
  readonly program: Program;
  readonly tables: GuestTables;
  readonly operator: Operator;
  readonly helicorders: Helicorders;
  readonly meter: LoadMeter;
  readonly disk: Medium;
  /** The highest event number that the disk came with. */
  readonly lastOldEvent: number;
}

/** The events that this run has demultiplexed, and that are still on the disk. */
export function eventsOf({ disk, lastOldEvent }: Run): EventFile[] {
  return eventsOn(disk).filter(({ number, kind }) => number > lastOldEvent && kind !== "raw");
}
