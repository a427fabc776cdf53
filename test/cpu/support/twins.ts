/** Two machines that differ only in their engine. */
import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { loadSource } from "../../support/machine.ts";

export class Twins {
  constructor(source, { hot = 2, ...options } = {}) {
    this.interpreted = loadSource(source, { ...options, engine: "interpreter" });
    this.translated = loadSource(source, { ...options, engine: "translator" });
    this.translated.cpu.translateAfter(hot);
  }

  both(action) {
    action(this.interpreted);
    action(this.translated);
  }

  /** Runs both for this long, and expects all of their state to be the same, the time included. */
  runAndCompare(duration, context) {
    this.both((machine) => machine.run(machine.now + duration));
    const [expected, actual] = [this.interpreted.snapshot(), this.translated.snapshot()];
    if (isDeepStrictEqual(actual, expected)) return;
    const { bytes } = expected.memory;
    const firstWrongByte = bytes.findIndex((byte, address) => byte !== actual.memory.bytes[address]);
    expect({ ...actual, memory: firstWrongByte }, context).toEqual({ ...expected, memory: -1 });
  }
}
