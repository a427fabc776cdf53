import { Medium } from "../../../core/media.ts";
import { MemoryStore } from "../../../core/storage.ts";

export function mediumOf(bytes, { locked = false } = {}) {
  return new Medium(new MemoryStore(Uint8Array.from(bytes)), locked);
}

/** The start of a disk, in which each word holds its own number, counting from 1. */
export function countingDisk(options) {
  const words = Uint16Array.from({ length: 0x8000 }, (_, index) => index + 1);
  return mediumOf(new Uint8Array(words.buffer), options);
}

/** A tape in SIMH's format. An entry is a record's bytes, and an empty one is a tape mark. */
export function tapeBytes(entries, { padded = true } = {}) {
  return Uint8Array.from(
    entries.flatMap((entry) => {
      const length = [entry.length & 0xff, entry.length >> 8, 0, 0];
      const padding = padded && entry.length % 2 ? [0] : [];
      return entry.length === 0 ? length : [...length, ...entry, ...padding, ...length];
    }),
  );
}

export const MARK = [];

export function bytesAt(machine, address, count) {
  return [...machine.bus.memory.bytes.subarray(address, address + count)];
}
