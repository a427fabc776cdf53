/** The plainest application: load the sources, and start them. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { octal } from "../../core/numbers.ts";
import { buildProgram } from "../../macro11/build.ts";
import { formatDiagnostic } from "../../macro11/diagnostics.ts";
import { applicationSettings } from "../description.ts";
import { Machine, type StopReason } from "../machine.ts";
import { softwareOf } from "../software.ts";
import { describeStop } from "../summary.ts";
import { planTelemetry } from "../telemetry-plan.ts";
import type { Application, Results } from "./application.ts";

const [SP, PC] = [6, 7];
/** RT-11's requests are EMT 340 to EMT 375. */
const REQUESTS = { first: 0o104340, last: 0o104375 };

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
    const warnings: string[] = [];
    const program =
      sources.length > 0
        ? buildProgram(sources, {
            ...options,
            onWarning: (each) => warnings.push(`warning: ${formatDiagnostic(each)}`),
          })
        : undefined;
    const { description, feeds, notes } = planTelemetry(request.description, request.replay);
    const machine = new Machine(description, { ...request, feeds });
    if (program) machine.load(program);
    if (program?.stack !== undefined) machine.cpu.registers[SP] = program.stack;
    const results = (stop: StopReason): Results => {
      const failure = stop === "halt" ? unansweredRequest(machine) : undefined;
      return { report: failure ? [] : describeStop({ machine, program }, stop), failure };
    };
    return { machine, program, notes: [...warnings, ...(request.replay ? notes : [])], hasOperator: !program, results };
  },
};

/** With no monitor, a request traps through an empty vector to the HALT at 0, and leaves its address on the stack. */
function unansweredRequest({ cpu, bus: { memory } }: Machine): string | undefined {
  const wordAt = (address: number): number =>
    address >= 0 && address < memory.size ? memory.readWord(address & ~1) : 0;
  const address = wordAt(cpu.registers[SP]) - 2;
  const instruction = wordAt(address);
  if (cpu.registers[PC] !== 2 || instruction < REQUESTS.first || instruction > REQUESTS.last) return undefined;
  const request = `EMT ${octal(instruction & 0o377, 3)} at ${octal(address)}`;
  return `${request} is a request to RT-11, and this system has no monitor; add --system rt11`;
}
