// Reads the project's own workflows, to foresee what a mirror does to them.
import { parse } from "yaml";
import * as z from "zod";
import { matchesName } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import { coversBranch } from "../config/tracked.ts";
import { GitError } from "../git/git.ts";
import { readObjects } from "../git/objects.ts";
import { fetch, fetchMissing } from "../git/transfer.ts";
import { ifAvailable, listWorkflows } from "../github/admin.ts";
import type { Services } from "../run/context.ts";
import { decodeFile, formatList } from "../util/text.ts";
import { listBranches, remoteOf } from "./connect.ts";
import { type DoctorFinding, warning } from "./doctor/finding.ts";
import { WORKFLOWS } from "./package.ts";

/** The number of jobs that a free account runs at a time. More runs than this form a queue. */
const CONCURRENT_JOBS = 20;

export const SYNC_STARTS_ITSELF =
  "Once the workflows are installed, the sync starts by itself: on its schedule, or after anyone's next comment or push on a pull request.";

export interface ProjectWorkflow {
  path: string;
  /** The events that start it, each with its filters. */
  events: Record<string, unknown>;
}

/** A commit, and the repository (`owner/name` or a git URL) that has it. */
export interface SourceCommit {
  source: string;
  commit: string;
}

const names = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
const eventsSchema = z.union([
  names.transform((events) => Object.fromEntries(events.map((event) => [event, null]))),
  z.record(z.string(), z.unknown()),
]);
const filtersSchema = z.partialRecord(z.string(), names).catch({});

/** Returns the events of a workflow. An invalid workflow never runs, so it has none. */
export function parseEvents(text: string): ProjectWorkflow["events"] {
  try {
    return z.object({ on: eventsSchema }).parse(parse(text, { logLevel: "error" })).on;
  } catch {
    return {};
  }
}

/** Reads the workflows of a commit, except GitGitGadget's own. No other file is downloaded. */
export async function readProjectWorkflows(
  services: Services,
  { source, commit }: SourceCommit,
): Promise<ProjectWorkflow[]> {
  const remote = remoteOf(services, source);
  const git = await services.workspace.repository("project-workflows");
  await fetch(git, remote, { wants: [commit], depth: 1, filter: "blob:none" });
  const listing = await git.text(["ls-tree", "-z", commit, `${WORKFLOWS}/`]);
  const files = [...listing.matchAll(/ blob (\w+)\t([^\0]+\.ya?ml)\0/g)]
    .map(([, id = "", path = ""]) => ({ id, path }))
    .filter(({ path }) => !path.startsWith(`${WORKFLOWS}/gitgitgadget-`));
  if (!files.length) return [];
  const ids = files.map(({ id }) => id);
  await fetchMissing(git, remote, ids);
  const blobs = await readObjects(git, ids);
  return files.map(({ id, path }) => ({
    path,
    events: parseEvents(decodeFile(blobs.get(id)?.data ?? Buffer.alloc(0))),
  }));
}

/** Whether a push to a branch starts the workflow. Filters on paths are taken to match. */
export function startsOnPush({ events }: ProjectWorkflow, branch: string): boolean {
  if (!("push" in events)) return false;
  const { branches, "branches-ignore": ignored, ...others } = filtersSchema.parse(events.push);
  if (ignored) return !matchesName(ignored, branch);
  if (!branches) return !others.tags && !others["tags-ignore"];
  // The last pattern that matches decides, and one that starts with ! excludes the branch.
  const last = branches.findLast((pattern) => matchesName([pattern.replace(/^!/, "")], branch));
  return last !== undefined && !last.startsWith("!");
}

/** Lists the mirror's branches that the next sync will create or move. */
export async function listUnsyncedBranches(
  services: Services,
  config: Config,
  heads: ReadonlyMap<string, string>,
): Promise<string[]> {
  const unsynced = new Set<string>();
  for (const entry of config.sync) {
    const supplied = await listBranches(services, entry.from).catch((error: unknown) => {
      // doctor's check of the upstream repositories reports a source that cannot be read.
      if (error instanceof GitError) return new Map<string, string>();
      throw error;
    });
    for (const [name, commit] of supplied) {
      const branch = (entry.prefix ?? "") + name;
      if (coversBranch(entry, branch) && heads.get(branch) !== commit) unsynced.add(branch);
    }
  }
  return [...unsynced];
}

/** Warns if pushing `branches` would start so many runs that the bot's jobs must wait for them. */
export async function warnAboutCiRuns(
  { mirror }: Services,
  branches: readonly string[],
  readWorkflows: () => Promise<ProjectWorkflow[]>,
): Promise<DoctorFinding | undefined> {
  if (branches.length <= CONCURRENT_JOBS) return undefined;
  const listed = (await ifAvailable(listWorkflows(mirror))) ?? [];
  const disabled = listed.filter(({ state }) => state === "disabled_manually");
  const workflows = (await readWorkflows())
    .filter(({ path }) => !disabled.some((other) => other.path === path))
    .filter((workflow) => branches.some((branch) => startsOnPush(workflow, branch)));
  const count = branches.filter((b) => workflows.some((one) => startsOnPush(one, b))).length;
  if (count <= CONCURRENT_JOBS) return undefined;
  const files = workflows.map(({ path }) => path.slice(WORKFLOWS.length + 1));
  const disableCi = files.map((file) => `\`gh workflow disable ${file} --repo ${mirror.name}\``);
  return warning(
    `The next sync will start the project's CI (${formatList(files)}) on ${count} branches, and the bot's jobs will wait behind those runs. ${SYNC_STARTS_ITSELF}`,
    `Before that, name fewer \`branches\` under \`sync\`, or disable the CI until that sync has ended: ${formatList(disableCi)}.`,
  );
}
