/** The status console, on standard input and output. */
import { createInterface } from "node:readline";
import { UserError } from "../../core/errors.ts";
import { grouped } from "../../core/numbers.ts";
import { type Installation, obey } from "../../norac/status/status.ts";
import type { View } from "../../norac/status/views.ts";
import { complain, print, say } from "../messages.ts";

export function render(view: View): string {
  if (typeof view === "string") return view;
  const cells = view.map((row) => row.map((cell) => (typeof cell === "number" ? grouped(cell) : cell)));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const pad = (text: string, column: number): string =>
    typeof view.at(1)?.[column] === "number" ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  return cells.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd()).join("\n");
}

/** The end of its input leaves the controller running. Gives the function that closes it. */
export function openConsole(installation: Installation): () => void {
  const isAttended = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  // The terminal's own line editing is left on, so that Ctrl-C works and warnings do not upset it.
  const lines = createInterface({ input: process.stdin, terminal: false });
  const prompt = (): boolean => isAttended && process.stdout.write("norac> ");
  lines.on("line", (line) => {
    try {
      for (const view of obey(installation, line)) print(render(view));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      complain(error.message);
    }
    prompt();
  });
  if (isAttended) say('Type "status", "help" or "quit".');
  prompt();
  return () => {
    lines.close();
    process.stdin.destroy();
    if (isAttended) print();
  };
}
