/** From a network file to its lines and components: what stands in the field, and where its samples go. */
import { InputError } from "../../../../core/errors.ts";
import { grouped } from "../../../../core/numbers.ts";
import type { KeyPath } from "../../../../core/settings.ts";
import { suggest } from "../../../../core/suggest.ts";
import { type Nanoseconds, SECOND } from "../../../../core/time.ts";
import { MOST_PACKET_WORDS } from "../../../../formats/ectn/packets.ts";
import {
  bitRate,
  type NodePlan,
  type OutstationPlan,
  packetWidth,
  routesTo,
} from "../../../../telemetry/ectn/network.ts";
import { type ConcentratorEntry, LINE_RATES, type NetworkFile, type StationEntry } from "./file.ts";

const BOREHOLE_RATE = 30;
/** SECBLD takes a tick with no byte for a break, so the borehole's packets must be spread out. */
const FASTEST_BOREHOLE_LINE = 2400;
/** That of the radios, and of the long-period digitizer. */
const RADIO_BAUD = 4800;

export interface Component {
  /** As the operator types it: "OTT.SZ". */
  readonly name: string;
  readonly station: StationEntry;
  /** Z, N or E. */
  readonly orientation: string;
  readonly outstation: OutstationPlan;
  readonly line: number;
  readonly fixedDelay: Nanoseconds;
}

export interface Network extends NetworkFile {
  /** What sends on each serial line. A long-period station comes last. */
  readonly lines: readonly NodePlan[];
  /** By line, and in the order of each packet. */
  readonly components: readonly Component[];
}

export function isLongPeriod({ kind }: Pick<StationEntry, "kind">): boolean {
  return kind === "long-period";
}

export function canTrigger({ station, orientation }: Component): boolean {
  return orientation === "Z" && !isLongPeriod(station);
}

/** A long-period digitizer may share its site's name, so its link is GACLP, as in the report. */
export function nodeName(station: StationEntry): string {
  return isLongPeriod(station) ? `${station.name}LP` : station.name;
}

export function layOutNetwork(file: NetworkFile): Network {
  const lines = new Wiring(file).lines();
  const stations = new Map(file.station.map((station) => [nodeName(station), station]));
  const components = lines.flatMap((node, line) =>
    routesTo(node).map(({ component: name, outstation, fixedDelay }) => {
      const station = stations.get(outstation.name) as StationEntry;
      return { name, station, orientation: name.slice(-1), outstation, line, fixedDelay };
    }),
  );
  return { ...file, lines, components };
}

interface Entry {
  readonly entry: StationEntry | ConcentratorEntry;
  readonly path: KeyPath;
}

/** Joins the stations to their concentrators. Whatever feeds no concentrator has a line of its own. */
class Wiring {
  private readonly entries = new Map<string, Entry>();
  /** The concentrator that each node feeds. */
  private readonly feeds = new Map<string, string>();

  constructor(private readonly file: NetworkFile) {
    for (const [index, entry] of file.concentrator.entries()) this.enter(entry.name, entry, ["concentrator", index]);
    for (const [index, entry] of file.station.entries()) this.enter(nodeName(entry), entry, ["station", index]);
    for (const [index, { name, inputs }] of file.concentrator.entries()) {
      for (const input of inputs) this.join(input, name, ["concentrator", index, "inputs"]);
    }
  }

  lines(): NodePlan[] {
    const roots = [...this.entries.keys()].filter((name) => !this.feeds.has(name)).map((name) => this.plan(name));
    return [...roots.filter(({ rate }) => rate > 1), ...roots.filter(({ rate }) => rate === 1)];
  }

  private enter(name: string, entry: Entry["entry"], path: KeyPath): void {
    if (this.entries.has(name)) this.refuse(`the name ${name} is used twice; choose another`, [...path, "name"]);
    this.entries.set(name, { entry, path });
  }

