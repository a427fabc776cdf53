/** Puts samples into the ring, as records. */
import { type Instant, MICROSECONDS_PER_SECOND } from "../../core/time.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import { endOfPiece, pieceBeyond } from "../pieces.ts";
import { RecordPacker } from "../record-packer.ts";
import type { Ring } from "./ring.ts";

/** The longest that a sample waits for its record to fill. */
export const LONGEST_WAIT = 15 * MICROSECONDS_PER_SECOND;

export class Publisher {
  private readonly packer = new RecordPacker((record) => this.ring.add(record));
  /** When each channel's next sample is due. */
  private readonly due = new Map<string, Instant>();

  constructor(readonly ring: Ring) {}

  /** Whatever has been published already, in this run or an earlier one, is passed over. */
  add(piece: Trace, hasDoubtfulTime = false): void {
    const fresh = pieceBeyond(piece, this.due.get(piece.id) ?? this.ring.streamNamed(piece.id).end);
    if (fresh.samples.length === 0) return;
    this.due.set(piece.id, endOfPiece(fresh));
    this.packer.add(fresh, hasDoubtfulTime);
  }

  /** Says that every sample from before this time has been added. */
  reach(time: Instant): void {
    this.ring.completeUntil = Math.max(this.ring.completeUntil, time - LONGEST_WAIT);
    this.packer.flush(this.ring.completeUntil);
  }

  /** There will be no more. */
  finish(): void {
    this.reach(Infinity);
  }
}
