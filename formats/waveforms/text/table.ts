/** A table of samples: its rows, and how it spells numbers and times. What it leaves open is asked, never guessed. */
import { InputError, type Place } from "../../../core/errors.ts";
import type { Instant } from "../../../core/time.ts";
import type { Reading, TimeUnit } from "../reader.ts";
import { type DecimalMark, decimalMarkOf, isMissing, isNumber, readNumber } from "./cell-numbers.ts";
import { dateOrderOf, isTimeOfDayAlone, readTime } from "./cell-times.ts";
import { type Column, type Layout, timeUnitOf } from "./columns.ts";
import { quoted } from "./lines.ts";
import { firstOf, ROWS_EXAMINED, type Row, rowsOf } from "./rows.ts";

const DAY = 86_400e6;
const MICROSECONDS_IN: Readonly<Record<TimeUnit, number>> = { s: 1e6, ms: 1e3, us: 1, ns: 1e-3, days: DAY };
/** Spreadsheets count days from here. */
const SERIAL_ORIGIN = Date.UTC(1899, 11, 30) * 1000;
/** Serial dates of the years 1954 to 2119. */
const SERIAL_DATES = { least: 20_000, most: 80_000 };
/** A number that would be a date after 1973 in some unit counts from 1970 in that unit. */
const EARLIEST_UNIX_TIME = 1e14;

export class Table {
  /** Whether the time column gives dates, rather than the time since some start. */
  hasDates = false;
  private readonly decimal: DecimalMark;
  private readonly readTimeCell: (cell: string) => Instant | undefined;

  constructor(
    private readonly text: string,
    private readonly delimiter: string,
    readonly layout: Layout,
    private readonly reading: Reading,
  ) {
    this.decimal = reading.options.decimal ?? this.findDecimalMark();
    this.readTimeCell =
      layout.times[0]?.content === "number" ? this.numericTimes(layout.times[0]) : this.writtenTimes();
  }

  /** The rows below the header, less comments, repeats of the header, and rows of nothing but dashes. */
  *rows(): Generator<Row> {
    const { header, firstLine, times } = this.layout;
    for (const row of rowsOf(this.text, this.delimiter)) {
      const isHeader = header?.cells.every((cell, index) => cell === row.cells[index]);
      const isVoid = times.length > 0 && row.cells.every(isMissing);
      if (row.line >= firstLine && !row.isComment && !isHeader && !isVoid) yield row;
    }
  }

  /** NaN where the cell says that there is none. */
  numberIn(row: Row, { index }: Column): number {
    const cell = row.cells[index] ?? "";
    const value = readNumber(cell, this.decimal) ?? (isMissing(cell) ? Number.NaN : undefined);
    if (value !== undefined) return value;
    const cause = `${quoted(cell)} is not a number${isNumber(cell) ? ` with a decimal ${this.decimal}` : ""}`;
    throw new InputError(`${cause}; mend it, or leave it empty for a gap`, this.placeOf(row));
  }

  timeIn(row: Row): Instant {
    const cell = this.timeCell(row);
    const time = this.readTimeCell(cell);
    if (time !== undefined) return time;
    const example = this.layout.times.map((column) => column.example).join(" ");
    throw new InputError(`${quoted(cell)} is not a time; write it like ${quoted(example)}`, this.placeOf(row));
  }

  /** Tells a faulty row from a footer. */
  looksLikeSamples(row: Row): boolean {
    if (this.layout.times.length === 0) return /^[+-]?\d/.test(row.cells[0]);
    return this.readTimeCell(this.timeCell(row)) !== undefined;
  }

  placeOf(row: Row): Place {
    return { file: this.reading.file, line: row.line };
  }

  private timeCell({ cells }: Row): string {
    return this.layout.times.map(({ index }) => cells[index] ?? "").join(" ");
  }

