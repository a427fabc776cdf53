/** Builds dist/: the `pdp11` command. */
import { buildCommand } from "./build-command.mjs";

await buildCommand();
