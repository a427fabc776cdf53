/**
 * The port of an MSCP controller. Four steps through two registers tell it where its rings are; from then on,
 * commands and responses pass through those rings in memory.
 */
import { MICROSECOND, MILLISECOND } from "../../core/time.ts";
import { Board } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { extract, LOW_BYTE, register } from "../../qbus/registers.ts";
import { readWords, writeWords } from "./packets.ts";

export const IP = register("IP", 0, "Initialise and poll: a write resets, and a read has the command ring looked at");

export const SA = register("SA", 2, "Status and address; takes the program's word for each step", {
  ERROR: [0o100000, "read-only", "The port has failed, and DATA holds the code"],
  STEP: [0o074000, "read-only", "One bit for the step in hand, 1 to 4; none once it runs"],
  DATA: [0o003777, "read-only", "Abilities, an echo of step 1, or the model"],
});

/** The RQDX3. */
export const CONTROLLER_MODEL = 19;
export const MICROCODE_VERSION = 3;

const STEP_BITS = [0, 0o004000, 0o010000, 0o020000, 0o040000];
/** 22-bit addresses, and the extra tests of step 1 and step 3. */
const ABILITIES = 0o001400;
const STEP_1 = { WRAP: 0o040000, COMMAND_RING: 0o034000, RESPONSE_RING: 0o003400, IE: 0o200, VECTOR: 0o177 };
const STEP_3 = { PURGE_TEST: 0o100000, RING_HIGH: 0o077777 };
const STEP_4 = { GO: 0o000001 };
/** The second word of a ring's entry. */
const DESCRIPTOR = { OWN: 0o100000, FLAG: 0o040000, ADDRESS_HIGH: 0o000077 };
const FAILURE = { PACKET_READ: 1, PACKET_WRITE: 2, RING_READ: 6, RING_WRITE: 7 };

const DESCRIPTOR_BYTES = 4;
/** A packet's length, and its credits and kind, stand just before it. */
const ENVELOPE_BYTES = 4;
const COMMAND_WORDS = 18;
/** How many commands a program may have outstanding, beyond the first. */
const CREDITS = 14;

/** Estimates. Some systems fail to start if a controller answers before they have finished asking. */
const STEP_TIME = 500 * MICROSECOND;
const POLL_TIME = 200 * MICROSECOND;
const RETRY_TIME = 2 * MILLISECOND;

type Phase = "testing" | "stepping" | "wrapping" | "awaiting purge" | "awaiting poll" | "running" | "failed";

interface Ring {
  address: number;
  entries: number;
  next: number;
  /** The word that tells the program that this ring caused the interrupt. */
  indicator: number;
}

function initialState() {
  const ring = (): Ring => ({ address: 0, entries: 1, next: 0, indicator: 0 });
  return {
    phase: "testing" as Phase,
    status: 0,
    /** The program's word for each step so far. */
    answers: [] as number[],
    commandRing: ring(),
    responseRing: ring(),
    commands: [] as number[][],
    isBusy: false,
    response: [] as number[],
    creditsInHand: CREDITS,
  };
}

export abstract class MscpPort extends Board {
  private readonly port = this.keep(initialState(), "port");
  private readonly interrupt: InterruptLine;
  private readonly stepping = this.timer("stepping", () => this.offerStep());
  private readonly polling = this.timer("polling", () => this.poll());
  private readonly responding = this.timer("responding", () => this.deliverResponse());

  constructor(name: string, bus: Bus, address: number, level: number) {
    super(name, bus);
    this.interrupt = this.interruptLine("ring", { vector: 0, level });
    this.mapRegisters(address, [
      { layout: IP, peek: () => 0, read: () => this.readPoll(), write: () => this.reset() },
      { layout: SA, peek: () => this.port.status, write: (value) => this.writeAnswer(value) },
    ]);
  }

  /** Carries out a command, and in time calls `respond`. Commands come one at a time. */
  protected abstract execute(command: readonly number[]): void;

  protected respond(response: number[], delay: number): void {
    this.port.response = response;
    this.responding.after(delay);
  }

  override start(): void {
    this.reset();
  }

  protected reset(): void {
    Object.assign(this.port, initialState());
    this.interrupt.request(false);
    this.polling.cancel();
    this.responding.cancel();
    this.stepping.after(STEP_TIME);
  }

  private offerStep(): void {
    const { port } = this;
    const step = port.answers.length + 1;
    const [first = 0] = port.answers;
    const data = [ABILITIES, first >> 8, first & LOW_BYTE, (CONTROLLER_MODEL << 4) | MICROCODE_VERSION][step - 1];
    port.phase = "stepping";
    port.status = STEP_BITS[step] | data;
    if (step === 4) this.layOutRings();
    if (first & STEP_1.IE) this.requestInterrupt();
  }

