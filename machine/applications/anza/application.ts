/** The Anza recorder: telemetry comes in through DTI-11Bs, and goes to tape. */
import * as z from "zod";
import { duration } from "../../../core/settings.ts";
import { elapsedBetween, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { AnzaReader } from "../../../formats/anza/reader.ts";
import type { Program } from "../../../macro11/program.ts";
import { applicationSettings } from "../../description.ts";
import { Machine } from "../../machine.ts";
import { softwareOf } from "../../software.ts";
import { planTelemetry } from "../../telemetry-plan.ts";
import type { Application, SystemRequest } from "../application.ts";
import { buildSystem, type Generated, needBoard } from "../executive.ts";
import { Manual } from "../guide/manual.ts";
import { DriverUnit } from "./buffers.ts";
import { anzaSymbols, dateModule, labelModule, recordedBoards } from "./configuration.ts";
import { Operator } from "./operator.ts";
import { piecesOf } from "./recording.ts";
import { resultsOf } from "./results.ts";

const settings = z.strictObject({
  length: duration.prefault("60s").describe("How much of the synthetic earthquake to record, unless --for is given"),
  buffers: z.int().min(1).max(12).default(8).describe("How many buffers each DTI-11B has"),
});

/** The recorder is ready within a fraction of this, and the board starts at the next swap. */
const LEAD = 1 * SECOND;

export const ANZA: Application = {
  name: "anza",
  accepts: ["replay", "manual"],
  start(request) {
    const { length, buffers } = applicationSettings(request.description, settings);
    const { description, feeds, notes } = planTelemetry(request.description, request.replay, LEAD);
    const boards = recordedBoards(description);
    const machine = new Machine(description, { ...request, feeds });
    const { powerOn, media } = machine.world;

    const generated = {
      symbols: anzaSymbols(description, buffers),
      modules: { "(date).mac": dateModule(powerOn), "(labels).mac": labelModule(feeds) },
    };
    const { program, repairs } = assemble(request, generated);
    machine.load(program);

    // Asked to stop, each board fills the buffer that it is on and one more.
    const shortestBuffer = (Math.min(...boards.map((board) => board.settings.slots)) * SECOND) / feeds[0].rate;
    const end = request.replay ? elapsedBetween(powerOn, feeds[0].end) : syntheticEnd(length, request.duration);
    const names = boards.map(({ name }) => name);
    const operator = new Operator(machine, names, Math.max(0, end - shortestBuffer));

    const tape = media.driveOrBlank(`${needBoard(description, "tape").name}0`);
    const run = { machine, program, operator, boards, feeds, tape, isReplay: request.replay !== undefined };
    let isOver = false;
    return {
      machine,
      program,
      notes: [...repairs, ...notes],
      expectedEnd: Number.isFinite(end) ? end : undefined,
      windDown: () => operator.askToStop(),
      results(stop) {
        isOver = true;
        return resultsOf(run, stop);
      },
      buffersOf(board) {
        const unit = names.indexOf(board);
        return unit < 0 ? undefined : new DriverUnit(machine.bus.memory, program, unit).queuedBuffers();
      },
      openRecording({ raw }) {
        // Going back to a snapshot may have shortened the tape, so the reader starts again.
        let reader = new AnzaReader(tape);
        machine.world.snapshots.onRestore(() => {
          reader = new AnzaReader(tape);
        });
        return () => piecesOf(reader.buffers(!isOver), raw);
      },
    };
  },
};

function assemble(request: SystemRequest, generated: Generated): { program: Program; repairs: readonly string[] } {
  const { sources, options } = softwareOf(request);
  if (request.manual === undefined) return { program: buildSystem(sources, options, generated), repairs: [] };
  const manual = new Manual(request.manual, request.files, sources, request.asPrinted ?? []);
  return manual.attribute(() => ({
    program: buildSystem(sources, { ...options, ...manual.options }, generated),
    repairs: manual.notes,
  }));
}

/** With a duration, the synthetic source lasts as long as asked, and whoever runs the machine stops it. */
function syntheticEnd(length: Nanoseconds, asked: Nanoseconds | undefined): Nanoseconds {
  return asked === undefined ? length : Infinity;
}
