/** Decides the network, what its stations feel, and when the power comes on. */
import { formatInstant } from "../../../core/calendar.ts";
import { InputError } from "../../../core/errors.ts";
import type { Locator } from "../../../core/settings.ts";
import { type Instant, MICROSECONDS_PER_SECOND } from "../../../core/time.ts";
import type { Table, TomlDocument } from "../../../core/toml.ts";
import { type Description, isChosen, resolvePath } from "../../description.ts";
import type { Replay, SystemRequest } from "../application.ts";
import { type Ground, replayedGround, syntheticGround } from "./ground.ts";
import { checkNetworkFile, PARAMETERS, presetPath, readNetworkFile } from "./network/file.ts";
import { canTrigger, layOutNetwork, type Network } from "./network/layout.ts";
import { checkLimits, type Hardware } from "./network/limits.ts";
import { deriveNetwork, placeSites, sitesOf } from "./network/sites.ts";
import type { CdtsnSettings } from "./settings.ts";

const USUAL_NETWORK = "subnet";
const MICROSECONDS_PER_MINUTE = 60 * MICROSECONDS_PER_SECOND;
/** From power-on to the minute mark that starts acquisition. The odd part keeps the mains out of step with it. */
const LEAD = 3 * MICROSECONDS_PER_SECOND + 5000;
/** The day of the report. */
const USUAL_START: Instant = Date.UTC(1988, 5, 20, 12) * 1000 - LEAD;

export interface Plan {
  readonly network: Network;
  /** The network file, with the run's own settings in it. */
  readonly table: Table;
  readonly ground: Ground;
  readonly powerOn: Instant;
  readonly notes: readonly string[];
}

export function planRun(request: SystemRequest, settings: CdtsnSettings, hardware: Hardware): Plan {
  const { description, replay } = request;
  if (replay) return planReplay(request, replay, settings.network, hardware);
  const { network, table } = chosenNetwork(request, settings.network ?? USUAL_NETWORK, hardware);
  const powerOn = description.clock.start ?? USUAL_START;
  const ground = syntheticGround(network, powerOn);
  return { network, table, ground, powerOn, notes: ground.notes };
}

function planReplay(request: SystemRequest, replay: Replay, name: string | undefined, hardware: Hardware): Plan {
  const { description } = request;
  const found = sitesOf(replay);
  // A network needs outstations, so slow channels with no others beside them are resampled for some.
  const areAllSlow = name === undefined && found.every((site) => site.isLongPeriod);
  const sites = areAllSlow ? found.map((site) => ({ ...site, isLongPeriod: false })) : found;
  const derive = (): TomlDocument => ({ table: deriveNetwork(sites, replay, hardware.lines), locate: () => undefined });
  const { network, table } =
    name === undefined
      ? configure(derive(), description, hardware, "choose fewer channels with --select")
      : chosenNetwork(request, name, hardware);
  const places =
    name === undefined
      ? new Map(network.station.map((station, index) => [station, sites[index]]))
      : placeSites(sites, network);
  const ground = replayedGround(network, places, replay.traces);

  const lastMark = Math.floor(ground.start / MICROSECONDS_PER_MINUTE) * MICROSECONDS_PER_MINUTE;
  const powerOn = description.clock.start ?? lastMark - LEAD;
  if (powerOn >= ground.end) {
    throw new InputError(
      `the replay ends at ${formatInstant(ground.end)}, before the power comes on; set clock.start earlier, or leave it out`,
      description.source.locate(["clock", "start"]),
    );
  }
  const notes = [...ground.notes];
  if (!network.components.some((component) => canTrigger(component) && ground.channels.has(component.name))) {
    notes.push("only vertical components can trigger, and the replay has none; make one so with --map ID=0.Z");
  }
  return { network, table, ground, powerOn, notes };
}

type Configured = Pick<Plan, "network" | "table">;

function chosenNetwork({ description, files }: SystemRequest, name: string, hardware: Hardware): Configured {
  const own = isChosen(description, "cdtsn.network") ? name : resolvePath(description, name);
  const path = presetPath(name, description.source.locate) ?? own;
  return configure(readNetworkFile(path, files), description, hardware, "make it smaller");
}

/** The description's own parameters take the place of the file's. */
function configure(file: TomlDocument, { source }: Description, hardware: Hardware, cure: string): Configured {
  const given = Object.entries(source.table.cdtsn ?? {}).filter(([key]) => key in PARAMETERS);
  const table = { ...file.table, ...Object.fromEntries(given) };
  const locate: Locator = (path) =>
    given.some(([key]) => key === path[0]) ? source.locate(["cdtsn", ...path]) : file.locate(path);
  const network = layOutNetwork(checkNetworkFile({ table, locate }));
  checkLimits(network, hardware, cure);
  return { network, table };
}
