/** WebAssembly's binary format, as far as the translator uses it (core specification, chapter 5). */

export enum Type {
  None = 0x40,
  I64 = 0x7e,
  I32 = 0x7f,
}

export enum Opcode {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Return = 0x0f,
  CallIndirect = 0x11,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  I32Const = 0x41,
  I64Const = 0x42,
  Widen = 0xac,
}

/** An operator or function: its opcode for 32-bit and for 64-bit operands, and its type if that is not theirs. */
export type Primitive = readonly [i32: number, i64: number, result?: Type];

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map<string, Primitive>([
  ["==", [0x46, 0x51, Type.I32]],
  ["!=", [0x47, 0x52, Type.I32]],
  ["<", [0x48, 0x53, Type.I32]],
  [">", [0x4a, 0x55, Type.I32]],
  ["<=", [0x4c, 0x57, Type.I32]],
  [">=", [0x4e, 0x59, Type.I32]],
  // Whether the first is not among the numbers from 0 up to, but not including, the second.
  ["outside", [0x4f, 0x5a, Type.I32]],
  ["leadingZeros", [0x67, 0x79]],
  ["+", [0x6a, 0x7c]],
  ["-", [0x6b, 0x7d]],
  ["*", [0x6c, 0x7e]],
  ["/", [0x6d, 0x7f]],
  ["&", [0x71, 0x83]],
  ["|", [0x72, 0x84]],
  ["^", [0x73, 0x85]],
  ["<<", [0x74, 0x86]],
  [">>", [0x75, 0x87]],
  [">>>", [0x76, 0x88]],
  ["rotateRight", [0x78, 0x8a]],
  ["signed", [0xc1, 0xc3]],
  ["narrow", [0, 0xa7, Type.I32]],
  ["wide", [0xad, 0, Type.I64]],
]);

/** `load16(address, offset)` and `store16(address, offset, value)`, where the offset is a constant. */
export const MEMORY_ACCESSES: ReadonlyMap<string, readonly [opcode: number, result: Type]> = new Map([
  ["load8", [0x2d, Type.I32]],
  ["load16", [0x2f, Type.I32]],
  ["load32", [0x28, Type.I32]],
  ["load64", [0x29, Type.I64]],
  ["store8", [0x3a, Type.None]],
  ["store16", [0x3b, Type.None]],
  ["store32", [0x36, Type.None]],
  ["store64", [0x37, Type.None]],
]);

/** Appends an integer, seven bits to a byte. This form serves for counts too. */
export function pushInteger(bytes: number[], value: number): void {
  let rest = value | 0;
  for (; rest < -64 || rest > 63; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

export function pushBigInteger(bytes: number[], value: bigint): void {
  let rest = BigInt.asIntN(64, value);
  for (; rest < -64n || rest > 63n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
}

/** Contents after their length, which may count something other than bytes. */
function counted(contents: readonly number[], length = contents.length): number[] {
  const bytes: number[] = [];
  pushInteger(bytes, length);
  return bytes.concat(contents);
}

function name(text: string): number[] {
  return counted([...text].map((character) => character.charCodeAt(0)));
}

/** On its own, this is a module with nothing in it. */
export const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export interface WasmFunction {
  /** How many 32-bit parameters it takes. It gives one 32-bit result. */
  readonly parameters: number;
  readonly locals: readonly Type[];
  readonly code: readonly number[];
}

/** A module that imports `host.memory` and perhaps `host.table`, and exports one function as `run`. */
export function encodeModule({ parameters, locals, code }: WasmFunction, importsTable: boolean): Uint8Array {
  const signature = [0x60, ...counted(new Array(parameters).fill(Type.I32)), 1, Type.I32];
  const memory = [...name("host"), ...name("memory"), 2, 0, 1];
  const table = [...name("host"), ...name("table"), 1, 0x70, 0, 1];
  const declarations = counted(
    locals.flatMap((type) => [1, type]),
    locals.length,
  );
  const sections = {
    1: counted(signature, 1),
    2: importsTable ? counted([...memory, ...table], 2) : counted(memory, 1),
    3: counted([0]),
    7: counted([...name("run"), 0, 0], 1),
    10: counted(counted(declarations.concat(code, Opcode.End)), 1),
  };
  const encoded = Object.entries(sections).map(([id, contents]) => [Number(id)].concat(counted(contents)));
  return Uint8Array.from(HEADER.concat(...encoded));
}
