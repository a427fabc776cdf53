/** Builds the outstations, concentrators and links of a network, and plugs them into serial lines. */
import type { Part } from "../../core/part.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import type { World } from "../../core/world.ts";
import type { FeedChannel } from "../feed.ts";
import { Concentrator } from "./concentrator.ts";
import { Link } from "./link.ts";
import type { NodePlan } from "./network.ts";
import { Outstation } from "./outstation.ts";
import { Seismometer } from "./seismometer.ts";

/** Ground motion by the name of its component, at that component's own rate. */
export type GroundMotion = ReadonlyMap<string, Pick<FeedChannel, "read">>;

export class Field {
  /** By the name of the node that sends on it. */
  readonly links = new Map<string, Link>();
  readonly outstations = new Map<string, Outstation>();

  constructor(
    private readonly world: World,
    private readonly motion: GroundMotion,
  ) {}

  /** Whoever builds the field starts these. */
  get parts(): Part[] {
    return [...this.links.values()];
  }

  /** Builds a node and all that lies behind it. */
  connect(node: NodePlan, line: SerialLine): void {
    this.build(node).connect(line);
  }

  private build(node: NodePlan): Link {
    const link = new Link(this.sender(node), this.world);
    this.links.set(node.name, link);
    return link;
  }

  private sender(node: NodePlan): Outstation | Concentrator {
    if (node.kind === "concentrator") {
      const inputs = node.inputs.map((input) => this.build(input));
      return new Concentrator(node, this.world, inputs);
    }
    const seismometers = node.components.map((component) => new Seismometer(this.motion.get(component)));
    const outstation = new Outstation(node, this.world, seismometers);
    this.outstations.set(node.name, outstation);
    return outstation;
  }
}
