/**
 * The small language in which the translator says what an instruction does: JavaScript's assignments, `if` and
 * integer expressions. Numbers have 32 bits, or 64 with the suffix n. A comparison gives 0 or 1.
 */

export type Expression =
  | { readonly kind: "number"; readonly value: number | bigint }
  | { readonly kind: "name"; readonly name: string }
  /** An operator, `?` among them, or a function. */
  | { readonly kind: "apply"; readonly name: string; readonly operands: readonly Expression[] };

export type Statement =
  | { readonly kind: "assign"; readonly name: string; readonly value: Expression }
  | { readonly kind: "if"; readonly test: Expression; readonly yes: Statement[]; readonly no: Statement[] }
  | { readonly kind: "do"; readonly call: Expression };

/** From the loosest to the tightest. */
const PRECEDENCE = [
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/"],
];
const TOKEN = /\w+|>>>|<<|>>|[=!<>]=|\S/g;

/** Each text is read once. They are all written in this folder, so there are only so many. */
function remembering<Tree>(read: (parser: Parser) => Tree): (text: string) => Tree {
  const trees = new Map<string, Tree>();
  return (text) => {
    let tree = trees.get(text);
    if (tree === undefined) {
      const parser = new Parser(text);
      tree = read(parser);
      parser.expect(undefined);
      trees.set(text, tree);
    }
    return tree;
  };
}

export const parseStatements = remembering((parser) => parser.statements());
export const parseExpression = remembering((parser) => parser.expression());

function apply(name: string, ...operands: Expression[]): Expression {
  return { kind: "apply", name, operands };
}

class Parser {
  /** Last first. */
  private readonly tokens: string[];

  constructor(private readonly text: string) {
    this.tokens = [...(text.match(TOKEN) ?? [])].reverse();
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.next !== undefined && this.next !== "}") {
      if (!this.accept(";")) statements.push(this.statement());
    }
    return statements;
  }

  expression(): Expression {
    const test = this.binary(0);
    if (!this.accept("?")) return test;
    const yes = this.expression();
    this.expect(":");
    return apply("?", yes, this.expression(), test);
  }

  expect(token: string | undefined): void {
    if (!this.accept(token)) throw new Error(`expected ${token ?? "the end"}, not ${this.next}, in: ${this.text}`);
  }

  private get next(): string | undefined {
    return this.tokens.at(-1);
  }

  private accept(token: string | undefined): boolean {
    if (this.next !== token) return false;
    this.tokens.pop();
    return true;
  }

  private statement(): Statement {
    if (this.accept("if")) {
      const test = this.primary();
      const yes = this.braces();
      return { kind: "if", test, yes, no: this.accept("else") ? this.braces() : [] };
    }
    const target = this.primary();
    if (target.kind !== "name") return { kind: "do", call: target };
    this.expect("=");
    return { kind: "assign", name: target.name, value: this.expression() };
  }

  private braces(): Statement[] {
    this.expect("{");
    const statements = this.statements();
    this.expect("}");
    return statements;
  }

  private binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.primary();
    let left = this.binary(level + 1);
    for (let operator = this.next; operator && PRECEDENCE[level].includes(operator); operator = this.next) {
      this.expect(operator);
      left = apply(operator, left, this.binary(level + 1));
    }
    return left;
  }

  private primary(): Expression {
    const token = this.tokens.pop() ?? "";
    if (token === "-") return apply("-", { kind: "number", value: 0 }, this.primary());
    if (token === "~") return apply("^", this.primary(), { kind: "number", value: -1 });
    if (/^\d/.test(token)) return { kind: "number", value: token.endsWith("n") ? BigInt(token.slice(0, -1)) : +token };
    if (token === "(") {
      const inner = this.expression();
      this.expect(")");
      return inner;
    }
    if (!this.accept("(")) return { kind: "name", name: token };
    const operands = [this.expression()];
    while (this.accept(",")) operands.push(this.expression());
    this.expect(")");
    return apply(token, ...operands);
  }
}
