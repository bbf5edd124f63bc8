// Reads an upstream repository, and the repository of its topic branches if there is one. Opening
// it only lists the refs. Commits and notes are fetched when they are needed.
import { trackedBranches } from "../../config/tracked.ts";
import type { Commit } from "../../git/commits.ts";
import { GitError } from "../../git/git.ts";
import type { Remote } from "../../git/transfer.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { digest } from "../../state/digest.ts";
import * as messages from "../messages.ts";
import type { UpstreamConfig } from "../upstream-config.ts";
import { AMLOG, readAmlog } from "./amlog.ts";
import { ancestors, Branch, type Commits } from "./graph.ts";
import { UpstreamHistory } from "./history.ts";
import { listRefsOnce, listUpstreamRefs, type UpstreamRefs } from "./refs.ts";
import { isRelease, releaseFinder } from "./releases.ts";
import { nameTopics } from "./topics.ts";

/** The recent history of upstream, as matching reads it. */
export interface UpstreamIndex {
  commits: Commits;
  /**
   * How far back the history is complete, in Unix seconds. This is later than requested if there
   * were too many commits.
   */
  indexedSince: number;
  branches: Branch[];
  /** The recent commits of all tracked branches and topics, without merges. */
  recentCommits: Commit[];
  /** The text of each commit's amlog note, by commit ID. */
  notes: ReadonlyMap<string, string>;
  /** The name of each commit's topic branch, by commit ID. */
  topics: ReadonlyMap<string, string>;
  /** Returns the name of the repository from which a commit can be fetched. */
  repositoryOf(id: string): string;
}

/**
 * Selects the wanted refs under `prefix`, and names them without it. An annotated tag is resolved
 * to its commit.
 */
function refsUnder(
  refs: UpstreamRefs,
  prefix: string,
  wanted: (name: string) => boolean,
): Map<string, string> {
  const names = [...refs.keys()].filter((ref) => ref.startsWith(prefix) && !ref.endsWith("^{}"));
  const tip = (ref: string) => refs.get(`${ref}^{}`) ?? refs.get(ref) ?? "";
  const all = names.map((ref) => [ref.slice(prefix.length), tip(ref)] as const);
  return new Map(all.filter(([name]) => wanted(name)));
}

/** The upstream of one `UpstreamConfig`, with its refs as they were when it was opened. */
export class UpstreamRepository {
  /** The tip of each tracked branch that exists, by branch name. */
  readonly tips: UpstreamRefs;
  /** False if the topics repository could not be read. Matches may then be missing. */
  readonly isComplete: boolean;
  /** A hash of the settings and refs that `index` reads, for use in cache keys. */
  readonly indexKey: string;
  /** A hash of the release tags, for use in cache keys. */
  readonly releasesKey: string;
  readonly #topics: UpstreamRefs;
  readonly #releases: UpstreamRefs;
  readonly #amlog: string | undefined;
  readonly #remote: Remote;
  readonly #isTracked: (name: string) => boolean;
  #history: UpstreamHistory | undefined;

  /**
   * Lists the refs. Throws if the upstream repository cannot be read, but only warns about an
   * unreadable topics repository or a missing branch.
   */
  static async open(context: Context, upstreamConfig: UpstreamConfig): Promise<UpstreamRepository> {
    const { repository, topics, branches } = upstreamConfig;
    const [refs, topicRefs] = await Promise.all([
      listUpstreamRefs(context, upstreamConfig),
      topics ? listRefsOnce(context, topics) : undefined,
    ]);
    const failed = topicRefs instanceof GitError;
    if (failed) context.report.warn(messages.topicsUnreadable(topics ?? "", topicRefs.message));
    else if (topicRefs?.size === 0) context.report.warn(messages.empty(topics ?? ""));
    const upstreamRepo = new UpstreamRepository(
      context,
      upstreamConfig,
      refs,
      failed ? undefined : topicRefs,
    );
    for (const name of branches.filter((branch) => !upstreamRepo.tips.has(branch))) {
      context.report.warn(messages.noSuchBranch(repository, name));
    }
    return upstreamRepo;
  }

