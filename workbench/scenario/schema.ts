/** The keys of a scenario, version 1. docs/scenarios.md describes them. */
import * as z from "zod";
import { duration, instant, octalNumber } from "../../core/settings.ts";
import { isTable } from "../../core/toml.ts";
import { CHECK_NAMES } from "../checks/finding.ts";
import { address, contents, dottedTable, isWanted, listOf, wanted, word } from "./values.ts";

const texts = listOf(z.string());
const table = z.record(z.string(), z.unknown());
const checkName = anyCase(z.enum(CHECK_NAMES));
const number = wanted(z.number());

function anyCase<Output>(schema: z.ZodType<Output>): z.ZodType<Output, unknown> {
  return z.preprocess((given) => (typeof given === "string" ? given.trim().toLowerCase() : given), schema);
}

/** A table whose keys people write in either case. */
function upperCased<Output>(schema: z.ZodType<Output>): z.ZodType<Output, unknown> {
  return z.preprocess(
    (given) =>
      isTable(given)
        ? Object.fromEntries(Object.entries(given).map(([key, value]) => [key.toUpperCase(), value]))
        : given,
    schema,
  );
}

const PROCESSOR_NAMES = [
  "R0",
  "R1",
  "R2",
  "R3",
  "R4",
  "R5",
  "R6",
  "R7",
  "SP",
  "PC",
  "PSW",
  "PRIORITY",
  "N",
  "Z",
  "V",
  "C",
];

function processor<Item>(item: z.ZodType<Item>): z.ZodType<Record<string, Item | undefined>, unknown> {
  return upperCased(z.strictObject(Object.fromEntries(PROCESSOR_NAMES.map((name) => [name, item.optional()]))));
}

const start = z
  .strictObject({
    call: address.optional(),
    handler: address.optional(),
    at: address.optional(),
    after: z.string().optional(),
    registers: processor(word).default({}),
    memory: dottedTable(contents("words")).default({}),
  })
  .refine(({ call, handler, at }) => [call, handler, at].filter((entry) => entry !== undefined).length <= 1, {
    error: "give only one of call, handler and at",
  });

const request = z.strictObject({
  function: z.union([anyCase(z.enum(["read", "write"])), z.int().min(0)], {
    error: 'it must be "read", "write" or a code like 0o2400',
  }),
  device: z.string().optional(),
  unit: z.int().min(0).default(0),
  block: z.int().min(0).default(0),
  bytes: z.int().min(0).max(0o177777).optional(),
  offset: z.int().min(0).optional(),
  data: contents("text").optional(),
  wait: z.boolean().default(true),
  repeat: z.int().min(1).max(1000).default(1),
  expect: z
    .strictObject({
      status: z.union([z.string(), z.int()], { error: 'it must be a name like "success", or a number' }).optional(),
      count: wanted(word).optional(),
      data: contents("text").optional(),
      "same-as": z.int().min(1).optional(),
    })
    .default({}),
});

export const TRACED_EVENTS = ["interrupts", "traps", "writes", "reads", "signals", "console"] as const;

const trace = z.preprocess(
  (given) => (typeof given === "string" ? { file: given } : given),
  z.strictObject({
    file: z.string().refine((file) => /\.trace$/.test(file) && !/^[/\\]|:|(^|[/\\])\.\.[/\\]/.test(file), {
      error: "--update writes this file, so it must end in .trace, and lie in the scenario's folder or below",
    }),
    events: listOf(z.enum(TRACED_EVENTS)).default(["interrupts", "writes", "signals", "console"]),
    boards: texts.optional(),
    times: z.boolean().default(false),
  }),
);

export const STOPS = ["halt", "time", "dialogue", "done", "return", "until"] as const;

const expect = z.strictObject({
  stop: anyCase(z.enum(STOPS)).optional(),
  console: listOf(z.string().min(1, { error: "empty text is always there; give some" })).optional(),
  "console-lacks": listOf(z.string().min(1, { error: "empty text is always there; give some" })).optional(),
  output: dottedTable(z.string().min(1), () => false).optional(),
  registers: processor(wanted(word)).optional(),
  memory: dottedTable(contents("words")).optional(),
  writes: dottedTable(contents("text")).optional(),
  interrupts: z.record(z.string(), number).optional(),
  latency: z.record(z.string(), duration).optional(),
  time: z.strictObject({ min: duration.optional(), max: duration.optional() }).optional(),
  summary: dottedTable(wanted(z.union([z.number(), z.string(), z.boolean()])), isWanted).optional(),
  failure: z.string().min(1).optional(),
  trace: trace.optional(),
  checks: z
    .preprocess(
      (given) => (Array.isArray(given) ? given : [given]),
      z.array(anyCase(z.enum(["clean", "off", ...CHECK_NAMES]))),
    )
    .refine((names) => names.length < 2 || !names.some((name) => name === "clean" || name === "off"), {
      error: 'give "clean", "off", or a list of the findings that are expected',
    })
    .optional(),
});

const sweep = z.strictObject({
  routine: texts,
  vector: octalNumber,
  until: address.optional(),
  passes: z.int().min(1).max(1000).default(8),
  deadline: duration.optional(),
});

export const scenarioSchema = z.strictObject({
  format: z.literal(1, { error: "this scenario is from a later release; upgrade pdp11" }).optional(),
  name: z.string().optional(),
  system: z.string().default("bare"),
  set: table.default({}),
  "stand-in": z.record(z.string(), table).default({}),
  attach: z.record(z.string(), z.string()).default({}),
  resume: z.string().optional(),

  program: texts.default([]),
  source: z.string().optional(),
  include: texts.default([]),
  library: texts.default([]),
  define: dottedTable(z.int(), () => false).default({}),
  repair: z.boolean().default(false),
  manual: z.string().optional(),
  "as-printed": z.preprocess(
    (given) => (typeof given === "boolean" ? [12, 41].filter(() => given) : given),
    listOf(z.literal([12, 41])).optional(),
  ),
  picks: z.string().optional(),

  replay: texts.default([]),
  select: texts.optional(),
  from: instant.optional(),
  to: instant.optional(),
  map: texts.optional(),

  for: duration.optional(),
  until: address.optional(),
  start: start.optional(),
  request: listOf(request).default([]),
  fault: listOf(table).default([]),
  dialogue: listOf(z.strictObject({ expect: z.string().optional(), send: z.string().optional() })).default([]),
  input: listOf(
    z.strictObject({ line: z.string().default("console"), at: duration.default(0), text: z.string() }),
  ).default([]),

  buffers: z.record(z.string(), listOf(z.strictObject({ address, bytes: address }))).default({}),
  waive: listOf(z.strictObject({ check: checkName, at: z.string(), because: z.string().optional() })).default([]),
  sweep: sweep.optional(),
  expect: expect.default({}),
});

export type ScenarioKeys = z.output<typeof scenarioSchema>;
export type StartKeys = z.output<typeof start>;
export type RequestKeys = z.output<typeof request>;
export type TraceKeys = z.output<typeof trace>;
export type SweepKeys = z.output<typeof sweep>;
export type Stop = (typeof STOPS)[number];
