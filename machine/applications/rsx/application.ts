/** A home for the user's RSX-11M driver: our executive, with tables to suit, and a task that queues requests. */
import { InputError } from "../../../core/errors.ts";
import { Medium } from "../../../core/media.ts";
import { MemoryStore } from "../../../core/storage.ts";
import { BLOCK_BYTES, RL02 } from "../../../formats/media/disk-models.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import type { Memory } from "../../../qbus/memory.ts";
import { isBundled } from "../../bundled.ts";
import { applicationSettings, isChosen } from "../../description.ts";
import { Machine } from "../../machine.ts";
import { planTelemetry } from "../../telemetry-plan.ts";
import type { Application, Results } from "../application.ts";
import { crashOf, haveTasksExited, placeBefore } from "../executive.ts";
import { describeRequests } from "./report.ts";
import { RequestTable } from "./requests.ts";
import { rsxSettings } from "./settings.ts";
import { buildRsx } from "./software.ts";
import type { Device, Layout } from "./tables.ts";

/** Offsets in a device control block. */
const DCB = { firstUcb: 2, units: 6, ucbBytes: 0o10 } as const;
/** Their drivers keep command packets of their own, which the controller reads and writes as well as the buffers. */
const PACKET_BOARDS = ["tape", "du"];
const DISK_BOARDS = ["rk", "rl"];

export const RSX: Application = {
  name: "rsx",
  accepts: ["programs", "replay", "requests", "manual"],
  start(request) {
    const settings = applicationSettings(request.description, rsxSettings);
    // The ready system's requests are only a demonstration of its own drivers.
    const isDemonstration =
      isBundled(request.description.source.file) && !isChosen(request.description, "rsx.requests");
    const wanted = request.requests ?? (isDemonstration && request.programs?.length ? [] : settings.requests);
    const { description, feeds, notes } = planTelemetry(request.description, request.replay, 0);
    const { program, layout, requests, repairs } = buildRsx({ ...request, description }, settings, wanted);

    const media = { ...blankDisks(layout.devices), ...request.media };
    const machine = new Machine(description, { ...request, feeds, media });
    machine.load(program);
    assignLuns(machine.bus.memory, program, layout);
    const table = new RequestTable(requests, machine.bus.memory, program);

    return {
      machine,
      program,
      notes: [...repairs, ...(request.replay ? notes : [])],
      outcomes: () => table.outcomes(),
      results: (stop): Results => ({
        report: describeRequests(requests, table.outcomes()),
        summary: { requests: table.outcomes().map(({ data: _, ...outcome }) => outcome) },
        failure: stop === "halt" ? strayHalt(machine, program) : undefined,
      }),
      buffersOf(board) {
        const device = layout.devices.find((candidate) => candidate.board?.name === board);
        const isKnown = device?.board && !PACKET_BOARDS.includes(device.board.type.name) && layout.tasks.length === 1;
        return isKnown ? table.underWay().filter((placed) => placed.device === device.driver.name) : undefined;
      },
    };
  },
};

/** The first drive of a disk controller that has a driver holds a blank disk, unless the user attaches one. */
function blankDisks(devices: readonly Device[]): Record<string, Medium> {
  const disks: Record<string, Medium> = {};
  for (const { board, settings } of devices) {
    if (!board || !DISK_BOARDS.includes(board.type.name)) continue;
    // Its size decides the kind of drive, and RSX-11M V3.1 knows the RL01 alone.
    const blocks = Math.min(settings.blocks ?? 0, RL02.blocks);
    disks[`${board.name}0`] = new Medium(new MemoryStore(new Uint8Array(blocks * BLOCK_BYTES)));
  }
  return disks;
}

/** A driver's own tables need not label their units, so each is found from the DCB, as RSX's ALUN$ finds it. */
function assignLuns(memory: Memory, program: Program, { luns }: Layout): void {
  const table = symbolValue(program, "$LUNTB") ?? 0;
  for (const [index, { device, unit }] of luns.entries()) {
    const dcb = symbolValue(program, `$${device}DAT`) ?? 0;
    const [lowest, highest] = memory.bytes.subarray(dcb + DCB.units);
    if (unit < lowest || unit > highest) {
      throw new InputError(`${device}'s tables have no unit ${unit}; ask for one from ${lowest} to ${highest}`);
    }
    const ucb = memory.readWord(dcb + DCB.firstUcb) + (unit - lowest) * memory.readWord(dcb + DCB.ucbBytes);
    memory.writeWord(table + 2 * (index + 1), ucb);
  }
}

function strayHalt(machine: Machine, program: Program): string | undefined {
  const pc = machine.cpu.registers[7];
  if (haveTasksExited(machine, program)) return undefined;
  return crashOf(machine, program) ?? `the processor halted ${placeBefore(program, pc)}, with a task still at work`;
}
