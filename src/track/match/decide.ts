// Decides which candidate commits are the patches of a pull request, once their diffs have been
// compared. Everything here is pure. `decideMatches` has the rules.
import { digest } from "../../state/digest.ts";
import { indexBy, unique } from "../../util/collections.ts";
import { hasSameSubject, isCertain, SEND_DURATION } from "./evidence.ts";
import type { ComparedPair } from "./compare.ts";
import {
  lastPatches,
  type PatchMatch,
  type Matches,
  type CandidatePair,
  type SeriesQuery,
  versionOf,
} from "./model.ts";
import { hasMailDate, isFarCloser, isLinked, originOf } from "./origin.ts";
import {
  haveSameAuthor,
  signersOf,
  subjectSimilarity,
  textSimilarity,
  normalizedMessage,
} from "./text.ts";

/** The minimum similarity of the diffs (0 to 1) when author and subject are the same. */
const MIN_DIFF_SIMILARITY = 0.45;
/** The minimum similarity of the messages and of the changed lines when the subjects differ. */
const MIN_REWORDED_SIMILARITY = { text: 0.6, lines: 0.5 };
/** The minimum similarity of the changed lines when nothing but author and date agree. */
const MIN_REWRITTEN_SIMILARITY = 0.8;
/** An author date this close to the mail's, in seconds, still counts as weak evidence. */
const DATE_TOLERANCE = 60;

/** Whether the commit could be the patch with changes by the maintainer. */
function isSimilar(pair: ComparedPair): boolean {
  const { diff, patch, candidate } = pair;
  const isAlike = Math.max(diff.lines, diff.words) >= MIN_DIFF_SIMILARITY;
  if (!haveSameAuthor(patch.commit, candidate.commit)) {
    // The maintainer may have changed the author to someone who signed off the patch.
    const isSigner = signersOf(patch.commit).includes(
      candidate.commit.author.address.toLowerCase(),
    );
    return isSigner && isAlike && hasSameSubject(pair);
  }
  if (candidate.links.some((id) => patch.messageIds.includes(id))) {
    return isAlike || hasSameSubject(pair);
  }
  const { time } = candidate.commit.author;
  // `git am` keeps the mail's author and Date, even if the maintainer writes a whole new message.
  if (hasSameSubject(pair) || patch.mailTimes?.includes(time)) return isAlike;
  const isDated =
    time === patch.commit.author.time ||
    patch.mailTimes?.some((sent) => Math.abs(time - sent) <= DATE_TOLERANCE);
  if (isDated && diff.lines >= MIN_REWRITTEN_SIMILARITY) return true;
  return (
    diff.lines >= MIN_REWORDED_SIMILARITY.lines &&
    textSimilarity(patch.commit, candidate.commit) >= MIN_REWORDED_SIMILARITY.text
  );
}

/**
 * Whether the commit is another person's work, even if its diff is the same. Two people can fix one
 * typo in the same way; the author, the sign-offs and the Message-ID tell them apart.
 */
function isSomeoneElses({ patch, candidate }: CandidatePair): boolean {
  const signers = signersOf(candidate.commit);
  const isCredited =
    haveSameAuthor(patch.commit, candidate.commit) ||
    [patch.commit.author.address.toLowerCase(), ...signersOf(patch.commit)].some(
      (one) => signers.includes(one) && one !== candidate.commit.committer.address.toLowerCase(),
    );
  if (isCredited) return false;
  // If the commit has its own author's sign-off and another message, it is a separate patch, and
  // not ours with a sign-off lost in editing.
  const isSignedByItsAuthor = signers.includes(candidate.commit.author.address.toLowerCase());
  const hasOtherMessage = normalizedMessage(patch.commit) !== normalizedMessage(candidate.commit);
  return candidate.messageIds.length > 0 || (isSignedByItsAuthor && hasOtherMessage);
}

/** Whether the commit has the same diff as the patch, and is not another person's work. */
export const isExact = (pair: ComparedPair): boolean =>
  pair.diff.samePatch && !isSomeoneElses(pair);

/** Ranks the patches that compete for one commit. A higher score is a better match. */
function scoreOf(query: SeriesQuery, pair: ComparedPair): number {
  const { diff, patch, candidate } = pair;
  const version = versionOf(query, pair);
  const isDated = !!version && hasMailDate(version, pair);
  return (
    diff.lines + diff.words + subjectSimilarity(patch.commit, candidate.commit) + Number(isDated)
  );
}

/**
 * Whether two pairs with the same commit hold one patch, sent unchanged in two versions. That is so
 * if both patches differ from the commit in the same way.
 */
function isSamePatchResent(query: SeriesQuery, one: ComparedPair, other: ComparedPair): boolean {
  return (
    versionOf(query, one) !== versionOf(query, other) &&
    one.diff.files === 1 &&
    one.diff.lines >= MIN_DIFF_SIMILARITY &&
    one.diff.shape === other.diff.shape &&
    one.diff.difference === other.diff.difference
  );
}

