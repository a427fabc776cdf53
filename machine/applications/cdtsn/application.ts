/** The CDTSN Mark IV: outstations send on serial lines, and the guest finds the earthquakes and files them. */
import { formatInstant } from "../../../core/calendar.ts";
import { elapsedBetween, type Nanoseconds, SECOND } from "../../../core/time.ts";
import { Field } from "../../../telemetry/ectn/field.ts";
import { TimeBase } from "../../../telemetry/time-base.ts";
import { applicationSettings, withSettings } from "../../description.ts";
import { Machine } from "../../machine.ts";
import type { Application, System, SystemRequest } from "../application.ts";
import { type Boards, boardsOf } from "./boards.ts";
import { configure } from "./config.ts";
import { eventsOn, prepareDisk } from "./disk.ts";
import { Helicorders } from "./helicorders.ts";
import { LoadMeter } from "./load-meter.ts";
import { Operator } from "./operator.ts";
import { type Plan, planRun } from "./plan.ts";
import { productsOf } from "./products.ts";
import { recordingReader, ringReader } from "./recording.ts";
import { resultsOf } from "./results.ts";
import type { Run } from "./run.ts";
import { type CdtsnSettings, cdtsnSettings } from "./settings.ts";
import { buildSoftware } from "./software.ts";
import { GuestTables } from "./tables.ts";

export const CDTSN: Application = { name: "cdtsn", accepts: ["replay"], start };

/** For a replay's last sample to come through the slowest links, and be drawn. */
const TAIL = 4 * SECOND;

function start(request: SystemRequest): System {
  const settings = applicationSettings(request.description, cdtsnSettings);
  const boards = boardsOf(request.description);
  const plan = planRun(request, settings, boards);
  const description = withSettings(request.description, { "clock.start": formatInstant(plan.powerOn) });
  const program = buildSoftware(request, configure(plan, boards, description));

  const disk = prepareDisk(request.media?.[boards.diskUnit], boards.diskUnit, settings.noise);
  const machine = new Machine(description, { ...request, media: { ...request.media, [boards.diskUnit]: disk } });
  machine.load(program);
  connectField(machine, plan, boards);

  const hasOperator = settings.operator ?? request.replay === undefined;
  const end = endOf(request, settings, plan, hasOperator);
  const run: Run = {
    ...plan,
    machine,
    program,
    disk,
    lastOldEvent: eventsOn(disk).findLast(({ kind }) => kind !== "raw")?.number ?? 0,
    tables: new GuestTables(machine, program, plan.network),
    operator: new Operator(machine, end),
    helicorders: new Helicorders(machine.world, boards),
    meter: new LoadMeter(machine),
  };
  let isOver = false;
  return {
    machine,
    program,
    notes: plan.notes,
    hasOperator,
    expectedEnd: Number.isFinite(end) ? end : undefined,
    windDown: () => run.operator.askToStop(),
    results(stop) {
      isOver = true;
      return resultsOf(run, stop);
    },
    openRecording: ({ raw }) => recordingReader(run, raw, () => isOver),
    openMonitor: () => ringReader(run),
    products: () => productsOf(run),
  };
}

function connectField(machine: Machine, { network, ground }: Plan, { lineNames }: Boards): void {
  const { world, receiver } = machine;
  const field = new Field(world, ground.channels);
  for (const [line, node] of network.lines.entries()) field.connect(node, world.wiring.serialLine(lineNames[line]));
  for (const part of [new TimeBase(world, receiver, network.rate), ...field.parts]) part.start();
  machine.field = field;
}

/** The synthetic ground shakes for as long as `--for` asks, or a person stays at the console. */
function endOf(request: SystemRequest, { length }: CdtsnSettings, plan: Plan, hasOperator: boolean): Nanoseconds {
  if (request.replay) return elapsedBetween(plan.powerOn, plan.ground.end) + TAIL;
  return request.duration !== undefined || (request.interactive && hasOperator) ? Infinity : length;
}
