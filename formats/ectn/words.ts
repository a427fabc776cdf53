/**
 * The 14 data bits of an outstation's two bytes (ECTN report, 1.1 and 2.2 to 2.4).
 *
 * A word here is the low byte, which is sent first, under the high byte, with both code bits clear.
 */

/** The gain steps are our reading of each model's dynamic range: the report does not give them. */
export const SHIFT_PER_EXPONENT = { mark2: 2, mark3: 3 } as const;
export type OutstationModel = keyof typeof SHIFT_PER_EXPONENT;

const MANTISSA_BITS = 12;
const MANTISSA_MASK = 0o7777;
const LARGEST_MANTISSA = 0o3777;
const LARGEST_EXPONENT = 3;

/** What each model's gain ranging reaches. */
export const LARGEST_COUNT: Readonly<Record<OutstationModel, number>> = {
  mark2: LARGEST_MANTISSA << (LARGEST_EXPONENT * SHIFT_PER_EXPONENT.mark2),
  mark3: LARGEST_MANTISSA << (LARGEST_EXPONENT * SHIFT_PER_EXPONENT.mark3),
};

/** Makes room for the low byte's code bit. */
function spread(data: number): number {
  return (data & 0o177) | ((data & 0o37600) << 1);
}

function gather(word: number): number {
  return (word & 0o177) | ((word >> 1) & 0o37600);
}

/**
 * Gain ranging never sends a zero at reduced gain, so we use those three words for "no sample here". A receiver that
 * does not know them reads zero.
 */
export const FILLERS = {
  /** The replay has no ground motion for this moment. */
  idle: spread(1 << MANTISSA_BITS),
  /** Auxiliary data took the sample's place on the way to a concentrator. */
  displaced: spread(2 << MANTISSA_BITS),
  /** The sample did not reach the concentrator. */
  lost: spread(3 << MANTISSA_BITS),
} as const;

/** Gain-ranges a count: the highest gain at which it fits, clipped at the lowest. */
export function encodeSample(count: number, model: OutstationModel): number {
  let exponent = 0;
  let mantissa = Math.round(count);
  while ((mantissa > LARGEST_MANTISSA || mantissa < ~LARGEST_MANTISSA) && exponent < LARGEST_EXPONENT) {
    exponent++;
    mantissa = Math.round(count / (1 << (exponent * SHIFT_PER_EXPONENT[model])));
  }
  const clipped = Math.max(~LARGEST_MANTISSA, Math.min(LARGEST_MANTISSA, mantissa));
  return spread((exponent << MANTISSA_BITS) | (clipped & MANTISSA_MASK));
}

/** The count that a word stands for, or undefined for a filler. */
export function decodeSample(word: number, model: OutstationModel): number | undefined {
  const data = gather(word);
  const exponent = data >> MANTISSA_BITS;
  const mantissa = (data << (32 - MANTISSA_BITS)) >> (32 - MANTISSA_BITS);
  return mantissa === 0 && exponent > 0 ? undefined : mantissa << (exponent * SHIFT_PER_EXPONENT[model]);
}

/** The three-bit type codes of section 2.3. The report's figure is lost; we put them above the value. */
export const AUXILIARY = { supply: 5, stationId: 6, chronometry: 7 } as const;

const AUXILIARY_TYPE_SHIFT = 11;
const LARGEST_AUXILIARY_VALUE = 0o777;

/** Chronometry counts a concentrator's interrupts, of 833 microseconds each. */
export const CHRONOMETRY_UNITS_PER_SECOND = 1200;
export const SUPPLY_UNITS_PER_VOLT = 10;

export interface AuxiliaryData {
  readonly type: number;
  readonly value: number;
}

export function encodeAuxiliary({ type, value }: AuxiliaryData): number {
  return spread((type << AUXILIARY_TYPE_SHIFT) | Math.min(value, LARGEST_AUXILIARY_VALUE));
}

export function decodeAuxiliary(word: number): AuxiliaryData {
  const data = gather(word);
  return { type: data >> AUXILIARY_TYPE_SHIFT, value: data & LARGEST_AUXILIARY_VALUE };
}
