/** A `--trace` file: its form, what it holds, and its way to the disk. */
import { InputError } from "../../core/errors.ts";
import type { EventKind } from "../../core/events.ts";
import { suggest } from "../../core/suggest.ts";
import { formatGuestTime, parseDuration } from "../../core/time.ts";
import type { System } from "../../machine/applications/application.ts";
import { Inspector } from "../../workbench/inspector.ts";
import type { TraceChoice, TraceFormat, TraceWriter } from "../../workbench/trace/format.ts";
import { JSON_LINES } from "../../workbench/trace/json-lines.ts";
import { PERFETTO } from "../../workbench/trace/perfetto.ts";
import { optionalFlag } from "../flags.ts";
import { warn } from "../messages.ts";
import type { OutputFile } from "../output-file.ts";
import type { OutputFlags } from "./flags.ts";
import { LONGEST_SLICE } from "./pace.ts";

/** A busy guest's instructions would fill a disk in minutes, and Perfetto opens little more than this. */
const MOST_MEGABYTES = 500;

const BATCH_CHARACTERS = 1 << 16;

export class TraceFile {
  private readonly choice: TraceChoice;
  private readonly writer: TraceWriter;
  private stage: "waiting" | "listening" | "finished" = "waiting";
  private batch = "";

  constructor(
    private readonly file: OutputFile,
    private readonly system: System,
    flags: OutputFlags,
  ) {
    const format = formatOf(file.path);
    const known = Object.keys(system.machine.events.wants) as EventKind[];
    this.choice = {
      kinds: optionalFlag("--trace-events", flags.traceEvents, (text) => parseKinds(text, known)) ?? format.usualKinds,
      from: optionalFlag("--trace-from", flags.traceFrom, parseDuration) ?? 0,
      to: optionalFlag("--trace-to", flags.traceTo, parseDuration) ?? Infinity,
    };
    if (this.choice.to < this.choice.from) throw new InputError("--trace-to is before --trace-from; swap them");
    this.writer = format.open(new Inspector(system), this.choice, (text) => this.write(text));
    this.follow();
  }

  /** Call it between slices of the run. */
  follow(): void {
    const { now } = this.system.machine;
    if (this.stage === "waiting" && now + LONGEST_SLICE >= this.choice.from) {
      this.stage = "listening";
      this.writer.start();
    }
    if (this.stage !== "listening") return;
    const isFull = this.file.store.length > MOST_MEGABYTES * 2 ** 20;
    if (isFull) {
      const cause = `the trace ends at ${formatGuestTime(now)}, having reached ${MOST_MEGABYTES} MB`;
      warn(`${this.file.path}: ${cause}; choose less with --trace-events, --trace-from and --trace-to`);
    }
    if (isFull || now > this.choice.to) this.finish();
  }

  finish(): void {
    if (this.stage === "finished") return;
    this.stage = "finished";
    this.writer.finish();
    this.flush();
  }

  private write(text: string): void {
    this.batch += text;
    if (this.batch.length >= BATCH_CHARACTERS) this.flush();
  }

  private flush(): void {
    this.file.append(this.batch);
    this.batch = "";
  }
}

function formatOf(path: string): TraceFormat {
  if (/\.(jsonl|ndjson)$/i.test(path) || path === "/dev/stdout") return JSON_LINES;
  if (/\.(json|perfetto)$/i.test(path)) return PERFETTO;
  throw new InputError("its name does not tell the kind of trace; end it in .jsonl, or .json for Perfetto", {
    file: path,
  });
}

function parseKinds(text: string, known: readonly EventKind[]): EventKind[] {
  const names = text.toLowerCase().match(/[^\s,;]+/g) ?? [""];
  const kinds = names.flatMap((name) => {
    if (name === "all") return known;
    const kind = known.find((candidate) => candidate === name || `${candidate}s` === name);
    if (!kind) throw new InputError(`there is no kind of event "${name}"; ${suggest(name, known)}`);
    return kind;
  });
  return [...new Set(kinds)];
}
