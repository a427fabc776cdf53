/** The state of one module's assembly, which every statement works on. */
import type { ErrorLetter } from "../diagnostics.ts";
import type { ModuleStatement } from "../objects/module.ts";
import { isRelocatable, type Section, type Value } from "../objects/value.ts";
import type { Line } from "../source/lines.ts";
import type { MacroLibrary } from "../source/macro-library.ts";
import { Scanner } from "../source/scanner.ts";
import type { Workspace } from "../source/workspace.ts";
import { Conditionals } from "./conditionals.ts";
import { Emitter } from "./emitter.ts";
import { Input } from "./input.ts";
import type { Macro } from "./macro.ts";
import { type Report, Reporter } from "./reporter.ts";
import { SymbolTable } from "./symbols.ts";
import { Transcript } from "./transcript.ts";

/** With `.ENABL CDR`, what follows this column is a punched card's serial number. */
const CARD_COLUMNS = 72;

/** What starts afresh with each pass. */
export class PassState {
  readonly input = new Input();
  readonly conditionals = new Conditionals();
  readonly statements: ModuleStatement[] = [];
  readonly savedSections: { section: Section; location: number }[] = [];
  /** The arguments of `.ENABL` that hold. */
  readonly enabled = new Set(["CRF", "GBL", "LC", "PNC", "REG"]);
  /** Those that `.LIBRARY` named, the latest first. */
  readonly libraries: MacroLibrary[] = [];
  radix = 8;
  /** Only blocks that hold local symbols are counted, so that one pass may skip a file of definitions. */
  localBlock = 0;
  isLocalBlockUsed = false;
  /** How many local symbols macros have made up. */
  generatedLabels = 0;
  /** How far the last label had moved since the first pass. */
  phaseShift = 0;
  hasEnded = false;

  constructor(readonly number: 1 | 2) {}
}

const NO_LINE: Line = { text: "", source: { file: "", line: 1, text: "" }, call: undefined, startsPage: false };

export class Assembly {
  readonly scanner = new Scanner("");
  readonly symbols = new SymbolTable();
  readonly macros = new Map<string, Macro>();
  /** Names that the first pass found where an instruction should be, and did not know. */
  readonly unknownOperators = new Set<string>();
  readonly emitter = new Emitter();
  readonly reporter = new Reporter();
  pass = new PassState(1);
  /** Kept in the second pass, if a listing is wanted. */
  transcript: Transcript | undefined;
  line = NO_LINE;
  /** Where the current line's operator starts. */
  operatorAt = 0;
  /** The current line used a symbol that has no value yet. */
  sawUndefined = false;
  lineHasError = false;
  /** The operand of `.TITLE`, whose first word names the module. */
  title = ".MAIN.";
  ident: string | undefined;
  start: Value | undefined;

  constructor(
    readonly workspace: Workspace,
    readonly libraries: readonly MacroLibrary[],
  ) {}

  beginPass(number: 1 | 2, isListed: boolean): void {
    this.pass = new PassState(number);
    this.emitter.beginPass();
    this.transcript = isListed ? new Transcript() : undefined;
  }

  get isFinalPass(): boolean {
    return this.pass.number === 2;
  }

  /** Makes the next line of input the current one. */
  readLine(): boolean {
    const line = this.pass.input.next();
    if (!line) return false;
    this.turnTo(line);
    this.transcript?.begin(line, this.scanner.text, this.pass.input.expansionDepth > 0);
    return true;
  }

  turnTo(line: Line): void {
    this.line = line;
    const { enabled } = this.pass;
    const text = enabled.has("CDR") ? line.text.slice(0, CARD_COLUMNS) : line.text;
    this.scanner.text = enabled.has("LC") ? text : text.toUpperCase();
    this.scanner.at = 0;
    this.sawUndefined = false;
    this.lineHasError = false;
  }

  beginLocalBlock(): void {
    if (this.pass.isLocalBlockUsed) this.pass.localBlock++;
    this.pass.isLocalBlockUsed = false;
  }

  showLocation(): void {
    this.transcript?.note({ location: this.emitter.location });
  }

  /** Only a line's first error is told, since the rest mostly follow from it. The listing gets every letter. */
  error(letter: ErrorLetter, message: Report["message"], index = this.scanner.mark(), undefinedName?: string): void {
    this.transcript?.flag(letter);
    const isFirst = !this.lineHasError;
    this.lineHasError = true;
    // The second pass meets the same faults, unless a conditional hides them from it.
    if (!this.isFinalPass && letter !== "N" && letter !== "I") return;
    if (!isFirst && undefinedName === undefined) return;
    this.reporter.add({ severity: "error", letter, message, line: this.line, index, undefinedName });
  }

  warn(message: string, index = this.operatorAt, letter?: ErrorLetter): void {
    if (!this.isFinalPass) return;
    if (letter) this.transcript?.flag(letter);
    this.reporter.add({ severity: "warning", letter, message, line: this.line, index });
  }

  /** Instructions and words need an even address. */
  alignToWord(): void {
    if (this.emitter.location % 2 === 0) return;
    this.error("B", "this falls at an odd address; put .EVEN after the bytes before it", this.operatorAt);
    this.emitter.reserve(1);
  }

  storeNumber(number: number, bytes: 1 | 2 = 2): void {
    this.transcript?.store(this.emitter.location, bytes, number, undefined);
    if (bytes === 1) this.emitter.byte(number);
    else this.emitter.word(number);
  }

  store(value: Value, field: "word" | "byte" = "word"): void {
    if (value.anchor) this.storeRelocated(value, field);
    else this.storeNumber(value.offset, field === "byte" ? 1 : 2);
  }

  /** Stores the distance to `target` from the end of this word, as the PC-relative modes want. */
  storeDisplacement(target: Value): void {
    const { section, location } = this.emitter;
    const isKnown = target.anchor === (isRelocatable(section) ? section : undefined);
    if (isKnown) this.storeNumber(target.offset - location - 2);
    else this.storeRelocated(target, "displacement");
  }

  private storeRelocated(value: Value, field: "word" | "byte" | "displacement"): void {
    const { emitter } = this;
    this.transcript?.store(emitter.location, field === "byte" ? 1 : 2, value.offset, value);
    emitter.relocate(field, value);
    if (field === "byte") emitter.byte(value.offset);
    else emitter.word(value.offset);
  }
}
