/** The parts of a processor, put together. */
import type { Bus } from "../qbus/bus.ts";
import { Decoder } from "./decoder.ts";
import { FloatStatus } from "./floating/status.ts";
import { Interpreter } from "./interpreter.ts";
import { MemoryPath } from "./memory-path.ts";
import { Mmu } from "./mmu.ts";
import type { Model } from "./models.ts";
import { State } from "./state.ts";

export interface Parts {
  readonly bus: Bus;
  readonly state: State;
  readonly mmu: Mmu;
  readonly memory: MemoryPath;
  readonly floatStatus: FloatStatus;
  readonly decoder: Decoder;
  readonly interpreter: Interpreter;
}

export function buildParts(bus: Bus, model: Model, onHalt: () => void): Parts {
  const state = new State(bus, model);
  const mmu = new Mmu(state, bus);
  const memory = new MemoryPath(state, mmu, bus);
  const floatStatus = new FloatStatus(state, bus);
  const interpreter = new Interpreter(state, mmu, memory, floatStatus, bus, onHalt);
  return { bus, state, mmu, memory, floatStatus, decoder: Decoder.for(model), interpreter };
}
