/** Finds the Mark IV's boards in a description, and tells the guest where they are. */
import { InputError } from "../../../core/errors.ts";
import { CONSOLE_WIRING } from "../../../devices/serial/dl11.ts";
import type { BoardPlan, Description } from "../../description.ts";
import { needBoard, placeOfBoard } from "../executive.ts";
import { type Hardware, HELICORDERS_PER_BOARD, LINES_PER_BOARD } from "./network/limits.ts";

const MOST_DZQ11S = 4;
const MOST_AAV11S = 3;
/** From one channel of the DLVJ1 to the next, and from a channel's receiver to its transmitter. */
const NEXT_CHANNEL = 0o10;
const TRANSMITTER = 4;

export interface Boards extends Hardware {
  /** The name of each serial line, and of each D/A output's wire. */
  readonly lineNames: readonly string[];
  readonly penNames: readonly string[];
  /** The wire that carries the time marks. */
  readonly markName: string;
  readonly diskUnit: string;
  readonly symbols: Readonly<Record<string, number>>;
}

export function boardsOf(description: Description): Boards {
  const allOf = (type: string, most: number): BoardPlan[] => {
    needBoard(description, type);
    return description.boards.filter((board) => board.type.name === type).slice(0, most);
  };
  const [multiplexers, converters] = [allOf("dzq11", MOST_DZQ11S), allOf("aav11", MOST_AAV11S)];
  const lineNames = multiplexers.flatMap((board) => numbered(board, LINES_PER_BOARD));
  const penNames = converters.flatMap((board) => numbered(board, HELICORDERS_PER_BOARD));
  const addresses = (prefix: string, boards: readonly BoardPlan[]): Record<string, number> =>
    Object.fromEntries(boards.map((board, unit) => [`${prefix}${unit}CSR`, placeOfBoard(board).address]));
  return {
    lines: lineNames.length,
    helicorders: penNames.length,
    lineNames,
    penNames,
    markName: `${multiplexers[0].name}.dtr0`,
    diskUnit: `${needBoard(description, "du").name}0`,
    symbols: {
      ...addresses("DZ", multiplexers),
      ...addresses("DA", converters),
      N$DA: converters.length,
      ...singleBoardSymbols(description),
    },
  };
}

function numbered({ name }: BoardPlan, count: number): string[] {
  return Array.from({ length: count }, (_, number) => `${name}.${number}`);
}

function singleBoardSymbols(description: Description): Record<string, number> {
  needBoard(description, "line-clock");
  const [terminals, clock, disk, tape] = ["dlvj1", "kwv11", "du", "tape"].map((type) => needBoard(description, type));
  needSetting(description, terminals, "console", true);
  needSetting(description, tape, "controller", "ts11");
  const { address, vector } = placeOfBoard(terminals);
  return {
    KB$CSR: CONSOLE_WIRING.address,
    KB$VEC: CONSOLE_WIRING.vector,
    GO$CSR: address,
    GO$VEC: vector,
    PA$CSR: address + NEXT_CHANNEL + TRANSMITTER,
    KW$CSR: placeOfBoard(clock).address,
    KW$VEC: placeOfBoard(clock).vector,
    DU$CSR: placeOfBoard(disk).address,
    MS$CSR: placeOfBoard(tape).address + 2,
    MS$VEC: placeOfBoard(tape).vector,
  };
}

function needSetting({ source }: Description, { name, settings }: BoardPlan, key: string, value: unknown): void {
  if ((settings as Record<string, unknown>)[key] === value) return;
  throw new InputError(`the CDTSN needs ${name}.${key}=${value}; put that back`, source.locate([name, key]));
}
