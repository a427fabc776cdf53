/** The one stream of events from which every tool learns what the machine did. */
import type { Nanoseconds } from "./time.ts";

/** An instruction is about to run. Listening to these selects the interpreter. */
export interface InstructionEvent {
  readonly kind: "instruction";
  readonly time: Nanoseconds;
  readonly pc: number;
  /** Where `pc` lies in memory, which is how its source line is found. */
  readonly physical: number;
  readonly opcode: number;
  readonly psw: number;
}

/** The processor wrote a word or a byte of memory. Listening to these selects the interpreter. */
export interface MemoryWriteEvent {
  readonly kind: "memory-write";
  readonly time: Nanoseconds;
  readonly physical: number;
  readonly bytes: 1 | 2;
  readonly before: number;
  readonly value: number;
}

/** The processor's priority changed, by an instruction, a trap or a return. */
export interface PriorityEvent {
  readonly kind: "priority";
  readonly time: Nanoseconds;
  readonly from: number;
  readonly to: number;
}

/** The program read or wrote a register on the I/O page. Bytes are shown in their place in the word. */
export interface RegisterEvent {
  readonly kind: "register";
  readonly time: Nanoseconds;
  readonly access: "read" | "write";
  /** In its 16-bit form, and even. */
  readonly address: number;
  readonly board: string;
  readonly register: string;
  readonly value: number;
  /** The bits that took part: the word, or one of its bytes. */
  readonly lanes: number;
  readonly before: number;
  readonly after: number;
}

/** A board is about to move data to or from memory, or has found that no memory answers. */
export interface DmaEvent {
  readonly kind: "dma";
  readonly time: Nanoseconds;
  readonly board: string;
  readonly access: "read" | "write";
  readonly physical: number;
  readonly bytes: number;
  readonly timedOut: boolean;
}

/** A board raised or dropped an interrupt request. */
export interface RequestEvent {
  readonly kind: "request";
  readonly time: Nanoseconds;
  readonly line: string;
  readonly level: number;
  readonly vector: number;
  readonly asserted: boolean;
}

/** The processor accepted a request. A trap event follows. */
export interface GrantEvent {
  readonly kind: "grant";
  readonly time: Nanoseconds;
  readonly line: string;
  readonly level: number;
  readonly vector: number;
  readonly requestedAt: Nanoseconds;
}

/** The processor has pushed its PSW and PC, and loaded new ones from a vector. */
export interface TrapEvent {
  readonly kind: "trap";
  readonly time: Nanoseconds;
  readonly vector: number;
  /** "interrupt", or the trap's name, such as "EMT" or "odd address". */
  readonly cause: string;
  readonly oldPc: number;
  readonly oldPsw: number;
  readonly pc: number;
  readonly psw: number;
  /** The stack pointer after the two pushes. */
  readonly sp: number;
}

/** An RTI or RTT has popped a PC and a PSW. */
export interface ReturnEvent {
  readonly kind: "return";
  readonly time: Nanoseconds;
  readonly pc: number;
  readonly psw: number;
  /** The stack pointer before the two pops, which matches that of the trap that it ends. */
  readonly sp: number;
}

/** Something that a part did of its own accord, such as a buffer swap. */
export interface SignalEvent {
  readonly kind: "signal";
  readonly time: Nanoseconds;
  readonly part: string;
  readonly name: string;
  readonly detail: SignalDetail;
}

export type SignalDetail = Readonly<Record<string, number | string | boolean>>;

export type MachineEvent =
  | InstructionEvent
  | MemoryWriteEvent
  | PriorityEvent
  | RegisterEvent
  | DmaEvent
  | RequestEvent
  | GrantEvent
  | TrapEvent
  | ReturnEvent
  | SignalEvent;

export type EventKind = MachineEvent["kind"];
export type EventOf<Kind extends EventKind> = Extract<MachineEvent, { kind: Kind }>;

type Listener = (event: MachineEvent) => void;

export class EventStream {
  /** Sources test these before they build an event, so that the stream costs nothing when nobody listens. */
  readonly wants: Record<EventKind, boolean> = {
    instruction: false,
    "memory-write": false,
    priority: false,
    register: false,
    dma: false,
    request: false,
    grant: false,
    trap: false,
    return: false,
    signal: false,
  };
  private readonly listeners = new Map<EventKind, readonly Listener[]>();

  /** @param onChange Called when `wants` may have changed, so that the processor looks at it again. */
  constructor(private readonly onChange: () => void) {}

  /** Listens to one kind or several. Returns the function that stops listening. */
  on<Kind extends EventKind>(kinds: Kind | readonly Kind[], listener: (event: EventOf<Kind>) => void): () => void {
    const chosen = typeof kinds === "string" ? [kinds] : kinds;
    for (const kind of chosen) this.edit(kind, (listeners) => [...listeners, listener as Listener]);
    return () => {
      for (const kind of chosen) this.edit(kind, (listeners) => listeners.filter((other) => other !== listener));
    };
  }

  emit(event: MachineEvent): void {
    for (const listener of this.listeners.get(event.kind) ?? []) listener(event);
  }

  private edit(kind: EventKind, change: (listeners: readonly Listener[]) => readonly Listener[]): void {
    const listeners = change(this.listeners.get(kind) ?? []);
    this.listeners.set(kind, listeners);
    this.wants[kind] = listeners.length > 0;
    this.onChange();
  }
}
