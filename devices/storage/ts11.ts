/**
 * The TS-11 tape subsystem, with the TSV05's 22-bit addresses. The program writes the address of a command packet;
 * the controller fetches it, moves the tape, and answers in a message buffer.
 */
import { MICROSECOND } from "../../core/time.ts";
import type { Bus } from "../../qbus/bus.ts";
import { extract, HIGH_BYTE, place, WHOLE_WORD } from "../../qbus/registers.ts";
import { readWords, writeWords } from "./packets.ts";
import { TapeController, type TapeSettings } from "./tape-controller.ts";
import type { Outcome, TransportDesign } from "./tape-transport.ts";
import { COPY_OF, ControllerMemory } from "./ts11-memory.ts";
import { commandOf, judge, newOperation, type Operation, report, stepsOf } from "./ts11-operation.ts";
import {
  HEADER,
  MESSAGE,
  OPTIONS,
  RELEASE_MESSAGE_BUFFER,
  TERMINATION,
  TSBA,
  TSDB,
  TSDBX,
  TSSR,
  UNIT_SELECT,
  WRITE_CHARACTERISTICS,
  XST0,
  XST2,
} from "./ts11-protocol.ts";

const { SC, RMR, NXM, NBA, ADDRESS_HIGH, SSR, OFL, TC } = TSSR.masks;

/** The start and the stop are each half of a 0.6-inch gap. */
const DRIVE: TransportDesign = {
  inchesPerSecond: 45,
  startTime: 6_667 * MICROSECOND,
  stopTime: 6_667 * MICROSECOND,
  burstBytes: 256,
  addressBits: 22,
};

/** An estimate of how long the controller's microprocessor takes to notice a command. */
const FETCH_TIME = 50 * MICROSECOND;
const LARGEST_HIGH_ADDRESS = 0o77;
const PACKET_WORDS = 4;
const CHARACTERISTICS_WORDS = 5;
const SHORTEST_CHARACTERISTICS = 6;
const SHORTEST_MESSAGE = 14;
const BOOT_BYTES = 512;

export class Ts11 extends TapeController {
  private readonly status = this.word("status");
  private readonly fetching = this.timer("fetching", () => this.fetchCommand());
  private readonly rewinding = this.timer("rewinding", () => this.nextStep());
  private readonly memory = new ControllerMemory(`${this.name}.memory`, this.world);
  private readonly state = this.keep(Ts11.initialState());

  constructor(name: string, bus: Bus, settings: TapeSettings) {
    super(name, bus, settings, DRIVE);
    this.mapRegisters(settings.address, [
      { layout: TSBA, only: "read", peek: () => this.state.busAddress & WHOLE_WORD },
      { layout: TSDB, only: "write", peek: () => 0, write: (value, lanes) => this.writeDataBuffer(value, lanes) },
      { layout: TSSR, only: "read", peek: () => this.peekStatus() },
      { layout: TSDBX, only: "write", peek: () => 0, write: (value, lanes) => this.writeExtension(value, lanes) },
    ]);
    this.reset();
  }

  private static initialState() {
    return {
      busAddress: 0,
      packetHighest: 0,
      volumeCheck: true,
      messageAddress: 0,
      messageBytes: 0,
      ownsMessageBuffer: false,
      options: 0,
      unit: 0,
      operation: newOperation(),
    };
  }

  protected reset(): void {
    this.fetching.cancel();
    this.rewinding.cancel();
    this.transport.halt();
    this.transport.rewind();
    this.interrupt.request(false);
    this.memory.reset();
    Object.assign(this.state, Ts11.initialState());
    this.status.value = SSR | NBA;
  }

  private get operation(): Operation {
    return this.state.operation;
  }

  private get isOnline(): boolean {
    return this.state.unit === 0 && this.transport.isOnline;
  }

  private peekStatus(): number {
    const special = this.status.has(TC | RMR | NXM) ? SC : 0;
    const offline = this.isOnline ? 0 : OFL;
    return this.status.value | special | offline | place(this.state.busAddress >> 16, ADDRESS_HIGH);
  }

  private writeDataBuffer(value: number, lanes: number): void {
    const { state } = this;
    if (this.refusesWrite()) return;
    if (lanes !== WHOLE_WORD || this.memory.inMaintenance) {
      state.busAddress = this.memory.exchange(value, lanes);
      return;
    }
    state.busAddress =
      (value & TSDB.masks.PACKET) | ((value & TSDB.masks.PACKET_HIGH) << 16) | (state.packetHighest << 18);
    state.packetHighest = 0;
    this.becomeBusy();
    this.fetching.after(FETCH_TIME);
  }

