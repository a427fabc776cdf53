/** What each word of a program is, in a form that is quick enough to ask at every instruction. */
import type { Program } from "../../macro11/program.ts";

const LOADED = 1;
const HAS_SOURCE = 2;
const IN_INSTRUCTION = 4;
const STARTS_INSTRUCTION = 8;
const SYSTEM = 16;

export class CodeMap {
  /** The program ends below this word. */
  readonly words: number;
  private readonly flags: Uint8Array;
  private readonly hasSource: boolean;

  /** @param isSystem Whether a source file is part of a system that hosts the user's code. */
  constructor({ segments, statements }: Program, isSystem: (file: string) => boolean) {
    this.words = [...segments.map(({ address, bytes }) => address + bytes.length), ...statements.map(endOf)].reduce(
      (most, end) => Math.max(most, (end + 1) >> 1),
      0,
    );
    this.flags = new Uint8Array(this.words);
    for (const { address, bytes } of segments) this.flags.fill(LOADED, address >> 1, (address + bytes.length + 1) >> 1);
    for (const statement of statements) {
      const { address, kind, source } = statement;
      const flags = HAS_SOURCE | (kind === "instruction" ? IN_INSTRUCTION : 0) | (isSystem(source.file) ? SYSTEM : 0);
      this.flags.fill(flags, address >> 1, (endOf(statement) + 1) >> 1);
      if (kind === "instruction") this.flags[address >> 1] |= STARTS_INSTRUCTION;
    }
    this.hasSource = statements.length > 0;
  }

  /** Part of the hosting system, which reports pass over. */
  isSystem(physical: number): boolean {
    return (this.at(physical) & SYSTEM) !== 0;
  }

  isInstruction(physical: number): boolean {
    return (this.at(physical) & IN_INSTRUCTION) !== 0;
  }

  /** Whether it could make sense to go here. What came with no source has the benefit of the doubt. */
  mayBeEntered(physical: number | undefined): boolean {
    if (physical === undefined || physical & 1) return false;
    return !this.hasSource || (this.at(physical) & (STARTS_INSTRUCTION | LOADED)) !== 0;
  }

  private at(physical: number): number {
    return physical >> 1 < this.words ? this.flags[physical >> 1] : 0;
  }
}

function endOf({ address, bytes }: { address: number; bytes: number }): number {
  return address + bytes;
}
