/** The report's CONFIG: turns the network into the symbols and the tables of drivers/cdtsn/. */
import { toOrdinalDate } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import { MILLISECOND, MINUTE, SECOND } from "../../../core/time.ts";
import { BAUD_RATES } from "../../../devices/serial/dzq11-registers.ts";
import { historyOf } from "../../../formats/cdtsn/history.ts";
import { SHIFT_PER_EXPONENT } from "../../../formats/ectn/words.ts";
import { BLOCK_BYTES } from "../../../formats/volumes/volume.ts";
import { hasRoomForAuxiliary, packetWidth } from "../../../telemetry/ectn/network.ts";
import type { Description } from "../../description.ts";
import { type Generated, MEMORY_BLOCK } from "../executive.ts";
import type { Boards } from "./boards.ts";
import { usualId } from "./ground.ts";
import { type Component, canTrigger, isLongPeriod, type Network } from "./network/layout.ts";
import { LINES_PER_BOARD } from "./network/limits.ts";
import type { Plan } from "./plan.ts";

/** As SB.LEN and P.RING in ctndef.mac. */
const SECBUF_HEADER_BYTES = 8;
const RING_ADDRESS = 0o10000 * MEMORY_BLOCK;

export function configure(plan: Plan, boards: Boards, description: Description): Generated {
  const { network } = plan;
  const { components, lines } = network;
  const offsets = offsetsInSecbuf(components);
  const secbufBytes = offsets[components.length];
  const secbufBlocks = Math.ceil(secbufBytes / MEMORY_BLOCK);
  needMemory(description, network, secbufBlocks);
  const symbols = {
    ...boards.symbols,
    IRATE: network.rate,
    KWVCNT: 1,
    RNGSEC: network.ring,
    MAXSEC: network.longest,
    SECBLK: secbufBlocks,
    SAVBLK: Math.ceil(secbufBytes / BLOCK_BYTES),
    N$DZ: Math.ceil(lines.length / LINES_PER_BOARD),
    N$LINE: lines.length,
    BUSY: 2 ** lines.filter(({ rate }) => rate > 1).length - 1,
    N$COMP: components.length,
    N$SP: components.filter(({ station }) => !isLongPeriod(station)).length,
    N$TRIG: components.filter(canTrigger).length,
    YEAR: toOrdinalDate(plan.powerOn).year,
    DAILYM: Math.floor(network.daily / MINUTE),
  };
  return { symbols, modules: { "(network).mac": tables(plan, offsets, boards.helicorders) } };
}

/** Where each component's samples begin, and then where the last one's end. A time correction follows each. */
function offsetsInSecbuf(components: readonly Component[]): number[] {
  const offsets = [SECBUF_HEADER_BYTES];
  for (const [index, { outstation }] of components.entries()) offsets.push(offsets[index] + 2 * (outstation.rate + 1));
  return offsets;
}

function needMemory({ memory, source }: Description, { ring }: Network, secbufBlocks: number): void {
  // The last SECBUF is written to the disk in whole blocks.
  const needed = RING_ADDRESS + ring * secbufBlocks * MEMORY_BLOCK + BLOCK_BYTES;
  if (needed <= memory) return;
  throw new InputError(
    `a ring of ${ring} s needs ${Math.ceil(needed / 1024)}K of memory in all, and there is ${memory / 1024}K; ` +
      "set more memory, or a shorter ring",
    source.locate(["memory"]),
  );
}

/** A line of source. Numbers are decimal. */
function call(macro: string, ...values: readonly (string | number | boolean)[]): string {
  return `\t${macro}\t${values.map((value) => (typeof value === "string" ? `<${value}>` : `${Number(value)}.`)).join(",")}`;
}

function floating(...values: readonly number[]): string {
  return values.map((value) => value.toExponential(8).toUpperCase().replace("+", "")).join(",");
}

function tables({ network, ground }: Plan, offsets: readonly number[], helicorders: number): string {
  const { name, coincidence, leader, trailer, ration, tape, components } = network;
  const longPeriod = network.station.find(isLongPeriod)?.name ?? "";
  const line = network.lines.map((node, number) => {
    const first = components.findIndex((component) => component.line === number);
    const speed = BAUD_RATES.indexOf(node.baud);
    return call("LINE", number, speed, node.rate, packetWidth(node), first, offsets[first], hasRoomForAuxiliary(node));
  });
  const component = components.map(({ name, line, outstation: { rate, model }, fixedDelay }, index) =>
    call("COMPNT", name, line, rate, offsets[index], SHIFT_PER_EXPONENT[model], -Math.round(fixedDelay / MILLISECOND)),
  );
  const trigger = components.filter(canTrigger).map((each) => {
    const { trigger: isUsed, factor = network.factor } = each.station;
    const constants = floating(...filterConstants(network, each));
    return call("TRIGGR", components.indexOf(each), isUsed, floating(factor), ration, constants);
  });
  const drums = drumsOf(network, helicorders);
  const helicorder = Array.from({ length: helicorders }, (_, pen) =>
    drums[pen] ? call("HELI", components.indexOf(drums[pen].component), drums[pen].gain) : call("HELI"),
  );
  const label = components.map((each) => {
    const id = each.station.name.padEnd(5) + each.name.slice(-2);
    const source = ground.channels.get(each.name) ?? { id: usualId(each), offset: 0, scale: 1, shift: 0 };
    return call("LABEL", id, floating(each.station.sensitivity), historyOf(source));
  });
  return [
    "\t.TITLE\tCTNCOM\tThe tables that describe the network",
    '\t.INCLUDE "ctncom.mac"',
    call("NETWRK", name, coincidence, leader, trailer, ration, tape, longPeriod),
    ...["LINTBL::", ...line, "COMTBL::", ...component, "TRGTBL::", ...trigger, "DATBL::", ...helicorder],
    ...[". = LABELS", ...label, "\t.END\n"],
  ].join("\n");
}

/** k1 to k6 of appendix B. Its detector sees every second sample, and updates the LTA once a second. */
function filterConstants({ filter: { poles, radius, sta, lta } }: Network, { outstation }: Component): number[] {
  const rate = outstation.rate / 2;
  const bipole = (hertz: number): number[] => [(2 * Math.cos((2 * Math.PI * hertz) / rate)) / radius, radius ** 2];
  return [...poles.flatMap(bipole), SECOND / (sta * rate), SECOND / lta];
}

/** Unless the file says otherwise, the verticals are drawn. */
function drumsOf({ helicorder, components }: Network, most: number): { component: Component; gain: number }[] {
  if (helicorder) {
    return helicorder.flatMap(({ component: wanted, gain }) =>
      components.filter(({ name }) => name === wanted).map((component) => ({ component, gain })),
    );
  }
  const verticals = components.filter(canTrigger);
  return (verticals.length > 0 ? verticals : components).slice(0, most).map((component) => ({ component, gain: 0 }));
}
