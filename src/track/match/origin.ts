// Decides from which version of a series an upstream commit was made. The evidence, strongest first,
// is a Message-ID, a `Link:` to the mail, a far closer diff, and the commit's dates.
import { DAY, HOUR, SECOND } from "../../util/time.ts";
import { isDatedAtSend } from "./evidence.ts";
import type { ComparedPair } from "./compare.ts";
import { type CandidatePair, type SeriesQuery, type SubmittedVersion, versionOf } from "./model.ts";
import { linksIn } from "./text.ts";

/**
 * Whether the maintainer added a `Link:` to the patch's mail. A link that the author wrote into a
 * patch, for example to the version before, says nothing about which version was applied.
 */
export function isLinked({ versions }: SeriesQuery, { patch, candidate }: CandidatePair): boolean {
  const isWrittenByAuthor = (id: string) =>
    versions.some(({ patches }) =>
      patches.some(({ commit }) => linksIn(commit.message).includes(id)),
    );
  return candidate.links.some((id) => patch.messageIds.includes(id) && !isWrittenByAuthor(id));
}

/** Whether one patch differs from a commit in at most half as many lines as the other patch does. */
export const isFarCloser = (one: ComparedPair, other: ComparedPair): boolean =>
  other.diff.distance > 0 && 2 * one.diff.distance <= other.diff.distance;

/**
 * Whether the commit's author date is a time at which this version was sent. The date on which the
 * patch was written does not count: authors often send a patch minutes later, and then keep that
 * date in all later versions.
 */
export const hasMailDate = (
  version: SubmittedVersion,
  { patch, candidate }: CandidatePair,
): boolean =>
  candidate.commit.author.time !== patch.commit.author.time && isDatedAtSend(version, candidate);

/** Whether the commit's author date looks like the date of a mail that is not of this version. */
function hasOtherMailDate(
  { times }: SubmittedVersion,
  { patch, candidate }: CandidatePair,
): boolean {
  const { author, committer } = candidate.commit;
  // The author date is not always the mail's date: the maintainer's tools may keep the date of the
  // submitted commit, or use the time of committing.
  const isMailDate = author.time !== patch.commit.author.time && committer.time - author.time > 60;
  const isFar = (time: number) => Math.abs(author.time - time) > HOUR / SECOND;
  return isMailDate && times.length > 0 && times.every(isFar);
}

/**
 * Whether the commit was made more than a day before any version was sent. A commit with the
 * patch's own author date is exempt, since the maintainer may have taken it from the branch.
 */
function predatesSubmission(
  { versions }: SeriesQuery,
  { patch, candidate }: CandidatePair,
): boolean {
  const { author, committer } = candidate.commit;
  const isBefore = ({ times }: SubmittedVersion) =>
    times.length > 0 && committer.time < Math.min(...times) - DAY / SECOND;
  return author.time !== patch.commit.author.time && versions.every(isBefore);
}

/**
 * Returns the earlier version that the commit was made from, if its dates rule out `version`: the
 * author date is when the earlier one was sent, or it was committed before `version` was sent.
 */
function earlierVersionByDate(
  { versions }: SeriesQuery,
  version: SubmittedVersion,
  pair: CandidatePair,
) {
  if (hasMailDate(version, pair) || !version.times.length) return undefined;
  const earlier = versions.filter(({ number }) => number < version.number);
  const { time } = pair.candidate.commit.committer;
  const isTooEarly = time < Math.min(...version.times) - HOUR / SECOND;
  return (
    earlier.findLast((one) => hasMailDate(one, pair)) ??
    earlier.findLast(({ times }) => isTooEarly && times.some((sent) => sent <= time))
  );
}

/**
 * Returns the version that a commit was made from, supposing that it is the pair's patch: the
 * pair's own version, or an earlier one. Returns undefined if it was made from some other mail.
 * `rivals` are all pairs with the same commit.
 */
export function originOf(
  query: SeriesQuery,
  pair: ComparedPair,
  rivals: readonly ComparedPair[],
): SubmittedVersion | undefined {
  const { patch, candidate } = pair;
  const version = versionOf(query, pair);
  if (!version) return undefined;
  const messageIds = candidate.messageIds.filter((id) => !patch.commit.message.includes(id));
  if (!messageIds.length && isLinked(query, pair)) return version;
  if (predatesSubmission(query, pair)) return undefined;
  const byDate = earlierVersionByDate(query, version, pair) ?? version;
  if (messageIds.length) {
    return [version, byDate].find((one) => messageIds.some((id) => one.messageIds.includes(id)));
  }
  if (hasOtherMailDate(byDate, pair)) return undefined;
  // A commit that is older than the patch was not made from it, however close their diffs are.
  const isNewer = candidate.commit.committer.time >= patch.commit.committer.time;
  const earlier = rivals.filter((rival) => versionOf(query, rival) === byDate);
  const isCloser = earlier.length > 0 && earlier.every((rival) => isFarCloser(pair, rival));
  return isNewer && isCloser ? version : byDate;
}
