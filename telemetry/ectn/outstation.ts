/** A digitizer in the field (ECTN report, 1.1). */
import { DAY, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { AUXILIARY, encodeAuxiliary, encodeSample, FILLERS, SUPPLY_UNITS_PER_VOLT } from "../../formats/ectn/words.ts";
import type { OutstationPlan } from "./network.ts";
import { CALIBRATION_SECONDS, calibrationResponse, type Seismometer } from "./seismometer.ts";
import { Sender } from "./sender.ts";

const SECONDS_PER_DAY = DAY / SECOND;
/** Long enough before the first tick that nothing is left of a pulse. */
const LONG_AGO = -1e9;

export class Outstation extends Sender<OutstationPlan> {
  private readonly state = this.keep({
    /** The tick at which the last calibration pulse began. */
    pulseTick: LONG_AGO,
    /** Which kind of auxiliary data is to be sent. */
    announcement: AUXILIARY.supply as number,
    /** The mishaps that wait for their time. -1 means none. */
    pulseAt: -1,
    spikeAt: -1,
    spikeCounts: 0,
    stuckFrom: -1,
    stuckUntil: -1,
    stuckCount: 0,
  });
  /** Which tick of the day starts the daily pulse. */
  private readonly dailyTick: number | undefined;

  constructor(
    plan: OutstationPlan,
    world: World,
    private readonly seismometers: readonly Seismometer[],
  ) {
    super(plan, world);
    if (plan.calibration === undefined) return;
    const wait = Math.round(plan.calibration / SECOND) - (this.firstSecond % SECONDS_PER_DAY);
    this.dailyTick = ((wait + 2 * SECONDS_PER_DAY) % SECONDS_PER_DAY) * plan.rate;
  }

  /** Issues a calibration pulse now, as well as the daily one. */
  calibrate(): void {
    this.state.pulseAt = this.now;
  }

  /** Adds to the next two samples, so that a detector that looks at every second sample cannot miss it. */
  spike(counts: number): void {
    Object.assign(this.state, { spikeAt: this.now, spikeCounts: counts });
  }

  /** Jams the converter at one count. */
  stick(count: number, duration: Nanoseconds): void {
    Object.assign(this.state, { stuckFrom: this.now, stuckUntil: this.now + duration, stuckCount: count });
  }

  protected fillSeismic(words: number[], tick: number, time: Nanoseconds): boolean {
    const { state, plan } = this;
    if (this.startsPulse(tick, time)) {
      Object.assign(state, { pulseTick: tick, pulseAt: -1 });
      this.signal("calibration");
    }
    const sincePulse = tick - state.pulseTick;
    const added = calibrationResponse(sincePulse / plan.rate) + this.spikeCountsAt(time);
    const isStuck = time >= state.stuckFrom && time < state.stuckUntil;

    const position = tick * this.pace;
    const whole = Math.floor(position);
    for (let index = 0; index < words.length; index++) {
      const motion = this.seismometers[index].countAt(this.firstSecond * plan.rate + whole, position - whole);
      const count = isStuck ? state.stuckCount : motion + added;
      words[index] = Number.isNaN(count) ? FILLERS.idle : encodeSample(count, plan.model);
    }

    // The station's id marks the start of the pulse, and its supply voltage the end.
    state.announcement = sincePulse === 0 ? AUXILIARY.stationId : AUXILIARY.supply;
    return sincePulse === 0 || sincePulse === CALIBRATION_SECONDS * plan.rate || plan.rate === 1;
  }

  protected fillAuxiliary(words: number[]): void {
    const type = this.state.announcement;
    const value = type === AUXILIARY.stationId ? this.plan.id : Math.round(this.plan.supply * SUPPLY_UNITS_PER_VOLT);
    words.fill(encodeAuxiliary({ type, value }));
  }

  private startsPulse(tick: number, time: Nanoseconds): boolean {
    const { pulseAt } = this.state;
    if (pulseAt >= 0 && time >= pulseAt) return true;
    return this.dailyTick !== undefined && tick % (SECONDS_PER_DAY * this.plan.rate) === this.dailyTick;
  }

  private spikeCountsAt(time: Nanoseconds): number {
    const { spikeAt, spikeCounts } = this.state;
    return time >= spikeAt && time < spikeAt + Math.floor((2 * SECOND) / this.plan.rate) ? spikeCounts : 0;
  }
}
