/** The debugger's expressions. Numbers are octal unless they end in a point, as in MACRO-11. */
import { InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import { REGISTER_NAMES } from "../../machine/summary.ts";
import { symbolKey } from "../../macro11/names.ts";
import { ADDRESS_SPACE, IO_PAGE } from "../../qbus/memory.ts";
import { extract } from "../../qbus/registers.ts";
import type { Inspector } from "../inspector.ts";

export interface Expression {
  value(): number;
  /** It is built on a label, and labels are physical addresses. Other addresses are as the processor now sees them. */
  readonly isPhysical: boolean;
}

type Operation = (left: number, right: number) => number | boolean;

/** Loosest first. MACRO-11's "!" for or is there too. */
const OPERATORS: readonly Readonly<Record<string, Operation>>[] = [
  { "||": (a, b) => a !== 0 || b !== 0 },
  { "&&": (a, b) => a !== 0 && b !== 0 },
  {
    "==": (a, b) => a === b,
    "=": (a, b) => a === b,
    "!=": (a, b) => a !== b,
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
  },
  { "|": (a, b) => a | b, "!": (a, b) => a | b },
  { "&": (a, b) => a & b },
  { "+": (a, b) => a + b, "-": (a, b) => asWord(a - b) },
  { "*": (a, b) => a * b, "/": (a, b) => (b === 0 ? 0 : Math.floor(a / b)) },
];

const TOKEN = /\s*(\|\||&&|[=!<>]=|[a-z][\w-]*(?:\.\w+)+|[\w$.]+|\S)/giy;

/** Far more than anyone types, and few enough that the parser's recursion is safe. */
const MOST_TOKENS = 500;

const FIRST_IO_ADDRESS = 0o160000;

function asWord(value: number): number {
  return value < 0 ? value & 0o177777 : value;
}

export function compileExpression(text: string, inspector: Inspector): Expression {
  const tokens = [...text.trim().matchAll(TOKEN)].map((match) => match[1]);
  if (tokens.length > MOST_TOKENS)
    throw new InputError(`an expression may have ${MOST_TOKENS} parts at most; shorten it`);
  const parser = new Parser(tokens, inspector);
  const expression = parser.binary(0);
  if (tokens.length > 0)
    throw new InputError(`"${tokens[0]}" is out of place in "${text}"; "help print" describes expressions`);
  return expression;
}

/** Where in physical memory an expression points just now, if anywhere. */
export function physicalOf(expression: Expression, inspector: Inspector, offset = 0): number | undefined {
  const address = expression.value() + offset;
  if (expression.isPhysical || address > 0o177777) return address < ADDRESS_SPACE ? address : undefined;
  const mapped = inspector.machine.cpu.physicalAddress(address);
  // A task may not have the I/O page in its map, but the person at the debugger still means it.
  return mapped ?? (address >= FIRST_IO_ADDRESS ? IO_PAGE + address - FIRST_IO_ADDRESS : undefined);
}

class Parser {
  constructor(
    private readonly tokens: string[],
    private readonly inspector: Inspector,
  ) {}

  binary(level: number): Expression {
    if (level === OPERATORS.length) return this.term();
    let result = this.binary(level + 1);
    while (Object.hasOwn(OPERATORS[level], this.tokens[0])) {
      const operation = OPERATORS[level][this.take()];
      const [left, right] = [result, this.binary(level + 1)];
      result = {
        value: () => Number(operation(left.value(), right.value())),
        isPhysical: left.isPhysical !== right.isPhysical,
      };
    }
    return result;
  }

  private take(): string {
    const token = this.tokens.shift();
    if (token === undefined) throw new InputError("a value is missing; give a number, a register or a symbol");
    return token;
  }

  private term(): Expression {
    const token = this.take();
    if (token === "(") return this.bracketed();
    if (/^\d/.test(token)) return constant(token);
    if (/^[\w$.]/.test(token)) return this.named(token);

    const operand = this.term();
    const { inspector } = this;
    if (token === "@") return plain(() => inspector.wordAt(physicalOf(operand, inspector)) ?? 0);
    if (token === "-") return plain(() => asWord(-operand.value()));
    if (token === "!") return plain(() => Number(operand.value() === 0));
    if (token === "#") return operand;
    throw new InputError(`"${token}" cannot begin a value; "help print" describes expressions`);
  }

  private bracketed(): Expression {
    const inner = this.binary(0);
    if (this.tokens.shift() !== ")") throw new InputError('a ")" is missing; add it');
    return inner;
  }

  private named(name: string): Expression {
    const { inspector } = this;
    const { cpu } = inspector.machine;
    const upper = name.toUpperCase();
    const number = registerNumber(upper);
    if (number !== undefined) return plain(() => cpu.registers[number]);
    if (upper === "PSW") return plain(() => cpu.psw);

    const found = inspector.registerNamed(name);
    if (found) return plain(() => extract(found.register.binding.peek(), found.mask));
    const ofBoard = inspector.namedBits.filter(({ register }) => upper.startsWith(`${register.board.toUpperCase()}.`));
    if (ofBoard.length > 0) {
      const names = ofBoard.map((bits) => bits.name);
      throw new InputError(`there is no register or field "${name}"; ${suggest(name, names)}`);
    }
    // A board's name may hold a hyphen; anywhere else, it is a minus sign.
    const [first, ...rest] = name.split(/(-)/);
    this.tokens.unshift(...rest);
    if (rest.length > 0) return this.named(first);

    const value = inspector.symbol(name);
    const isPhysical = inspector.program.symbols.some(
      (symbol) => symbol.isLabel && symbol.value === value && symbolKey(symbol.name) === symbolKey(name),
    );
    return { value: () => value, isPhysical };
  }
}

function plain(value: () => number): Expression {
  return { value, isPhysical: false };
}

/** Of "R0" to "R7", "SP" or "PC". */
export function registerNumber(name: string): number | undefined {
  const upper = name.toUpperCase();
  const number = REGISTER_NAMES.findIndex((usual, index) => upper === usual || upper === `R${index}`);
  return number < 0 ? undefined : number;
}

function constant(token: string): Expression {
  const isDecimal = /^\d+\.$/.test(token);
  if (!isDecimal && !/^(0o)?[0-7]+$/.test(token)) {
    throw new InputError(`"${token}" is not an octal number; write "${Number.parseInt(token, 10)}." for decimal`);
  }
  const value = Number.parseInt(token.replace("0o", ""), isDecimal ? 10 : 8);
  return plain(() => value);
}
