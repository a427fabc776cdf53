/** What both ends of a link have: a folder with a loop, a SeedLink server if one is asked for, and a way to be stopped. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "../../core/errors.ts";
import type { Block } from "../../norac/block.ts";
import type { Configuration } from "../../norac/configuration.ts";
import { formatSecond, type Second } from "../../norac/pieces.ts";
import type { ToDisk } from "../../norac/todisk/todisk.ts";
import { print, say } from "../messages.ts";
import { OutputFile } from "../output-file.ts";
import { refuseOverwriting } from "../overwriting.ts";
import { type SeedLinkServer, serveSeedLink } from "../seedlink/server.ts";
import { Switchboard } from "../seedlink/switchboard.ts";
import type { Cables } from "./cables.ts";
import type { NoracFlags } from "./flags.ts";
import { FILES, openFolder } from "./folder.ts";

/** In milliseconds. */
export const TURN = 20;

export class Station {
  isStopping = false;
  seedLink: SeedLinkServer | undefined;
  readonly toDisk: ToDisk;
  /** For the links. SeedLink has its own, so that its clients do not share the links' turn. */
  readonly switchboard = new Switchboard();
  private readonly summary: OutputFile | undefined;

  private constructor(
    private readonly flags: NoracFlags,
    configuration: Configuration,
  ) {
    const { out, config, replay = [], json } = flags;
    const kept = out === undefined ? [] : Object.values(FILES).map((name) => join(out, name));
    refuseOverwriting([config, ...replay, ...kept], [json]);
    this.toDisk = openFolder(out, configuration);
    this.summary = json === undefined ? undefined : new OutputFile(json);
  }

  /** Lends a station to `work`, and lets go of its ports and cables however that ends. */
  static async use(
    flags: NoracFlags,
    configuration: Configuration,
    cables: Cables,
    work: (station: Station) => Promise<void>,
  ): Promise<void> {
    const station = new Station(flags, configuration);
    const stop = (): void => station.stop();
    try {
      station.toDisk.catchUp();
      await station.serve(configuration);
      process.once("SIGINT", stop).once("SIGTERM", stop);
      await work(station);
    } finally {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      station.seedLink?.close();
      station.switchboard.close();
      cables.close();
    }
    const failure = station.toDisk.archiver?.failure;
    if (failure)
      throw new Failure(`the archive is not complete; it goes on from the loop at the next start\n${failure}`);
  }

  get newest(): Second | undefined {
    return this.toDisk.newest;
  }

  store(block: Block): void {
    this.toDisk.store(block);
    if (this.flags.verbose) print(`stored ${describe(block)}`);
    this.seedLink?.wake();
    this.switchboard.wake();
  }

  stop(): void {
    this.isStopping = true;
  }

  /** Goes on serving until it is stopped, or until this is so. */
  async waitUntil(isOver: () => boolean): Promise<void> {
    while (!this.isStopping && !isOver()) await sleep(TURN);
  }

  writeSummary(fields: object): void {
    const { stored, loop } = this.toDisk;
    const [oldest, newest] = [loop.oldest, loop.newest].map((second) =>
      second === undefined ? null : formatSecond(second),
    );
    const summary = { ...fields, blocks: stored, loop: { blocks: loop.blockCount, oldest, newest } };
    this.summary?.append(`${JSON.stringify(summary, undefined, 2)}\n`);
    this.summary?.commit();
  }

  private async serve({ seedlink, site }: Configuration): Promise<void> {
    const ring = this.toDisk.publisher?.ring;
    if (!ring || seedlink.listen === undefined) return;
    this.seedLink = await serveSeedLink(ring, seedlink.listen, site);
    say(`SeedLink is listening on ${this.seedLink.host}:${this.seedLink.port}`);
  }
}

/** A block's second, and its flags. */
export function describe({ second, clockLost, troubles }: Block): string {
  const flags = troubles.map(({ port, kinds }) => `${port}: ${kinds.join(", ")}`);
  return [formatSecond(second), ...(clockLost ? ["clock lost"] : []), ...flags].join("; ");
}
