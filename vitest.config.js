import { defineConfig } from "vitest/config";
import { testTiers } from "./scripts/test-tiers.js";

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
      { test: { ...common, name: "unit", include: unit } },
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
