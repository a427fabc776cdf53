/** Sorts a replay's channels into seismometers, and makes a network of them or finds their places in one. */
import { InputError } from "../../../../core/errors.ts";
import { suggest } from "../../../../core/suggest.ts";
import type { Table } from "../../../../core/toml.ts";
import { MOST_PACKET_WORDS } from "../../../../formats/ectn/packets.ts";
import { LARGEST_COUNT } from "../../../../formats/ectn/words.ts";
import { componentOf, instrumentOf, listed, splitId, uniqueNames } from "../../../../formats/waveforms/ids.ts";
import { idsMatching } from "../../../../formats/waveforms/select.ts";
import { statisticsOf } from "../../../../formats/waveforms/statistics.ts";
import { byChannel, packed } from "../../../../formats/waveforms/trace.ts";
import { COMPONENT_NAMES } from "../../../../telemetry/replay/station-map.ts";
import type { Replay } from "../../application.ts";
import type { StationEntry } from "./file.ts";
import { isLongPeriod, type Network, nodeName } from "./layout.ts";

const NAME_LENGTH = 5;
/** In samples a second. */
const FASTEST_LONG_PERIOD = 2;

/** One seismometer of the replay. */
export interface Site {
  readonly name: string;
  /** The station that `--map` asks for: its name, or its number from 0. */
  readonly asked?: string;
  readonly isLongPeriod: boolean;
  /** The id that each of Z, N and E is to carry. */
  readonly ids: Map<string, string>;
}

export function sitesOf({ traces, map = [] }: Replay): Site[] {
  const channels = byChannel(traces);
  const ids = [...channels.keys()];
  const asked = new Map<string, Mapping>();
  for (const mapping of map.map((text) => parseMapping(text, ids))) {
    if (asked.has(mapping.id)) throw mapError(mapping.text, `places ${mapping.id} a second time; give it one place`);
    asked.set(mapping.id, mapping);
  }

  const sites = new Map<string, Site>();
  for (const [id, [{ sampleRate }]] of channels) {
    const mapping = asked.get(id);
    const orientation = mapping?.orientation ?? COMPONENT_NAMES[componentOf(id) ?? 0];
    let key = mapping ? `=${mapping.station}` : instrumentOf(id);
    const rival = sites.get(key)?.ids.get(orientation);
    if (rival && mapping) throw mapError(mapping.text, `names the place given to ${rival}; choose another`);
    if (rival) key = id;
    const name = mapping && !isNumber(mapping.station) ? mapping.station : stationNameOf(id);
    const isSlow = sampleRate <= FASTEST_LONG_PERIOD;
    const site = sites.get(key) ?? { name, asked: mapping?.station, isLongPeriod: isSlow, ids: new Map() };
    site.ids.set(orientation, id);
    sites.set(key, site);
  }
  return [...sites.values()];
}

interface Mapping {
  readonly text: string;
  readonly id: string;
  readonly station: string;
  readonly orientation: string;
}

function parseMapping(text: string, ids: readonly string[]): Mapping {
  const [, pattern, station, component] =
    /^([^=]+)=\s*([A-Z0-9]{1,7})\s*\.\s*[SL]?([012ZNE])$/i.exec(text.trim()) ?? [];
  if (pattern === undefined) throw mapError(text, "is not ID=STATION.COMPONENT; write it like CH.LKBD..EHZ=OTT.Z");
  const [id, ...more] = ids.includes(pattern.trim()) ? [pattern.trim()] : idsMatching("--map", pattern, ids);
  if (more.length > 0) throw mapError(text, `matches ${listed([id, ...more])}; name one of them`);
  const orientation = isNumber(component) ? COMPONENT_NAMES[Number(component)] : component.toUpperCase();
  return { text, id, station: station.toUpperCase(), orientation };
}

function mapError(text: string, cause: string): InputError {
  return new InputError(`"${text}" ${cause}`, { file: "--map" });
}

function isNumber(text: string): boolean {
  return /^\d+$/.test(text);
}

function stationNameOf(id: string): string {
  const [, station, , channel] = splitId(id.toUpperCase());
  const name = channel === "" ? splitId(instrumentOf(id).toUpperCase())[1] : station;
  return name.replace(/[^A-Z0-9]/g, "") || "STA";
}

