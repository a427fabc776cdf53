/** A machine to fit a disk or tape image, so that one can be booted with no description. */
import { InputError } from "../../core/errors.ts";
import { baseName, extensionOf } from "../../core/files.ts";
import type { ByteStore } from "../../core/storage.ts";
import { isTable, type Table } from "../../core/toml.ts";
import {
  familyOfSize,
  hasEmptyBootBlock,
  identifyDisk,
  looksLikeTape,
  startsLikeBootBlock,
  unsupportedDisk,
} from "../../formats/media/identify.ts";
import type { Overrides } from "../description.ts";
import { modelFor, notesOnDisk } from "./image-notes.ts";
import { boardsForUnits, parseUnit } from "./units.ts";

export { boardsForUnits } from "./units.ts";

export interface ImageSystem {
  /** A description, before the overrides. */
  readonly table: Table;
  /** Where the image goes. */
  readonly unit: string;
  readonly notes: readonly string[];
}

/** Systems for the older controllers count on 18-bit addresses reaching all of memory. */
const MEMORY = { "18-bit": "256K", "22-bit": "4M" };

const OTHER_USES: readonly (readonly [RegExp, string])[] = [
  [/^\.(mac|obj|lda|sav|ptap)$/, 'give a program to "pdp11 run"'],
  [/^\.(mseed|miniseed|ms|seed|sac|wav|csv)$/, "give a seismogram to --replay"],
  [/^\.(tap|tpc)$/, "a tape must be in SIMH's format, with its first record whole"],
  [/^\.vhd$/, "have SIMH copy a VHD to a plain image"],
];

/** Setting `bootstrap.unit` names the drive, and spares the image every test. */
export function describeImage(path: string, store: ByteStore, overrides: Overrides = {}): ImageSystem {
  const chosen = (table: string, key: string): unknown =>
    overrides[`${table}.${key}`] ?? (isTable(overrides[table]) ? overrides[table][key] : undefined);
  const givenUnit = chosen("bootstrap", "unit");
  const { unit, reason } = givenUnit === undefined ? findUnit(path, store) : { unit: String(givenUnit), reason: "" };
  const { board } = parseUnit(unit);
  const memory = MEMORY[board === "du" ? "22-bit" : "18-bit"];
  const table: Table = {
    summary: `The system on ${baseName(path)}`,
    application: "bootstrap",
    bootstrap: { unit },
    memory,
    console: {},
    // RSTS/E, for one, will not start without the flag.
    "line-clock": { monitor: true },
    ...(board === "tape" ? { tape: { controller: "tm11" } } : boardsForUnits([unit])),
  };

  const givenDrive = chosen(board, "drive");
  const model = givenDrive === undefined ? modelFor(board, store.length) : undefined;
  const tape = `a tape on a ${chosen("tape", "controller") === "ts11" ? "TS-11" : "TM11"}`;
  const drive = board === "tape" ? tape : `an ${model?.name ?? String(givenDrive).toUpperCase()}`;
  const notes = [
    `booting it as ${drive}${reason}, in ${unit}, with ${overrides.memory ?? memory} of memory`,
    ...(model ? notesOnDisk(store, model) : []),
  ];
  return { table, unit, notes: notes.map((note) => `${path}: ${note}`) };
}

function findUnit(path: string, store: ByteStore): { unit: string; reason: string } {
  const refuse = (message: string): never => {
    throw new InputError(message, { file: path });
  };
  if (store.length === 0) refuse("the file is empty");
  if (looksLikeTape(store)) return { unit: "tape0", reason: "" };

  const other = unsupportedDisk(store);
  if (other) refuse(`this is the size of an ${other} disk; only RK05, RL01, RL02 and MSCP disks can be booted`);
  const isDiskSized = familyOfSize(store.length) !== undefined;
  const { family, by } = identifyDisk(store);
  if (hasEmptyBootBlock(store)) {
    refuse(`its first block is all zeros, so it cannot be booted; for a data disk, use --attach ${family}1=FILE`);
  }
  if (!isDiskSized && !startsLikeBootBlock(store)) {
    const cure = OTHER_USES.find(([extension]) => extension.test(extensionOf(path)))?.[1];
    refuse(
      `this is not a disk or tape image; ${cure ?? "if it is one, name its drive, as in --set bootstrap.unit=rk0"}`,
    );
  }
  return { unit: `${family}0`, reason: ` (going by its ${by})` };
}
