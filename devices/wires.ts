/** How a board's settings name the wires that it is joined to. */
import * as z from "zod";

/** @param usual The end of the name that it has when none is given, after the board's own name and a dot. */
export function wireSetting(purpose: string, usual: string): z.ZodType<string | undefined, unknown> {
  return z.string().min(1).optional().describe(`The wire ${purpose}. By default NAME.${usual}`);
}
