/** Does a system generation's work: finds the drivers, makes their tables, and links it all. */
import { InputError } from "../../../core/errors.ts";
import { suggest } from "../../../core/suggest.ts";
import { AssemblyError, isError } from "../../../macro11/diagnostics.ts";
import type { Inputs } from "../../../macro11/inputs.ts";
import type { Program } from "../../../macro11/program.ts";
import { isBundled } from "../../bundled.ts";
import { resolvePath } from "../../description.ts";
import { softwareOf } from "../../software.ts";
import type { SystemRequest } from "../application.ts";
import { executiveSymbols, generatedModule, linkSystem, loadModule, type SystemOptions } from "../executive.ts";
import { Manual } from "../guide/manual.ts";
import type { IoRequest } from "../io-requests.ts";
import { controllerCounts, type Driver, driversIn, tasksIn } from "./drivers.ts";
import { type Placed, placeRequests, requestModule } from "./requests.ts";
import type { RsxSettings } from "./settings.ts";
import { deviceFor, type Layout, systemModule } from "./tables.ts";

const CONSOLE = "TT";
const GUIDES_DEVICE = "DT";

export interface RsxSoftware {
  readonly program: Program;
  readonly layout: Layout;
  readonly requests: readonly Placed[];
  /** What `--manual` did to the guide's text. */
  readonly repairs: readonly string[];
}

export function buildRsx(request: SystemRequest, settings: RsxSettings, wanted: readonly IoRequest[]): RsxSoftware {
  const { description } = request;
  const { sources, options: given } = softwareOf(request);
  const ready = new Map(
    Object.entries(settings.drivers).map(([name, path]) => [name.toUpperCase(), resolvePath(description, path)]),
  );
  const manual =
    request.manual === undefined
      ? undefined
      : new Manual(request.manual, request.files, [...sources, ...ready.values()], request.asPrinted ?? []);
  const options = {
    ...given,
    ...manual?.options,
    defines: { ...executiveSymbols(description), ...given.defines },
  };

  const build = (): Omit<RsxSoftware, "repairs"> => {
    const parts = sources.map((path) => load(path, options));
    const own = driversIn(modulesOf(parts)).filter(({ name }) => name !== CONSOLE);
    const named = wanted.map((asked) => ({ ...asked, device: deviceOf(asked, own, [...ready.keys()], manual) }));
    const requests = placeRequests(named, description.memory);
    for (const [name, path] of ready) {
      const isWanted = requests.some(({ device }) => device === name) && !own.some((driver) => driver.name === name);
      if (isWanted) parts.push(load(path, options));
    }
    const layout = layoutOf(request, settings, parts, requests);
    return { program: link(parts, layout, requests, options), layout, requests };
  };
  return { ...(manual ? manual.attribute(build) : build()), repairs: manual?.notes ?? [] };
}

function modulesOf(parts: readonly Inputs[]): Inputs["modules"] {
  return parts.flatMap(({ modules }) => modules);
}

/** A module with errors may have lost its globals, so its errors are told before the drivers are looked for. */
function load(path: string, options: SystemOptions): Inputs {
  if (isBundled(path)) return loadModule(path, options);
  const loaded = loadModule(path, {
    ...options,
    defines: { ...controllerCounts(options.files.read(path) ?? new Uint8Array()), ...options.defines },
  });
  if (loaded.diagnostics.some(isError)) throw new AssemblyError(loaded.diagnostics);
  return loaded;
}

function deviceOf({ device }: IoRequest, own: readonly Driver[], ready: readonly string[], manual?: Manual): string {
  const names = [...new Set([...own.map(({ name }) => name), ...ready, CONSOLE])];
  if (device === undefined) {
    if (own.length === 1) return own[0].name;
    if (own.length === 0 && manual) return GUIDES_DEVICE;
    const cause =
      own.length === 0 ? "no module of yours defines a dispatch table, $xxTBL" : "there are several drivers";
    throw new InputError(`${cause}, so a request must name its device; choose from ${names.join(", ")}`);
  }
  if (names.includes(device.toUpperCase())) return device.toUpperCase();
  throw new InputError(`no driver defines $${device.toUpperCase()}TBL; ${suggest(device, names)}`);
}

/** Logical unit 1 is the console. Then come unit 0 of each driver, and the other units that requests name. */
function layoutOf(
  { description }: SystemRequest,
  settings: RsxSettings,
  parts: readonly Inputs[],
  requests: readonly Placed[],
): Layout {
  const modules = modulesOf(parts);
  const chosen = new Map(Object.entries(settings.devices).map(([name, table]) => [name.toUpperCase(), table]));
  const devices = driversIn(modules).map((driver) => deviceFor(driver, description, chosen.get(driver.name)));
  const units = [...devices.map(({ driver }) => ({ device: driver.name, unit: 0 })), ...requests];
  const luns = new Map(units.map(({ device, unit }) => [`${device}${unit}`, { device, unit }]));
  return { devices, tasks: tasksIn(modules), luns: [...luns.values()] };
}

function link(parts: readonly Inputs[], layout: Layout, requests: readonly Placed[], options: SystemOptions): Program {
  const lunOf = ({ device, unit }: Placed): number =>
    1 + layout.luns.findIndex((lun) => lun.device === device && lun.unit === unit);
  const table = generatedModule("(requests).mac", requestModule(requests, lunOf), options);
  const tables = generatedModule("(tables).mac", systemModule(layout), options);
  // The task and its table must lie below the pages that it maps, however large the user's driver is.
  const afterTask = 1 + parts.findIndex(({ modules }) => tasksIn(modules).includes("REQTCB"));
  return linkSystem([...parts.slice(0, afterTask), table, ...parts.slice(afterTask), tables], options);
}
