/** A story as lines for a terminal, with guest time down the side. */
import chalk from "chalk";
import { printable } from "../../core/text.ts";
import { formatGuestTime, MICROSECOND } from "../../core/time.ts";
import type { Step, Story } from "../../workbench/explain/story.ts";

const CODE_WIDTH = 33;
const WIDEST_PLACE = 28;
const GAP = "  ";

/** A story with more steps than this has its plain instructions closed up. */
const ONE_SCREEN = 50;

export function layOut(story: Story, width: number, isComplete = false): string[] {
  const timeOf = (step: Step): string => `+${((step.time - story.start) / MICROSECOND).toFixed(1)}`;
  const timeWidth = widest(story.steps.map(timeOf));
  const placeWidth = Math.min(WIDEST_PLACE, widest(story.steps.map(({ place = "" }) => place)));
  const rowWidth = width - timeWidth - GAP.length;
  const isLong = story.steps.length > ONE_SCREEN && !isComplete;
  const steps = isLong ? closedUp(story.steps, rowWidth - placeWidth - GAP.length) : story.steps;

  const lines = [chalk.bold(printable(story.title))];
  lines.push(`Times are microseconds from ${formatGuestTime(story.start)} of guest time.`);
  let lastTime = "";
  for (const step of steps) {
    if (step.kind === "heading") lines.push("", chalk.bold.underline(printable(step.text)));
    else if (step.kind === "remark") lines.push("", ...wrap(step.text, width));
    else {
      const nesting = "| ".repeat(step.depth ?? 0);
      for (const row of rowsOf(step, placeWidth, rowWidth - nesting.length)) {
        const time = timeOf(step) === lastTime ? "" : timeOf(step);
        lastTime = timeOf(step);
        lines.push((chalk.dim(time.padStart(timeWidth)) + GAP + nesting + row).trimEnd());
      }
    }
  }
  return lines;
}

/** Instructions that have neither a comment nor an effect share a row, as far as they fit. */
function closedUp(steps: readonly Step[], width: number): Step[] {
  const isPlain = ({ kind, text, effects = [] }: Step): boolean =>
    kind === "instruction" && !text && effects.length === 0;
  const rows: Step[] = [];
  for (const step of steps) {
    const last = rows.at(-1);
    const code = `${last?.code};  ${step.code}`;
    const belongs = last && last.source?.file === step.source?.file && last.depth === step.depth;
    if (belongs && isPlain(last) && isPlain(step) && code.length <= width) rows[rows.length - 1] = { ...last, code };
    else rows.push(step);
  }
  return rows;
}

function rowsOf({ text, place = "", code, effects = [] }: Step, placeWidth: number, width: number): string[] {
  const remarks = (room: number): string[] => [
    ...wrap(text, room).map((line) => (code === undefined ? line : chalk.dim(line))),
    ...effects.flatMap((effect) => wrap(`-> ${effect}`, room)).map((line) => chalk.yellow(line)),
  ];
  if (code === undefined) return remarks(width);

  const left = chalk.cyan(printable(place).padEnd(placeWidth)) + GAP + printable(code).padEnd(CODE_WIDTH);
  const column = placeWidth + CODE_WIDTH + 2 * GAP.length;
  // On a narrow terminal, the remarks go under the instruction.
  if (width - column < CODE_WIDTH) {
    const indent = " ".repeat(placeWidth + 2 * GAP.length);
    return [left, ...remarks(width - indent.length).map((line) => indent + line)];
  }
  const [first = "", ...rest] = remarks(width - column);
  return [left + GAP + first, ...rest.map((line) => " ".repeat(column) + line)];
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

function wrap(text: string, width: number): string[] {
  return printable(text).match(new RegExp(`\\S.{0,${Math.max(width, 1) - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
}
