/** The 384 kbit/s link from the relay to the DTI-11B, as far as the framed word. */
import { Part } from "../../core/part.ts";
import { Random } from "../../core/random.ts";
import { MICROSECOND, MICROSECONDS_PER_SECOND, type Nanoseconds } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import type { Feed } from "../feed.ts";
import { Framer } from "./framer.ts";
import { Relay, type StationCondition } from "./relay.ts";
import { BITS_PER_WORD, FRAME_TIME, hasGoodParity, payloadIn, serialWord, WORDS_PER_FRAME } from "./serial-word.ts";
import type { LinkSettings } from "./settings.ts";
import { StatusDisplay } from "./status-display.ts";

export interface LinkReceiver {
  /** A word has been framed. */
  acceptWord(payload: number): void;
  /**
   * Words that nothing else in the machine will see arrive. The receiver takes them all at once if that comes to the
   * same, or else takes none and returns false. A later word always follows by `acceptWord`, before anything looks.
   */
  acceptStretch(stretch: Stretch): boolean;
}

/** Some of one frame's words, in order. */
export interface Stretch {
  readonly payloads: Int32Array;
  /** The words are `payloads[from]` up to `payloads[to - 1]`. */
  from: number;
  to: number;
  /** When the first and the last of them are framed. */
  first: Nanoseconds;
  last: Nanoseconds;
}

const BITS_PER_FRAME = WORDS_PER_FRAME * BITS_PER_WORD;

/**
 * When a bit begins, counted from its frame's start. A word is framed by the start bit of the next, and the stream
 * runs half a word early, so that every word is framed well clear of the edges of its time slot.
 */
function timeOfBit(bit: number): Nanoseconds {
  return Math.round(((bit - BITS_PER_WORD / 2) * FRAME_TIME) / BITS_PER_FRAME);
}

const FRAMING_TIMES = Int32Array.from({ length: WORDS_PER_FRAME }, (_, place) =>
  timeOfBit((place + 1) * BITS_PER_WORD),
);

export class MicrowaveLink extends Part {
  readonly display: StatusDisplay;
  private readonly relay: Relay;
  /** For each of the relay's occupied places, from the frame's start. */
  private readonly framingTimes: Int32Array;
  private readonly stretch: Stretch;
  private receiver: LinkReceiver | undefined;
  /** How far into frame 0 the power came on. */
  private readonly phase: Nanoseconds;
  private readonly noise: Random;
  private readonly framer = this.keep(new Framer(), "framer");
  private readonly state = this.keep({
    /** Whether the board is storing words. */
    attended: false,
    dropouts: 0,
    bitErrorRate: 0,
    /** The next thing to send: a frame, and in it an index into the relay's occupied places, or a bit. */
    frame: 0,
    index: 0,
    bit: 0,
    /** What the framer holds for the next `bitsFramed`, if anything. */
    framedWord: undefined as number | undefined,
  });
  private readonly wordArrives = this.timer("word", () => this.deliverWords());
  private readonly bitsFramed = this.timer("bits", () => this.deliverFramedWord());

  constructor(
    name: string,
    world: World,
    private readonly settings: LinkSettings,
    readonly feed: Feed | undefined,
  ) {
    super(name, world);
    this.relay = new Relay(`${name}.relay`, world, settings, feed);
    this.framingTimes = Int32Array.from(this.relay.occupied, (place) => FRAMING_TIMES[place]);
    this.stretch = { payloads: this.relay.payloads, from: 0, to: 0, first: 0, last: 0 };
    this.display = new StatusDisplay(`${name}.display`, world);
    this.noise = new Random(settings.seed);
    this.keep(this.noise.state, "noise");
    this.phase =
      (world.powerOn - Math.floor(world.powerOn / MICROSECONDS_PER_SECOND) * MICROSECONDS_PER_SECOND) * MICROSECOND;
  }

  connect(receiver: LinkReceiver): void {
    this.receiver = receiver;
  }

  /** Words that nothing would store or count are not worth sending, so the board says when it is storing them. */
  attend(attended: boolean): void {
    this.state.attended = attended;
    this.choosePath();
  }

  /** A fault: no signal at all. Dropouts may overlap. */
  dropOut(begins: boolean): void {
    this.state.dropouts += begins ? 1 : -1;
    this.signal(begins ? "dropout" : "signal-back");
    this.choosePath();
  }

  /** A fault: each bit has this chance of being inverted. */
  setBitErrorRate(rate: number): void {
    this.state.bitErrorRate = rate;
    this.choosePath();
  }

  /** A fault at one station. */
  changeStation(station: number, change: Partial<Omit<StationCondition, "driftSince">>): void {
    const since = change.drift === undefined ? {} : { driftSince: Math.floor((this.now + this.phase) / FRAME_TIME) };
    this.relay.change(station, { ...change, ...since });
    this.choosePath();
  }

