/** An MSCP disk controller in the manner of the RQDX3, with up to four drives. It does its commands in order. */
import * as z from "zod";
import { MICROSECOND, MILLISECOND, SECOND } from "../../core/time.ts";
import { BLOCK_BYTES, MSCP_MODELS, type MscpModel, mscpModelFor } from "../../formats/media/disk-models.ts";
import { addressSetting, type BoardType, levelSetting } from "../../qbus/board.ts";
import type { Bus } from "../../qbus/bus.ts";
import { LOW_BYTE } from "../../qbus/registers.ts";
import { DiskDrive, type Mechanics } from "./disk-drive.ts";
import { type DiskJob, DiskTransfer, type Progress } from "./disk-transfer.ts";
import { CONTROLLER_MODEL, IP, MICROCODE_VERSION, MscpPort, SA } from "./mscp-port.ts";
import {
  DEVICE_CLASS,
  END,
  identifier,
  longAt,
  MODIFIER,
  mediaType,
  OPCODE,
  STATUS,
  UNIT_FLAG,
  WORD,
  wordsOf,
} from "./mscp-protocol.ts";

const UNITS = 4;
/** Every model has the pace of an RD54: 3,600 turns a minute, and 5 Mbit/s. */
const REVOLUTION = Math.round(SECOND / 60);
const SECTORS_PER_REVOLUTION = 17;
const BYTE_TIME = 1_600;
const SEEKS = { shortestSeek: 5 * MILLISECOND, longestSeek: 55 * MILLISECOND };
/** An estimate of the microcode's work on one command. */
const COMMAND_TIME = 800 * MICROSECOND;
const TIMEOUT_SECONDS = 120;
const CONTROLLER_REPLACES_BAD_BLOCKS = 0o100000;
const ADDRESS_MASK = 0o17777777;

const ACTIONS = new Map<number, DiskJob["action"]>([
  [OPCODE.READ, "read"],
  [OPCODE.WRITE, "write"],
  [OPCODE.COMPARE_HOST_DATA, "compare"],
  [OPCODE.ACCESS, "verify"],
  [OPCODE.ERASE, "erase"],
]);

const SETTINGS = z.strictObject({
  drive: z
    .enum(MSCP_MODELS.map(({ name }) => name.toLowerCase()))
    .optional()
    .describe("The kind of every drive; without it, each image's size decides"),
  address: addressSetting(0o172150),
  level: levelSetting(4),
});
type Settings = z.infer<typeof SETTINGS>;

export class MscpController extends MscpPort {
  private readonly drives: readonly (DiskDrive | undefined)[];
  private readonly transfer: DiskTransfer;
  private readonly state = this.keep({
    command: [] as readonly number[],
    online: new Uint8Array(UNITS),
    softwareProtected: new Uint8Array(UNITS),
  });

  constructor(name: string, bus: Bus, { drive, address, level }: Settings) {
    super(name, bus, address, level);
    const chosen = MSCP_MODELS.find((model) => model.name.toLowerCase() === drive);
    this.drives = Array.from({ length: UNITS }, (_, unit) => {
      const medium = bus.world.media.drive(`${name}${unit}`);
      if (medium === undefined) return undefined;
      const model = chosen ?? mscpModelFor(medium.length);
      const mechanics: Mechanics = {
        ...SEEKS,
        revolution: (REVOLUTION * model.sectorsPerTrack) / SECTORS_PER_REVOLUTION,
      };
      return new DiskDrive(`${name}${unit}`, bus.world, medium, model, mechanics);
    });
    const design = { addressBits: 22, byteTime: BYTE_TIME } as const;
    this.transfer = new DiskTransfer(name, bus, this.drives, design, (_job, progress) => this.advance(progress));
  }

  protected override reset(): void {
    super.reset();
    this.transfer.cancel();
    this.state.online.fill(0);
    this.state.softwareProtected.fill(0);
  }

  private get opcode(): number {
    return this.state.command[WORD.OPCODE] & LOW_BYTE;
  }

  private get unit(): number {
    return this.state.command[WORD.UNIT];
  }

  private get drive(): DiskDrive | undefined {
    return this.drives[this.unit];
  }

  private hasModifier(modifier: number): boolean {
    return (this.state.command[WORD.MODIFIERS] & modifier) !== 0;
  }

  protected execute(command: readonly number[]): void {
    this.state.command = command;
    const action = ACTIONS.get(this.opcode);
    if (action) this.moveData(action);
    else this.control();
  }

  private control(): void {
    const { command, online } = this.state;
    // Each command ends before the next is looked at, so none is ever left to abort or to report on.
    const otherCommand = command.slice(WORD.BYTE_COUNT, WORD.BYTE_COUNT + 2);
    switch (this.opcode) {
      case OPCODE.SET_CONTROLLER_CHARACTERISTICS:
        this.end(STATUS.SUCCESS, controllerCharacteristics(command[WORD.FLAGS]));
        break;
      case OPCODE.GET_UNIT_STATUS:
        this.getUnitStatus();
        break;
      case OPCODE.ONLINE:
      case OPCODE.SET_UNIT_CHARACTERISTICS:
        this.setUnitCharacteristics();
        break;
      case OPCODE.AVAILABLE:
        if (this.drive) online[this.unit] = 0;
        this.end(this.drive ? STATUS.SUCCESS : STATUS.UNKNOWN_UNIT);
        break;
      case OPCODE.ABORT:
        this.end(STATUS.SUCCESS, otherCommand);
        break;
      case OPCODE.GET_COMMAND_STATUS:
        this.end(STATUS.SUCCESS, [...otherCommand, 0, 0]);
        break;
      case OPCODE.DETERMINE_ACCESS_PATHS:
      case OPCODE.COMPARE_CONTROLLER_DATA:
      case OPCODE.FLUSH:
        this.end(STATUS.SUCCESS);
        break;
      default:
        this.end(STATUS.INVALID_OPCODE, [], END);
    }
  }

