// Runs doctor's checks on a mirror, one after the other.
import { CONFIG_PATH } from "../../config/parse.ts";
import { describeRepository, listSecrets } from "../../github/admin.ts";
import { hasStatus } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import type { Services } from "../../run/context.ts";
import { CREDENTIALS, variableName } from "../../run/credentials.ts";
import { ExpectedError } from "../../util/errors.ts";
import { ENVIRONMENT } from "../package.ts";
import { checkActions, checkListed, checkPolicy, checkPullRequests } from "./access.ts";
import { checkBranches, checkUpstream } from "./branches.ts";
import { CHECK_NAMES, type CheckName } from "./options.ts";
import { checkConfig } from "./configuration.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  adviseInit,
  skipped,
  type DoctorContext,
} from "./finding.ts";
import { type Installation, readInstallation } from "./installation.ts";
import { checkLint } from "./lint.ts";
import { checkPatchwork } from "./patchwork.ts";
import { checkArchive, checkSmtp, checkState } from "./services.ts";
import { checkSecrets } from "./settings.ts";
import { checkSchedules } from "./schedules.ts";
import { checkPermissions, checkWorkflows } from "./workflows.ts";

export interface CheckResult {
  check: CheckName | "configuration";
  findings: DoctorFinding[];
}

/**
 * Wraps a check so that it is skipped if the mirror has none of our workflows. It would otherwise
 * find nothing and be shown as "ok".
 */
const needingWorkflows =
  (check: DoctorCheck): DoctorCheck =>
  (context) =>
    context.installation.steps.length
      ? check(context)
      : [skipped("This check needs the workflows.", "Fix those first.")];

/** Joins several checks into one. */
const inTurn = (...checks: DoctorCheck[]): DoctorCheck =>
  async function* (context) {
    for (const check of checks) yield* check(context);
  };

const CHECKS: Record<CheckName, DoctorCheck> = {
  actions: inTurn(checkPullRequests, checkActions),
  branches: checkBranches,
  upstream: checkUpstream,
  lint: checkLint,
  workflows: inTurn(checkWorkflows, checkListed),
  permissions: needingWorkflows(checkPermissions),
  policy: needingWorkflows(checkPolicy),
  schedules: needingWorkflows(checkSchedules),
  secrets: needingWorkflows(checkSecrets),
  archive: checkArchive,
  patchwork: checkPatchwork,
  smtp: checkSmtp,
  state: checkState,
};

/**
 * Runs one check. An expected error becomes its last finding, so that the other checks still run.
 */
async function runCheck(check: DoctorCheck, context: DoctorContext): Promise<DoctorFinding[]> {
  const findings: DoctorFinding[] = [];
  try {
    for await (const finding of check(context)) findings.push(finding);
  } catch (cause) {
    if (!(cause instanceof ExpectedError)) throw cause;
    if (hasStatus(cause, 501)) {
      return [
        ...findings,
        skipped("This server cannot show those settings.", "Check them by hand."),
      ];
    }
    findings.push(
      hasStatus(cause, 403)
        ? skipped("This token may not read those settings.", "Run doctor with an admin's token.")
        : error(context.report.explain(cause), "The check ended there. Run doctor again later."),
    );
  }
  return findings;
}

/**
 * Finds the configuration that the actions would use: a workflow's `config` input, or else the file
 * on the default branch. The option --config overrides both.
 */
async function findConfig({ mirror, settings }: Services, { steps }: Installation) {
  if (settings.config) return settings.config;
  for (const { path, inputs } of steps) {
    const { config: text } = inputs;
    if (typeof text !== "string" || text.includes("${{")) continue;
    return { text, source: `the \`config\` input in ${path}` };
  }
  const text = await readFile(mirror, CONFIG_PATH);
  return text && { text, source: CONFIG_PATH };
}

/** Whether the bot is meant to read its mailbox. Secrets that the token cannot list do not count. */
async function usesMailbox({ mirror, settings }: Services, { steps }: Installation) {
  if (settings.imap.host) return true;
  const environments = new Set([ENVIRONMENT, undefined, ...steps.map((step) => step.environment)]);
  const secrets = await Promise.allSettled(
    [...environments].map((one) => listSecrets(mirror, one)),
  );
  const name = variableName(CREDENTIALS.imap.host);
  return secrets.some((listed) => listed.status === "fulfilled" && listed.value.includes(name));
}

/** Yields the result of each check as it finishes. The configuration is always checked first. */
export async function* examine(
  services: Services,
  only?: CheckResult["check"],
  sendTestMail = false,
): AsyncGenerator<CheckResult> {
  const info = await describeRepository(services.mirror);
  const installation = await readInstallation(services.mirror);
  const hasMailbox = await usesMailbox(services, installation);
  const context: DoctorContext = { ...services, info, installation, hasMailbox, sendTestMail };
  const found = await findConfig(services, installation);
  const absent = `The default branch, ${info.default_branch}, has no ${CONFIG_PATH}.`;
  const { config, findings } = found
    ? checkConfig(found.text, found.source)
    : { findings: [error(absent, adviseInit(context, "--list ADDRESS --sender ADDRESS"))] };
  yield { check: "configuration", findings };
  for (const check of CHECK_NAMES.filter((name) => !only || name === only)) {
    yield { check, findings: await runCheck(CHECKS[check], { ...context, config }) };
  }
}
