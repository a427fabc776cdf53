/** Mends printed and scanned source. Lines keep their numbers, and a file that assembles is never changed. */
import { memoryFiles } from "../../core/files.ts";
import { type AssembledModule, assemble } from "../assembler/assemble.ts";
import { DIRECTIVES } from "../assembler/directives/catalogue.ts";
import { isError, type Location } from "../diagnostics.ts";
import { INSTRUCTIONS, REGISTER_NAMES } from "../instructions.ts";
import { MAX_LINE_LENGTH, MAX_REPAIR_ROUNDS } from "../limits.ts";
import { symbolKey } from "../names.ts";
import { Workspace } from "../source/workspace.ts";
import { closeDeferral, type Mend, mendLine } from "./misreadings.ts";
import { checkOctal, type Disagreement } from "./octal-check.ts";
import { asDigits, type StrippedLine, stripPrintout } from "./printout.ts";

export interface Change {
  readonly file: string;
  readonly line: number;
  readonly before: string;
  readonly after: string;
  /** "line number", "listing columns", "page header", "smart quote", "stray space", or such as "RO for R0". */
  readonly reason: string;
}

export interface Repairs {
  /** In order of file and line. A line that was mended twice comes twice. */
  readonly changes: readonly Change[];
  /** How many lines were checked against a listing's octal, and those that differ from it. */
  readonly checked: number;
  readonly disagreements: readonly Disagreement[];
}

/** Assembles every module as the workspace now has it. */
type AssembleAll = (isListed: boolean) => readonly AssembledModule[];

interface Fault {
  readonly undefinedNames: Set<string>;
  isFaulty: boolean;
}

/** Mends a fragment or a whole module. `knownNames` are defined elsewhere, and so are no misreadings. */
export function repairText(
  text: string,
  file = "source",
  knownNames: readonly string[] = [],
): Repairs & { text: string } {
  const workspace = new Workspace(memoryFiles({ [file]: text }));
  const repairs = repairSources(workspace, (isListed) => [assemble(file, workspace, { isListed })], knownNames);
  return { ...repairs, text: repairs.changes.length > 0 ? workspace.text(file) : text };
}

/** Mends the files in the workspace. */
export function repairSources(
  workspace: Workspace,
  assembleAll: AssembleAll,
  knownNames: readonly string[] = [],
): Repairs {
  const repairer = new Repairer(workspace, knownNames);
  for (let round = 0; round < MAX_REPAIR_ROUNDS && repairer.mend(assembleAll(false)); round++);
  const changes = repairer.changes.sort((one, other) => one.file.localeCompare(other.file) || one.line - other.line);
  const listings = [...repairer.printouts].filter(([, lines]) => lines?.some(({ rows }) => rows?.length));
  const transcript = listings.length > 0 ? assembleAll(true).flatMap((module) => module.transcript?.lines ?? []) : [];
  const checks = listings.map(([file, lines = []]) => checkOctal(file, lines, transcript));
  return {
    changes,
    checked: checks.reduce((sum, { checked }) => sum + checked, 0),
    disagreements: checks.flatMap(({ disagreements }) => disagreements),
  };
}

