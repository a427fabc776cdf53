import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { decodePacket, encodeDataPacket, PacketFramer } from "../../../formats/reftek/packets.ts";
import { obspy } from "../../support/obspy.ts";
import { scratchFolder } from "../../support/places.ts";

function packet(hex, fields = {}) {
  const bytes = Buffer.alloc(1024, " ");
  bytes.write(hex.replaceAll(" ", ""), "hex");
  for (const [offset, text] of Object.entries(fields)) bytes.write(text, Number(offset));
  return bytes;
}

/** Reads each of ObsPy's own REF TEK 130 samples, and the file that it is given, with ObsPy's reader. */
const READ_WITH_OBSPY = `
import glob, json, os, sys, warnings, obspy
warnings.simplefilter("ignore")
samples = glob.glob(os.path.join(os.path.dirname(obspy.__file__), "io", "reftek", "tests", "data", "*_*"))
paths = [sys.argv[1]] + [path for path in sorted(samples) if open(path, "rb").read(2) == b"EH"]
print(json.dumps({path: [
  {"channel": int(t.stats.reftek130.channel_number), "time": t.stats.starttime.ns // 1000, "rate": t.stats.sampling_rate,
   "station": t.stats.station, "samples": t.data.tolist()} for t in obspy.read(path, format="REFTEK130")] for path in paths}))
`;

describe("REF TEK packets", () => {
  it.each([
    ["16", "8000 7fff ffff", [-32768, 32767, -1]],
    ["32", "80000000 7fffffff ffffffff", [-(2 ** 31), 2 ** 31 - 1, -1]],
  ])("of format %s are read field by field", (format, data, samples) => {
    expect(decodePacket(packet(`4454 01 92 ae4c 060235959123 1024 0007 0001 01 12 0003 00 ${format} ${data}`))).toEqual(
      {
        kind: "data",
        unit: "AE4C",
        stream: 1,
        channel: 12,
        time: Date.parse("1992-02-29T23:59:59.123Z") * 1000,
        samples: Int32Array.from(samples),
      },
    );
  });

  it.each([
    ["a day that is no BCD", "4454 01 92 ae4c 0a0235959123 1024 0007 0001 01 12 0003 00 16"],
    ["more samples than fit", "4454 01 92 ae4c 060235959123 1024 0007 0001 01 12 0501 00 16"],
    ["an unknown format", "4454 01 92 ae4c 060235959123 1024 0007 0001 01 12 0003 00 24"],
  ])("with %s are not", (_, hex) => {
    expect(decodePacket(packet(hex))).toBeUndefined();
  });

  it("are read as ObsPy reads them, both a recorder's and ours", async (test) => {
    const python = obspy(test);
    const ours = join(scratchFolder(), "ours.rt130");
    const samples = Int32Array.from({ length: 300 }, (_, index) => Math.round(9000 * Math.sin(index / 9)));
    const time = Date.parse("1992-02-29T23:59:59.123Z") * 1000;
    const header = packet("4548 00 92 0001 060235959123 1024 0000 0000 00 00 0000 00 c2", {
      60: "NRA0",
      88: "40",
      860: "01",
    });
    writeFileSync(
      ours,
      Buffer.concat([header, encodeDataPacket({ unit: "0001", stream: 0, channel: 2, time, samples }, 1).bytes]),
    );
    const files = await python(READ_WITH_OBSPY, ours);
    expect(files[ours]).toEqual([{ channel: 2, time, rate: 40, station: "NRA0", samples: [...samples] }]);

    const formats = new Set();
    for (const [path, traces] of Object.entries(files)) {
      const bytes = readFileSync(path);
      const framer = new PacketFramer();
      const [event, ...packets] = framer.push(bytes);
      formats.add(bytes[1024 + 23].toString(16));
      expect(framer.skipped).toBe(0);
      expect(event).toMatchObject({ rate: traces[0].rate, station: traces[0].station });
      for (const channel of new Set(traces.map((trace) => trace.channel))) {
        const [theirs, mine] = [traces, packets].map((all) => all.filter((one) => one.channel === channel));
        expect(mine.flatMap((one) => [...one.samples])).toEqual(theirs.flatMap((one) => one.samples));
        expect(mine.map((one) => one.time)).toEqual(expect.arrayContaining(theirs.map((one) => one.time)));
      }
    }
    test.skip(Object.keys(files).length === 1, "this ObsPy came without its REF TEK samples");
    expect([...formats].sort()).toEqual(["16", "32", "c0", "c2"]);
  });
});
