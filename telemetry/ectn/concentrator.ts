/** Message-switched concentration: up to four stations in each packet (ECTN report, section 2). */
import { type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import type { Packet } from "../../formats/ectn/packets.ts";
import {
  AUXILIARY,
  CHRONOMETRY_UNITS_PER_SECOND,
  decodeAuxiliary,
  encodeAuxiliary,
  FILLERS,
} from "../../formats/ectn/words.ts";
import type { Link } from "./link.ts";
import { type ConcentratorPlan, cascadeDepth, hasRoomForAuxiliary, packetWidth } from "./network.ts";
import { Sender } from "./sender.ts";

/** A fast station's third waiting packet pushes out its first. */
const MOST_WAITING = 2;
/** On a full line chronometry costs a sample, so it is sent once a minute, or when it has moved by this many units. */
const NOTABLE_CHANGE = 4;
const REPORTING_SECOND = 2;
/** Each stage of a cascade reports this many ticks after the one before, when that one's line has caught up. */
const TICKS_BETWEEN_STAGES = 10;

interface Waiting {
  readonly words: number[];
  readonly since: Nanoseconds;
}

/** What is known of one word of the packet. */
interface Station {
  word: number;
  /** In chronometry's units: the wait here, the waits upstream, and their sum as last reported. */
  wait: number;
  upstreamWait: number;
  reportedWait: number;
  /** Its id and supply voltage, held until an auxiliary packet can take them. */
  held: number[];
}

function interruptCount(time: Nanoseconds): number {
  return Math.floor((time / SECOND) * CHRONOMETRY_UNITS_PER_SECOND);
}

export class Concentrator extends Sender<ConcentratorPlan> {
  private readonly state: { queues: Waiting[][]; stations: Station[] };
  private readonly reportingTick: number;

  constructor(
    plan: ConcentratorPlan,
    world: World,
    private readonly inputs: readonly Link[],
  ) {
    super(plan, world);
    this.reportingTick = TICKS_BETWEEN_STAGES * cascadeDepth(plan);
    this.state = this.keep({
      queues: inputs.map((): Waiting[] => []),
      stations: Array.from(
        { length: packetWidth(plan) },
        (): Station => ({ word: FILLERS.idle, wait: 0, upstreamWait: 0, reportedWait: 0, held: [] }),
      ),
    });
  }

  protected fillSeismic(words: number[], tick: number, time: Nanoseconds): boolean {
    let first = 0;
    for (let index = 0; index < this.inputs.length; index++) {
      const input = this.inputs[index];
      const queue = this.state.queues[index];
      while (input.nextArrival <= time) this.receive(input, queue, first);
      // With nothing waiting, a slow station's last sample is sent again.
      const waiting = queue.shift();
      if (waiting) this.place(waiting, first, time);
      first += input.width;
    }
    for (let index = 0; index < words.length; index++) words[index] = this.state.stations[index].word;
    return tick % this.plan.rate === this.reportingTick && this.hasNews(Math.floor(tick / this.plan.rate));
  }

  protected fillAuxiliary(words: number[]): void {
    this.state.stations.forEach((station, index) => {
      const held = station.held.shift();
      if (held === undefined) station.reportedWait = station.wait + station.upstreamWait;
      words[index] = held ?? encodeAuxiliary({ type: AUXILIARY.chronometry, value: station.reportedWait });
    });
  }

  private receive(input: Link, queue: Waiting[], first: number): void {
    const since = input.nextArrival;
    const packet = input.takePacket();
    if (packet?.auxiliary) this.store(packet, first);
    if (input.lastWasExtra) return;

    const filler = packet ? FILLERS.displaced : FILLERS.lost;
    const words = packet && !packet.auxiliary ? packet.words.slice() : new Array(input.width).fill(filler);
    if (queue.push({ words, since }) > MOST_WAITING) queue.shift();
  }

  private store(packet: Packet, first: number): void {
    packet.words.forEach((word, index) => {
      const station = this.state.stations[first + index];
      const { type, value } = decodeAuxiliary(word);
      if (type === AUXILIARY.chronometry) station.upstreamWait = value;
      else station.held.push(word);
    });
  }

  private place({ words, since }: Waiting, first: number, time: Nanoseconds): void {
    const wait = interruptCount(time) - interruptCount(since);
    for (let index = 0; index < words.length; index++) {
      const station = this.state.stations[first + index];
      station.word = words[index];
      station.wait = wait;
    }
  }

  private hasNews(second: number): boolean {
    if (hasRoomForAuxiliary(this.plan) || (this.firstSecond + second - REPORTING_SECOND) % 60 === 0) return true;
    return this.state.stations.some(
      ({ held, wait, upstreamWait, reportedWait }) =>
        held.length > 0 || Math.abs(wait + upstreamWait - reportedWait) > NOTABLE_CHANGE,
    );
  }
}
