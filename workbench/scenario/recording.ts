/** What has to be noted while a run lasts, because the machine does not keep it. */
import type { Nanoseconds } from "../../core/time.ts";
import type { Watch } from "../checks/watch.ts";
import type { Stage } from "./stage.ts";

export const CONSOLE = "console";

/** A program that writes more than this to one register is told apart by its count alone. */
const MOST_WRITES_KEPT = 2 ** 20;

export class Recording {
  /** What was sent on each serial line, without parity bits or padding. */
  readonly output = new Map<string, string>();
  /** The values written to each register that the scenario asks about, by its address. */
  readonly writes = new Map<number, number[]>();
  /** The longest wait for each vector, and when it ended. */
  readonly latency = new Map<number, { wait: Nanoseconds; time: Nanoseconds }>();

  constructor({ scenario: { expect }, machine, inspector }: Stage, watch: Watch) {
    for (const line of machine.world.wiring.serialLines.values()) {
      watch.untilClosed(line.onOutput((character) => this.hear(line.name, character & 0o177)));
    }
    for (const name of Object.keys(expect.writes ?? {})) {
      this.writes.set(inspector.registerNamed(name)?.register.address ?? 0, []);
    }
    if (expect.writes) {
      watch.on("register", ({ access, address, value }) => {
        const values = access === "write" ? this.writes.get(address) : undefined;
        if (values && values.length < MOST_WRITES_KEPT) values.push(value);
      });
    }
    if (expect.latency) {
      watch.on("grant", ({ vector, time, requestedAt }) => {
        const wait = time - requestedAt;
        if (wait > (this.latency.get(vector)?.wait ?? -1)) this.latency.set(vector, { wait, time });
      });
    }
  }

  private hear(line: string, code: number): void {
    if (code !== 0 && code !== 0o177) this.output.set(line, (this.output.get(line) ?? "") + String.fromCharCode(code));
  }
}
