/** Golden traces: what a run did at its boards, as text to keep beside the scenario and compare with later runs. */
import { InputError } from "../../core/errors.ts";
import type { RegisterEvent, SignalEvent } from "../../core/events.ts";
import { grouped, octal } from "../../core/numbers.ts";
import { suggest } from "../../core/suggest.ts";
import { decodeText } from "../../core/text.ts";
import { formatGuestTime, type Nanoseconds } from "../../core/time.ts";
import { HIGH_BYTE, WHOLE_WORD } from "../../qbus/registers.ts";
import { boardOfLine, placeOf, type Watch } from "../checks/watch.ts";
import type { Observation } from "./expectations.ts";
import { pathIn } from "./read.ts";
import { CONSOLE } from "./recording.ts";
import type { TraceKeys } from "./schema.ts";
import type { Stage } from "./stage.ts";

const HEADING = "# pdp11 trace";
const VERSION = 1;

/** More than anyone would review. */
const MOST_LINES = 200_000;
const LINES_OF_CONTEXT = 3;
const PATH = ["expect", "trace"];

interface Line {
  readonly text: string;
  readonly time: Nanoseconds;
  /** The instruction that did it. */
  readonly by: number | undefined;
}

export class GoldenTrace {
  readonly path: string;
  private readonly lines: Line[] = [];
  private readonly boards: ReadonlySet<string>;
  private printed = "";

  constructor(
    private readonly stage: Stage,
    private readonly keys: TraceKeys,
    private readonly watch: Watch,
  ) {
    const { machine, scenario, resolver } = stage;
    const names = machine.boards.map(({ name }) => name);
    const stranger = keys.boards?.find((name) => !names.includes(name));
    if (stranger) throw resolver.refusal(`there is no board "${stranger}"; ${suggest(stranger, names)}`, PATH);
    // A system's heartbeat would drown what its driver does.
    this.boards = new Set(keys.boards ?? names.filter((name) => name !== CONSOLE && name !== "line-clock"));
    this.path = pathIn(scenario, keys.file);

    const wants = (kind: TraceKeys["events"][number]): boolean => keys.events.includes(kind);
    watch.on("grant", ({ line, vector }) => {
      if (wants("interrupts") && this.boards.has(boardOfLine(line))) this.add(`interrupt ${octal(vector, 1)} ${line}`);
    });
    watch.on("trap", ({ cause, vector }) => {
      if (wants("traps") && cause !== "interrupt") this.add(`trap ${octal(vector, 1)} ${cause}`, true);
    });
    watch.on("register", (event) => wants(`${event.access}s`) && this.boards.has(event.board) && this.access(event));
    watch.on("signal", (event) => wants("signals") && this.signal(event));
    if (wants("console")) watch.untilClosed(machine.console.onOutput((character) => this.print(character & 0o177)));
  }

  /** Call this once the run has ended. */
  get text(): string {
    this.endLine();
    if (this.lines.length > MOST_LINES) {
      const cure = 'choose fewer "events" or "boards", or shorten the run';
      throw this.stage.resolver.refusal(`the trace is over the limit of ${grouped(MOST_LINES)} lines; ${cure}`, PATH);
    }
    return [`${HEADING} ${VERSION}`, ...this.lines.map(({ text }) => text), ""].join("\n");
  }

  compare(): Observation {
    const actual = significant(this.text);
    const bytes = this.stage.files.read(this.path);
    const what = "trace";
    if (!bytes) {
      const place = this.stage.scenario.locate(PATH);
      return {
        what,
        place,
        holds: false,
        expected: `the file ${this.path}`,
        actual: "there is none",
        notes: ["Run with --update to write it."],
      };
    }
    const text = decodeText(bytes);
    if (Number(new RegExp(`^${HEADING} (\\d+)`).exec(text)?.[1] ?? VERSION) > VERSION) {
      throw new InputError("this trace is from a later release; upgrade pdp11", { file: this.path });
    }
    const expected = significant(text);
    const longer = expected.length > actual.length ? expected : actual;
    const first = longer.findIndex((_, index) => expected[index]?.text !== actual[index]?.text);
    if (first < 0) return { what, holds: true, expected: "", actual: "the same" };

    const context = expected.slice(Math.max(0, first - LINES_OF_CONTEXT), first).map((line) => `  ${line.text}`);
    return {
      what,
      place: { file: this.path, line: (expected.at(first) ?? expected.at(-1))?.line },
      holds: false,
      expected: expected[first]?.text ?? "the end of the trace",
      actual: actual[first]?.text ?? "the end of the run",
      notes: [
        ...this.originOf(this.lines.at(first)),
        ...(context.length > 0 ? ["The two agree as far as:", ...context] : []),
        "If the change is meant, run with --update.",
      ],
    };
  }

  private originOf(line: Line | undefined): string[] {
    if (!line) return [];
    const by = line.by === undefined ? "" : `, by ${placeOf(this.stage.inspector, line.by)}`;
    return [`That happened at ${formatGuestTime(line.time)}${by}.`];
  }

  /** A loop that polls reads the same value as often as its speed allows, which is no part of its behaviour. */
  private access({ access, board, register, value, lanes }: RegisterEvent): void {
    const byte = lanes === HIGH_BYTE ? `high byte ${octal(value >> 8, 3)}` : `low byte ${octal(value, 3)}`;
    const text = `${access} ${board}.${register} ${lanes === WHOLE_WORD ? octal(value) : byte}`;
    if (access === "write" || !this.lines.at(-1)?.text.endsWith(text)) this.add(text, true);
  }

  /** Details are left out, so that a later release may add some. */
  private signal({ part, name, detail }: SignalEvent): void {
    if (detail.fault) this.add(`fault ${detail.fault} ${name}`);
    else if (this.boards.has(part)) this.add(`signal ${part} ${name}`);
  }

  private print(code: number): void {
    if (code === 0o12) this.endLine();
    else if (code !== 0 && code !== 0o15 && code !== 0o177) this.printed += String.fromCharCode(code);
  }

  private endLine(): void {
    if (this.printed !== "") this.add(`console ${JSON.stringify(this.printed)}`);
    this.printed = "";
  }

  private add(text: string, isInstructions = false): void {
    if (this.lines.length > MOST_LINES) return;
    const time = this.stage.machine.now;
    const by = isInstructions ? this.watch.step?.physical : undefined;
    this.lines.push({ text: this.keys.times ? `${formatGuestTime(time)} ${text}` : text, time, by });
  }
}

/** A reader may add blank lines and comments. */
function significant(text: string): { text: string; line: number }[] {
  return text
    .split("\n")
    .map((line, index) => ({ text: line.trim(), line: index + 1 }))
    .filter((line) => line.text !== "" && !line.text.startsWith("#"));
}
