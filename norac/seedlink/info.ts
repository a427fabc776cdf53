/** The answers to INFO: XML, carried in miniSEED log records. */
import { formatInstant } from "../../core/calendar.ts";
import { encodeText, toLatin1 } from "../../core/text.ts";
import type { Instant } from "../../core/time.ts";
import { encodeTextRecord } from "../../formats/waveforms/miniseed/encode-record.ts";
import { coversStation, type Request } from "./requests.ts";
import { type Entry, type Ring, SEQUENCE_NUMBERS, type Station, type Stream } from "./ring.ts";
import type { Client, Service } from "./service.ts";
import { HEADER_BYTES, PACKET_BYTES } from "./transfer.ts";

export const SOFTWARE = "SeedLink v3.1 (pdp11)";

const PARTS_BY_LEVEL: Readonly<Record<string, readonly string[]>> = {
  ID: [],
  CAPABILITIES: ["capabilities"],
  STATIONS: ["stations"],
  STREAMS: ["stations", "streams"],
  GAPS: ["stations", "streams", "gaps"],
  CONNECTIONS: ["stations", "connections"],
  ALL: ["capabilities", "stations", "streams", "gaps", "connections"],
};
const CAPABILITIES = [
  "dialup",
  "multistation",
  "window-extraction",
  ...Object.keys(PARTS_BY_LEVEL).map((level) => `info:${level.toLowerCase()}`),
];

/** In microseconds. Records further apart have a gap between them. */
const GAP_THRESHOLD = 1000;
const GAPS_LISTED = 100;
const ENTRIES_AT_ONCE = 16_384;
const NOTHING_YET = new Uint8Array(0);

/** What the ring has of a stream. */
interface Holding {
  readonly first: Entry;
  last: Entry;
  readonly gaps: { begin: Instant; end: Instant }[];
}

/** The work is done in steps, so some of them give no bytes. */
export function* infoPackets(service: Service, level: string): Generator<Uint8Array, void, undefined> {
  const parts = PARTS_BY_LEVEL[level] ?? [];
  const holdings = new Map<Stream, Holding>();
  const children = parts.includes("capabilities") ? CAPABILITIES.map((name) => element("capability", { name })) : [];
  if (parts.includes("stations")) {
    yield* survey(service.ring, holdings);
    for (const station of service.ring.stations) {
      children.push(stationElement(service, station, holdings, parts));
      yield NOTHING_YET;
    }
  }
  const identity = { software: SOFTWARE, organization: service.site, started: timeText(service.started) };
  const xml = encodeText(`<?xml version="1.0"?>${element("seedlink", identity, children)}`);
  const id = `SL.INFO..${level in PARTS_BY_LEVEL ? "INF" : "ERR"}`;
  for (let done = 0, number = 1; done < xml.length; number++) {
    const { bytes, count } = encodeTextRecord(id, service.started, xml.subarray(done), number);
    done += count;
    const packet = new Uint8Array(PACKET_BYTES);
    packet.set(toLatin1(done < xml.length ? "SLINFO *" : "SLINFO  "));
    packet.set(bytes, HEADER_BYTES);
    yield packet;
  }
}

function* survey(ring: Ring, holdings: Map<Stream, Holding>): Generator<Uint8Array, void, undefined> {
  for (let serial = ring.oldest, end = ring.next; serial < end; serial++) {
    if (serial % ENTRIES_AT_ONCE === 0) yield NOTHING_YET;
    const entry = ring.entry(serial);
    if (!entry) continue;
    const holding = holdings.get(entry.stream);
    if (!holding) {
      holdings.set(entry.stream, { first: entry, last: entry, gaps: [] });
      continue;
    }
    if (entry.start - holding.last.end > GAP_THRESHOLD && holding.gaps.length < GAPS_LISTED) {
      holding.gaps.push({ begin: holding.last.end, end: entry.start });
    }
    holding.last = entry;
  }
}

function stationElement(
  { clients }: Service,
  station: Station,
  holdings: ReadonlyMap<Stream, Holding>,
  parts: readonly string[],
): string {
  const held = station.streams.flatMap((stream) => holdings.get(stream) ?? []);
  const ends = held.flatMap(({ first, last }) => [first, last]).sort((a, b) => a.serial - b.serial);
  const children = parts.includes("streams") ? held.map((holding) => streamElement(holding, parts)) : [];
  for (const client of parts.includes("connections") ? clients : []) {
    const request = client.requests.find((candidate) => coversStation(candidate, station));
    if (request && client.transfer) children.push(connectionElement(client, request));
  }
  const attributes = {
    name: station.code,
    network: station.network,
    description: "",
    begin_seq: hex(ends.at(0)?.sequence),
    end_seq: hex(ends.at(-1)?.sequence),
    stream_check: "enabled",
  };
  return element("station", attributes, children);
}

function streamElement({ first, last, gaps }: Holding, parts: readonly string[]): string {
  const attributes = {
    location: first.stream.location,
    seedname: first.stream.channel,
    type: "D",
    begin_time: timeText(first.start),
    end_time: timeText(last.end),
    begin_recno: hex(first.sequence),
    end_recno: hex(last.sequence),
    gap_check: "enabled",
    gap_treshold: GAP_THRESHOLD,
  };
  const listed = (parts.includes("gaps") ? gaps : []).map(({ begin, end }) =>
    element("gap", { begin_time: timeText(begin), end_time: timeText(end) }),
  );
  return element("stream", attributes, listed);
}

function connectionElement({ address, since, transfer }: Client, { span, selectors }: Request): string {
  const attributes = {
    ...address,
    ctime: timeText(since),
    begin_seq: hex(span.sequence),
    sequence_gaps: transfer?.overrun ?? 0,
    txcount: transfer?.sent ?? 0,
    realtime: span.isDialUp ? "no" : "yes",
    end_of_data: transfer?.isComplete ? "yes" : "no",
  };
  const children = selectors.map(({ text }) => element("selector", { pattern: text }));
  if (span.begin !== undefined) {
    const end = span.end === undefined ? "unset" : timeText(span.end);
    children.unshift(element("window", { begin_time: timeText(span.begin), end_time: end }));
  }
  return element("connection", attributes, children);
}

function element(name: string, attributes: Record<string, string | number>, children: readonly string[] = []): string {
  const escaped = (value: string | number): string =>
    String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const tag = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${escaped(value)}"`)].join(" ");
  return children.length === 0 ? `<${tag}/>` : `<${tag}>${children.join("")}</${name}>`;
}

/** 1988/05/10 12:34:56.0000 */
function timeText(instant: Instant): string {
  return formatInstant(instant).replaceAll("-", "/").replace("T", " ").slice(0, -3);
}

function hex(sequence = 0): string {
  return (sequence % SEQUENCE_NUMBERS).toString(16).toUpperCase().padStart(6, "0");
}
