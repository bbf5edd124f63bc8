import { matchesName } from "../../config/routes.ts";
import { listEventRules, listSecrets, readEnvironment } from "../../github/admin.ts";
import { equalsIgnoringCase, listed } from "../../util/text.ts";
import { rulesFor } from "../policy.ts";
import { SYNC_SECRETS } from "../package.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  runInit,
  type DoctorContext,
  warning,
} from "./finding.ts";
import type { Use } from "./installation.ts";
import { isNeeded } from "./workflows.ts";

const POLICIES = "Settings > Actions > Policies";

export const checkActions: DoctorCheck = async function* (subject) {
  const { mirror, info } = subject;
  if (info.archived) yield error("The repository is archived.", "Unarchive it in its settings.");
  const actions = await mirror.get("GET /repos/{owner}/{repo}/actions/permissions");
  if (!actions.enabled) yield error("GitHub Actions is turned off.", runInit(subject));
  const published = subject.installation.uses
    .filter(({ action }) => isNeeded(action, subject))
    .flatMap(({ jobUses }) => jobUses.filter((uses) => /^\w/.test(uses)));
  for (const uses of new Set(published)) {
    const isOurs = subject.installation.uses.some((use) => use.uses === uses);
    const without = isOurs ? "run init without --uses" : "remove that step";
    const isOwn = equalsIgnoringCase(uses.replace(/\/.*/, ""), mirror.owner);
    if (actions.allowed_actions === "local_only" && !isOwn) {
      yield error(
        `Only ${mirror.owner}'s own actions may run, and ${uses} is not one.`,
        `Allow it under Settings > Actions > General, or ${without}.`,
      );
    } else if (actions.sha_pinning_required && !/@[\da-f]{40}$/i.test(uses)) {
      yield error(
        `Actions must be pinned to a commit here, and ${uses} is not.`,
        `Put a full commit ID after its @, or ${without}.`,
      );
    }
  }
};

export const checkPolicy: DoctorCheck = async function* (subject) {
  const all = await listEventRules(subject.mirror);
  if (!all) return;
  const { uses } = subject.installation;
  for (const [path, events] of new Map(uses.map((use) => [use.path, use.events]))) {
    const rules = rulesFor(all, path);
    for (const { policy, source, events: allowed } of rules) {
      const blocked = events.filter((event) => !allowed.includes(event));
      if (!blocked.length) continue;
      yield error(
        `The policy "${policy}" of ${source} keeps ${listed(blocked)} from starting ${path}.`,
        `Allow that there, under ${POLICIES}.`,
      );
    }
    if (events.includes("pull_request_target") && !rules.length && !subject.info.private) {
      yield error(
        `No policy allows pull_request_target for ${path}, and GitHub blocks it by default.`,
        `${runInit(subject)} Or allow it under ${POLICIES}.`,
      );
    }
  }
};

const secretsIn = (value: unknown) =>
  [...JSON.stringify(value ?? "").matchAll(/\bsecrets\.(\w+)/g)].map(([, name = ""]) =>
    name.toUpperCase(),
  );

async function* checkEnvironment(
  subject: DoctorContext,
  name: string,
): AsyncGenerator<DoctorFinding> {
  const branch = subject.info.default_branch;
  const environment = await readEnvironment(subject.mirror, name);
  const place = `Settings > Environments > ${name}`;
  if (!environment?.refs) {
    const fault = environment ? "is not limited to the default branch" : "does not exist";
    yield error(`The environment ${name} ${fault}.`, runInit(subject));
    return;
  }
  if (!environment.refs.some((ref) => !ref.isTag && matchesName([ref.name], branch))) {
    yield error(`The branch ${branch} may not use the environment ${name}.`, runInit(subject));
  }
  const others = environment.refs.filter((ref) => ref.isTag || ref.name !== branch);
  if (others.length) {
    yield error(
      `Workflows on ${listed(others.map((ref) => ref.name))} can read the secrets of ${name}.`,
      `Leave only the branch ${branch} under ${place}.`,
    );
  }
  if (environment.waits) {
    yield warning(`Every job has to wait for ${name}.`, `Remove reviewers and timers: ${place}.`);
  }
}

async function* checkUse(
  subject: DoctorContext,
  use: Use,
  shared: string[],
): AsyncGenerator<DoctorFinding> {
  const { mirror, config } = subject;
  const { action, inputs, environment, path } = use;
  const stored = [...shared, ...(environment ? await listSecrets(mirror, environment) : [])];
  const set = (name: string) =>
    `\`gh secret set ${name}${environment ? ` --env ${environment}` : ""} --repo ${mirror.name}\``;
  for (const input of action === "handle-comment" ? ["smtp-host", "smtp-user", "smtp-pass"] : []) {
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
      `Store one that may write contents and workflows: ${set("SYNC_TOKEN")}.`,
    );
  }
}

export const checkSecrets: DoctorCheck = async function* (subject) {
  const { uses } = subject.installation;
  for (const name of new Set(uses.flatMap(({ environment }) => environment ?? []))) {
    yield* checkEnvironment(subject, name);
  }
  const shared = await listSecrets(subject.mirror);
  const ours = [...SYNC_SECRETS, ...secretsIn(uses.map(({ inputs }) => inputs))];
  for (const name of shared.filter((secret) => ours.includes(secret))) {
    yield error(
      `${name} is a secret of the whole repository, so a workflow on any branch can read it.`,
      "Store it in the environment, and delete it under Settings > Secrets and variables.",
    );
  }
  for (const use of uses) {
    if (use.action === "handle-comment" || use.action === "sync-upstream") {
      yield* checkUse(subject, use, shared);
    }
  }
};
