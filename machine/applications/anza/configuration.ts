/** Tells the guest what a system generation would: where its boards are, the date, and its tape labels. */
import { toOrdinalDate } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { counted, octal } from "../../../core/numbers.ts";
import type { Instant } from "../../../core/time.ts";
import { DTI_11B, type DtiSettings } from "../../../devices/dti-11b/board.ts";
import { blankLabel, COMPONENTS } from "../../../formats/anza/records.ts";
import { wordsOf } from "../../../formats/words.ts";
import type { Feed } from "../../../telemetry/feed.ts";
import type { BoardPlan, Description } from "../../description.ts";
import { executiveSymbols, MEMORY_BLOCK, needBoard, placeOfBoard } from "../executive.ts";

/** The buffers start above 64 KB, and soon cross 128 KB, so that the address extension has work to do. */
const FIRST_BUFFER = 112 * 1024;
/** One tape drive keeps up with no more. */
const MOST_BOARDS = 4;
const DTI_CSR = 4;
/** The driver looks for a board's GT-368 straight after its four registers (guide, 2.6). */
const GT_368_AFTER = 0o10;
const WORDS_IN_A_LINE = 8;

export interface Recorded {
  readonly name: string;
  readonly settings: DtiSettings;
  /** What the board writes between two swaps, with the rows' padding. */
  readonly bufferBytes: number;
}

export function recordedBoards(description: Description): Recorded[] {
  needBoard(description, DTI_11B.name);
  const plans = description.boards.filter(({ type }) => type === DTI_11B);
  if (plans.length > MOST_BOARDS) {
    const place = description.source.locate([plans[MOST_BOARDS].name]);
    throw new InputError(`the recorder takes at most ${MOST_BOARDS} DTI-11Bs; take some out`, place);
  }
  return plans.map((plan) => {
    const settings = plan.settings as DtiSettings;
    needTimeLatch(description, plan);
    const rowBytes = 2 ** Math.ceil(Math.log2(2 * settings.slots));
    return { name: plan.name, settings, bufferBytes: settings.stations * COMPONENTS * rowBytes };
  });
}

function needTimeLatch(description: Description, dti: BoardPlan): void {
  const address = placeOfBoard(dti).address + GT_368_AFTER;
  const fits = (plan: BoardPlan): boolean =>
    plan.type.name === "gt-368" &&
    placeOfBoard(plan).address === address &&
    (plan.settings as { source: string }).source === dti.name;
  if (description.boards.some(fits)) return;
  throw new InputError(
    `${dti.name} has no time latch; give it a board "gt-368" with address 0o${octal(address)} and source "${dti.name}"`,
    description.source.locate([dti.name]),
  );
}

/** The symbols that the modules of drivers/anza/ and drivers/dti/ expect. */
export function anzaSymbols(description: Description, buffers: number): Record<string, number> {
  const boards = recordedBoards(description);
  needMemory(description, boards, buffers);
  const keyboard = placeOfBoard(needBoard(description, "console"));
  const tape = needBoard(description, "tape");
  if ((tape.settings as { controller: string }).controller !== "ts11") {
    const place = description.source.locate([tape.name, "controller"]);
    throw new InputError('the recorder drives only a TS-11; leave the controller as "ts11"', place);
  }
  const places = boards.flatMap(({ settings }, unit) => [
    [`DT${unit}CSR`, settings.address + DTI_CSR],
    [`DT${unit}VEC`, settings.vector],
  ]);
  return {
    ...executiveSymbols(description),
    ...Object.fromEntries(places),
    ...timeLineSymbols(description),
    D$$T11: boards.length,
    DT$LAT: 0,
    KW$CSR: placeOfBoard(needBoard(description, "kwv11")).address,
    KB$CSR: keyboard.address,
    KB$VEC: keyboard.vector,
    BUFFRS: buffers,
    FIRSTB: FIRST_BUFFER / MEMORY_BLOCK,
  };
}

/** If the receiver is on no line of a DZQ11, the recorder listens to line 0, and complains of what it hears. */
function timeLineSymbols(description: Description): Record<string, number> {
  const [, name, line] = /^(.*)\.([0-3])$/.exec(description.clock.line ?? "") ?? [];
  const wired = description.boards.find((plan) => plan.name === name && plan.type.name === "dzq11");
  return { DZ$CSR: placeOfBoard(wired ?? needBoard(description, "dzq11")).address, DZ$LIN: wired ? Number(line) : 0 };
}

function needMemory(description: Description, boards: readonly Recorded[], buffers: number): void {
  const needed = boards.reduce(
    (total, { bufferBytes }) => total + buffers * (bufferBytes + MEMORY_BLOCK),
    FIRST_BUFFER,
  );
  if (needed <= description.memory) return;
  throw new InputError(
    `${counted(buffers * boards.length, "buffer")} need ${Math.ceil(needed / 1024)}K of memory in all; ` +
      "set more memory, or fewer anza.buffers",
    description.source.locate(["memory"]),
  );
}

/** The date that an operator would type in. The day is in BCD, as the time code has it. */
export function dateModule(powerOn: Instant): string {
  const { year, day } = toOrdinalDate(powerOn);
  return `YEAR == ${year}.\nDAY == ${octal(Number.parseInt(String(day), 16))}\n\t.END\n`;
}

/** The module `$LABEL`: the address and length of each board's label, and the labels. */
export function labelModule(feeds: readonly Feed[]): string {
  const labels = feeds.map(({ rate, channels }, board) => wordsOf(blankLabel(board, rate, channels)));
  const lines = ["$LABEL::", ...labels.map((words, board) => `\t.WORD\tLABEL${board},${words.byteLength}.`)];
  for (const [board, words] of labels.entries()) {
    lines.push(`LABEL${board}:`);
    for (let at = 0; at < words.length; at += WORDS_IN_A_LINE) {
      lines.push(`\t.WORD\t${[...words.subarray(at, at + WORDS_IN_A_LINE)].map((word) => octal(word)).join(",")}`);
    }
  }
  return `${lines.join("\n")}\n\t.END\n`;
}
