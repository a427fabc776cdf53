/** A one-way radio or telephone link, with its rate, its latency, its noise and its outages. */
import { Part } from "../../core/part.ts";
import { Random, scramble } from "../../core/random.ts";
import type { SerialLine } from "../../core/serial-line.ts";
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { BITS_PER_CHARACTER, decodePacket, encodePacket, type Packet } from "../../formats/ectn/packets.ts";
import { hasRoomForAuxiliary, packetWidth } from "./network.ts";
import type { Sender } from "./sender.ts";

const DATA_BITS = 8;

function seedOf(name: string): number {
  return [...name].reduce((seed, character) => scramble(seed + character.charCodeAt(0)), 0);
}

/** It ends either at a concentrator, which takes whole packets, or at a line of the computer (`connect`). */
export class Link extends Part {
  /** The words in a packet. */
  readonly width: number;
  /** Whether the packet last taken was sent as well as a seismic one, and so stands for no sample. */
  lastWasExtra = false;
  private readonly characterTime: number;
  private readonly hasRoom: boolean;
  private readonly random: Random;
  /** Times are those of the far end, and keep their fractions so that a full line never falls behind. */
  private readonly state: {
    bytes: Uint8Array;
    packetStart: number;
    packetEnd: number;
    delivered: number;
    cutFrom: Nanoseconds;
    cutUntil: Nanoseconds;
    burstUntil: Nanoseconds;
    burstNoise: number;
  };
  private firstCharacter: (() => void) | undefined;

  constructor(
    readonly sender: Sender,
    world: World,
  ) {
    super(`${sender.name}.link`, world);
    const { plan } = sender;
    this.width = packetWidth(plan);
    this.characterTime = (BITS_PER_CHARACTER * SECOND * sender.pace) / plan.baud;
    this.hasRoom = hasRoomForAuxiliary(plan);
    this.random = new Random(seedOf(plan.name));
    this.keep(this.random.state, "random");
    const quiet = { cutFrom: 0, cutUntil: 0, burstUntil: 0, burstNoise: 0 };
    this.state = this.keep({
      bytes: new Uint8Array(2 * this.width),
      packetStart: 0,
      packetEnd: 0,
      delivered: 0,
      ...quiet,
    });
  }

  /** Loses every character that would have ended within `duration` from now. */
  cut(duration: Nanoseconds): void {
    const { state } = this;
    if (this.now > state.cutUntil) state.cutFrom = this.now;
    state.cutUntil = Math.max(state.cutUntil, this.now + duration);
  }

  /** For `duration`, inverts each data bit with the chance `noise`. */
  disturb(noise: number, duration: Nanoseconds): void {
    Object.assign(this.state, { burstNoise: noise, burstUntil: this.now + duration });
  }

  /** When the last stop bit of the next packet will end. */
  get nextArrival(): number {
    return this.nextStart + this.state.bytes.length * this.characterTime;
  }

  /** The next packet as it arrives, or undefined if it has lost a byte or a code bit. */
  takePacket(): Packet | undefined {
    const { state } = this;
    const sent = this.beginPacket();
    if (state.packetEnd >= state.cutFrom && state.packetStart + this.characterTime < state.cutUntil) return undefined;
    return this.noise > 0 ? decodePacket(this.encode(sent)) : sent;
  }

  /** Sends each character to the computer as its stop bit ends. */
  connect(line: SerialLine): void {
    const { state } = this;
    const { baud } = this.sender.plan;
    const schedule = (): void => {
      const start = state.delivered === 0 ? this.nextStart : state.packetStart;
      timer.at(Math.round(start + (state.delivered + 1) * this.characterTime));
    };
    const timer = this.timer("character", () => {
      if (state.delivered === 0) this.encode(this.beginPacket());
      const character = state.bytes[state.delivered];
      state.delivered = (state.delivered + 1) % state.bytes.length;
      const { now } = this;
      if (now >= state.cutUntil || now < state.cutFrom) line.deliver(character, baud);
      schedule();
    });
    this.firstCharacter = schedule;
  }

  override start(): void {
    this.firstCharacter?.();
  }

  private get nextStart(): number {
    return Math.max(this.sender.due + this.sender.plan.latency, this.state.packetEnd);
  }

  private get noise(): number {
    return this.state.packetStart < this.state.burstUntil ? this.state.burstNoise : this.sender.plan.noise;
  }

  private beginPacket(): Packet {
    const { state } = this;
    state.packetStart = this.nextStart;
    state.packetEnd = state.packetStart + state.bytes.length * this.characterTime;
    const packet = this.sender.take();
    this.lastWasExtra = packet.auxiliary && this.hasRoom;
    return packet;
  }

  /** The packet's bytes, as the noise leaves them. */
  private encode(packet: Packet): Uint8Array {
    const bytes = encodePacket(packet, this.state.bytes);
    const { noise } = this;
    if (noise === 0) return bytes;
    for (let bit = 0; bit < bytes.length * DATA_BITS; bit++) {
      if (this.random.uniform() < noise) bytes[Math.floor(bit / DATA_BITS)] ^= 1 << (bit % DATA_BITS);
    }
    return bytes;
  }
}
