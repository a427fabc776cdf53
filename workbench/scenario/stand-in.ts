/** A board that a scenario declares in place of one that is not modelled: registers, and rules for how they answer. */
import * as z from "zod";
import { duration } from "../../core/settings.ts";
import { suggest } from "../../core/suggest.ts";
import { toLatin1 } from "../../core/text.ts";
import { MICROSECOND, type Nanoseconds } from "../../core/time.ts";
import { unescapeText } from "../../machine/dialogue.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import type { RegisterBinding } from "../../qbus/io-page.ts";
import { type Access, type FieldRow, merge, register, WHOLE_WORD, type Word } from "../../qbus/registers.ts";
import { listOf } from "./values.ts";

const word = z.int().min(0).max(WHOLE_WORD);
const names = listOf(z.string()).default([]);

const registerSettings = z.strictObject({
  offset: z.int().min(0).max(0o776).multipleOf(2, { error: "it must be even" }).optional(),
  value: word.default(0),
  bits: z.record(z.string(), word.min(1)).default({}),
  "read-only": names,
  "write-only": names,
  "clear-only": names,
  floating: word.default(0),
  replies: z
    .preprocess((given) => (typeof given === "string" ? [...toLatin1(unescapeText(given))] : given), z.array(word))
    .default([]),
});

const rule = z
  .strictObject({
    write: z.string().optional(),
    read: z.string().optional(),
    at: duration.optional(),
    every: duration.refine((period) => period >= MICROSECOND, { error: "the least is 1us" }).optional(),
    while: names,
    after: duration.default(0),
    set: names,
    clear: names,
    load: names,
    interrupt: z.boolean().default(false),
  })
  .refine(
    ({ write, read, at, every }) => [write, read, at ?? every].filter((cause) => cause !== undefined).length === 1,
    {
      error: 'say what sets it off, with one of "write", "read", "at" and "every"',
    },
  );

const unchecked = z.strictObject({
  address: addressSetting(0o164000),
  vector: vectorSetting(0o270),
  level: levelSetting(4),
  trigger: z.enum(["edge", "level"]).default("edge"),
  interrupt: names,
  registers: z.record(z.string(), registerSettings),
  on: listOf(rule).default([]),
});

type Settings = z.output<typeof unchecked>;
type Rule = z.output<typeof rule>;
const ACCESSES = ["read-only", "write-only", "clear-only"] as const;

/** Every name that a rule uses must be a register's or a bit's. */
function checkNames(settings: Settings, context: z.RefinementCtx): void {
  const complain = (message: string, ...path: PropertyKey[]): void =>
    context.addIssue({ code: "custom", message, path });
  const need = (used: readonly (string | undefined)[], known: readonly string[], ...path: PropertyKey[]): void => {
    const name = used.find((each) => each !== undefined && !known.includes(each));
    const cure = name && known.length > 0 ? suggest(name, known) : "declare it under its register";
    if (name !== undefined) complain(`"${name}" is not known here; ${cure}`, ...path);
  };
  const registers = Object.entries(settings.registers);
  const registerNames = registers.map(([name]) => name);
  const bits = registers.flatMap(([, { bits }]) => Object.keys(bits));
  const all = [...registerNames, ...bits];
  const twice = all.find((name, index) => all.indexOf(name) < index);
  if (twice) complain(`"${twice}" names two things; rename one`, "registers");
  const offsets = registers.map(([, { offset }], index) => offset ?? 2 * index);
  if (new Set(offsets).size < offsets.length) complain("two registers have one offset; move one", "registers");

  for (const [name, each] of registers) {
    for (const access of ACCESSES) need(each[access], Object.keys(each.bits), "registers", name, access);
  }
  need(settings.interrupt, bits, "interrupt");
  const loadable = registers.filter(([, { replies }]) => replies.length > 0).map(([name]) => name);
  for (const [index, each] of settings.on.entries()) {
    for (const key of ["while", "set", "clear"] as const) need(each[key], bits, "on", index, key);
    need([each.write], all, "on", index, "write");
    need([each.read], registerNames, "on", index, "read");
    need(each.load, loadable, "on", index, "load");
  }
}

interface Bits {
  readonly register: string;
  readonly word: Word;
  readonly mask: number;
}

class StandIn extends Board {
  /** Each register, and each of its bits. */
  private readonly named = new Map<string, Bits>();
  /** How many of its replies each register has given. */
  private readonly state = this.keep({ replied: {} as Record<string, number> });
  private readonly line: InterruptLine;
  private readonly delays;

