/** The `boot` and `run` commands. */
import { Failure, InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import { formatDuration } from "../../core/time.ts";
import type { Machine, StopReason } from "../../machine/machine.ts";
import { describeStop, summarise } from "../../machine/summary.ts";
import { forFlag, splitPair } from "../flags.ts";
import { say, warn } from "../messages.ts";
import type { LiveFlags, OutputFlags, SystemFlags } from "./flags.ts";
import { type Launch, launch, type Target } from "./launch.ts";
import { LiveRun } from "./live-run.ts";
import { Outputs } from "./outputs.ts";
import { parseSpeed } from "./pace.ts";

export async function boot(target: Target, flags: SystemFlags & LiveFlags & OutputFlags): Promise<void> {
  const { speed: speedText } = flags;
  const speed = speedText === undefined ? undefined : forFlag("--speed", () => parseSpeed(speedText));
  const isScripted = flags.dialogue?.some((step) => "expect" in step) ?? false;
  const interactive = Boolean(process.stdin.isTTY && process.stdout.isTTY) && !isScripted;
  const outputs = new Outputs(flags, [target.what, ...(target.programs ?? [])]);
  const launched = await launch(target, flags, { interactive, blankTape: () => outputs.blankTape() });
  const { system } = launched;
  await outputs.connect(system);
  for (const note of launched.notes) say(note);

  const servers = await serveLines(system.machine, flags.line ?? []);
  const began = performance.now();
  const run = new LiveRun(launched, {
    interactive,
    speed: speed ?? (servers.length > 0 && !isScripted ? 1 : undefined),
    keysOnDemand: target.programs !== undefined,
    afterSlice: () => outputs.drain(),
  });
  try {
    const stop = await run.run();
    conclude(launched, outputs, stop, (performance.now() - began) / 1000);
  } finally {
    for (const server of servers) server.close();
    for (const message of launched.close()) say(message);
  }
}

function conclude(launched: Launch, outputs: Outputs, stop: StopReason, hostSeconds: number): void {
  const { system, dialogue, faults } = launched;
  const results = system.results?.(stop);
  const summary = { ...summarise(system.machine, stop, hostSeconds), ...results?.summary };
  const written = outputs.finish(system, summary, stop === "halt" && results?.failure !== undefined);

  for (const line of results?.report ?? describeStop(system, stop)) say(line);
  if (written.length > 0)
    say(
      `Wrote ${written.length > 6 ? `${written.slice(0, 5).join(", ")} and ${written.length - 5} more` : written.join(", ")}.`,
    );
  if (system.machine.cpu.engineNote) warn(system.machine.cpu.engineNote);
  for (const { fault } of faults.filter(({ hasBegun }) => !hasBegun)) {
    const moment = typeof fault.at === "number" ? formatDuration(fault.at) : `the label ${fault.at.label}`;
    warn(`the ${fault.kind.name} fault never happened: the run did not reach ${moment}`);
  }
  if (dialogue.awaited !== undefined)
    throw new Failure(`the run ended before the console printed ${JSON.stringify(dialogue.awaited)}`);
  if (results?.failure) throw new Failure(results.failure);
}

async function serveLines(machine: Machine, texts: readonly string[]): Promise<{ close(): void }[]> {
  const servers: { close(): void }[] = [];
  const lines = new Map([...machine.world.wiring.serialLines].filter(([, line]) => line.receiver !== undefined));
  try {
    for (const text of texts) {
      const [name, where] = splitPair("--line", text, "dz.0=2323");
      const line = lines.get(name);
      if (!line)
        throw new InputError(`this system has no line "${name}"; ${suggest(name, lines.keys())}`, { file: "--line" });
      const server = await (await import("../terminal/tcp-line.ts")).serveLine(line, where);
      servers.push(server);
      say(`${name} is listening on ${server.host}:${server.port}`);
    }
  } catch (error) {
    for (const server of servers) server.close();
    throw error;
  }
  return servers;
}
