/** One client's way through the ring. Its backlog is only a position there, however far behind it falls. */
import { toLatin1 } from "../../core/text.ts";
import type { Instant } from "../../core/time.ts";
import { RECORD_BYTES } from "../../formats/waveforms/miniseed/encode-record.ts";
import { coversStation, coversStream, namesOneStation, type Request } from "./requests.ts";
import { type Entry, type Ring, SEQUENCE_NUMBERS, type Stream } from "./ring.ts";

export const HEADER_BYTES = 8;
export const PACKET_BYTES = HEADER_BYTES + RECORD_BYTES;

/** These bound the work of one step. */
const PACKETS_AT_ONCE = 64;
const ENTRIES_AT_ONCE = 8192;

const SIGNATURE = toLatin1("SL");
const HEX_DIGITS = toLatin1("0123456789ABCDEF");

/** A request, placed in the ring. */
interface Subscription {
  readonly request: Request;
  /** The serial number from which it is served. */
  readonly first: number;
  readonly begin: Instant;
  /** A request for many stations has only one number to resume by, so its packets carry the ring's own. */
  readonly isNumberedByStation: boolean;
}

export class Transfer {
  sent = 0;
  /** Records that were overwritten before the client's turn came to them. */
  overrun = 0;
  private position: number;
  private readonly began: number;
  private readonly subscriptions: Subscription[] = [];
  private readonly subscriptionOf = new Map<Stream, Subscription | undefined>();

  constructor(
    private readonly ring: Ring,
    private readonly requests: readonly Request[],
  ) {
    this.began = ring.next;
    this.position = ring.next;
  }

  get backlog(): number {
    return this.ring.next - Math.max(this.position, this.ring.oldest);
  }

  /** Everything that was asked for has been sent. */
  get isComplete(): boolean {
    if (!this.isPlaced || this.backlog > 0) return false;
    const open = this.requests.filter(
      ({ span }) => !span.isDialUp && (span.end ?? Infinity) >= this.ring.completeUntil,
    );
    return open.every((request) => this.haveStreamsPassed(request));
  }

  /** The next packets, which may be none. Undefined once it has caught up. */
  step(): Uint8Array | undefined {
    const { ring } = this;
    if (!this.isPlaced) {
      // Each may search the whole ring, so each is a step of its own.
      const subscription = this.place(this.requests[this.subscriptions.length]);
      this.subscriptions.push(subscription);
      this.position = Math.min(this.position, subscription.first);
      return new Uint8Array(0);
    }
    if (this.position === ring.next) return undefined;
    this.overrun += Math.max(0, ring.oldest - this.position);
    this.position = Math.max(this.position, ring.oldest);
    const chosen: Entry[] = [];
    const end = Math.min(ring.next, this.position + ENTRIES_AT_ONCE);
    while (this.position < end && chosen.length < PACKETS_AT_ONCE) {
      const entry = ring.entry(this.position++);
      if (entry && this.wants(entry)) chosen.push(entry);
    }
    this.sent += chosen.length;
    return this.packetsOf(chosen);
  }

  private get isPlaced(): boolean {
    return this.subscriptions.length === this.requests.length;
  }

  private place(request: Request): Subscription {
    const { sequence, begin } = request.span;
    const isNumberedByStation = namesOneStation(request);
    const resumed = sequence === undefined ? undefined : this.serialOf(request, sequence, isNumberedByStation);
    // The time that comes with a number is of the last packet heard. Other channels may have older ones to come.
    if (resumed !== undefined) return { request, isNumberedByStation, first: resumed, begin: -Infinity };
    const first = sequence === undefined && begin === undefined ? this.began : this.ring.oldest;
    return { request, isNumberedByStation, first, begin: begin ?? -Infinity };
  }

  private serialOf(request: Request, sequence: number, isNumberedByStation: boolean): number | undefined {
    const { ring } = this;
    if (!isNumberedByStation) {
      const serial = ring.next - ((ring.next + SEQUENCE_NUMBERS - sequence) % SEQUENCE_NUMBERS);
      return serial >= ring.oldest ? serial : undefined;
    }
    const station = ring.stations.find((candidate) => coversStation(request, candidate));
    return station && (station.nextSequence === sequence ? ring.next : ring.find(station, sequence));
  }

  private wants({ serial, stream, start, end }: Entry): boolean {
    const wanted = this.subscriptionFor(stream);
    if (!wanted) return false;
    return serial >= wanted.first && end > wanted.begin && start <= (wanted.request.span.end ?? Infinity);
  }

  private subscriptionFor(stream: Stream): Subscription | undefined {
    if (!this.subscriptionOf.has(stream)) {
      this.subscriptionOf.set(
        stream,
        this.subscriptions.find(({ request }) => coversStream(request, stream)),
      );
    }
    return this.subscriptionOf.get(stream);
  }

  /** Whether each of the request's streams has gone past the end of its window. */
  private haveStreamsPassed(request: Request): boolean {
    const { end } = request.span;
    if (end === undefined) return false;
    const streams = this.ring.streams.filter((stream) => this.subscriptionFor(stream)?.request === request);
    return streams.length > 0 && streams.every((stream) => stream.end > end);
  }

  private packetsOf(entries: readonly Entry[]): Uint8Array {
    const bytes = new Uint8Array(entries.length * PACKET_BYTES);
    for (const [index, { serial, stream, sequence }] of entries.entries()) {
      const at = index * PACKET_BYTES;
      const number = this.subscriptionFor(stream)?.isNumberedByStation ? sequence : serial % SEQUENCE_NUMBERS;
      bytes.set(SIGNATURE, at);
      for (let digit = 0; digit < 6; digit++) bytes[at + 7 - digit] = HEX_DIGITS[(number >> (4 * digit)) & 0xf];
      bytes.set(this.ring.record(serial), at + HEADER_BYTES);
    }
    return bytes;
  }
}
