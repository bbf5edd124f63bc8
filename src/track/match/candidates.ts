// The first step of matching: for each submitted patch, picks the few upstream commits that might
// be that patch. It uses only Message-IDs, authors, dates and commit messages, because a diff has
// to be fetched before it can be compared.
import { indexBy, unique } from "../../util/collections.ts";
import { ancestorTest } from "../upstream/graph.ts";
import type { UpstreamIndex } from "../upstream/repository.ts";
import { originalTest } from "./backports.ts";
import {
  hasMatchingMessageId,
  hasSameSubject,
  isCertain,
  isDatedAtSend,
  SEND_DURATION,
} from "./evidence.ts";
import {
  type UpstreamCommit,
  lastPatches,
  type Matches,
  type CandidatePair,
  type SubmittedPatch,
  type SeriesQuery,
  type SubmittedVersion,
  versionOf,
} from "./model.ts";
import {
  authorKeys,
  commitInMessageId,
  haveSameAuthor,
  linksIn,
  messageIdsOf,
  signersOf,
  timeInMessageId,
  subjectKey,
  subjectSimilarity,
  textSimilarity,
  messageSimilarity,
} from "./text.ts";

/** How many of the best-ranked commits become candidates when the evidence is weak. */
const MAX_WEAK_CANDIDATES = 3;
/** The minimum text similarity (0 to 1) of a candidate that is picked for its text alone. */
const MIN_TEXT_SIMILARITY = 0.4;
/** The most commits of one author that are kept after ranking by date or by subject. */
const MAX_RANKED_COMMITS = 50;
/**
 * If an author has at most this many commits without a Message-ID, all of them are candidates. This
 * is also the limit for candidates with the same subject.
 */
const FEW_COMMITS = 12;

/**
 * Drops the pairs that the `exact` pairs (same subject, same diff) rule out, so that their diffs
 * need not be fetched. A pair is ruled out if its commit exactly matches another patch of the same
 * version, or if its patch exactly matches a commit with a very different author date.
 */
export function dropRuledOutPairs(
  query: SeriesQuery,
  pairs: readonly CandidatePair[],
  exact: readonly CandidatePair[],
): CandidatePair[] {
  const byPatch = indexBy(exact, ({ patch }) => [patch]);
  const byCommit = indexBy(exact, ({ candidate }) => [candidate]);
  return pairs.filter((pair) => {
    if (hasSameSubject(pair) || isCertain(query, pair)) return true;
    const { patch, candidate } = pair;
    const version = versionOf(query, pair);
    if (byCommit.get(candidate)?.some((other) => versionOf(query, other) === version)) return false;
    // A second commit made from the same mail, perhaps reworded, has about the same author date.
    const dates = byPatch.get(patch)?.map((other) => other.candidate.commit.author.time);
    return (
      dates?.some((time) => Math.abs(candidate.commit.author.time - time) <= SEND_DURATION) ?? true
    );
  });
}

/** An index of the recent upstream commits, by everything that can link a commit to a patch. */
export class CommitIndex {
  readonly #byId: Map<string, UpstreamCommit>;
  /** By the Message-IDs in the commit's note and in its `Message-ID:` and `Link:` trailers. */
  readonly #byMessageId: Map<string, UpstreamCommit[]>;
  /** By the submitted commit ID that the commit's Message-ID starts with. */
  readonly #bySubmittedCommit: Map<string, UpstreamCommit[]>;
  /** By the time of sending that the commit's Message-ID contains. */
  readonly #bySendTime: Map<number | undefined, UpstreamCommit[]>;
  readonly #bySubject: Map<string, UpstreamCommit[]>;
  /** By the author's name and address, and by the address of each signer but the committer. */
  readonly #byPerson: Map<string, UpstreamCommit[]>;

