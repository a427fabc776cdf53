/** What a user should know about an image that is going into a drive. */
import { counted } from "../../core/numbers.ts";
import type { ByteStore } from "../../core/storage.ts";
import {
  BLOCK_BYTES,
  capacityOf,
  type DiskModel,
  mscpModelFor,
  RK05,
  rlModelFor,
} from "../../formats/media/disk-models.ts";
import { looksLikeTape } from "../../formats/media/identify.ts";
import { surveyTape } from "../../formats/media/tape-image.ts";

/** The drive that a board gives to an image, unless its settings say otherwise. */
export function modelFor(board: string, bytes: number): DiskModel | undefined {
  if (board === "rk") return RK05;
  if (board === "rl") return rlModelFor(bytes);
  return board === "du" ? mscpModelFor(bytes) : undefined;
}

export function notesOnDisk(store: ByteStore, model: DiskModel): string[] {
  const excess = store.length - capacityOf(model);
  if (looksLikeTape(store)) return ["this looks like a tape, not a disk; attach it as tape0"];
  if (store.length === 0) return [`it is empty, so it is a blank ${model.name}`];
  if (excess > 0) return [`it is ${amount(excess)} longer than an ${model.name}; the guest cannot reach those`];
  if (excess < 0) return [`it is ${amount(-excess)} short of an ${model.name}; they read as zeros`];
  return [];
}

function amount(bytes: number): string {
  return bytes % BLOCK_BYTES === 0 ? counted(bytes / BLOCK_BYTES, "block") : counted(bytes, "byte");
}

export function notesOnTape(store: ByteStore): string[] {
  const { records, badRecords, unpadded, damage } = surveyTape(store);
  const notes: string[] = [];
  if (unpadded) notes.push("records of odd length are not padded, so it is read as E11's tape format");
  if (badRecords > 0) notes.push(`the guest will get a data error from ${counted(badRecords, "record")} marked as bad`);
  if (damage) notes.push(`${damage}; the guest can read ${counted(records, "record")}, and then gets an error`);
  return notes;
}
