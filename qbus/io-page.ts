/** The top 8 KB of the address space, where boards answer. Only the low 13 bits of an address matter here. */
import { InputError } from "../core/errors.ts";
import { octal } from "../core/numbers.ts";
import type { World } from "../core/world.ts";
import { HIGH_BYTE, LOW_BYTE, type RegisterLayout, WHOLE_WORD } from "./registers.ts";

/** What a read gives when nothing answers, which the processor turns into a bus timeout. */
export const NO_REPLY = -1;

/** A board's side of one register. */
export interface RegisterBinding {
  readonly layout: RegisterLayout;
  /** For two registers that share an address: the one that is read, and the one that is written. */
  readonly only?: "read" | "write";
  /** The contents, with no side effects. */
  peek(): number;
  /** A program's read, for a register that changes when it is read. */
  read?(): number;
  /** A program's write. `lanes` is the word or one byte of it, and a high byte arrives in its place. */
  write?(value: number, lanes: number): void;
  /** A second `read` gives what the first gave and does no more, so a loop that polls the register can be skipped. */
  readonly isRepeatable?: boolean;
  /** The contents change as time passes, with no timer firing, so a loop that polls them cannot be skipped. */
  readonly followsTime?: boolean;
}

export interface MappedRegister {
  readonly board: string;
  /** In its 16-bit form. */
  readonly address: number;
  readonly binding: RegisterBinding;
}

const WORDS = 0o10000;
const FIRST_ADDRESS = 0o160000;

function indexOf(address: number): number {
  return (address >> 1) & (WORDS - 1);
}

export class IoPage {
  readonly registers: MappedRegister[] = [];
  /** What undriven bits read as. Ones, so that a driver that forgets to mask them fails. */
  floatingLevel = WHOLE_WORD;
  private readonly readers = new Array<MappedRegister | undefined>(WORDS).fill(undefined);
  private readonly writers = new Array<MappedRegister | undefined>(WORDS).fill(undefined);

  constructor(private readonly world: World) {}

  map(board: string, base: number, bindings: readonly RegisterBinding[]): void {
    for (const binding of bindings) {
      const index = indexOf(base + binding.layout.offset);
      const mapped = { board, address: FIRST_ADDRESS + 2 * index, binding };
      const occupant = this.readers[index] ?? this.writers[index];
      if (occupant && occupant.board !== board) {
        throw new InputError(
          `${occupant.board} and ${board} both answer at ${octal(mapped.address)}; give one another address`,
        );
      }
      if (binding.only !== "write" || !this.readers[index]) this.readers[index] = mapped;
      if (binding.only !== "read" || !this.writers[index]) this.writers[index] = mapped;
      this.registers.push(mapped);
    }
  }

  at(address: number, access: "read" | "write" = "read"): MappedRegister | undefined {
    return (access === "read" ? this.readers : this.writers)[indexOf(address)];
  }

  /** What `read` would give, with no side effects and no event. */
  peek(address: number): number {
    const binding = this.at(address)?.binding;
    return binding ? this.onTheBus(binding, binding.peek()) : NO_REPLY;
  }

  /** The Q-bus always reads a whole word; the processor picks its byte. */
  read(address: number): number {
    const mapped = this.readers[indexOf(address)];
    if (mapped === undefined) return NO_REPLY;
    const { binding } = mapped;
    const value = this.onTheBus(binding, binding.read ? binding.read() : binding.peek());
    if (this.world.events.wants.register) this.announce(mapped, "read", value, WHOLE_WORD, value);
    return value;
  }

  /** Returns whether anything answered. */
  writeWord(address: number, value: number): boolean {
    return this.write(address, value, WHOLE_WORD);
  }

  writeByte(address: number, value: number): boolean {
    const byte = value & LOW_BYTE;
    return address & 1 ? this.write(address, byte << 8, HIGH_BYTE) : this.write(address, byte, LOW_BYTE);
  }

  private write(address: number, value: number, lanes: number): boolean {
    const mapped = this.writers[indexOf(address)];
    if (mapped === undefined) return false;
    const { binding } = mapped;
    const watched = this.world.events.wants.register;
    const before = watched ? this.onTheBus(binding, binding.peek()) : 0;
    binding.write?.(value, lanes);
    if (watched) this.announce(mapped, "write", value, lanes, before);
    return true;
  }

  private onTheBus({ layout }: RegisterBinding, contents: number): number {
    return contents | (layout.bits.floating & this.floatingLevel);
  }

  private announce(
    mapped: MappedRegister,
    access: "read" | "write",
    value: number,
    lanes: number,
    before: number,
  ): void {
    const { board, address, binding } = mapped;
    const after = this.onTheBus(binding, binding.peek());
    const time = this.world.scheduler.now;
    const register = binding.layout.name;
    this.world.events.emit({ kind: "register", time, access, address, board, register, value, lanes, before, after });
  }
}
