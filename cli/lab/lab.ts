/** The `lab` command. */
import { once } from "node:events";
import { InputError } from "../../core/errors.ts";
import { counted } from "../../core/numbers.ts";
import { suggest } from "../../core/suggest.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { print, say } from "../messages.ts";
import { serveSite } from "./server.ts";
import { readSite, writeSite } from "./site.ts";

export interface LabFlags {
  readonly port?: string;
  readonly out?: string;
}

const HIGHEST_PORT = 65_535;

export async function lab(system: string | undefined, { port, out }: LabFlags): Promise<void> {
  const route = system === undefined ? "" : `#bench/${readySystem(system)}`;
  if (out !== undefined) {
    if (port !== undefined) throw new InputError("--out writes the lab and serves nothing; leave out --port");
    const site = readSite();
    const page = writeSite(site, out);
    say(`Wrote ${counted(site.size, "file")}. Put the folder on any web server, or open ${page}${route}`);
    return;
  }
  const server = await serveSite(readSite(), port === undefined ? undefined : parsePort(port));
  print(server.url + route);
  say("The lab is at that address, for this computer only. Ctrl-C stops it.");
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  server.close();
}

function readySystem(name: string): string {
  const systems = READY_SYSTEMS.filter((system) => system !== "bare");
  if (systems.includes(name.toLowerCase())) return name.toLowerCase();
  if (/^bare$|[./\\]/i.test(name)) {
    throw new InputError('to run files of your own, start "pdp11 lab" alone, and drop them on the page', {
      file: name,
    });
  }
  throw new InputError(`there is no ready system "${name}"; ${suggest(name, systems)}`);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new InputError(`"${text}" is not a port; give a number up to ${HIGHEST_PORT}, or 0 for any`, {
    file: "--port",
  });
}
