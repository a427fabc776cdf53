import { memoryFiles } from "../../../core/files.ts";
import { readWaveforms } from "../../../formats/waveforms/read.ts";
import { waveformWriter } from "../../../formats/waveforms/write.ts";

/** 2019-07-04T17:33:19Z */
export const START = 1_562_261_599_000_000;

export function trace(samples, fields = {}) {
  const array = Array.isArray(samples) ? new Int32Array(samples) : samples;
  return { id: "AZ.BZN..HNZ", start: START, sampleRate: 250, samples: array, ...fields };
}

export function wiggle(length, amplitude = 3000) {
  return Array.from({ length }, (_, i) => Math.round(amplitude * Math.sin(i / 7) * Math.cos(i / 90)) | 0);
}

export const plain = ({ id, start, sampleRate, samples }) => ({ id, start, sampleRate, samples: [...samples] });

/** The traces in a file's content, with plain arrays, and the notes. */
export function read(content, options) {
  const { traces, notes } = readWaveforms(memoryFiles({ in: content }), ["in"], options);
  return { traces: traces.map(plain), notes };
}

/** The files that an export of the pieces makes, by name, and its notes. */
export function write(path, pieces) {
  const chunks = {};
  const writer = waveformWriter(path, (name) => {
    chunks[name] = [];
    return (bytes) => chunks[name].push(bytes.slice());
  });
  for (const piece of pieces) writer.add(piece);
  const notes = writer.finish();
  const files = Object.entries(chunks).map(([name, parts]) => [name, new Uint8Array(Buffer.concat(parts))]);
  return { files: Object.fromEntries(files), notes };
}

export const encoded = (path, ...pieces) => Object.values(write(path, pieces).files)[0];

/** Two channels of 16 bits at 100 samples/s, with a chunk of odd length before the samples. */
export function stereoWav(samples) {
  const format = Buffer.from("01000200640000009001000004001000", "hex");
  const chunk = (tag, body) => [tag, new Uint32Array([body.length]).buffer, body, Buffer.alloc(body.length % 2)];
  const data = Buffer.from(new Int16Array(samples).buffer);
  const parts = ["RIFF\0\0\0\0WAVE", ...chunk("fmt ", format), ...chunk("LIST", "odd"), ...chunk("data", data)];
  return new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));
}
