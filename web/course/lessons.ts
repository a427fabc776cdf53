/** The six lessons. Each has a faulty driver and a scenario of its name in drivers/lessons/. */
import { MILLISECOND, type Nanoseconds } from "../../core/time.ts";

export interface Lesson {
  readonly name: string;
  readonly title: string;
  readonly introduction: readonly string[];
  readonly question: string;
  readonly choices: readonly string[];
  /** From 0. */
  readonly rightChoice: number;
  /** Shown with the machine at `evidence`. */
  readonly explanation: string;
  readonly evidence: {
    readonly time: Nanoseconds;
    /** What the timeline shows. */
    readonly from: Nanoseconds;
    readonly to: Nanoseconds;
    readonly line: string;
  };
  readonly task: string;
  readonly hint: string;
  /** One way to mend it: the text to find in the driver, and what to put in its place. */
  readonly answer: readonly [string, string];
  readonly moral: string;
}

export function driverOf({ name }: Lesson): string {
  return `drivers/lessons/${name}.mac`;
}

export function scenarioOf({ name }: Lesson): string {
  return `drivers/lessons/${name}.toml`;
}

/** All in milliseconds. */
function evidence(time: number, from: number, to: number, line = "dti.swap"): Lesson["evidence"] {
  return { time: time * MILLISECOND, from: from * MILLISECOND, to: to * MILLISECOND, line };
}

