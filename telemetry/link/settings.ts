import * as z from "zod";
import { MOST_STATIONS } from "./serial-word.ts";

export const stationNumber = z
  .int()
  .min(0)
  .max(MOST_STATIONS - 1);

export const partsPerMillion = z.number().min(-100_000).max(100_000);

export const linkSettings = z.strictObject({
  level: z
    .enum(["word", "bit"])
    .default("word")
    .describe("Whether words arrive whole, or bit by bit through the framer"),
  drift: z
    .record(z.string().regex(/^(\d|1[0-5])$/), partsPerMillion, {
      error: "give parts per million by station, like { 3 = 20 }",
    })
    .default({})
    .describe("How fast each station's digitizer runs, in parts per million, by station number"),
  seed: z.int().default(1).describe("The seed of the bit errors"),
});

export type LinkSettings = z.output<typeof linkSettings>;
