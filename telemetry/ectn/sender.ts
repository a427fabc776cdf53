/** What outstations and concentrators share: a free-running clock, and a packet for each of its ticks. */
import { Part } from "../../core/part.ts";
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import type { Packet } from "../../formats/ectn/packets.ts";
import { hasRoomForAuxiliary, type NodePlan, packetWidth } from "./network.ts";

/**
 * A sender sets no timers. Its link asks for each packet when it is about to arrive somewhere, which costs far less
 * than a timer for every sample, and nothing can tell the difference.
 */
export abstract class Sender<Plan extends NodePlan = NodePlan> extends Part {
  /** Its crystal's nanosecond, in true ones. */
  readonly pace: number;
  private readonly packet: Packet;
  private readonly hasRoom: boolean;
  /** The true second in which the power came on, since 1970. Ticks count from its start. */
  protected readonly firstSecond: number;
  private readonly origin: Nanoseconds;
  private readonly clock: { tick: number; auxiliaryFollows: boolean };

  constructor(
    readonly plan: Plan,
    world: World,
  ) {
    super(`field.${plan.name}`, world);
    this.pace = 1 / (1 + plan.drift / 1e6);
    this.packet = { auxiliary: false, words: new Array(packetWidth(plan)).fill(0) };
    this.hasRoom = hasRoomForAuxiliary(plan);
    this.firstSecond = Math.floor(world.powerOn / 1e6);
    this.origin = (this.firstSecond * 1e6 - world.powerOn) * 1000;
    this.clock = this.keep({ tick: Math.ceil((-this.origin * plan.rate) / SECOND), auxiliaryFollows: false }, "clock");
  }

  /** When the next packet is ready for the line. */
  get due(): Nanoseconds {
    return this.timeOf(this.clock.auxiliaryFollows ? this.clock.tick - 1 : this.clock.tick);
  }

  /** The next packet, in an object that the next call reuses. */
  take(): Packet {
    const { clock, packet } = this;
    if (clock.auxiliaryFollows) {
      clock.auxiliaryFollows = false;
      packet.auxiliary = true;
    } else {
      const wantsAuxiliary = this.fillSeismic(packet.words, clock.tick, this.timeOf(clock.tick));
      clock.tick++;
      clock.auxiliaryFollows = wantsAuxiliary && this.hasRoom;
      packet.auxiliary = wantsAuxiliary && !this.hasRoom;
    }
    if (packet.auxiliary) this.fillAuxiliary(packet.words);
    return packet;
  }

  /** Makes the words for one tick of its clock, and tells whether there is auxiliary data to send now. */
  protected abstract fillSeismic(words: number[], tick: number, time: Nanoseconds): boolean;

  protected abstract fillAuxiliary(words: number[]): void;

  private timeOf(tick: number): Nanoseconds {
    return this.origin + Math.round((tick * SECOND * this.pace) / this.plan.rate);
  }
}