  private end(status: number, details: readonly number[] = [], endCode = END | this.opcode): void {
    const reference = this.state.command.slice(WORD.REFERENCE, WORD.REFERENCE + 2);
    this.respond([...reference, this.unit, 0, endCode, status, ...details], COMMAND_TIME);
  }

  private unitStatus(): number {
    if (this.drive === undefined) return STATUS.UNKNOWN_UNIT;
    return this.state.online[this.unit] ? STATUS.SUCCESS : STATUS.NOT_ONLINE;
  }

  /** With the modifier, it tells of the first drive from this unit on, or of unit 0 if there is none. */
  private getUnitStatus(): void {
    if (this.hasModifier(MODIFIER.NEXT_UNIT)) {
      const next = this.drives.findIndex((drive, unit) => drive !== undefined && unit >= this.unit);
      this.state.command = this.state.command.map((word, index) => (index === WORD.UNIT ? Math.max(next, 0) : word));
    }
    const { sectorsPerTrack = 0, heads = 0 } = this.drive?.model ?? {};
    const groupsPerCylinder = 1;
    this.end(this.unitStatus(), [...this.unitCharacteristics(), sectorsPerTrack, heads, groupsPerCylinder, 0, 0, 0]);
  }

  private setUnitCharacteristics(): void {
    const { drive, unit, state } = this;
    let status = this.unitStatus();
    if (drive && this.opcode === OPCODE.ONLINE) {
      status = state.online[unit] ? STATUS.ALREADY_ONLINE : STATUS.SUCCESS;
      state.online[unit] = 1;
    }
    if (status === STATUS.SUCCESS && this.hasModifier(MODIFIER.SET_WRITE_PROTECT)) {
      state.softwareProtected[unit] = state.command[WORD.FLAGS] & UNIT_FLAG.SOFTWARE_PROTECTED ? 1 : 0;
    }
    const serialNumber = wordsOf(unit + 1);
    this.end(status, [...this.unitCharacteristics(), ...wordsOf(drive?.model.blocks ?? 0), ...serialNumber]);
  }

  /** The twelve words with which three responses begin. */
  private unitCharacteristics(): number[] {
    const { drive, unit } = this;
    if (drive === undefined) return new Array(12).fill(0);
    const model = drive.model as MscpModel;
    let flags: number = UNIT_FLAG.REPLACES_BAD_BLOCKS;
    if (model.name.startsWith("RX")) flags |= UNIT_FLAG.REMOVABLE;
    if (drive.medium.writeLocked) flags |= UNIT_FLAG.HARDWARE_PROTECTED;
    if (this.state.softwareProtected[unit]) flags |= UNIT_FLAG.SOFTWARE_PROTECTED;
    const identity = identifier(unit + 1, DEVICE_CLASS.DISK, model.code);
    return [unit, flags, 0, 0, ...identity, ...wordsOf(mediaType(model)), unit, 0];
  }

  private moveData(action: DiskJob["action"]): void {
    const { command } = this.state;
    const job: DiskJob = {
      action,
      unit: this.unit,
      sector: longAt(command, WORD.BLOCK),
      limit: this.drive?.sectors ?? 0,
      address: longAt(command, WORD.BUFFER) & ADDRESS_MASK,
      bytes: longAt(command, WORD.BYTE_COUNT),
    };
    const status = this.unitStatus() || this.objectionTo(job);
    if (status === STATUS.SUCCESS && job.bytes > 0) this.transfer.begin(job);
    else this.endTransfer(status, 0);
  }

  private objectionTo({ action, unit, sector, limit, address, bytes }: DiskJob): number {
    const writes = action === "write" || action === "erase";
    const usesMemory = action !== "verify" && action !== "erase";
    if (usesMemory && address % 2 !== 0) return STATUS.ODD_ADDRESS;
    if (bytes % 2 !== 0) return STATUS.ODD_BYTE_COUNT;
    if (sector >= limit) return STATUS.INVALID_BLOCK;
    if (sector + bytes / BLOCK_BYTES > limit) return STATUS.INVALID_BYTE_COUNT;
    if (writes && this.drive?.medium.writeLocked) return STATUS.HARDWARE_PROTECTED;
    return writes && this.state.softwareProtected[unit] ? STATUS.SOFTWARE_PROTECTED : STATUS.SUCCESS;
  }

  private advance({ bytes, differs, ending }: Progress): void {
    if (ending === "memory timeout") this.endTransfer(STATUS.NO_MEMORY, bytes);
    else if (ending !== "none") this.endTransfer(differs ? STATUS.COMPARE_ERROR : STATUS.SUCCESS, bytes);
  }

  private endTransfer(status: number, bytes: number): void {
    this.end(status, [...wordsOf(bytes), ...new Array(8).fill(0)]);
  }
}

function controllerCharacteristics(hostFlags: number): number[] {
  const protocolVersion = 0;
  const flags = CONTROLLER_REPLACES_BAD_BLOCKS | (hostFlags & LOW_BYTE);
  const identity = identifier(1, DEVICE_CLASS.CONTROLLER, CONTROLLER_MODEL);
  return [protocolVersion, flags, TIMEOUT_SECONDS, MICROCODE_VERSION, ...identity, 0, 0];
}

export const MSCP: BoardType<Settings> = {
  name: "du",
  title: "MSCP disks, on an RQDX3",
  registers: [IP, SA],
  settings: SETTINGS,
  create: (name, bus, settings) => new MscpController(name, bus, settings),
};
