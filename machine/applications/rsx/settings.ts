/** The `[rsx]` table of a description. */
import * as z from "zod";
import { octalNumber } from "../../../core/settings.ts";
import { toLatin1 } from "../../../core/text.ts";
import type { IoRequest } from "../io-requests.ts";

const DISK_BLOCK = 512;
const deviceName = z.string().regex(/^[A-Za-z]{2}$/, { error: 'a device\'s name is two letters, like "DK"' });

const device = z.strictObject({
  board: z.string().optional().describe("The board that it drives, which gives the CSR and the vector"),
  csr: octalNumber.optional().describe("The address for S.CSR"),
  vector: octalNumber.optional().describe("Its interrupt vector"),
  priority: z.int().min(4).max(7).optional().describe("Its interrupt priority"),
  timeout: z.int().min(0).max(255).optional().describe("Seconds, for S.ITM"),
  blocks: z.int().min(0).max(0xffffff).optional().describe("A disk's size, for U.CW2 and U.CW3"),
  dma: z.boolean().optional().describe("UC.NPR: buffer addresses are physical"),
  queues: z.boolean().optional().describe("UC.QUE: the driver queues its own packets"),
  power: z.boolean().optional().describe("UC.PWF: its power-fail entry is called at boot"),
  extra: z.int().min(0).max(1024).multipleOf(2).optional().describe("Bytes that it keeps in each UCB, after U.CNT"),
  transfers: z
    .array(z.int().min(1).max(31))
    .optional()
    .describe("The function codes, besides read and write, whose first two parameters are a buffer and its length"),
});
export type DeviceSettings = z.output<typeof device>;

const request = z
  .strictObject({
    device: deviceName.optional(),
    function: z.union([z.enum(["read", "write"]), z.int()], {
      error: 'it must be "read", "write" or a code like 0o2400',
    }),
    unit: z.int().default(0),
    block: z.int().default(0),
    bytes: z.int().default(DISK_BLOCK),
    text: z.string().optional().describe("What the buffer starts with"),
    wait: z.boolean().default(true),
  })
  .transform(({ text, ...rest }): IoRequest => ({ ...rest, data: text === undefined ? undefined : toLatin1(text) }));

export const rsxSettings = z.strictObject({
  drivers: z.record(deviceName, z.string()).default({}).describe("Drivers that are loaded when they are wanted"),
  devices: z.record(deviceName, device).default({}).describe("How to make the tables of a driver that has none"),
  requests: z.array(request).default([]).describe("I/O to queue, unless a scenario gives its own"),
});
export type RsxSettings = z.output<typeof rsxSettings>;
