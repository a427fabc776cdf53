/** Faults of the tape. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { TapeController } from "../../devices/storage/tape-controller.ts";
import type { TapeTransport } from "../../devices/storage/tape-transport.ts";
import type { Machine } from "../machine.ts";
import { type FaultKind, faultKind } from "./fault.ts";

function transportOf(machine: Machine): TapeTransport {
  const [controller] = machine.boardsOf(TapeController);
  if (controller === undefined) throw new InputError("this system has no tape drive; add one, or take the fault out");
  return controller.transport;
}

export const TAPE_FAULTS: readonly FaultKind[] = [
  faultKind({
    name: "tape-error",
    summary:
      "The next record to be read or written has a data error, and so has each that starts while the fault lasts",
    usualDuration: 0,
    options: z.strictObject({}),
    prepare(machine) {
      const transport = transportOf(machine);
      return { begin: (duration) => transport.spoil(duration) };
    },
  }),
  faultKind({
    name: "end-of-tape",
    summary: "The end-of-tape marker turns out to lie just ahead",
    usualDuration: Infinity,
    options: z.strictObject({}),
    prepare(machine) {
      const transport = transportOf(machine);
      return { begin: () => transport.moveEndMarkerHere() };
    },
  }),
];
