import { execFile } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { MemoryStore } from "../../core/storage.ts";
import { decodeBlock } from "../../norac/block.ts";
import { Loop } from "../../norac/todisk/loop.ts";
import { entriesOf } from "../norac/support.ts";
import { COMMAND, pdp11, startPdp11 } from "../support/command.ts";
import { obspy } from "../support/obspy.ts";
import { scratchFolder } from "../support/places.ts";

/** Each costs a start of the process, so the full hundred is asked for by name: PDP11_KILLS=100. */
const KILLS = Number(process.env.PDP11_KILLS ?? 5);
const SMALL = ["--out", "array", "--set", "loop.size=1M"];

function blocksIn(folder) {
  const store = new MemoryStore();
  store.write(0, readFileSync(join(folder, "norac.loop")));
  return entriesOf(new Loop(store)).map(({ block }) => decodeBlock(block));
}

describe("pdp11 norac", () => {
  it("keeps every block that it reported stored, wherever it is killed", { timeout: 20_000 * KILLS }, async () => {
    const cwd = scratchFolder();
    for (const delay of fc.sample(fc.nat(150), { numRuns: KILLS, seed: 1992 })) {
      const run = startPdp11(["norac", ...SMALL, "--verbose", "--for", "24h"], { cwd });
      await run.said(/^stored/m);
      await sleep(delay);
      run.child.kill("SIGKILL");
      await run.ended;

      const reported = [...run.output.matchAll(/^stored (\S+Z)/gm)].map(([, time]) => Date.parse(time) / 1000);
      const held = blocksIn(join(cwd, "array")).map(({ second }) => second);
      expect(held.length).toBeGreaterThan(0);
      expect(held.at(-1)).toBeGreaterThanOrEqual(reported.at(-1));
      expect(reported.filter((second) => second >= held[0] && !held.includes(second))).toEqual([]);
    }
  });

  it("archives day files that ObsPy's SDS client reads as the loop has them", async (test) => {
    const python = obspy(test);
    const cwd = scratchFolder();
    await pdp11(["norac", ...SMALL, "--for", "30s"], { cwd });
    const script = `
import json, sys
from obspy import UTCDateTime
from obspy.clients.filesystem.sds import Client
start = UTCDateTime("1988-05-10T12:00:00")
print(json.dumps([t.data.tolist() for t in Client(sys.argv[1]).get_waveforms("XX", "SYN01", "", "EHZ", start, start + 60)]))`;
    const pieces = blocksIn(join(cwd, "array")).flatMap((block) => block.pieces);
    const samples = pieces.filter(({ id }) => id === "XX.SYN01..EHZ").flatMap((piece) => [...piece.samples]);
    expect(samples.length).toBeGreaterThan(2500);
    expect(await python(script, join(cwd, "array", "sds"))).toEqual([samples]);
  });

  it("sends its blocks over an SDLC link to a receiver, which stores the same", async () => {
    const cwd = scratchFolder();
    const link = '[link.far]\nkind = "sdlc"\nspeed = 64000\nlisten = 0\n';
    writeFileSync(join(cwd, "site.toml"), link);
    const flags = ["--config", "site.toml", "--digitizers", "1", "--for", "12s", "--speed", "max"];
    const near = startPdp11(["norac", ...SMALL, ...flags], { cwd });
    const [, port] = await near.said(/127\.0\.0\.1:(\d+)/);
    await pdp11(["norac", "receive", "sdlc", port, "--out", "far", "--set", "loop.size=1M", "--once"], { cwd });
    expect(await near.ended).toBe(0);
    expect(blocksIn(join(cwd, "far")).length).toBeGreaterThan(9);
    expect(blocksIn(join(cwd, "far"))).toEqual(blocksIn(join(cwd, "array")));
  });

  it("obeys its console, and stores a change without losing a comment", async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "site.toml"), '# The vault\n[port.A0]\ndigitizer = "reftek"\nsynthetic = 0\n');
    const run = startPdp11(["norac", "--config", "site.toml", "--speed", "real"], { cwd });
    run.child.stdin.write("set port.A0.stall 90s\nset wait 1s\nsend A0 STOP\nrestart A0\nstauts\nstatus\nquit\n");
    expect(await run.ended).toBe(0);
    expect(readFileSync(join(cwd, "site.toml"), "utf8")).toMatch(/^# The vault\n.*stall = "90s"/s);
    expect(readFileSync(join(cwd, "site.toml"), "utf8")).not.toContain("wait");
    // Answers and complaints come through two pipes, in no fixed order.
    expect(run.output).toMatch(/3s to 1h.*no command "stauts".*"status"/s);
    expect(run.output).toMatch(/Sent\..*A0 +reftek .* 1\n/s);
  });

  it("names a port that is in use, and leaves the loop as it was", async () => {
    const cwd = scratchFolder();
    const rival = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void rival.close());
    await once(rival, "listening");
    await pdp11(["norac", ...SMALL, "--for", "10s"], { cwd });
    const before = blocksIn(join(cwd, "array"));
    const { port } = rival.address();
    const { code, stderr } = await pdp11(["norac", ...SMALL, "--seedlink", String(port)], { cwd });
    expect(stderr).toMatch(new RegExp(`${port}.*in use`));
    expect(code).toBe(2);
    expect(blocksIn(join(cwd, "array"))).toEqual(before);
  });

  it("does not write its summary over the loop", async () => {
    const flags = [...SMALL, "--json", "array/norac.loop"];
    const { code, stderr } = await pdp11(["norac", ...flags], { cwd: scratchFolder() });
    expect([code, stderr]).toEqual([2, expect.stringContaining("this is also an input")]);
  });

  it("says at the start that the disk has no room for the loop, and leaves no half of one", async (test) => {
    test.skip(process.platform === "win32", "needs a shell's ulimit");
    const cwd = scratchFolder();
    const limited = ["-c", 'ulimit -f 200; exec "$@"', "sh", process.execPath, COMMAND, "norac", ...SMALL];
    const { code, stderr } = await promisify(execFile)("sh", limited, { cwd }).catch((error) => error);
    expect(stderr).toMatch(/norac\.loop: .*smaller loop\.size/);
    expect(code).toBe(2);
    expect(readdirSync(join(cwd, "array"))).toEqual(["norac.loop"]);
    expect((await pdp11(["norac", ...SMALL, "--for", "5s"], { cwd })).code).toBe(0);
  });
});
