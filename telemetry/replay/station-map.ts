/** Decides which station and component of the telemetry carries each channel. */
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { componentOf, instrumentOf, listed } from "../../formats/waveforms/ids.ts";
import { idsMatching } from "../../formats/waveforms/select.ts";

export const COMPONENT_NAMES = "ZNE";
const COMPONENTS = COMPONENT_NAMES.length;
const REFUSALS_LISTED = 30;

export interface Placement {
  readonly id: string;
  readonly station: number;
  readonly component: number;
}

/** The id in each row that is taken. A station has three rows, one for each component. */
type Rows = Map<number, string>;

/** First what `map` asks for; then a station for each seismometer; then the rest, in the rows that are left. */
export function placeChannels(ids: readonly string[], stations: number, map: readonly string[]): Placement[] {
  const rows: Rows = new Map();
  for (const text of map) placeAsAsked(text, ids, stations, rows);
  const mapped = new Set(rows.values());
  const others = placeInstruments(
    ids.filter((id) => !mapped.has(id)),
    stations,
    rows,
  );
  for (let row = 0; row < COMPONENTS * stations && others.length > 0; row++) {
    if (!rows.has(row)) rows.set(row, others.splice(0, 1)[0]);
  }
  if (others.length > 0) {
    const room = `${counted(stations, "station")} of 3 components cannot carry ${counted(ids.length, "channel")}`;
    throw new InputError(`${room}: no room for ${listed(others, REFUSALS_LISTED)}; choose fewer with --select`);
  }
  return [...rows]
    .sort(([a], [b]) => a - b)
    .map(([row, id]) => ({ id, station: Math.floor(row / COMPONENTS), component: row % COMPONENTS }));
}

/** Returns the ids that found no place. */
function placeInstruments(ids: readonly string[], stations: number, rows: Rows): string[] {
  const stationOf = new Map([...rows].map(([row, id]) => [instrumentOf(id), Math.floor(row / COMPONENTS)]));
  const used = new Set([...rows.keys()].map((row) => Math.floor(row / COMPONENTS)));
  const unused = Array.from({ length: stations }, (_, station) => station).filter((station) => !used.has(station));
  const others: string[] = [];
  for (const id of ids) {
    const component = componentOf(id);
    const station = component === undefined ? undefined : (stationOf.get(instrumentOf(id)) ?? unused.shift());
    if (station === undefined || component === undefined || rows.has(COMPONENTS * station + component)) {
      others.push(id);
    } else {
      stationOf.set(instrumentOf(id), station);
      rows.set(COMPONENTS * station + component, id);
    }
  }
  return others;
}

function placeAsAsked(text: string, ids: readonly string[], stations: number, rows: Rows): void {
  const refuse = (cause: string): InputError => new InputError(`"${text}" ${cause}`, { file: "--map" });
  const match = /^([^=]+)=\s*(\d+)\s*\.\s*([012ZNE])$/i.exec(text.trim());
  if (!match) throw refuse("is not ID=STATION.COMPONENT; write it like AZ.BZN..HNZ=3.Z, with Z, N, E or 0, 1, 2");
  const [id, ...more] = ids.includes(match[1].trim()) ? [match[1].trim()] : idsMatching("--map", match[1], ids);
  if (more.length > 0) throw refuse(`matches ${listed([id, ...more])}; name one of them`);
  const station = Number(match[2]);
  if (station >= stations) throw refuse(`names a station that is not there; they run from 0 to ${stations - 1}`);
  const letter = COMPONENT_NAMES.indexOf(match[3].toUpperCase());
  const row = COMPONENTS * station + (letter >= 0 ? letter : Number(match[3]));
  if (rows.has(row)) throw refuse(`names the place given to ${rows.get(row)}; choose another`);
  if ([...rows.values()].includes(id)) throw refuse(`places ${id} a second time; give each channel one place`);
  rows.set(row, id);
}
