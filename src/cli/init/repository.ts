// Runs init on a mirror: inspects it, shows a plan, asks, runs the plan, and proves that it works.
import { posix } from "node:path";
import { ifAvailable, listSecrets } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import { SYNC_SECRETS } from "../../run/credentials.ts";
import { ExpectedError, OperationalError } from "../../util/errors.ts";
import { formatList } from "../../util/text.ts";
import { SECOND } from "../../util/time.ts";
import { ENVIRONMENT } from "../package.ts";
import { adviseOnFork } from "../policy.ts";
import { SYNC_STARTS_ITSELF } from "../project-workflows.ts";
import { confirm, note, print } from "../terminal.ts";
import { wantedFiles } from "./files.ts";
import { writeFolder } from "./folder.ts";
import { inspectMirror, type RepositoryFacts } from "./inspect.ts";
import { describeFiles, numbered, todoForMirror } from "./messages.ts";
import { DEFAULT_WAIT_SECONDS, type InitOptions } from "./options.ts";
import { type Forecast, forecastEffects, planSteps } from "./plan.ts";
import { isProven, planTrialRuns, type ProofTarget, prove } from "./proof.ts";
import { mayAsk } from "./questions.ts";
import { isGuarded } from "./rulesets.ts";
import { offerSecrets } from "./secrets.ts";
import type { Step } from "./settings.ts";

/** Decides whether to add the ruleset for the workflows' branch. A first set-up asks about it. */
async function wantsGuard(facts: RepositoryFacts, options: InitOptions): Promise<boolean> {
  const { rulesets, branch, isFirstSetup } = facts;
  if (rulesets && isGuarded(rulesets, branch)) return false;
  if (options.protectBranch) return true;
  if (!rulesets || !isFirstSetup || !options.isGuided || !mayAsk(options)) return false;
  const question = `The code on the branch ${branch} runs with the secrets. Let only admins change that branch?`;
  return (await confirm(question)) ?? false;
}

/** Asks whether to run the plan, unless --yes was given. */
async function confirmPlan({ yes }: InitOptions): Promise<boolean> {
  const answer = yes ?? (await confirm("\nGo ahead?"));
  if (answer !== undefined) return answer;
  throw new OperationalError(
    "There was no answer, so nothing was changed. Add --yes to skip the question.",
  );
}

/** Runs the steps in order, and returns those that failed or were not started. */
async function runSteps({ report }: Services, steps: Step[]): Promise<Step[]> {
  const undone: Step[] = [];
  for (const [index, step] of steps.entries()) {
    try {
      if (step.stopsOnFailure) note(`Starting to ${step.what}`);
      await step.run();
    } catch (error) {
      report.fail(error, `Could not ${step.what}`);
      if (step.stopsOnFailure) return [...undone, ...steps.slice(index)];
      undone.push(step);
    }
  }
  return undone;
}

/** Returns why the first sync must only be a dry run, if it must. */
function reasonToHoldSync({ floodsCi, needsSyncToken }: Forecast, secrets: string[]) {
  if (floodsCi) return "it would start the project's CI on very many branches";
  const hasToken = SYNC_SECRETS.some((name) => secrets.includes(name));
  return needsSyncToken && !hasToken ? "it has no token that may push workflows yet" : undefined;
}

/** Says how to keep the first sync from starting until the project's CI is dealt with. */
function adviseOnHoldingSync(target: ProofTarget): string[] {
  const file = posix.basename(planTrialRuns(target).find(({ isDryRun }) => !isDryRun)?.path ?? "");
  const command = (verb: string) => `\`gh workflow ${verb} ${file} --repo ${target.repo.name}\``;
  if (!file) return [];
  return [
    `Now, unless you have disabled the project's CI: hold the sync with ${command("disable")}.\n` +
      `${SYNC_STARTS_ITSELF}\nAfter you have disabled the CI or named fewer branches, run ${command("enable")}.`,
  ];
}

/** Runs the proof, and returns whether it succeeded. */
async function runProof(
  { report }: Services,
  target: ProofTarget,
  holdReason: string | undefined,
  { wait }: InitOptions,
): Promise<boolean> {
  if (holdReason) note(`warning: init starts only a dry run of the sync, because ${holdReason}.`);
  try {
    return await prove(
      target,
      planTrialRuns(target, !!holdReason),
      Number(wait ?? DEFAULT_WAIT_SECONDS) * SECOND,
    );
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.fail(error);
    return false;
  }
}

function showPlan(
  { mirror }: Services,
  facts: RepositoryFacts,
  lines: string[],
  { warnings }: Forecast,
): void {
  print(
    lines.length ? `The plan for ${mirror.name}:\n${numbered(lines)}` : `${mirror.name} is set up.`,
  );
  for (const line of describeFiles({ ...facts.files, changes: [] })) print(line);
  if (facts.isEnterprise && lines.length)
    print("The workflows are written for GitHub Enterprise Server.");
  if (facts.info.fork && facts.isFirstSetup) print(adviseOnFork(mirror));
  for (const warning of warnings) print(`warning: ${warning}`);
}

export async function initRepository(services: Services, options: InitOptions): Promise<void> {
  const { mirror } = services;
  note(`Looking at ${mirror.webUrl}`);
  const facts = await inspectMirror(services, options);
  const { branch, workflows, configuration, isEnterprise, rulesets } = facts;
  const { config } = configuration;
  const addsGuard = await wantsGuard(facts, options);
  const steps = await planSteps(services, facts, addsGuard);
  const forecast = await forecastEffects(services, facts);
  const target = { repo: mirror, isFork: facts.info.fork, branch, isEnterprise, workflows, config };
  const needsProof = steps.length > 0 || !(await isProven(target, facts.listed));
  const runs = planTrialRuns(target, forecast.floodsCi).map(({ title }) => title);
  const proofStep = `wait until the workflows are active${runs.length ? `, and start ${formatList(runs)}` : ""}`;
  const lines = steps.map(({ what, details = [] }) => [what, ...details].join("\n"));
  showPlan(services, facts, needsProof ? [...lines, proofStep] : [], forecast);
  if (options.dryRun) return;
  if (needsProof && !(await confirmPlan(options))) {
    print("Nothing was changed.");
    return;
  }

  const undone = (await runSteps(services, steps)).map(({ what }) => what);
  if (options.out) {
    const wanted = wantedFiles({ ...configuration, text: facts.configText }, options.uses);
    await writeFolder(options.out, wanted, { ...options, enterpriseServer: isEnterprise });
  }
  const secrets = (await ifAvailable(listSecrets(mirror, ENVIRONMENT))) ?? [];
  // After a failed step, the environment may not be limited to the workflows' branch.
  if (!undone.length && mayAsk(options))
    secrets.push(...(await offerSecrets(services, config, secrets)));
  const holdReason = reasonToHoldSync(forecast, secrets);
  if (undone.length || (needsProof && !(await runProof(services, target, holdReason, options)))) {
    undone.push(proofStep);
    process.exitCode = 1;
  }
  const isUnguarded = !addsGuard && rulesets && !isGuarded(rulesets, branch);
  const left = todoForMirror(mirror.name, configuration, {
    undone,
    secrets,
    unguarded: isUnguarded ? branch : undefined,
  });
  const urgent = forecast.floodsCi ? adviseOnHoldingSync(target) : [];
  print(`\nLeft to do:\n${numbered([...urgent, ...left])}`);
}
