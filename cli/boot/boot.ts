/** The `boot` and `run` commands. */
import type { RunFlags } from "./flags.ts";
import type { Target } from "./launch.ts";
import { Session } from "./session.ts";

export function boot(target: Target, flags: RunFlags): Promise<void> {
  const isScripted = flags.dialogue?.some((step) => "expect" in step) ?? false;
  const interactive = Boolean(process.stdin.isTTY && process.stdout.isTTY) && !isScripted;
  return Session.use(target, flags, interactive, (session) => session.runToEnd(target.programs !== undefined));
}
