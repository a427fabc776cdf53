/** The console's commands. */
import { InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import { settingValue } from "../../core/toml.ts";
import type { Controller } from "../controller.ts";
import type { Link } from "../links/link.ts";
import type { Client } from "../seedlink/service.ts";
import type { ToDisk } from "../todisk/todisk.ts";
import type { StoredConfiguration } from "./stored-configuration.ts";
import { clientsView, clockView, linksView, loopView, portsView, type View } from "./views.ts";

const LONGEST_COMMAND = 4096;

/** All that the console can see and change. */
export interface Installation {
  readonly controller: Controller;
  readonly configuration: StoredConfiguration;
  readonly toDisk: ToDisk;
  readonly links: readonly Link[];
  /** Undefined if there is no SeedLink server. */
  readonly clients: Iterable<Client> | undefined;
  readonly keepsRealTime: boolean;
  quit(): void;
}

interface Command {
  /** Its arguments. The last takes the rest of the line. */
  readonly takes?: readonly string[];
  readonly does: string;
  run(installation: Installation, ...words: string[]): View[];
}

const COMMANDS: Readonly<Record<string, Command>> = {
  status: { does: "show the clock, the ports, the loop, the links and the clients", run: statusViews },
  ports: {
    does: "show where each port's data comes from",
    run: ({ controller }) => [
      [["port", "input"], ...controller.ports.map(({ name, input }) => [name, input.description])],
    ],
  },
  send: {
    takes: ["PORT", "TEXT"],
    does: 'pass a command to a digitizer, or to "clock"',
    run({ controller }, name, text) {
      (name.toLowerCase() === "clock" ? controller.clock : controller.portNamed(name)).command(text);
      return ["Sent."];
    },
  },
  restart: {
    takes: ["PORT"],
    does: "close a port and open it again",
    run({ controller }, name) {
      controller.portNamed(name).restart();
      return ["Restarted."];
    },
  },
  show: { does: "print the configuration", run: ({ configuration }) => [configuration.shown] },
  set: {
    takes: ["KEY", "VALUE"],
    does: "change the configuration, as in: set port.NRA0.delay 120ms",
    run: (installation, key, text) => change(installation, key, settingValue(key, text)),
  },
  unset: {
    takes: ["KEY"],
    does: "take a key, a port or a link out of the configuration",
    run: (installation, key) => change(installation, key, undefined),
  },
  help: {
    does: "list these commands",
    run: () => Object.entries(COMMANDS).map(([name, { does }]) => `${usageOf(name).padEnd(16)}${does}`),
  },
  quit: {
    does: "store what has come, and stop",
    run(installation) {
      installation.quit();
      return [];
    },
  },
};

export function statusViews({ controller, configuration, toDisk, links, clients }: Installation): View[] {
  const failure = toDisk.archiver?.failure;
  return [
    clockView(controller, configuration.current.clock.kind),
    portsView(controller),
    loopView(toDisk.loop),
    ...(failure ? [`The archive is held up: ${failure}`] : []),
    ...(links.length > 0 ? [linksView(links)] : []),
    ...(clients ? [clientsView(clients)] : []),
  ];
}

export function obey(installation: Installation, line: string): View[] {
  if (line.length > LONGEST_COMMAND) throw new InputError("a command is limited to 4,096 characters");
  const [typed, rest] = firstWord(line.trim());
  const name = typed.toLowerCase();
  if (name === "") return [];
  if (!Object.hasOwn(COMMANDS, name))
    throw new InputError(`there is no command "${typed}"; ${suggest(name, Object.keys(COMMANDS))}`);
  const { takes = [], run } = COMMANDS[name];
  const words = (takes.length === 2 ? firstWord(rest) : [rest]).filter((word) => word !== "");
  if (words.length !== takes.length) throw new InputError(`write it as: ${usageOf(name)}`);
  return run(installation, ...words);
}

/** An equals sign may part them too. */
function firstWord(text: string): [word: string, rest: string] {
  const [matched, word] = /^([^\s=]*)\s*=?\s*/.exec(text) ?? ["", ""];
  return [word, text.slice(matched.length)];
}

function usageOf(name: string): string {
  return [name, ...(COMMANDS[name].takes ?? [])].join(" ");
}

function change({ configuration, controller, keepsRealTime }: Installation, key: string, value: unknown): View[] {
  const file = configuration.change(key, value, (changed) => controller.prepareChange(changed, keepsRealTime));
  if (/^(port|wait)\b/.test(key)) return [file ? `Done, and stored in ${file}.` : "Done, for this run only."];
  return [
    file
      ? `Stored in ${file}, for the next start.`
      : "That is read only at the start, and is not stored; start again with --set.",
  ];
}
