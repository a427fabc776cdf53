/** An RL01 or RL02 drive with a cartridge in it. */
import type { Medium } from "../../core/media.ts";
import { readBytes } from "../../core/storage.ts";
import { MILLISECOND } from "../../core/time.ts";
import type { World } from "../../core/world.ts";
import { BLOCK_BYTES, type DiskModel, RL02 } from "../../formats/media/disk-models.ts";
import { extract } from "../../qbus/registers.ts";
import { DiskDrive, type Mechanics } from "./disk-drive.ts";
import { DRIVE_COMMAND, DRIVE_STATUS, RLDA } from "./rlv12-registers.ts";

const MECHANICS: Mechanics = {
  revolution: 25 * MILLISECOND,
  shortestSeek: 15 * MILLISECOND,
  longestSeek: 100 * MILLISECOND,
};

/** The table of bad sectors is four sectors long, and its copies fill the last track. */
const TABLE_SECTORS = 4;
/** A serial number in two words, then two zeros for a data cartridge. Ones follow, since no sector is bad. */
const TABLE_HEADING = [1, 0, 0, 0];

export class RlDrive extends DiskDrive {
  private readonly logic = this.keep({ head: 0, writeGateError: false }, "logic");

  constructor(unit: string, world: World, medium: Medium, model: DiskModel) {
    super(unit, world, medium, model, MECHANICS);
    if (this.isBlank() && !medium.writeLocked) this.writeBadSectorTable();
  }

  /** The cylinder and the head as one number. */
  get track(): number {
    return this.cylinder * this.model.heads + this.logic.head;
  }

  get hasError(): boolean {
    return this.logic.writeGateError;
  }

  refuseWrite(): void {
    this.logic.writeGateError = true;
  }

  clearErrors(): void {
    this.logic.writeGateError = false;
  }

  /** The drive is told how far to go, not where. The guard bands stop it at each edge. */
  move(command: number): void {
    const distance = extract(command, RLDA.masks.CYLINDER) * (command & DRIVE_COMMAND.INWARDS ? 1 : -1);
    this.seek(Math.max(0, Math.min(this.cylinder + distance, this.cylinders - 1)));
    this.logic.head = extract(command, DRIVE_COMMAND.SELECT_HEAD);
  }

  get status(): number {
    let status = DRIVE_STATUS.BRUSHES_HOME | DRIVE_STATUS.HEADS_OUT;
    if (this.logic.head === 1) status |= DRIVE_STATUS.HEAD;
    if (this.model === RL02) status |= DRIVE_STATUS.RL02;
    if (this.logic.writeGateError) status |= DRIVE_STATUS.WRITE_GATE_ERROR;
    if (this.medium.writeLocked) status |= DRIVE_STATUS.WRITE_LOCKED;
    return status | (this.isSeeking ? DRIVE_STATUS.SEEKING : DRIVE_STATUS.LOCKED_ON);
  }

  /** Stops at the first byte that is not zero, which on a disk in use comes at once. */
  private isBlank(): boolean {
    const { medium } = this;
    for (let offset = 0; offset < medium.length; offset += 16 * BLOCK_BYTES) {
      if (readBytes(medium, offset, 16 * BLOCK_BYTES).some((byte) => byte !== 0)) return false;
    }
    return true;
  }

  /** Every cartridge left the factory with one (DEC Standard 144), and systems will not initialise one without. */
  private writeBadSectorTable(): void {
    const { sectorBytes, sectorsPerTrack } = this.model;
    const track = new Uint16Array((sectorsPerTrack * sectorBytes) / 2).fill(0o177777);
    for (let start = 0; start < track.length; start += (TABLE_SECTORS * sectorBytes) / 2)
      track.set(TABLE_HEADING, start);
    this.medium.write((this.sectors - sectorsPerTrack) * sectorBytes, new Uint8Array(track.buffer));
  }
}
