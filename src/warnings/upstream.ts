// Finds the patches of a series that upstream has already applied.
import { type Commit, readCommits } from "../git/commits.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { fetchChanges, withPatchIds } from "../series/patch-ids.ts";
import type { Series } from "../series/series.ts";
import { pullKey } from "../state/records.ts";
import { trackingKey } from "../track/records.ts";
import { allUpstreamConfigs } from "../track/upstream-config.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { isoTime, SECOND } from "../util/time.ts";

/** The upstream commit that a patch became, and a branch that has it. */
export interface AppliedPatch {
  patch: Pick<Commit, "id" | "subject">;
  commit: string;
  branch: string;
}

/** The base branch is searched for the commits of this many authors, with one request each. */
const MAX_AUTHORS = 2;

/**
 * Returns the patches that `update-prs` has found in the base branch or a closing branch. Other
 * branches do not count: their patches are often replaced by those of the next version.
 */
async function findTracked(context: Context, pull: Pull, series: Series): Promise<AppliedPatch[]> {
  const { state } = context;
  if (!(await state.get(pullKey(pull.url)))) return [];
  const patches = (await state.get(trackingKey(pull.url)))?.standing?.patches ?? [];
  if (!patches.some(({ twins }) => twins.length)) return [];
  const closing = (await allUpstreamConfigs(context)).flatMap((config) => config.closing);
  const final = [pull.base.branch, ...closing];
  const applied = patches.flatMap(({ commit: sent, subject, twins }) =>
    twins.flatMap(({ commits: [commit], branches }) => {
      const branch = final.find((name) => branches.includes(name));
      return commit && branch ? { sent, subject, commit, branch } : [];
    }),
  );
  if (!applied.length) return [];

  // A patch may have been reworded since. It is then known by its diff.
  const gone = applied.filter(({ subject }) => !series.commits.some((c) => c.subject === subject));
  const earlier = await fetchChanges(
    context,
    pull,
    gone.map(({ sent }) => sent),
  );
  return (await withPatchIds(series.git, series.commits)).flatMap((patch) => {
    const sameDiff = earlier.find(({ patchId }) => patchId && patchId === patch.patchId);
    const match = applied.find(
      ({ sent, subject }) => subject === patch.subject || sent === sameDiff?.id,
    );
    return match ? { patch, commit: match.commit, branch: match.branch } : [];
  });
}

/**
 * Returns the patches for which the base branch has gained a commit with the same author and
 * subject. This also finds those that were sent by other means than this pull request.
 */
async function findInBaseBranch({ repo, base }: Pull, series: Series): Promise<AppliedPatch[]> {
  const [start] = await readCommits(series.git, [series.base]);
  if (!start) return [];
  const since = isoTime(start.committer.time * SECOND);
  const authors = [...new Set(series.commits.map(({ author }) => author.address))];
  const found: AppliedPatch[] = [];
  for (const author of authors.filter(Boolean).slice(0, MAX_AUTHORS)) {
    const params = { sha: base.branch, author, since, per_page: 100 };
    for (const { sha, commit } of await repo.get("GET /repos/{owner}/{repo}/commits", params)) {
      if (sha === series.base || sha === series.publicBase) break;
      const patch = series.commits.find(
        (one) =>
          one.subject === commit.message.split("\n", 1)[0] &&
          equalsIgnoringCase(one.author.address, commit.author?.email ?? ""),
      );
      if (patch) found.push({ patch, commit: sha, branch: base.branch });
    }
  }
  return found;
}

/** Returns the patches of the series that upstream already has, in order. */
export async function findPatchesUpstream(
  context: Context,
  pull: Pull,
  series: Series,
): Promise<AppliedPatch[]> {
  const found = (
    await Promise.all([findTracked(context, pull, series), findInBaseBranch(pull, series)])
  ).flat();
  return series.commits.flatMap(({ id }) => found.find(({ patch }) => patch.id === id) ?? []);
}
