// Proves that an installation works: GitHub lists its workflows, and they run.
import type { Config } from "../../config/schema.ts";
import { ifAvailable, listWorkflows, type Workflow } from "../../github/admin.ts";
import { type Data, GitHubError, type Repo } from "../../github/client.ts";
import { OperationalError } from "../../util/errors.ts";
import { formatList, plural } from "../../util/text.ts";
import { SECOND, sleep } from "../../util/time.ts";
import { type ActionStep, findActionSteps } from "../doctor/installation.ts";
import { adviseOnUnlisted } from "../policy.ts";
import { note, print } from "../terminal.ts";

type WorkflowRunInfo = Data<"GET /repos/{owner}/{repo}/actions/runs/{run_id}">;

/** The installation to prove. */
export interface ProofTarget {
  repo: Repo;
  /** The branch that holds the workflows. */
  branch: string;
  isFork: boolean;
  isEnterprise: boolean;
  /** The text of each workflow, by path. */
  workflows: Map<string, string>;
  config: Config;
}

/** A run that init starts. */
interface TrialRun {
  title: string;
  path: string;
  isDryRun: boolean;
}

const WORKFLOW = "/repos/{owner}/{repo}/actions/workflows/{workflow_id}";
const DISPATCHED = { event: "workflow_dispatch" } as const;
/** How long GitHub may take to list a workflow after a push. */
const LISTING_TIME_LIMIT = 30 * SECOND;

/** Calls `read` until `isFinal` accepts its result or the time is up. Returns the last result. */
async function poll<T>(timeLimit: number, read: () => Promise<T>, isFinal: (value: T) => boolean) {
  const end = Date.now() + timeLimit;
  for (let delay = SECOND / 2; ; delay = Math.min(2 * delay, 5 * SECOND)) {
    const value = await read();
    if (isFinal(value) || Date.now() >= end) return value;
    await sleep(Math.min(delay, end - Date.now()));
  }
}

/** Returns the steps that have work to do. A workflow that a user has broken has none. */
const neededSteps = ({ workflows, config }: ProofTarget): ActionStep[] =>
  [...workflows]
    .flatMap(([path, text]) => {
      try {
        return findActionSteps(path, text);
      } catch {
        return [];
      }
    })
    .filter(({ action }) => action !== "sync-upstream" || config.sync.length);

/** Chooses the runs: a dry run of the workflow that answers commands, and a sync if there is one. */
export function planTrialRuns(target: ProofTarget, holdsSync = false): TrialRun[] {
  const steps = neededSteps(target).filter(({ events }) => events.includes("workflow_dispatch"));
  const dryRunners = steps.filter(({ inputs }) => String(inputs["dry-run"]).includes("inputs."));
  const dry =
    dryRunners.find(
      ({ action, events }) => action === "handle-comment" && events.includes("issue_comment"),
    ) ?? dryRunners[0];
  const sync = (holdsSync ? dryRunners : steps).find(({ action }) => action === "sync-upstream");
  const syncTitle = holdsSync ? "a dry run of the sync" : "the first sync";
  return [
    ...(dry ? [{ title: `a dry run of ${dry.action}`, path: dry.path, isDryRun: true }] : []),
    ...(sync ? [{ title: syncTitle, path: sync.path, isDryRun: holdsSync }] : []),
  ];
}

/** Returns the latest run of a workflow that matches the filter. */
async function latestRun(
  repo: Repo,
  { id }: Workflow,
  filter: typeof DISPATCHED | { status: "completed" },
) {
  const page = await repo.get(`GET ${WORKFLOW}/runs`, { workflow_id: id, ...filter, per_page: 5 });
  return page.workflow_runs.find((run) => run.workflow_id === id);
}

/** Whether an earlier init has finished its proof: all is active, and the latest runs succeeded. */
export async function isProven(target: ProofTarget, listed: Workflow[]): Promise<boolean> {
  const find = (path: string) => listed.find((w) => w.path === path && w.state === "active");
  if (!neededSteps(target).every(({ path }) => find(path))) return false;
  for (const { path, isDryRun } of planTrialRuns(target)) {
    const workflow = find(path);
    const filter = isDryRun ? DISPATCHED : ({ status: "completed" } as const);
    const run = workflow && (await ifAvailable(latestRun(target.repo, workflow, filter)));
    if (run?.conclusion !== "success") return false;
  }
  return true;
}

