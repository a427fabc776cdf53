/** A controller on a bench: its cables, files and wall clock are the test's. */
import { memoryFiles } from "../../core/files.ts";
import { MemoryStore } from "../../core/storage.ts";
import { encodeText } from "../../core/text.ts";
import { encodeDataPacket } from "../../formats/reftek/packets.ts";
import { Controller, prepareInputs } from "../../norac/controller.ts";
import { StoredConfiguration } from "../../norac/status/stored-configuration.ts";
import { formatLoop, Loop } from "../../norac/todisk/loop.ts";

/** 1992-03-31T12:00:00Z, in microseconds and in seconds. */
export const NOON = 702_043_200_000_000;
export const NOON_SECOND = NOON / 1e6;

export function bench(toml, { files = {}, traces = [], stored = undefined, present = NOON } = {}) {
  const rig = { blocks: [], warnings: [], notes: [], saved: [], cables: {}, sent: {}, elapsed: 0 };
  const surroundings = {
    files: memoryFiles(files),
    traces: () => traces,
    plug(name, _cable, hear) {
      rig.cables[name] = hear;
      rig.sent[name] ??= [];
      return {
        send: (bytes) => rig.sent[name].push(String.fromCharCode(...bytes)) > 0,
        close: () => delete rig.cables[name],
      };
    },
    elapsed: () => rig.elapsed,
    hostTime: () => present + rig.elapsed,
    blankTape: () => new MemoryStore(),
    say: (text) => rig.notes.push(text),
    warn: (text) => rig.warnings.push(text),
  };
  const configuration = new StoredConfiguration({
    name: "norac.toml",
    bytes: encodeText(toml),
    save: (text) => rig.saved.push(text),
  });
  const inputs = prepareInputs(configuration.current, surroundings);
  const controller = new Controller(configuration.current, inputs, surroundings, {
    stored,
    deliver: (block) => rig.blocks.push(block),
  });

  /** Lets time pass until so many seconds after the start. */
  function runTo(seconds) {
    rig.elapsed = Math.round(seconds * 1e6);
    controller.advance(controller.start + rig.elapsed);
  }
  return Object.assign(rig, {
    controller,
    configuration,
    runTo,
    /** Each is [seconds after the start, the cable's name, bytes]. */
    arrive(arrivals) {
      for (const [seconds, name, bytes] of arrivals.toSorted((a, b) => a[0] - b[0])) {
        runTo(seconds);
        rig.cables[name]?.(bytes);
      }
    },
    counts: (port) => controller.portNamed(port).counts,
    runs: (id) =>
      runsOf(
        rig.blocks.flatMap((block) => block.pieces),
        id,
      ),
  });
}

/** One channel's unbroken runs, with plain arrays. */
export function runsOf(pieces, id) {
  const runs = [];
  for (const { start, sampleRate, samples } of pieces.filter((piece) => piece.id === id)) {
    const last = runs.at(-1);
    const isUnbroken = last && Math.abs(last.start + (1e6 * last.samples.length) / sampleRate - start) <= 2;
    if (isUnbroken) last.samples.push(...samples);
    else runs.push({ start, sampleRate, samples: [...samples] });
  }
  return runs;
}

export const counting = (from, length) => Array.from({ length }, (_, index) => from + index);

export function refTekPacket(time, samples, channel = 0) {
  return encodeDataPacket({ unit: "7A01", stream: 0, channel, time, samples: Int32Array.from(samples) }, 0).bytes;
}

/** A block whose samples say which second and channel they are of. */
export function blockAt(second, ids = ["NO.NRA0..SHZ", "NO.NRA0..SHN", "NO.NRB1..SHZ"], sampleRate = 40) {
  const pieces = ids.map((id, channel) => ({
    id,
    start: second * 1e6,
    sampleRate,
    samples: Int32Array.from(
      { length: sampleRate },
      (_, index) => 1000 * channel + ((((second % 1000) * sampleRate + index) * 37) % 601),
    ),
  }));
  return { second, clockLost: false, troubles: [], pieces };
}

export function blankStore(bytes) {
  const store = new MemoryStore();
  store.truncate(bytes);
  return store;
}

export function blankLoop(bytes = 2 ** 20) {
  const store = blankStore(bytes);
  formatLoop(store);
  return { store, loop: new Loop(store) };
}

export function entriesOf(loop, from = undefined) {
  const reader = loop.readFrom(from);
  const entries = [];
  for (let entry = reader.next(); entry; entry = reader.next()) entries.push(entry);
  return entries;
}
