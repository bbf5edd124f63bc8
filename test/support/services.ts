import { getPull } from "../../src/github/pulls.ts";
import { createServices } from "../../src/run/context.ts";
import { Report } from "../../src/util/report.ts";

export const settingsFor = (sandbox, more = {}) => ({
  serverUrl: sandbox.forge.url,
  apiUrl: sandbox.forge.apiUrl,
  repository: sandbox.mirror.name,
  repositoryId: sandbox.mirror.id,
  token: sandbox.token.value,
  config: { text: JSON.stringify(sandbox.config), source: "the test" },
  dryRun: false,
  smtp: {},
  imap: {},
  oauth: {},
  syncApp: {},
  run: { id: "1", attempt: 1 },
  tempDir: sandbox.folder,
  ...more,
});

/**
 * Creates the services of one run in this process. Their temporary files are removed with the
 * sandbox.
 */
export const servicesFor = (sandbox, { priority = "command", ...more } = {}) =>
  createServices(settingsFor(sandbox, more), new Report(), priority);

/** A sandbox's pull request as the product sees it. */
export const seenBy = ({ mirror }, { number }) => getPull({ repo: mirror, number });
