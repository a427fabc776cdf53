/** `--as-printed`, for the commands that can run the DTI-11B guide's listings. */
import { InputError } from "../core/errors.ts";

const PRINTED_DEFECTS = [12, 41];

/** The lines of Figure 5-2 whose defects are to stay. */
export function printedDefects({
  asPrinted,
  manual,
}: {
  asPrinted?: string | true;
  manual?: string;
}): number[] | undefined {
  if (asPrinted === undefined) return undefined;
  if (!manual) throw new InputError("--as-printed is about the guide's listings; add --manual FILE");
  const lines = asPrinted === true ? PRINTED_DEFECTS : asPrinted.split(",").map(Number);
  if (lines.every((line) => PRINTED_DEFECTS.includes(line))) return lines;
  throw new InputError(`Figure 5-2 has no defect on line "${asPrinted}"; choose 12 or 41, or neither for both`, {
    file: "--as-printed",
  });
}
