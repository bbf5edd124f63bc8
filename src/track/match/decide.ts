// Decides which of the candidates are a pull request's patches.
import { DAY, HOUR, SECOND } from "../../util/time.ts";
import { digest, indexBy, unique } from "../collections.ts";
import { hasSameSubject, isCertain, isDatedBy, SENDING } from "./candidates.ts";
import type { Comparison } from "./compare.ts";
import {
  lastPatches,
  type PatchMatch,
  type Matches,
  type Pair,
  type SeriesQuery,
  type SubmittedVersion,
  versionOf,
} from "./model.ts";
import { haveSameAuthor, signersOf, subjectLikeness, textLikeness, wordingOf } from "./text.ts";

export interface Compared extends Pair {
  diff: Comparison;
}

/** The least likeness of diffs under the same author and subject. */
const SIMILAR = 0.45;
/** Under a subject that was reworded, the least likeness of the texts and of whole lines. */
const REWORDED = { text: 0.6, lines: 0.5 };

function isSimilar(pair: Compared): boolean {
  const { diff, patch, applied } = pair;
  const isAlike = Math.max(diff.lines, diff.words) >= SIMILAR;
  if (!haveSameAuthor(patch.commit, applied.commit)) {
    // A maintainer may correct the author to whoever signed the patch off.
    const isSigner = signersOf(patch.commit).includes(applied.commit.author.address.toLowerCase());
    return isSigner && isAlike && hasSameSubject(pair);
  }
  if (applied.links.some((id) => patch.messageIds.includes(id))) {
    return isAlike || hasSameSubject(pair);
  }
  if (hasSameSubject(pair)) return isAlike;
  return (
    diff.lines >= REWORDED.lines && textLikeness(patch.commit, applied.commit) >= REWORDED.text
  );
}

/** Whether a commit shows that it was made from a mail that this version does not have. */
function isFromOtherMail(version: SubmittedVersion, { patch, applied }: Pair): boolean {
  const { author, committer } = applied.commit;
  const ids = applied.messageIds.filter((id) => !patch.commit.message.includes(id));
  if (ids.length) return !ids.some((id) => version.messageIds.includes(id));
  // A maintainer's tools may keep the author's own date, or set it to the time of the commit.
  const isMailDate = author.time !== patch.commit.author.time && committer.time - author.time > 60;
  const isFar = (time: number) => Math.abs(author.time - time) > HOUR / SECOND;
  return isMailDate && version.times.length > 0 && version.times.every(isFar);
}

/** Two people may well fix one typo in the same way. The mail and the credit tell them apart. */
function isSomeoneElses({ patch, applied }: Pair): boolean {
  const signers = signersOf(applied.commit);
  const isCredited =
    haveSameAuthor(patch.commit, applied.commit) ||
    [patch.commit.author.address.toLowerCase(), ...signersOf(patch.commit)].some(
      (one) => signers.includes(one) && one !== applied.commit.committer.address.toLowerCase(),
    );
  if (isCredited) return false;
  // A sign-off that was replaced by another was not lost in the maintainer's editing.
  const isSignedAnew = signers.includes(applied.commit.author.address.toLowerCase());
  const isRetold = wordingOf(patch.commit) !== wordingOf(applied.commit);
  return applied.messageIds.length > 0 || (isSignedAnew && isRetold);
}

export const isExact = (pair: Compared): boolean => pair.diff.samePatch && !isSomeoneElses(pair);

/** Whether a commit was there before the first mail left, and is not the author's very commit. */
function isPrior({ versions }: SeriesQuery, { patch, applied }: Pair): boolean {
  const { author, committer } = applied.commit;
  const isBefore = ({ times }: SubmittedVersion) =>
    times.length > 0 && committer.time < Math.min(...times) - DAY / SECOND;
  return author.time !== patch.commit.author.time && versions.every(isBefore);
}

/** The earlier version that a commit's dates point to, where they rule out `version`. */
function olderByDate({ versions }: SeriesQuery, version: SubmittedVersion, { applied }: Pair) {
  if (isDatedBy(version, applied) || !version.times.length) return undefined;
  const older = versions.filter(({ number }) => number < version.number);
  const { time } = applied.commit.committer;
  const isTooEarly = time < Math.min(...version.times) - HOUR / SECOND;
  return (
    older.findLast((one) => isDatedBy(one, applied)) ??
    older.findLast(({ times }) => isTooEarly && times.some((sent) => sent <= time))
  );
}

