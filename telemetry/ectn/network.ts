/** What stands in the field: outstations, concentrators, and the link by which each one sends. */
import type { Nanoseconds } from "../../core/time.ts";
import { SECOND } from "../../core/time.ts";
import { BITS_PER_CHARACTER } from "../../formats/ectn/packets.ts";
import type { OutstationModel } from "../../formats/ectn/words.ts";

interface SenderPlan {
  readonly name: string;
  /** Packets a second. */
  readonly rate: number;
  readonly baud: number;
  /** How fast its crystal runs, in parts per million. */
  readonly drift: number;
  /** The time that a bit spends in radios, modems and telephone lines. */
  readonly latency: Nanoseconds;
  /** The chance that the link inverts any one data bit. */
  readonly noise: number;
}

/** A digitizer: a Mark II or III outstation, the borehole seismometer, or a long-period digitizer. */
export interface OutstationPlan extends SenderPlan {
  readonly kind: "outstation";
  readonly model: OutstationModel;
  /** The names of its components, in the order in which it sends them. */
  readonly components: readonly string[];
  /** The setting of its eight switches. */
  readonly id: number;
  /** In volts. */
  readonly supply: number;
  /** The time of day, in UT, of its calibration pulse. */
  readonly calibration: Nanoseconds | undefined;
}

export interface ConcentratorPlan extends SenderPlan {
  readonly kind: "concentrator";
  readonly inputs: readonly NodePlan[];
}

export type NodePlan = OutstationPlan | ConcentratorPlan;

/** One word of a node's packets, traced back to where it was sampled. */
export interface Route {
  readonly component: string;
  readonly outstation: OutstationPlan;
  /** From the sampling to the packet's last stop bit, less the waits that chronometry reports. */
  readonly fixedDelay: Nanoseconds;
}

export function packetWidth(node: NodePlan): number {
  if (node.kind === "outstation") return node.components.length;
  return node.inputs.reduce((sum, input) => sum + packetWidth(input), 0);
}

/** The bits a second that a node's seismic packets take. */
export function bitRate(node: NodePlan): number {
  return 2 * packetWidth(node) * BITS_PER_CHARACTER * node.rate;
}

/** Up to this share of its line, a concentrator can add a packet and catch up within a few samples. */
const ROOMY_LINE = 0.75;

/** Whether an auxiliary packet is sent as well as the seismic one, rather than in its place. */
export function hasRoomForAuxiliary(node: NodePlan): boolean {
  if (node.kind === "outstation") return node.rate === 1;
  return bitRate(node) <= ROOMY_LINE * node.baud;
}

/** The concentrators in the longest chain that ends at this node. */
export function cascadeDepth(node: NodePlan): number {
  return node.kind === "outstation" ? 0 : 1 + Math.max(...node.inputs.map(cascadeDepth));
}

export function routesTo(node: NodePlan): Route[] {
  const hop = node.latency + (SECOND * bitRate(node)) / (node.rate * node.baud);
  if (node.kind === "outstation") {
    return node.components.map((component) => ({ component, outstation: node, fixedDelay: hop }));
  }
  return node.inputs.flatMap(routesTo).map((route) => ({ ...route, fixedDelay: route.fixedDelay + hop }));
}
