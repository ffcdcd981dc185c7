import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // The package by its name is the bundle, as in a user's tests. It runs much faster than the source.
  resolve: {
    alias: [
      { find: /^waykeeper$/, replacement: resolve("dist/index.js") },
      { find: /^waykeeper\/testing$/, replacement: resolve("dist/testing.js") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts", "examples/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: ["test/support/seed.ts", "test/support/library.ts"],
    maxWorkers: "100%",
    // Files share their worker's modules, which saves loading and compiling them for each.
    isolate: false,
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
