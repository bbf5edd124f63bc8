// Finds the steps that run our actions in a mirror's workflows, including hand-written ones.
import { parse } from "yaml";
import * as z from "zod";
import { type Repo, ignoreStatus } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import { messageOf } from "../../util/errors.ts";
import { decodeFile } from "../../util/text.ts";
import { JOB_NAMES, type JobName, WORKFLOWS } from "../package.ts";

/** A workflow step that runs one of the five actions. */
export interface ActionStep {
  action: JobName;
  /** The path of the workflow file. */
  path: string;
  /** The events that start the workflow. */
  events: string[];
  uses: string;
  /** The `uses` of every step in the same job. GitHub's policy applies even to a skipped step. */
  jobUses: string[];
  inputs: Record<string, unknown>;
  /** The job's permissions. Absent if the repository's default applies. */
  permissions?: string | Record<string, string>;
  environment?: string;
}

/** Our steps in a mirror's workflows, and the workflow files that could not be parsed. */
export interface Installation {
  steps: ActionStep[];
  unreadable: { path: string; reason: string }[];
}

const mapping = z.record(z.string(), z.unknown());
const permissions = z.union([z.string(), z.record(z.string(), z.string())]).optional();
const workflowSchema = z.object({
  on: z.union([z.string().transform((event) => [event]), z.array(z.string()), mapping]),
  permissions,
  jobs: z.record(
    z.string(),
    z.object({
      permissions,
      environment: z.union([z.string(), z.object({ name: z.string() })]).optional(),
      steps: z
        .array(z.object({ uses: z.string().default(""), with: mapping.default({}) }))
        .default([]),
    }),
  ),
});

/** The event that each action handles, in addition to its schedule. */
export const EVENTS: Partial<Record<JobName, string>> = {
  "handle-comment": "issue_comment",
  "handle-push": "pull_request_target",
};

/**
 * Returns which of our actions a step runs. The root action chooses them by its `job` input, or
 * else by the workflow's events.
 */
function actionsOf(uses: string, job: unknown, events: string[]): JobName[] {
  const named = /\/actions\/([\w-]+)(@|$)/.exec(uses)?.[1] ?? job;
  if (named) return JOB_NAMES.filter((name) => name === named);
  if (!/gitgitgadget(@|$)/i.test(uses)) return [];
  return JOB_NAMES.filter((name) => events.some((e) => e === "schedule" || e === EVENTS[name]));
}

/** Parses a workflow file and returns the steps that run our actions. Throws if it is invalid. */
export function findActionSteps(path: string, text: string): ActionStep[] {
  const workflow = workflowSchema.parse(parse(text, { logLevel: "error" }));
  const events = Array.isArray(workflow.on) ? workflow.on : Object.keys(workflow.on);
  return Object.values(workflow.jobs).flatMap(({ steps, environment, permissions }) =>
    steps.flatMap(({ uses, with: inputs }) =>
      actionsOf(uses, inputs.job, events).map((action) => ({
        action,
        path,
        events,
        uses,
        inputs,
        jobUses: steps.map((step) => step.uses),
        permissions: permissions ?? workflow.permissions,
        environment: typeof environment === "object" ? environment.name : environment,
      })),
    ),
  );
}

/** Reads every workflow file on the default branch. */
export async function readInstallation(repo: Repo): Promise<Installation> {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const listing = await ignoreStatus([404], repo.get(route, { path: WORKFLOWS }));
  const installation: Installation = { steps: [], unreadable: [] };
  for (const { path } of Array.isArray(listing) ? listing : []) {
    const bytes = /\.ya?ml$/.test(path) ? await readFile(repo, path) : undefined;
    if (!bytes) continue;
    try {
      installation.steps.push(...findActionSteps(path, decodeFile(bytes)));
    } catch (error) {
      const field = error instanceof z.ZodError ? error.issues[0]?.path.join(".") : undefined;
      const reason = field === undefined ? messageOf(error) : `\`${field || "jobs"}\` is wrong`;
      installation.unreadable.push({ path, reason: reason.replace(/:?\n.*/s, "") });
    }
  }
  return installation;
}
