/** A drive is named after its board: "rk1" is drive 1 of the board "rk". */
import type { Table } from "../../core/toml.ts";

export const STORAGE_BOARDS: readonly string[] = ["rk", "rl", "du", "tape"];

/** A name that does not end in a digit has no board. */
export function parseUnit(unit: string): { board: string; number: number } {
  const [, board = "", digit = "0"] = /^(.+)(\d)$/.exec(unit) ?? [];
  return { board, number: Number(digit) };
}

/** The controllers that these units need, each with its usual settings. */
export function boardsForUnits(units: Iterable<string>): Table {
  const boards = [...units].map((unit) => parseUnit(unit).board).filter((board) => STORAGE_BOARDS.includes(board));
  return Object.fromEntries(boards.map((board) => [board, {}]));
}
