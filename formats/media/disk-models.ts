/** The disks that an image may be a copy of. An image is just the sectors in order, so its size is the main clue. */

export const BLOCK_BYTES = 512;

/** Also the name of the board, and the start of its units' names. */
export type DiskFamily = "rk" | "rl" | "du";

export interface DiskModel {
  readonly name: string;
  readonly family: DiskFamily;
  readonly blocks: number;
  readonly sectorBytes: number;
  readonly sectorsPerTrack: number;
  readonly heads: number;
}

export const RK05: DiskModel = {
  name: "RK05",
  family: "rk",
  blocks: 4872,
  sectorBytes: 512,
  sectorsPerTrack: 12,
  heads: 2,
};
export const RL01: DiskModel = {
  name: "RL01",
  family: "rl",
  blocks: 10240,
  sectorBytes: 256,
  sectorsPerTrack: 40,
  heads: 2,
};
export const RL02: DiskModel = { ...RL01, name: "RL02", blocks: 20480 };

export interface MscpModel extends DiskModel {
  /** What the drive calls itself in the protocol. */
  readonly code: number;
}

function mscp(name: string, code: number, blocks: number, sectorsPerTrack: number, heads: number): MscpModel {
  return { name, family: "du", code, blocks, sectorBytes: BLOCK_BYTES, sectorsPerTrack, heads };
}

const RD54 = mscp("RD54", 13, 311_200, 17, 15);
const RA92 = mscp("RA92", 29, 2_940_951, 73, 13);

/** Smallest first. */
export const MSCP_MODELS: readonly MscpModel[] = [
  mscp("RX50", 7, 800, 10, 1),
  mscp("RX33", 10, 2_400, 15, 2),
  mscp("RD51", 6, 21_600, 18, 4),
  mscp("RD31", 12, 41_560, 17, 4),
  mscp("RD52", 8, 60_480, 17, 8),
  mscp("RD32", 15, 83_236, 17, 6),
  mscp("RD53", 9, 138_672, 17, 8),
  mscp("RA80", 1, 237_212, 31, 14),
  RD54,
  mscp("RA70", 18, 547_041, 33, 11),
  mscp("RA81", 5, 891_072, 51, 14),
  mscp("RA82", 11, 1_216_665, 57, 15),
  mscp("RA72", 37, 1_953_300, 51, 20),
  mscp("RA90", 19, 2_376_153, 69, 13),
  RA92,
];

export function capacityOf(model: DiskModel): number {
  return model.blocks * BLOCK_BYTES;
}

/** An empty image is taken for the larger cartridge. */
export function rlModelFor(bytes: number): DiskModel {
  return bytes > 0 && bytes <= capacityOf(RL01) ? RL01 : RL02;
}

/** An image of no standard size gets an RD54 at least, since it may hold only the start of its volume. */
export function mscpModelFor(bytes: number): MscpModel {
  const exact = MSCP_MODELS.find((model) => capacityOf(model) === bytes);
  return exact ?? MSCP_MODELS.find((model) => model.blocks >= RD54.blocks && capacityOf(model) >= bytes) ?? RA92;
}
