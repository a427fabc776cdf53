/** The `init` command. */
import { existsSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { folderOf, joinPath } from "../../core/files.ts";
import { counted } from "../../core/numbers.ts";
import { say } from "../messages.ts";
import { makeFolder, writeOutput } from "../output-file.ts";
import { bundledFolder, copyOfSystem, type Starter } from "./copies.ts";
import { firstScenario } from "./first-scenario.ts";

export interface InitFlags {
  readonly from?: string;
  readonly for?: readonly string[];
}

const MOST_FILES_NAMED = 6;

export function init(folder: string, flags: InitFlags): void {
  const { files, nextSteps } = starterFor(folder, flags);
  const paths = new Map([...files].map(([name, content]) => [joinPath(folder, name), content]));
  const taken = [...paths.keys()].find((path) => existsSync(path));
  if (taken)
    throw new InputError("this file is in the way, so nothing was written; choose another folder", { file: taken });
  for (const [path, content] of paths) {
    makeFolder(folderOf(path));
    writeOutput(path, content);
  }

  const names = [...paths.keys()];
  say(
    `Wrote ${names.length > MOST_FILES_NAMED ? `${names[0]} and ${counted(names.length - 1, "more file")}` : names.join(", ")}.`,
  );
  say("Try next:");
  const width = Math.max(...nextSteps.map(([command]) => command.length));
  for (const [command, purpose] of nextSteps) say(`  ${command.padEnd(width)}    ${purpose}`);
}

function starterFor(folder: string, flags: InitFlags): Starter {
  if (flags.from !== undefined) return copyOfSystem(flags.from, folder);
  if (flags.for !== undefined) return firstScenario(flags.for, folder);
  return {
    files: bundledFolder("drivers/example"),
    nextSteps: [
      [`pdp11 test ${folder}`, "run the scenarios"],
      [`edit ${joinPath(folder, "driver.mac")}`, "break the driver, and run them again"],
    ],
  };
}
