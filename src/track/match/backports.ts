// Tells the original of a backport from the backport itself. The two have the same author, subject
// and diff, so the other rules of matching would take one for the other.
import type { Commit } from "../../git/commits.ts";
import type { Branch } from "../upstream/graph.ts";
import { SEND_DURATION } from "./evidence.ts";
import type { SeriesQuery, SubmittedPatch } from "./model.ts";
import { originalsOf } from "./text.ts";

/**
 * Returns a test for the commits that a patch may be a backport of: those that its message names,
 * and, if the series is not for the main branch, all that were made before it was first sent. A
 * commit that the series' own branch has received is never such a commit.
 *
 * An original may also be committed after its backport was sent. If the series can be accepted in its
 * own branch, the author date therefore counts too: `git am` would have set it to the mail's date.
 */
export function originalTest(
  { sideBranch, closesOnSideBranch, versions }: SeriesQuery,
  patch: SubmittedPatch,
  branches: readonly Branch[],
): (commit: Commit) => boolean {
  if (!sideBranch) return () => false;
  const named = originalsOf(patch.commit);
  const own = branches.find(({ name }) => name === sideBranch);
  const [firstSentAt = 0] = versions[0]?.times ?? [];
  const isOlder = ({ author, committer }: Commit) =>
    committer.time < firstSentAt ||
    (!!closesOnSideBranch && author.time < firstSentAt - SEND_DURATION);
  return (commit) =>
    !own?.reaches(commit.id) &&
    (isOlder(commit) || named.some((start) => commit.id.startsWith(start)));
}
