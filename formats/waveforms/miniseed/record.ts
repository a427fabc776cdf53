import type { Instant } from "../../../core/time.ts";

/** What the header of a miniSEED record of either version says. */
export interface RecordHeader {
  /** Of the whole record, in bytes. The file may end sooner. */
  readonly length: number;
  readonly id: string;
  readonly start: Instant;
  readonly sampleRate: number;
  readonly count: number;
  /** Undefined in records from before 1992, which do not say. */
  readonly encoding: number | undefined;
  readonly littleEndian: boolean;
  readonly dataOffset: number;
  /** Whether the whole record agrees with its checksum, if it has one. */
  readonly isIntact?: () => boolean;
}

/** Tells a header from other bytes. Second 60 is a leap second. */
export function isTimeOfDay(hour: number, minute: number, second: number): boolean {
  return hour < 24 && minute < 60 && second <= 60;
}
