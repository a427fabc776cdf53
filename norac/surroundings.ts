/** What the controller needs of its host. */
import * as z from "zod";
import type { FileSource } from "../core/files.ts";
import { parsedBy } from "../core/settings.ts";
import type { ByteStore } from "../core/storage.ts";
import type { Instant } from "../core/time.ts";
import { parseEndpoint } from "../formats/endpoint.ts";
import type { Trace } from "../formats/waveforms/trace.ts";

/** A TCP port, kept as it was written. */
export const endpoint = parsedBy((text) => parseEndpoint(text) && text.trim());

/** A cable is made by calling the other end, or by waiting for it to call. */
export const cableSettings = z.object({ connect: endpoint.optional(), listen: endpoint.optional() });
export type Cable = z.output<typeof cableSettings>;

export function isCabled({ connect, listen }: Cable): boolean {
  return (connect ?? listen) !== undefined;
}

export function describeCable({ connect, listen }: Cable): string {
  return connect === undefined ? `listening on ${listen}` : `connecting to ${connect}`;
}

export interface Plug {
  /** False if nothing is connected just now. */
  send(bytes: Uint8Array): boolean;
  close(): void;
}

export interface Surroundings {
  readonly files: FileSource;
  /** The seismograms in these files and folders. */
  traces(paths: readonly string[]): readonly Trace[];
  /** Keeps a cable connected until it is closed. `name` is for messages. */
  plug(name: string, cable: Cable, hear: (bytes: Uint8Array) => void): Plug;
  /** Microseconds by the wall since the controller started. Only what is on a cable, or the host's clock, needs it. */
  elapsed(): number;
  hostTime(): Instant;
  /** For an emulated system to record on. */
  blankTape(): ByteStore;
  say(text: string): void;
  warn(text: string): void;
}