  private writeAnswer(value: number): void {
    const { port } = this;
    if (port.phase === "wrapping") port.status = value;
    if (port.phase === "awaiting purge") port.phase = "awaiting poll";
    if (port.phase !== "stepping") return;

    const step = port.answers.length + 1;
    if (step === 4 && !(value & STEP_4.GO)) return;
    port.answers.push(value);
    if (step === 1 && value & STEP_1.WRAP) this.enter("wrapping", value);
    else if (step === 3 && value & STEP_3.PURGE_TEST) this.enter("awaiting purge", 0);
    else if (step === 4) this.enter("running", 0);
    else this.beginStep();
  }

  private enter(phase: Phase, status: number): void {
    this.port.phase = phase;
    this.port.status = status;
  }

  private beginStep(): void {
    this.port.phase = "testing";
    this.stepping.after(STEP_TIME);
  }

  /** The two indicators, then the response ring, then the command ring. The port clears them all. */
  private layOutRings(): void {
    const { port } = this;
    const [first, low, high] = port.answers;
    const base = (high & STEP_3.RING_HIGH) * 0x10000 + (low & ~1);
    const responses = 2 ** extract(first, STEP_1.RESPONSE_RING);
    const commands = 2 ** extract(first, STEP_1.COMMAND_RING);
    port.responseRing = { address: base, entries: responses, next: 0, indicator: base - 2 };
    port.commandRing = {
      address: base + responses * DESCRIPTOR_BYTES,
      entries: commands,
      next: 0,
      indicator: base - 4,
    };
    this.store(base - 4, new Array(2 + 2 * (responses + commands)).fill(0), FAILURE.RING_WRITE);
  }

  private readPoll(): number {
    if (this.port.phase === "awaiting poll") this.beginStep();
    if (this.port.phase === "running" && !this.polling.isSet) this.polling.after(POLL_TIME);
    return 0;
  }

  private poll(): void {
    const { port } = this;
    // A program that keeps to its credits never fills the queue.
    while (port.commands.length <= CREDITS) {
      const packet = this.nextPacket(port.commandRing);
      const command = packet === undefined ? undefined : this.load(packet, COMMAND_WORDS, FAILURE.PACKET_READ);
      if (command === undefined) break;
      port.commands.push([...command]);
      this.release(port.commandRing);
    }
    const command = port.isBusy || port.phase !== "running" ? undefined : port.commands.shift();
    if (command === undefined) return;
    port.isBusy = true;
    this.execute(command);
  }

  private deliverResponse(): void {
    const { port } = this;
    const packet = this.nextPacket(port.responseRing);
    if (packet === undefined) {
      if (port.phase === "running") this.responding.after(RETRY_TIME);
      return;
    }
    const envelope = [2 * port.response.length, 1 + port.creditsInHand];
    this.store(packet - ENVELOPE_BYTES, [...envelope, ...port.response], FAILURE.PACKET_WRITE);
    this.release(port.responseRing);
    port.creditsInHand = 0;
    port.isBusy = false;
    this.poll();
  }

  private descriptorAt(ring: Ring, index: number): Uint16Array | undefined {
    return this.load(ring.address + (index % ring.entries) * DESCRIPTOR_BYTES, 2, FAILURE.RING_READ);
  }

  /** The address in the ring's next entry, if the program has handed it over. */
  private nextPacket(ring: Ring): number | undefined {
    const [low = 0, high = 0] = this.descriptorAt(ring, ring.next) ?? [];
    return high & DESCRIPTOR.OWN ? ((high & DESCRIPTOR.ADDRESS_HIGH) << 16) | (low & ~1) : undefined;
  }

  /** Hands an entry back. The program is interrupted only if it asked, and the port had held the whole ring. */
  private release(ring: Ring): void {
    const high = this.descriptorAt(ring, ring.next)?.[1] ?? 0;
    const previous = this.descriptorAt(ring, ring.next + ring.entries - 1)?.[1] ?? 0;
    const handedBack = (high & ~DESCRIPTOR.OWN) | DESCRIPTOR.FLAG;
    this.store(ring.address + ring.next * DESCRIPTOR_BYTES + 2, [handedBack], FAILURE.RING_WRITE);
    ring.next = (ring.next + 1) % ring.entries;
    if (high & DESCRIPTOR.FLAG && previous & DESCRIPTOR.OWN) {
      this.store(ring.indicator, [1], FAILURE.RING_WRITE);
      this.requestInterrupt();
    }
  }

  private requestInterrupt(): void {
    this.interrupt.vector = 4 * (this.port.answers[0] & STEP_1.VECTOR);
    if (this.interrupt.vector !== 0) this.interrupt.request();
  }

  private load(address: number, count: number, failure: number): Uint16Array | undefined {
    if (this.port.phase === "failed") return undefined;
    const words = readWords(this.bus, this.name, address, count);
    if (words.length === count) return words;
    this.enter("failed", SA.masks.ERROR | failure);
    return undefined;
  }

  private store(address: number, words: readonly number[], failure: number): void {
    if (this.port.phase === "failed") return;
    if (writeWords(this.bus, this.name, address, words) < words.length) this.enter("failed", SA.masks.ERROR | failure);
  }
}
