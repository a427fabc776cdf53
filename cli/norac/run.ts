/** `pdp11 norac`. */
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import {
  formatDuration,
  MICROSECOND,
  MICROSECONDS_PER_SECOND,
  MINUTE,
  type Nanoseconds,
  parseDuration,
} from "../../core/time.ts";
import type { Configuration } from "../../norac/configuration.ts";
import { Controller, needsRealTime, prepareInputs } from "../../norac/controller.ts";
import type { Input } from "../../norac/fromport/driver.ts";
import { Link } from "../../norac/links/link.ts";
import { Sender } from "../../norac/links/sender.ts";
import { formatSecond, secondOf } from "../../norac/pieces.ts";
import { type Installation, statusViews } from "../../norac/status/status.ts";
import { linksView } from "../../norac/status/views.ts";
import { Pace, parseSpeed } from "../boot/pace.ts";
import { optionalFlag } from "../flags.ts";
import { say, warn } from "../messages.ts";
import { configure } from "./configure.ts";
import { openConsole, render } from "./console.ts";
import type { NoracFlags } from "./flags.ts";
import { type Host, makeHost } from "./host.ts";
import { Station, TURN } from "./station.ts";

/** How much of an endless input is taken at full speed, when nothing says how much. */
const USUAL_LENGTH = MINUTE;
/** In microseconds. After the process has been held up, it catches up with the wall in strides of this. */
const LONGEST_STRIDE = 5 * MICROSECONDS_PER_SECOND;

interface Timing {
  readonly speed: number;
  readonly length: Nanoseconds;
}

export async function run(flags: NoracFlags): Promise<void> {
  const host = makeHost(flags);
  const configuration = configure(flags, host);
  const inputs = prepareInputs(configuration.current, host);
  const timing = chooseTiming(flags, configuration.current, [...inputs.values()]);
  const keepsRealTime = timing.speed === 1;

  await Station.use(flags, configuration.current, host.cables, async (station) => {
    const { toDisk, seedLink } = station;
    const stored = toDisk.newest;
    const deliver = station.store.bind(station);
    host.startTimer();
    const controller = new Controller(configuration.current, inputs, host, {
      prefersPresent: keepsRealTime,
      stored,
      deliver,
    });
    const links = configuration.current.links.map((settings) => new Link(settings, toDisk.loop, warn));
    for (const link of links) openLink(link, controller, station, host);
    await host.cables.ready();
    say(
      `NORAC has ${counted(controller.ports.length, "port")}, and starts at ${formatSecond(secondOf(controller.start))}.`,
    );

    const quit = (): void => station.stop();
    const installation = { controller, configuration, toDisk, links, clients: seedLink?.clients, keepsRealTime, quit };
    const closeConsole = flags.console === false ? undefined : openConsole(installation);
    try {
      await acquire(controller, station, host, timing);
      conclude(installation, station, host, flags);
      await linger(links, station);
    } finally {
      closeConsole?.();
    }
  });
}

function chooseTiming(flags: NoracFlags, configuration: Configuration, inputs: readonly Input[]): Timing {
  const asked = optionalFlag("--speed", flags.speed, parseSpeed);
  const length = optionalFlag("--for", flags.for, parseDuration);
  const isLive = needsRealTime(configuration, inputs);
  if (isLive && asked !== undefined && asked !== 1) {
    throw new InputError("what comes over TCP comes in real time; leave this out, or play it from a file", {
      file: "--speed",
    });
  }
  const isEndless = length === undefined && !inputs.every(({ isFinite: hasEnd }) => hasEnd);
  const isServing = configuration.seedlink.listen !== undefined || configuration.links.length > 0;
  const isAttended = Boolean(process.stdin.isTTY && process.stdout.isTTY) && flags.console !== false;
  const speed = asked ?? (isLive || isServing || (isEndless && isAttended) ? 1 : Infinity);
  if (asked !== undefined || speed === 1 || !isEndless) return { speed, length: length ?? Infinity };
  say(
    `Taking ${formatDuration(USUAL_LENGTH)} at full speed; --for sets the length, and --speed real runs until Ctrl-C.`,
  );
  return { speed, length: USUAL_LENGTH };
}

function openLink(link: Link, { ports }: Controller, station: Station, host: Host): void {
  const channels = ports.flatMap(({ input }) => input.channels ?? []);
  if (ports.every(({ input }) => input.channels) && !channels.some(({ id }) => link.carries(id))) {
    warn(`link ${link.settings.name}: its select matches no channel, so it will carry no samples`);
  }
  link.expect(channels);
  host.cables.lay(`link ${link.settings.name}`, link.settings, (socket) => {
    station.switchboard.connect(socket, new Sender(link));
    socket.on("close", () => {
      link.isUp = false;
    });
  });
}

async function acquire(controller: Controller, station: Station, host: Host, { speed, length }: Timing): Promise<void> {
  const end = controller.start + length / MICROSECOND;
  const pace = new Pace(speed);
  // Lets commands that are already waiting in a pipe be obeyed at the start, whatever the host's speed.
  await nextTurn();
  await nextTurn();
  for (let time = controller.start; time < end && !controller.isDone && !station.isStopping; ) {
    const wall = controller.start + host.elapsed();
    const { slice } = pace;
    time = Math.min(end, speed === 1 ? Math.min(wall, time + LONGEST_STRIDE) : time + slice / MICROSECOND);
    controller.advance(time);
    station.toDisk.publisher?.reach(controller.closedUntil);
    await (speed === 1 ? sleep(time < wall ? 0 : TURN) : pace.after(slice));
  }
}

function conclude(installation: Installation, station: Station, host: Host, flags: NoracFlags): void {
  const { controller, toDisk } = installation;
  const stop = station.isStopping ? "quit" : controller.isDone ? "done" : "time";
  controller.finish();
  toDisk.finish();
  for (const view of statusViews({ ...installation, links: [], clients: undefined })) say(render(view));
  if (toDisk.stored === 0 && toDisk.newest !== undefined && stop === "done") {
    warn("nothing was stored, since the loop already reaches past the end of the input; choose another --out for it");
  }
  if (flags.out === undefined && !station.seedLink && installation.links.length === 0) {
    say("Nothing was kept; --out FOLDER keeps the loop and the archive, and --seedlink PORT serves the data.");
  }
  station.writeSummary({
    stop,
    seconds: (controller.timer - controller.start) / MICROSECONDS_PER_SECOND,
    hostSeconds: host.elapsed() / MICROSECONDS_PER_SECOND,
    clock: controller.keeper.counts,
    ports: Object.fromEntries(controller.ports.map(({ name, counts }) => [name, counts])),
  });
}

/** SeedLink's clients may come at any time. A link is done once its receiver has everything. */
async function linger(links: readonly Link[], station: Station): Promise<void> {
  const isOver = (): boolean => !station.seedLink && links.every(({ isUpToDate }) => isUpToDate);
  if (!station.isStopping && !isOver()) {
    say(
      `The run is over; ${station.seedLink ? "SeedLink goes on serving until" : "the links go on until they have sent it all, or"} Ctrl-C.`,
    );
  }
  await station.waitUntil(isOver);
  if (links.length > 0) say(render(linksView(links)));
}
