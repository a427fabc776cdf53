/** A replay in which every sample says which channel it is from and when it was taken. */
import { parseInstant } from "../../core/calendar.ts";

export const START = "1988-05-10T12:00:00Z";

export function rampValue(channel, sample) {
  return 1 + 600 * channel + (sample % 600);
}

export function rampReplay(stations, seconds = 4, start = START) {
  const traces = Array.from({ length: 3 * stations }, (_, channel) => ({
    id: `XX.S${String(Math.floor(channel / 3)).padStart(2, "0")}..HH${"ZNE"[channel % 3]}`,
    start: parseInstant(start),
    sampleRate: 250,
    samples: Int32Array.from({ length: 250 * seconds }, (_, sample) => rampValue(channel, sample)),
  }));
  return { traces };
}