  constructor(
    name: string,
    bus: Bus,
    private readonly settings: Settings,
  ) {
    super(name, bus);
    const { address, vector, level, trigger, registers, on } = settings;
    this.line = this.interruptLine("request", {
      vector,
      level,
      trigger: settings.interrupt.length > 0 ? trigger : "edge",
    });
    this.mapRegisters(
      address,
      Object.keys(registers).map((register, index) => this.bind(register, index)),
    );
    this.delays = on.map((each, index) => this.timer(`rule${index}`, () => this.act(each)));
  }

  override start(): void {
    for (const [index, each] of this.settings.on.entries()) {
      const first = each.at ?? each.every;
      if (first === undefined) continue;
      const clock = this.timer(`clock${index}`, () => {
        if (each.every) clock.after(each.every);
        this.setOff(each, index);
      });
      clock.at(first);
    }
  }

  protected reset(): void {
    for (const [name, { value }] of Object.entries(this.settings.registers)) this.bits(name).word.value = value;
    for (const delay of this.delays) delay.cancel();
    this.updateRequest();
  }

  private bind(name: string, index: number): RegisterBinding {
    const settings = this.settings.registers[name];
    const word = this.word(`register.${name}`);
    const rows: Record<string, FieldRow> = {};
    this.named.set(name, { register: name, word, mask: WHOLE_WORD });
    for (const [bit, mask] of Object.entries(settings.bits)) {
      const access: Access = ACCESSES.find((kind) => settings[kind].includes(bit)) ?? "read-write";
      rows[bit] = [mask, access, ""];
      this.named.set(bit, { register: name, word, mask });
    }
    if (settings.floating) rows.FLOATING = [settings.floating, "floating", ""];
    const layout = register(name, settings.offset ?? 2 * index, name, rows);
    const unnamed = Object.values(layout.masks).reduce((rest, mask) => rest & ~mask, WHOLE_WORD);
    return {
      layout,
      peek: () => word.value & ~settings.floating,
      read: () => this.read(name) & ~settings.floating,
      write: (value, lanes) => {
        word.accept(layout, value, lanes);
        word.value = merge(word.value, value, lanes & unnamed);
        this.answer(({ write }) => write === name || this.isWrittenAsOne(write, name, value & lanes));
      },
    };
  }

  private bits(name: string): Bits {
    return this.named.get(name) as Bits;
  }

  private isWrittenAsOne(bit: string | undefined, register: string, value: number): boolean {
    return bit !== undefined && this.bits(bit).register === register && (value & this.bits(bit).mask) !== 0;
  }

  /** A register that no rule loads gives its next reply at each read. */
  private read(name: string): number {
    if (!this.settings.on.some(({ load }) => load.includes(name))) this.load(name);
    const { value } = this.bits(name).word;
    this.answer(({ read }) => read === name);
    return value;
  }

  private hasReply(name: string): boolean {
    return (this.state.replied[name] ?? 0) < this.settings.registers[name].replies.length;
  }

  private load(name: string): void {
    if (!this.hasReply(name)) return;
    const { replied } = this.state;
    replied[name] = (replied[name] ?? 0) + 1;
    this.bits(name).word.value = this.settings.registers[name].replies[replied[name] - 1];
  }

  private answer(applies: (rule: Rule) => boolean): void {
    for (const [index, each] of this.settings.on.entries()) if (applies(each)) this.setOff(each, index);
    this.updateRequest();
  }

  private setOff(each: Rule, index: number): void {
    if (!this.areSet(each.while)) return;
    const delay: Nanoseconds = each.after;
    if (delay > 0) this.delays[index].after(delay);
    else this.act(each);
  }

  /** A device that has run out of replies falls silent. */
  private act({ set, clear, load, interrupt }: Rule): void {
    if (!load.every((name) => this.hasReply(name))) return;
    for (const name of load) this.load(name);
    for (const { word, mask } of clear.map((name) => this.bits(name))) word.clear(mask);
    this.updateRequest();
    for (const { word, mask } of set.map((name) => this.bits(name))) word.set(mask);
    this.updateRequest();
    if (interrupt) this.line.request();
  }

  private areSet(names: readonly string[]): boolean {
    return names.map((name) => this.bits(name)).every(({ word, mask }) => word.has(mask));
  }

  private updateRequest(): void {
    if (this.settings.interrupt.length > 0) this.line.follow(this.areSet(this.settings.interrupt));
  }
}

export const STAND_IN: BoardType<Settings> = {
  name: "stand-in",
  title: "A board that a scenario declares",
  registers: [],
  settings: unchecked.superRefine(checkNames),
  create: (name, bus, settings) => new StandIn(name, bus, settings),
};
