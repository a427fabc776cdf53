/** The DRV11 parallel line unit: sixteen bits each way, two control bits out and two requests in, all on wires. */
import * as z from "zod";
import type { Wire } from "../../core/wiring.ts";
import { addressSetting, Board, type BoardType, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { register, WHOLE_WORD } from "../../qbus/registers.ts";
import { wireSetting } from "../wires.ts";

const CSR = register("CSR", 0, "Control and status", {
  REQB: [0o100000, "read-only", "The device's request B"],
  REQA: [0o000200, "read-only", "The device's request A"],
  IEA: [0o000100, "read-write", "Interrupt when REQA sets"],
  IEB: [0o000040, "read-write", "Interrupt when REQB sets"],
  CSR1: [0o000002, "read-write", "A signal to the device"],
  CSR0: [0o000001, "read-write", "A signal to the device"],
});
const OUTBUF = register("OUTBUF", 2, "Output buffer", {
  DATA: [0o177777, "read-write", "The word for the device. Writing it strobes the device"],
});
const INBUF = register("INBUF", 4, "Input buffer", {
  DATA: [0o177777, "read-only", "The word that the device presents now"],
});
const { REQB, REQA, IEA, IEB, CSR1, CSR0 } = CSR.masks;
const LEVEL = 4;

const settings = z.strictObject({
  address: addressSetting(0o167770),
  vector: vectorSetting(0o300),
  input: wireSetting("whose last word INBUF shows", "input"),
  output: z
    .union([z.string().min(1), z.array(z.string().min(1))], { error: "it must be a wire's name, or a list of names" })
    .optional()
    .describe("The wire, or list of wires, that gets each word written to OUTBUF. By default NAME.output"),
  "request-a": wireSetting("whose level REQA shows", "request-a"),
  "request-b": wireSetting("whose level REQB shows", "request-b"),
  csr0: wireSetting("that gets each change of CSR0", "csr0"),
  csr1: wireSetting("that gets each change of CSR1", "csr1"),
});
type Settings = z.infer<typeof settings>;

export class Drv11 extends Board {
  private readonly csr = this.word("csr");
  private readonly outbuf = this.word("outbuf");
  private readonly inbuf = this.word("inbuf");
  private readonly outputWires: readonly Wire[];
  private readonly controlWires: readonly (readonly [bit: number, wire: Wire])[];
  private readonly requestA: InterruptLine;
  private readonly requestB: InterruptLine;

  constructor(name: string, bus: Bus, chosen: Settings) {
    super(name, bus);
    const { wiring } = this.world;
    const wire = (key: "input" | "request-a" | "request-b" | "csr0" | "csr1"): Wire =>
      wiring.wire(chosen[key] ?? `${name}.${key}`);
    this.outputWires = [chosen.output ?? `${name}.output`].flat().map((each) => wiring.wire(each));
    this.controlWires = [
      [CSR0, wire("csr0")],
      [CSR1, wire("csr1")],
    ];
    wire("input").listen((word) => this.inbuf.setField(WHOLE_WORD, word));
    wire("request-a").listen((level) => this.hearRequest(REQA, level));
    wire("request-b").listen((level) => this.hearRequest(REQB, level));
    this.requestA = this.interruptLine("a", { vector: chosen.vector, level: LEVEL });
    this.requestB = this.interruptLine("b", { vector: chosen.vector + 4, level: LEVEL });
    this.mapRegisters(chosen.address, [
      { layout: CSR, peek: () => this.csr.value, write: (value, lanes) => this.writeStatus(value, lanes) },
      { layout: OUTBUF, peek: () => this.outbuf.value, write: (value, lanes) => this.writeOutput(value, lanes) },
      { layout: INBUF, peek: () => this.inbuf.value },
    ]);
  }

  protected reset(): void {
    this.writeStatus(0, WHOLE_WORD);
    if (this.outbuf.value !== 0) this.writeOutput(0, WHOLE_WORD);
  }

  private writeStatus(value: number, lanes: number): void {
    const before = this.csr.value;
    this.csr.accept(CSR, value, lanes);
    for (const [bit, wire] of this.controlWires) {
      if ((before ^ this.csr.value) & bit) wire.send(this.csr.field(bit));
    }
    this.updateInterrupts();
  }

  private writeOutput(value: number, lanes: number): void {
    this.outbuf.accept(OUTBUF, value, lanes);
    for (const wire of this.outputWires) wire.send(this.outbuf.value);
  }

  private hearRequest(bit: number, level: number): void {
    this.csr.assign(bit, level !== 0);
    this.updateInterrupts();
  }

  private updateInterrupts(): void {
    this.requestA.follow(this.csr.hasAll(REQA | IEA));
    this.requestB.follow(this.csr.hasAll(REQB | IEB));
  }
}

export const DRV11: BoardType<Settings> = {
  name: "drv11",
  title: "DRV11 parallel line unit",
  registers: [CSR, OUTBUF, INBUF],
  settings,
  create: (name, bus, chosen) => new Drv11(name, bus, chosen),
};