  private writeExtension(value: number, lanes: number): void {
    if (lanes !== HIGH_BYTE) {
      this.reset();
      this.state.volumeCheck = false;
      return;
    }
    if (this.refusesWrite()) return;
    this.state.packetHighest = extract(value, TSDBX.masks.PACKET_HIGHEST);
    if (value & TSDBX.masks.BOOT) {
      this.becomeBusy();
      Object.assign(this.operation, { isBoot: true, count: BOOT_BYTES });
      this.runStep();
    }
  }

  private refusesWrite(): boolean {
    if (!this.status.has(SSR)) this.status.set(RMR);
    return !this.status.has(SSR);
  }

  private becomeBusy(): void {
    this.status.clear(SSR | TC | RMR | NXM);
    this.interrupt.request(false);
    this.state.operation = newOperation();
  }

  /** The next words from the bus address on, or nothing if memory does not answer. */
  private fetch(count: number, copy: number): Uint16Array | undefined {
    const words = readWords(this.bus, this.name, this.state.busAddress, count);
    this.memory.keepCopy(copy, words);
    this.state.busAddress += words.byteLength;
    if (words.length === count) return words;
    this.operation.memoryTimedOut = true;
    report(this.operation, TERMINATION.RECOVERABLE_TAPE_NOT_MOVED);
    return undefined;
  }

  private fetchCommand(): void {
    const { operation, state } = this;
    const [header = 0, low = 0, high = 0, bytes = 0] = this.fetch(PACKET_WORDS, COPY_OF.COMMAND) ?? [];
    operation.header = header;
    const command = commandOf(operation);
    const words = command?.words ?? 1;
    operation.address = high * 0x10000 + low;
    operation.count = (words === 2 ? low : bytes) || 0x10000;
    operation.residual = words === 1 ? 0 : operation.count;
    operation.lastWasMark = this.transport.isAtLoadPoint && (state.options & OPTIONS.ENB) !== 0;
    if (operation.header & HEADER.ACK) state.ownsMessageBuffer = true;
    if (operation.header & HEADER.CVC) state.volumeCheck = false;
    this.signal("command", { name: command?.name ?? "illegal" });

    if (operation.memoryTimedOut) this.finish();
    else if (command === WRITE_CHARACTERISTICS) this.writeCharacteristics();
    else if (this.status.has(NBA)) this.reject(0);
    else if (command === undefined) this.reject(XST0.ILLEGAL_COMMAND);
    else if (words === PACKET_WORDS && high > LARGEST_HIGH_ADDRESS) this.reject(XST0.ILLEGAL_ADDRESS);
    else if (command === RELEASE_MESSAGE_BUFFER) this.becomeReady((state.options & OPTIONS.ERI) !== 0);
    else if (this.obstacle() !== 0) this.reject(this.obstacle());
    else this.runStep();
  }

  /** Why the tape cannot do what is asked, as bits of XST0. */
  private obstacle(): number {
    const { transport } = this;
    const steps = stepsOf(this.operation);
    if (steps.length === 0) return 0;
    if (this.state.volumeCheck || !this.isOnline) return XST0.NOT_EXECUTABLE;
    if (this.isWriting() && transport.isWriteLocked) return XST0.NOT_EXECUTABLE | XST0.WRITE_LOCK_ERROR;
    return steps[0].endsWith("reverse") && transport.isAtLoadPoint ? XST0.NOT_EXECUTABLE : 0;
  }

  private isWriting(): boolean {
    return stepsOf(this.operation).some((step) => step === "erase" || step.startsWith("write"));
  }

  private reject(reason: number): void {
    report(this.operation, TERMINATION.FUNCTION_REJECT, reason);
    this.finish();
  }

  /** Tells the controller where its message buffer is. Nothing else works until this has. */
  private writeCharacteristics(): void {
    const { operation, state } = this;
    const isUsable = (address: number): boolean => address % 2 === 0 && address >>> 16 <= LARGEST_HIGH_ADDRESS;
    this.status.set(NBA);
    if (!isUsable(operation.address) || operation.count < SHORTEST_CHARACTERISTICS) {
      this.reject(XST0.ILLEGAL_ADDRESS);
      return;
    }
    state.busAddress = operation.address;
    const words = this.fetch(Math.min(operation.count >> 1, CHARACTERISTICS_WORDS), COPY_OF.CHARACTERISTICS);
    const [low = 0, high = 0, bytes = 0, options = state.options, extended = state.unit] = words ?? [];
    const messageAddress = high * 0x10000 + low;
    if (!isUsable(messageAddress) || bytes < SHORTEST_MESSAGE) {
      this.reject(XST0.ILLEGAL_ADDRESS);
      return;
    }
    Object.assign(state, { messageAddress, messageBytes: bytes, options, unit: extended & UNIT_SELECT });
    operation.residual = 0;
    this.status.clear(NBA);
    this.finish();
  }

