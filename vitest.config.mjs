import { defineConfig } from "vitest/config";
import { bundledFilesForVite } from "./scripts/bundled-files.mjs";
import { plainImports } from "./test/support/plain-imports.mjs";

export default defineConfig({
  plugins: [bundledFilesForVite, plainImports],
  test: {
    include: ["test/**/*.test.ts"],
    reporters: ["default", "./test/support/skips-reporter.mjs"],
    // Tests share no state, and the processor's code stays compiled from one file to the next.
    isolate: false,
    // By default a core is left idle, which on two cores is half of them.
    maxWorkers: "100%",
    // Only a backstop: guests are bounded in guest time, and no test measures the host.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
