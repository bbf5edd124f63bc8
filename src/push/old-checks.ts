// Finds the stored checks that an older release may have got wrong. If GitHub gave up on comparing
// two commits, those releases concluded that the histories were unrelated, and never checked again.
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { findWorkflowsBranch } from "../series/workflows-branch.ts";
import * as messages from "./messages.ts";
import { lastCheckKey } from "./records.ts";

/** With at most this many old checks, none of them doubtful, the record is not written. */
const FEW_PULLS = 3;

/** Whether the pull request was not moved to the main branch, or its commits were not found. */
async function isDoubtful(context: Context, pull: Pull): Promise<boolean> {
  if ((await findWorkflowsBranch(context, pull))?.workflows === pull.base.branch) return true;
  const route = "GET /repos/{owner}/{repo}/commits/{ref}/status";
  const { statuses } = await pull.repo.get(route, { ref: pull.head.commit, per_page: 100 });
  return statuses.some(({ description }) => description === messages.statusCannotSubmit);
}

/**
 * Clears the fingerprint of each doubtful check, so that its pull request is checked again. It then
 * marks the record as `verified`, so that later runs skip this step.
 */
export async function expireOldChecks(context: Context, pulls: readonly Pull[]): Promise<void> {
  const { state } = context;
  const stored = await state.get(lastCheckKey);
  if (!stored?.seen || stored.verified) return;
  const { seen: checks } = stored;
  const old = pulls.filter(({ url }) => checks[url] && !checks[url].verified);
  const doubtful = new Set<string>();
  for (const pull of old) if (await isDoubtful(context, pull)) doubtful.add(pull.url);
  // Looking at a few pull requests again is cheaper than a push, and an idle run writes nothing.
  // It ends when each of them is checked again or closed.
  if (!doubtful.size && old.length <= FEW_PULLS) return;
  await state.update("verify the checks of an older release", (transaction) =>
    transaction.change(lastCheckKey, (current) => {
      const seen = Object.entries(current?.seen ?? {}).map(
        ([url, check]) => [url, doubtful.has(url) ? { ...check, basis: "" } : check] as const,
      );
      return { seen: Object.fromEntries(seen), verified: true };
    }),
  );
}
