/** What a link is set to. */
import * as z from "zod";
import { texts } from "../fromport/driver.ts";
import { cableSettings } from "../surroundings.ts";
import { ASYNC } from "./toasync.ts";
import { ETHER } from "./toether.ts";
import { SDLC } from "./tosdlc.ts";

export const FRAMINGS = { tcp: ETHER, async: ASYNC, sdlc: SDLC } as const;

export const linkKind = z.enum(["tcp", "async", "sdlc"]);

export const linkSettings = z
  .strictObject({
    kind: linkKind,
    ...cableSettings.shape,
    speed: z.number().optional(),
    compress: z.boolean().default(true),
    select: texts.optional(),
    noise: z.number().min(0).max(0.01).default(0),
  })
  .superRefine(({ kind, connect, listen, speed, noise }, context) => {
    const complain = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    const { speeds } = FRAMINGS[kind];
    if ((connect === undefined) === (listen === undefined)) complain("listen", "give either listen or connect");
    if (!speeds && (speed !== undefined || noise > 0)) {
      complain(noise > 0 ? "noise" : "speed", "only a serial line has this; take it out, or choose async or sdlc");
    }
    if (speeds && speed !== undefined && (speed < speeds.least || speed > speeds.most)) {
      complain("speed", `an ${kind} line runs at ${speeds.least} to ${speeds.most} bits a second`);
    }
  })
  .transform((settings) => ({
    ...settings,
    speed: settings.speed ?? FRAMINGS[settings.kind].speeds?.most ?? Infinity,
  }));

export type LinkSettings = z.output<typeof linkSettings> & { readonly name: string };
