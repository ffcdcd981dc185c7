import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // The examples import the package by its name, as a user's tests do.
  resolve: {
    alias: [
      { find: /^waykeeper$/, replacement: resolve("src/index.ts") },
      { find: /^waykeeper\/testing$/, replacement: resolve("src/testing.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts", "examples/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/seed.ts",
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
