/** Faults of the CDTSN's outstations, and of the radio and telephone links that they send on. */
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { suggest } from "../../core/suggest.ts";
import { SECOND } from "../../core/time.ts";
import { type FaultKind, faultKind } from "./fault.ts";

const name = z.coerce.string().optional();
const link = name.describe("The station or concentrator that sends on it, if not the first");
const station = name.describe("Its name, if not the first");
const counts = z.int().min(-1_000_000).max(1_000_000);

function choose<Part>(parts: ReadonlyMap<string, Part> | undefined, wanted: string | undefined): Part {
  if (!parts) throw new InputError("this system has no outstations for that to happen to; use cdtsn");
  const part = wanted === undefined ? [...parts.values()][0] : parts.get(wanted.toUpperCase());
  if (part) return part;
  throw new InputError(`the network has no "${wanted}"; ${suggest(String(wanted), parts.keys())}`);
}

export const FIELD_FAULTS: readonly FaultKind[] = [
  faultKind({
    name: "line-cut",
    summary: "A link of the CDTSN carries nothing",
    usualDuration: 10 * SECOND,
    options: z.strictObject({ station: link }),
    prepare({ field }, options) {
      const chosen = choose(field?.links, options.station);
      return { begin: (duration) => chosen.cut(duration) };
    },
  }),
  faultKind({
    name: "line-noise",
    summary: "Bits on a link of the CDTSN are inverted at random",
    usualDuration: SECOND,
    options: z.strictObject({
      station: link,
      rate: z.number().positive().max(0.5).default(0.01).describe("The chance for each bit"),
    }),
    prepare({ field }, options) {
      const chosen = choose(field?.links, options.station);
      return { begin: (duration) => chosen.disturb(options.rate, duration) };
    },
  }),
  faultKind({
    name: "spike",
    summary: "Two samples of an outstation are far out",
    usualDuration: 0,
    options: z.strictObject({ station, counts: counts.default(30_000).describe("How far") }),
    prepare({ field }, options) {
      const chosen = choose(field?.outstations, options.station);
      return { begin: () => chosen.spike(options.counts) };
    },
  }),
  faultKind({
    name: "dead-trace",
    summary: "An outstation's converter jams",
    usualDuration: 2 * SECOND,
    options: z.strictObject({ station, counts: counts.default(30_000).describe("What it sends") }),
    prepare({ field }, options) {
      const chosen = choose(field?.outstations, options.station);
      return { begin: (duration) => chosen.stick(options.counts, duration) };
    },
  }),
  faultKind({
    name: "calibration",
    summary: "An outstation gives its seismometer a calibration pulse, out of turn",
    usualDuration: 0,
    options: z.strictObject({ station }),
    prepare({ field }, options) {
      const chosen = choose(field?.outstations, options.station);
      return { begin: () => chosen.calibrate() };
    },
  }),
];
