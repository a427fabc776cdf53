/** The `[fasdig]` table of a description. */
import * as z from "zod";
import { duration } from "../../../core/settings.ts";
import { LIMITS } from "../../../formats/fasdig/command-file.ts";
import { monitorSettings } from "../rt11/loader.ts";

export const WRITE_METHODS = ["request", "direct"] as const;
export type WriteMethod = (typeof WRITE_METHODS)[number];

const inPlaceOfFile = (field: "channels" | "ticks", what: string): z.ZodOptional<z.ZodInt> =>
  z
    .int()
    .min(LIMITS[field].least)
    .max(LIMITS[field].most)
    .optional()
    .describe(`${what}, in place of the command file's`);

export const fasdigSettings = z.strictObject({
  ...monitorSettings,
  program: z.string().describe("The program's source"),
  write: z.enum(WRITE_METHODS).default("direct").describe("Whether RT-11's .WRITE starts each record, or the program"),
  channels: inPlaceOfFile("channels", "How many channels to digitize"),
  ticks: inPlaceOfFile("ticks", "The sampling interval, in tenths of a millisecond"),
  speed: z
    .number()
    .min(1 / LIMITS.denominator.most)
    .max(LIMITS.numerator.most)
    .optional()
    .describe("How many times real time the deck plays, if not at the command file's ratio"),
  length: duration.prefault("1h").describe("How long the reel with the synthetic earthquake is"),
  wind: z
    .enum(["paused", "always", "never"])
    .default("paused")
    .describe("When the operator winds the tape to the next pick"),
  answer: z.boolean().default(true).describe("Whether the prompts are answered, when no person is at the console"),
});

export type FasdigSettings = z.output<typeof fasdigSettings>;