  private runStep(): void {
    const { operation, transport } = this;
    const step = stepsOf(operation).at(operation.step);
    const direction = step?.endsWith("reverse") ? "reverse" : "forward";
    const area = { address: operation.address, bytes: operation.count, swapped: (operation.header & HEADER.SWB) !== 0 };
    if (step === undefined) this.finish();
    else if (step === "write") transport.write(area);
    else if (step === "write mark") transport.writeMark();
    else if (step === "erase") transport.erase();
    else if (step === "rewind" || step === "start rewind" || step === "unload") this.rewind(step);
    else if (step.startsWith("read")) transport.read(direction, area);
    else transport.space(direction);
  }

  private rewind(step: "rewind" | "start rewind" | "unload"): void {
    const { transport } = this;
    if (!transport.isAtLoadPoint) this.operation.xst0 |= XST0.MOTION;
    if (step === "unload") transport.unload();
    else transport.rewind();
    this.rewinding.at(step === "rewind" ? transport.rewindEnds : this.now);
  }

  private nextStep(): void {
    this.operation.step++;
    this.runStep();
  }

  protected tapeStopped(outcome: Outcome): void {
    const sequel = judge(this.operation, outcome, this.state.options);
    if (outcome.moved > 0) this.state.busAddress = this.operation.address + outcome.moved;
    if (sequel === "same step") this.runStep();
    else if (sequel === "next step") this.nextStep();
    else this.finish();
  }

  private finish(): void {
    const { operation, state } = this;
    const hasWritten = this.isWriting() && operation.termination !== TERMINATION.FUNCTION_REJECT;
    if (hasWritten && this.transport.isPastEndMarker) report(operation, TERMINATION.TAPE_STATUS_ALERT);
    if (state.ownsMessageBuffer && !this.status.has(NBA) && !operation.isBoot) this.sendMessage();
    state.ownsMessageBuffer = false;
    this.status.assign(NXM, operation.memoryTimedOut);
    this.status.setField(TC, operation.termination);
    this.becomeReady((operation.header & HEADER.IE) !== 0);
  }

  private becomeReady(interrupts: boolean): void {
    this.status.set(SSR);
    if (interrupts) this.interrupt.request();
  }

  private sendMessage(): void {
    const { operation, state } = this;
    const { residual, xst0, xst1, xst3 } = operation;
    const xst2 = XST2.EXTENDED_FEATURES | (xst0 & XST0.MOTION ? XST2.OPERATION_MOVED_TAPE : 0);
    const data = [residual, xst0 | this.driveStatus(), xst1, xst2, xst3, 0].slice(0, (state.messageBytes >> 1) - 2);
    const message = [MESSAGE.ACK | messageType(operation), 2 * data.length, ...data];
    const written = writeWords(this.bus, this.name, state.messageAddress, message);
    state.busAddress = state.messageAddress + 2 * written;
    if (written < message.length) {
      operation.memoryTimedOut = true;
      report(operation, TERMINATION.RECOVERABLE_TAPE_MOVED);
    }
  }

  private driveStatus(): number {
    const { transport } = this;
    let status = XST0.PHASE_ENCODED;
    if (this.operation.header & HEADER.IE) status |= XST0.INTERRUPT_ENABLED;
    if (this.state.volumeCheck) status |= XST0.VOLUME_CHECK;
    if (!this.isOnline) return status;
    if (transport.isWriteLocked) status |= XST0.WRITE_LOCKED;
    if (transport.isAtLoadPoint && this.now >= transport.rewindEnds) status |= XST0.BOT;
    if (transport.isPastEndMarker) status |= XST0.EOT;
    return status | XST0.ONLINE;
  }
}

function messageType({ termination, xst0 }: Operation): number {
  if (termination < TERMINATION.FUNCTION_REJECT) return MESSAGE.END;
  if (termination > TERMINATION.FUNCTION_REJECT) return MESSAGE.ERROR;
  return MESSAGE.FAIL | (xst0 & XST0.NOT_EXECUTABLE ? MESSAGE.NOT_EXECUTABLE : MESSAGE.ILLEGAL);
}
