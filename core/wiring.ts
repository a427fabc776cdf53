/** The cables between parts. Each has a name, by which a description joins one part's output to another's input. */
import { SerialLine } from "./serial-line.ts";
import type { Snapshots } from "./snapshots.ts";

/** Carries pulses, or levels and words as numbers. */
export class Wire {
  private readonly listeners: ((value: number) => void)[] = [];

  listen(listener: (value: number) => void): void {
    this.listeners.push(listener);
  }

  send(value = 1): void {
    for (const listener of this.listeners) listener(value);
  }
}

/** Whichever end asks first makes the cable, so parts can be built in any order. */
export class Wiring {
  readonly wires = new Map<string, Wire>();
  readonly serialLines = new Map<string, SerialLine>();

  constructor(private readonly snapshots: Snapshots) {}

  wire(name: string): Wire {
    const wire = this.wires.get(name) ?? new Wire();
    this.wires.set(name, wire);
    return wire;
  }

  serialLine(name: string): SerialLine {
    const line = this.serialLines.get(name) ?? new SerialLine(name, this.snapshots);
    this.serialLines.set(name, line);
    return line;
  }
}