function scoreOf(sought: SeriesQuery, pair: Compared): number {
  const { diff, patch, applied } = pair;
  const version = versionOf(sought, pair);
  const isDated = !!version && isDatedBy(version, applied);
  return diff.lines + diff.words + subjectLikeness(patch.commit, applied.commit) + Number(isDated);
}

/** Whether two versions' patches differ from one commit in the same way, and so are the same. */
function isRepeat(sought: SeriesQuery, one: Compared, other: Compared): boolean {
  return (
    versionOf(sought, one) !== versionOf(sought, other) &&
    one.diff.files === 1 &&
    one.diff.lines >= SIMILAR &&
    one.diff.shape === other.diff.shape &&
    one.diff.difference === other.diff.difference
  );
}

/**
 * Each upstream commit goes to the patches that name it or make the same change, in any version.
 * With none of those, it goes to the patch that it resembles most.
 */
export function decide(sought: SeriesQuery, pairs: readonly Compared[]): Matches {
  const found: Matches = { matches: [], earlier: [] };
  const sure = indexBy(
    pairs.filter((pair) => isCertain(sought, pair) || isExact(pair)),
    ({ patch }) => [patch],
  );
  // An amendment keeps the date of the mail, so an older commit is some other change.
  const isOutdone = ({ patch, applied }: Pair) =>
    sure
      .get(patch)
      ?.every((s) => applied.commit.author.time < s.applied.commit.author.time - SENDING);
  for (const [commit, rivals] of indexBy(pairs, ({ applied }) => [applied.commit.id])) {
    // Of equals, the earliest version's stays first: in doubt, a later one has not been applied.
    rivals.sort((a, b) => scoreOf(sought, b) - scoreOf(sought, a));
    const chosen = rivals.filter((pair) => isCertain(sought, pair));
    for (const pair of rivals.filter(isExact)) {
      // A series that makes one change twice needs two commits for it.
      const version = versionOf(sought, pair);
      if (!chosen.some((other) => versionOf(sought, other) === version)) chosen.push(pair);
    }
    if (!chosen.length) {
      const similar = rivals.filter(isSimilar).flatMap((pair) => {
        const version = versionOf(sought, pair);
        if (!version || isPrior(sought, pair)) return [];
        const older = olderByDate(sought, version, pair);
        if (isFromOtherMail(older ?? version, pair)) return [];
        return !older && isOutdone(pair) ? [] : { pair, older };
      });
      const best = similar.find(({ older }) => !older) ?? similar[0];
      if (best?.older) found.earlier.push({ version: best.older.number, commit });
      else if (best) chosen.push(best.pair);
    }
    const repeats = rivals.filter((pair) => chosen.some((one) => isRepeat(sought, one, pair)));
    for (const patch of unique([...chosen, ...repeats].map((pair) => pair.patch.commit.id))) {
      const isOwn = (pair: Pair) => pair.patch.commit.id === patch && isCertain(sought, pair);
      found.matches.push({ patch, commits: [commit], isCertain: chosen.some(isOwn) });
    }
  }
  return found;
}

/**
 * A key for how the maintainer changed a patch of the last version, which stays the same when the
 * topic is rebased. Undefined if only trailers changed, or the commit is that of another mail.
 */
export function amendmentKey(
  sought: SeriesQuery,
  pairs: readonly Compared[],
  match: PatchMatch,
): string | undefined {
  const version = sought.versions.at(-1);
  const rivals = pairs.filter(({ applied }) => match.commits.includes(applied.commit.id));
  const own = rivals.filter(
    ({ patch }) => patch.commit.id === match.patch && lastPatches(sought).includes(patch),
  );
  const isUntouched = ({ diff, patch, applied }: Compared) =>
    !diff.difference && wordingOf(patch.commit) === wordingOf(applied.commit);
  if (!version || !own.length || rivals.some(isUntouched)) return undefined;
  const isOthers = (pair: Compared) =>
    !isCertain(sought, pair) &&
    (isFromOtherMail(version, pair) || olderByDate(sought, version, pair));
  if (own.some(isOthers)) return undefined;
  return digest(own.map(({ diff, applied }) => [diff.difference, wordingOf(applied.commit)]));
}
