/** Faults of the field stations, the microwave link and the time-code receiver. */
import * as z from "zod";
import { MILLISECOND, SECOND } from "../../core/time.ts";
import { Dti11b } from "../../devices/dti-11b/board.ts";
import type { MicrowaveLink } from "../../telemetry/link/microwave-link.ts";
import type { StationCondition } from "../../telemetry/link/relay.ts";
import { MOST_STATIONS } from "../../telemetry/link/serial-word.ts";
import { partsPerMillion, stationNumber } from "../../telemetry/link/settings.ts";
import type { Machine } from "../machine.ts";
import { chooseBoard, type Effect, type FaultKind, faultKind, switched } from "./fault.ts";

const board = z.string().optional().describe("Which DTI-11B, if not the first");
const station = stationNumber.default(0).describe("Which station");

function dtiOf(machine: Machine, name: string | undefined): Dti11b {
  return chooseBoard(machine.boardsOf(Dti11b), name, "DTI-11B");
}

function linkOf(machine: Machine, name: string | undefined): MicrowaveLink {
  return machine.links[machine.boardsOf(Dti11b).indexOf(dtiOf(machine, name))];
}

function atStation(
  machine: Machine,
  where: { board?: string; station: number },
  condition: (on: boolean) => Partial<StationCondition>,
): Effect {
  const link = linkOf(machine, where.board);
  return switched((on) => link.changeStation(where.station, condition(on)));
}

export const TELEMETRY_FAULTS: readonly FaultKind[] = [
  faultKind({
    name: "dropout",
    summary: "The microwave link carries nothing",
    usualDuration: 100 * MILLISECOND,
    options: z.strictObject({ board }),
    prepare(machine, options) {
      const link = linkOf(machine, options.board);
      return switched((on) => link.dropOut(on));
    },
  }),
  faultKind({
    name: "bit-errors",
    summary: "Bits on the microwave link are inverted at random",
    usualDuration: SECOND,
    options: z.strictObject({
      board,
      rate: z.number().positive().max(0.5).default(0.001).describe("The chance for each bit"),
    }),
    prepare(machine, options) {
      const link = linkOf(machine, options.board);
      return switched((on) => link.setBitErrorRate(on ? options.rate : 0));
    },
  }),
  faultKind({
    name: "dead-station",
    summary: "A station sends nothing, so the relay sends component code 3 for it",
    usualDuration: Infinity,
    options: z.strictObject({ board, station }),
    prepare: (machine, options) => atStation(machine, options, (dead) => ({ dead })),
  }),
  faultKind({
    name: "illegal-station",
    summary: "A station's words carry another station code, by default one that the board refuses",
    usualDuration: Infinity,
    options: z.strictObject({
      board,
      station,
      code: stationNumber.default(MOST_STATIONS - 1).describe("The wrong code"),
    }),
    prepare: (machine, options) => atStation(machine, options, (on) => ({ code: on ? options.code : options.station })),
  }),
  faultKind({
    name: "low-battery",
    summary: "A station reports that its battery is low",
    usualDuration: Infinity,
    options: z.strictObject({ board, station }),
    prepare: (machine, options) => atStation(machine, options, (batteryLow) => ({ batteryLow })),
  }),
  faultKind({
    name: "uplink-errors",
    summary: "The relay reports parity errors in a station's words",
    usualDuration: SECOND,
    options: z.strictObject({ board, station }),
    prepare: (machine, options) => atStation(machine, options, (uplinkErrors) => ({ uplinkErrors })),
  }),
  faultKind({
    name: "station-drift",
    summary: "A station's digitizer runs fast or slow, so that samples are dropped or repeated",
    usualDuration: Infinity,
    options: z.strictObject({
      board,
      station,
      ppm: partsPerMillion.default(1000).describe("How fast, in parts per million"),
    }),
    prepare: (machine, options) => atStation(machine, options, (on) => ({ drift: on ? options.ppm : 0 })),
  }),
  faultKind({
    name: "clock-loss",
    summary: "The time-code receiver's pulses and string stop, and with them the swaps",
    usualDuration: 3 * SECOND,
    options: z.strictObject({}),
    prepare: ({ receiver }) => switched((on) => receiver.silence(on)),
  }),
  faultKind({
    name: "clock-drift",
    summary: "The receiver runs fast or slow, admits its error, and steps back to true time at the end",
    usualDuration: Infinity,
    options: z.strictObject({ ppm: partsPerMillion.default(1000).describe("How fast, in parts per million") }),
    prepare: ({ receiver }, { ppm }) => switched((on) => receiver.setDrift(on ? ppm : 0)),
  }),
  faultKind({
    name: "wrong-time-string",
    summary: "The receiver's serial string disagrees with its BCD outputs",
    usualDuration: Infinity,
    options: z.strictObject({ seconds: z.int().min(-1e8).max(1e8).default(7).describe("How far ahead the string is") }),
    prepare: ({ receiver }, { seconds }) => switched((on) => receiver.setStringError(on ? seconds : 0)),
  }),
  faultKind({
    name: "no-time-latch",
    summary: "TOYLAT does not reach the GT-368, which keeps its old time",
    usualDuration: Infinity,
    options: z.strictObject({ board }),
    prepare(machine, options) {
      const dti = dtiOf(machine, options.board);
      return switched((on) => dti.breakLatch(on));
    },
  }),
];
