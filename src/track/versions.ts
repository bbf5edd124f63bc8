// Reconstructs the versions that each pull request sent to the list, with their commits and
// Message-IDs. Legacy GitGitGadget stored only the base and head of the last version, so the
// commits of such a version are worked out from the history.
import type { Commit } from "../git/commits.ts";
import { ignoreStatus } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { listCommitsInRange } from "../series/range.ts";
import { commitKey, lastSent, type PullRecord, rootKey } from "../state/records.ts";
import { LIMITS } from "../util/limits.ts";
import { DAY, SECOND } from "../util/time.ts";
import { indexBy, unique } from "../util/collections.ts";
import type { SubmittedPatch, SubmittedVersion } from "./match/model.ts";
import { timeInMessageId } from "./match/text.ts";
import type { ScanCache } from "./scan-cache.ts";
import type { Commits } from "./upstream/graph.ts";
import type { UpstreamHistory } from "./upstream/history.ts";

/** A pull request that was submitted, with its stored record. */
export interface SubmittedPull {
  pull: Pull;
  record: PullRecord;
}

/** How far the clock of a contributor or maintainer may be off, in seconds. */
const CLOCK_SKEW = (7 * DAY) / SECOND;
/** The fetch depths to try when looking for the start of a series, before asking GitHub's API. */
const DEPTHS = [3, 6, 12, 24, 48];

/** Lists the commit IDs of all patches that a record says were sent. */
const commitsIn = ({ sent = [] }: PullRecord) =>
  sent.flatMap(({ mails }) => mails.flatMap(({ commit }) => commit ?? []));

const seriesKey = ({ headCommit, baseCommit }: PullRecord) => `${headCommit} ${baseCommit}`;

/**
 * Lists every version of a record, oldest first, with its times of sending and its mails. `mails`
 * is empty for a version that legacy GitGitGadget sent.
 */
function listVersions(record: PullRecord) {
  const { referencesMessageIds = [], coverLetterMessageId = "", sent = [] } = record;
  const firstMails = [...referencesMessageIds, coverLetterMessageId];
  const { iteration = firstMails.length } = record;
  const numbers = firstMails.map((_, index) => iteration - firstMails.length + 1 + index);
  return numbers.map((number, index) => {
    const first = firstMails[index] ?? "";
    const head = sent.findLast(({ version }) => version === number)?.head;
    const isKnown = number < iteration || head === record.headCommit;
    const sends = sent.filter((one) => isKnown && one.version === number && one.head === head);
    const times = sends.map(({ sentAt }) => Date.parse(sentAt) / SECOND).filter(Boolean);
    // The mails are dated one second apart, and the last one has the time of sending.
    const mails = sends.flatMap(({ mails: all, sentAt }) =>
      all.map((mail, i) => ({
        ...mail,
        time: Math.floor(Date.parse(sentAt) / SECOND) - (all.length - 1 - i),
      })),
    );
    return {
      number,
      times: times.length ? times : [timeInMessageId(first) ?? []].flat(),
      messageIds: unique([first, ...mails.map(({ messageId }) => messageId)]),
      mails,
    };
  });
}

/**
 * Adds the patches to a version. They come from its stored mails or, for a last version that legacy
 * GitGitGadget sent, from `legacyCommits`. If any commit is missing, the version gets no patches.
 */
function withPatches(
  { mails, ...version }: ReturnType<typeof listVersions>[number],
  legacyCommits: readonly string[],
  findCommit: (id?: string) => Commit | undefined,
  messageIdsOf: (commit: string) => string[],
): SubmittedVersion {
  const toPatch = (
    id: string,
    messageIds: string[],
    mailTimes?: number[],
  ): SubmittedPatch | undefined => {
    const commit = findCommit(id);
    const parent = findCommit(commit?.parents[0]);
    return commit && parent && { commit, parent, messageIds: unique(messageIds), mailTimes };
  };
  const mailsByCommit = indexBy(mails, ({ commit }) => (commit ? [commit] : []));
  const storedPatches = [...mailsByCommit].map(([id, sent]) => {
    const messageIds = sent.map((mail) => mail.messageId);
    return toPatch(
      id,
      messageIds,
      sent.map(({ time }) => time),
    );
  });

  // Merge commits are never sent as patches.
  const nonMerges = legacyCommits.filter((id) => (findCommit(id)?.parents.length ?? 1) < 2);
  // If there is only one patch, the version's first mail may be that patch or a cover letter.
  const firstMail = nonMerges.length === 1 ? version.messageIds.filter(Boolean) : [];
  // A commit may also have been sent from another pull request. Put this version's mails last.
  const isOwn = (id: string) => Number(version.times.includes(timeInMessageId(id) ?? 0));
  const ownLast = (ids: string[]) => ids.sort((a, b) => isOwn(a) - isOwn(b));
  const legacyPatches = nonMerges.map((id) => {
    const stored = messageIdsOf(id);
    return toPatch(id, ownLast([...firstMail.filter((mail) => !stored.includes(mail)), ...stored]));
  });
  // Early legacy cover letters have no time in their Message-ID, but the patches do.
  const lastMail = ownLast(messageIdsOf(nonMerges.at(-1) ?? "")).at(-1);
  const times = unique([...version.times, timeInMessageId(lastMail ?? "") ?? []].flat());

  const patches = [...storedPatches, ...legacyPatches];
  return { ...version, times, patches: patches.every((one) => one !== undefined) ? patches : [] };
}

/** Fetches the submitted commits of pull requests. Call `fetch` before the other methods. */
export class SubmissionReader {
  constructor(
    private readonly context: Context,
    private readonly history: UpstreamHistory,
    private readonly cache: ScanCache,
  ) {}

