import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { bundledFilesForVite } from "./scripts/bundled-files.mjs";
import { plainImports } from "./test/support/plain-imports.mjs";

const MOST_WORKERS = 8;

export default defineConfig({
  plugins: [bundledFilesForVite, plainImports],
  test: {
    include: ["test/**/*.test.ts"],
    reporters: ["default", "./test/support/skips-reporter.mjs"],
    // Tests share no state, and the processor's code stays compiled from one file to the next.
    isolate: false,
    // One more than there are cores, since tests of servers and of the browser spend time waiting.
    maxWorkers: Math.min(availableParallelism() + 1, MOST_WORKERS),
    // Only a backstop: guests are bounded in guest time, and no test measures the host.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