export const LESSONS: readonly Lesson[] = [
  {
    name: "1-first-interrupt",
    title: "The first interrupt",
    introduction: [
      "This program sets up a vector, starts the board and sleeps. The board swaps buffers five times a second, " +
        "and requests an interrupt by setting `IRQSTB` in its `CSR`. The handler, `SWAP`, adds one to a count " +
        "and returns.",
      "If the source is new to you, see the tab “MACRO-11 crib”.",
    ],
    question: "The first swap comes. How often does the handler run before the second?",
    choices: ["Once", "Not at all", "Over and over"],
    rightChoice: 2,
    explanation:
      "The request stands until the handler clears it. Each `RTI` lowers the priority, and the same request is " +
      "granted again. On the timeline the amber bar never ends, and the main program never runs.",
    evidence: evidence(200.05, 200, 200.1),
    task: "Make the handler answer the board, so that each swap is counted once.",
    hint: "`BIC #BITS,@#ADDRESS` clears bits in the word at an address. The bit is `IRQSTB`, and the address is `CSR`.",
    answer: ["SWAP:\tINC", "SWAP:\tBIC\t#IRQSTB,@#CSR\t;;; Answer the board\n\tINC"],
    moral: "A handler's first duty is to take away the cause of its interrupt.",
  },
  {
    name: "2-double-buffering",
    title: "Double buffering",
    introduction: [
      "At each swap the board copies an address from its register `BAR`, and starts to fill that buffer. The " +
        "main program then spends 30 ms on the buffer that was just finished. There are two, `BUFA` and `BUFB`, " +
        "so that each side can have one to itself.",
    ],
    question: "`BAR` is loaded once, with `BUFA`. What does the board do at the second swap?",
    choices: ["It stops, for want of an address", "It fills BUFA again", "It goes on into BUFB"],
    rightChoice: 1,
    explanation:
      "`BAR` still holds the old address, and the board cannot know that it is stale. It writes over the " +
      "samples that the program is working on. The Buffers tab shows them to be the same buffer.",
    evidence: evidence(420, 150, 650),
    task: "Have the handler leave the right address in `BAR`, ready for the next swap.",
    hint:
      "By the next swap the program will have finished with the buffer whose address is in `FULL`. `MOV A,@#B` " +
      "copies from A to B.",
    answer: ["filling now\n", "filling now\n\tMOV\tFULL,@#BAR\t;;; The one for the next swap\n"],
    moral: "The address that a handler loads is never for now. It is for the next swap.",
  },
  {
    name: "3-priority",
    title: "Priority and latency",
    introduction: [
      "`JOB` takes 30 ms, and the timer's handler must not run in the middle of it. So `JOB` raises the " +
        "processor's priority with `MTPS`. The timer requests at BR4, and the board at BR5.",
    ],
    question: "The board swaps while `JOB` runs at priority 7. What becomes of its request?",
    choices: ["It waits until the priority falls", "It is lost", "It is granted, since hardware comes first"],
    rightChoice: 0,
    explanation:
      "A request is granted only if its level is above the processor's priority. Until then it waits, as the " +
      "amber bars show. Priority 7 shuts out everything, which is more than `JOB` needs.",
    evidence: evidence(205, 175, 245),
    task: "Let the board be heard within 100 µs, and still keep the timer out of `JOB`.",
    hint: "Only one priority shuts out BR4 and lets in BR5. They are named `PR0` to `PR7`.",
    answer: ["JOB:\tMTPS\t#PR7", "JOB:\tMTPS\t#PR4"],
    moral: "Raise the priority as far as the handler that you fear, and no further.",
  },
  {
    name: "4-fork-level",
    title: "The fork level",
    introduction: [
      "This handler has 30 ms of work to do on each buffer, and does it at priority 5. Meanwhile a timer ticks " +
        "every 10 ms, at BR4.",
      "The executive offers a way out. `CALL $FORK2` ends the urgent part of an interrupt, and runs the lines " +
        "after it at priority 0. It is the tour's `$FORK`, for a handler that belongs to a program.",
    ],
    question: "The timer ticks three times during the handler's work. How many interrupts does it get for them?",
    choices: ["Three, on time", "Three, all late", "One, late"],
    rightChoice: 2,
    explanation:
      "A request is a wire, not a queue. The first tick raises it, and the others find it raised already. The " +
      "timeline shows one long wait, and then a single interrupt.",
    evidence: evidence(220, 180, 260, "kwv.overflow"),
    task: "Move the work to fork level, so that the timer never waits as long as 1 ms.",
    hint: "The place of the call matters. What would happen at priority 0 if the board were still requesting?",
    answer: ["\tCALL\tWORK\t\t;;;", "\tCALL\t$FORK2\t\t;;; The rest can wait for priority 0\n\tCALL\tWORK\t\t;"],
    moral: "Do at the device's priority only what cannot wait, and fork for the rest.",
  },
  {
    name: "5-errors",
    title: "Errors",
    introduction: [
      "The board can hold just one sample while it waits for the bus. Half a second into this run, another " +
        "device hogs the bus for 10 ms. That is an *overrun*, and the board reports it through a vector of its " +
        "own.",
    ],
    question: "`ERROR` counts the overrun and answers the board. What happens once the bus is free again?",
    choices: ["Recording goes on, with a gap", "Nothing, for ever", "The error interrupt repeats"],
    rightChoice: 1,
    explanation:
      "An error stops the board and clears its `GO` bit. On the timeline the DMA ends, and so do the swaps. The " +
      "program sleeps, waiting for an interrupt that will never come.",
    evidence: evidence(900, 100, 1100),
    task: "Make the error handler start the board again, so that five buffers are filled.",
    hint: "`BIS` sets bits, as `BIC` clears them. The board will not accept `GO` while `IRQSTA` is still set.",
    answer: ["the error too\n", "the error too\n\tBIS\t#GO,@#CSR\t;;; Begin again at the next swap\n"],
    moral: "A driver is not finished until it has a way back from every error.",
  },
  {
    name: "6-race",
    title: "A race",
    introduction: [
      "The handler adds one to `READY` at each swap, and `TAKE` moves that count to `TOTAL`. Run it, and it " +
        "gives the right answer. It would do so for months.",
    ],
    question: "An interrupt can fall between any two instructions. Where would one lose a count?",
    choices: ["Just before the MOV", "After the MOV, and before the CLR", "Just after the CLR"],
    rightChoice: 1,
    explanation:
      "A swap that is counted after the `MOV` has missed being collected, and then `CLR` wipes it out. The " +
      "window is a few microseconds wide. This lesson's check tries the interrupt at every instruction of " +
      "`TAKE`.",
    evidence: evidence(200.019, 200, 200.04),
    task: "Mend `TAKE`, so that no count is lost wherever the interrupt falls.",
    hint:
      "An instruction is never interrupted half-way. Could one `SUB` take away just what was collected? Or use " +
      "lesson 3's cure.",
    answer: ["\tCLR\tREADY\n", "\tSUB\tR0,READY\t; Whatever has come since stays\n"],
    moral: "What a handler shares must be changed in one instruction, or with the handler shut out.",
  },
];
