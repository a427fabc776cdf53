/** The plainest application: load the sources, and start them. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { buildProgram } from "../../macro11/build.ts";
import { applicationSettings } from "../description.ts";
import { Machine } from "../machine.ts";
import { softwareOf } from "../software.ts";
import { planTelemetry } from "../telemetry-plan.ts";
import type { Application } from "./application.ts";

export const PROGRAM: Application = {
  name: "program",
  accepts: ["programs", "replay"],
  start(request) {
    applicationSettings(request.description, z.strictObject({}));
    const { sources, options } = softwareOf(request);
    if (sources.length === 0 && request.description.cpu.halt !== "odt") {
      throw new InputError(
        'this system has no software; give it some with "pdp11 run FILE", or set cpu.halt=odt to type it in',
      );
    }
    const program = sources.length > 0 ? buildProgram(sources, options) : undefined;
    const { description, feeds, notes } = planTelemetry(request.description, request.replay);
    const machine = new Machine(description, { ...request, feeds });
    if (program) machine.load(program);
    return { machine, program, notes: request.replay ? notes : [], hasOperator: !program };
  },
};