  constructor(
    private readonly upstream: Pick<
      UpstreamIndex,
      "recentCommits" | "commits" | "notes" | "branches"
    >,
  ) {
    const all = upstream.recentCommits.flatMap((commit): UpstreamCommit[] => {
      const parent = upstream.commits.get(commit.parents[0] ?? "");
      const messageIds = messageIdsOf(commit, upstream.notes.get(commit.id));
      return parent ? [{ commit, parent, messageIds, links: linksIn(commit.message) }] : [];
    });
    this.#byId = new Map(all.map((candidate) => [candidate.commit.id, candidate]));
    this.#byMessageId = indexBy(all, ({ messageIds, links }) => [...messageIds, ...links]);
    this.#bySubmittedCommit = indexBy(all, ({ messageIds }) =>
      messageIds.flatMap((id) => commitInMessageId(id) ?? []),
    );
    this.#bySendTime = indexBy(all, ({ messageIds }) =>
      messageIds.flatMap((id) => timeInMessageId(id) ?? []),
    );
    this.#bySubject = indexBy(all, ({ commit }) => [subjectKey(commit)]);
    this.#byPerson = indexBy(all, ({ commit }) => [
      ...authorKeys(commit.author),
      ...signersOf(commit).filter((address) => address !== commit.committer.address.toLowerCase()),
    ]);
  }

  get branches(): UpstreamIndex["branches"] {
    return this.upstream.branches;
  }

  get(id: string): UpstreamCommit | undefined {
    return this.#byId.get(id);
  }

  /**
   * Pairs each patch of each version with its candidate commits. A patch that a maintainer has
   * corrected with `/match` gets only the commit that the maintainer named, if any.
   */
  pairs(query: SeriesQuery): CandidatePair[] {
    const { versions, since, corrections } = query;
    const isAllowed = this.#allowedFor(query);
    return versions.flatMap((version) => {
      // The commits that a version is based on cannot be its patches, however similar they are.
      const base = version.patches[0]?.parent.id ?? "";
      const isInBase = ancestorTest(this.upstream.commits, base, since);
      // A commit that holds a whole series may name the cover letter.
      const byFirstMail = this.#byMessageId.get(version.messageIds[0] ?? "") ?? [];
      return version.patches.flatMap((patch) => {
        const isOriginal = originalTest(query, patch, this.upstream.branches);
        const isEligible = (candidate: UpstreamCommit) =>
          isAllowed(candidate) && !isOriginal(candidate.commit) && !isInBase(candidate.commit);
        const { id } = patch.commit;
        const correction = corrections?.patches[id];
        if (correction) {
          const candidate = this.get(correction.twin ?? "");
          return candidate ? [{ patch, candidate }] : [];
        }
        // The maintainer may have merged the submitted commit itself.
        const itself = this.get(id);
        const byMessageId = [
          ...patch.messageIds.flatMap((mail) => this.#byMessageId.get(mail) ?? []),
          ...(this.#bySubmittedCommit.get(id) ?? []),
        ];
        const found = [
          ...(itself ? [itself, ...byMessageId] : byMessageId).filter(isAllowed),
          ...this.#findSimilar(patch, version, byMessageId, isEligible),
          ...byFirstMail.filter(isEligible),
        ];
        return unique(found).map((candidate) => ({ patch, candidate }));
      });
    });
  }

  /**
   * Finds upstream commits of the earlier versions whose patches are not known. There is no diff to
   * compare, so a commit needs a Message-ID of that version, or else the same author and a
   * Message-ID with the same time of sending.
   */
  earlier(query: SeriesQuery): Matches["earlier"] {
    const isByAuthor = ({ commit }: UpstreamCommit) =>
      lastPatches(query).some((patch) => haveSameAuthor(patch.commit, commit));
    const unknown = query.versions.filter(({ patches }) => !patches.length);
    return unknown.flatMap(({ number, messageIds }) => {
      const found = messageIds.flatMap((id) => [
        ...(this.#byMessageId.get(id) ?? []).filter((candidate) =>
          candidate.messageIds.includes(id),
        ),
        ...(this.#bySendTime.get(timeInMessageId(id)) ?? []).filter(isByAuthor),
      ]);
      const allowed = unique(found).filter(this.#allowedFor(query));
      return allowed.map(({ commit }) => ({ version: number, commit: commit.id }));
    });
  }

  /** Returns a test for commits that are recent enough and were not rejected with `/match`. */
  #allowedFor({ since, corrections }: SeriesQuery): (candidate: UpstreamCommit) => boolean {
    return ({ commit }) =>
      commit.committer.time >= since && !corrections?.rejected.includes(commit.id);
  }

  /**
   * Picks candidates for a patch by subject, author, date and commit message. `byMessageId` holds the
   * commits that were already found by Message-ID.
   */
  #findSimilar(
    patch: SubmittedPatch,
    version: SubmittedVersion,
    byMessageId: UpstreamCommit[],
    isEligible: (a: UpstreamCommit) => boolean,
  ) {
    const { commit: sent } = patch;
    const hasNoMessageId = ({ messageIds }: UpstreamCommit) => !messageIds.length;
    const hasSameAuthor = ({ commit }: UpstreamCommit) => haveSameAuthor(sent, commit);
    const isDated = (candidate: UpstreamCommit) =>
      isDatedAtSend(version, candidate) || candidate.commit.author.time === sent.author.time;
    const textScore = ({ commit }: UpstreamCommit) => textSimilarity(sent, commit);
    const overallScore = (candidate: UpstreamCommit) =>
      2 * Number(hasSameAuthor(candidate)) +
      Number(isDated(candidate)) +
      messageSimilarity(sent, candidate.commit);

    const sameSubject = (this.#bySubject.get(subjectKey(sent)) ?? []).filter(isEligible);
    // The patch was found by its Message-ID. Look only for copies of that commit, such as a
    // backport to a maintenance branch, which may have no Message-ID.
    if (byMessageId.some((candidate) => hasMatchingMessageId({ patch, candidate }))) {
      return topByScore(MAX_WEAK_CANDIDATES, sameSubject.filter(hasNoMessageId), overallScore);
    }
    const people = authorKeys(sent.author);
    const byAuthor = unique(people.flatMap((key) => this.#byPerson.get(key) ?? [])).filter(
      isEligible,
    );
    const withoutMessageId = byAuthor.filter(hasNoMessageId);
    const found = [
      ...topByScore(FEW_COMMITS, sameSubject, overallScore),
      ...(withoutMessageId.length <= FEW_COMMITS
        ? withoutMessageId
        : topByScore(MAX_RANKED_COMMITS, withoutMessageId.filter(isDated), overallScore)),
    ];
    if (sameSubject.some(hasSameAuthor)) return found;
    // The subject may have been reworded. Rank the author's commits by subject first, because that
    // is cheaper than comparing whole messages.
    const similarSubjects = topByScore(MAX_RANKED_COMMITS, byAuthor, ({ commit }) =>
      subjectSimilarity(sent, commit),
    );
    return [
      ...found,
      ...topByScore(MAX_WEAK_CANDIDATES, similarSubjects, textScore).filter(
        (candidate) => textScore(candidate) >= MIN_TEXT_SIMILARITY,
      ),
    ];
  }
}

/** Returns the `count` commits with the highest scores. The commit ID breaks ties. */
function topByScore(
  count: number,
  all: readonly UpstreamCommit[],
  scoreOf: (one: UpstreamCommit) => number,
): UpstreamCommit[] {
  return all
    .map((candidate) => ({ candidate, score: scoreOf(candidate), id: candidate.commit.id }))
    .sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1))
    .slice(0, count)
    .map(({ candidate }) => candidate);
}
