/** Works out what an image is a copy of, from its framing, its size and its boot block. */
import { type ByteStore, readBytes } from "../../core/storage.ts";
import { BLOCK_BYTES, capacityOf, type DiskFamily, MSCP_MODELS, RK05, RL01, RL02 } from "./disk-models.ts";
import { TapeImage } from "./tape-image.ts";

/** Words that a boot block holds if it drives this controller at its usual address. */
const REGISTERS: readonly (readonly [DiskFamily, readonly number[]])[] = [
  ["du", [0o172150, 0o172152]],
  ["rl", [0o174400, 0o174404, 0o174406]],
  ["rk", [0o177404, 0o177406, 0o177412]],
];

/** How boot blocks begin, as a mask and a value: NOP, BR, JMP, RESET, CLR, MOV #N and MOV PC. */
const OPENINGS = [
  [0o177757, 0o000240],
  [0o177400, 0o000400],
  [0o177700, 0o000100],
  [0o177777, 0o000005],
  [0o177700, 0o005000],
  [0o177700, 0o012700],
  [0o177700, 0o010700],
] as const;

/** DEC's other disks, by their size in bytes. */
const OTHER_DISKS = new Map([
  [256_256, "RX01"],
  [512_512, "RX02"],
  [13_888_512, "RK06"],
  [27_540_480, "RK07"],
  [67_420_160, "RM02 or RM03"],
  [87_960_576, "RP04 or RP05"],
  [174_423_040, "RP06"],
  [256_196_608, "RM05"],
]);

/** A tape starts with a whole record, after two marks at most. Zeros alone would pass for marks, so they do not count. */
export function looksLikeTape(store: ByteStore): boolean {
  const image = new TapeImage(store);
  return [0, 4, 8].map((position) => image.entryAfter(position)).find(({ kind }) => kind !== "mark")?.kind === "record";
}

function bootBlockOf(store: ByteStore): Uint16Array {
  return new Uint16Array(readBytes(store, 0, BLOCK_BYTES).buffer);
}

export function hasEmptyBootBlock(store: ByteStore): boolean {
  return bootBlockOf(store).every((word) => word === 0);
}

export function startsLikeBootBlock(store: ByteStore): boolean {
  const [first] = bootBlockOf(store);
  return store.length >= BLOCK_BYTES && OPENINGS.some(([mask, value]) => (first & mask) === value);
}

export function unsupportedDisk(store: ByteStore): string | undefined {
  return OTHER_DISKS.get(store.length);
}

export function familyOfSize(bytes: number): DiskFamily | undefined {
  return [RK05, RL01, RL02, ...MSCP_MODELS].find((model) => capacityOf(model) === bytes)?.family;
}

export interface Identification {
  readonly family: DiskFamily;
  readonly by: "size" | "boot block";
}

/** The boot block outranks the size, since it can drive only the controller that it was written for. */
export function identifyDisk(store: ByteStore): Identification {
  const words = bootBlockOf(store);
  const named = REGISTERS.filter(([, registers]) => registers.some((word) => words.includes(word))).map(
    ([family]) => family,
  );
  const sized = familyOfSize(store.length);
  if (sized !== undefined && (named.length === 0 || named.includes(sized))) return { family: sized, by: "size" };
  if (named.length > 0) return { family: named[0], by: "boot block" };
  // Some images carry a little more than their disk did.
  const fitting = [RK05, RL02].find((model) => store.length <= 1.1 * capacityOf(model));
  return { family: fitting?.family ?? "du", by: "size" };
}
