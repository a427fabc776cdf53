import { SECOND } from "../../../core/time.ts";
import { runSystem } from "../../support/systems.ts";

export function ask(fields = {}) {
  return { function: "read", unit: 0, block: 0, bytes: 512, wait: true, ...fields };
}

export function pattern(length) {
  return Uint8Array.from({ length }, (_, index) => (7 * index + (index >> 8)) % 251);
}

export function statuses(run) {
  return run.outcomes().map(({ statusName }) => statusName);
}

export function withDriver(source, options = {}) {
  const texts = { "zzdrv.mac": `${source}\n\t.END\n` };
  return runSystem("rsx", { programs: ["zzdrv.mac"], texts, limit: 60 * SECOND, ...options });
}
