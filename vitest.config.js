import { defineConfig } from "vitest/config";
import { testTiers, usesMocks } from "./scripts/test-tiers.js";

const { unit, integration } = testTiers();
// The time limits only catch a hang.
const common = {
  setupFiles: "test/support/isolate.ts",
  testTimeout: 180_000,
  hookTimeout: 180_000,
};

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      // Loading the source takes longer than most unit tests, so they share the loaded modules.
      {
        test: {
          ...common,
          name: "unit",
          include: unit.filter((file) => !usesMocks(file)),
          isolate: false,
        },
      },
      { test: { ...common, name: "unit-mocked", include: unit.filter(usesMocks) } },
      {
        test: {
          ...common,
          name: "integration",
          include: integration,
          // Vitest runs these only if the run has an integration test.
          globalSetup: ["test/support/bundle-first.ts", "test/support/openapi-compile.ts"],
        },
      },
    ],
  },
});
