/**
 * A snapshot as a file, version 1: a gzip stream that holds one line of JSON, then the bytes of the typed arrays that
 * the JSON refers to. Fields go by name, so that a later release can add some and still read it.
 */
import { gunzipSync, gzipSync } from "fflate";
import { InputError } from "../core/errors.ts";
import type { Snapshot, TypedArray } from "../core/snapshots.ts";
import { decodeText, encodeText } from "../core/text.ts";
import { isTable, type Table } from "../core/toml.ts";
import type { Machine } from "./machine.ts";

const FORMAT = "pdp11 snapshot";
const VERSION = 1;
const LINE_FEED = 0x0a;

/** Far more than 4 MB of memory and the largest disks. */
const LARGEST_BYTES = 2 ** 30;

const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float64Array };

interface Header {
  readonly format: string;
  readonly version: number;
  /** What must be the same in the machine that resumes it. */
  readonly build: Table;
  readonly state: unknown;
}

export function encodeSnapshot(machine: Machine): Uint8Array {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const header: Header = { format: FORMAT, version: VERSION, build: buildOf(machine), state: machine.snapshot(true) };
  const json = JSON.stringify(header, (_, value: unknown) => {
    if (value === undefined) return { $: "undefined" };
    if (typeof value === "number" && !Number.isFinite(value)) return { $: "number", text: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    offset += value.byteLength;
    return { $: value.constructor.name, from: offset - value.byteLength, to: offset };
  });

  const line = encodeText(`${json}\n`);
  const whole = new Uint8Array(line.length + offset);
  let filled = 0;
  for (const piece of [line, ...arrays]) {
    whole.set(piece, filled);
    filled += piece.length;
  }
  return gzipSync(whole, { level: 3, mtime: 0 });
}

/** Puts a machine into the state that the file holds. It must have been built as the saved one was. */
export function resumeSnapshot(machine: Machine, file: string, bytes: Uint8Array): void {
  const { build, state } = decode(file, bytes);
  const difference = firstDifference(build, buildOf(machine), []);
  if (difference) throw new InputError(`${difference}; start the system as it was started then`, { file });
  try {
    machine.restore(state as Snapshot);
  } catch (error) {
    throw new InputError(error instanceof InputError ? error.message : "the snapshot is damaged; take it again", {
      file,
    });
  }
}

function buildOf({ description, world }: Machine): Table {
  const { application, memory, cpu, boards } = description;
  return {
    application,
    memory,
    cpu,
    "clock.start": world.powerOn,
    ...Object.fromEntries(boards.map(({ name, settings }) => [name, settings])),
  };
}

/** A setting that the snapshot lacks is newer than it, and is no difference. */
function firstDifference(saved: unknown, present: unknown, path: readonly string[]): string | undefined {
  if (isTable(saved) && isTable(present)) {
    return Object.keys(saved)
      .map((key) => firstDifference(saved[key], present[key], [...path, key]))
      .find((difference) => difference !== undefined);
  }
  if (JSON.stringify(saved) === JSON.stringify(present)) return undefined;
  if (present === undefined) return `the snapshot is of a machine with "${path.join(".")}", which this one lacks`;
  return `the snapshot has ${path.join(".")} = ${JSON.stringify(saved)}, and this machine has ${JSON.stringify(present)}`;
}

function decode(file: string, bytes: Uint8Array): Header {
  const foreign = new InputError("this is not a snapshot, or it is damaged; --snapshot FILE writes one", { file });
  if (bytes.length < 4) throw foreign;
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  if (length > LARGEST_BYTES) throw foreign;

  let header: Header;
  try {
    // The buffer is as long as the stream says that it is, so nothing can expand past that.
    const whole = gunzipSync(bytes, { out: new Uint8Array(length) });
    if (checksumOf(gzipSync(whole, { level: 0 })) !== checksumOf(bytes)) throw foreign;
    const end = whole.indexOf(LINE_FEED);
    header = revive(JSON.parse(decodeText(whole.subarray(0, end))), whole.subarray(end + 1)) as Header;
  } catch {
    throw foreign;
  }
  if (header?.format !== FORMAT) throw foreign;
  if (header.version > VERSION) throw new InputError("this snapshot is from a later release; upgrade pdp11", { file });
  return header;
}

/** fflate writes gzip's checksum, but does not check it. */
function checksumOf(gzip: Uint8Array): string {
  return gzip.subarray(-8, -4).join();
}

function revive(value: unknown, arrays: Uint8Array): unknown {
  if (Array.isArray(value)) return value.map((item) => revive(item, arrays));
  if (!isTable(value)) return value;
  if (value.$ === "undefined") return undefined;
  if (value.$ === "number") return Number(value.text);
  if (typeof value.$ !== "string") {
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, revive(field, arrays)]));
  }
  const Kind = ARRAYS[value.$ as keyof typeof ARRAYS] as new (buffer: ArrayBuffer) => TypedArray;
  return new Kind(arrays.slice(value.from as number, value.to as number).buffer);
}
