/** `boot --seedlink`: serves what the guest records, as it is decoded from the guest's own tape or disk. */
import { InputError } from "../../core/errors.ts";
import { instantAfter, SECOND } from "../../core/time.ts";
import type { System } from "../../machine/applications/application.ts";
import { seedNamer } from "../../norac/names.ts";
import { Publisher } from "../../norac/seedlink/publisher.ts";
import { Ring } from "../../norac/seedlink/ring.ts";
import { FileStore } from "../file-store.ts";
import { say } from "../messages.ts";
import { scratchPath } from "../scratch.ts";
import { serveSeedLink } from "./server.ts";

/** About six hours of 30 channels at 250 samples a second. */
const RING_BYTES = 256 * 2 ** 20;
/** A recorder has a few buffers in hand, and the reader keeps one back. */
const RECORDING_DELAY = 5 * SECOND;

export interface ServedRecording {
  /** Offers what the guest has recorded since the last call. */
  drain(): void;
  /** For when the run has ended: offers the rest, and goes on serving until Ctrl-C. */
  linger(): Promise<void>;
  close(): void;
}

export async function serveRecording(system: System, endpoint: string, raw: boolean): Promise<ServedRecording> {
  const read = system.openRecording?.({ raw });
  if (!read) throw new InputError("this system makes no recording that can be served; leave out --seedlink");
  const store = new FileStore(scratchPath("seedlink.ring"), "w+");
  store.truncate(RING_BYTES);
  const publisher = new Publisher(new Ring(store));
  const server = await serveSeedLink(publisher.ring, endpoint, "A PDP-11/73's recording");
  say(`SeedLink is listening on ${server.host}:${server.port}`);

  const fitted = seedNamer((id, name) => say(`SeedLink offers ${id} as ${name}`));
  const { machine } = system;
  const drain = (): void => {
    for (const piece of read()) publisher.add({ ...piece, id: fitted(piece.id) });
    publisher.reach(instantAfter(machine.world.powerOn, machine.now - RECORDING_DELAY));
    server.wake();
  };
  let isInterrupted = false;
  const interrupted = interruption().then(() => {
    isInterrupted = true;
  });
  return {
    drain,
    async linger() {
      drain();
      publisher.finish();
      if (!isInterrupted) say("The run is over; SeedLink goes on serving until Ctrl-C.");
      await interrupted;
    },
    close: () => server.close(),
  };
}

function interruption(): Promise<void> {
  return new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
}
