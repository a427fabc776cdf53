/** Numbers as people read and write them. */
import { InputError } from "./errors.ts";

/** Six digits, as DEC prints a word, unless another width is asked for. */
export function octal(value: number, width = 6): string {
  return value.toString(8).padStart(width, "0");
}

/** 112500 as "112,500". Intl would do it, but takes longer to start than a short run lasts. */
export function grouped(value: number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** "1 swap", "1,200 swaps". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

const BYTE_UNITS: Readonly<Record<string, number>> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** Reads a size such as "256K" or "4 MB", in bytes. */
export function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?)\s*([kmg]?)(?:i?b)?$/i.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a size; write it like 256K or 4M`);
  return Math.round(Number(match[1]) * BYTE_UNITS[match[2].toLowerCase()]);
}

/** 1 if an odd number of the bits are set. */
export function parityOf(bits: number): number {
  let folded = bits;
  for (let shift = 16; shift > 0; shift >>= 1) folded ^= folded >>> shift;
  return folded & 1;
}

/** A whole number with each of its decimal digits in four bits. */
export function bcd(value: number): number {
  return Number.parseInt(String(value), 16);
}
