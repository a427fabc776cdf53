/** What a scenario expects of its I/O requests. Unless it says otherwise, each must succeed. */
import { counted, octal } from "../../core/numbers.ts";
import type { KeyPath } from "../../core/settings.ts";
import { suggest } from "../../core/suggest.ts";
import { wordAt } from "../../formats/words.ts";
import type { IoOutcome } from "../../machine/applications/io-requests.ts";
import { symbolValue } from "../../macro11/lookup.ts";
import { type Comparison, compareCells, compareWord } from "./compare.ts";
import type { Expectation } from "./expectations.ts";
import { eachRequest, ioRequestsOf } from "./requests.ts";
import type { Cell } from "./resolver.ts";
import type { Stage } from "./stage.ts";

/** Names that mean the same under either system. */
const STATUSES: Readonly<Record<string, (status: number) => boolean>> = {
  success: (status) => status > 0,
  error: (status) => status < 0,
  pending: (status) => status === 0,
  "hard error": (status) => status === -4,
  "end of file": (status) => status === -10,
};

export function awaitsRequests({ scenario }: Stage): boolean {
  return scenario.request.some(({ expect: { status } }) => status !== 0 && String(status).toLowerCase() !== "pending");
}

export function outcomeExpectations(stage: Stage): Expectation[] {
  const { scenario, resolver } = stage;
  const requests = ioRequestsOf(scenario, stage.files);
  const outcomesByEnding = new WeakMap<object, readonly IoOutcome[]>();

  return eachRequest(scenario).flatMap(({ keys: { expect }, index }, number) => {
    const expectations: Expectation[] = [];
    const add = (
      key: keyof typeof expect,
      make: (path: KeyPath) => (outcome: IoOutcome) => ReturnType<Expectation["judge"]>,
    ): void => {
      const path = ["request", index, "expect", key];
      const judge = make(path);
      expectations.push({
        what: `request ${number + 1}'s ${key === "same-as" ? "data" : key}`,
        path,
        judge(ending) {
          if (!outcomesByEnding.has(ending)) outcomesByEnding.set(ending, stage.system.outcomes?.() ?? []);
          return judge((outcomesByEnding.get(ending) ?? [])[number]);
        },
      });
    };
    const data = (cells: readonly Cell[], path: KeyPath): ((outcome: IoOutcome) => Comparison) => {
      const length = cells.reduce((most, { offset, size }) => Math.max(most, offset + size), 0);
      if (length <= requests[number].bytes) return (outcome) => compareData(cells, outcome);
      const sizes = `${counted(length, "byte")} are expected, and the buffer has ${requests[number].bytes}`;
      throw resolver.refusal(`${sizes}; raise "bytes"`, path);
    };

    const { status = "success", count, data: stretches, "same-as": other } = expect;
    add("status", (path) => {
      const judge = statusJudge(stage, status, path);
      return (outcome) => ({ ...judge(outcome), subject: { request: number } });
    });
    if (count) add("count", (path) => countJudge(stage, resolver.wanted(count, path), path));
    if (stretches) add("data", (path) => data(resolver.cells(stretches, path), path));
    if (other) {
      add("same-as", (path) => {
        const bytes = requests.at(other - 1)?.data;
        if (!bytes) throw resolver.refusal(`request ${other} has no "data"; name one that has, counting from 1`, path);
        return data(
          Array.from(bytes, (value, offset): Cell => ({ offset, size: 1, wanted: { value } })),
          path,
        );
      });
    }
    return expectations;
  });
}

function statusJudge(
  { inspector, resolver }: Stage,
  wanted: string | number,
  path: KeyPath,
): (outcome: IoOutcome) => Comparison {
  const name = String(wanted);
  const code =
    typeof wanted === "number" ? wanted : /^I[ES]\./i.test(name) ? symbolValue(inspector.program, name) : undefined;
  const isGeneral = Object.hasOwn(STATUSES, name.toLowerCase());
  if (code === undefined && !isGeneral) {
    const codes = inspector.program.symbols.map((symbol) => symbol.name).filter((each) => /^I[ES]\./.test(each));
    throw resolver.refusal(
      `there is no status "${name}"; ${suggest(name, new Set([...Object.keys(STATUSES), ...codes]))}`,
      path,
    );
  }
  return ({ status, statusName, finished }) => ({
    holds: code === undefined ? STATUSES[name.toLowerCase()](status) : (status & 0o377) === (code & 0o377),
    expected: name,
    actual: finished ? statusName : "pending (the driver never ended it)",
  });
}

function countJudge({ resolver }: Stage, wanted: Cell["wanted"], path: KeyPath): (outcome: IoOutcome) => Comparison {
  return ({ count }) => {
    if (count === undefined) throw resolver.refusal('this system reports no count; take "count" out', path);
    return compareWord(wanted, count);
  };
}

function compareData(cells: readonly Cell[], { data, address }: IoOutcome): ReturnType<Expectation["judge"]> {
  const actual = cells.map(({ offset, size }) => (size === 2 ? wordAt(data, offset) : data[offset]));
  const comparison = compareCells(
    cells,
    actual,
    ({ offset }) => `byte ${offset} of the buffer (${octal(address + offset)})`,
  );
  return {
    ...comparison,
    subject: cells.length > 0 ? { physical: address + cells[comparison.first].offset } : undefined,
  };
}