  private constructor(
    private readonly context: Context,
    readonly upstreamConfig: UpstreamConfig,
    refs: UpstreamRefs,
    topicRefs: UpstreamRefs | undefined,
  ) {
    const tracked = new Set([...trackedBranches(context.config), ...upstreamConfig.branches]);
    this.#isTracked = (name) => tracked.has(name);
    this.#remote = remoteFor(context, upstreamConfig.repository);
    this.tips = refsUnder(refs, "refs/heads/", (name) => upstreamConfig.branches.includes(name));
    this.#topics = refsUnder(topicRefs ?? new Map(), "refs/heads/", (name) => !tracked.has(name));
    this.#releases = refsUnder(refs, "refs/tags/", isRelease);
    this.#amlog = (upstreamConfig.topics ? topicRefs : refs)?.get(AMLOG);
    this.isComplete = !upstreamConfig.topics || !!topicRefs;
    this.indexKey = digest([
      upstreamConfig,
      [...tracked],
      [...this.tips],
      [...this.#topics],
      this.#amlog,
    ]);
    this.releasesKey = digest([...this.#releases]);
  }

  /**
   * Fetches and indexes the recent history. It always goes back to the time `needed`, and goes back
   * to the time `wanted` unless that takes too many commits.
   */
  async index(wanted: number, needed: number): Promise<UpstreamIndex> {
    const { repository, topics = repository, branches: names } = this.upstreamConfig;
    const topicsRemote = remoteFor(this.context, topics);
    const history = await this.#open();
    const { commits } = history;
    const tips = [...this.tips.values()];
    const indexedSince = await history.fetchSinceWithinLimit(this.#remote, tips, wanted);
    const since = Math.min(indexedSince, needed);
    await history.fetchBranchesSince(this.#remote, tips, since);
    await history.fetchSince(topicsRemote, [...this.#topics.values()], since);
    const branches = names.flatMap((name) => {
      const tip = this.tips.get(name);
      return tip ? new Branch(name, commits, tip) : [];
    });
    const roots = [...branches.flatMap(({ mainline }) => [...mainline]), ...this.#topics.values()];
    const recentCommits = [...ancestors(commits, roots, since)]
      .flatMap((id) => commits.get(id) ?? [])
      .filter(({ parents, committer }) => parents.length === 1 && committer.time >= since);
    return {
      commits,
      indexedSince,
      branches,
      recentCommits,
      notes: await this.#readNotes(topicsRemote, recentCommits),
      topics: nameTopics(commits, branches, this.#topics, this.#isTracked),
      repositoryOf: (id) => (branches.some((branch) => branch.reaches(id)) ? repository : topics),
    };
  }

  /**
   * Fetches the releases made since a time, and returns a function to search them. Each tag's own
   * history is fetched, because a release may be made on a branch that is not tracked.
   */
  async releases(since: number): Promise<ReturnType<typeof releaseFinder>> {
    const history = await this.#open();
    await history.fetchCommits(this.#remote, [...this.#releases.values()], 1);
    const isRecent = (id: string) =>
      (history.commits.get(id)?.committer.time ?? -Infinity) >= since;
    const recent = new Map([...this.#releases].filter(([, id]) => isRecent(id)));
    await history.fetchBranchesSince(this.#remote, [...recent.values()], since);
    return releaseFinder(history.commits, recent);
  }

  async #open(): Promise<UpstreamHistory> {
    const name = `upstream ${digest(this.upstreamConfig)}`;
    return (this.#history ??= new UpstreamHistory(await this.context.workspace.repository(name)));
  }

  /** Fetches the amlog notes of these commits, and returns their texts by commit ID. */
  async #readNotes(remote: Remote, commits: readonly Commit[]): Promise<Map<string, string>> {
    if (!this.#amlog || !commits.length) return new Map();
    const git = await this.context.workspace.repository(`amlog ${digest(this.upstreamConfig)}`);
    return readAmlog(
      git,
      remote,
      this.#amlog,
      commits.map(({ id }) => id),
    );
  }
}
