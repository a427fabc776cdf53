/** From the command line to a configuration: the flags are shorthand for its keys. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { normalPath, readRequired } from "../../core/files.ts";
import { settingValue } from "../../core/toml.ts";
import { parseEndpoint } from "../../formats/endpoint.ts";
import { listed, splitId, uniqueNames } from "../../formats/waveforms/ids.ts";
import { packed } from "../../formats/waveforms/trace.ts";
import type { Overrides } from "../../machine/description.ts";
import { MOST_PORTS } from "../../norac/configuration.ts";
import { type ConfigurationFile, StoredConfiguration } from "../../norac/status/stored-configuration.ts";
import type { Surroundings } from "../../norac/surroundings.ts";
import { checkSpan } from "../../telemetry/replay/replay-feed.ts";
import { forFlag, splitPair } from "../flags.ts";
import { HOST_FILES } from "../host-files.ts";
import { writeOutput } from "../output-file.ts";
import type { NoracFlags } from "./flags.ts";
import { FILES } from "./folder.ts";

const USUAL_DIGITIZERS = 4;

type Ports = Record<string, Record<string, unknown>>;

/** With no port in the file or the flags, there is a small synthetic array. */
export function configure(flags: NoracFlags, host: Surroundings): StoredConfiguration {
  const file = configurationFile(flags);
  const withPorts = (ports: Ports): StoredConfiguration => {
    const keys = Object.entries(ports).flatMap(([name, table]) =>
      Object.entries(table).map(([key, value]) => [`port.${name}.${key}`, value]),
    );
    return new StoredConfiguration(file, { ...Object.fromEntries(keys), ...overridesFrom(flags) });
  };
  const ports = portsFrom(flags, host);
  const setsDigitizer = flags.set?.some((text) => /^\s*port\.[^.=]+(\.digitizer)?\s*=/.test(text));
  const hasPorts =
    Object.keys(ports).length > 0 || setsDigitizer || new StoredConfiguration(file).current.ports.length > 0;
  return withPorts(hasPorts ? ports : syntheticPorts(USUAL_DIGITIZERS));
}

/** For the receiving end, which has a loop and SeedLink, but no ports. */
export function configureReceiver(flags: NoracFlags): StoredConfiguration {
  return new StoredConfiguration(configurationFile(flags), overridesFrom(flags));
}

function configurationFile({ config, out }: NoracFlags): ConfigurationFile {
  const name = config ?? (out === undefined ? undefined : join(out, FILES.configuration));
  if (name === undefined) return { name: FILES.configuration, bytes: undefined };
  const bytes = config !== undefined || existsSync(name) ? readRequired(HOST_FILES, name) : undefined;
  return { name, bytes, save: (text) => writeOutput(name, text) };
}

function overridesFrom({ seedlink, link = [], set = [] }: NoracFlags): Overrides {
  const overrides: [string, unknown][] = [];
  const port = (flag: string, text: string): string => forFlag(flag, () => parseEndpoint(text)) && text;
  if (seedlink !== undefined) overrides.push(["seedlink.listen", port("--seedlink", seedlink)]);
  const unique = uniqueNames();
  for (const text of link) {
    const [kind, endpoint] = splitPair("--link", text.toLowerCase(), "sdlc=19000");
    const name = unique((choice) => (choice > 1 ? `${kind}${choice}` : kind));
    overrides.push([`link.${name}.kind`, kind], [`link.${name}.listen`, port("--link", endpoint)]);
  }
  for (const text of set) {
    const [key, value] = splitPair("--set", text, "loop.size=1G");
    overrides.push([key, settingValue(key, value)]);
  }
  return Object.fromEntries(overrides);
}

function portsFrom(flags: NoracFlags, host: Surroundings): Ports {
  const replay = flags.replay?.map(normalPath);
  const choosing = (["select", "from", "to"] as const).find((flag) => flags[flag] !== undefined);
  if (choosing && !replay) throw new InputError(`--${choosing} chooses from a replay; add --replay PATH`);
  const synthetic = flags.digitizers === undefined ? {} : syntheticPorts(digitizerCount(flags.digitizers));
  if (flags.system !== undefined) {
    return { ...synthetic, system: { digitizer: "system", boot: flags.system, ...(replay && { replay }) } };
  }
  return { ...synthetic, ...(replay && replayPorts(replay, host)) };
}

function digitizerCount(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PORTS) return count;
  throw new InputError(`"${text}" will not do; give a number from 1 to ${MOST_PORTS}`, { file: "--digitizers" });
}

/** Each has a line and a crystal of its own: from 20 to 516 ms, and from 60 parts in a million slow to 60 fast. */
function syntheticPorts(count: number): Ports {
  const ports: Ports = {};
  for (let station = 0; station < count; station++) {
    ports[`SYN${String(station).padStart(2, "0")}`] = {
      digitizer: "reftek",
      synthetic: station,
      stamp: "arrival",
      delay: `${20 + 16 * ((13 * station) % MOST_PORTS)}ms`,
      drift: ((47 * station) % 121) - 60,
    };
  }
  return ports;
}

/** A port for each station. */
function replayPorts(replay: readonly string[], host: Surroundings): Ports {
  const traces = host.traces(replay);
  checkSpan(traces.map(packed));
  const stations = new Map<string, string[]>();
  for (const id of new Set(traces.map((trace) => trace.id))) {
    const station = splitId(id).slice(0, 2).join(".");
    stations.set(station, [...(stations.get(station) ?? []), id]);
  }
  if (stations.size > MOST_PORTS) {
    const left = listed([...stations.keys()].slice(MOST_PORTS), 30);
    throw new InputError(
      `there are ${MOST_PORTS} ports, one for each station, and no room for ${left}; choose fewer with --select`,
    );
  }
  const unique = uniqueNames();
  const ports: Ports = {};
  for (const channels of stations.values()) {
    const code =
      splitId(channels[0])[1]
        .replace(/[^a-z\d]/gi, "")
        .replace(/^clock$/i, "")
        .slice(0, 12) || "STA";
    ports[unique((choice) => (choice > 1 ? `${code}-${choice}` : code))] = { digitizer: "replay", replay, channels };
  }
  return ports;
}
