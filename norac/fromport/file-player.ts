/** Plays a file of a digitizer's bytes. Each piece is handed on when the time of its first sample comes. */
import { formatInstant } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import { type FileSource, readRequired } from "../../core/files.ts";
import { DAY, elapsedBetween, type Instant } from "../../core/time.ts";
import { firstIndexWhere } from "../../formats/waveforms/search.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import { pieceBetween, secondOf, startOf } from "../pieces.ts";
import type { Decoder, DecoderIntake, Input } from "./driver.ts";

const CHUNK_BYTES = 1024;
/** A packet is written when it is full, so a slow channel's comes long after its time. This many are kept in hand. */
const LOOK_AHEAD = 512;
/** The controller runs through every second, data or no data. */
const LONGEST_SILENCE = DAY;

type MakeDecoder = (intake: DecoderIntake) => Decoder;
type ChunkReader = (offset: number) => Uint8Array | undefined;

export function playFile(path: string, files: FileSource, makeDecoder: MakeDecoder): Input {
  const whole = files.readPart?.(path, 0, 1)?.length ? undefined : readRequired(files, path);
  const chunkAt: ChunkReader = (offset) =>
    whole ? whole.subarray(offset, offset + CHUNK_BYTES) : files.readPart?.(path, offset, CHUNK_BYTES);

  let cause = "check the file, and the port's digitizer";
  const damaged = (_bytes: number, given = cause): void => {
    cause = given;
  };
  const trial = new Reading(chunkAt, makeDecoder, { powerOn: 0, damaged, note: (text) => damaged(0, text) });
  trial.fill();
  if (trial.inHand.length === 0) throw new InputError(`it holds no samples that can be read; ${cause}`, { file: path });
  return {
    description: `the file ${path}`,
    start: firstBelievable(trial.inHand),
    isFinite: true,
    open(intake, from) {
      const reading = new Reading(chunkAt, makeDecoder, intake);
      let hasBegun = false;
      return {
        advance(timer) {
          intake.alive();
          for (let piece = reading.next(timer); piece; piece = reading.next(timer)) {
            const wanted = pieceBetween(piece, startOf(secondOf(from)));
            intake.take(wanted);
            hasBegun ||= wanted.samples.length > 0;
          }
          const waiting = reading.inHand.at(0);
          if (waiting && !(hasBegun && elapsedBetween(timer, waiting.start) > LONGEST_SILENCE)) return;
          if (waiting) {
            const gap = `${path} goes on only at ${formatInstant(waiting.start)}, over a day later`;
            intake.damaged(CHUNK_BYTES * reading.inHand.length, `${gap}; set clock.start to play it from there`);
          }
          intake.end();
        },
      };
    },
  };
}

/** A damaged header can put one packet years before the others. */
function firstBelievable(pieces: readonly Trace[]): Instant {
  const hasCompany = (piece: Trace, index: number): boolean =>
    index + 1 < pieces.length && elapsedBetween(piece.start, pieces[index + 1].start) <= LONGEST_SILENCE;
  return (pieces.find(hasCompany) ?? pieces[0]).start;
}

class Reading {
  /** In order of their starts. */
  readonly inHand: Trace[] = [];
  private offset = 0;
  private isAtEnd = false;
  private readonly decode: Decoder;

  constructor(
    private readonly chunkAt: ChunkReader,
    makeDecoder: MakeDecoder,
    intake: Omit<DecoderIntake, "take">,
  ) {
    const { inHand } = this;
    const take = (piece: Trace): void => {
      const place = firstIndexWhere(inHand.length, (index) => inHand[index].start > piece.start);
      inHand.splice(place, 0, piece);
    };
    this.decode = makeDecoder({ ...intake, take });
  }

  fill(): void {
    while (!this.isAtEnd && this.inHand.length < LOOK_AHEAD) {
      const chunk = this.chunkAt(this.offset) ?? new Uint8Array(0);
      this.offset += chunk.length;
      this.isAtEnd = chunk.length === 0;
      this.decode(chunk);
    }
  }

  /** The earliest piece, if it starts by this time. */
  next(by: Instant): Trace | undefined {
    this.fill();
    return this.inHand.length > 0 && this.inHand[0].start <= by ? this.inHand.shift() : undefined;
  }
}
