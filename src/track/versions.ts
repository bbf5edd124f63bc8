// What each pull request sent to the list, also where only the older program's fields tell of it.
import type { Commit } from "../git/commits.ts";
import { ignoreStatus } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { listSpan } from "../series/range.ts";
import { commitKey, lastSent, type PullRecord, rootKey } from "../state/records.ts";
import { LIMITS } from "../util/limits.ts";
import { DAY, SECOND } from "../util/time.ts";
import { indexBy, unique } from "./collections.ts";
import type { SubmittedPatch, SubmittedVersion } from "./match/model.ts";
import { stampOf } from "./match/text.ts";
import type { ScanCache } from "./scan-cache.ts";
import type { Commits } from "./upstream/graph.ts";
import type { UpstreamHistory } from "./upstream/history.ts";

export interface Submitted {
  pull: Pull;
  record: PullRecord;
}

/** How wrong a clock may be. */
const SKEW = (7 * DAY) / SECOND;
/** The depths at which to look for the start of a series, before GitHub is asked for it. */
const DEPTHS = [3, 6, 12, 24, 48];

const commitsIn = ({ sent = [] }: PullRecord) =>
  sent.flatMap(({ mails }) => mails.flatMap(({ commit }) => commit ?? []));

const seriesKey = ({ headCommit, baseCommit }: PullRecord) => `${headCommit} ${baseCommit}`;

/** Every version with its time, and with its mails as far as the record lists them. */
function outline(record: PullRecord) {
  const { referencesMessageIds = [], coverLetterMessageId = "", sent = [] } = record;
  const firstMails = [...referencesMessageIds, coverLetterMessageId];
  const { iteration = firstMails.length } = record;
  const numbers = firstMails.map((_, index) => iteration - firstMails.length + 1 + index);
  return numbers.map((number, index) => {
    const first = firstMails[index] ?? "";
    const head = sent.findLast(({ version }) => version === number)?.head;
    const isKnown = number < iteration || head === record.headCommit;
    const sendings = sent.filter((one) => isKnown && one.version === number && one.head === head);
    const times = sendings.map(({ sentAt }) => Date.parse(sentAt) / SECOND).filter(Boolean);
    const mails = sendings.flatMap((one) => one.mails);
    return {
      number,
      times: times.length ? times : [stampOf(first) ?? []].flat(),
      messageIds: unique([first, ...mails.map(({ messageId }) => messageId)]),
      mails,
    };
  });
}

export class Submissions {
  constructor(
    private readonly context: Context,
    private readonly history: UpstreamHistory,
    private readonly memo: ScanCache,
  ) {}

  /** Fetches the commits that the records name. */
  async fetch(all: readonly Submitted[]): Promise<void> {
    const named = ({ record }: Submitted) => [
      ...commitsIn(record),
      ...(this.memo.series.get(seriesKey(record)) ?? []),
      ...[record.headCommit ?? [], record.baseCommit ?? []].flat(),
    ];
    await this.#obtain(all, named, 2);
  }

  /** A Unix time before which no version can have been applied. Undefined if the head is gone. */
  since({ record }: Submitted): number | undefined {
    const { commits } = this.history;
    const head = commits.get(record.headCommit ?? "");
    if (!head) return undefined;
    const base = commits.get(record.baseCommit ?? "");
    const written = Math.max(head.author.time, base?.committer.time ?? Infinity);
    const sent = outline(record).flatMap(({ times }) => times);
    return Math.min(...sent, head.committer.time, written) - SKEW;
  }

  /** Oldest first. Lacks a pull request of whose last version a commit has vanished. */
  async versions<T extends Submitted>(all: readonly T[], upstream: Commits, since: number) {
    const older = all.filter(({ record }) => !lastSent(record));
    await this.#delimit(older, upstream, since);
    const listOf = ({ record }: Submitted) => this.memo.series.get(seriesKey(record)) ?? [];
    await this.#obtain(older, listOf, 2);
    const find = (id = "") => this.history.commits.get(id) ?? upstream.get(id);
    const parentsOf = (one: Submitted) =>
      [...commitsIn(one.record), ...listOf(one)].flatMap((id) => find(id)?.parents ?? []);
    await this.#obtain(all, (one) => parentsOf(one).filter((id) => !find(id)), 1);
    const idsOf = await this.#messageIds(older.flatMap(listOf));

    const patch = (id: string, messageIds: string[]): SubmittedPatch | undefined => {
      const commit = find(id);
      const parent = find(commit?.parents[0]);
      return commit && parent && { commit, parent, messageIds: unique(messageIds) };
    };
    const found = new Map<T, SubmittedVersion[]>();
    for (const one of all) {
      const versions = outline(one.record).map(({ mails, ...version }, index, { length }) => {
        const byCommit = indexBy(mails, ({ commit }) => (commit ? [commit] : []));
        const span = index === length - 1 && !mails.length ? listOf(one) : [];
        // A merge is never sent.
        const listed = span.filter((id) => (find(id)?.parents.length ?? 1) < 2);
        const alone = listed.length === 1 ? version.messageIds.filter(Boolean) : [];
        // A commit may have gone out with other pull requests too, and a lone one with a cover.
        const isOwn = (id: string) => Number(version.times.includes(stampOf(id) ?? 0));
        const ownLast = (ids: string[]) => ids.sort((a, b) => isOwn(a) - isOwn(b));
        const patches = [
          ...[...byCommit].map(([id, sent]) =>
            patch(
              id,
              sent.map((mail) => mail.messageId),
            ),
          ),
          ...listed.map((id) =>
            patch(
              id,
              ownLast([...alone.filter((mail) => !idsOf(id).includes(mail)), ...idsOf(id)]),
            ),
          ),
        ];
        const here = patches.filter((each) => each !== undefined);
        // The older program's first cover letters have no time in their IDs, but its patches do.
        const tip = ownLast(idsOf(listed.at(-1) ?? "")).at(-1);
        const times = unique([...version.times, stampOf(tip ?? "") ?? []].flat());
        return { ...version, times, patches: here.length === patches.length ? here : [] };
      });
      if (versions.at(-1)?.patches.length) found.set(one, versions);
    }
    return found;
  }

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
   * Lists `baseCommit..headCommit`. The base may be later than the merge base, so the series also
   * ends where upstream's history begins. Where neither shows, GitHub knows.
   */
  async #delimit(all: readonly Submitted[], upstream: Commits, since: number): Promise<void> {
    const { series } = this.memo;
    const walk = ({ record }: Submitted): string[] => {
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
      // An older commit could be upstream's without being in the index.
      const isSure = next === record.baseCommit || own.every((c) => c.committer.time >= since);
      if (end && isSure) series.set(seriesKey(record), own.map(({ id }) => id).reverse());
      return [];
    };
    const pending = () => all.filter(({ record }) => !series.get(seriesKey(record)));
    for (const depth of DEPTHS) await this.#obtain(pending(), walk, depth);
    for (const one of pending()) walk(one);
    for (const { pull, record } of pending()) {
      const { baseCommit = pull.base.branch, headCommit = "" } = record;
      const span = await ignoreStatus([404, 422], listSpan(pull.repo, baseCommit, headCommit));
      const ids = span?.map(({ id }) => id);
      if (ids?.at(-1) === headCommit) series.set(seriesKey(record), ids);
    }
  }

  async #obtain(all: readonly Submitted[], idsOf: (one: Submitted) => string[], depth: number) {
    for (const [repo, some] of indexBy(all, ({ pull }) => [pull.repo])) {
      await this.history.fetchCommits(repo.remote, some.flatMap(idsOf), depth);
    }
  }
}
