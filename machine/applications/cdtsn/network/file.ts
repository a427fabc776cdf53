/** The network file, which stands for the report's NCF.ASC, and the presets. */
import * as z from "zod";
import { InputError } from "../../../../core/errors.ts";
import { extensionOf, type FileSource, readRequired } from "../../../../core/files.ts";
import { duration, type Locator, parsedBy, validate } from "../../../../core/settings.ts";
import { suggest } from "../../../../core/suggest.ts";
import { HOUR, MINUTE, type Nanoseconds, SECOND } from "../../../../core/time.ts";
import { readToml, type TomlDocument } from "../../../../core/toml.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "../../../bundled.ts";

const PRESET_FOLDER = `${BUNDLED_ROOT}/images/networks`;
export const PRESETS: readonly string[] = (BUNDLED_FILES.list(PRESET_FOLDER) ?? []).map((name) => name.split(".")[0]);

/** The DZQ11's rates that can carry a station. */
export const LINE_RATES: readonly number[] = [1200, 1800, 2000, 2400, 3600, 4800, 7200, 9600];

/** Names are typed at a console that has only capitals. */
function code(longest: number): z.ZodType<string, unknown> {
  const error = `it must be one to ${longest} letters or digits`;
  return z
    .string()
    .trim()
    .toUpperCase()
    .regex(new RegExp(`^[A-Z0-9]{1,${longest}}$`), { error });
}

/** A duration, in whole seconds. */
function seconds(least: number, most: number): z.ZodType<number, unknown> {
  const error = `it must be a whole number of seconds, from ${least}s to ${most}s`;
  return duration
    .transform((time) => time / SECOND)
    .refine((count) => Number.isInteger(count) && count >= least && count <= most, { error });
}

function parseTimeOfDay(text: string): Nanoseconds {
  const [, hour, minute, second = "0"] = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/.exec(text.trim()) ?? [];
  if (hour === undefined) throw new InputError(`"${text}" is not a time of day; write it in UT, like "07:15"`);
  return Number(hour) * HOUR + Number(minute) * MINUTE + Number(second) * SECOND;
}

const timeOfDay = parsedBy(parseTimeOfDay);
const factor = z.number().min(1).max(99);

/** What a run may also set, as `cdtsn.KEY`. */
export const PARAMETERS = {
  rate: z.literal([60, 80]).describe("The outstations' samples a second"),
  factor: factor.describe("The threshold of the STA, as a multiple of the LTA"),
  coincidence: z.int().min(1).describe("How many components must be triggered at once to make an event"),
  leader: seconds(0, 1800).describe("How much to save before an event's first trigger"),
  trailer: seconds(1, 600).describe("How much to save after its last"),
  ration: z.int().min(1).max(9999).describe("How often a component may trigger between two RESETs"),
  tape: z.boolean().describe("Whether each event is copied to the tape"),
};

const link = {
  baud: z.literal(LINE_RATES).optional(),
  latency: duration.refine((time) => time <= SECOND, { error: "the most is 1s" }).optional(),
  drift: z.number().min(-1000).max(1000).default(0),
  noise: z.number().min(0).max(0.5).default(0),
};

const station = z.strictObject({
  name: code(5),
  kind: z.enum(["mark2", "mark3", "borehole", "long-period"]).default("mark2"),
  components: z
    .string()
    .toUpperCase()
    .regex(/^(?=.)Z?N?E?$/, { error: 'it must be some of Z, N and E, in that order, like "Z" or "ZNE"' })
    .optional(),
  id: z.int().min(1).max(255).optional(),
  supply: z.number().min(0.1).max(51.1).default(12.6),
  calibration: timeOfDay.optional(),
  sensitivity: z.number().min(1e-9).max(1e9).default(1),
  trigger: z.boolean().default(true),
  factor: factor.optional(),
  ...link,
});

const concentrator = z.strictObject({
  name: code(8),
  inputs: z.array(z.string().trim().toUpperCase()).min(1, { error: "it is empty; name the stations that feed it" }),
  ...link,
});

const helicorder = z.strictObject({
  component: z.string().trim().toUpperCase(),
  gain: z.int().min(-4).max(6).default(0),
});

const hertz = z.number().positive().max(7);

const filter = z.strictObject({
  poles: z.tuple([hertz, hertz], { error: "it must be two frequencies, like [2.5, 5]" }).default([2.5, 5]),
  radius: z.number().min(0.1).max(0.99).default(0.7),
  sta: duration.refine((time) => time >= SECOND / 10, { error: "the least is 100ms" }).prefault("1s"),
  lta: duration.refine((time) => time >= SECOND, { error: "the least is 1s" }).prefault("60s"),
});

const schema = z.strictObject({
  format: z.literal(1, { error: "this network file is from a later release; upgrade pdp11" }).optional(),
  name: code(4).prefault("CTN"),
  rate: PARAMETERS.rate.default(60),
  factor: factor.default(3.5),
  coincidence: PARAMETERS.coincidence.default(1),
  leader: PARAMETERS.leader.default(30),
  trailer: PARAMETERS.trailer.default(30),
  ration: PARAMETERS.ration.default(50),
  tape: PARAMETERS.tape.default(false),
  ring: seconds(20, 3600).default(300),
  longest: seconds(10, 600).default(300),
  daily: timeOfDay.prefault("11:15"),
  filter: filter.prefault({}),
  station: z.array(station).min(1, { error: "there is none; add a [[station]]" }),
  concentrator: z.array(concentrator).default([]),
  helicorder: z.array(helicorder).optional(),
});

export type StationEntry = z.output<typeof station>;
export type ConcentratorEntry = z.output<typeof concentrator>;

export interface NetworkFile extends z.output<typeof schema> {
  readonly locate: Locator;
}

export function checkNetworkFile({ table, locate }: TomlDocument): NetworkFile {
  return { ...validate(schema, table, locate), locate };
}

/** A preset's path, or undefined for what can only be the path of the user's own file. */
export function presetPath(name: string, locate: Locator): string | undefined {
  if (PRESETS.includes(name.toLowerCase())) return `${PRESET_FOLDER}/${name.toLowerCase()}.toml`;
  if (extensionOf(name) !== "" || /[/\\]/.test(name)) return undefined;
  throw new InputError(
    `"${name}" is neither a .toml file nor a preset network; ${suggest(name, PRESETS)}`,
    locate(["cdtsn", "network"]),
  );
}

export function readNetworkFile(path: string, files: FileSource): TomlDocument {
  return readToml(path, readRequired(files, path));
}
