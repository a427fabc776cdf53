/** The controller's surroundings, on a real host. */
import type { Socket } from "node:net";
import type { ByteStore } from "../../core/storage.ts";
import type { Instant } from "../../core/time.ts";
import type { Trace } from "../../formats/waveforms/trace.ts";
import type { Cable, Plug, Surroundings } from "../../norac/surroundings.ts";
import { FileStore } from "../file-store.ts";
import { HOST_FILES } from "../host-files.ts";
import { say, warn } from "../messages.ts";
import { scratchPath } from "../scratch.ts";
import { readReplay } from "../waveform/replay.ts";
import { Cables } from "./cables.ts";
import type { NoracFlags } from "./flags.ts";

/** Thirty times what the interface board's 38.4 kbit/s could bring. A port that gets more is made to wait. */
const MOST_BYTES_A_SECOND = 131_072;

export interface Host extends Surroundings {
  readonly cables: Cables;
  /** Makes `elapsed` count from now. */
  startTimer(): void;
}

export function makeHost(flags: NoracFlags): Host {
  const cables = new Cables();
  const replays = new Map<string, readonly Trace[]>();
  let began = performance.now();
  let tapes = 0;
  return {
    files: HOST_FILES,
    cables,
    say,
    warn,
    startTimer() {
      began = performance.now();
    },
    elapsed: () => Math.round(1000 * (performance.now() - began)),
    hostTime: (): Instant => 1000 * Date.now(),
    blankTape: (): ByteStore => new FileStore(scratchPath(`tape-${tapes++}`), "w+"),
    plug: (name, cable, hear) => plug(cables, name, cable, hear),
    traces(paths) {
      const key = JSON.stringify(paths);
      const known = replays.get(key);
      if (known) return known;
      const { traces, notes } = readReplay(paths, flags);
      for (const note of notes) say(note);
      replays.set(key, traces);
      return traces;
    },
  };
}

function plug(cables: Cables, name: string, cable: Cable, hear: (bytes: Uint8Array) => void): Plug {
  let current: Socket | undefined;
  const close = cables.lay(name, cable, (socket) => {
    current = socket;
    let clearAt = 0;
    socket.on("data", (bytes: Uint8Array) => {
      hear(bytes);
      const now = performance.now();
      clearAt = Math.max(clearAt, now - 1000) + (1000 * bytes.length) / MOST_BYTES_A_SECOND;
      if (clearAt <= now) return;
      socket.pause();
      setTimeout(() => socket.resume(), clearAt - now).unref();
    });
  });
  return {
    close,
    send(bytes) {
      if (!current?.writable) return false;
      current.write(bytes);
      return true;
    },
  };
}
