/** Trace ids: NETWORK.STATION.LOCATION.CHANNEL, the patterns that pick them, and lists of them in messages. */

export type Codes = readonly [network: string, station: string, location: string, channel: string];

/** Far more than any format's own limit, and short enough for a table or a file name. */
const LONGEST_CODE = 32;
const NAMES_LISTED = 6;

/** Padding goes, and a dot inside a code becomes "_", so that an id always has four parts. */
export function joinCodes(codes: readonly string[]): string {
  const clean = (code = ""): string => code.split("\0")[0].trim().slice(0, LONGEST_CODE).replaceAll(".", "_");
  return [0, 1, 2, 3].map((index) => clean(codes[index])).join(".");
}

export function splitId(id: string): Codes {
  const [network = "", station = "", location = "", ...channel] = id.includes(".") ? id.split(".") : ["", id];
  return [network, station, location, channel.join("_")];
}

/** The id that a free-form label stands for: a whole id, an FDSN source id, a channel code, or a station's name. */
export function idFromLabel(label: string): string {
  const dotted = label.split(".");
  if (dotted.length === 4) return joinCodes(dotted);
  const source = /^X?FDSN:/.test(label) ? label.slice(label.indexOf(":") + 1).split("_") : [];
  if (source.length === 6) return joinCodes([...source.slice(0, 3), source.slice(3).join("")]);
  const name = label.toUpperCase();
  if (/^[BDEHLS][HN][ZNE12]$/.test(name)) return joinCodes(["", "", "", name]);
  if (/^(?:[ZNE]|NORTH|EAST|VERTICAL)$/.test(name)) return joinCodes(["", "", "", name[0].replace("V", "Z")]);
  if (dotted.length === 2) return joinCodes(["", dotted[0], "", dotted[1]]);
  return joinCodes(dotted.length === 3 ? [dotted[0], dotted[1], "", dotted[2]] : ["", name]);
}

/** Whether a pattern, with * and ?, matches the id or neighbouring codes of it: "BZN", "AZ.B*", "HN?". */
export function matchesId(pattern: string, id: string): boolean {
  const wanted = pattern.trim().toUpperCase();
  const codes = splitId(id.toUpperCase());
  const whole = codes.join(".");
  const width = wanted.split(".").length;
  // "*Z" means the verticals, and not the network AZ.
  const parts = wanted.startsWith("*")
    ? [whole.replace(/\.+$/, "")]
    : codes.slice(width - 1).map((_, first) => codes.slice(first, first + width).join("."));
  return [whole, ...parts].some((part) => matchesWildcards(wanted, part));
}

/** Goes back only to the latest star, so that no pattern takes long. */
export function matchesWildcards(pattern: string, text: string): boolean {
  let [inPattern, inText, afterStar, starEnd] = [0, 0, -1, 0];
  while (inText < text.length) {
    if (pattern[inPattern] === "*") {
      afterStar = ++inPattern;
      starEnd = inText;
    } else if (pattern[inPattern] === "?" || pattern[inPattern] === text[inText]) {
      inPattern++;
      inText++;
    } else if (afterStar >= 0) {
      inPattern = afterStar;
      inText = ++starEnd;
    } else return false;
  }
  return [...pattern.slice(inPattern)].every((character) => character === "*");
}

/** "A, B and C", or the first few "and 12 more". */
export function listed(names: Iterable<string>, most = NAMES_LISTED): string {
  const all = [...new Set(names)];
  const shown = all.length > most + 1 ? [...all.slice(0, most), `${all.length - most} more`] : all;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** Hands out names that differ even where case does not count. `spell` gives the nth choice, from 1. */
export function uniqueNames(): (spell: (choice: number) => string) => string {
  const taken = new Set<string>();
  const lastChoices = new Map<string, number>();
  return (spell) => {
    let choice = lastChoices.get(spell(1)) ?? 1;
    while (taken.has(spell(choice).toUpperCase())) choice++;
    lastChoices.set(spell(1), choice);
    taken.add(spell(choice).toUpperCase());
    return spell(choice);
  };
}

const COMPONENT_LETTERS: Readonly<Record<string, number>> = { Z: 0, N: 1, E: 2, 1: 1, 2: 2 };

/** 0 vertical, 1 north, 2 east: from the channel code's last letter or, with no such code, the station's. */
export function componentOf(id: string): number | undefined {
  const [, station, , channel] = splitId(id.toUpperCase());
  return COMPONENT_LETTERS[channel === "" ? station.slice(-1).replace(/\d/, "") : channel.slice(-1)];
}

/** What the three components of one seismometer have in common: the id without its component. */
export function instrumentOf(id: string): string {
  const whole = id.replace(/\.+$/, "");
  return componentOf(id) === undefined ? whole : whole.slice(0, -1);
}

/** By instrument, then vertical, north, east. */
export function compareIds(a: string, b: string): number {
  const [first, second] = [a, b].map((id) => `${instrumentOf(id)} ${componentOf(id) ?? 3}${id}`);
  return first < second ? -1 : Number(first > second);
}
