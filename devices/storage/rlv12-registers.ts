/** The registers of the RLV12, and the words that its drives take and give. */
import { register } from "../../qbus/registers.ts";

export const RLCS = register("RLCS", 0, "Control and status", {
  ERR: [0o100000, "read-only", "One of bits 14:10 is set"],
  DE: [0o040000, "read-only", "Drive error; Get Status tells which"],
  NXM: [0o020000, "read-only", "Memory did not answer"],
  HNF: [0o010000, "read-only", "With OPI: the header was not found"],
  DCRC: [0o004000, "read-only", "A write check found a difference"],
  OPI: [0o002000, "read-only", "Operation incomplete"],
  DRIVE: [0o001400, "read-write", "0 to 3"],
  CRDY: [0o000200, "read-write", "The controller is ready; clearing it starts the function"],
  IE: [0o000100, "read-write", "Interrupt when ready"],
  ADDRESS_HIGH: [0o000060, "read-write", "Bits 17:16 of the bus address, as in RLBAE"],
  FUNCTION: [
    0o000016,
    "read-write",
    "Self-test, write check, get status, seek, read header, write, read, read unchecked",
  ],
  DRDY: [0o000001, "read-only", "The drive is ready, with its heads at rest"],
});

export const RLBA = register("RLBA", 2, "Bus address", {
  ADDRESS: [0o177777, "read-write", "Bits 15:0; bit 0 is ignored"],
});

export const RLDA = register("RLDA", 4, "Disk address, or the word for a seek or Get Status", {
  CYLINDER: [0o177600, "read-write", "The cylinder; for a seek, how many to move"],
  HEAD: [0o000100, "read-write", "0 or 1"],
  SECTOR: [0o000077, "read-write", "0 to 39"],
});

export const RLMP = register("RLMP", 6, "Multipurpose", {
  DATA: [
    0o177777,
    "read-write",
    "Takes minus the word count; gives the drive's status, or a header's three words in turn",
  ],
});

export const RLBAE = register("RLBAE", 0o10, "Bus address extension", {
  ADDRESS: [0o000077, "read-write", "Bits 21:16"],
});

/** RLDA, as a command to the drive. */
export const DRIVE_COMMAND = {
  MARKER: 0o01,
  GET_STATUS: 0o02,
  INWARDS: 0o04,
  RESET: 0o10,
  SELECT_HEAD: 0o20,
} as const;

/** What Get Status gives. */
export const DRIVE_STATUS = {
  SEEKING: 0o4,
  LOCKED_ON: 0o5,
  BRUSHES_HOME: 0o10,
  HEADS_OUT: 0o20,
  HEAD: 0o100,
  RL02: 0o200,
  WRITE_GATE_ERROR: 0o2000,
  WRITE_LOCKED: 0o20000,
} as const;

/** The CRC-16 that follows each header. */
export function crcOf(...words: number[]): number {
  let crc = 0;
  for (const word of words) {
    crc ^= word;
    for (let bit = 0; bit < 16; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0o120001 : 0);
  }
  return crc;
}
