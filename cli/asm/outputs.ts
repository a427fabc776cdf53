/** Where the toolchain's commands put what they make. */
import { writeOutput } from "../output-file.ts";
import { PRINTED } from "../overwriting.ts";

export function deliver(path: string, content: Uint8Array | string): void {
  if (path === PRINTED) process.stdout.write(content);
  else writeOutput(path, content);
}
