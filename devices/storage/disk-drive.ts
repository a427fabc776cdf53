/** A moving-head disk: where its heads are, and when each sector comes round. */
import type { Medium } from "../../core/media.ts";
import { Part } from "../../core/part.ts";
import type { Nanoseconds } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { capacityOf, type DiskModel } from "../../formats/media/disk-models.ts";

export interface Mechanics {
  readonly revolution: Nanoseconds;
  /** To the next cylinder, and right across. */
  readonly shortestSeek: Nanoseconds;
  readonly longestSeek: Nanoseconds;
}

/** Sectors are numbered as they lie in the image: round the track, then by head, then by cylinder. */
export class DiskDrive extends Part {
  readonly sectors: number;
  readonly cylinders: number;
  readonly sectorsPerCylinder: number;
  readonly sectorTime: Nanoseconds;
  private readonly state = this.keep({ cylinder: 0, seekEnds: 0 });

  constructor(
    unit: string,
    world: World,
    readonly medium: Medium,
    readonly model: DiskModel,
    private readonly mechanics: Mechanics,
  ) {
    super(unit, world);
    this.sectors = capacityOf(model) / model.sectorBytes;
    this.sectorsPerCylinder = model.sectorsPerTrack * model.heads;
    this.cylinders = Math.ceil(this.sectors / this.sectorsPerCylinder);
    this.sectorTime = Math.round(mechanics.revolution / model.sectorsPerTrack);
  }

  /** Where the heads are, or are going. */
  get cylinder(): number {
    return this.state.cylinder;
  }

  get isSeeking(): boolean {
    return this.now < this.state.seekEnds;
  }

  /** Now, or when the heads come to rest. */
  get readyAt(): Nanoseconds {
    return Math.max(this.now, this.state.seekEnds);
  }

  /** The sector of the track that is passing the heads. */
  get sectorCounter(): number {
    return Math.floor(this.now / this.sectorTime) % this.model.sectorsPerTrack;
  }

  /** The first sector of the track to start once the heads are at rest. */
  get nextSector(): number {
    return Math.ceil(this.readyAt / this.sectorTime) % this.model.sectorsPerTrack;
  }

  /** The heads speed up for half the way and slow down for the rest, so time goes as the root of the distance. */
  seek(cylinder: number): void {
    const { shortestSeek, longestSeek } = this.mechanics;
    const distance = Math.abs(cylinder - this.state.cylinder);
    if (distance === 0) return;
    const share = Math.sqrt((distance - 1) / (this.cylinders - 2));
    this.state.seekEnds = this.readyAt + Math.round(shortestSeek + (longestSeek - shortestSeek) * share);
    this.state.cylinder = cylinder;
  }

  /** When a sector of this cylinder next starts to pass the heads. */
  startOf(sector: number): Nanoseconds {
    const { sectorsPerTrack } = this.model;
    const sectorsToWait = (sector + sectorsPerTrack - this.nextSector) % sectorsPerTrack;
    return (Math.ceil(this.readyAt / this.sectorTime) + sectorsToWait) * this.sectorTime;
  }
}
