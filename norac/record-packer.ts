/** Packs each channel's pieces into miniSEED records of 512 bytes, for SeedLink and the archive. */
import { InputError } from "../core/errors.ts";
import type { Instant } from "../core/time.ts";
import { encodeRecord, MOST_SAMPLES_IN_RECORD } from "../formats/waveforms/miniseed/encode-record.ts";
import { FIELD } from "../formats/waveforms/miniseed/layout.ts";
import { type Trace, timeOfSample } from "../formats/waveforms/trace.ts";
import { PieceJoiner } from "../formats/waveforms/writer.ts";

/** More than 32 ports can have. */
const MOST_CHANNELS = 10_000;
const TIME_TAG_IS_QUESTIONABLE = 0x80;

export interface PackedRecord {
  readonly id: string;
  readonly start: Instant;
  /** When the sample after its last is due. */
  readonly end: Instant;
  readonly bytes: Uint8Array;
}

interface Channel {
  readonly joiner: PieceJoiner;
  /** The time of the oldest sample that is in no record yet. */
  waitingSince: Instant | undefined;
  hasDoubtfulTime: boolean;
  records: number;
}

export class RecordPacker {
  private readonly channels = new Map<string, Channel>();

  constructor(private readonly emit: (record: PackedRecord) => void) {}

  /** Each channel's pieces come in time order. */
  add(piece: Trace, hasDoubtfulTime: boolean): void {
    const channel = this.channels.get(piece.id) ?? this.open(piece.id);
    if (channel.hasDoubtfulTime !== hasDoubtfulTime) channel.joiner.finish();
    channel.hasDoubtfulTime = hasDoubtfulTime;
    channel.joiner.add(piece);
    channel.waitingSince ??= piece.start;
  }

  /** Makes records, full or not, of each channel that has a sample from before this time waiting. */
  flush(before: Instant = Infinity): void {
    for (const { joiner, waitingSince = Infinity } of this.channels.values()) {
      if (waitingSince < before) joiner.finish();
    }
  }

  private open(id: string): Channel {
    if (this.channels.size >= MOST_CHANNELS)
      throw new InputError(`${id} is past the limit of 10,000 channels; send fewer`);
    const joiner = new PieceJoiner(MOST_SAMPLES_IN_RECORD, (run, isWhole) => this.pack(channel, run, isWhole));
    const channel: Channel = { joiner, waitingSince: undefined, hasDoubtfulTime: false, records: 0 };
    this.channels.set(id, channel);
    return channel;
  }

  private pack(channel: Channel, run: Trace, isWhole: boolean): number {
    let done = 0;
    do {
      const start = timeOfSample(run, done);
      const { bytes, count } = encodeRecord({ ...run, start, samples: run.samples.subarray(done) }, ++channel.records);
      if (channel.hasDoubtfulTime) bytes[FIELD.qualityFlags] |= TIME_TAG_IS_QUESTIONABLE;
      done += count;
      this.emit({ id: run.id, start, end: timeOfSample(run, done), bytes });
    } while (isWhole && done < run.samples.length);
    channel.waitingSince = isWhole ? undefined : timeOfSample(run, done);
    return done;
  }
}
