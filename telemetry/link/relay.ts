/** The field: up to 16 REF TEK 24 digitizers, and the REF TEK 44B that gathers their samples for the link. */
import { Part } from "../../core/part.ts";
import { MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { type Feed, type FeedChannel, NO_SAMPLE } from "../feed.ts";
import {
  BATTERY_LOW,
  COMPONENTS,
  MOST_STATIONS,
  NO_COMPONENT,
  payloadOf,
  SAMPLE_RATE,
  UPLINK_ERROR,
  WORDS_PER_FRAME,
} from "./serial-word.ts";
import type { LinkSettings } from "./settings.ts";

export interface StationCondition {
  dead: boolean;
  batteryLow: boolean;
  uplinkErrors: boolean;
  /** The code that the relay gives its words, which a faulty receiver card gets wrong. */
  code: number;
  /** How fast its clock has run since the frame `driftSince`, in parts per million. */
  drift: number;
  driftSince: number;
}

/** More than a second before the first. */
const NO_FRAME = -2 * SAMPLE_RATE;

/** Frames count from the whole second at or before power-on, and are fetched from the feed a second at a time. */
export class Relay extends Part {
  /** The places in a frame that have a digitizer behind them, in order. */
  readonly occupied: readonly number[];
  private readonly channels: (FeedChannel | undefined)[] = new Array(WORDS_PER_FRAME).fill(undefined);
  private readonly state: { stations: StationCondition[] };
  private readonly firstSample: number;

  /** A second of payloads: for each frame, those of the occupied places. */
  readonly payloads: Int32Array;
  private readonly samples = new Int16Array(SAMPLE_RATE);
  private firstFrameHeld = NO_FRAME;
  private alarmed = false;

  constructor(name: string, world: World, settings: LinkSettings, feed: Feed | undefined) {
    super(name, world);
    for (const channel of feed?.channels ?? [])
      this.channels[channel.station * COMPONENTS + channel.component] = channel;
    this.occupied = this.channels.flatMap((channel, place) => (channel ? [place] : []));
    this.payloads = new Int32Array(SAMPLE_RATE * this.occupied.length);
    this.firstSample = Math.floor(world.powerOn / MICROSECONDS_PER_SECOND) * SAMPLE_RATE;
    const stations = Array.from({ length: MOST_STATIONS }, (_, code) => {
      return {
        dead: false,
        batteryLow: false,
        uplinkErrors: false,
        code,
        drift: settings.drift[code] ?? 0,
        driftSince: 0,
      };
    });
    this.state = this.keep({ stations });
    world.snapshots.onRestore(() => this.noteChange());
  }

  /** Whether any word has something for the status display to count. */
  get hasAlarms(): boolean {
    return this.alarmed;
  }

  change(station: number, change: Partial<StationCondition>): void {
    Object.assign(this.state.stations[station], change);
    this.noteChange();
  }

  /** Where a frame's words start in `payloads`. That holds until another frame is asked for. */
  indexOfFrame(frame: number): number {
    if (frame < this.firstFrameHeld || frame >= this.firstFrameHeld + SAMPLE_RATE) this.fetchSecondOf(frame);
    return ((frame - this.firstFrameHeld) | 0) * this.occupied.length;
  }

  /** For any place, occupied or not. */
  payloadAt(frame: number, place: number): number {
    const index = this.occupied.indexOf(place);
    if (index >= 0) return this.payloads[this.indexOfFrame(frame) + index];
    return payloadOf(this.state.stations[Math.floor(place / COMPONENTS)].code, NO_COMPONENT, 0);
  }

  private noteChange(): void {
    this.firstFrameHeld = NO_FRAME;
    this.alarmed = this.state.stations.some(({ batteryLow, uplinkErrors }) => batteryLow || uplinkErrors);
  }

  private fetchSecondOf(frame: number): void {
    this.firstFrameHeld = Math.floor(frame / SAMPLE_RATE) * SAMPLE_RATE;
    for (const [index, place] of this.occupied.entries()) this.fetchPlace(place, index);
  }

  private fetchPlace(place: number, index: number): void {
    const { samples, payloads } = this;
    const width = this.occupied.length;
    const station = this.state.stations[Math.floor(place / COMPONENTS)];
    const channel = station.dead ? undefined : this.channels[place];
    // A digitizer that has gained or lost a whole sample has one dropped or repeated, at the next second.
    const slip = Math.trunc((Math.max(0, this.firstFrameHeld - station.driftSince) * station.drift) / 1e6);
    if (channel) channel.read(this.firstSample + this.firstFrameHeld + slip, samples);
    else samples.fill(NO_SAMPLE);

    const alarms = (station.batteryLow ? BATTERY_LOW : 0) | (station.uplinkErrors ? UPLINK_ERROR : 0);
    const heading = payloadOf(station.code, place % COMPONENTS, 0) | alarms;
    const absent = payloadOf(station.code, NO_COMPONENT, 0);
    for (let frame = 0; frame < SAMPLE_RATE; frame++) {
      const sample = samples[frame];
      payloads[frame * width + index] = sample === NO_SAMPLE ? absent : heading | (sample & 0xffff);
    }
  }
}
