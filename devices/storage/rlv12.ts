/** The RLV12 controller, with up to four RL01 or RL02 cartridge drives. The program does all its own seeking. */
import * as z from "zod";
import { MICROSECOND, MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import { RL01, RL02, rlModelFor } from "../../formats/media/disk-models.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { LOW_BYTE, merge, place, WHOLE_WORD } from "../../qbus/registers.ts";
import { type DiskJob, DiskTransfer, type Progress } from "./disk-transfer.ts";
import { readWords, writeWords } from "./packets.ts";
import { plainRegister } from "./plain-register.ts";
import { RlDrive } from "./rl-drive.ts";
import { crcOf, DRIVE_COMMAND, DRIVE_STATUS, RLBA, RLBAE, RLCS, RLDA, RLMP } from "./rlv12-registers.ts";

const { ERR, DE, NXM, HNF, DCRC, OPI, DRIVE, CRDY, IE, ADDRESS_HIGH, FUNCTION, DRDY } = RLCS.masks;
const { CYLINDER, HEAD, SECTOR } = RLDA.masks;
const ERRORS = NXM | HNF | DCRC | OPI;
/** The bits of RLBAE that RLCS also shows. */
const SHARED_ADDRESS_BITS = 0o3;

const FUNCTIONS = [
  "self-test",
  "compare",
  "get status",
  "seek",
  "read header",
  "write",
  "read",
  "read unchecked",
] as const;
type RlFunction = (typeof FUNCTIONS)[number];

const UNITS = 4;
/** 3.9 µs a word. */
const BYTE_TIME = 1_950;
/** A word goes down the drive's cable one bit at a time. */
const DRIVE_COMMAND_TIME = 20 * MICROSECOND;
const HEADER_TIME = 50 * MICROSECOND;
const SELF_TEST_TIME = 2 * MILLISECOND;
/** How long the controller tries before it reports an operation incomplete. */
const PATIENCE = 550 * MILLISECOND;
const FIFO_WORDS = 256;

const SETTINGS = z.strictObject({
  drive: z.enum(["rl01", "rl02"]).optional().describe("The kind of every drive; without it, each image's size decides"),
  address: addressSetting(0o174400),
  vector: vectorSetting(0o160),
  level: levelSetting(4),
});
type Settings = z.infer<typeof SETTINGS>;

export class Rlv12 extends Board {
  private readonly control = this.word("control");
  private readonly busAddress = this.word("busAddress");
  private readonly extension = this.word("extension");
  private readonly diskAddress = this.word("diskAddress");
  /** What RLMP gives, in turn. The last word stays. */
  private readonly state = this.keep({ silo: [0], errorsToCome: 0 });
  private readonly drives: readonly (RlDrive | undefined)[];
  private readonly transfer: DiskTransfer;
  private readonly interrupt: InterruptLine;
  private readonly replying = this.timer("replying", () => this.finish(this.state.errorsToCome));
  /** Does nothing but mark the moment at which DRDY sets, for a program that polls it. */
  private readonly settling = Array.from({ length: UNITS }, (_, unit) => this.timer(`seek${unit}`, () => {}));

  constructor(name: string, bus: Bus, { drive, address, vector, level }: Settings) {
    super(name, bus);
    const model = drive && { rl01: RL01, rl02: RL02 }[drive];
    this.drives = Array.from({ length: UNITS }, (_, unit) => {
      const medium = bus.world.media.drive(`${name}${unit}`);
      return medium && new RlDrive(`${name}${unit}`, bus.world, medium, model ?? rlModelFor(medium.length));
    });
    const design = { addressBits: 22, byteTime: BYTE_TIME } as const;
    this.transfer = new DiskTransfer(name, bus, this.drives, design, (job, progress) => this.advance(job, progress));
    this.interrupt = this.interruptLine("done", { vector, level });
    this.mapRegisters(address, [
      { layout: RLCS, peek: () => this.peekControl(), write: (value, lanes) => this.writeControl(value, lanes) },
      plainRegister(RLBA, this.busAddress),
      plainRegister(RLDA, this.diskAddress),
      {
        layout: RLMP,
        peek: () => this.state.silo[0],
        read: () => this.readSilo(),
        write: (value, lanes) => this.fillSilo(merge(this.state.silo[0], value, lanes)),
      },
      plainRegister(RLBAE, this.extension),
    ]);
    this.reset();
  }

  protected reset(): void {
    this.transfer.cancel();
    this.replying.cancel();
    for (const word of [this.busAddress, this.extension, this.diskAddress]) word.value = 0;
    for (const drive of this.drives) drive?.clearErrors();
    this.control.value = CRDY;
    this.fillSilo(0);
  }

  private get drive(): RlDrive | undefined {
    return this.drives[this.control.field(DRIVE)];
  }

  private peekControl(): number {
    const { drive } = this;
    let status = merge(this.control.value, place(this.extension.value, ADDRESS_HIGH), ADDRESS_HIGH);
    if (drive && !drive.isSeeking) status |= DRDY;
    if (drive?.hasError) status |= DE;
    return status & (DE | ERRORS) ? status | ERR : status;
  }

  private writeControl(value: number, lanes: number): void {
    const wasReady = this.control.has(CRDY);
    this.control.accept(RLCS, value, wasReady ? lanes : lanes & IE);
    if (wasReady && lanes & ADDRESS_HIGH)
      this.extension.setField(SHARED_ADDRESS_BITS, this.control.field(ADDRESS_HIGH));
    if (wasReady && !this.control.has(CRDY)) this.go(FUNCTIONS[this.control.field(FUNCTION)]);
    this.interrupt.follow(this.control.hasAll(CRDY | IE));
  }

  private readSilo(): number {
    const [word, ...rest] = this.state.silo;
    if (rest.length > 0) this.state.silo = rest;
    return word;
  }

  private fillSilo(...words: number[]): void {
    this.state.silo = words;
  }

  private go(chosen: RlFunction): void {
    const { drive } = this;
    this.control.clear(ERRORS);
    if (chosen === "self-test") this.testSelf();
    else if (chosen === "get status") this.getStatus(drive);
    else if (drive === undefined) this.reply(PATIENCE, OPI);
    else if (chosen === "seek") this.seek(drive);
    else if (chosen === "read header") this.readHeader(drive);
    else this.moveData(drive, chosen);
  }

  private reply(delay: Nanoseconds, errors = 0): void {
    this.state.errorsToCome = errors;
    this.replying.after(delay);
  }

  private finish(errors: number): void {
    this.control.set(CRDY | errors);
    this.interrupt.follow(this.control.has(IE));
  }

  /** A unit with no image is a drive with no cartridge. */
  private getStatus(drive: RlDrive | undefined): void {
    if (!this.diskAddress.hasAll(DRIVE_COMMAND.MARKER | DRIVE_COMMAND.GET_STATUS)) {
      this.reply(PATIENCE, OPI);
      return;
    }
    if (this.diskAddress.has(DRIVE_COMMAND.RESET)) drive?.clearErrors();
    this.fillSilo(drive?.status ?? DRIVE_STATUS.BRUSHES_HOME);
    this.reply(DRIVE_COMMAND_TIME);
  }

  /** The controller is free as soon as the drive has its orders, and no interrupt marks the end of the seek. */
  private seek(drive: RlDrive): void {
    drive.move(this.diskAddress.value);
    this.settling[this.control.field(DRIVE)].at(drive.readyAt);
    this.reply(DRIVE_COMMAND_TIME);
  }

  private readHeader(drive: RlDrive): void {
    const header = place(drive.track, CYLINDER | HEAD) | drive.nextSector;
    this.fillSilo(header, 0, crcOf(header, 0));
    this.reply(drive.startOf(drive.nextSector) + HEADER_TIME - this.now);
  }

  /** A transfer stays on its track. */
  private moveData(drive: RlDrive, chosen: "compare" | "write" | "read" | "read unchecked"): void {
    const { sectorsPerTrack } = drive.model;
    const isChecked = chosen !== "read unchecked";
    const sector = isChecked ? this.diskAddress.field(SECTOR) : drive.nextSector;
    if (isChecked && (this.diskAddress.field(CYLINDER | HEAD) !== drive.track || sector >= sectorsPerTrack)) {
      this.reply(PATIENCE, OPI | HNF);
    } else if (chosen === "write" && drive.medium.writeLocked) {
      drive.refuseWrite();
      this.reply(DRIVE_COMMAND_TIME);
    } else {
      this.transfer.begin({
        action: isChecked ? chosen : "read",
        unit: this.control.field(DRIVE),
        sector: drive.track * sectorsPerTrack + sector,
        limit: (drive.track + 1) * sectorsPerTrack,
        address: this.memoryAddress & ~1,
        bytes: 2 * (0x10000 - this.state.silo[0]),
      });
    }
  }

  private get memoryAddress(): number {
    return (this.extension.value << 16) | this.busAddress.value;
  }

  private set memoryAddress(address: number) {
    this.busAddress.value = address & WHOLE_WORD;
    this.extension.value = (address >> 16) & RLBAE.masks.ADDRESS;
  }

  private advance(job: DiskJob, { bytes, differs, ending }: Progress): void {
    this.memoryAddress = job.address + bytes;
    this.fillSilo(((bytes - job.bytes) / 2) & WHOLE_WORD);
    if (ending !== "memory timeout") this.diskAddress.value = (this.diskAddress.value + 1) & WHOLE_WORD;
    const errors = differs ? DCRC : 0;
    if (ending === "complete") this.finish(errors);
    if (ending === "overrun") this.reply(PATIENCE, errors | OPI | HNF);
    if (ending === "memory timeout") this.finish(errors | NXM);
  }

  /**
   * Six steps, each of which counts itself in RLDA's low byte. The third fills the FIFO from memory, and empties all
   * but one word of it just above. The rest leave two CRCs in the silo.
   */
  private testSelf(): void {
    const afterStep = (step: number): number => merge(this.diskAddress.value, this.diskAddress.value + step, LOW_BYTE);
    const errors = this.testFifo();
    if (errors === 0) this.fillSilo(crcOf(afterStep(3)), crcOf(crcOf(afterStep(4))));
    this.diskAddress.value = afterStep(errors === 0 ? 6 : 2);
    this.reply(errors & OPI ? PATIENCE : SELF_TEST_TIME, errors);
  }

  private testFifo(): number {
    if (0x10000 - this.state.silo[0] !== 2 * FIFO_WORDS - 1) return OPI | HNF;
    const fifo = readWords(this.bus, this.name, this.memoryAddress & ~1, FIFO_WORDS);
    this.memoryAddress += fifo.byteLength;
    if (fifo.length < FIFO_WORDS) return NXM;
    const written = writeWords(this.bus, this.name, this.memoryAddress & ~1, fifo.subarray(0, -1));
    this.memoryAddress += 2 * written;
    return written < FIFO_WORDS - 1 ? NXM : 0;
  }
}

export const RLV12: BoardType<Settings> = {
  name: "rl",
  title: "RL01 and RL02 cartridge disks, on an RLV12",
  registers: [RLCS, RLBA, RLDA, RLMP, RLBAE],
  settings: SETTINGS,
  create: (name, bus, settings) => new Rlv12(name, bus, settings),
};
