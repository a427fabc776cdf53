import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { toLatin1 } from "../../core/text.ts";
import { crc16, crc32c } from "../../formats/checksums.ts";
import { encodeBlock } from "../../norac/block.ts";
import { decodeFrame, encodeFrame } from "../../norac/links/frames.ts";
import { Link } from "../../norac/links/link.ts";
import { Receiver } from "../../norac/links/receiver.ts";
import { Sender } from "../../norac/links/sender.ts";
import { FRAMINGS, linkSettings } from "../../norac/links/settings.ts";
import { MUTANTS, mutate } from "../support/mutate.ts";
import { blankLoop, blockAt, counting } from "./support.ts";

const bitsOf = (bytes) => [...bytes].map((byte) => [...byte.toString(2).padStart(8, "0")].reverse().join("")).join("");

/** Two ends and a line, in steps of 20 ms. `line` may damage or drop what passes in either direction. */
function connected(settings, loopBytes = undefined) {
  const { loop } = blankLoop(loopBytes);
  const warnings = [];
  const link = new Link({ ...linkSettings.parse({ listen: 0, ...settings }), name: "kjeller" }, loop, (text) =>
    warnings.push(text),
  );
  const destination = {
    blocks: [],
    newest: undefined,
    store(block) {
      destination.blocks.push(block);
      destination.newest = block.second;
    },
  };
  const rig = { link, warnings, blocks: destination.blocks, now: 0, bytesSent: 0, line: (bytes) => bytes };
  const pass = (from, to) => {
    for (let bytes = from.speak(rig.now); bytes; bytes = from.speak(rig.now)) {
      if (from === rig.sender) rig.bytesSent += bytes.length;
      to.hear(rig.line(bytes), rig.now);
    }
  };
  return Object.assign(rig, {
    sender: new Sender(link),
    receiver: new Receiver(link.framing, destination),
    store: (first, count) =>
      counting(first, count).map((second) => loop.append(second, encodeBlock(blockAt(second), true))),
    /** Gives the seconds that it took for the receiver to have everything, if less than these. */
    run(seconds) {
      const began = rig.now;
      for (; rig.now < began + 1e9 * seconds && !link.isUpToDate; rig.now += 20e6) {
        pass(rig.receiver, rig.sender);
        pass(rig.sender, rig.receiver);
      }
      return (rig.now - began) / 1e9;
    },
  });
}

const blocks = (first, count) => counting(first, count).map((second) => blockAt(second));

describe("frames", () => {
  it("have the published check values", () => {
    expect([crc16(toLatin1("123456789")), crc32c(toLatin1("123456789")) >>> 0]).toEqual([0x906e, 0xe3069283]);
    // A frame with its check sequence leaves the remainder that RFC 1662 gives, F0B8.
    expect(crc16(encodeFrame({ kind: "ready", number: 5 })) ^ 0xffff).toBe(0xf0b8);
  });

  it("go on an SDLC line between flags, with a zero after every five ones", () => {
    const sent = bitsOf(FRAMINGS.sdlc.wrap(Uint8Array.of(0x7e, 0xff, 0x03, 0xf8)));
    expect(sent).toBe("01111110 011111010 111110111 110000000 000111110 01111110 1111".replaceAll(" ", ""));
  });

  it("go on an asynchronous line with the flag and the escape escaped", () => {
    expect([...FRAMINGS.async.wrap(Uint8Array.of(1, 0x7e, 0x7d))]).toEqual([0x7e, 1, 0x7d, 0x5e, 0x7d, 0x5d, 0x7e]);
  });

  it.each(["async", "sdlc"])("never pass on an %s line with any one bit wrong", (kind) => {
    const content = Uint8Array.of(0xff, 0xff, 0x7e, 0x7d, 0, ...counting(60, 20));
    const sent = FRAMINGS[kind].wrap(encodeFrame({ kind: "information", number: 3, content }));
    const heard = (bytes) => {
      const frames = [];
      FRAMINGS[kind].unwrapper((frame) => frames.push(decodeFrame(frame)))(bytes);
      return frames.filter(Boolean);
    };
    expect(heard(sent)).toEqual([{ kind: "information", number: 3, content }]);
    for (const bit of counting(8, 8 * sent.length - 24)) {
      expect(heard(sent.with(bit >> 3, sent[bit >> 3] ^ (1 << (bit & 7))))).toEqual([]);
    }
  });
});

