/** Does what RT-11's bootstrap and its LOAD and RUN commands do: puts the monitor, handlers and a program in memory. */
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { grouped } from "../../../core/numbers.ts";
import { toLatin1 } from "../../../core/text.ts";
import { encodeRad50 } from "../../../formats/rad50.ts";
import { bytesOf } from "../../../formats/words.ts";
import { MemoryImage } from "../../../macro11/linker/memory-image.ts";
import { symbolValue } from "../../../macro11/lookup.ts";
import type { Program, Segment } from "../../../macro11/program.ts";
import type { Handler } from "./handlers.ts";

/** The words of low memory that describe the program. */
const JOB = { start: 0o40, stack: 0o42, status: 0o44, top: 0o50 };
const USUAL_STACK = 0o1000;
const HAS_OVERLAYS = 0o1000;
/** Below this lie the vectors and the words above. */
const VECTORS_END = 0o500;
/** The monitor needs all that a program can address, up to the I/O page. */
export const LEAST_MEMORY = 0o160000;

/** The settings of every application that runs on this monitor. */
export const monitorSettings = {
  monitor: z.string().describe("The monitor's source"),
  handlers: z.array(z.string()).default([]).describe("Handlers to load, as source or .SYS files"),
};

export interface Job {
  readonly monitor: Program;
  readonly handlers: readonly Handler[];
  readonly program: Program;
  /** What to call the program in messages. */
  readonly file: string;
  /** The lines of a command file, for `.GTLIN`. */
  readonly script?: readonly string[];
}

export function addressIn(program: Program, name: string): number {
  const value = symbolValue(program, name);
  if (value === undefined) throw new InputError(`the guest's source no longer defines ${name}; put it back`);
  return value;
}

export function wordsAt(address: number, ...words: readonly number[]): Segment {
  return { address, bytes: bytesOf(words) };
}

/** All of memory at power-on. The program's symbols come first, so that they win over the monitor's. */
export function loadJob(job: Job): Program {
  const { monitor, handlers, program, script = [] } = job;
  const at = (name: string): number => addressIn(monitor, name);
  if (handlers.length > at("MAXDEV"))
    throw new InputError(`the monitor has room for ${at("MAXDEV")} handlers; load fewer`);

  let ceiling = at("BASE");
  const reserve = (bytes: number): number => {
    ceiling -= bytes + (bytes & 1);
    return ceiling;
  };
  const places = handlers.map((handler) => reserve(handler.program.segments[0].bytes.length));
  const text = toLatin1(`${script.map((line) => `${line}\n`).join("")}\0`);
  const textAddress = reserve(text.length);

  const parts = [program, ...handlers.map((handler, index) => moved(handler.program, places[index])), monitor];
  return {
    start: monitor.start,
    symbols: parts.flatMap(({ symbols }) => symbols),
    statements: parts.flatMap(({ statements }) => statements).sort((a, b) => a.address - b.address),
    segments: [
      ...parts.flatMap(({ segments }) => segments),
      ...describeJob(job, ceiling),
      { address: textAddress, bytes: text },
      wordsAt(at("SCRIPT"), textAddress),
      wordsAt(at("CEILNG"), ceiling),
      wordsAt(at("NAMES"), ...handlers.flatMap(({ name }) => encodeRad50(name))),
      wordsAt(at("FILES"), ...places),
    ],
  };
}

/** Fills in what LINK would have, unless the program has set it. */
function describeJob({ program, file }: Job, ceiling: number): Segment[] {
  const image = MemoryImage.of(program.segments);
  const end = Math.max(
    VECTORS_END,
    image.word(JOB.top) + 2,
    program.limits?.end ?? 0,
    ...program.segments.map(({ address, bytes }) => address + bytes.length),
  );
  if (end > ceiling) {
    const sizes = `it needs ${grouped(end)} bytes, and the monitor and handlers leave ${grouped(Math.max(0, ceiling))}`;
    throw new InputError(`${sizes}; make it or its buffers smaller, or load fewer handlers`, { file });
  }
  if (image.word(JOB.status) & HAS_OVERLAYS) {
    throw new InputError("this program has overlays, which only real RT-11 can load; boot that instead", { file });
  }
  const start = image.word(JOB.start) || program.start;
  if (start === undefined || start % 2 === 1) {
    throw new InputError("this has no start address; name one after .END, or use .DRBEG if it is a handler", { file });
  }
  return [
    wordsAt(JOB.start, start, image.word(JOB.stack) || (program.stack ?? USUAL_STACK)),
    wordsAt(JOB.top, (end - 1) & ~1),
  ];
}

/** Only where it lies changes: a handler that is not position-independent fails here as it does under RT-11. */
function moved({ segments, symbols, statements }: Program, offset: number): Program {
  return {
    start: undefined,
    segments: segments.map((segment) => ({ ...segment, address: segment.address + offset })),
    symbols: symbols.map((symbol) => (symbol.isLabel ? { ...symbol, value: symbol.value + offset } : symbol)),
    statements: statements.map((statement) => ({ ...statement, address: statement.address + offset })),
  };
}
