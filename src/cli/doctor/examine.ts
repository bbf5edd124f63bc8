// Runs the checks of a repository, one after the other.
import { CONFIG_PATH } from "../../config/parse.ts";
import { describeRepository } from "../../github/admin.ts";
import { hasStatus } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import type { Services } from "../../run/context.ts";
import { ExpectedError } from "../../util/errors.ts";
import { checkBranches, checkUpstream } from "./branches.ts";
import { CHECK_NAMES, type CheckName } from "./command.ts";
import { checkConfig } from "./configuration.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  runInit,
  skipped,
  type DoctorContext,
} from "./finding.ts";
import { type Installation, readInstallation } from "./installation.ts";
import { checkArchive, checkSmtp, checkState } from "./services.ts";
import { checkActions, checkPolicy, checkSecrets } from "./settings.ts";
import { checkPermissions, checkSchedules, checkWorkflows } from "./workflows.ts";

export interface CheckResult {
  check: CheckName | "configuration";
  findings: DoctorFinding[];
}

/** With no workflow to look at, a check would find nothing, which reads as if all were well. */
const ofWorkflows =
  (check: DoctorCheck): DoctorCheck =>
  (subject) =>
    subject.installation.uses.length
      ? check(subject)
      : [skipped("This check needs the workflows.", "Mend those first.")];

const CHECKS: Record<CheckName, DoctorCheck> = {
  actions: checkActions,
  branches: checkBranches,
  upstream: checkUpstream,
  workflows: checkWorkflows,
  permissions: ofWorkflows(checkPermissions),
  policy: ofWorkflows(checkPolicy),
  schedules: ofWorkflows(checkSchedules),
  secrets: ofWorkflows(checkSecrets),
  archive: checkArchive,
  smtp: checkSmtp,
  state: checkState,
};

/** A check that breaks off keeps what it found, and holds up no other. */
async function findingsOf(check: DoctorCheck, subject: DoctorContext): Promise<DoctorFinding[]> {
  const findings: DoctorFinding[] = [];
  try {
    for await (const finding of check(subject)) findings.push(finding);
  } catch (cause) {
    if (!(cause instanceof ExpectedError)) throw cause;
    findings.push(
      hasStatus(cause, 403)
        ? skipped("This token may not read those settings.", "Run doctor with an admin's token.")
        : error(subject.report.explain(cause), "The check ended there. Run doctor again later."),
    );
  }
  return findings;
}

/** As for an action, a workflow's `config` input comes before the default branch's file. */
async function findConfig({ mirror, settings }: Services, { uses }: Installation) {
  if (settings.config) return settings.config;
  for (const { path, inputs } of uses) {
    const { config: text } = inputs;
    if (typeof text !== "string" || text.includes("${{")) continue;
    return { text, source: `the \`config\` input in ${path}` };
  }
  const text = await readFile(mirror, CONFIG_PATH);
  return text && { text, source: CONFIG_PATH };
}

export async function* examine(services: Services, only?: CheckName): AsyncGenerator<CheckResult> {
  const info = await describeRepository(services.mirror);
  const installation = await readInstallation(services.mirror);
  const subject: DoctorContext = { ...services, info, installation };
  const found = await findConfig(services, installation);
  const absent = `The default branch, ${info.default_branch}, has no ${CONFIG_PATH}.`;
  const { config, findings } = found
    ? checkConfig(found.text, found.source)
    : { findings: [error(absent, runInit(subject, "--list ADDRESS --sender ADDRESS"))] };
  yield { check: "configuration", findings };
  for (const check of only ? [only] : CHECK_NAMES) {
    yield { check, findings: await findingsOf(CHECKS[check], { ...subject, config }) };
  }
}