/** Waits until GitHub lists every workflow, and enables those that GitHub itself has disabled. */
async function awaitWorkflows(target: ProofTarget, timeLimit: number): Promise<Workflow[]> {
  const { repo, workflows } = target;
  const enabled = new Set<string>();
  const read = async () => {
    const ours = (await listWorkflows(repo)).filter(
      (w) => workflows.has(w.path) && w.state !== "deleted",
    );
    for (const { id, path, state } of ours) {
      if (!["disabled_fork", "disabled_inactivity"].includes(state) || enabled.has(path)) continue;
      enabled.add(path);
      const options = { what: `enable ${path}`, onUnknownOutcome: "repeat" } as const;
      await ifAvailable(repo.write(`PUT ${WORKFLOW}/enable`, { workflow_id: id }, options));
    }
    return ours;
  };
  const notReady = (listed: Workflow[]) =>
    [...workflows.keys()].filter(
      (path) =>
        !listed.some((w) => w.path === path && ["active", "disabled_manually"].includes(w.state)),
    );
  const listed = await poll(timeLimit, read, (all) => !notReady(all).length);
  const missing = notReady(listed);
  if (missing.length) {
    const which = missing.length === workflows.size ? "any of the workflows" : formatList(missing);
    throw new OperationalError(
      `GitHub does not list ${which} as active. ${adviseOnUnlisted(repo, target.isFork)}`,
    );
  }
  const needed = neededSteps(target).map(({ path }) => path);
  const off = listed.find(({ path, state }) => state !== "active" && needed.includes(path));
  if (!off) return listed.filter(({ state }) => state === "active");
  throw new OperationalError(
    `Someone has disabled ${off.path}. Enable it with \`gh workflow enable ${off.id} --repo ${repo.name}\`, or remove the file.`,
  );
}

/** Starts a run. Returns a function that reads the run, or undefined while GitHub does not show it. */
async function startRun(target: ProofTarget, workflow: Workflow, { title, isDryRun }: TrialRun) {
  const { repo, branch, isEnterprise } = target;
  const before = await latestRun(repo, workflow, DISPATCHED);
  const params = {
    ...{ workflow_id: workflow.id, ref: branch },
    ...(isDryRun && { inputs: { "dry-run": "true" } }),
    // Enterprise Server does not know this field, so its run is found in the list.
    ...(!isEnterprise && { return_run_details: true }),
  };
  const answer: unknown = await repo.write(`POST ${WORKFLOW}/dispatches`, params, {
    what: `start ${title}`,
  });
  const run_id = (answer as { workflow_run_id?: number } | undefined)?.workflow_run_id;
  return async (): Promise<WorkflowRunInfo | undefined> => {
    const route = "GET /repos/{owner}/{repo}/actions/runs/{run_id}";
    if (run_id) return ifAvailable(repo.get(route, { run_id }));
    const run = await latestRun(repo, workflow, DISPATCHED);
    return run?.id === before?.id ? undefined : run;
  };
}

/** Describes how a run ended. A real sync that is still running is no failure: it may take an hour. */
export function describeRun(
  { repo, isFork }: Pick<ProofTarget, "repo" | "isFork">,
  { isDryRun }: Pick<TrialRun, "isDryRun">,
  run: Pick<WorkflowRunInfo, "status" | "conclusion" | "html_url"> | undefined,
): { level: "ok" | "running" | "error"; text: string } {
  if (!run)
    return { level: "error", text: `GitHub shows no run. ${adviseOnUnlisted(repo, isFork)}` };
  const { status, conclusion, html_url: url } = run;
  if (conclusion === "success") return { level: "ok", text: url };
  if (status !== "completed") {
    if (!isDryRun) return { level: "running", text: `It has not ended yet: ${url}` };
    const remedy =
      "Check there that a runner is free and that no approval is needed, or raise --wait.";
    return {
      level: "error",
      text: `It is still ${(status ?? "waiting").replace("_", " ")}: ${url}\n${remedy}`,
    };
  }
  const remedy = ["startup_failure", "action_required"].includes(conclusion ?? "")
    ? `GitHub did not let it start. \`gitgitgadget doctor ${repo.name}\` checks the policies that can cause that.`
    : "Its summary says why.";
  return { level: "error", text: `It ended in ${conclusion ?? "nothing"}: ${url}\n${remedy}` };
}

async function runTrial(
  target: ProofTarget,
  workflow: Workflow,
  trial: TrialRun,
  timeLimit: number,
) {
  try {
    const read = await startRun(target, workflow, trial);
    return describeRun(
      target,
      trial,
      await poll(timeLimit, read, (run) => run?.status === "completed"),
    );
  } catch (error) {
    if (!(error instanceof GitHubError)) throw error;
    if (error.status === 501)
      return { level: "skipped", text: "This server cannot start or show runs." };
    return {
      level: "error",
      text: `${error.message}\n${adviseOnUnlisted(target.repo, target.isFork)}`,
    };
  }
}

/**
 * Waits for the workflows, starts the runs and prints their results. Returns whether all went well,
 * and throws if the workflows are not active.
 */
export async function prove(
  target: ProofTarget,
  trials: TrialRun[],
  timeLimit: number,
): Promise<boolean> {
  note("Waiting for GitHub to list the workflows");
  const active = await awaitWorkflows(target, Math.min(timeLimit, LISTING_TIME_LIMIT));
  print(`\nok       GitHub lists ${plural(active.length, "workflow")} as active.`);
  const outcomes = await Promise.all(
    trials.map(async (trial) => {
      const workflow = active.find(({ path }) => path === trial.path);
      if (!workflow) return false;
      const { level, text } = await runTrial(target, workflow, trial, timeLimit);
      print(`${level.padEnd(8)} ${trial.title}: ${text}`.replaceAll("\n", "\n         "));
      return level !== "error";
    }),
  );
  return outcomes.every(Boolean);
}
