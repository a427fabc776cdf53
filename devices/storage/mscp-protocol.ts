/** The Mass Storage Control Protocol's disk commands, and their responses. */
import type { MscpModel } from "../../formats/media/disk-models.ts";

export const OPCODE = {
  ABORT: 1,
  GET_COMMAND_STATUS: 2,
  GET_UNIT_STATUS: 3,
  SET_CONTROLLER_CHARACTERISTICS: 4,
  AVAILABLE: 8,
  ONLINE: 9,
  SET_UNIT_CHARACTERISTICS: 10,
  DETERMINE_ACCESS_PATHS: 11,
  ACCESS: 16,
  COMPARE_CONTROLLER_DATA: 17,
  ERASE: 18,
  FLUSH: 19,
  COMPARE_HOST_DATA: 32,
  READ: 33,
  WRITE: 34,
} as const;

/** Added to a command's opcode in its response. */
export const END = 0o200;

/** Which word of a packet holds what. Long values have their low word first. */
export const WORD = {
  REFERENCE: 0,
  UNIT: 2,
  OPCODE: 4,
  MODIFIERS: 5,
  BYTE_COUNT: 6,
  FLAGS: 7,
  BUFFER: 8,
  BLOCK: 14,
} as const;

export const MODIFIER = { NEXT_UNIT: 0o1, SET_WRITE_PROTECT: 0o4 } as const;

export const UNIT_FLAG = {
  REPLACES_BAD_BLOCKS: 0o100000,
  HARDWARE_PROTECTED: 0o020000,
  SOFTWARE_PROTECTED: 0o010000,
  REMOVABLE: 0o000200,
} as const;

const status = (code: number, subcode = 0): number => code | (subcode << 5);
const invalidField = (word: number): number => 1 | ((2 * word) << 8);

export const STATUS = {
  SUCCESS: status(0),
  ALREADY_ONLINE: status(0, 8),
  INVALID_OPCODE: invalidField(WORD.OPCODE),
  INVALID_BYTE_COUNT: invalidField(WORD.BYTE_COUNT),
  INVALID_BLOCK: invalidField(WORD.BLOCK),
  UNKNOWN_UNIT: status(3),
  NOT_ONLINE: status(4),
  SOFTWARE_PROTECTED: status(6, 128),
  HARDWARE_PROTECTED: status(6, 256),
  COMPARE_ERROR: status(7),
  ODD_ADDRESS: status(9, 1),
  ODD_BYTE_COUNT: status(9, 2),
  NO_MEMORY: status(9, 3),
} as const;

export const DEVICE_CLASS = { CONTROLLER: 1, DISK: 2 } as const;

export function longAt(packet: readonly number[], word: number): number {
  return packet[word] + packet[word + 1] * 0x10000;
}

export function wordsOf(long: number): number[] {
  return [long & 0xffff, long >>> 16];
}

/** Four words: a serial number, then the model and class. */
export function identifier(serial: number, deviceClass: number, model: number): number[] {
  return [serial, 0, 0, (deviceClass << 8) | model];
}

/** "DU", then the drive's name: five bits for each of five letters, and seven for the number. */
export function mediaType({ name }: MscpModel): number {
  const letters = [...`DU${name.slice(0, 2)}@`].reduce((bits, letter) => bits * 32 + (letter.charCodeAt(0) % 32), 0);
  return letters * 128 + Number(name.slice(2));
}