/** The network file of a station for each site, in order. Concentrators are added if the lines would be too few. */
export function deriveNetwork(sites: readonly Site[], { traces }: Replay, lines: number): Table {
  const channels = byChannel(traces.map(packed));
  const [shortNames, longNames] = [uniqueNames(), uniqueNames()];
  const stations = sites.map((site) => {
    const name = (site.isLongPeriod ? longNames : shortNames)((choice) => {
      const suffix = choice > 1 ? String(choice) : "";
      return site.name.slice(0, NAME_LENGTH - suffix.length) + suffix;
    });
    if (site.isLongPeriod) return { name, kind: "long-period", components: COMPONENT_NAMES };
    const isLoud = [...site.ids.values()].some((id) => {
      const { min, max, allWhole } = statisticsOf(channels.get(id) ?? []);
      return allWhole && max - min > 2 * LARGEST_COUNT.mark2;
    });
    const components = [...COMPONENT_NAMES].filter((orientation) => site.ids.has(orientation)).join("");
    return { name, kind: isLoud ? "mark3" : "mark2", components };
  });
  const concentrator = concentrate(
    stations.filter(({ kind }) => kind !== "long-period"),
    stations.length - lines,
  );
  return { format: 1, name: "CTN", station: stations, ...(concentrator.length > 0 && { concentrator }) };
}

/** Groups stations until `excess` lines have been saved, or no more can be. */
function concentrate(stations: readonly { name: string; components: string }[], excess: number): Table[] {
  const waiting = stations.toSorted((one, other) => one.components.length - other.components.length);
  const concentrators: Table[] = [];
  for (let saved = 0; saved < excess; ) {
    const inputs: string[] = [];
    for (let room = MOST_PACKET_WORDS; waiting.length > 0 && waiting[0].components.length <= room; waiting.shift()) {
      room -= waiting[0].components.length;
      inputs.push(waiting[0].name);
    }
    if (inputs.length < 2) break;
    saved += inputs.length - 1;
    concentrators.push({ name: `NODE${String(concentrators.length + 1).padStart(2, "0")}`, inputs });
  }
  return concentrators;
}

/** First as `--map` asks; then by name; then each in the next free station that has its components. */
export function placeSites(sites: readonly Site[], network: Network): Map<StationEntry, Site> {
  const placed = new Map<StationEntry, Site>();
  const lacking = (site: Site, station: StationEntry): string[] =>
    [...site.ids]
      .filter(
        ([orientation]) =>
          !network.components.some((each) => each.station === station && each.orientation === orientation),
      )
      .map(([, id]) => id);
  const isFree = (site: Site, station: StationEntry): boolean =>
    !placed.has(station) && isLongPeriod(station) === site.isLongPeriod;
  const choices: ((site: Site) => StationEntry | undefined)[] = [
    (site) => (site.asked === undefined ? undefined : askedFor(site.asked, network, placed)),
    (site) => network.station.find((station) => isFree(site, station) && station.name === site.name),
    (site) => network.station.find((station) => isFree(site, station) && lacking(site, station).length === 0),
    (site) => network.station.find((station) => isFree(site, station)),
  ];

  const waiting = new Set(sites);
  for (const choose of choices) {
    for (const site of waiting) {
      const station = choose(site);
      if (!station) continue;
      placed.set(station, site);
      waiting.delete(site);
    }
  }
  const homeless = [
    ...[...placed].flatMap(([station, site]) => lacking(site, station)),
    ...[...waiting].flatMap((site) => [...site.ids.values()]),
  ];
  if (homeless.length === 0) return placed;
  throw new InputError(
    `the ${network.name} has no component for ${listed(homeless, 30)}; choose fewer with --select, such as --select "*Z", or use --map`,
  );
}

function askedFor(
  asked: string,
  { station: stations }: Network,
  placed: ReadonlyMap<StationEntry, Site>,
): StationEntry {
  const station = stations.find((each) => nodeName(each) === asked) ?? stations[isNumber(asked) ? Number(asked) : -1];
  if (!station)
    throw new InputError(`there is no station ${asked}; ${suggest(asked, stations.map(nodeName))}`, { file: "--map" });
  if (!placed.has(station)) return station;
  throw new InputError(`${station.name} is given both by name and by number; use one way`, { file: "--map" });
}
