/** Starts whatever is on a disk or a tape, as a boot ROM would. The reading is done by the guest. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { buildProgram } from "../../macro11/build.ts";
import { symbolValue } from "../../macro11/lookup.ts";
import { BUNDLED_ROOT } from "../bundled.ts";
import { applicationSettings, type BoardPlan, type Description } from "../description.ts";
import { Machine } from "../machine.ts";
import { parseUnit, STORAGE_BOARDS } from "../media/units.ts";
import { planTelemetry } from "../telemetry-plan.ts";
import type { Application, Results } from "./application.ts";

const settings = z.strictObject({ unit: z.string().describe('The drive to start from, such as "rk0"') });

export const BOOTSTRAP: Application = {
  name: "bootstrap",
  accepts: ["replay"],
  start(request) {
    const { unit } = applicationSettings(request.description, settings);
    const { type, settings: wiring } = boardOf(unit, request.description);
    const { address, controller } = wiring as { address: number; controller?: string };
    if (request.media?.[unit] === undefined) {
      throw new InputError(`there is nothing in ${unit} to boot; add --attach ${unit}=FILE`);
    }
    const source = `${BUNDLED_ROOT}/drivers/boot/${type.name === "tape" ? controller : type.name}.mac`;
    const defines = { CSR: address, UNIT: parseUnit(unit).number };
    const program = buildProgram([source], { files: request.files, defines });

    const { description, feeds, notes } = planTelemetry(request.description, request.replay);
    const machine = new Machine(description, { ...request, feeds });
    machine.load(program);
    const results = (stop: string): Results => {
      const hasFailed = stop === "halt" && machine.cpu.registers[7] - 2 === symbolValue(program, "FAIL");
      return { report: [], failure: hasFailed ? `the bootstrap could not read a boot block from ${unit}` : undefined };
    };
    // The program is not passed on: the guest soon overwrites it, and its labels would mislead.
    return { machine, notes: request.replay ? notes : [], hasOperator: true, results };
  },
};

function boardOf(unit: string, { boards, source }: Description): BoardPlan {
  const drives = boards.filter(({ type }) => STORAGE_BOARDS.includes(type.name));
  const board = drives.find(({ name }) => name === parseUnit(unit).board);
  if (board) return board;
  const cure =
    drives.length > 0 ? `choose from ${drives.map(({ name }) => `${name}0`).join(", ")}` : "add a disk or a tape";
  throw new InputError(`this system has no unit "${unit}" to boot; ${cure}`, source.locate(["bootstrap", "unit"]));
}
