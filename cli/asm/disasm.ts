/** `pdp11 disasm`. */
import { InputError } from "../../core/errors.ts";
import { Machine } from "../../machine/machine.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { disassembleModule, disassembleProgram } from "../../macro11/disassembler/disassemble.ts";
import type { NamedRegister } from "../../macro11/disassembler/namer.ts";
import { readImage } from "../../macro11/images.ts";
import { SIGNIFICANT_CHARACTERS } from "../../macro11/names.ts";
import { readDirectory } from "../../macro11/objects/directory.ts";
import { modulesIn } from "../../macro11/objects/object-library.ts";
import { objectFraming } from "../../macro11/objects/read.ts";
import { readInput } from "../../macro11/source/text.ts";
import { HOST_FILES } from "../host-files.ts";
import { PRINTED, refuseOverwriting } from "../overwriting.ts";
import type { DisasmFlags } from "./flags.ts";
import { formatOf, parseAddress, unknownFormat } from "./options.ts";
import { deliver } from "./outputs.ts";

const DISKS = { rk: {}, rl: {}, du: {} };
/** These say nothing without their board's name. */
const VAGUE_NAME = /^(\w{2,3}|DATA|CSR\d+)$/;

export function disasm(file: string, flags: DisasmFlags): void {
  refuseOverwriting([file], [flags.out]);
  const bytes = readInput(HOST_FILES, file);
  const format = flags.format ?? formatOf(file) ?? ((objectFraming(bytes) || readDirectory(bytes, file)) && "obj");
  if (!format) throw unknownFormat(file);
  if (flags.base !== undefined && format !== "raw") {
    throw new InputError("only a raw image needs a base, since this one holds its own addresses; leave it out", {
      file,
    });
  }
  const entries = (flags.entry ?? []).map((text) => parseAddress("--entry", text));
  const options = { entries, registers: registersOf(flags.system) };
  const source =
    format === "obj" || format === "rsx-obj"
      ? modulesIn(bytes, file).map((module) => disassembleModule(module, options))
      : [disassembleProgram(readImage(bytes, format, file, parseAddress("--base", flags.base ?? "0")), options)];
  deliver(flags.out ?? PRINTED, source.join("\n"));
}

function registersOf(system: string | undefined): Map<number, NamedRegister> {
  const description = describeSystem(system ?? "bare", system === undefined ? DISKS : {}, HOST_FILES);
  const registers = new Machine(description).bus.ioPage.registers.toReversed();
  return new Map(
    registers.map(({ board, address, binding: { layout } }) => {
      const needsBoard = !["cpu", "line-clock"].includes(board) && VAGUE_NAME.test(layout.name);
      const prefix = needsBoard ? board.slice(0, SIGNIFICANT_CHARACTERS - layout.name.length) : "";
      return [address, { name: (prefix + layout.name).toUpperCase(), title: `${board}: ${layout.title}` }];
    }),
  );
}
