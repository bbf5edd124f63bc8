import { buildForTests } from "../../scripts/test-build.js";

/** Scenarios run the bundles, so these are built from the source that is under test. */
export async function setup(): Promise<void> {
  await buildForTests();
}
