/** Faults of the bus, the memory, the serial lines and the power supply. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { octal } from "../../core/numbers.ts";
import { octalNumber } from "../../core/settings.ts";
import { MILLISECOND, SECOND } from "../../core/time.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import { Dl11 } from "../../devices/serial/dl11.ts";
import { Dzq11 } from "../../devices/serial/dzq11.ts";
import { ADDRESS_SPACE } from "../../qbus/memory.ts";
import type { Machine } from "../machine.ts";
import { chooseBoard, type FaultKind, faultKind, switched } from "./fault.ts";

function vectorToHold(machine: Machine, chosen: number | undefined): number {
  const vectors = machine.bus.interrupts.lines.map((line) => line.vector);
  const vector = chosen ?? machine.boardsOf(Dti11b).at(0)?.settings.vector;
  if (vector !== undefined && vectors.includes(vector)) return vector;
  throw new InputError(`give the vector to hold off, one of ${vectors.map((known) => octal(known, 1)).join(", ")}`);
}

export const COMPUTER_FAULTS: readonly FaultKind[] = [
  faultKind({
    name: "bus-hog",
    summary: "Another bus master keeps the bus from the processor and from DMA",
    usualDuration: MILLISECOND,
    options: z.strictObject({}),
    prepare: ({ bus }) => ({ begin: (duration) => bus.dma.hog(duration) }),
  }),
  faultKind({
    name: "missing-memory",
    summary: "Memory does not answer DMA",
    usualDuration: MILLISECOND,
    options: z.strictObject({
      from: octalNumber.prefault(0).describe("The first physical address that is missing"),
      to: octalNumber.prefault(ADDRESS_SPACE).describe("The first that answers again"),
    }),
    prepare: ({ bus }, { from, to }) => switched((on) => bus.dma.deafen(on ? from : 0, on ? to : 0)),
  }),
  faultKind({
    name: "held-interrupt",
    summary: "An interrupt request stands, but is not granted",
    usualDuration: 300 * MILLISECOND,
    options: z.strictObject({ vector: octalNumber.optional().describe("Which one, if not the buffer swap") }),
    prepare(machine, options) {
      const vector = vectorToHold(machine, options.vector);
      return switched((on) => machine.bus.interrupts.hold(vector, on));
    },
  }),
  faultKind({
    name: "serial-overrun",
    summary: "A serial line loses its next character and all that come for the duration, then reports an overrun",
    usualDuration: 0,
    options: z.strictObject({
      board: z.string().optional().describe("Which board, if not the first DZQ11"),
      line: z.int().min(0).max(3).optional().describe("Which line of a DZQ11, if not all"),
    }),
    prepare(machine, options) {
      const board = chooseBoard([...machine.boardsOf(Dzq11), ...machine.boardsOf(Dl11)], options.board, "serial board");
      return { begin: (duration) => board.injectOverrun(duration, options.line) };
    },
  }),
  faultKind({
    name: "power-fail",
    summary: "The mains fail. The processor has 4 ms to save itself, and memory keeps its contents",
    usualDuration: SECOND,
    options: z.strictObject({}),
    prepare: ({ power }) => ({ begin: () => power.cutMains(), end: () => power.restoreMains() }),
  }),
];
