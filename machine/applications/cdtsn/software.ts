/** Builds the guest's software, and checks that it fits the report's mapping (3.2.1). */
import { InputError } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program } from "../../../macro11/program.ts";
import { softwareOf } from "../../software.ts";
import type { SystemRequest } from "../application.ts";
import { buildSystem, type Generated } from "../executive.ts";

/** The code starts just above the vectors, and CTNCOM fills page 6. */
const BASE = 0o1000;
const CEILING = 0o160000;

/** Each label, and the first address of the mapped page that it must not pass. */
const BOUNDS = [
  ["SECBLD", "SBLEND", "IOBUFS"],
  ["DEMUX", "DMXEND", "OUTBUF"],
  ["the system", "SYSEND", "SECBUF"],
] as const;

export function buildSoftware(request: SystemRequest, generated: Generated): Program {
  const { sources, options } = softwareOf(request);
  const program = buildSystem(sources, { ...options, base: BASE, ceiling: CEILING }, generated);
  for (const [part, ...names] of BOUNDS) {
    const [end, page] = names.map((name) => symbolValue(program, name) ?? 0);
    if (end <= page) continue;
    throw new InputError(`${part} reaches ${octal(end)}, and maps other memory from ${octal(page)}; make it smaller`);
  }
  return program;
}
