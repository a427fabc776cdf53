/** Reads samples from CSV and its relatives: a column for each channel, or a row for each sample with its id. */
import { readInstant } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/numbers.ts";
import { idFromLabel, joinCodes, splitId } from "../ids.ts";
import { NO_ID, piecesOf, type Reading, type ReadOptions } from "../reader.ts";
import { type PackedTrace, samplesFrom } from "../trace.ts";
import { type Column, findLayout, type Layout, withoutUnit } from "./columns.ts";
import { linesOf } from "./lines.ts";
import { findDelimiter, firstOf, ROWS_EXAMINED, type Row, rowsOf } from "./rows.ts";
import { Table } from "./table.ts";
import { runsFromTimes, type TimedValues } from "./timed-values.ts";

/** Rows that cannot be read are a footer, such as a total, if they are this few and nothing follows them. */
const LONGEST_FOOTER = 5;
const MOST_CHANNELS = 10_000;
const CODE_ROLES = ["network", "station", "location", "channel"] as const;

/** Undefined if the text is not a table of numbers. GeoCSV may hold several, each under its own "# dataset" line. */
export function readCsv(text: string, reading: Reading): PackedTrace[] | undefined {
  const tables = text.split(/^(?=# ?dataset:)/im).map((part) => readTable(part, reading));
  return tables.every((pieces) => pieces === undefined) ? undefined : tables.flatMap((pieces) => pieces ?? []);
}

function readTable(text: string, reading: Reading): PackedTrace[] | undefined {
  const stated = statedAbove(text);
  const { sampleRate = stated.sampleRate, startTime = stated.startTime, decimal } = reading.options;
  const delimiter = findDelimiter(text, decimal === "comma");
  const layout = findLayout(firstOf(rowsOf(text, delimiter), ROWS_EXAMINED), sampleRate !== undefined);
  if (!layout || layout.values.length === 0) return undefined;

  const table = new Table(text, delimiter, layout, reading);
  const rate = sampleRate ?? rateColumnOf(table);
  const channels = gather(table, stated.traceId ?? NO_ID, reading);
  if (!table.hasDates && startTime === undefined) {
    reading.note("it has no date, so it is put at 1970-01-01; --start-time sets one");
  }
  const origin = table.hasDates ? 0 : (startTime ?? 0);
  return [...channels].flatMap(([id, { times, values }]) => {
    if (layout.times.length > 0) {
      return runsFromTimes(id, { times: times.map((time) => origin + time), values }, rate, reading.note);
    }
    if (rate === undefined) throw new InputError('it has no column of times; head one "time", or give --sample-rate');
    return piecesOf(id, origin, rate, samplesFrom(values));
  });
}

/** Lines such as "# sample_rate_hz: 40", which GeoCSV and many scripts put above the table. */
function statedAbove(text: string): ReadOptions {
  const lines = firstOf(linesOf(text), ROWS_EXAMINED).filter((line) => line.text.startsWith("#"));
  const stated = (key: string): string | undefined => {
    const pattern = new RegExp(`^# ?(?:${key}) ?[:=](.*)`, "i");
    return lines.map((line) => pattern.exec(line.text)?.[1].trim()).find((value) => value !== undefined);
  };
  const id = stated("sid|id");
  return {
    sampleRate: Number.parseFloat(stated("sampl(?:e|ing)[_ ]?rate(?:_hz)?")?.replace(",", ".") ?? "") || undefined,
    startTime: readInstant(stated("start[_ ]?time") ?? ""),
    traceId: id?.split("_").length === 4 ? joinCodes(id.split("_")) : id && idFromLabel(id),
  };
}

/** A column of rates counts only where there are no times to tell each channel's own. */
function rateColumnOf(table: Table): number | undefined {
  const column = table.layout.columns.find(({ role, content }) => role === "rate" && content === "number");
  const [first] = table.rows();
  return column && first && table.layout.times.length === 0 ? table.numberIn(first, column) : undefined;
}

function gather(table: Table, defaultId: string, { note }: Reading): Map<string, TimedValues> {
  const { layout } = table;
  const isTimed = layout.times.length > 0;
  const idsIn = channelNamer(layout, defaultId);
  const channels = new Map<string, TimedValues>();
  const faults: InputError[] = [];
  for (const row of table.rows()) {
    const parsed = parseRow(table, row);
    if (parsed instanceof InputError) {
      if (faults.push(parsed) > LONGEST_FOOTER || table.looksLikeSamples(row)) throw faults[0];
      continue;
    }
    if (faults.length > 0) throw faults[0];
    for (const [index, id] of idsIn(row).entries()) {
      if (isTimed && Number.isNaN(parsed.values[index])) continue;
      const channel = channels.get(id) ?? { times: [], values: [] };
      if (channels.set(id, channel).size > MOST_CHANNELS) {
        throw new InputError("it names more than the limit of 10,000 channels; check its id column");
      }
      if (isTimed) channel.times.push(parsed.time);
      channel.values.push(parsed.values[index]);
    }
  }
  if (faults.length > 0 && channels.size === 0) throw faults[0];
  if (faults.length > 0)
    note(`left out ${counted(faults.length, "row")} at the end, from line ${faults[0].place?.line}`);
  return channels;
}

function parseRow(table: Table, row: Row): { time: number; values: number[] } | InputError {
  const { header, columns, times, values } = table.layout;
  const width = header?.cells.length ?? columns.length;
  if (row.cells.some((cell, index) => index >= width && cell !== "")) {
    const cure = "if commas mark fractions, put semicolons between the cells";
    return new InputError(`the row has more cells than the header; ${cure}`, table.placeOf(row));
  }
  try {
    return {
      time: times.length > 0 ? table.timeIn(row) : 0,
      values: values.map((column) => table.numberIn(row, column)),
    };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Gives the id of each value in a row: from the row's own labels, the columns' headings, or both. */
function channelNamer({ header, columns, values }: Layout, defaultId: string): (row: Row) => readonly string[] {
  const texts = columns.filter((column) => column.content === "text");
  const idColumn = texts.find((column) => column.role === "id" || !header);
  const codeColumns = CODE_ROLES.map((role) => columns.find((column) => column.role === role));
  const labelColumns = [idColumn, ...codeColumns].filter((column) => column !== undefined);

  function idOf(row: Row, column: Column, position: number): string {
    const label = (source: Column | undefined): string => (source && row.cells[source.index]) ?? "";
    const codes = codeColumns.map(label);
    const isWholeId = codes[3].includes(".");
    const rowId = idColumn || isWholeId ? idFromLabel(label(idColumn) || codes[3]) : joinCodes(codes);
    const known = rowId === NO_ID ? defaultId : rowId;
    if (values.length === 1 && (known !== NO_ID || column.role === "value" || column.heading === "")) return known;
    const name = withoutUnit(column.heading) || `CH${position + 1}`;
    return known === NO_ID ? idFromLabel(name) : joinCodes(splitId(known).with(3, name));
  }

  const idsByLabels = new Map<string, string[]>();
  return (row) => {
    const labels = labelColumns.map(({ index }) => row.cells[index]).join("\n");
    const ids = idsByLabels.get(labels) ?? values.map((column, position) => idOf(row, column, position));
    idsByLabels.set(labels, ids);
    return ids;
  };
}
