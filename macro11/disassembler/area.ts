/** One program section of a module that is being disassembled: its bytes, and what is known of them. */
import { MemoryImage } from "../linker/memory-image.ts";
import { FIELD_BYTES, type Relocation, type Text } from "../objects/module.ts";
import { absolute, placeIn, type Section, type Value } from "../objects/value.ts";
import { type Decoded, decode, type NumberOperand } from "./decode.ts";

const MIN_TEXT_LENGTH = 6;

export class Area {
  readonly image = new MemoryImage();
  readonly relocations = new Map<number, Relocation>();
  readonly instructions = new Map<number, Decoded>();
  readonly labels = new Map<number, string[]>();
  /** Every byte of those instructions, and of those relocated fields. */
  private readonly codeBytes = new Set<number>();
  private readonly relocatedBytes = new Set<number>();

  constructor(readonly section: Section) {}

  load({ offset, bytes, relocations }: Text): void {
    this.image.store(offset, bytes);
    for (let at = offset; at < offset + bytes.length; at++) {
      this.relocations.delete(at);
      this.relocatedBytes.delete(at);
    }
    for (const relocation of relocations) {
      this.relocations.set(offset + relocation.at, relocation);
      for (let i = 0; i < FIELD_BYTES[relocation.field]; i++) this.relocatedBytes.add(offset + relocation.at + i);
    }
  }

  /** Loaded, and not yet taken for an instruction. */
  isFree(at: number): boolean {
    return this.image.isLoaded[at] === 1 && !this.codeBytes.has(at);
  }

  isPlainData(at: number): boolean {
    return this.isFree(at) && !this.relocatedBytes.has(at);
  }

  /** The instruction at `at`, if its words are free and their relocations suit its operands. */
  tryDecode(at: number): Decoded | undefined {
    if (at % 2 !== 0 || !this.isPlainData(at) || !this.isPlainData(at + 1)) return undefined;
    const decoded = decode((address) => this.image.word(address), at);
    const suits = (operand: NumberOperand): boolean => {
      if (operand.usage === "branch") return true;
      if (operand.at < at || !this.isFree(operand.at) || !this.isFree(operand.at + 1)) return false;
      const field = this.relocations.get(operand.at)?.field;
      if (field === undefined) return this.isPlainData(operand.at) && this.isPlainData(operand.at + 1);
      return field === (operand.usage === "relative" ? "displacement" : "word");
    };
    return decoded?.numbers.every(suits) ? decoded : undefined;
  }

  claim(at: number, decoded: Decoded): void {
    this.instructions.set(at, decoded);
    for (let i = 0; i < decoded.bytes; i++) this.codeBytes.add(at + i);
  }

  valueOf({ usage, number, at }: NumberOperand): Value {
    const relocated = usage === "branch" ? undefined : this.relocations.get(at)?.value;
    if (relocated) return relocated;
    return usage === "branch" || usage === "relative" ? placeIn(this.section, number) : absolute(number);
  }

  /** How many bytes from `at` on, and before `limit`, read as text; 0 if too few do. */
  textLength(at: number, limit: number): number {
    let end = at;
    const isPrintable = (byte: number): boolean => byte >= 0o40 && byte < 0o177;
    while (end < limit && this.isPlainData(end) && isPrintable(this.image.bytes[end])) end++;
    return end - at >= MIN_TEXT_LENGTH ? end - at : 0;
  }
}
