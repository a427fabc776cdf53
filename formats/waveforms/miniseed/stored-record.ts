/** A record that stays in its file until its samples are wanted. A long replay has a million, so each is small. */
import { InputError } from "../../../core/errors.ts";
import type { Instant } from "../../../core/time.ts";
import type { Reread } from "../reread.ts";
import type { PackedTrace, Samples } from "../trace.ts";
import { decodeSamples } from "./encodings.ts";
import type { RecordHeader } from "./record.ts";

export interface RecordFile {
  readonly name: string;
  readonly read: Reread;
  /** One copy of each id, for its records to share. */
  readonly ids: Map<string, string>;
}

export class StoredRecord implements PackedTrace {
  readonly id: string;
  readonly start: Instant;
  readonly sampleRate: number;
  readonly length: number;
  private readonly dataStart: number;
  private readonly dataBytes: number;
  private readonly littleEndian: boolean;

  constructor(
    private readonly file: RecordFile,
    at: number,
    header: RecordHeader,
    private readonly encoding: number,
  ) {
    this.id = file.ids.get(header.id) ?? header.id;
    file.ids.set(this.id, this.id);
    this.start = header.start;
    this.sampleRate = header.sampleRate;
    this.length = header.count;
    this.dataStart = at + header.dataOffset;
    this.dataBytes = header.length - header.dataOffset;
    this.littleEndian = header.littleEndian;
  }

  unpack(from: number, to: number): Samples {
    const data = this.file.read(this.dataStart, this.dataBytes);
    try {
      return decodeSamples(this.encoding, data, this.length, this.littleEndian).subarray(from, to);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError("the file changed while it was in use; run again", { file: this.file.name });
    }
  }
}
