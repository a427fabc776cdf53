/** What the tool itself says. It goes to standard error, since standard output is the guest's console. */
import chalk, { chalkStderr } from "chalk";
import { printable } from "../core/text.ts";

// Chalk does not know this convention.
if (process.env.NO_COLOR) {
  chalk.level = 0;
  chalkStderr.level = 0;
}

/** Names from users' files end up in messages, so every control character but the line feed and tab is spelt out. */
export function safe(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

export function say(text = ""): void {
  process.stderr.write(`${safe(text)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${chalkStderr.yellow("warning:")} ${safe(text)}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${chalkStderr.red("error:")} ${safe(text)}\n`);
}

/** For a command whose job is to print. */
export function print(text = ""): void {
  process.stdout.write(`${safe(text)}\n`);
}
