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

/** Frames count from the whole second at or before power-on, and are fetched from the feed a second at a time. */
export class Relay extends Part {
  /** The places in a frame that have a digitizer behind them, in order. */
  readonly occupied: readonly number[];
  private readonly channels: (FeedChannel | undefined)[] = new Array(WORDS_PER_FRAME).fill(undefined);
  private readonly state: { stations: StationCondition[] };
  private readonly firstSample: number;

  /** A second of payloads, by frame and then by place. */
  private readonly payloads = new Int32Array(SAMPLE_RATE * WORDS_PER_FRAME);
  private readonly samples = new Int16Array(SAMPLE_RATE);
  private firstFrameHeld = -Infinity;

  constructor(name: string, world: World, settings: LinkSettings, feed: Feed | undefined) {
    super(name, world);
    for (const channel of feed?.channels ?? [])
      this.channels[channel.station * COMPONENTS + channel.component] = channel;
    this.occupied = this.channels.flatMap((channel, place) => (channel ? [place] : []));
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
    world.snapshots.onRestore(() => this.forgetPayloads());
  }

  /** Whether any word has something for the status display to count. */
  get hasAlarms(): boolean {
    return this.state.stations.some(({ batteryLow, uplinkErrors }) => batteryLow || uplinkErrors);
  }

  change(station: number, change: Partial<StationCondition>): void {
    Object.assign(this.state.stations[station], change);
    this.forgetPayloads();
  }

  payloadAt(frame: number, place: number): number {
    if (frame < this.firstFrameHeld || frame >= this.firstFrameHeld + SAMPLE_RATE) this.fetchSecondOf(frame);
    return this.payloads[((frame - this.firstFrameHeld) | 0) * WORDS_PER_FRAME + place];
  }

  private forgetPayloads(): void {
    this.firstFrameHeld = -Infinity;
  }

  private fetchSecondOf(frame: number): void {
    const emptyPlacesAreHeld = this.firstFrameHeld !== -Infinity;
    this.firstFrameHeld = Math.floor(frame / SAMPLE_RATE) * SAMPLE_RATE;
    for (let place = 0; place < WORDS_PER_FRAME; place++) {
      if (this.channels[place] || !emptyPlacesAreHeld) this.fetchPlace(place);
    }
  }

  private fetchPlace(place: number): void {
    const { samples, payloads } = this;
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
      payloads[frame * WORDS_PER_FRAME + place] = sample === NO_SAMPLE ? absent : heading | (sample & 0xffff);
    }
  }
}
