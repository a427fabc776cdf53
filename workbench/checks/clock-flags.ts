/** A KWV11 asks only once for each rise of its flag, so a flag that is never cleared silences it. */
import { octal } from "../../core/numbers.ts";
import { Kwv11 } from "../../devices/clocks/kwv11.ts";
import type { InterruptChecks } from "./interrupts.ts";
import type { Step, Watch } from "./watch.ts";

const CLOCK_EVENTS = [
  { signal: "overflow", flag: "OVFLO", enable: "INTOV" },
  { signal: "st2", flag: "ST2_FLAG", enable: "INT2" },
];

export function checkClockFlags(watch: Watch, interrupts: InterruptChecks): void {
  for (const { name: board } of watch.machine.boardsOf(Kwv11)) {
    const csr = watch.inspector.registerNamed(`${board}.CSR`)?.register.binding;
    for (const { signal, flag, enable } of CLOCK_EVENTS) {
      const line = `${board}.${signal}`;
      const masks = csr?.layout.masks ?? {};
      /** The last line of a handler that returned with the flag set, and how many events have gone unheard since. */
      let neglect: { by: Step | undefined; vector: number; lost: number } | undefined;
      const isAsking = (): boolean =>
        ((csr?.peek() ?? 0) & (masks[flag] | masks[enable])) === (masks[flag] | masks[enable]);

      interrupts.onReturn(({ grant, usersStep, step }) => {
        if (grant?.line === line)
          neglect = isAsking() ? { by: usersStep ?? step, vector: grant.vector, lost: 0 } : undefined;
      });
      watch.on("register", ({ board: owner, access }) => {
        if (owner === board && access === "write" && !isAsking()) neglect = undefined;
      });
      watch.on("request", (event) => {
        if (event.line === line && event.asserted) neglect = undefined;
      });
      watch.on("signal", ({ part, name }) => {
        // The program's main line may clear the flag a little late, and lose one.
        if (part !== board || name !== signal || !neglect || !isAsking() || ++neglect.lost !== 2) return;
        const what = `the handler of interrupt ${octal(neglect.vector, 1)} (${line})`;
        watch.report(
          "request-not-cleared",
          neglect.by,
          () => `${what} ends here with ${flag} still set, so the clock never interrupts again`,
        );
      });
    }
  }
}