describe("a link", () => {
  it.each(["tcp", "async", "sdlc"])("of kind %s delivers every block, in fewer bytes when it compresses", (kind) => {
    const [packed, plain] = [true, false].map((compress) => {
      const rig = connected({ kind, compress });
      rig.store(100, 30);
      rig.run(60);
      expect(rig.blocks).toEqual(blocks(100, 30));
      expect(rig.link.counts).toMatchObject({ blocks: 30, resent: 0 });
      return rig.bytesSent;
    });
    expect(packed).toBeLessThan(0.6 * plain);
  });

  it.each([
    ["async", 38_400, 10],
    ["async", 1200, 10],
    ["sdlc", 2400, 8],
    ["sdlc", 64_000, 8],
  ])("of kind %s takes the time of %i bits a second", (kind, speed, bitsPerByte) => {
    const rig = connected({ kind, speed });
    rig.store(0, 60);
    const seconds = rig.run(600);
    expect((rig.bytesSent * bitsPerByte) / speed / seconds).toBeCloseTo(1, 1);
    expect(rig.link.counts.resent).toBe(0);
  });

  it.each(["async", "sdlc"])("of kind %s detects damaged frames, and sends them again", (kind) => {
    const rig = connected({ kind, noise: 2e-4 });
    rig.store(0, 100);
    rig.run(3000);
    expect(rig.blocks).toEqual(blocks(0, 100));
    expect(rig.receiver.counts.damaged).toBeGreaterThan(20);
    expect(rig.link.counts.resent).toBeGreaterThanOrEqual(rig.receiver.counts.damaged / 2);
  });

  it.each(["async", "sdlc"])("of kind %s survives bytes that are lost, doubled or changed, either way", (kind) => {
    const random = new Random(4);
    const rig = connected({ kind });
    rig.line = (bytes) => (random.below(4) === 0 ? mutate(bytes, random) : bytes);
    rig.store(0, MUTANTS);
    rig.run(100 * MUTANTS);
    expect(rig.blocks).toEqual(blocks(0, MUTANTS));
  });

  it("catches damage that a frame's own check has passed", () => {
    const random = new Random(5);
    const rig = connected({ kind: "tcp" });
    rig.line = (bytes) => {
      const frame = decodeFrame(bytes.subarray(2));
      const isForged = frame.kind === "information" && random.below(8) === 0;
      return isForged ? FRAMINGS.tcp.wrap(encodeFrame({ ...frame, content: mutate(frame.content, random) })) : bytes;
    };
    rig.store(0, MUTANTS);
    rig.run(100 * MUTANTS);
    expect(rig.blocks).toEqual(blocks(0, MUTANTS));
    expect(rig.receiver.counts.damaged).toBeGreaterThan(0);
  });

  it("takes any nonsense at either end", () => {
    const random = new Random(6);
    for (const kind of Object.keys(FRAMINGS)) {
      const rig = connected({ kind });
      rig.store(0, 5);
      rig.line = (bytes) =>
        rig.link.framing.wrap(
          encodeFrame({
            kind: ["information", "ready", "reject", "connect", "accept"][random.below(5)],
            number: random.below(8),
            content: mutate(bytes.subarray(0, 9), random),
          }),
        );
      expect(() => rig.run(MUTANTS)).not.toThrow();
      expect(rig.blocks).toEqual([]);
    }
  });

  it("catches up from the loop after an outage, and after either end has restarted", () => {
    const rig = connected({ kind: "sdlc", speed: 9600 });
    rig.store(0, 40);
    rig.run(3);
    rig.line = () => new Uint8Array(0);
    rig.store(40, 40);
    rig.run(40);
    rig.line = (bytes) => bytes;
    rig.run(8);
    expect(rig.blocks.length).toBeLessThan(70);
    rig.sender = new Sender(rig.link);
    rig.run(100);
    expect(rig.blocks).toEqual(blocks(0, 80));
  });

  it("counts what the loop has overwritten meanwhile, and sends the rest", () => {
    const rig = connected({ kind: "tcp" }, 16_384);
    rig.store(0, 10);
    rig.run(1);
    rig.store(10, 90);
    rig.sender = new Sender(rig.link);
    rig.run(20);
    const { oldest } = rig.link.loop;
    expect(rig.blocks).toEqual([...blocks(0, 10), ...blocks(oldest, 100 - oldest)]);
    expect(rig.link.counts.lost).toBe(oldest - 10);
  });

  it("carries only what it selects", () => {
    const rig = connected({ kind: "async", select: "NRB1" });
    rig.store(0, 1);
    rig.run(5);
    expect(rig.blocks[0].pieces).toEqual(blockAt(0).pieces.slice(2));
  });

  it("says at the start that it is too slow, and by about as much as it then proves to be", () => {
    const channels = blockAt(0).pieces;
    const [slow, fast] = [4800, 9600].map((speed) => connected({ kind: "async", speed, compress: false }));
    for (const rig of [slow, fast]) rig.link.expect(channels);
    expect(fast.warnings).toEqual([]);
    const [, need] = /need about ([\d,]+) bits a second, but it carries 4,800.*set compress/.exec(slow.warnings[0]);
    slow.store(0, 50);
    expect((slow.run(600) / 50) * 4800).toBeCloseTo(Number(need.replace(",", "")), -2.5);
  });
});
