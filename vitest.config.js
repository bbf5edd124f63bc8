import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/bundle-first.ts", "test/support/openapi-compile.ts"],
    setupFiles: "test/support/isolate.ts",
    // Scenarios spend their time in child processes, and the limits only catch a hang.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
