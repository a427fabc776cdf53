/** Reads WAV (RIFF WAVE): integer or floating-point samples, as they are stored. It has no ids and no date. */
import { InputError } from "../../core/errors.ts";
import { fromLatin1 } from "../../core/text.ts";
import { idFromLabel } from "./ids.ts";
import { decodeFixed, type FixedWidth, FLOAT32, FLOAT64, INT16, INT24, INT32 } from "./miniseed/encodings.ts";
import { NO_ID, piecesOf, type Reading, viewOf } from "./reader.ts";
import type { PackedTrace } from "./trace.ts";

const FORMAT = { pcm: 1, float: 3, extensible: 0xfffe };
/** Byte offsets in the "fmt " chunk. */
const FIELD = { format: 0, channels: 2, rate: 4, frameBytes: 12, subformat: 24 };
const SHORTEST_FORMAT_CHUNK = 16;
const RIFF_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const MOST_CHANNELS = 256;

const UINT8: FixedWidth = { width: 1, array: Int32Array, get: (view, at) => view.getUint8(at) };
const FORMS: Readonly<Record<number, readonly FixedWidth[]>> = {
  [FORMAT.pcm]: [UINT8, INT16, INT24, INT32],
  [FORMAT.float]: [FLOAT32, FLOAT64],
};

const tagAt = (bytes: Uint8Array, at: number): string => fromLatin1(bytes.subarray(at, at + 4));

export function isWav(bytes: Uint8Array): boolean {
  return tagAt(bytes, 0) === "RIFF" && tagAt(bytes, 8) === "WAVE";
}

export function readWav(bytes: Uint8Array, { options, note }: Reading): PackedTrace[] {
  const [format, data] = [findChunk(bytes, "fmt "), findChunk(bytes, "data")];
  if (!format || !data || format.body.length < SHORTEST_FORMAT_CHUNK) {
    throw new InputError("this WAV file lacks its format or its samples; it may be cut off");
  }
  const view = viewOf(format.body);
  const field = (offset: number): number => (offset + 2 <= view.byteLength ? view.getUint16(offset, true) : 0);
  const [channels, frameBytes] = [field(FIELD.channels), field(FIELD.frameBytes)];
  if (channels > MOST_CHANNELS) throw new InputError(`it has ${channels} channels, over the limit of ${MOST_CHANNELS}`);
  const kind = field(field(FIELD.format) === FORMAT.extensible ? FIELD.subformat : FIELD.format);
  const form = FORMS[kind]?.find(({ width }) => width === frameBytes / channels);
  if (!form) throw new InputError("this WAV file is compressed or damaged; save it as PCM or floating point");

  if (data.isCut) note("the file is cut off before the end of its samples");
  if (options.startTime === undefined) note("WAV has no date, so it is put at 1970-01-01; --start-time sets one");
  const rate = options.sampleRate ?? view.getUint32(FIELD.rate, true);
  const count = Math.floor(data.body.length / frameBytes);
  return Array.from({ length: channels }, (_, channel) => {
    const samples = decodeFixed(form, data.body.subarray(channel * form.width), count, true, frameBytes);
    return piecesOf(channels === 1 ? NO_ID : idFromLabel(`CH${channel + 1}`), options.startTime ?? 0, rate, samples);
  }).flat();
}

function findChunk(bytes: Uint8Array, tag: string): { body: Uint8Array; isCut: boolean } | undefined {
  const view = viewOf(bytes);
  for (let at = RIFF_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= bytes.length; ) {
    const start = at + CHUNK_HEADER_BYTES;
    const end = start + view.getUint32(at + 4, true);
    if (tagAt(bytes, at) === tag) return { body: bytes.subarray(start, end), isCut: end > bytes.length };
    at = end + (end % 2);
  }
  return undefined;
}