  private join(input: string, concentrator: string, path: KeyPath): void {
    const { entry } = this.entries.get(input) ?? {};
    if (!entry)
      this.refuse(`there is no station or concentrator ${input}; ${suggest(input, this.entries.keys())}`, path);
    if (this.feeds.has(input)) this.refuse(`${input} already feeds ${this.feeds.get(input)}; name it once`, path);
    if ("kind" in entry && !entry.kind.startsWith("mark")) {
      this.refuse(
        `${input} is a ${entry.kind} station, which needs a line of its own; take it out of the inputs`,
        path,
      );
    }
    for (let next: string | undefined = concentrator; next !== undefined; next = this.feeds.get(next)) {
      if (next === input) this.refuse(`${input} would feed itself; take it out of the inputs`, path);
    }
    this.feeds.set(input, concentrator);
  }

  private plan(name: string): NodePlan {
    const { entry, path } = this.entries.get(name) as Entry;
    const link = { name, drift: entry.drift, noise: entry.noise, latency: 0, baud: 0 };
    const node: NodePlan =
      "kind" in entry
        ? { ...link, ...this.outstation(entry, path) }
        : { ...link, kind: "concentrator", rate: this.file.rate, inputs: entry.inputs.map((each) => this.plan(each)) };
    if (packetWidth(node) > MOST_PACKET_WORDS) {
      const excess = `${name} would carry ${packetWidth(node)} components, and a packet holds ${MOST_PACKET_WORDS}`;
      this.refuse(`${excess}; give some another line`, [...path, "inputs"]);
    }
    const baud = this.baudOf(node, entry.baud, [...path, "baud"]);
    return { ...node, baud, latency: entry.latency ?? this.usualLatency(node, baud) };
  }

  /** Less than a tick. It ends each packet in the middle of one, which is where SECBLD takes it to have ended. */
  private usualLatency(node: NodePlan, baud: number): Nanoseconds {
    const tick = SECOND / this.file.rate;
    const packetTime = (SECOND * bitRate(node)) / (node.rate * baud);
    return Math.round(tick - ((packetTime + tick / 2) % tick));
  }

  private outstation(station: StationEntry, path: KeyPath): Omit<OutstationPlan, "name" | "baud" | LinkKey> {
    const { name, kind, supply, calibration } = station;
    const isOutstation = kind === "mark2" || kind === "mark3";
    const { components = isOutstation ? "Z" : "ZNE" } = station;
    if (!isOutstation && components !== "ZNE") {
      this.refuse(`a ${kind} station always sends "ZNE"; leave this out`, [...path, "components"]);
    }
    const band = isLongPeriod(station) ? "L" : "S";
    // The ECTN's codes go down from FE, and the WCTN's up from 01 (ECTN report, 1.1).
    const number = this.file.station.indexOf(station);
    return {
      kind: "outstation",
      model: kind === "mark3" ? "mark3" : "mark2",
      rate: isOutstation ? this.file.rate : kind === "borehole" ? BOREHOLE_RATE : 1,
      components: [...components].map((orientation) => `${name}.${band}${orientation}`),
      id: station.id ?? (this.file.name === "WCTN" ? 0x01 + number : 0xfe - number),
      supply,
      calibration,
    };
  }

  private baudOf(node: NodePlan, chosen: number | undefined, path: KeyPath): number {
    const needed = bitRate(node);
    const least = node.kind === "concentrator" || node.rate === 1 ? Math.max(needed, RADIO_BAUD) : needed;
    const baud = chosen ?? LINE_RATES.find((rate) => rate >= least) ?? 0;
    if (baud < needed) {
      this.refuse(
        `${node.name} sends ${grouped(needed)} bit/s, over its line's ${grouped(baud)}; raise the baud`,
        path,
      );
    }
    if (node.rate === BOREHOLE_RATE && baud > FASTEST_BOREHOLE_LINE) {
      this.refuse(`the borehole's line runs at ${grouped(FASTEST_BOREHOLE_LINE)} bit/s at most; lower the baud`, path);
    }
    return baud;
  }

  private refuse(message: string, path: KeyPath): never {
    throw new InputError(message, this.file.locate(path) ?? this.file.locate([]));
  }
}

type LinkKey = "drift" | "noise" | "latency";
