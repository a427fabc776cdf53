import { memoryFiles } from "../../core/files.ts";
import { SECOND } from "../../core/time.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { symbolValue } from "../../macro11/lookup.ts";

/** Runs a ready system with these files until it stops, after any `prepare`. Gives the system, its console, and words by symbol. */
export function runSystem(name, files, { set = {}, faults = [], typed = "", limit = 60 * SECOND, ...request } = {}) {
  const system = startSystem({ description: describeSystem(name, set), files: memoryFiles(files), ...request });
  const { machine } = system;
  let printed = "";
  machine.console.onOutput((character) => {
    printed += character === 0o15 ? "" : String.fromCharCode(character);
  });
  machine.console.type(Buffer.from(typed));
  for (const fault of faults) injectFault(system, parseFault(fault));
  request.prepare?.(system);
  const stop = machine.run(limit);
  const words = (symbol, count = 1) =>
    Array.from({ length: count }, (_, i) => machine.bus.memory.readWord(symbolValue(system.program, symbol) + 2 * i));
  return { ...system, ...system.results(stop), stop, printed, words };
}

/** Runs the lines as an RT-11 program, with every request that they name, an AREA, and an exit at the end. */
export function runProgram(code, data = "", { files = {}, ...options } = {}) {
  const requests = new Set([...`${code}\n${data}`.matchAll(/(?<=^|[\s:])\.[A-Z]{4,}/gm)].map(([name]) => name));
  const calls = [...requests].filter((name) => !/^\.(WORD|BYTE|BLK[BW]|ASCI[IZ]|EVEN|RAD|LIMIT)$/.test(name));
  const source = `\t.MCALL\t${[".EXIT", ...calls]}\nSTART:${code}\n\t.EXIT\nAREA:\t.BLKW\t10\n${data}\n\t.END\tSTART\n`;
  const all = { ...files, "test.mac": source };
  return runSystem("rt11", all, { programs: Object.keys(all), ...options });
}
