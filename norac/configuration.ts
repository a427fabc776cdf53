/** What the paper keeps in battery-backed memory: the clock, the ports and the links. Here it is a TOML file. */
import * as z from "zod";
import { InputError, type Place } from "../core/errors.ts";
import { folderOf } from "../core/files.ts";
import { duration, size, validate } from "../core/settings.ts";
import { MINUTE, SECOND } from "../core/time.ts";
import type { Table } from "../core/toml.ts";
import type { DescriptionSource } from "../machine/description.ts";
import { clockSettings } from "./clock/clocks.ts";
import { DRIVERS } from "./fromport/catalogue.ts";
import type { Driver } from "./fromport/driver.ts";
import type { PortPlan } from "./fromport/port.ts";
import { type LinkSettings, linkSettings } from "./links/settings.ts";
import { endpoint } from "./surroundings.ts";

export const VERSION = 1;
/** Four interface boards of eight. */
export const MOST_PORTS = 32;
const MOST_LINKS = 8;
const NAME = /^[A-Za-z0-9][\w-]{0,15}$/;

/** The paper's other two digitizers. */
const UNDESCRIBED = /^(rd-?3|rdas-?300p?)$/i;

const between = (least: number, most: number, range: string) =>
  z.number().min(least, `it must be from ${range}`).max(most, `it must be from ${range}`);

const tables = z.record(z.string(), z.record(z.string(), z.unknown())).default({});

const commonSettings = z.strictObject({
  version: z.int().max(VERSION, "this file is from a later release; upgrade pdp11").default(VERSION),
  site: z
    .string()
    .regex(/^[ -~]{1,80}$/, "it must be up to 80 characters of plain ASCII")
    .default("NORAC"),
  wait: duration.pipe(between(3 * SECOND, 60 * MINUTE, "3s to 1h")).prefault("20s"),
  clock: clockSettings.prefault({}),
  loop: z
    .strictObject({
      size: size.pipe(between(2 ** 14, 2 ** 36, "16K to 64G")).prefault("128M"),
      archive: z.boolean().default(true),
    })
    .prefault({}),
  seedlink: z
    .strictObject({ listen: endpoint.optional(), size: size.pipe(between(2 ** 14, 2 ** 32, "16K to 4G")).optional() })
    .prefault({}),
  port: tables,
  link: tables,
});

const portSettings = z.object({
  digitizer: z.enum(DRIVERS.map(({ name }) => name)),
  stall: duration.pipe(between(SECOND, Infinity, "1s up")).prefault("60s"),
});

export interface PortSettings extends PortPlan {
  readonly driver: Driver;
  readonly settings: Table;
  /** The whole table, to tell whether it has changed. */
  readonly text: string;
  /** What its paths are relative to. */
  readonly folder: string;
  readonly place: Place | undefined;
}

export interface Configuration extends Omit<z.output<typeof commonSettings>, "port" | "link"> {
  readonly ports: readonly PortSettings[];
  readonly links: readonly LinkSettings[];
}

export function checkConfiguration(source: DescriptionSource): Configuration {
  const { port, link, ...common } = validate(commonSettings, source.table, source.locate);
  return {
    ...common,
    ports: named("port", port, MOST_PORTS, source).map(([name, table]) => checkPort(name, table, source)),
    links: named("link", link, MOST_LINKS, source).map(([name, table]) => ({
      ...validate(linkSettings, table, source.locate, ["link", name]),
      name,
    })),
  };
}

function named(
  kind: string,
  all: Record<string, Table>,
  most: number,
  { locate }: DescriptionSource,
): [string, Table][] {
  const entries = Object.entries(all);
  for (const [index, [name]] of entries.entries()) {
    if (index >= most)
      throw new InputError(`there is room for ${most} ${kind}s, and no more; take some out`, locate([kind, name]));
    if (!NAME.test(name) || name.toLowerCase() === "clock") {
      throw new InputError(
        `"${name}" cannot name a ${kind}; use up to 16 letters, digits and dashes, but not "clock"`,
        locate([kind, name]),
      );
    }
  }
  return entries;
}

function checkPort(name: string, table: Table, source: DescriptionSource): PortSettings {
  const path = ["port", name];
  if (UNDESCRIBED.test(String(table.digitizer))) {
    const cause = `no description of the ${String(table.digitizer).toUpperCase()}'s protocol is known, so it has no driver`;
    const cure = `choose from ${DRIVERS.map((driver) => driver.name).join(", ")}`;
    throw new InputError(`${cause}; ${cure}`, source.locate([...path, "digitizer"]));
  }
  const { digitizer, stall } = validate(portSettings, table, source.locate, path);
  const [driver] = DRIVERS.filter((candidate) => candidate.name === digitizer);
  const settings = validate(driver.settings.extend(portSettings.shape), table, source.locate, path);
  const isFromFlags = ["file", "replay", "boot"].some((key) => source.overridden?.includes(`port.${name}.${key}`));
  return {
    name,
    digitizer,
    stall,
    driver,
    settings,
    text: JSON.stringify(table),
    folder: isFromFlags ? "." : folderOf(source.file),
    place: source.locate(path),
  };
}
