/** What every disk controller does once it has decoded a command: moves a run of sectors to or from memory. */
import { Part } from "../../core/part.ts";
import { readBytes } from "../../core/storage.ts";
import { BLOCK_BYTES } from "../../formats/media/disk-models.ts";
import type { Bus } from "../../qbus/bus.ts";
import { type ChannelDesign, DataChannel } from "./data-channel.ts";
import type { DiskDrive } from "./disk-drive.ts";

export interface DiskJob {
  /** To "verify" is to read with no use of memory, and to "erase" is to write zeros with none. */
  readonly action: "read" | "write" | "compare" | "verify" | "erase";
  readonly unit: number;
  readonly sector: number;
  /** The first sector that the job may not reach. */
  readonly limit: number;
  readonly address: number;
  readonly bytes: number;
  /** Every word goes to or from the same address. */
  readonly oneWord?: boolean;
}

export interface Progress {
  bytes: number;
  sectors: number;
  /** To pass the head. */
  lastWord: number;
  /** A comparison has found a difference. */
  differs: boolean;
  ending: "none" | "complete" | "overrun" | "memory timeout";
}

const BURST_BYTES = 64;

export class DiskTransfer extends Part {
  private readonly channel: DataChannel;
  private readonly passing = this.timer("passing", () => this.endSector(this.sectorShare(), false));
  private readonly state = this.keep({
    job: { action: "verify", unit: 0, sector: 0, limit: 0, address: 0, bytes: 0 } as DiskJob,
    progress: { bytes: 0, sectors: 0, lastWord: 0, differs: false, ending: "none" } as Progress,
  });

  /** @param onProgress Called after each sector. The last call has an `ending`. */
  constructor(
    board: string,
    bus: Bus,
    private readonly drives: readonly (DiskDrive | undefined)[],
    design: Pick<ChannelDesign, "addressBits" | "byteTime">,
    private readonly onProgress: (job: DiskJob, progress: Readonly<Progress>) => void,
  ) {
    super(`${board}.transfer`, bus.world);
    this.channel = new DataChannel(board, bus, { ...design, bufferBytes: BLOCK_BYTES, burstBytes: BURST_BYTES }, () =>
      this.endSector(this.channel.moved, this.channel.timedOut),
    );
  }

  /** The job must have a drive, some bytes, and a first sector below its limit. */
  begin(job: DiskJob): void {
    this.state.job = job;
    this.state.progress = { bytes: 0, sectors: 0, lastWord: 0, differs: false, ending: "none" };
    this.signal(job.action, { unit: this.drive.name, sector: job.sector, bytes: job.bytes });
    this.beginSector();
  }

  cancel(): void {
    this.channel.cancel();
    this.passing.cancel();
  }

  private get drive(): DiskDrive {
    return this.drives[this.state.job.unit] as DiskDrive;
  }

  private get sector(): number {
    return this.state.job.sector + this.state.progress.sectors;
  }

  private sectorShare(): number {
    return Math.min(this.drive.model.sectorBytes, this.state.job.bytes - this.state.progress.bytes);
  }

  private beginSector(): void {
    const { drive, sector, channel } = this;
    const { job, progress } = this.state;
    drive.seek(Math.floor(sector / drive.sectorsPerCylinder));
    const start = drive.startOf(sector);
    const bytes = this.sectorShare();
    // A write that ends inside a sector fills the rest with zeros.
    channel.buffer.fill(0);
    if (job.action === "read") drive.medium.read(sector * drive.model.sectorBytes, channel.buffer.subarray(0, bytes));
    if (job.action === "verify" || job.action === "erase") {
      this.passing.at(start + drive.sectorTime);
    } else {
      const address = job.address + (job.oneWord ? 0 : progress.bytes);
      channel.begin({
        toMemory: job.action === "read",
        address,
        bytes,
        start,
        course: job.oneWord ? "one word" : "up",
      });
    }
  }

  private endSector(moved: number, timedOut: boolean): void {
    const { job, progress } = this.state;
    const { medium, model } = this.drive;
    const offset = this.sector * model.sectorBytes;
    const data = this.channel.buffer.subarray(0, model.sectorBytes);
    if ((job.action === "write" || job.action === "erase") && moved > 0) medium.write(offset, data);
    if (job.action === "compare")
      progress.differs ||= readBytes(medium, offset, moved).some((byte, at) => byte !== data[at]);

    progress.bytes += moved;
    if (moved > 0) {
      progress.sectors++;
      const end = job.action === "write" ? data.length : moved;
      progress.lastWord = data[end - 2] | (data[end - 1] << 8);
    }
    if (timedOut) progress.ending = "memory timeout";
    else if (progress.bytes === job.bytes) progress.ending = "complete";
    else if (this.sector === job.limit) progress.ending = "overrun";
    else this.beginSector();
    this.onProgress(job, progress);
  }
}
