/** Where blocks go: first into the loop, and then on to the archive and to SeedLink. */
import { type Block, decodeBlock, encodeBlock } from "../block.ts";
import { type Second, secondOf, startOf } from "../pieces.ts";
import { LONGEST_WAIT, type Publisher } from "../seedlink/publisher.ts";
import type { Archiver } from "./archiver.ts";
import type { Loop } from "./loop.ts";

/** An archive that has fallen behind gains this many blocks, less one, with each new block. */
const ARCHIVE_STRIDE = 16;

export class ToDisk {
  /** Blocks stored in this run. */
  stored = 0;

  constructor(
    readonly loop: Loop,
    readonly archiver: Archiver | undefined,
    readonly publisher: Publisher | undefined,
  ) {}

  get newest(): Second | undefined {
    return this.loop.newest;
  }

  /** Gives SeedLink and the archive whatever an earlier run stored, and had not given them. */
  catchUp(): void {
    this.archiver?.step(Infinity);
    if (!this.publisher) return;
    const { ring } = this.publisher;
    const newestRecord = ring.entry(ring.next - 1)?.start ?? -Infinity;
    const reader = this.loop.readFrom(secondOf(newestRecord - 2 * LONGEST_WAIT));
    for (let entry = reader.next(); entry; entry = reader.next()) this.publish(decodeBlock(entry.block));
  }

  store(block: Block): void {
    this.loop.append(block.second, encodeBlock(block, true));
    this.stored++;
    this.publish(block);
    this.archiver?.step(ARCHIVE_STRIDE);
  }

  /** There will be no more blocks. */
  finish(): void {
    this.publisher?.finish();
    this.archiver?.finish();
  }

  private publish({ second, pieces, clockLost }: Block): void {
    if (!this.publisher) return;
    for (const piece of pieces) this.publisher.add(piece, clockLost);
    this.publisher.reach(startOf(second + 1));
  }
}
