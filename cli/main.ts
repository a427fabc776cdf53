/** The `pdp11` command. */
import { Command, CommanderError } from "commander";
import { UserError } from "../core/errors.ts";
import manifest from "../package.json" with { type: "json" };
import { COMMANDS } from "./commands/catalogue.ts";
import { errorCode } from "./host-files.ts";
import { complain, safe, say } from "./messages.ts";

const BAD_USAGE = 2;

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  if (error instanceof UserError) {
    complain(error.message);
    return error.exitCode;
  }
  complain(`pdp11 itself went wrong: ${error instanceof Error ? error.message : error}`);
  say(process.env.PDP11_DEBUG && error instanceof Error ? error.stack : "Please report it; PDP11_DEBUG=1 shows where.");
  return BAD_USAGE;
}

// A reader such as `head` may leave before we have finished, which is no fault of anyone's.
process.stdout.on("error", (error) => process.exit(errorCode(error) === "EPIPE" ? process.exitCode : report(error)));
process.on("uncaughtException", (error) => process.exit(report(error)));

const program = new Command("pdp11")
  .description(manifest.description)
  .version(manifest.version)
  .configureOutput({ outputError: (text, write) => write(safe(text)) })
  .exitOverride();
for (const addCommand of COMMANDS) addCommand(program);

program.parseAsync().catch((error: unknown) => {
  process.exitCode = report(error);
});
