/** A full array at full speed, with its loop and archive on disk, while clients take every record by SeedLink. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { sampleCountOf, seedLinkClient } from "../support/seedlink-client.ts";
import { COMMAND, REPORT_PEAK, report, SCRATCH } from "./measure.ts";

const DIGITIZERS = 32;
const SAMPLES_A_SECOND = DIGITIZERS * 3 * 100;
const CLIENTS = 20;
/** The digitizers' delays keep back the run's last seconds. */
const LAST_SECONDS = 5;

async function serveArray(seconds) {
  const flags = ["--digitizers", DIGITIZERS, "--for", `${seconds}s`, "--speed", "max", "--out", `array-${seconds}`];
  const began = performance.now();
  const args = ["--import", REPORT_PEAK, COMMAND, "norac", "--seedlink", 0, "--no-console", ...flags];
  const server = spawn(process.execPath, args.map(String), { cwd: SCRATCH });
  const received = Array(CLIENTS).fill(0);
  let finished = Number.NaN;
  let megabytes = Number.NaN;

  async function takeEverything(port) {
    const count = (index) => (packet) => (received[index] += sampleCountOf(packet.record));
    await Promise.all(received.map((_, index) => seedLinkClient(port, ["TIME 1988,01,01,00,00,00"], count(index))));
  }

  for await (const line of createInterface({ input: server.stderr })) {
    const port = /SeedLink is listening on .*:(\d+)/.exec(line)?.[1];
    if (port) await takeEverything(Number(port));
    if (line.startsWith("peak")) megabytes = Number(line.split(" ")[1]) / 1024;
    if (!line.startsWith("The run is over")) continue;
    const deadline = performance.now() + 60_000;
    while (Math.min(...received) < (seconds - LAST_SECONDS) * SAMPLES_A_SECOND) {
      if (performance.now() > deadline) throw new Error(`the clients got only ${received} samples`);
      await sleep(5);
    }
    finished = performance.now();
    server.kill("SIGINT");
  }
  if (Number.isNaN(finished)) throw new Error("norac ended before its run was over");
  return { timesRealTime: (1000 * seconds) / (finished - began), megabytes };
}

const short = await serveArray(900);
const long = await serveArray(3600);
report(`NORAC: ${DIGITIZERS} digitizers, ${CLIENTS} clients, an hour`, long.timesRealTime, "x real time", {
  atLeast: 100,
});
report("Its peak memory", long.megabytes, "MB");
report("That, against a run a quarter as long", long.megabytes / short.megabytes, "x", { atMost: 1.2 });
