/** The guided tour: one buffer swap of the Anza recorder. The words are ours; the steps and times are the run's. */
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import type { Step, StepKind } from "../../workbench/explain/story.ts";

export const TOUR_SYSTEM = "anza";

/** The swap that is followed. By then the synthetic earthquake is at its height. */
export const TOUR_SWAP = 16 * SECOND;

export interface Stop {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** What is shown under the diagram. */
  readonly companion: "seismograms" | "buffers" | "boards" | "timeline" | "processor" | "source";
  /** Picks out the story's steps that are quoted. */
  quotes?(step: Step): boolean;
  /** What the diagram lights up. */
  readonly stage?: StepKind;
  /** The machine is taken to the first step quoted, unless it is to be past that or past them all. */
  readonly isPast?: "first" | "all";
  /** With nothing to quote, the machine plays this stretch. */
  readonly plays?: { readonly from: Nanoseconds; readonly to: Nanoseconds; readonly speed: number };
  /** The timeline shows the story up to its first step of this kind. */
  readonly framedUntil?: StepKind;
  readonly invitation?: Invitation;
}

/** A button that injects a fault, or else runs the instructions that are quoted. */
export interface Invitation {
  readonly label: string;
  readonly fault?: string;
  readonly outcome: string;
}

const ofKind =
  (...kinds: readonly StepKind[]) =>
  ({ kind }: Step): boolean =>
    kinds.includes(kind);

const withEffect =
  (pattern: RegExp) =>
  ({ effects = [] }: Step): boolean =>
    effects.some((effect) => pattern.test(effect));

