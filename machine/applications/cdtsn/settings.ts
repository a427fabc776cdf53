/** The `[cdtsn]` table of a description. */
import * as z from "zod";
import { duration } from "../../../core/settings.ts";
import { PARAMETERS } from "./network/file.ts";

export const cdtsnSettings = z.strictObject({
  network: z
    .string()
    .optional()
    .describe("A preset or a network file. Without one, a replay's stations are the network"),
  length: duration.prefault("4min").describe("How long a run with no replay, no --for and no operator lasts"),
  operator: z
    .boolean()
    .optional()
    .describe("Whether a person at a terminal gets the console. Usually not for a replay"),
  noise: z.enum(["delete", "keep"]).optional().describe("Whether the disk is to have NOISE.DEL. A new one has"),
  ...z.object(PARAMETERS).partial().shape,
});

export type CdtsnSettings = z.output<typeof cdtsnSettings>;
