/** The processor's jumpers: the `[cpu]` table of a description. */
import * as z from "zod";

export const cpuSettings = z.strictObject({
  model: z.enum(["kdj11", "kdf11"]).default("kdj11").describe("The KDJ11-A (an 11/73) or the KDF11-A (an 11/23)"),
  halt: z.enum(["stop", "odt"]).default("stop").describe("Whether HALT ends the run or enters console ODT"),
  restart: z
    .enum(["vector", "odt", "bootstrap"])
    .default("vector")
    .describe("When power returns: load PC and PSW from 24 and 26, enter ODT, or start at 173000"),
  accelerator: z.boolean().default(false).describe("Whether a KDJ11 has the FPJ11, which speeds up floating point"),
});

export type CpuSettings = z.infer<typeof cpuSettings>;

export type Engine = "interpreter" | "translator";