  /** Looks for a cell that proves a spelling. Failing that, gives the first cell for which it matters. */
  private evidence<Spelling>(
    cellsOf: (row: Row) => string[],
    judge: (cell: string) => Spelling | "either" | undefined,
    rows: Iterable<Row>,
  ): { proved?: Spelling; doubt?: { cell: string; row: Row } } {
    let doubt: { cell: string; row: Row } | undefined;
    for (const row of rows) {
      for (const cell of cellsOf(row)) {
        const verdict = judge(cell);
        if (verdict === "either") doubt ??= { cell, row };
        else if (verdict !== undefined) return { proved: verdict };
      }
    }
    return { doubt };
  }

  private findDecimalMark(): DecimalMark {
    const numbers = [...this.layout.times, ...this.layout.values].filter((column) => column.content === "number");
    const cellsOf = (row: Row): string[] => numbers.map(({ index }) => row.cells[index] ?? "");
    const { proved, doubt } = this.evidence(cellsOf, decimalMarkOf, this.rows());
    // Only the countries that separate cells with semicolons mark thousands with a point.
    if (!doubt || (doubt.cell.includes(".") && this.delimiter !== ";")) return proved ?? "point";
    const cause = `the mark in ${quoted(doubt.cell)} could set off thousands or a fraction`;
    throw new InputError(`${cause}; say which with --decimal point or --decimal comma`, this.placeOf(doubt.row));
  }

  private writtenTimes(): (cell: string) => Instant | undefined {
    const [column] = this.layout.times;
    this.hasDates = column !== undefined && !isTimeOfDayAlone(column.example);
    const order = this.reading.options.dateOrder ?? this.findDateOrder();
    if (this.hasDates) return (cell) => readTime(cell, order);
    let latest = 0;
    return (cell) => {
      const time = readTime(cell, order);
      if (time === undefined) return undefined;
      // A time of day that leaps back has passed midnight.
      latest = time + DAY * Math.max(0, Math.round((latest - time) / DAY));
      return latest;
    };
  }

  private findDateOrder(): "dmy" | "mdy" {
    if (!/^(?:[a-z]+,? )?\d\d?[-/] ?\d/i.test(this.layout.times[0]?.example ?? "")) return "dmy";
    const { proved, doubt } = this.evidence((row) => [this.timeCell(row)], dateOrderOf, this.rows());
    if (!doubt) return proved ?? "dmy";
    const cause = `${quoted(doubt.cell)} could have its day or its month first`;
    throw new InputError(`${cause}; say which with --date-order dmy or --date-order mdy`, this.placeOf(doubt.row));
  }

  private numericTimes(column: Column): (cell: string) => Instant | undefined {
    const first = readNumber(column.example, this.decimal) ?? 0;
    const isUnixTime = (unit: TimeUnit): boolean => first * MICROSECONDS_IN[unit] >= EARLIEST_UNIX_TIME;
    const unit = this.reading.options.timeUnit ?? timeUnitOf(column) ?? this.unitBySize(column, first, isUnixTime);
    this.hasDates = unit === "days" || isUnixTime(unit);
    return (cell) => {
      const value = readNumber(cell, this.decimal);
      if (value === undefined || !Number.isFinite(value)) return undefined;
      return Math.round(value * MICROSECONDS_IN[unit]) + (unit === "days" ? SERIAL_ORIGIN : 0);
    };
  }

  private unitBySize(column: Column, first: number, isUnixTime: (unit: TimeUnit) => boolean): TimeUnit {
    const rows = firstOf(this.rows(), ROWS_EXAMINED);
    const last = readNumber(rows[rows.length >> 1]?.cells[column.index] ?? "", this.decimal) ?? first;
    if (first > SERIAL_DATES.least && first < SERIAL_DATES.most && Math.abs(last - first) < rows.length / 5000) {
      const cause = `${quoted(column.example)} could be seconds or a spreadsheet's date`;
      throw new InputError(`${cause}; say which with --time-unit s or --time-unit days`, this.placeOf(rows[0]));
    }
    return (["ns", "us", "ms"] as const).find(isUnixTime) ?? "s";
  }
}
