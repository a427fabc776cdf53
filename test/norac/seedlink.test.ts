import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { PATIENCE, startPdp11 } from "../support/command.ts";
import { obspy } from "../support/obspy.ts";
import { scratchFolder } from "../support/places.ts";
import { channelOf, sampleCountOf, seedLinkClient } from "../support/seedlink-client.ts";

const RATE = 250;
const SECONDS = 30;
const IDS = ["AZ_BZN__HNZ", "AZ_BZN__HNN", "AZ_BZN__HNE", "AZ_CRY__HNZ"];
const samplesOf = (channel) =>
  Array.from({ length: RATE * SECONDS }, (_, index) => ((index * index * (channel + 3)) % 20_011) - 10_000);

/** Starts a server of four known channels. */
async function serve(command, ...flags) {
  const folder = scratchFolder();
  const slist = IDS.map(
    (id, channel) =>
      `TIMESERIES ${id}_D, ${RATE * SECONDS} samples, ${RATE} sps, 2019-07-04T17:34:00.000000, SLIST, INTEGER, \n` +
      `${samplesOf(channel).join("\n")}\n`,
  );
  writeFileSync(join(folder, "known.txt"), slist.join(""));
  const server = startPdp11([command, "--replay", "known.txt", "--seedlink", "0", ...flags], { cwd: folder });
  const [, host, port] = await server.said(/SeedLink is listening on (.*):(\d+)/);
  async function ask(commands, onPacket = undefined) {
    const client = await seedLinkClient(Number(port), commands, onPacket);
    onTestFinished(() => void client.socket.destroy());
    return client;
  }
  /** Waits for the end of the transfer. */
  async function fetch(...commands) {
    const client = await ask(commands);
    await vi.waitUntil(() => client.text.endsWith("END"), PATIENCE);
    return client;
  }
  return { ...server, host, port, ask, fetch };
}

async function served(command = "norac") {
  const server = await serve(command, "--speed", "max");
  await server.said(/goes on serving/);
  return server;
}

const countOf = (packets) => packets.reduce((sum, { record }) => sum + sampleCountOf(record), 0);
const channelsOf = (packets) => [...new Set(packets.map(({ record }) => channelOf(record)))].sort();
const SINCE_THE_START = "TIME 2019,07,04,17,00,00";
const THE_HOUR = `${SINCE_THE_START} 2019,07,04,18,00,00`;

const OBSPY_CLIENT = `
import json, sys
from obspy import UTCDateTime
from obspy.clients.seedlink import Client
start = UTCDateTime("2019-07-04T17:34:05")
client = Client("127.0.0.1", int(sys.argv[1]))
stream = client.get_waveforms("AZ", "BZN", "", "HN?", start, start + 10)
print(json.dumps({
    "traces": {t.id: [str(t.stats.starttime), t.stats.sampling_rate, t.data.tolist()] for t in stream},
    "channels": [".".join(parts) for parts in client.get_info(network="AZ", level="channel")],
}))`;

it.for(["boot", "norac"])("gives ObsPy's client a window of the samples that %s replayed", async (command, test) => {
  const python = obspy(test);
  const { host, port } = await served(command);
  const { traces, channels } = await python(OBSPY_CLIENT, port);
  const window = (channel) => ["2019-07-04T17:34:05.000000Z", RATE, samplesOf(channel).slice(5 * RATE, 15 * RATE + 1)];
  expect(traces).toEqual({ "AZ.BZN..HNZ": window(0), "AZ.BZN..HNN": window(1), "AZ.BZN..HNE": window(2) });
  expect(channels.sort()).toEqual(IDS.map((id) => id.replaceAll("_", ".")).sort());
  expect(host).toBe("127.0.0.1");
});

describe("a SeedLink client", () => {
  it("chooses stations, channels and times, and is told what it may not say", async () => {
    const { fetch } = await served();
    const all = await fetch("HELLO", "STATION * AZ", THE_HOUR, "END");
    expect(all.text).toMatch(/^SeedLink v3\.1 .*\r\nNORAC\r\nOK\r\nOK\r\nEND$/);
    expect(countOf(all.packets)).toBe(IDS.length * RATE * SECONDS);

    const some = await fetch("STATION BZN AZ", "SELECT HN?", "SELECT !HNE", THE_HOUR, "END");
    expect(channelsOf(some.packets)).toEqual(["BZN    HNNAZ", "BZN    HNZAZ"]);

    const window = await fetch("STATION CRY AZ", "TIME 2019,07,04,17,34,10 2019,07,04,17,34,12", "END");
    expect(countOf(window.packets)).toBeGreaterThanOrEqual(2 * RATE);
    expect(countOf(window.packets)).toBeLessThan(5 * RATE);

    const wrong = await fetch("FLY", "SELECT TOOLONGANAME", "TIME 2019,13,45,0,0,0", "DATA XYZ", "CAT");
    expect(wrong.text).toBe(`${"ERROR\r\n".repeat(4)}AZ BZN\r\nAZ CRY\r\nEND`);
  });

  it("gets no gap and no repeat, though it hangs up again and again as the data comes", async () => {
    const server = await serve("norac", "--speed", "15");
    const taken = [];
    while (countOf(taken) < 3 * RATE * SECONDS) {
      const next = taken.length > 0 && (Number.parseInt(taken.at(-1).label, 16) + 1).toString(16);
      const client = await server.ask(["STATION BZN AZ", next ? `DATA ${next}` : SINCE_THE_START, "END"]);
      await vi.waitUntil(() => client.packets.length > 0, PATIENCE);
      taken.push(...client.packets.slice(0, 7));
      client.socket.destroy();
    }
    await server.said(/goes on serving/);
    expect(taken).toEqual((await server.fetch("STATION BZN AZ", THE_HOUR, "END")).packets);
  });

  it("holds up nobody by being slow, long-winded or one too many", async () => {
    const server = await serve("norac", "--speed", "15");
    const deaf = await server.ask([...Array(2000).fill("INFO ALL"), SINCE_THE_START]);
    deaf.socket.pause();
    const rude = await Promise.all([server.ask(["X".repeat(300)]), server.ask([`HELLO${"\0\xff".repeat(50_000)}`])]);
    await vi.waitUntil(() => rude.every(({ isClosed }) => isClosed), PATIENCE);
    expect(rude[0].text).toBe("ERROR\r\n");

    await server.said(/goes on serving/);
    expect(countOf((await server.fetch(THE_HOUR)).packets)).toBe(IDS.length * RATE * SECONDS);

    // Two are connected already.
    const crowd = await Promise.all(Array.from({ length: 103 }, () => server.ask(["HELLO"])));
    await vi.waitUntil(() => crowd.every(({ text, isClosed }) => text !== "" || isClosed), PATIENCE);
    expect(crowd.filter(({ text }) => text !== "").length).toBe(98);
  });
});
