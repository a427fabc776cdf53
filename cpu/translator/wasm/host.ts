/** The host's WebAssembly, for which the core has no types. */
import { encodeModule, HEADER, type WasmFunction } from "./encoding.ts";

export type Compiled = (...values: number[]) => number;

export interface FunctionTable {
  set(index: number, compiled: Compiled | null): void;
}

interface WasmHost {
  Table: new (limits: { element: "anyfunc"; initial: number }) => FunctionTable;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: Compiled } };
}

function wasm(): WasmHost {
  return (globalThis as unknown as { WebAssembly: WasmHost }).WebAssembly;
}

/** Why this host will not run generated code, if it will not. */
export function refusal(): string | undefined {
  if (wasm() === undefined) return "this host has no WebAssembly";
  try {
    new (wasm().Module)(Uint8Array.from(HEADER));
    return undefined;
  } catch {
    return "this host forbids generated code";
  }
}

export function newTable(size: number): FunctionTable {
  return new (wasm().Table)({ element: "anyfunc", initial: size });
}

export function compile(source: WasmFunction, host: { memory: object; table?: FunctionTable }): Compiled {
  const { Instance, Module } = wasm();
  return new Instance(new Module(encodeModule(source, host.table !== undefined)), { host }).exports.run;
}