class Repairer {
  readonly changes: Change[] = [];
  /** Each file that has had an error, and what it was a printout of, if it was one. */
  readonly printouts = new Map<string, readonly StrippedLine[] | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly knownNames: readonly string[],
  ) {}

  /** One round. Mending a line may bring more faults to light, so this says whether it changed anything. */
  mend(modules: readonly AssembledModule[]): boolean {
    const before = this.changes.length;
    const known = this.vocabulary(modules);
    const faults = [...findFaults(modules, known)].filter(([file]) => this.workspace.isSource(file));
    for (const [file, lines] of faults) {
      const hasError = [...lines.values()].some(({ isFaulty }) => isFaulty);
      if (hasError && !this.printouts.has(file)) this.edit(file, (text) => this.strip(file, text));
    }
    if (this.changes.length > before) return true;
    for (const [file, lines] of faults) this.edit(file, (text) => this.mendLines(file, text, lines, known));
    return this.changes.length > before;
  }

  private vocabulary(modules: readonly AssembledModule[]): Set<string> {
    const own = modules.flatMap(({ symbols, macroNames }) => [
      ...symbols.flatMap(({ name, value }) => (value ? [name] : [])),
      ...macroNames,
    ]);
    return new Set(
      [...REGISTER_NAMES, ...INSTRUCTIONS.keys(), ...DIRECTIVES.keys(), ...this.knownNames, ...own].map(symbolKey),
    );
  }

  /** `findMends` gives the mends for each line. */
  private edit(file: string, findMends: (lines: readonly string[]) => (readonly Mend[])[]): void {
    const lines = this.workspace.text(file).split("\n");
    for (const [index, mends] of findMends(lines).entries()) {
      for (const { text, reason } of mends) {
        this.changes.push({ file, line: index + 1, before: lines[index], after: text, reason });
        lines[index] = text;
      }
    }
    this.workspace.replaceText(file, lines.join("\n"));
  }

  private strip(file: string, lines: readonly string[]): Mend[][] {
    const printout = stripPrintout(lines);
    this.printouts.set(file, printout);
    return (printout ?? []).map(({ text, removed }) => {
      if (!removed) return [];
      const closed = text.length > MAX_LINE_LENGTH ? undefined : closeDeferral(text);
      return closed ? [{ text, reason: removed }, closed] : [{ text, reason: removed }];
    });
  }

  private mendLines(
    file: string,
    lines: readonly string[],
    faults: ReadonlyMap<number, Fault>,
    known: Set<string>,
  ): Mend[][] {
    const printout = this.printouts.get(file);
    const isNumbered = printout?.some(({ removed }) => removed === "line number");
    const missing = new Set([...faults.values()].flatMap(({ undefinedNames }) => [...undefinedNames]));
    return lines.map((line, index) => {
      const fault = faults.get(index + 1);
      const labelMends = misreadLocalLabel(line, missing);
      if (!fault || labelMends.length > 0 || line.length > MAX_LINE_LENGTH) return labelMends;
      const mends = mendLine(line, { known, ...fault });
      // Among numbered lines, one with no number and no sense is the document's running head.
      const isHeading = mends.length === 0 && isNumbered && fault.isFaulty && !printout?.[index].removed;
      return isHeading && !/^\s*;/.test(line) ? [{ text: `; ${line}`, reason: "page header" }] : mends;
    });
  }
}

/** "l0$:" is a good label, so its fault shows only where "10$" is wanted. */
function misreadLocalLabel(line: string, missing: ReadonlySet<string>): Mend[] {
  const label = /^\s*([Il][\dOIl]*\$):/.exec(line)?.[1];
  if (label === undefined || !missing.has(asDigits(label))) return [];
  return [{ text: line.replace(label, () => asDigits(label)), reason: `${label} for ${asDigits(label)}` }];
}

/** By file and line. A fault in a macro's expansion may lie in the call or in the definition. */
function findFaults(modules: readonly AssembledModule[], known: ReadonlySet<string>): Map<string, Map<number, Fault>> {
  const faults = new Map<string, Map<number, Fault>>();
  const note = (location: Location, undefinedName: string | undefined, isFaulty: boolean): void => {
    for (const { spot } of [location, ...location.expansions]) {
      const lines = faults.get(spot.file) ?? new Map<number, Fault>();
      const fault = lines.get(spot.line) ?? { undefinedNames: new Set(), isFaulty: false };
      faults.set(spot.file, lines.set(spot.line, fault));
      if (undefinedName !== undefined) fault.undefinedNames.add(undefinedName);
      fault.isFaulty ||= isFaulty;
    }
  };
  for (const { diagnostics, module, isComplete } of modules) {
    for (const { location, undefinedName, letter } of diagnostics.filter(isError)) {
      if (location) note(location, undefinedName, letter !== "U");
    }
    for (const { name, uses, isDeclared } of isComplete ? module.references : []) {
      if (isDeclared || known.has(symbolKey(name))) continue;
      for (const use of uses) note(use.locate(), name, false);
    }
  }
  return faults;
}
