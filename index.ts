/** The library: the machine, the assembler and the scenario runner, and what it takes to add a board. */

// A board's settings are a schema, which must be made with the same copy of zod that checks it.
export * as z from "zod";
export {
  type AssembleOptions,
  assemble,
  type EmulateOptions,
  emulate,
  type RunScenarioOptions,
  readSeismograms,
  runScenario,
} from "./cli/library/library.ts";
export { Failure, InputError, type Place, UserError } from "./core/errors.ts";
export type * from "./core/events.ts";
export type { Timer } from "./core/scheduler.ts";
export { HOUR, type Instant, MICROSECOND, MILLISECOND, MINUTE, type Nanoseconds, SECOND } from "./core/time.ts";
export type { Samples, Trace } from "./formats/waveforms/trace.ts";
export type { Machine } from "./machine/machine.ts";
export { READY_SYSTEMS } from "./machine/ready-systems.ts";
export type { Summary } from "./machine/summary.ts";
export { AssemblyError, type Diagnostic } from "./macro11/diagnostics.ts";
export { disassembleProgram as disassemble } from "./macro11/disassembler/disassemble.ts";
export { type ImageFormat, writeImage } from "./macro11/images.ts";
export type { Program, ProgramSymbol, Segment, SourceLine, Statement } from "./macro11/program.ts";
export { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "./qbus/board.ts";
export type { Bus } from "./qbus/bus.ts";
export type { InterruptLine } from "./qbus/interrupts.ts";
export type { RegisterBinding } from "./qbus/io-page.ts";
export { type RegisterLayout, register, type Word } from "./qbus/registers.ts";
export type { CheckName, Finding } from "./workbench/checks/finding.ts";
export { type FileCoverage, mergeCoverage } from "./workbench/coverage/coverage.ts";
export { formatLcov } from "./workbench/coverage/lcov.ts";
export type { Duration, Emulator } from "./workbench/emulator.ts";
export { formatResult } from "./workbench/scenario/report.ts";
export type { Mismatch, ScenarioResult } from "./workbench/scenario/result.ts";
