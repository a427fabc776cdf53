/** A running system as a program sees it: the library's way to write a test of its own. */
import { Failure } from "../core/errors.ts";
import type { EventKind, EventOf } from "../core/events.ts";
import { toLatin1 } from "../core/text.ts";
import { formatDuration, type Nanoseconds, parseDuration } from "../core/time.ts";
import { mergePieces } from "../formats/waveforms/merge.ts";
import { packed, type Trace } from "../formats/waveforms/trace.ts";
import type { System } from "../machine/applications/application.ts";
import { injectFault } from "../machine/faults/inject.ts";
import { parseFault } from "../machine/faults/parse.ts";
import type { Machine, StopReason } from "../machine/machine.ts";
import { encodeSnapshot, resumeSnapshot } from "../machine/snapshot-file.ts";
import { type Summary, summarise } from "../machine/summary.ts";
import type { Program } from "../macro11/program.ts";
import { locateWord } from "./debugger/commands/command.ts";
import { setterOf } from "./debugger/commands/meddling.ts";
import { compileExpression } from "./debugger/expression.ts";
import { Inspector } from "./inspector.ts";

/** Text such as "500ms", or nanoseconds. */
export type Duration = string | Nanoseconds;

/** So that a test of a guest that hangs still ends. */
const USUAL_LIMIT = "10s";

export class Emulator {
  /** The parts themselves: processor, bus, boards. */
  readonly machine: Machine;
  readonly program: Program;
  /** What was assumed, repaired or conditioned. */
  readonly notes: readonly string[];
  private readonly inspector: Inspector;
  private printed = "";
  /** How much of what was printed `expect` has used up. */
  private matched = 0;
  private lastStop: StopReason = "pause";

  constructor(private readonly system: System) {
    this.machine = system.machine;
    this.inspector = new Inspector(system);
    this.program = this.inspector.program;
    this.notes = system.notes;
    this.machine.console.onOutput((character) => {
      this.printed += String.fromCharCode(character & 0o177).replace(/[\r\0\x7f]/, "");
    });
  }

  /** Guest time since power-on. */
  get now(): Nanoseconds {
    return this.machine.now;
  }

  /** All that the console has printed, with plain line feeds. */
  get console(): string {
    return this.printed;
  }

  /** Runs for so long, unless the processor halts or the system finishes first. */
  run(limit: Duration = USUAL_LIMIT): Summary["stop"] {
    this.lastStop = this.machine.run(this.now + nanoseconds(limit));
    return this.lastStop === "pause" ? "interrupted" : this.lastStop;
  }

  /** Runs one instruction, or enters one trap or interrupt. */
  step(): void {
    this.lastStop = this.machine.step(this.now + nanoseconds(USUAL_LIMIT)) ?? "pause";
  }

  /** Runs until the console has printed this since the last match. Throws if it has not within the limit. */
  expect(text: string, limit: Duration = USUAL_LIMIT): void {
    const isPrinted = (): boolean => this.printed.includes(text, this.matched);
    const stopListening = this.machine.console.onOutput(() => {
      if (this.printed.endsWith(text) && isPrinted()) this.machine.stop("dialogue");
    });
    if (!isPrinted()) this.run(limit);
    stopListening();
    if (!isPrinted()) {
      const latest = JSON.stringify(this.printed.slice(this.matched).slice(-200));
      throw new Failure(
        `the console had not printed ${JSON.stringify(text)} by ${formatDuration(this.now)}, only ${latest}`,
      );
    }
    this.matched = this.printed.indexOf(text, this.matched) + text.length;
  }

  /** Types at the console. "\r" is Return. */
  send(text: string): void {
    this.machine.console.type(toLatin1(text));
  }

  /** The value of a debugger expression, such as "R0", "@COUNT" or "dti.CSR.BUFFUL". */
  value(expression: string): number {
    return compileExpression(expression, this.inspector).value();
  }

  /** Words of memory, from an address such as "TABLE+2". Reading has no side effects. */
  words(address: string | number, count = 1): (number | undefined)[] {
    const first = locateWord(asExpression(address), this.inspector);
    return Array.from({ length: count }, (_, index) => this.inspector.wordAt(first + 2 * index));
  }

  /** Changes a register, a field or a word of memory: "R0", "dti.CSR.GO", "COUNT". */
  set(place: string | number, value: number): void {
    setterOf(asExpression(place), this.inspector)(value & 0o177777);
  }

  /** Arranges a fault, written as for `--fault`: "dropout@2s+100ms". */
  inject(fault: string): void {
    injectFault(this.system, parseFault(fault));
  }

  /** Listens to the machine's events. Returns the function that stops listening. */
  on<Kind extends EventKind>(kinds: Kind | readonly Kind[], listener: (event: EventOf<Kind>) => void): () => void {
    return this.machine.events.on(kinds, listener);
  }

  /** As `--json` writes it. Ask for it when the run is over. */
  summary(): Omit<Summary, "hostSeconds"> & Readonly<Record<string, unknown>> {
    const { hostSeconds: _, ...common } = summarise(this.machine, this.lastStop, 0);
    return { ...common, ...this.system.results?.(this.lastStop).summary };
  }

  /** What the guest has recorded, decoded from its tape or disk. `raw` keeps the converter's counts. */
  recording({ raw = false } = {}): Trace[] {
    const pieces = Array.from(this.system.openRecording?.({ raw })() ?? [], (piece) => {
      return packed({ ...piece, samples: piece.samples.slice() });
    });
    return mergePieces(pieces).runs.map(({ id, start, sampleRate, length, unpack }) => {
      return { id, start, sampleRate, samples: unpack(0, length) };
    });
  }

  /** The whole machine, as `--snapshot` writes it. */
  snapshot(): Uint8Array {
    return encodeSnapshot(this.machine);
  }

  resume(snapshot: Uint8Array): void {
    resumeSnapshot(this.machine, "the snapshot", snapshot);
  }
}

function nanoseconds(duration: Duration): Nanoseconds {
  return typeof duration === "string" ? parseDuration(duration) : Math.round(duration);
}

function asExpression(place: string | number): string {
  return typeof place === "string" ? place : place.toString(8);
}
