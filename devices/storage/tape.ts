/** The tape drive's entry in the catalogue. Its two controllers answer at the same address, so one is chosen. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { parseSize } from "../../core/numbers.ts";
import { parsedBy } from "../../core/settings.ts";
import { addressSetting, type BoardType, levelSetting, vectorSetting } from "../../qbus/board.ts";
import type { TapeSettings } from "./tape-controller.ts";
import { FRAMES_PER_INCH, type TapeLength } from "./tape-transport.ts";
import { TM11_REGISTERS, Tm11 } from "./tm11.ts";
import { Ts11 } from "./ts11.ts";
import { TSBA, TSDB, TSDBX, TSSR } from "./ts11-protocol.ts";

function parseTapeLength(text: string): TapeLength {
  const feet = /^(\d+(?:\.\d+)?)\s*(ft|feet|foot)$/i.exec(text.trim());
  if (feet) return { frames: Number(feet[1]) * 12 * FRAMES_PER_INCH };
  if (/[kmgb]\s*$/i.test(text)) return { bytes: parseSize(text) };
  throw new InputError(`"${text}" is not a tape's length; write it with a unit, like 2400ft or 60M`);
}

export const TAPE: BoardType<TapeSettings> = {
  name: "tape",
  title: "Magnetic tape, on a TS-11 or a TM11",
  registers: [TSBA, TSDB, TSSR, TSDBX, ...TM11_REGISTERS],
  settings: z.strictObject({
    controller: z.enum(["ts11", "tm11"]).default("ts11").describe("Which controller the drive is on"),
    address: addressSetting(0o172520),
    vector: vectorSetting(0o224),
    level: levelSetting(4),
    length: parsedBy(parseTapeLength)
      .optional()
      .describe("Where the end-of-tape marker is, like 2400ft or 60M; without it the tape is endless"),
  }),
  create: (name, bus, settings) => new (settings.controller === "tm11" ? Tm11 : Ts11)(name, bus, settings),
};
