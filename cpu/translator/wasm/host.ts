/** The host's WebAssembly, for which the core has no types. */
import { encodeModule, HEADER, type WasmFunction } from "./encoding.ts";
import { Writer } from "./writer.ts";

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

export function compile(source: WasmFunction, host: Readonly<Record<string, object>>): Compiled {
  const { Instance, Module } = wasm();
  return new Instance(new Module(encodeModule(source, host.table !== undefined)), { host }).exports.run;
}

/** Wraps JavaScript's functions once, where the host would otherwise compile wrappers for every module that calls them. */
export function importable(functions: Readonly<Record<string, Compiled>>, memory: object): Record<string, Compiled> {
  const wrap = (wrapped: Compiled): Compiled => {
    const parameters = Array.from({ length: wrapped.length }, (_, index) => `p${index}`);
    const writer = new Writer(parameters, new Map());
    writer.write(`return(wrapped(${parameters.join()}))`);
    return compile(writer.finish(), { memory, wrapped });
  };
  return Object.fromEntries(Object.entries(functions).map(([name, wrapped]) => [name, wrap(wrapped)]));
}
