import { allLists } from "../../config/routes.ts";
import { readFile } from "../../github/contents.ts";
import { formatList } from "../../util/text.ts";
import { JOB_NAMES, type JobName, readPackageFolder } from "../package.ts";
import { type DoctorCheck, error, adviseInit, type DoctorContext, warning } from "./finding.ts";
import { EVENTS, type ActionStep, findActionSteps } from "./installation.ts";

/** Returns whether the configuration or the bot's mailbox gives an action any work to do. */
export function isNeeded(action: JobName, { config, hasMailbox }: DoctorContext): boolean {
  if (action === "sync-upstream") return Boolean(config?.sync.length);
  if (action !== "mirror-mailing-list") return true;
  if (hasMailbox) return true;
  return !!config && allLists(config).some((list) => list.archive ?? list["archive-mirror"]);
}

/** Checks that each needed action is run by a valid workflow, on the right events. */
export const checkWorkflows: DoctorCheck = async function* (context) {
  const { steps, unreadable } = context.installation;
  const restore = `${adviseInit(context)} It asks before it replaces a file.`;
  for (const { path, reason } of unreadable) {
    yield error(
      `${path} is not a valid workflow: ${reason}.`,
      `Fix it, or restore the original. ${restore}`,
    );
  }
  for (const action of JOB_NAMES.filter((name) => isNeeded(name, context))) {
    const events = steps.filter((step) => step.action === action).map((step) => step.events);
    if (!events.length) {
      yield error(`No workflow on the default branch runs ${action}.`, restore);
      continue;
    }
    for (const event of ["schedule", EVENTS[action] ?? []].flat()) {
      if (events.flat().includes(event)) continue;
      yield warning(`No workflow runs ${action} on \`${event}\`.`, "Add that event to its `on`.");
    }
  }
  for (const local of new Set(
    steps.flatMap((step) => /^(?:\$|\.(?=\/\.github))\/(.+)/.exec(step.uses)?.[1] ?? []),
  )) {
    if (await readFile(context.mirror, `${local}/action.yml`)) continue;
    yield error(`A workflow uses ${local}, which is not there.`, adviseInit(context));
  }
};

/** Returns the permissions in `needed` that a step's job does not have, formatted for a message. */
function missingPermissions(
  { permissions = {} }: ActionStep,
  needed: ActionStep["permissions"] = {},
): string[] {
  const rank = (level = "none") => ["none", "read", "write"].indexOf(level.replace("-all", ""));
  const granted = (scope: string) =>
    typeof permissions === "string" ? permissions : permissions[scope];
  return Object.entries(needed)
    .filter(([scope, level]) => rank(granted(scope)) < rank(level))
    .map(([scope, level]) => `\`${scope}: ${level}\``);
}

/** Returns the permissions of the template for a step: its event's, or else the scheduled one. */
function templatePermissions(templates: ActionStep[], step: ActionStep): Record<string, string> {
  const hasEvent = ({ events }: ActionStep) => events.includes(EVENTS[step.action] ?? "");
  const { permissions } =
    templates.find((one) => one.action === step.action && hasEvent(one) === hasEvent(step)) ?? {};
  return typeof permissions === "object" ? permissions : {};
}

/** Checks that each job has at least the permissions of the workflow template that init writes. */
export const checkPermissions: DoctorCheck = function* ({ installation }) {
  const templates = [...readPackageFolder("examples/workflows")].flatMap(([path, text]) =>
    findActionSteps(path, text),
  );
  for (const step of installation.steps) {
    const { token = "github.token" } = step.inputs;
    if (!/github[._]token/i.test(JSON.stringify(token))) continue;
    if (!step.permissions) {
      yield warning(
        `${step.action} in ${step.path} has the repository's default permissions, which may be too few.`,
        "Give the job the `permissions` that the workflow in examples/workflows/ has.",
      );
      continue;
    }
    const { actions, ...needed } = templatePermissions(templates, step);
    if (actions === "write" && missingPermissions(step, { actions }).length) {
      yield warning(
        `${step.action} in ${step.path} cannot start the scheduled workflows that are overdue.`,
        "Add `actions: write` to the job's `permissions`.",
      );
    }
    const missing = missingPermissions(step, needed);
    if (!missing.length) continue;
    yield error(
      `${step.action} in ${step.path} is not granted ${formatList(missing)}.`,
      "Add that to the job's `permissions`.",
    );
  }
};
