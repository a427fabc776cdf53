import * as z from "zod";
import { octal } from "../core/numbers.ts";
import { Part } from "../core/part.ts";
import { octalNumber } from "../core/settings.ts";
import type { Bus } from "./bus.ts";
import type { InterruptLine, LineWiring } from "./interrupts.ts";
import type { RegisterBinding } from "./io-page.ts";
import { type RegisterLayout, Word } from "./registers.ts";

/** A module in a slot of the Q-bus. */
export abstract class Board extends Part {
  constructor(
    name: string,
    protected readonly bus: Bus,
  ) {
    super(name, bus.world);
    bus.onInit(() => this.reset());
  }

  /** What the board does on INIT. The bus has already dropped its requests. */
  protected abstract reset(): void;

  /** The contents of a register, kept in snapshots. */
  protected word(name: string): Word {
    return this.keep(new Word(), name);
  }

  protected mapRegisters(address: number, bindings: readonly RegisterBinding[]): void {
    this.bus.ioPage.map(this.name, address, bindings);
  }

  protected interruptLine(name: string, wiring: LineWiring): InterruptLine {
    return this.bus.interrupts.line(`${this.name}.${name}`, wiring);
  }
}

/** A board's entry in the catalogue: what a description needs to know to plug one in. */
export interface BoardType<Settings = unknown> {
  /** As a description names it: "dti-11b". */
  readonly name: string;
  readonly title: string;
  readonly registers: readonly RegisterLayout[];
  /** Its jumpers and switches. Every key has a default, and a `describe` for the docs. */
  readonly settings: z.ZodType<Settings>;
  create(name: string, bus: Bus, settings: Settings): Board;
}

/** The setting for a board's address, in its 16-, 18- or 22-bit form. It yields the 16-bit one. */
export function addressSetting(usual: number): z.ZodType<number, unknown> {
  return octalNumber
    .refine((address) => address % 2 === 0 && [0o7, 0o37, 0o777].includes(address >> 13), {
      error: `it must be an even address on the I/O page, like 0o${octal(usual)}`,
    })
    .transform((address) => address & 0o177777)
    .prefault(usual)
    .describe("The address of its first register");
}

export function vectorSetting(usual: number): z.ZodType<number, unknown> {
  return octalNumber
    .refine((vector) => vector % 4 === 0 && vector > 0 && vector < 0o1000, {
      error: `it must be an octal multiple of 4 below 0o1000, like 0o${octal(usual, 1)}`,
    })
    .prefault(usual)
    .describe("Its first interrupt vector");
}

export function levelSetting(usual: number): z.ZodType<number, unknown> {
  return z.int().min(4).max(7).default(usual).describe("The level of its interrupt requests");
}
