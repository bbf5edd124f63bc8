import { matchesName } from "../../config/routes.ts";
import { listSecrets, readEnvironment } from "../../github/admin.ts";
import {
  ALL_CREDENTIALS,
  type Credential,
  CREDENTIALS,
  missingCredentials,
  variableName,
  SYNC_SECRETS,
  SYNC_TOKEN_SECRET,
} from "../../run/credentials.ts";
import { formatList } from "../../util/text.ts";
import {
  type DoctorCheck,
  error,
  type DoctorFinding,
  adviseInit,
  type DoctorContext,
  warning,
} from "./finding.ts";
import type { ActionStep } from "./installation.ts";

const requiredCredentials = (action: string) =>
  ALL_CREDENTIALS.filter(({ required, actions }) => required && actions.includes(action));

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
  const isSet = ({ input }: Credential) => {
    const [name] = secretsIn(inputs[input]);
    return name ? stored.includes(name) : Boolean(inputs[input]);
  };
  const { tokenUrl } = CREDENTIALS.oauth;
  if (
    tokenUrl.actions.includes(action) &&
    stored.includes(variableName(tokenUrl)) &&
    !inputs[tokenUrl.input]
  ) {
    yield warning(`${path} does not pass the OAUTH_* secrets to the action.`, adviseInit(context));
  }
  for (const { input } of missingCredentials(isSet).filter((row) => row.actions.includes(action))) {
    const [name] = secretsIn(inputs[input]);
    if (!name) continue;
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
