/** What passes between the page and the worker. */
import type { Moment, Problem } from "../session/views.ts";
import type { Service } from "./service.ts";

export type Method = keyof Service;

export interface Call {
  readonly id: number;
  readonly method: Method;
  readonly parameters: readonly unknown[];
}

export type Reply =
  { readonly id: number; readonly result: unknown } | { readonly id: number; readonly problems: readonly Problem[] };

/** "playing" keeps a pace, and "seeking" is on its way somewhere. */
export type Motion = "still" | "playing" | "seeking";

/** Sent unasked, whenever the machine has moved. */
export interface Update {
  readonly moment: Moment;
  readonly motion: Motion;
  /** Why it stopped, if that needs saying. */
  readonly remark?: string;
}
