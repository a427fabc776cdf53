/** `pdp11 fasdig sweep`. */
import Table from "cli-table3";
import { InputError } from "../../core/errors.ts";
import { counted, grouped } from "../../core/numbers.ts";
import { MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import { LIMITS } from "../../formats/fasdig/command-file.ts";
import { type Budget, budgetOf, type Experiment, keepsUp, SETUPS, type Setup } from "../../workbench/fasdig/sweep.ts";
import { openImage } from "../media/open-image.ts";
import { print, say } from "../messages.ts";
import { OutputFile } from "../output-file.ts";
import { refuseOverwriting } from "../overwriting.ts";

interface SweepFlags {
  readonly ticks: string;
  readonly channels: string;
  readonly seconds: string;
  readonly json?: string;
}

interface Column extends Setup {
  readonly keptUpAt: readonly number[];
  readonly budget: Budget;
}

const MODELS = { kdf11: "11/23", kdj11: "KDJ11" };
const METHODS = { request: ".WRITE", direct: "direct" };
const PAPER =
  "The paper's 11/23, with 13 channels: .WRITE was too slow at 10 and 18 ticks, and worked at 20; direct worked at 10.";
/** Each trial starts from power-on, so a sweep of more would take minutes. */
const MOST_TRIALS = 100;

export function sweep(path: string | undefined, flags: SweepFlags): void {
  const ticks = readRange(flags.ticks);
  const [channels, seconds] = (["channels", "seconds"] as const).map((name) => readCount(name, flags[name]));
  refuseOverwriting([path], [flags.json]);
  const output = flags.json === undefined ? undefined : new OutputFile(flags.json);
  const experiment: Experiment = { disk: path === undefined ? undefined : openImage(path).medium, channels, seconds };

  const monitor = path === undefined ? "our own monitor and handler" : `RT-11 SJ and the MT handler from ${path}`;
  say(
    `Digitizing ${counted(channels, "channel")} for ${seconds} s, ${SETUPS.length * ticks.length} times, under ${monitor}.`,
  );
  const columns = SETUPS.map((setup) => {
    say(`  ${nameOf(setup)}`);
    const budget = budgetOf(experiment, setup);
    return { ...setup, budget, keptUpAt: ticks.filter((count) => keepsUp(experiment, setup, count)) };
  });
  print(tableOf(columns, ticks));
  print(PAPER);
  output?.append(`${JSON.stringify({ channels, seconds, ticks, results: columns.map(toJson) }, undefined, 2)}\n`);
  output?.commit();
}

function readCount(name: "channels" | "seconds" | "ticks", text: string): number {
  const { least, most } = LIMITS[name];
  if (/^\d+$/.test(text.trim()) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`"${text}" will not do; give a whole number from ${least} to ${grouped(most)}`, {
    file: `--${name}`,
  });
}

function readRange(text: string): number[] {
  const [from, to = from] = text.split(/(?:-|\.\.)(.*)/, 2).map((part) => readCount("ticks", part));
  if (to >= from && to - from < MOST_TRIALS) return Array.from({ length: to - from + 1 }, (_, index) => from + index);
  throw new InputError(`"${text}" is not a range of up to ${MOST_TRIALS} intervals; write it like 3-22`, {
    file: "--ticks",
  });
}

function nameOf({ model, method }: Setup): string {
  return `${MODELS[model]} ${METHODS[method]}`;
}

function microseconds(time: Nanoseconds): number {
  return Math.round(time / MICROSECOND);
}

function tableOf(columns: readonly Column[], ticks: readonly number[]): string {
  const table = new Table({
    head: ["", ...columns.map(nameOf)],
    colAligns: ["left", ...columns.map(() => "right" as const)],
    style: { head: [], border: [], compact: true },
  });
  const addRow = (name: string, cell: (column: Column) => string): unknown => table.push([name, ...columns.map(cell)]);
  for (const count of ticks)
    addRow(counted(count, "tick"), ({ keptUpAt }) => (keptUpAt.includes(count) ? "works" : "too slow"));
  const times = {
    "Answering the clock": "response",
    Scanning: "scan",
    "Starting a record": "write",
    "In all": "total",
  } as const;
  for (const [name, part] of Object.entries(times))
    addRow(name, ({ budget }) => `${grouped(microseconds(budget[part]))} µs`);
  addRow("Instructions to start a record", ({ budget }) => grouped(budget.writeInstructions));
  return table.toString();
}

function toJson({ model, method, keptUpAt, budget: { writeInstructions, ...times } }: Column): object {
  const entries = Object.entries(times).map(([part, time]) => [part, microseconds(time)]);
  return { model, method, keptUpAt, microseconds: Object.fromEntries(entries), writeInstructions };
}
