/** Writes one WebAssembly function from texts in the translator's language. */
import {
  MEMORY_ACCESSES,
  Opcode,
  PRIMITIVES,
  pushBigInteger,
  pushInteger,
  Type,
  type WasmFunction,
} from "./encoding.ts";
import { type Expression, parseExpression, parseStatements, type Statement } from "./language.ts";

/** A constant, or the text of an expression. */
export type Value = number | bigint | string;

/** What names in a text stand for. Any other name is a variable, which takes its type from its first assignment. */
export type Bindings = Readonly<Record<string, Value>>;

const NO_BINDINGS: Bindings = {};

export class Writer {
  /** The variables that have been read or written, and those written. */
  readonly used = new Set<string>();
  readonly assigned = new Set<string>();

  private code: number[] = [];
  private readonly variables = new Map<string, number>();
  private readonly types: Type[] = [];
  /** The blocks that are open, outermost first. */
  private readonly labels: unknown[] = [];
  private readonly imports = new Map<string, number>();
  private bindings = NO_BINDINGS;

  constructor(
    private readonly parameters: readonly string[],
    private readonly constants: ReadonlyMap<string, number>,
  ) {
    for (const name of parameters) this.declare(name, Type.I32);
  }

  declare(name: string, type: Type): number {
    this.variables.set(name, this.types.length);
    return this.types.push(type) - 1;
  }

  /**
   * Besides the primitives, a text can call `exitIf(test)`, which leaves the block labelled "exit", `return(value)`,
   * and `call(arguments..., index)`, for a function in the table that is of this one's type. Any other
   * function is the host's.
   */
  write(text: string, bindings = NO_BINDINGS): void {
    this.bindings = bindings;
    this.statements(parseStatements(text));
  }

  when(test: string, bindings: Bindings, yes: () => void, no?: () => void): void {
    this.bindings = bindings;
    this.conditional(parseExpression(test), yes, no);
  }

  /** A branch to a block's label goes to its end, and a branch to a loop's label goes to its start. */
  open(kind: Opcode.Block | Opcode.Loop | Opcode.If, label?: unknown): void {
    this.code.push(kind, Type.None);
    this.labels.push(label);
  }

  close(): void {
    this.code.push(Opcode.End);
    this.labels.pop();
  }

  branch(label: unknown): void {
    this.code.push(Opcode.Branch);
    this.pushDepth(label);
  }

  /** To the label that `index` picks, or to the last if it is out of range. */
  branchAmong(labels: readonly unknown[], index: string, bindings: Bindings): void {
    this.bindings = bindings;
    this.expression(parseExpression(index));
    this.code.push(Opcode.BranchTable);
    pushInteger(this.code, labels.length - 1);
    for (const label of labels) this.pushDepth(label);
  }

  /** For a prologue, which depends on what the rest has used. */
  prepend(write: () => void): void {
    const rest = this.code;
    this.code = [];
    write();
    this.code = this.code.concat(rest);
  }

  finish(): WasmFunction {
    const parameters = this.parameters.length;
    // Every path has returned, but the function must still seem to end with a result.
    this.code.push(Opcode.I32Const, 0, Opcode.End);
    return { parameters, locals: this.types.slice(parameters), code: this.code, imports: this.imports };
  }

  private pushDepth(label: unknown): void {
    pushInteger(this.code, this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  private conditional(test: Expression, yes: () => void, no?: () => void): void {
    this.expression(test);
    this.open(Opcode.If);
    yes();
    if (no) {
      this.code.push(Opcode.Else);
      no();
    }
    this.close();
  }

  private statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === "assign") this.assign(statement.name, statement.value);
      else if (statement.kind === "do") this.expression(statement.call);
      else {
        this.conditional(
          statement.test,
          () => this.statements(statement.yes),
          () => this.statements(statement.no),
        );
      }
    }
  }

  private assign(target: string, value: Expression): void {
    const name = String(this.bindings[target] ?? target);
    const type = this.expression(value);
    this.used.add(name);
    this.assigned.add(name);
    this.code.push(Opcode.LocalSet);
    pushInteger(this.code, this.variables.get(name) ?? this.declare(name, type));
  }

  private expression(expression: Expression): Type {
    if (expression.kind === "number") return this.constant(expression.value);
    if (expression.kind === "name") return this.named(expression.name);
    const { name, operands } = expression;
    const primitive = PRIMITIVES.get(name);
    if (primitive === undefined) return this.special(name, operands);
    // The first operand decides the width, and a narrower second one is widened to match.
    const type = this.expression(operands[0]);
    if (operands.length > 1 && this.expression(operands[1]) !== type) this.code.push(Opcode.Widen);
    this.code.push(primitive[type === Type.I32 ? 0 : 1]);
    return primitive[2] ?? type;
  }

  private special(name: string, operands: readonly Expression[]): Type {
    const access = MEMORY_ACCESSES.get(name);
    if (access !== undefined) {
      this.expression(operands[0]);
      if (operands.length > 2) this.expression(operands[2]);
      this.code.push(access[0], 0);
      pushInteger(this.code, this.offset(operands[1]));
      return access[1];
    }
    const type = this.expression(operands[0]);
    for (let index = 1; index < operands.length; index++) this.expression(operands[index]);
    if (name === "?") this.code.push(Opcode.Select);
    else if (name === "return") this.code.push(Opcode.Return);
    else if (name === "call") this.code.push(Opcode.CallIndirect, 0, 0);
    else if (name === "exitIf") {
      this.code.push(Opcode.BranchIf);
      this.pushDepth("exit");
    } else {
      this.imports.set(name, operands.length);
      this.code.push(Opcode.Call, [...this.imports.keys()].indexOf(name));
    }
    return type;
  }

  private offset(expression: Expression | undefined): number {
    if (expression === undefined) return 0;
    if (expression.kind === "number") return Number(expression.value);
    const name = String(this.bindings[expression.name] ?? expression.name);
    return this.constants.get(name) ?? unknownName(name);
  }

  private constant(value: number | bigint): Type {
    if (typeof value === "number") {
      this.code.push(Opcode.I32Const);
      pushInteger(this.code, value);
      return Type.I32;
    }
    this.code.push(Opcode.I64Const);
    pushBigInteger(this.code, value);
    return Type.I64;
  }

  private named(name: string): Type {
    const { bindings } = this;
    const bound = bindings[name];
    if (typeof bound === "string") {
      this.bindings = NO_BINDINGS;
      const type = this.expression(parseExpression(bound));
      this.bindings = bindings;
      return type;
    }
    if (bound !== undefined) return this.constant(bound);
    const index = this.variables.get(name);
    if (index === undefined) return this.constant(this.constants.get(name) ?? unknownName(name));
    this.used.add(name);
    this.code.push(Opcode.LocalGet);
    pushInteger(this.code, index);
    return this.types[index];
  }
}

function unknownName(name: string): never {
  throw new Error(`"${name}" is read before it is set`);
}
