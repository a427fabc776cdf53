/** What a SeedLink client can ask for, and how it spells that. Whatever cannot be read gives undefined. */
import { readInstant } from "../../core/calendar.ts";
import type { Instant } from "../../core/time.ts";
import { matchesWildcards } from "../../formats/waveforms/ids.ts";
import { secondOf, startOf } from "../pieces.ts";
import { SEQUENCE_NUMBERS, type Station, type Stream } from "./ring.ts";

export interface Selector {
  readonly text: string;
  readonly excludes: boolean;
  /** Five characters, of location and channel; "?" matches any. */
  readonly pattern: string;
  /** Every record here is of type D, for data. */
  readonly isForData: boolean;
}

/** What DATA, FETCH or TIME asked for. */
export interface Span {
  /** The sequence number to go on from. */
  readonly sequence?: number;
  readonly begin?: Instant;
  readonly end?: Instant;
  /** Stop on catching up. */
  readonly isDialUp?: boolean;
}

/** For one station, or for all that its wildcards match. */
export interface Request {
  readonly network: string;
  readonly station: string;
  selectors: Selector[];
  span: Span;
}

export function readStation([station = "", network = "*", ...rest]: readonly string[]): Request | undefined {
  const isSound = rest.length === 0 && [station, network].every((code) => /^[\w?*-]{1,10}$/.test(code));
  return isSound ? { network, station, selectors: [], span: {} } : undefined;
}

/** [!][LL]CCC[.T], or the type alone. Dashes stand for a blank location. */
export function readSelector(text: string): Selector | undefined {
  const spelt = text.replace(/^(!?)([DECOTL])$/, "$1.$2");
  const [, mark, codes, type] = /^(!?)([\w?-]{0,5})(?:\.([DECOTL?]))?$/.exec(spelt) ?? [];
  if (codes === undefined || (codes === "" && type === undefined)) return undefined;
  const location = codes.length > 3 ? codes.slice(0, -3).replace("--", "").padEnd(2) : "??";
  const channel = codes === "" ? "???" : codes.slice(-3).padEnd(3);
  return { text, excludes: mark === "!", pattern: location + channel, isForData: "D?".includes(type ?? "D") };
}

/** The arguments of DATA or FETCH: [sequence number [time]]. */
export function readResumption([number, time, ...rest]: readonly string[], isDialUp: boolean): Span | undefined {
  if (number === undefined) return { isDialUp };
  const begin = time === undefined ? undefined : readTime(time);
  if (rest.length > 0 || (time !== undefined && begin === undefined)) return undefined;
  // Some clients write -1 for "no number", so as to give a time.
  if (number === "-1") return { begin, isDialUp };
  if (!/^(0X)?[\dA-F]{1,8}$/.test(number)) return undefined;
  return { sequence: Number.parseInt(number, 16) % SEQUENCE_NUMBERS, begin, isDialUp };
}

/** The arguments of TIME: begin [end]. Clients cut their times to the second, so the last second is sent whole. */
export function readWindow(words: readonly string[]): Span | undefined {
  const times = words.map(readTime);
  const [begin = Number.NaN, end] = times;
  const isSound = times.length <= 2 && !times.includes(undefined) && begin <= (end ?? Infinity);
  return isSound ? { begin, end: end === undefined ? undefined : startOf(secondOf(end) + 1) } : undefined;
}

/** year,month,day,hour,minute,second. The second may have a fraction. */
function readTime(text: string): Instant | undefined {
  const fields = /^(\d{4}),(\d\d?),(\d\d?),(\d\d?),(\d\d?),(\d\d?(?:\.\d*)?)$/.exec(text);
  if (!fields) return undefined;
  const [, year, month, day, hour, minute, second] = fields;
  const onTheMinute = readInstant(`${year}-${month}-${day}T${hour}:${minute.padStart(2, "0")}`);
  return onTheMinute === undefined || Number(second) >= 61 ? undefined : onTheMinute + Math.round(Number(second) * 1e6);
}

export function namesOneStation({ network, station }: Request): boolean {
  return !/[?*]/.test(station) && (network === "*" || !/[?*]/.test(network));
}

export function coversStation(request: Request, { network, code }: Station): boolean {
  return (
    matchesWildcards(request.station, code.toUpperCase()) && matchesWildcards(request.network, network.toUpperCase())
  );
}

/** A stream must match no selector that excludes, and one of the others if there are any. */
export function coversStream(request: Request, { station, location, channel }: Stream): boolean {
  if (!coversStation(request, station)) return false;
  const name = (location.padEnd(2) + channel.padEnd(3)).toUpperCase();
  const matching = request.selectors.filter(({ pattern, isForData }) => isForData && matchesWildcards(pattern, name));
  if (matching.some(({ excludes }) => excludes)) return false;
  return matching.length > 0 || request.selectors.every(({ excludes }) => excludes);
}
