/** The SAC header: 70 floats, 40 integers and 192 characters (SAC User's Manual, "SAC Data File Format"). */

export const FLOAT_COUNT = 70;
export const INTEGER_COUNT = 40;
export const INTEGERS_OFFSET = 4 * FLOAT_COUNT;
export const TEXT_OFFSET = INTEGERS_OFFSET + 4 * INTEGER_COUNT;
export const HEADER_BYTES = 632;

/** Word numbers among the floats, by SAC's own names. */
export const FLOAT = { delta: 0, depmin: 1, depmax: 2, b: 5, e: 6, depmen: 56 } as const;

/** Word numbers among the integers. */
export const INTEGER = {
  nzyear: 0,
  nzjday: 1,
  nzhour: 2,
  nzmin: 3,
  nzsec: 4,
  nzmsec: 5,
  nvhdr: 6,
  npts: 9,
  iftype: 15,
  leven: 35,
  lpspol: 36,
  lovrok: 37,
  lcalda: 38,
} as const;

/** Where KNETWK, KSTNM, KHOLE and KCMPNM lie among the characters. */
export const CODE_OFFSETS = [168, 0, 24, 160] as const;
export const CODE_WIDTH = 8;

export const UNDEFINED = -12345;
/** The value of IFTYPE for a time series. */
export const TIME_SERIES = 1;
export const HEADER_VERSION = 6;
