/** What the Mark IV can take (report, sections 1 to 3 and tables 1 to 3). */
import { InputError } from "../../../../core/errors.ts";
import { grouped } from "../../../../core/numbers.ts";
import type { KeyPath } from "../../../../core/settings.ts";
import { suggest } from "../../../../core/suggest.ts";
import { hasRoomForAuxiliary, packetWidth } from "../../../../telemetry/ectn/network.ts";
import { canTrigger, isLongPeriod, type Network } from "./layout.ts";

export const LINES_PER_BOARD = 4;
export const HELICORDERS_PER_BOARD = 4;

/** A SECBUF's 2,048 words, less its header and its time. */
const SECBUF_SAMPLES = 2048 - 11;
/** An input buffer has a word for each byte. */
const IOBUF_WORDS = 4096;

export interface Hardware {
  readonly lines: number;
  readonly helicorders: number;
}

type Limit = readonly [what: string, asked: number, most: number, path: KeyPath];

function limitsOf(network: Network, hardware: Hardware): Limit[] {
  const { lines, components, station: stations, rate } = network;
  const ofKind = (kind: string): number => stations.filter((station) => station.kind === kind).length;
  const channels = components.filter(({ outstation }) => outstation.rate === rate).length;
  const samples = components.reduce((sum, { outstation }) => sum + outstation.rate, 0);
  const extras = lines.filter(hasRoomForAuxiliary).reduce((sum, line) => sum + packetWidth(line), 0);
  return [
    [`channels at ${rate} samples a second`, channels, 32, []],
    ["borehole stations", ofKind("borehole"), 1, []],
    ["long-period stations", ofKind("long-period"), 1, []],
    ["samples in a one-second buffer", samples, SECBUF_SAMPLES, []],
    ["words in an input buffer", 2 * (samples + extras), IOBUF_WORDS, []],
    ["serial lines", lines.length, hardware.lines, []],
    ["helicorders", network.helicorder?.length ?? 0, hardware.helicorders, ["helicorder", hardware.helicorders]],
  ];
}

/** @param cure What to do about a network that is too large. */
export function checkLimits(network: Network, hardware: Hardware, cure: string): void {
  const refuse = (message: string, path: KeyPath): never => {
    throw new InputError(message, network.locate(path));
  };
  for (const [what, asked, most, path] of limitsOf(network, hardware)) {
    if (asked > most)
      refuse(`the network needs ${grouped(asked)} ${what}, and the limit is ${grouped(most)}; ${cure}`, path);
  }

  const { components, station: stations, rate, coincidence, leader, ring } = network;
  if (stations.every(isLongPeriod)) refuse("the network has no short-period station; add one", ["station"]);
  if (rate !== 60 && stations.some(({ kind }) => kind === "borehole")) {
    refuse("the borehole's 30 samples a second need a rate of 60; change the rate, or take it out", ["rate"]);
  }
  const triggering = components.filter(canTrigger).length;
  if (coincidence > Math.max(1, triggering)) {
    refuse(`a coincidence of ${coincidence} can never be met, as ${triggering} can trigger; lower it`, ["coincidence"]);
  }
  if (2 * leader > ring) {
    refuse(`a ring of ${ring} s allows a leader of ${ring >> 1} s, and not ${leader} s; shorten it`, ["leader"]);
  }
  const names = components.map(({ name }) => name);
  for (const [index, { component }] of (network.helicorder ?? []).entries()) {
    if (names.includes(component)) continue;
    refuse(`there is no component ${component}; ${suggest(component, names)}`, ["helicorder", index, "component"]);
  }
}
