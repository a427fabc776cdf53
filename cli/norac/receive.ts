/** `pdp11 norac receive`: the workstation at the far end of a link. */
import { InputError } from "../../core/errors.ts";
import { counted, grouped } from "../../core/numbers.ts";
import { validate } from "../../core/settings.ts";
import { MILLISECOND, parseDuration } from "../../core/time.ts";
import { parseEndpoint } from "../../formats/endpoint.ts";
import { Receiver } from "../../norac/links/receiver.ts";
import { FRAMINGS, linkKind } from "../../norac/links/settings.ts";
import { loopView } from "../../norac/status/views.ts";
import { optionalFlag } from "../flags.ts";
import { say, warn } from "../messages.ts";
import { Cables } from "./cables.ts";
import { configureReceiver } from "./configure.ts";
import { render } from "./console.ts";
import type { NoracFlags } from "./flags.ts";
import { Station } from "./station.ts";

/** In milliseconds. A sender answers well within this. */
const PATIENCE = 8000;

export interface ReceiveFlags extends NoracFlags {
  readonly wait?: boolean;
  readonly once?: boolean;
}

export async function receive(kindText: string, endpoint: string, flags: ReceiveFlags): Promise<void> {
  const kind = validate(linkKind, kindText.toLowerCase(), () => undefined);
  parseEndpoint(endpoint);
  const length = optionalFlag("--for", flags.for, parseDuration) ?? Infinity;
  const configuration = configureReceiver(flags).current;
  if (flags.out === undefined && configuration.seedlink.listen === undefined) {
    throw new InputError("the blocks would go nowhere; add --out FOLDER or --seedlink PORT");
  }
  const cables = new Cables();
  const counts = { frames: 0, damaged: 0 };

  await Station.use(flags, configuration, cables, async (station) => {
    cables.lay(`link ${kind}`, flags.wait ? { listen: endpoint } : { connect: endpoint }, (socket) => {
      station.switchboard.connect(socket, new Receiver(FRAMINGS[kind], station, counts));
      const doubt = setTimeout(() => {
        if (counts.frames === 0)
          warn(`link ${kind}: the other end sends no frames; check that it is a link of this kind`);
      }, PATIENCE);
      socket.on("close", () => {
        clearTimeout(doubt);
        if (flags.once) cables.close();
        if (flags.once) station.stop();
      });
    });
    await cables.ready();
    const end = performance.now() + length / MILLISECOND;
    await station.waitUntil(() => performance.now() >= end);
    cables.close();
    station.toDisk.finish();
    const frames = `${counted(counts.frames, "frame")}; ${grouped(counts.damaged)} more were damaged`;
    say(`Received ${counted(station.toDisk.stored, "block")}, in ${frames}.`);
    say(render(loopView(station.toDisk.loop)));
    station.writeSummary(counts);
  });
}
