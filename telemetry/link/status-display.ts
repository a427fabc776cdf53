/** The network status display that plugs into the DTI-11B's external board (guide, 4.11). */
import { Part } from "../../core/part.ts";
import { BATTERY_LOW, MOST_STATIONS, stationIn, UPLINK_ERROR } from "./serial-word.ts";

export class StatusDisplay extends Part {
  /** Words counted for each station. A damaged word counts against the station that it claims to be from. */
  readonly counts = this.keep({
    /** MPERR: damaged on the microwave link. */
    parityErrors: new Float64Array(MOST_STATIONS),
    /** Damaged between the station and the relay. */
    uplinkErrors: new Float64Array(MOST_STATIONS),
    lowBattery: new Float64Array(MOST_STATIONS),
  });

  show(payload: number, goodParity: boolean): void {
    if (goodParity && (payload & (BATTERY_LOW | UPLINK_ERROR)) === 0) return;
    const station = stationIn(payload);
    if (!goodParity) this.counts.parityErrors[station]++;
    if (payload & UPLINK_ERROR) this.counts.uplinkErrors[station]++;
    if (payload & BATTERY_LOW) this.counts.lowBattery[station]++;
  }
}
