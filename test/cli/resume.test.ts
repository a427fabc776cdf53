import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { pdp11 } from "../support/command.ts";
import { scratchFolder } from "../support/places.ts";

async function summaryOfResumed(takenAt) {
  const cwd = scratchFolder();
  await pdp11(["boot", "--for", takenAt, "--snapshot", "early.snap"], { cwd });
  await pdp11(["boot", "--resume", "early.snap", "--json", "run.json"], { cwd });
  return JSON.parse(readFileSync(join(cwd, "run.json"), "utf8"));
}

it("ends a resumed recording when an unbroken one would end", async () => {
  const samples = { recorded: 30 * 250 * 60, wrong: 0 };
  expect(await summaryOfResumed("4s")).toMatchObject({ stop: "done", samples });
});

it("closes the tape at once, if the snapshot is from later than that", async () => {
  const { stop, guestSeconds } = await summaryOfResumed("70s");
  expect([stop, Math.round(guestSeconds / 5) * 5]).toEqual(["done", 70]);
});
