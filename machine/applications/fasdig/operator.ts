/** The person who minds the deck: watches the console, winds the tape to each pick, and answers the prompts. */
import { Part } from "../../../core/part.ts";
import { toLatin1 } from "../../../core/text.ts";
import { type Instant, MICROSECONDS_PER_SECOND, MILLISECOND, type Nanoseconds } from "../../../core/time.ts";
import type { Pick } from "../../../formats/fasdig/command-file.ts";
import { instantNear, timeWord, timeWordAt } from "../../../formats/fasdig/time-word.ts";
import type { Deck, Motion } from "../../../telemetry/analog/deck.ts";
import type { Machine } from "../../machine.ts";
import type { FasdigSettings } from "./settings.ts";

/** The tape is wound to this far before a pick, in which the reader finds its place. */
const CUE = 3 * MICROSECONDS_PER_SECOND;
/** A shorter way than this is played through. */
const WORTH_WINDING = 10 * MICROSECONDS_PER_SECOND;
/** From the program's saying that it is looking, to the deck's start: enough for RT-11 to finish the line. */
const REACTION = 50 * MILLISECOND;
const GLANCE = 500 * MILLISECOND;
const CONTROL_C = 3;

/** How the program says that it must stop. */
export const COMPLAINTS = {
  slow: "CODE IS TOO SLOW",
  tape: "CANNOT WRITE TAPE",
  unclosed: "NO DOUBLE END-OF-FILE ON TAPE",
  handler: "NO MT HANDLER",
  memory: "NOT ENOUGH MEMORY",
  commands: "COMMAND FILE IS BAD",
} as const;
export type Complaint = keyof typeof COMPLAINTS;

/** What became of one pick. */
export interface Attempt {
  /** The tape's time when the program began to look for it. */
  readonly from: Instant;
  /** When the converter started, what the tape's time really was, and how the deck was moving. */
  match?: { readonly time: Nanoseconds; readonly position: Instant; readonly motion: Motion };
  /** The operator has had the one chance to wind toward it. */
  wound?: boolean;
  skipped?: boolean;
}

export interface Duties {
  readonly wind: FasdigSettings["wind"];
  /** Otherwise the prompts are someone else's to answer. */
  readonly answer: boolean;
  readonly picks: readonly Pick[];
  readonly descriptions: readonly string[];
  readonly isOldTape: boolean;
}

interface State {
  /** The line that is being printed. */
  line: string;
  attempts: Attempt[];
  isLooking: boolean;
  /** A prompt waits for the tape to be in place. */
  owesAnswer: boolean;
  /** The file header is on the tape. */
  isReady: boolean;
  complaint: Complaint | undefined;
}

export class Operator extends Part {
  private readonly state = this.keep<State>({
    line: "",
    attempts: [],
    isLooking: false,
    owesAnswer: false,
    isReady: false,
    complaint: undefined,
  });
  private readonly glance = this.timer("glance", () => this.mindSearch());
  private readonly prompts: Readonly<Record<string, () => void>> = {
    "MUST RUN FROM INDIRECT FILE. WANT EXAMPLE (Y,N) ? ": () => this.answer("N"),
    "OLD TAPE (Y,N) ? ": () => this.answer(this.duties.isOldTape ? "Y" : "N"),
    "READY TO DIGITIZE. START ANALOG. ENTER LETTER, CR. ? ": () => this.usePause(),
    "AM IN PAUSE. ENTER LETTER, CR TO CONTINUE. ": () => this.usePause(),
  };

  constructor(
    private readonly machine: Machine,
    private readonly deck: Deck,
    private readonly duties: Duties,
  ) {
    super("operator", machine.world);
    machine.console.onOutput((character) => this.read(String.fromCharCode(character & 0o177)));
    deck.onStop = () => this.deckStopped();
  }

  /** One for each pick that the program has looked for. */
  get attempts(): readonly Attempt[] {
    return this.state.attempts;
  }

  get complaint(): Complaint | undefined {
    return this.state.complaint;
  }

  get isReady(): boolean {
    return this.state.isReady;
  }