export const TOUR: readonly Stop[] = [
  {
    title: "A computer is recording an earthquake",
    paragraphs: [
      "This is a PDP-11/73, as the US Geological Survey used in the 1980s. It is running in this page, " +
        "instruction by instruction. Ten seismic stations send it 7,500 samples a second, and it must not lose " +
        "one.",
      "Yet its processor is idle nearly all the time. The trick is the *interrupt*. In the next ten minutes you " +
        "will follow one, from a clock's edge to its last instruction.",
    ],
    companion: "seismograms",
    plays: { from: TOUR_SWAP - 3 * SECOND, to: TOUR_SWAP + 4 * SECOND, speed: 1 },
  },
  {
    title: "Samples go straight into memory",
    paragraphs: [
      "The telemetry board does not trouble the processor with each sample. It borrows the *bus*, the wires " +
        "that join every part, and writes to memory itself. That is *DMA*: direct memory access.",
      "Below, at a tenth of real speed, it fills a *buffer*: a row for each channel, a column every 4 ms. In " +
        "half a second the buffer will be full, and the samples will not wait.",
    ],
    companion: "buffers",
    plays: { from: TOUR_SWAP - 480 * MILLISECOND, to: TOUR_SWAP - 19 * MILLISECOND, speed: 0.1 },
  },
  {
    title: "The clock's edge",
    paragraphs: [
      "The half second is up. A pulse from the radio clock tells the board so, and the board at once *latches* " +
        "the time: it freezes a copy, to be read later.",
      "From here on we go by microseconds. The whole interrupt will be over in half a millisecond.",
    ],
    companion: "buffers",
    quotes: ofKind("edge", "latch"),
    stage: "edge",
  },
  {
    title: "The board swaps buffers",
    paragraphs: [
      "There is no time to ask the processor where the next samples should go. So the board takes an address " +
        "that was left for it half a second ago, and starts on that buffer.",
      "Its “next buffer” is now used up: the two addresses are the same. Someone must supply a new one before " +
        "the next edge. (Addresses here are in *octal*, base 8.)",
    ],
    companion: "buffers",
    quotes: ofKind("address"),
    stage: "address",
  },
  {
    title: "It asks for attention",
    paragraphs: [
      "A program talks to a board through its *registers*, which look like words of memory. In the control and " +
        "status register, the `CSR`, the board sets `BUFFUL` for “a buffer is full” and `IRQSTB` for “I want an " +
        "interrupt”.",
      "Then it pulls on a wire of the bus. There are four such *request* lines, from BR4 up to BR7, the most " +
        "urgent. This board's is BR5.",
    ],
    companion: "boards",
    quotes: (step) => step.kind === "request" || withEffect(/CSR holds/)(step),
    stage: "request",
  },
  {
    title: "It waits its turn",
    paragraphs: [
      "The processor has a *priority*, from 0 to 7. Between instructions it accepts a request only if that is " +
        "higher than its own priority, and of several it takes the highest.",
      "As it happens, the line clock has ticked at this very instant, at BR6. It goes first. The time that a " +
        "request spends waiting is its *latency*.",
    ],
    companion: "timeline",
    quotes: ofKind("wait"),
    stage: "wait",
    isPast: "first",
    framedUntil: "routine",
  },
  {
    title: "The grant, and the vector",
    paragraphs: [
      "Now the processor *grants* the request. It does not know who asked, so the board answers with a number, " +
        "its *vector*.",
      "The vector is the address of two words of memory, which say where this board's *handler* begins and at " +
        "what priority it is to run.",
    ],
    companion: "timeline",
    quotes: ofKind("grant"),
    stage: "grant",
    framedUntil: "routine",
  },
  {
    title: "The processor keeps its place",
    paragraphs: [
      "Two words say what the processor was doing: the `PC`, the address of its next instruction, and the " +
        "`PSW`, which holds its priority. It *pushes* both on the *stack*, and loads new ones from the vector.",
      "That is all that an interrupt is: a call that the hardware makes, between any two instructions.",
    ],
    companion: "processor",
    quotes: ofKind("push", "vector"),
    stage: "push",
    isPast: "all",
  },
  {
    title: "The handler answers the board",
    paragraphs: [
      "From here on it is software: the board's *driver*, in the assembly language MACRO-11. It has saved the " +
        "registers that it will use, and settled at priority 5, where this board cannot break in again.",
      "Its first duty is `BIC`, “bit clear”, on the CSR. The board is still requesting, and will until it is answered.",
    ],
    companion: "source",
    quotes: withEffect(/clears IRQSTB/),
    stage: "instruction",
    invitation: {
      label: "Run this instruction",
      outcome: "`IRQSTB` has gone out, and the request with it. Otherwise this interrupt would come back for ever.",
    },
  },
  {
    title: "One buffer ahead",
    paragraphs: [
      "The handler now loads an address into the board. It is not for the buffer that is filling, which began " +
        "without any help, but for the one after. The driver stays *one buffer ahead*.",
      "So it need not be on time to the microsecond. It has a whole half second to get here, and no sample is lost.",
    ],
    companion: "source",
    quotes: withEffect(/to dti\.BAR|sets TOYENS GO/),
    stage: "instruction",
    invitation: {
      label: "Run these instructions",
      outcome: "The next buffer is a new one again, and `GO` tells the board to take it at the coming edge.",
    },
  },
  {
    title: "The rest can wait",
    paragraphs: [
      "While the priority is 5, the tape and the terminal cannot be heard. So the handler does only what is " +
        "urgent, and calls `$FORK`.",
      "That puts the rest of it in a queue, to go on at priority 0, where any interrupt may break in. This is " +
        "*fork level*. Linux has the same idea, and calls it a bottom half.",
    ],
    companion: "timeline",
    quotes: ({ code = "" }) => code === "CALL $FORK" || code.startsWith("[$DIRXT:"),
    stage: "fork",
    isPast: "all",
    framedUntil: "return",
  },
  {
    title: "The full buffer is handed over",
    paragraphs: [
      "A program asked for this buffer long ago, with a request called a *packet*, and has been asleep since.",
      "At fork level the driver writes the buffer's time stamp at its head, and calls `$IOFIN` to complete the " +
        "packet. The program will wake, and send the buffer to tape.",
    ],
    companion: "source",
    quotes: ({ code }) => code === "CALL $IOFIN",
    stage: "instruction",
  },
  {
    title: "Return from interrupt",
    paragraphs: [
      "`RTI` pops a PC and a PSW off the stack, and the interrupt is over. Usually they are the two that were " +
        "pushed. This time the system has exchanged them for those of the program that it just woke.",
      "The timeline has the whole of it. Drag along it, either way, and the machine goes with you.",
    ],
    companion: "timeline",
    quotes: ofKind("return"),
    stage: "return",
    framedUntil: "return",
  },
  {
    title: "Now break it",
    paragraphs: [
      "The driver has half a second to load the next address. What if its interrupt is kept waiting for longer " +
        "than that?",
    ],
    companion: "seismograms",
    plays: { from: TOUR_SWAP + SECOND, to: TOUR_SWAP + 2 * SECOND, speed: 1 },
    invitation: {
      label: "Hold the interrupt for 1.2 seconds",
      fault: "held-interrupt+1200ms",
      outcome:
        "With no new address, the board fills the same buffer again, over samples that nobody has collected. " +
        "Watch for the gap in the record. In the lessons, you mend drivers that go wrong like this.",
    },
  },
];
