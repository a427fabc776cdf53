import { describe, expect, it } from "vitest";
import { layOut } from "../../cli/explain/layout.ts";
import { layeredFiles, memoryFiles } from "../../core/files.ts";
import { SECOND } from "../../core/time.ts";
import { BUNDLED_FILES } from "../../machine/bundled.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { Debugger } from "../../workbench/debugger/debugger.ts";
import { complete } from "../../workbench/debugger/history.ts";
import { explain } from "../../workbench/explain/explain.ts";
import { ERROR, FIRST, LAST, NESTED } from "../../workbench/explain/plots/interrupts.ts";
import { bundledText, debugging, TICKING } from "./support.ts";

function tell({ debug, files }, options = {}) {
  const story = complete(explain(debug, { files, ...options }));
  return layOut(story, 200, options.everyInstruction).join("\n");
}

/** The phrases that are missing, or out of their order. */
function missingInOrder(text, phrases) {
  let from = 0;
  return phrases.filter((phrase) => {
    const found = text.indexOf(phrase, from);
    from = Math.max(from, found);
    return found < 0;
  });
}

describe("the story of a swap", () => {
  it("goes from the clock's edge to the RTI, in under 250 lines even at 80 columns", () => {
    const { debug, files } = debugging();
    const story = complete(explain(debug, { files }));
    const phrases = [
      "The clock's edge",
      "3,750 samples", // 10 stations, 3 components, 125 slots
      "copies the address",
      "latches the time",
      "sets IRQSTB, TOYTRG, BUFFUL",
      "BR5",
      "line-clock.tick (BR6",
      "vector, 170",
      "pushes its PSW",
      "dtswap.mac:",
      "dti.CSR: clears IRQSTB",
      "to dti.BAR",
      "[$FORK",
      "Fork level",
      "[$IOFIN",
      "RTI pops",
      "one buffer ahead",
    ];
    expect(missingInOrder(layOut(story, 200).join("\n"), phrases)).toEqual([]);
    expect(layOut(story, 80).length).toBeLessThan(250);
  });

  it("changes with the handler", () => {
    const description = bundledText("images/anza.toml")
      .replace("../drivers/dti/dtdrv.mac", "dtdrv.mac")
      .replaceAll("../drivers", "@pdp11/drivers");
    const own = memoryFiles({
      "anza.toml": description,
      "dtdrv.mac": bundledText("drivers/dti/dtdrv.mac"),
      "dtsize.mac": bundledText("drivers/dti/dtsize.mac"),
      "dtswap.mac": bundledText("drivers/dti/dtswap.mac").replace(
        /\tBIC\t#IRQSTB!.*/,
        "\tBIC\t#TOYEN,(R4) ;;; Forgetful",
      ),
    });
    const system = startSystem({ description: describeSystem("anza.toml", {}, own), files: own });
    const text = tell(
      { debug: new Debugger(system, 2 * SECOND), files: layeredFiles(BUNDLED_FILES, own) },
      { plot: FIRST },
    );
    expect(missingInOrder(text, ["BIC #TOYEN,(R4)", "Forgetful", "dti.CSR: clears TOYENS\n"])).toEqual([]);
    expect(text).not.toContain("the request is dropped");
    expect(text).toContain("The request still stands");
  });

  it("changes with a fault", () => {
    const faultTimes = [2 * SECOND];
    // 100 ms is 25 slots of 30 samples.
    expect(tell(debugging(undefined, { faults: ["dropout@2s+100ms"] }), { faultTimes })).toMatch(
      /Only (3,000|2,99\d) of its 3,750/,
    );
    expect(tell(debugging(undefined, { faults: ["held-interrupt@2s+300ms"] }), { faultTimes })).toContain(
      "waited 300 ms",
    );
  });

  it.each([
    [FIRST, ["The first buffer swap", "only begins one"]],
    [LAST, ["The last buffer swap", "GO is clear", "loaded no address"]],
    [ERROR, ["--fault bus-hog", "an overrun", "vector, 174", "clears IRQSTA OVRRUN"]],
    [NESTED, ["| line-clock.tick, at BR6, breaks in", "| clock.mac:", "| RTI: back", "Fork level"]],
  ])("can be another one (%#)", (plot, phrases) => {
    expect(missingInOrder(tell(debugging(undefined, { set: { "anza.length": "3s" } }), { plot }), phrases)).toEqual([]);
  });

  it("can show every instruction", () => {
    const text = tell(debugging(), { everyInstruction: true });
    const [, count] = /It took (\d+) instructions/.exec(text);
    expect(text.match(/^ *\+[\d.]+ {2}\w+\.mac:\d+ {2}/gm).length).toBe(Number(count));
  });
});

describe("the story of a user's program", () => {
  it("tells any vector, with its variables", () => {
    const phrases = [
      "from 0.033333 s",
      "vector, 100",
      "test.mac:13",
      "Count it",
      "COUNT goes from 1 to 2",
      "where it left off",
    ];
    expect(missingInOrder(tell(debugging(TICKING), { vector: 0o100, after: 20e6 }), phrases)).toEqual([]);
  });

  it("tells a trap through a vector that was never set", () => {
    const text = tell(debugging(TICKING.replace("HALT", "TST\t@#160000")), { plot: ERROR });
    expect(missingInOrder(text, ["bus timeout, after test.mac:9", "never set", "halted the processor"])).toEqual([]);
  });

  it("stays short when the handler loops for ever", () => {
    const text = tell(debugging(TICKING.replace("\tRTI", "\tBR\tTICK")));
    expect(text).toContain("had still not returned");
    expect(text.split("\n").length).toBeLessThan(40);
  });

  it("names the vectors that were used when the one asked for was not", () => {
    expect(() => tell(debugging(TICKING), { vector: 0o60 })).toThrow(/through vector 60 .*went through 100/);
  });
});
