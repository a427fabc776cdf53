/** `--manual`: the guide's own Figures 5-2 and 5-4 take the place of two files of our driver. */
import { InputError } from "../../../core/errors.ts";
import {
  baseName,
  type FileSource,
  folderOf,
  joinPath,
  layeredFiles,
  memoryFiles,
  readRequired,
} from "../../../core/files.ts";
import { counted, grouped } from "../../../core/numbers.ts";
import { decodeText } from "../../../core/text.ts";
import { AssemblyError, type Diagnostic } from "../../../macro11/diagnostics.ts";
import type { Program } from "../../../macro11/program.ts";
import { repairText } from "../../../macro11/repair/repair.ts";
import { type FigureName, findFigures } from "./figures.ts";

/** The guide is 60 KB. */
const LARGEST_GUIDE = 4 * 2 ** 20;

const REPLACES: Readonly<Record<FigureName, string>> = { "5-2": "dtsize.mac", "5-4": "dtswap.mac" };

/** Figure 5-2's mistakes, by the number printed on their line. */
const DEFECTS = [
  {
    printedLine: 12,
    pattern: /^(?<lead>\s*BUFSIZ\s*=\s*)177400\b/i,
    correction: "$<lead>170000",
    what: "BUFSIZ keeps 8 bits of a 12-bit register",
    cure: "the mask is now 170000",
  },
  {
    printedLine: 41,
    pattern: /^(?<lead>\s*ADD\s+)(?=N\$\$TOY\s*,)/i,
    correction: "$<lead>#",
    what: "ADD N$$TOY,R3 adds the contents of location 4, not 4",
    cure: 'it now has its "#"',
  },
];

/** Where the figure leaves code out, it prints a lone colon, perhaps after a label. */
const GAP = /^(\s*\d+\$:)?\s*:\s*(;.*)?$/;

export class Manual {
  readonly notes: string[] = [];
  /** For the build: the driver's files, with the figures in their places. */
  readonly options: { readonly files: FileSource; readonly hasStandIns: true };
  private readonly standIns: Record<string, string> = {};
  /** Where the lines of each stand-in really come from. They keep their numbers. */
  private readonly origins = new Map<string, string>();

  /**
   * @param sources The system's modules, among which is the driver.
   * @param asPrinted The lines of Figure 5-2 whose defects are to stay.
   */
  constructor(
    private readonly path: string,
    private readonly originals: FileSource,
    sources: readonly string[],
    private readonly asPrinted: readonly number[],
  ) {
    const driver = sources.find((source) => baseName(source).toLowerCase() === "dtdrv.mac");
    if (!driver)
      throw new InputError("the guide's listings go into dtdrv.mac, which this system lacks; leave out --manual");
    const figures = findFigures(this.read());
    if (Object.keys(figures).length === 0) {
      const cure = "give the text of Open-File Report 88-414, or of either figure";
      throw new InputError(`neither Figure 5-2 nor Figure 5-4 of the DTI-11B guide is here; ${cure}`, { file: path });
    }
    if (asPrinted.length > 0 && !figures["5-2"]) {
      throw new InputError("--as-printed is about Figure 5-2, which is not here; leave the flag out", { file: path });
    }
    for (const [name, text] of Object.entries(figures) as [FigureName, string][]) {
      const ours = joinPath(folderOf(driver), REPLACES[name]);
      this.notes.push(`Figure ${name} of ${path} runs in place of ${REPLACES[name]}:`);
      const lines = this.repair(text);
      this.standIn(ours, path, name === "5-2" ? this.correct(lines) : this.fillGaps(lines, ours));
    }
    this.options = { files: layeredFiles(memoryFiles(this.standIns), originals), hasStandIns: true };
  }

  /** Builds a program, and has its lines and any errors name the files that they came from. */
  attribute<Built extends { readonly program: Program }>(build: () => Built): Built {
    const placed = <Line extends { file: string }>(line: Line): Line => ({
      ...line,
      file: this.origins.get(line.file) ?? line.file,
    });
    try {
      const built = build();
      const statements = built.program.statements.map((each) => ({ ...each, source: placed(each.source) }));
      return { ...built, program: { ...built.program, statements } };
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
      const located = ({ location, ...rest }: Diagnostic): Diagnostic =>
        placed({ ...rest, location: location && { ...location, spot: placed(location.spot) } });
      throw new AssemblyError(error.diagnostics.map(located));
    }
  }

  private read(): string {
    const bytes = readRequired(this.originals, this.path);
    const place = { file: this.path };
    if (decodeText(bytes.subarray(0, 5)) === "%PDF-") {
      throw new InputError('this is a PDF; give its text, as "pdftotext -layout" makes it', place);
    }
    if (bytes.length > LARGEST_GUIDE) {
      throw new InputError(`this is over the limit of ${grouped(LARGEST_GUIDE)} bytes; give only the guide`, place);
    }
    return decodeText(bytes);
  }

  private standIn(path: string, origin: string, lines: readonly string[]): void {
    this.standIns[path] = `${lines.join("\n")}\n`;
    this.origins.set(path, origin);
  }

  private repair(text: string): string[] {
    const repaired = repairText(text, this.path);
    const numbered = repaired.changes.filter(({ reason }) => reason === "line number").length;
    if (numbered > 0) this.notes.push(`  ${counted(numbered, "printed line number")} taken off`);
    for (const { line, after, reason } of repaired.changes) {
      const statement = after.split(";")[0].trim().replace(/\s+/g, " ");
      if (reason !== "line number") this.notes.push(`  line ${line}: ${reason}, now ${statement}`);
    }
    return repaired.text.split("\n");
  }

  private correct(lines: string[]): string[] {
    for (const { printedLine, pattern, correction, what, cure } of DEFECTS) {
      const index = lines.findIndex((line) => pattern.test(line));
      if (index < 0) continue;
      const stays = this.asPrinted.includes(printedLine);
      if (!stays) lines[index] = lines[index].replace(pattern, correction);
      this.notes.push(`  line ${index + 1} (its own ${printedLine}): ${what}; ${stays ? "left as printed" : cure}`);
    }
    return lines;
  }

  private fillGaps(lines: string[], ours: string): string[] {
    const passages = markedPassages(decodeText(readRequired(this.originals, ours)).split(/\r?\n/));
    const gaps = [...lines.keys()].filter((index) => GAP.test(lines[index]));
    if (gaps.length !== passages.length) {
      const cause = `Figure 5-4 has ${counted(gaps.length, "gap")} here, and ${baseName(ours)} fills ${passages.length}`;
      throw new InputError(`${cause}; keep each line that has only a colon`, { file: this.path });
    }
    for (const [number, index] of gaps.entries()) {
      const name = `dtswap-gap${number + 1}.mac`;
      this.standIn(joinPath(folderOf(ours), name), ours, passages[number]);
      lines[index] = `${GAP.exec(lines[index])?.[1] ?? ""}\t.INCLUDE "${name}"`;
    }
    this.notes.push(`  lines ${gaps.map((index) => index + 1).join(", ")}: gaps, filled from ${baseName(ours)}`);
    return lines;
  }
}

/** What lies between each ";[" and ";]", after as many blank lines as keep it at its place. */
function markedPassages(lines: readonly string[]): string[][] {
  return [...lines.keys()]
    .filter((index) => lines[index].startsWith(";["))
    .map((start) => {
      const end = lines.findIndex((line, index) => index > start && line.startsWith(";]"));
      return lines.slice(0, end).map((line, index) => (index > start ? line : ""));
    });
}
