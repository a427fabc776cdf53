/** Gives names to the places and device registers that the code refers to, and spells values with them. */
import { octal } from "../../core/numbers.ts";
import { INSTRUCTIONS, REGISTER_NAMES } from "../instructions.ts";
import { symbolKey } from "../names.ts";
import type { ObjectModule } from "../objects/module.ts";
import { isRelocatable, type Operator, SectionFlag, signed, type Value } from "../objects/value.ts";
import type { AreaOf } from "./flow.ts";

export interface NamedRegister {
  readonly name: string;
  /** For the comment beside its definition. */
  readonly title: string;
}

const ACCUMULATORS = ["AC0", "AC1", "AC2", "AC3", "AC4", "AC5"];
const VALID_NAME = /^[A-Z$.][A-Z0-9$.]*$/;

export class Namer {
  /** Names that are plain numbers, with the comment for each. */
  readonly constants = new Map<string, { readonly number: number; readonly comment: string }>();
  private readonly taken = new Set([...REGISTER_NAMES, ...ACCUMULATORS, "."]);
  private readonly registerNames = new Map<number, string>();
  private spares = 0;

  constructor(
    module: ObjectModule,
    private readonly areaOf: AreaOf,
    private readonly registers: ReadonlyMap<number, NamedRegister>,
  ) {
    for (const { name } of module.references) this.taken.add(symbolKey(name));
    for (const { name, value, isLabel, isGlobal } of module.definitions) {
      const area = isLabel || value.anchor ? areaOf(value) : undefined;
      if ((!area && !isGlobal) || !this.take(name, isGlobal)) continue;
      if (area) area.labels.set(value.offset, [...(area.labels.get(value.offset) ?? []), name]);
      else this.constants.set(name, { number: value.offset, comment: "" });
    }
  }

  /** An address gets a name even if it is absolute, as long as something is there. Undefined means a plain number. */
  spell(value: Value, isAddress: boolean): string | undefined {
    const { anchor, offset } = value;
    if (anchor?.kind === "external") return anchor.name + addition(offset);
    if (anchor?.kind === "formula") return this.spellFormula(anchor.operator, anchor.operands) + addition(offset);
    const area = this.areaOf(value);
    const isPlace = anchor !== undefined || (isAddress && (area?.image.isLoaded[offset] || area?.labels.has(offset)));
    if (!area || !isPlace) return isAddress ? this.registerAt(offset) : undefined;
    const prefix = isRelocatable(area.section) && area.section.flags & SectionFlag.D ? "D" : "L";
    // An address has six octal digits, but the first is 0 or 1, so the letter can stand for it.
    const wanted = (offset < 0o100000 ? prefix : "H") + octal(offset).slice(1);
    const names = area.labels.get(offset) ?? [this.unique(wanted)];
    area.labels.set(offset, names);
    return names[0];
  }

  private spellFormula(operator: Operator, operands: readonly Value[]): string {
    const [left, right] = operands.map((operand) => {
      const text = this.spell(operand, false) ?? operand.offset.toString(8);
      return /^[\w$.]+$/.test(text) ? text : `<${text}>`;
    });
    if (operator === "negate") return `-${left}`;
    if (operator === "complement") return `^C<${left}>`;
    return operator === "xor" ? `${left}!${right}-<${left}&${right}>` : left + operator + right;
  }

  private registerAt(address: number): string | undefined {
    const word = address & ~1;
    const register = this.registers.get(word);
    if (!register) return undefined;
    const name = this.registerNames.get(word) ?? this.unique(symbolKey(register.name));
    this.registerNames.set(word, name);
    this.constants.set(name, { number: word, comment: register.title });
    return name + addition(address - word);
  }

  private unique(wanted: string): string {
    let name = wanted;
    while (!this.take(name, false)) name = `X${(++this.spares).toString(36).toUpperCase().padStart(5, "0")}`;
    return name;
  }

  /** A global must keep its name, though an instruction has it too. */
  private take(name: string, isGlobal: boolean): boolean {
    const key = symbolKey(name);
    const isFree = VALID_NAME.test(name) && !this.taken.has(key) && (isGlobal || !INSTRUCTIONS.has(key));
    if (isFree) this.taken.add(key);
    return isFree;
  }
}

export function addition(offset: number): string {
  if (offset === 0) return "";
  return signed(offset) < 0 ? signed(offset).toString(8) : `+${offset.toString(8)}`;
}
