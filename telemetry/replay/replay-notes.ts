/** Tells the user where each channel is sent and what was done to it: a line for each station, and the oddities. */
import { counted, grouped } from "../../core/numbers.ts";
import { formatDuration, MICROSECOND } from "../../core/time.ts";
import { instrumentOf, listed } from "../../formats/waveforms/ids.ts";
import { formatRate } from "../../formats/waveforms/statistics.ts";
import type { Conditioning } from "../feed.ts";
import type { ChannelTiming } from "./runs.ts";
import { COMPONENT_NAMES, type Placement } from "./station-map.ts";

export type ChannelPlan = Placement & ChannelTiming & Conditioning;

export function describeReplay(plans: readonly ChannelPlan[], rate: number): string[] {
  const stations = [...new Set(plans.map((plan) => plan.station))];
  return [
    ...stations.map((station) => describeStation(plans.filter((plan) => plan.station === station))),
    ...describeResampling(plans, rate),
    ...plans.flatMap(describeOddities),
  ];
}

/** "station 1: AZ.BZN..HN{Z,N,E}; offset -33,897 / 49,052 / -30,109 removed" */
function describeStation(plans: readonly ChannelPlan[]): string {
  const eachOf = (value: (plan: ChannelPlan) => string): string => {
    const values = plans.map(value);
    return new Set(values).size === 1 ? values[0] : values.join(" / ");
  };
  const changes: string[] = [];
  if (plans.some((plan) => plan.offset !== 0)) changes.push(`offset ${eachOf((plan) => figure(plan.offset))} removed`);
  if (plans.some((plan) => plan.scale !== 1)) changes.push(`scaled ${eachOf((plan) => gain(plan.scale))}`);
  if (plans.some((plan) => plan.shift !== 0)) changes.push(`sent ${eachOf((plan) => delay(plan.shift))}`);
  if (changes.length === 0 && !plans.some(isResampled)) changes.push("unchanged");
  return [`station ${plans[0].station}: ${namesOf(plans)}`, ...changes].join("; ");
}

function namesOf(plans: readonly ChannelPlan[]): string {
  const instrument = instrumentOf(plans[0].id);
  if (plans.length < COMPONENT_NAMES.length || plans.some((plan) => instrumentOf(plan.id) !== instrument)) {
    return plans.map((plan) => `${plan.id} as ${COMPONENT_NAMES[plan.component]}`).join(", ");
  }
  const letters = plans.map((plan) => plan.id[instrument.length]);
  return `${instrument}{${letters.join(",")}}${plans[0].id.slice(instrument.length + 1)}`;
}

function describeResampling(plans: readonly ChannelPlan[], rate: number): string[] {
  const ratesOf = (plan: ChannelPlan): string[] =>
    plan.runs.filter((run) => run.resampler).map((run) => formatRate(run.trace.sampleRate));
  return [...new Set(plans.flatMap(ratesOf))].map((from) => {
    const affected = plans.filter((plan) => ratesOf(plan).includes(from));
    const isWhole = (station: number): boolean =>
      plans.every((plan) => plan.station !== station || affected.includes(plan));
    const names = affected.map((plan) => (isWhole(plan.station) ? `station ${plan.station}` : plan.id));
    const which = affected.length === plans.length ? "every channel" : listed(names, plans.length);
    const filter = Number(from) > rate ? ", through an anti-alias filter" : "";
    return `resampled from ${from} to ${formatRate(rate)} samples/s${filter}: ${which}`;
  });
}

function describeOddities({ id, slip, overlap }: ChannelPlan): string[] {
  const notes: string[] = [];
  if (slip > 0)
    notes.push(`${id}: runs after a gap move by up to ${formatDuration(slip * MICROSECOND)}, which exports keep`);
  if (overlap > 0) notes.push(`${id}: runs overlap for ${counted(overlap, "sample")}, where the earlier is sent`);
  return notes;
}

function isResampled(plan: ChannelPlan): boolean {
  return plan.runs.some((run) => run.resampler);
}

function figure(value: number): string {
  return grouped(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

function gain(scale: number): string {
  const power = Math.abs(Math.log2(scale));
  return `${scale > 1 ? "÷" : "×"}${power > 20 ? `2^${power}` : grouped(2 ** power)}`;
}

function delay(shift: number): string {
  return shift === 0 ? "on time" : `${formatDuration(Math.abs(shift) * MICROSECOND)} ${shift > 0 ? "late" : "early"}`;
}