  private choosePath(): void {
    const { attended, dropouts, bitErrorRate } = this.state;
    const matters = dropouts === 0 && (attended || bitErrorRate > 0 || this.relay.hasAlarms);
    const byBit = matters && (bitErrorRate > 0 || this.settings.level === "bit");
    const byWord = matters && !byBit && this.relay.occupied.length > 0;
    if (!byBit) this.bitsFramed.cancel();
    if (!byWord) this.wordArrives.cancel();
    if (byBit && !this.bitsFramed.isSet) this.startBits();
    if (byWord && !this.wordArrives.isSet) this.startWords();
  }

  /** Moves to the frame of the first of `places` that is framed after now, and gives its index. */
  private seek(places: readonly number[]): number {
    const frame = Math.floor((this.now + this.phase) / FRAME_TIME);
    const intoFrame = this.now + this.phase - frame * FRAME_TIME;
    const index = places.findIndex((place) => FRAMING_TIMES[place] > intoFrame);
    this.state.frame = index < 0 ? frame + 1 : frame;
    return Math.max(index, 0);
  }

  private timeIn(frame: number, intoFrame: Nanoseconds): Nanoseconds {
    return frame * FRAME_TIME + intoFrame - this.phase;
  }

  private startWords(): void {
    this.state.index = this.seek(this.relay.occupied);
    this.wordArrives.at(this.nextWordTime);
  }

  /** Delivers the word that is due, and goes on for as long as nothing else in the machine could notice. */
  private deliverWords(): void {
    const { state, relay, scheduler } = this;
    for (;;) {
      this.deliver(relay.payloads[relay.indexOfFrame(state.frame) + state.index], true);
      this.advance(1);
      if (this.nextWordTime > scheduler.quietUntil) break;
      if (!relay.hasAlarms) this.deliverStretches(scheduler.quietUntil);
      scheduler.jumpTo(this.nextWordTime);
    }
    this.wordArrives.at(this.nextWordTime);
  }

  /** Delivers all but the last of the words that are framed by `limit`, a frame at a time, if the receiver will. */
  private deliverStretches(limit: Nanoseconds): void {
    const { state, relay, stretch, framingTimes } = this;
    for (;;) {
      const frameStart = this.timeIn(state.frame, 0);
      let end = framingTimes.length;
      if (frameStart + FRAME_TIME + framingTimes[0] > limit) {
        const left = (limit - frameStart) | 0;
        while (end > state.index && framingTimes[end - 1] > left) end--;
        end--;
      }
      if (end <= state.index) return;
      stretch.from = relay.indexOfFrame(state.frame) + state.index;
      stretch.to = stretch.from + end - state.index;
      stretch.first = frameStart + framingTimes[state.index];
      stretch.last = frameStart + framingTimes[end - 1];
      if (!this.receiver?.acceptStretch(stretch)) return;
      this.advance(end - state.index);
    }
  }

  private get nextWordTime(): Nanoseconds {
    return this.timeIn(this.state.frame, this.framingTimes[this.state.index]);
  }

  /** No further than the end of the frame. */
  private advance(words: number): void {
    const { state } = this;
    state.index += words;
    if (state.index < this.framingTimes.length) return;
    state.index = 0;
    state.frame++;
  }

  private startBits(): void {
    const place = this.seek([...FRAMING_TIMES.keys()]);
    this.state.bit = place * BITS_PER_WORD + 1;
    this.framer.synchronise();
    this.shiftUntilFramed();
  }

  private deliverFramedWord(): void {
    const word = this.state.framedWord;
    this.shiftUntilFramed();
    if (word !== undefined) this.deliver(payloadIn(word), hasGoodParity(word));
  }

  /** Runs the framer ahead to its next word, or through one frame of pure noise, and waits for that moment. */
  private shiftUntilFramed(): void {
    const { state } = this;
    state.framedWord = undefined;
    for (let count = 0; count < BITS_PER_FRAME && state.framedWord === undefined; count++) {
      if (state.bit === BITS_PER_FRAME) {
        state.bit = 0;
        state.frame++;
      }
      const word = serialWord(this.relay.payloadAt(state.frame, Math.floor(state.bit / BITS_PER_WORD)));
      const inverted = state.bitErrorRate > 0 && this.noise.uniform() < state.bitErrorRate;
      state.framedWord = this.framer.shiftIn(((word >>> (state.bit % BITS_PER_WORD)) & 1) ^ Number(inverted));
      state.bit++;
    }
    this.bitsFramed.at(this.timeIn(state.frame, timeOfBit(state.bit - 1)));
  }

  private deliver(payload: number, goodParity: boolean): void {
    this.display.show(payload, goodParity);
    this.receiver?.acceptWord(payload);
  }
}
