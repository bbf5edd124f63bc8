import { matchesName } from "../../config/routes.ts";
import { listPolicyRules, listSecrets, readEnvironment } from "../../github/admin.ts";
import { ALL_CREDENTIALS, SYNC_SECRETS, SYNC_TOKEN_SECRET } from "../../run/credentials.ts";
import { equalsIgnoringCase, formatList } from "../../util/text.ts";
import { rulesFor } from "../policy.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  adviseInit,
  type DoctorContext,
  warning,
} from "./finding.ts";
import type { ActionStep } from "./installation.ts";
import { isNeeded } from "./workflows.ts";

const POLICIES = "Settings > Actions > Policies";

const requiredCredentials = (action: string) =>
  ALL_CREDENTIALS.filter(({ required, actions }) => required && actions.includes(action));

/** Checks that the repository's settings let the workflows and the actions in them run. */
export const checkActions: DoctorCheck = async function* (context) {
  const { mirror, info } = context;
  if (info.archived) yield error("The repository is archived.", "Unarchive it in its settings.");
  const actions = await mirror.get("GET /repos/{owner}/{repo}/actions/permissions");
  if (!actions.enabled) yield error("GitHub Actions is turned off.", adviseInit(context));
  const published = context.installation.steps
    .filter(({ action }) => isNeeded(action, context))
    .flatMap(({ jobUses }) => jobUses.filter((uses) => /^\w/.test(uses)));
  for (const uses of new Set(published)) {
    const isOurs = context.installation.steps.some((step) => step.uses === uses);
    const alternative = isOurs ? "run init without --uses" : "remove that step";
    const isFromMirrorOwner = equalsIgnoringCase(uses.replace(/\/.*/, ""), mirror.owner);
    if (actions.allowed_actions === "local_only" && !isFromMirrorOwner) {
      yield error(
        `Only ${mirror.owner}'s own actions may run, and ${uses} is not one.`,
        `Allow it under Settings > Actions > General, or ${alternative}.`,
      );
    } else if (actions.sha_pinning_required && !/@[\da-f]{40}$/i.test(uses)) {
      yield error(
        `Actions must be pinned to a commit here, and ${uses} is not.`,
        `Put a full commit ID after its @, or ${alternative}.`,
      );
    }
  }
};

/** Checks that no Actions policy blocks an event that starts one of our workflows. */
export const checkPolicy: DoctorCheck = async function* (context) {
  const all = await listPolicyRules(context.mirror);
  if (!all) return;
  const { steps } = context.installation;
  for (const [path, events] of new Map(steps.map((step) => [step.path, step.events]))) {
    const rules = rulesFor(all, path).filter((rule) => rule.events);
    for (const { policy, source, events: allowed } of rules) {
      const blocked = events.filter((event) => !allowed?.includes(event));
      if (!blocked.length) continue;
      yield error(
        `The policy "${policy}" of ${source} keeps ${formatList(blocked)} from starting ${path}.`,
        `Allow that there, under ${POLICIES}.`,
      );
    }
    if (events.includes("pull_request_target") && !rules.length && !context.info.private) {
      yield error(
        `No policy allows pull_request_target for ${path}, and GitHub blocks it by default.`,
        `${adviseInit(context)} Or allow it under ${POLICIES}.`,
      );
    }
  }
};

/** Returns the names of the secrets that `${{ secrets.NAME }}` expressions in a value refer to. */
const secretsIn = (value: unknown) =>
  [...JSON.stringify(value ?? "").matchAll(/\bsecrets\.(\w+)/g)].map(([, name = ""]) =>
    name.toUpperCase(),
  );

/** Checks that an environment exists, and that only the default branch can read its secrets. */
async function* checkEnvironment(
  context: DoctorContext,
  name: string,
): AsyncGenerator<DoctorFinding> {
  const branch = context.info.default_branch;
  const environment = await readEnvironment(context.mirror, name);
  const place = `Settings > Environments > ${name}`;
  if (!environment?.refs) {
    const problem = environment ? "is not limited to the default branch" : "does not exist";
    yield error(`The environment ${name} ${problem}.`, adviseInit(context));
    return;
  }
  if (!environment.refs.some((ref) => !ref.isTag && matchesName([ref.name], branch))) {
    yield error(`The branch ${branch} may not use the environment ${name}.`, adviseInit(context));
  }
  const others = environment.refs.filter((ref) => ref.isTag || ref.name !== branch);
  if (others.length) {
    yield error(
      `Workflows on ${formatList(others.map((ref) => ref.name))} can read the secrets of ${name}.`,
      `Leave only the branch ${branch} under ${place}.`,
    );
  }
  if (environment.waits) {
    yield warning(`Every job has to wait for ${name}.`, `Remove reviewers and timers: ${place}.`);
  }
}

/** Checks that the secrets which a step needs are set, in its environment or in the repository. */
async function* checkStepSecrets(
  context: DoctorContext,
  step: ActionStep,
  repositorySecrets: string[],
): AsyncGenerator<DoctorFinding> {
  const { mirror, config } = context;
  const { action, inputs, environment, path } = step;
  const stored = [
    ...repositorySecrets,
    ...(environment ? await listSecrets(mirror, environment) : []),
  ];
  const set = (name: string) =>
    `\`gh secret set ${name}${environment ? ` --env ${environment}` : ""} --repo ${mirror.name}\``;
  for (const { input } of requiredCredentials(action)) {
    const [name] = secretsIn(inputs[input]);
    if (!name || stored.includes(name)) continue;
    yield error(`The secret ${name}, which ${path} reads, is not set.`, `Set it: ${set(name)}.`);
  }
  const tokens = [...SYNC_SECRETS, ...secretsIn(inputs.token)];
  if (
    action === "sync-upstream" &&
    config?.sync.length &&
    !tokens.some((t) => stored.includes(t))
  ) {
    yield warning(
      "Sync has no token of its own, so GitHub will refuse each branch that changes a workflow.",
      `Store one that may write contents and workflows: ${set(SYNC_TOKEN_SECRET)}.`,
    );
  }
}

/** Checks that the required secrets are set, and that other branches cannot read them. */
export const checkSecrets: DoctorCheck = async function* (context) {
  const { steps } = context.installation;
  for (const name of new Set(steps.flatMap(({ environment }) => environment ?? []))) {
    yield* checkEnvironment(context, name);
  }
  const repositorySecrets = await listSecrets(context.mirror);
  const ours = [...SYNC_SECRETS, ...secretsIn(steps.map(({ inputs }) => inputs))];
  for (const name of repositorySecrets.filter((secret) => ours.includes(secret))) {
    yield error(
      `${name} is a secret of the whole repository, so a workflow on any branch can read it.`,
      "Store it in the environment, and delete it under Settings > Secrets and variables.",
    );
  }
  for (const step of steps) {
    if (requiredCredentials(step.action).length > 0 || step.action === "sync-upstream") {
      yield* checkStepSecrets(context, step, repositorySecrets);
    }
  }
};
