/** The RK11 controller, or its Q-bus version the RKV11, with up to eight RK05 cartridge drives. */
import * as z from "zod";
import { MICROSECOND, MILLISECOND } from "../../core/time.ts";
import { RK05 } from "../../formats/media/disk-models.ts";
import { addressSetting, Board, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import type { InterruptLine } from "../../qbus/interrupts.ts";
import { place, WHOLE_WORD } from "../../qbus/registers.ts";
import { DiskDrive, type Mechanics } from "./disk-drive.ts";
import { type DiskJob, DiskTransfer, type Progress } from "./disk-transfer.ts";
import { plainRegister } from "./plain-register.ts";
import { RKBA, RKCS, RKDA, RKDB, RKDS, RKER, RKMR, RKWC } from "./rk11-registers.ts";

const { OVR, WLO, PGE, NXM, NXD, NXC, NXS, WCE } = RKER.masks;
const { ERR, HE, SCP, IBA, FMT, SSE, RDY, IDE, MEX, FUNCTION, GO } = RKCS.masks;
const { DRIVE, CYLINDER, SURFACE, SECTOR } = RKDA.masks;

const FUNCTIONS = ["control reset", "write", "read", "compare", "seek", "verify", "drive reset", "write lock"] as const;
type RkFunction = (typeof FUNCTIONS)[number];

const UNITS = 8;
const MECHANICS: Mechanics = {
  revolution: 40 * MILLISECOND,
  shortestSeek: 10 * MILLISECOND,
  longestSeek: 85 * MILLISECOND,
};
/** 11.1 µs a word. */
const BYTE_TIME = 5_550;
/** For a function that moves no data. */
const REPLY_TIME = 5 * MICROSECOND;
/** Even a seek to where the heads already are takes a moment. */
const SHORTEST_SEEK_REPORT = 200 * MICROSECOND;

const SETTINGS = z.strictObject({
  controller: z.enum(["rk11", "rkv11"]).default("rk11").describe("The RK11 has 18 address bits, the RKV11 only 16"),
  address: addressSetting(0o177400),
  vector: vectorSetting(0o220),
  level: levelSetting(5),
});
type Settings = z.infer<typeof SETTINGS>;

export class Rk11 extends Board {
  private readonly errors = this.word("errors");
  private readonly control = this.word("control");
  private readonly wordCount = this.word("wordCount");
  private readonly busAddress = this.word("busAddress");
  private readonly diskAddress = this.word("diskAddress");
  private readonly data = this.word("data");
  private readonly state = this.keep({
    /** Who waits to interrupt: the controller, then drives whose seeks have ended. */
    doneIsPending: false,
    seeksEnded: [] as number[],
    interruptingDrive: 0,
    lockedDrives: [] as number[],
  });
  private readonly drives: readonly (DiskDrive | undefined)[];
  private readonly transfer: DiskTransfer;
  private readonly interrupt: InterruptLine;
  private readonly replying = this.timer("replying", () => this.finish());
  private readonly readingHeaders = this.timer("header", () => this.readHeader());
  private readonly seekTimers = Array.from({ length: UNITS }, (_, unit) =>
    this.timer(`seek${unit}`, () => this.endSeek(unit)),
  );
  private readonly addressBits: 16 | 18;

  constructor(name: string, bus: Bus, { controller, address, vector, level }: Settings) {
    super(name, bus);
    this.addressBits = controller === "rk11" ? 18 : 16;
    this.drives = Array.from({ length: UNITS }, (_, unit) => {
      const medium = bus.world.media.drive(`${name}${unit}`);
      return medium && new DiskDrive(`${name}${unit}`, bus.world, medium, RK05, MECHANICS);
    });
    const design = { addressBits: this.addressBits, byteTime: BYTE_TIME };
    this.transfer = new DiskTransfer(name, bus, this.drives, design, (job, progress) => this.advance(job, progress));
    this.interrupt = this.interruptLine("done", { vector, level, onGrant: () => this.identifyInterrupt() });
    this.mapRegisters(address, [
      { layout: RKDS, followsTime: true, peek: () => this.peekDriveStatus() },
      { layout: RKER, peek: () => this.errors.value },
      { layout: RKCS, peek: () => this.peekControl(), write: (value, lanes) => this.writeControl(value, lanes) },
      plainRegister(RKWC, this.wordCount),
      plainRegister(RKBA, this.busAddress),
      {
        layout: RKDA,
        peek: () => this.diskAddress.value,
        write: (value, lanes) => this.diskAddress.accept(RKDA, value, this.control.has(RDY) ? lanes : 0),
      },
      { layout: RKMR, peek: () => 0 },
      { layout: RKDB, peek: () => this.data.value },
    ]);
    this.reset();
  }

  protected reset(): void {
    this.transfer.cancel();
    for (const timer of [this.replying, this.readingHeaders, ...this.seekTimers]) timer.cancel();
    for (const word of [this.errors, this.wordCount, this.busAddress, this.diskAddress, this.data]) word.value = 0;
    this.control.value = RDY;
    this.state.interruptingDrive = 0;
    this.updateInterrupt();
  }

  private get unit(): number {
    return this.diskAddress.field(DRIVE);
  }

  private get isProtected(): boolean {
    return this.drives[this.unit]?.medium.writeLocked || this.state.lockedDrives.includes(this.unit);
  }

  private peekDriveStatus(): number {
    const { ID, RK05, SOK, DRY, RWS, WPS, ON_SECTOR } = RKDS.masks;
    const drive = this.drives[this.unit];
    let status = place(this.state.interruptingDrive, ID);
    if (drive === undefined) return status;
    if (!drive.isSeeking) status |= RWS;
    if (this.isProtected) status |= WPS;
    if (drive.sectorCounter === this.diskAddress.field(SECTOR)) status |= ON_SECTOR;
    return status | RK05 | SOK | DRY | drive.sectorCounter;
  }

  private peekControl(): number {
    return this.control.value | (this.errors.value ? ERR : 0) | (this.errors.has(~WCE) ? HE : 0);
  }

  private writeControl(value: number, lanes: number): void {
    const wasEnabled = this.control.has(IDE);
    this.control.accept(RKCS, value, lanes);
    if (!wasEnabled && this.control.has(RDY)) this.state.doneIsPending = true;
    const chosen = FUNCTIONS[this.control.field(FUNCTION)];
    if (value & GO && chosen === "control reset") this.reset();
    else if (value & GO && this.control.has(RDY)) this.go(chosen as Exclude<RkFunction, "control reset">);
    this.updateInterrupt();
  }

  private go(chosen: Exclude<RkFunction, "control reset">): void {
    const drive = this.drives[this.unit];
    const objection = drive ? this.objectionTo(chosen, drive) : NXD;
    this.control.clear(RDY | SCP);
    this.errors.clear(WCE);
    this.errors.set(objection);
    this.state.doneIsPending = false;
    if (drive === undefined || objection !== 0) {
      this.replying.after(REPLY_TIME);
    } else if (chosen === "write lock") {
      if (!this.isProtected) this.state.lockedDrives.push(this.unit);
      this.replying.after(REPLY_TIME);
    } else if (chosen === "seek" || chosen === "drive reset") {
      drive.seek(chosen === "seek" ? this.diskAddress.field(CYLINDER) : 0);
      this.seekTimers[this.unit].at(Math.max(drive.readyAt, this.now + SHORTEST_SEEK_REPORT));
      this.replying.after(REPLY_TIME);
    } else if (chosen === "read" && this.control.has(FMT)) {
      this.awaitHeader(drive);
    } else {
      const bytes = 2 * (0x10000 - this.wordCount.value);
      const job = { unit: this.unit, sector: this.sector, limit: drive.sectors, address: this.memoryAddress, bytes };
      this.transfer.begin({ ...job, action: chosen, oneWord: this.control.has(IBA) });
    }
  }

  /** As bits of RKER. */
  private objectionTo(chosen: RkFunction, drive: DiskDrive): number {
    if (this.control.has(FMT) && chosen !== "read" && chosen !== "write") return PGE;
    if (chosen === "drive reset" || chosen === "write lock") return 0;
    if (chosen === "write" && this.isProtected) return WLO;
    const noCylinder = this.diskAddress.field(CYLINDER) >= drive.cylinders ? NXC : 0;
    return noCylinder | (this.diskAddress.field(SECTOR) >= RK05.sectorsPerTrack ? NXS : 0);
  }

  private get sector(): number {
    return this.diskAddress.field(CYLINDER | SURFACE) * RK05.sectorsPerTrack + this.diskAddress.field(SECTOR);
  }

  private set sector(sector: number) {
    this.diskAddress.setField(CYLINDER | SURFACE, Math.floor(sector / RK05.sectorsPerTrack));
    this.diskAddress.setField(SECTOR, sector % RK05.sectorsPerTrack);
  }

  private get memoryAddress(): number {
    return ((this.control.field(MEX) << 16) | (this.busAddress.value & ~1)) % 2 ** this.addressBits;
  }

  private set memoryAddress(address: number) {
    if (this.control.has(IBA)) return;
    this.busAddress.value = address & WHOLE_WORD;
    if (this.addressBits > 16) this.control.setField(MEX, address >> 16);
  }

  private advance(job: DiskJob, { bytes, sectors, lastWord, differs, ending }: Progress): void {
    this.data.value = lastWord;
    this.wordCount.value = ((bytes - job.bytes) / 2) & WHOLE_WORD;
    if (job.action !== "verify") this.memoryAddress = job.address + bytes;
    this.sector = job.sector + sectors;
    if (differs) this.errors.set(WCE);
    if (ending === "overrun") this.errors.set(OVR);
    if (ending === "memory timeout") this.errors.set(NXM);
    if (ending !== "none" || (differs && this.control.has(SSE))) this.finish();
  }

  private awaitHeader(drive: DiskDrive): void {
    drive.seek(this.diskAddress.field(CYLINDER));
    this.readingHeaders.at(drive.startOf(this.sector) + drive.sectorTime);
  }

  /** A sector's header is one word, which holds its cylinder. */
  private readHeader(): void {
    const drive = this.drives[this.unit] as DiskDrive;
    if (this.bus.dma.writeWord(this.name, this.memoryAddress, this.diskAddress.value & CYLINDER)) {
      this.memoryAddress += 2;
      this.sector++;
      this.wordCount.value = (this.wordCount.value + 1) & WHOLE_WORD;
      if (this.wordCount.value !== 0 && this.sector === drive.sectors) this.errors.set(OVR);
    } else {
      this.errors.set(NXM);
    }
    if (this.wordCount.value === 0 || this.errors.has(OVR | NXM)) this.finish();
    else this.awaitHeader(drive);
  }

  private finish(): void {
    this.transfer.cancel();
    this.control.set(RDY);
    this.state.doneIsPending = true;
    this.updateInterrupt();
  }

  private endSeek(unit: number): void {
    if (!this.state.seeksEnded.includes(unit)) this.state.seeksEnded.push(unit);
    this.updateInterrupt();
  }

  private identifyInterrupt(): void {
    const { state } = this;
    this.control.assign(SCP, !state.doneIsPending);
    if (!state.doneIsPending) state.interruptingDrive = state.seeksEnded.shift() ?? 0;
    state.doneIsPending = false;
    this.updateInterrupt();
  }

  /** The controller polls its drives only while it has nothing else to do. */
  private updateInterrupt(): void {
    const { state } = this;
    if (!this.control.has(IDE)) {
      state.doneIsPending = false;
      state.seeksEnded = [];
    }
    this.interrupt.request(this.control.has(RDY) && (state.doneIsPending || state.seeksEnded.length > 0));
  }
}

export const RK11: BoardType<Settings> = {
  name: "rk",
  title: "RK05 cartridge disks, on an RK11 or an RKV11",
  registers: [RKDS, RKER, RKCS, RKWC, RKBA, RKDA, RKMR, RKDB],
  settings: SETTINGS,
  create: (name, bus, settings) => new Rk11(name, bus, settings),
};