/**
 * Picks the patch that a commit most likely is, when no patch has the same diff. `ranked` holds the
 * commit's pairs, best first. `origin` is the version that the commit was made from. If that is an
 * earlier one than the pair's, the pair is picked only if there is no other.
 */
function findMostSimilar(
  query: SeriesQuery,
  ranked: readonly ComparedPair[],
  predatesSureMatches: (pair: CandidatePair) => boolean | undefined,
) {
  const plausible = ranked.filter(isSimilar).flatMap((pair) => {
    const origin = originOf(query, pair, ranked);
    const isOwn = origin === versionOf(query, pair);
    return !origin || (isOwn && predatesSureMatches(pair)) ? [] : { pair, origin, isOwn };
  });
  const own = plausible.filter(({ isOwn }) => isOwn);
  const closest = own.filter(
    ({ pair, origin }) =>
      !own.some((later) => later.origin.number > origin.number && isFarCloser(later.pair, pair)),
  );
  return closest.find(({ pair }) => isLinked(query, pair)) ?? closest[0] ?? plausible[0];
}

/**
 * Assigns each upstream commit to patches, of any version. The rules, in order:
 * 1. It matches every patch for which it is certain (see `isCertain`).
 * 2. It matches a patch with the same diff, in each version that has no match for it yet.
 * 3. If neither applies, it matches the most similar patch. If its dates point to an earlier
 * version than that patch's, it is listed in `earlier` instead.
 * 4. It also matches the unchanged copies of a matched patch in other versions.
 */
export function decideMatches(query: SeriesQuery, pairs: readonly ComparedPair[]): Matches {
  const found: Matches = { matches: [], earlier: [] };
  const sureMatches = indexBy(
    pairs.filter((pair) => isCertain(query, pair) || isExact(pair)),
    ({ patch }) => [patch],
  );
  // A commit that the maintainer amends keeps the mail's date. So if the patch has sure matches, a
  // similar commit with an older author date than all of them is a different change.
  const predatesSureMatches = ({ patch, candidate }: CandidatePair) =>
    sureMatches
      .get(patch)
      ?.every(
        (sure) => candidate.commit.author.time < sure.candidate.commit.author.time - SEND_DURATION,
      );
  for (const [commit, commitPairs] of indexBy(pairs, ({ candidate }) => [candidate.commit.id])) {
    // The sort is stable, so on a tie the earliest version wins. When in doubt, we assume that the
    // later version has not been applied.
    commitPairs.sort((a, b) => scoreOf(query, b) - scoreOf(query, a));
    const chosen = commitPairs.filter((pair) => isCertain(query, pair));
    for (const pair of commitPairs.filter(isExact)) {
      // A commit matches one patch per version: a series that repeats a change needs two commits.
      const version = versionOf(query, pair);
      if (!chosen.some((other) => versionOf(query, other) === version)) chosen.push(pair);
    }
    if (!chosen.length) {
      const best = findMostSimilar(query, commitPairs, predatesSureMatches);
      if (best?.isOwn) chosen.push(best.pair);
      else if (best) found.earlier.push({ version: best.origin.number, commit });
    }
    const repeats = commitPairs.filter((pair) =>
      chosen.some((one) => isSamePatchResent(query, one, pair)),
    );
    for (const patch of unique([...chosen, ...repeats].map((pair) => pair.patch.commit.id))) {
      const isOwn = (pair: CandidatePair) =>
        pair.patch.commit.id === patch && isCertain(query, pair);
      found.matches.push({ patch, commits: [commit], isCertain: chosen.some(isOwn) });
    }
  }
  return found;
}

/**
 * Returns a hash of how the maintainer changed a patch of the last version. A rebase does not
 * change the hash, so each amendment is reported once. Returns undefined if only trailers changed,
 * or if the commit was made from another mail.
 */
export function amendmentKey(
  query: SeriesQuery,
  pairs: readonly ComparedPair[],
  match: PatchMatch,
): string | undefined {
  const version = query.versions.at(-1);
  const commitPairs = pairs.filter(({ candidate }) => match.commits.includes(candidate.commit.id));
  const own = commitPairs.filter(
    ({ patch }) => patch.commit.id === match.patch && lastPatches(query).includes(patch),
  );
  const isUntouched = ({ diff, patch, candidate }: ComparedPair) =>
    !diff.difference && normalizedMessage(patch.commit) === normalizedMessage(candidate.commit);
  if (!version || !own.length || commitPairs.some(isUntouched)) return undefined;
  const isFromElsewhere = (pair: ComparedPair) =>
    !isCertain(query, pair) && originOf(query, pair, commitPairs) !== version;
  if (own.some(isFromElsewhere)) return undefined;
  return digest(
    own.map(({ diff, candidate }) => [diff.difference, normalizedMessage(candidate.commit)]),
  );
}
