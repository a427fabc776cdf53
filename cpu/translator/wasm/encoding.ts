/** WebAssembly's binary format, as far as the translator uses it (core specification, chapter 5). */

export enum Type {
  None = 0x40,
  F64 = 0x7c,
  F32 = 0x7d,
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
  Call = 0x10,
  CallIndirect = 0x11,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  I32Const = 0x41,
  I64Const = 0x42,
  Widen = 0xac,
}

/** An operator or function: its opcode for 32-bit and for 64-bit operands, and its type if that is not theirs. */
export type Primitive = readonly [narrow: number, wide: number, result?: Type];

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
  // The host's floating point: from and to its bits, from single to double precision, and arithmetic in double.
  ["asSingle", [0xbe, 0, Type.F32]],
  ["bitsOf", [0, 0xbd, Type.I64]],
  ["double", [0, 0xbb, Type.F64]],
  ["sum", [0, 0xa0]],
  ["product", [0, 0xa2]],
  ["quotient", [0, 0xa3]],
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

const CODE_SECTION = 10;

export interface WasmFunction {
  /** How many 32-bit parameters it takes. It gives one 32-bit result. */
  readonly parameters: number;
  readonly locals: readonly Type[];
  readonly code: readonly number[];
  /** The host's functions that it calls, in the order of their numbers, and how many parameters each takes. */
  readonly imports: ReadonlyMap<string, number>;
}

function list(items: readonly (readonly number[])[]): number[] {
  return counted(([] as number[]).concat(...items), items.length);
}

function signature(parameters: number): number[] {
  return [0x60, ...counted(new Array(parameters).fill(Type.I32)), 1, Type.I32];
}

/** A module that exports one function as `run`. It imports `host.memory`, its functions, and perhaps `host.table`. */
export function encodeModule({ parameters, locals, code, imports }: WasmFunction, importsTable: boolean): Uint8Array {
  const imported = (field: string, ...description: number[]): number[] => [
    ...name("host"),
    ...name(field),
    ...description,
  ];
  const sections = {
    1: list([parameters, ...imports.values()].map(signature)),
    2: list([
      imported("memory", 2, 0, 1),
      ...(importsTable ? [imported("table", 1, 0x70, 0, 1)] : []),
      ...[...imports.keys()].map((field, index) => imported(field, 0, index + 1)),
    ]),
    3: counted([0]),
    7: list([[...name("run"), 0, imports.size]]),
  };
  const head = [...HEADER];
  for (const [id, contents] of Object.entries(sections)) head.push(Number(id), ...counted(contents));

  // The code is nearly all of the module, so it is copied only once.
  const declarations = list(locals.map((type) => [1, type]));
  const body = counted(declarations, declarations.length + code.length);
  const bodies = counted(body, 1);
  head.push(CODE_SECTION, ...counted(bodies, bodies.length + code.length));
  const module = new Uint8Array(head.length + code.length);
  module.set(head);
  module.set(code, head.length);
  return module;
}