  /** Fetches the commits that the records name, with their parents. */
  async fetch(all: readonly SubmittedPull[]): Promise<void> {
    const named = ({ record }: SubmittedPull) => [
      ...commitsIn(record),
      ...(this.cache.series.get(seriesKey(record)) ?? []),
      ...[record.headCommit ?? [], record.baseCommit ?? []].flat(),
    ];
    await this.#fetchCommits(all, named, 2);
  }

  /**
   * Returns a time, in Unix seconds, before which no version can have been applied upstream.
   * Returns undefined if the submitted head commit no longer exists.
   */
  since({ record }: SubmittedPull): number | undefined {
    const { commits } = this.history;
    const head = commits.get(record.headCommit ?? "");
    if (!head) return undefined;
    const base = commits.get(record.baseCommit ?? "");
    const written = Math.max(head.author.time, base?.committer.time ?? Infinity);
    const sent = listVersions(record).flatMap(({ times }) => times);
    return Math.min(...sent, head.committer.time, written) - CLOCK_SKEW;
  }

  /**
   * Returns the versions of each pull request, oldest first. A pull request is left out if a commit
   * of its last version no longer exists. `upstream` holds upstream's commits back to `since`.
   */
  async versions<T extends SubmittedPull>(all: readonly T[], upstream: Commits, since: number) {
    const legacy = all.filter(({ record }) => !lastSent(record));
    await this.#listLegacyCommits(legacy, upstream, since);
    const listOf = ({ record }: SubmittedPull) => this.cache.series.get(seriesKey(record)) ?? [];
    await this.#fetchCommits(legacy, listOf, 2);
    const find = (id = "") => this.history.commits.get(id) ?? upstream.get(id);
    const parentsOf = (one: SubmittedPull) =>
      [...commitsIn(one.record), ...listOf(one)].flatMap((id) => find(id)?.parents ?? []);
    await this.#fetchCommits(all, (one) => parentsOf(one).filter((id) => !find(id)), 1);
    const idsOf = await this.#messageIds(legacy.flatMap(listOf));

    const found = new Map<T, SubmittedVersion[]>();
    for (const one of all) {
      const versions = listVersions(one.record).map((version, index, { length }) => {
        const isLegacy = index === length - 1 && !version.mails.length;
        return withPatches(version, isLegacy ? listOf(one) : [], find, idsOf);
      });
      if (versions.at(-1)?.patches.length) found.set(one, versions);
    }
    return found;
  }

  /**
   * Returns a function that gives the Message-IDs that the state holds for one of these commits.
   */
  async #messageIds(commits: readonly string[]): Promise<(commit: string) => string[]> {
    const { state } = this.context;
    const noted = new Map(
      await Promise.all(commits.map(async (id) => [id, await state.get(commitKey(id))] as const)),
    );
    const { activeMessageIDs = {} } = (await state.get(rootKey)) ?? {};
    const active = indexBy(Object.keys(activeMessageIDs), (id) => [activeMessageIDs[id]]);
    return (commit) => {
      const ids = noted.get(commit) ?? [];
      return [...(active.get(commit) ?? []).filter((id) => !ids.includes(id)), ...ids];
    };
  }

  /**
   * Lists the commits in `baseCommit..headCommit` of each legacy record, and stores the list in the
   * cache. The base may be newer than the merge base, so the walk from the head also ends at the
   * first upstream commit. If it finds neither, GitHub's API is asked for the list.
   */
  async #listLegacyCommits(
    all: readonly SubmittedPull[],
    upstream: Commits,
    since: number,
  ): Promise<void> {
    const { series } = this.cache;
    /**
     * Walks from the head and caches the list if it is complete. Returns the commit to fetch next.
     */
    const walk = ({ record }: SubmittedPull): string[] => {
      const chain: Commit[] = [];
      let next = record.headCommit ?? "";
      while (next !== record.baseCommit && chain.length < LIMITS.seriesCommits) {
        const commit = this.history.commits.get(next) ?? upstream.get(next);
        if (commit?.parents.length !== 1) break;
        chain.push(commit);
        next = commit.parents[0] ?? "";
      }
      const ids = [...chain.map(({ id }) => id), next];
      const end =
        next === record.baseCommit ? chain.length : ids.findIndex((id) => upstream.has(id));
      if (end < 0) return [next];
      const own = chain.slice(0, end);
      // A commit older than `since` could be an upstream commit that was not indexed.
      const isSure = next === record.baseCommit || own.every((c) => c.committer.time >= since);
      if (end && isSure) series.set(seriesKey(record), own.map(({ id }) => id).reverse());
      return [];
    };
    const pending = () => all.filter(({ record }) => !series.get(seriesKey(record)));
    for (const depth of DEPTHS) await this.#fetchCommits(pending(), walk, depth);
    for (const one of pending()) walk(one);
    for (const { pull, record } of pending()) {
      const { baseCommit = pull.base.branch, headCommit = "" } = record;
      const span = await ignoreStatus(
        [404, 422],
        listCommitsInRange(pull.repo, baseCommit, headCommit),
      );
      const ids = span?.map(({ id }) => id);
      if (ids?.at(-1) === headCommit) series.set(seriesKey(record), ids);
    }
  }

  /**
   * Fetches the commits that `idsOf` gives for each pull request, in one batch for each repository.
   */
  async #fetchCommits(
    all: readonly SubmittedPull[],
    idsOf: (one: SubmittedPull) => string[],
    depth: number,
  ) {
    for (const [repo, some] of indexBy(all, ({ pull }) => [pull.repo])) {
      await this.history.fetchCommits(repo.remote, some.flatMap(idsOf), depth);
    }
  }
}
