/** The `rt11` system: our monitor, hosting a user's handlers and program, or a scenario's I/O requests. */
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/numbers.ts";
import { formatDuration } from "../../../core/time.ts";
import { type BuildOptions, buildProgram } from "../../../macro11/build.ts";
import { applicationSettings } from "../../description.ts";
import { Machine, type StopReason } from "../../machine.ts";
import { softwareOf } from "../../software.ts";
import { describeStop } from "../../summary.ts";
import { planTelemetry } from "../../telemetry-plan.ts";
import type { Application, Results, System, SystemRequest } from "../application.ts";
import { Builder } from "./builder.ts";
import { Ending } from "./ending.ts";
import { type Handler, isFor, isHandlerFile, readHandler } from "./handlers.ts";
import { loadJob, monitorSettings } from "./loader.ts";
import { queuedBuffers } from "./queues.ts";
import { RequestTable } from "./requests.ts";

export const rt11Settings = z.strictObject({
  ...monitorSettings,
  example: z.string().describe("The program that runs when there is no other"),
  requester: z.string().describe("The program that queues a scenario's requests"),
  input: z
    .array(z.string().regex(/^[\t -~]{0,80}$/, { error: "a line has up to 80 ASCII characters" }))
    .default([])
    .describe("Lines for .GTLIN, as in a command file"),
});

export const RT11: Application = { name: "rt11", accepts: ["programs", "replay", "requests"], start };

function start(request: SystemRequest): System {
  const settings = applicationSettings(request.description, rt11Settings);
  const { sources, options } = softwareOf(request);
  const { requests = [] } = request;
  const builder = new Builder(request.description, request.files);
  const { own, modules } = sortSources(sources, options, requests.length > 0);
  const shipped = settings.handlers.map((path) => builder.handler(path));
  const handlers = [...shipped.filter((handler) => !own.some((other) => replaces(other, handler))), ...own];

  const usual = own.length > 1 ? undefined : (own.at(0) ?? shipped.at(0));
  const table =
    requests.length > 0 ? new RequestTable(builder.program(settings.requester), requests, handlers, usual) : undefined;
  const job =
    table?.program ?? (modules.length > 0 ? buildProgram(modules, options) : builder.program(settings.example));
  const monitor = builder.program(settings.monitor);
  const file = table ? "the requests" : (modules.at(0) ?? settings.example);
  const program = loadJob({ monitor, handlers, program: job, file, script: settings.input });

  const { description, feeds, notes } = planTelemetry(request.description, request.replay);
  const machine = new Machine(description, { ...request, feeds });
  machine.load(program);
  const ending = new Ending(machine, monitor, program, handlers);
  const results = (stop: StopReason): Results => {
    const extent = `${counted(machine.cpu.instructions, "instruction")} and ${formatDuration(machine.now)} of guest time`;
    const report = ending.hasCome ? [`The program ended after ${extent}.`] : describeStop({ machine, program }, stop);
    return { report, failure: ending.failure };
  };
  return {
    machine,
    program,
    notes: request.replay ? notes : [],
    results,
    outcomes: () => table?.outcomes(machine.bus.memory) ?? [],
    buffersOf: (board) => queuedBuffers(machine, monitor, handlers, board),
  };
}

/** Each source with a `.DRBEG` is a handler. The rest make the program or, if requests take its place, join the handler. */
function sortSources(
  sources: readonly string[],
  options: BuildOptions,
  hasRequests: boolean,
): { own: Handler[]; modules: string[] } {
  const handlerFiles = sources.filter((path) => isHandlerFile(path, options));
  const modules = sources.filter((path) => !handlerFiles.includes(path));
  if (hasRequests && modules.length > 0 && (handlerFiles.length !== 1 || /\.sys$/i.test(handlerFiles[0]))) {
    throw new InputError("this is not a handler, and requests take a program's place; leave out one or the other", {
      file: modules[0],
    });
  }
  const own = handlerFiles.map((path) => readHandler([path, ...(hasRequests ? modules : [])], options));
  const twin = own.find((handler, index) => own.findIndex(({ name }) => name === handler.name) < index);
  if (twin) throw new InputError(`there is already a handler named ${twin.name}; leave one out`, { file: twin.file });
  return { own, modules };
}

function replaces(own: Handler, shipped: Handler): boolean {
  return own.name === shipped.name || isFor(own, shipped.csr);
}
