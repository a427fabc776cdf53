import { memoryFiles } from "../../core/files.ts";
import { SECOND } from "../../core/time.ts";
import { checkDescription, overrideSource } from "../../machine/description.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { readDescription } from "../../machine/ready-systems.ts";
import { withEnd } from "../../machine/software.ts";
import { startSystem } from "../../machine/system.ts";
import { symbolValue } from "../../macro11/lookup.ts";

/**
 * A `bare` machine with this source loaded, not yet run. Source with no .END starts at its first line, at 1000,
 * with the stack below it. Options: `set` (overrides, which can also add a board), `faults` (as --fault gives them),
 * `boardTypes`, and anything else in a system request, such as `media`, `replay` or `engine`.
 * The machine gains `printed` (the console so far), `symbol(name)` and `word(nameOrAddress, offset)`.
 */
export function loadSource(source, { set = {}, faults = [], boardTypes, ...request } = {}) {
  const description = checkDescription(overrideSource({ ...readDescription("bare"), boardTypes }, set));
  const system = startSystem({
    description,
    files: memoryFiles({ "test.mac": withEnd(source) }),
    programs: ["test.mac"],
    ...request,
  });
  const { machine, program } = system;
  for (const fault of faults) injectFault(system, parseFault(fault));
  machine.cpu.registers[6] = 0o1000;
  machine.printed = "";
  machine.console.onOutput((character) => {
    machine.printed += String.fromCharCode(character);
  });
  machine.symbol = (name) => symbolValue(program, name);
  machine.word = (at, offset = 0) =>
    machine.bus.memory.readWord((typeof at === "string" ? machine.symbol(at) : at) + offset);
  return machine;
}

/** As `loadSource`, then runs it to its HALT. It is an error not to get there within `limit` of guest time. */
export function runSource(source, { limit = 10 * SECOND, ...options } = {}) {
  const machine = loadSource(source, options);
  if (machine.run(limit) !== "halt") throw new Error(`still running, at ${machine.cpu.registers[7].toString(8)}`);
  return machine;
}
