/** The miniSEED 2 record (SEED Reference Manual 2.4, chapter 8). */

/** Byte offsets in the fixed header. */
export const FIELD = {
  quality: 6,
  year: 20,
  day: 22,
  hour: 24,
  minute: 25,
  second: 26,
  tenthsOfMillisecond: 28,
  sampleCount: 30,
  rateFactor: 32,
  rateMultiplier: 34,
  activityFlags: 36,
  qualityFlags: 38,
  blocketteCount: 39,
  timeCorrection: 40,
  dataOffset: 44,
  firstBlockette: 46,
} as const;

export const FIXED_HEADER_BYTES = 48;

/** Network, station, location and channel. */
export const CODE_FIELDS = [
  { offset: 18, width: 2 },
  { offset: 8, width: 5 },
  { offset: 13, width: 2 },
  { offset: 15, width: 3 },
] as const;

export const BLOCKETTE = { sampleRate: 100, dataOnly: 1000, dataExtension: 1001 } as const;

export const ENCODING = { text: 0, int32: 3, float32: 4, float64: 5, steim1: 10, steim2: 11 } as const;

/** A positive factor or multiplier multiplies; a negative one divides. */
export function nominalRate(factor: number, multiplier: number): number {
  const times = Math.max(factor, 1) * Math.max(multiplier, 1);
  return factor === 0 ? 0 : times / (Math.max(-factor, 1) * Math.max(-multiplier, 1));
}
