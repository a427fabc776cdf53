import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseWork, SavedWork } from "../../web/page/saved-work.ts";
import { ROOT } from "../support/places.ts";

const VERSION_1 = readFileSync(join(ROOT, "test", "fixtures", "lab-work-1.json"), "utf8");

function shelfWith(text) {
  const shelf = {
    text,
    getItem: () => shelf.text,
    setItem(_key, value) {
      shelf.text = value;
    },
  };
  return shelf;
}

const pass = (lesson) => (work) => Object.assign(work.passed, { [lesson]: true });

describe("a student's saved work", () => {
  it("opens from version 1", () => {
    expect(new SavedWork(() => shelfWith(VERSION_1)).work).toEqual({
      edits: { "drivers/lessons/6-race.mac": "\tHALT\n" },
      predictions: { "6-race": 1 },
      passed: { "6-race": true },
      theme: "dark",
    });
  });

  it("keeps what two tabs have done", () => {
    const shelf = shelfWith(null);
    const [one, other] = [new SavedWork(() => shelf), new SavedWork(() => shelf)];
    one.change(pass("first"));
    other.change(pass("second"));
    expect(JSON.parse(shelf.text)).toMatchObject({ format: 1, passed: { first: true, second: true } });
  });

  it("leaves a later release's alone", () => {
    const shelf = shelfWith('{"format":2,"future":true}');
    new SavedWork(() => shelf).change(pass("first"));
    expect(shelf.text).toBe('{"format":2,"future":true}');
  });

  it("lasts as long as the page where the browser stores nothing", () => {
    const saved = new SavedWork(() => {
      throw new Error("denied");
    });
    saved.change(pass("first"));
    expect(saved.work.passed).toEqual({ first: true });
  });

  it("gives values of the right types however it is damaged", () => {
    const pieces = fc.constantFrom("", "1", '"', "null", "[]", "{}", "true", ",", '"x"');
    const property = fc.property(fc.nat(VERSION_1.length), fc.nat(12), pieces, (at, length, piece) => {
      const { edits, predictions, passed } = parseWork(VERSION_1.slice(0, at) + piece + VERSION_1.slice(at + length));
      const typesIn = (table) => Object.values(table).map((value) => typeof value);
      expect(typesIn(edits).filter((type) => type !== "string")).toEqual([]);
      expect(typesIn(predictions).filter((type) => type !== "number")).toEqual([]);
      expect(typesIn(passed).filter((type) => type !== "boolean")).toEqual([]);
    });
    fc.assert(property, { seed: 1173, numRuns: 500 });
  });
});