  /** Told of every conversion. The first since the program began to look is its match. */
  seeConversion(): void {
    const { state, deck } = this;
    if (!state.isLooking) return;
    state.isLooking = false;
    state.attempts[state.attempts.length - 1].match = { time: this.now, position: deck.position, motion: deck.motion };
    this.signal("match", { pick: state.attempts.length });
  }

  /** The program closes its tape at the end of the record in hand. */
  interrupt(): void {
    this.machine.console.type([CONTROL_C, CONTROL_C]);
  }

  private read(character: string): void {
    const { state } = this;
    if (character === "\n") {
      this.readLine(state.line);
      state.line = "";
    } else if (character >= " ") {
      state.line += character;
      if (Object.hasOwn(this.prompts, state.line)) this.prompts[state.line]();
    }
  }

  private readLine(line: string): void {
    const { state } = this;
    // The command file is echoed, and its description lines can say anything.
    if (!state.isReady && this.duties.descriptions.includes(line)) return;
    const complaint = (Object.keys(COMPLAINTS) as Complaint[]).find((key) => line.startsWith(COMPLAINTS[key]));
    if (line.startsWith("S, CR TO SKIP")) {
      state.attempts.push({ from: this.deck.position });
      state.isLooking = true;
      this.glance.after(REACTION);
    } else if (line === "FASDIG IS DONE") {
      this.machine.stop(state.isReady ? "done" : "halt");
    } else if (complaint) {
      state.complaint ??= complaint;
    }
  }

  private answer(text: string): void {
    if (this.duties.answer) this.machine.console.type(toLatin1(`${text}\r`));
  }

  /** The program is not looking at the reader, so the tape can be moved in safety. */
  private usePause(): void {
    const { state, deck, duties } = this;
    state.isReady = true;
    state.isLooking = false;
    deck.stop();
    const cue = duties.wind === "never" ? undefined : this.cueFor(duties.picks.at(state.attempts.length));
    state.owesAnswer = cue !== undefined;
    // Whoever answers in our place cannot see the deck, and may not wait for it.
    if (cue !== undefined) deck.wind(cue, duties.answer);
    else this.answer("G");
  }

  private deckStopped(): void {
    if (this.state.owesAnswer) this.answer("G");
    this.state.owesAnswer = false;
    this.glance.after(REACTION);
  }

  /** Keeps the tape moving toward the pick, or gives it up if the rest of the reel cannot match it. */
  private mindSearch(): void {
    const { state, deck, duties } = this;
    const attempt = state.attempts.at(-1);
    if (!attempt || !state.isLooking || deck.motion === "winding") return;
    const pick = duties.picks[state.attempts.length - 1];
    const cue = duties.wind === "always" && !attempt.wound ? this.cueFor(pick) : undefined;
    attempt.wound = true;
    if (cue !== undefined) {
      deck.wind(cue, true);
    } else if (this.canStillCome(pick)) {
      if (deck.motion === "stopped") deck.play();
      this.glance.after(GLANCE);
    } else {
      attempt.skipped = true;
      state.isLooking = false;
      this.machine.console.type(toLatin1("S\r"));
    }
  }

  /** Where to wind to, if the pick is on this reel and the tape is not already just before it. */
  private cueFor(pick: Pick | undefined): Instant | undefined {
    const { reel, position } = this.deck;
    const time = pick && instantNear(pick, reel.start);
    if (time === undefined || time < reel.start || time >= reel.end) return undefined;
    const earliest = Math.max(time - CUE, reel.start - MICROSECONDS_PER_SECOND);
    return position > earliest || position < earliest - WORTH_WINDING ? earliest : undefined;
  }

  /** The word comes round again within a day, in whatever hour. */
  private canStillCome(pick: Pick): boolean {
    const { reel, position } = this.deck;
    const hour = 3600 * MICROSECONDS_PER_SECOND;
    const inHour = (60 * pick.minute + pick.second) * MICROSECONDS_PER_SECOND;
    // The program may take a moment to act on a word that has only just come.
    const from = Math.max(reel.start, position - this.deck.playingSpeed * 1000);
    for (let time = Math.ceil((from - inHour) / hour) * hour + inHour; time < reel.end; time += hour) {
      if (timeWordAt(time) === timeWord(pick)) return true;
    }
    return false;
  }
}
