/** The files that a run leaves. All are opened before it starts, and take their places only when it has ended. */
import { existsSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { InputError } from "../../core/errors.ts";
import { type ByteStore, readBytes } from "../../core/storage.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import type { WaveformWriter } from "../../formats/waveforms/writer.ts";
import type { System } from "../../machine/applications/application.ts";
import { encodeSnapshot } from "../../machine/snapshot-file.ts";
import { FileStore } from "../file-store.ts";
import { say, warn } from "../messages.ts";
import { makeFolder, OutputFile } from "../output-file.ts";
import { Claims } from "../overwriting.ts";
import { scratchPath } from "../scratch.ts";
import type { OutputFlags, SystemFlags } from "./flags.ts";
import { TAPE_UNIT } from "./launch.ts";
import type { TraceFile } from "./trace-file.ts";

const COPY_BYTES = 1 << 20;

export class Outputs {
  private readonly files: OutputFile[] = [];
  private readonly summaries: OutputFile[] = [];
  private readonly tapes: OutputFile[] = [];
  private readonly snapshot: OutputFile | undefined;
  private readonly traceFiles: readonly OutputFile[];
  private readonly traces: TraceFile[] = [];
  private readonly claims: Claims;
  private readonly consoleLog: number[] = [];
  private readonly exports: OutputFile[] = [];
  private hasSamples = false;
  private recordedInPlace: OutputFile | undefined;
  private writers: WaveformWriter[] = [];
  private readRecording: (() => Iterable<Trace>) | undefined;

  constructor(
    private readonly flags: OutputFlags & SystemFlags,
    inputs: readonly string[],
  ) {
    const attached = (flags.attach ?? []).map((text) => text.replace(/^[^=]*=/, ""));
    const { replay, manual, picks } = flags;
    this.claims = new Claims([inputs, attached, replay, manual, picks].flat());
    if (flags.out) makeFolder(flags.out);
    if (flags.json) this.summaries.push(this.open(flags.json));
    if (flags.tape) this.tapes.push(this.open(flags.tape));
    this.snapshot = flags.snapshot ? this.open(flags.snapshot) : undefined;
    this.traceFiles = (flags.trace ?? []).map((path) => this.open(path));
    if (!flags.trace && (flags.traceEvents ?? flags.traceFrom ?? flags.traceTo)) {
      throw new InputError("there is no trace to choose from; add --trace FILE");
    }
  }

  /** A long recording goes straight to the disk, whether or not it is to be kept. */
  blankTape(): ByteStore {
    this.recordedInPlace = this.tapes.at(0);
    return this.recordedInPlace?.store ?? new FileStore(scratchPath("recording.tap"), "w+");
  }

  get areWanted(): boolean {
    return this.files.length > 0;
  }

  /** Opens the files that depend on what the system makes. */
  async prepare(system: System): Promise<void> {
    const { flags } = this;
    if (flags.export && !system.openRecording) {
      throw new InputError(
        "this system makes no recording that can be decoded; leave out --export, or keep its tape with --tape",
      );
    }
    const exports = [...(flags.export ?? [])];
    if (flags.out) {
      this.summaries.push(...this.spare("summary.json").map((path) => this.open(path)));
      if (system.openRecording) exports.push(...this.spare("recording.mseed"), ...this.spare("recording.svg"));
    }
    if (exports.length === 0) return;
    const { waveformWriter } = await import("../../formats/waveforms/write.ts");
    this.readRecording = system.openRecording?.({ raw: flags.raw ?? false });
    this.writers = exports.map((path) => waveformWriter(path, (name) => this.sink(name)));
  }

  /** Begins to listen, for a run that will only go forwards. */
  async watch(system: System): Promise<void> {
    if (this.flags.out) system.machine.console.onOutput((character) => this.consoleLog.push(character & 0o177));
    for (const file of this.traceFiles) {
      const { TraceFile } = await import("./trace-file.ts");
      this.traces.push(new TraceFile(file, system, this.flags));
    }
  }

  /** Decodes what the guest has recorded so far, so that a long run needs no more memory than a short one. */
  drain(): void {
    for (const trace of this.traces) trace.follow();
    for (const piece of this.readRecording?.() ?? []) {
      this.hasSamples = true;
      for (const writer of this.writers) writer.add(piece);
    }
  }

  /**
   * Returns the paths written.
   * @param crashed The guest stopped before its work was done, so what it left replaces nothing.
   */
  finish(system: System, summary: object, crashed: boolean): string[] {
    this.drain();
    for (const trace of this.traces) trace.finish();
    for (const note of this.writers.flatMap((writer) => writer.finish())) say(note);
    for (const file of this.summaries) file.append(`${JSON.stringify(summary, undefined, 2)}\n`);
    this.snapshot?.append(encodeSnapshot(system.machine));
    const tape = system.machine.world.media.get(TAPE_UNIT);
    if (this.flags.out) this.fillFolder(this.flags.out, system, tape);
    for (const file of this.tapes) {
      if (tape && file !== this.recordedInPlace) copy(tape, file);
    }

    if (this.flags.export && !this.hasSamples) warn("no samples were recorded, so nothing was exported");
    return this.files.flatMap((file) => {
      if (this.exports.includes(file) && !this.hasSamples) return [];
      const tellsOfTheCrash = this.summaries.includes(file) || this.traceFiles.includes(file);
      if (crashed && existsSync(file.path) && !tellsOfTheCrash) {
        warn(`${file.path}: left as it was, since the run failed; give a new name to keep what the run made`);
        return [];
      }
      file.commit();
      return [file.path];
    });
  }

  private fillFolder(folder: string, system: System, tape: ByteStore | undefined): void {
    if (tape && tape.length > 0) this.tapes.push(...this.spare("recording.tap").map((path) => this.open(path)));
    const log = Uint8Array.from(this.consoleLog.filter((code) => code !== 0 && code !== 0o15));
    for (const { name, content } of [{ name: "console.log", content: log }, ...(system.products?.() ?? [])]) {
      for (const path of this.spare(name)) {
        if (!resolve(path).startsWith(join(resolve(folder), sep)))
          throw new InputError(`"${name}" would lie outside ${folder}; rename it`);
        makeFolder(dirname(path));
        this.open(path).append(content);
      }
    }
  }

  /** A file's path in the `--out` folder, unless a flag has already named that path. */
  private spare(name: string): string[] {
    const path = join(this.flags.out ?? ".", name);
    if (this.claims.isInput(path)) warn(`${path}: left as it was, since it is an input of this run`);
    const named = this.claims.isTaken(path) || this.flags.export?.some((other) => resolve(other) === resolve(path));
    return named ? [] : [path];
  }

  private sink(path: string): (bytes: Uint8Array) => void {
    const file = this.open(path);
    this.exports.push(file);
    return (bytes) => file.append(bytes);
  }

  private open(path: string): OutputFile {
    const file = new OutputFile(this.claims.claim(path));
    this.files.push(file);
    return file;
  }
}

function copy(from: ByteStore, to: OutputFile): void {
  for (let offset = 0; offset < from.length; offset += COPY_BYTES) {
    to.append(readBytes(from, offset, Math.min(COPY_BYTES, from.length - offset)));
  }
}
