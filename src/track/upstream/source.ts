// Reads the repositories of one tracking: first their refs alone, and more only on demand.
import { trackedBranches } from "../../config/tracked.ts";
import type { Commit } from "../../git/commits.ts";
import { GitError } from "../../git/git.ts";
import { fetch, listRefs, type Remote } from "../../git/transfer.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { Notes } from "../../state/notes.ts";
import { OperationalError } from "../../util/errors.ts";
import { digest } from "../collections.ts";
import * as messages from "../messages.ts";
import type { UpstreamConfig } from "../upstream-config.ts";
import { ancestors, Branch, type Commits } from "./graph.ts";
import { UpstreamHistory } from "./history.ts";
import { isRelease, releaseFinder } from "./releases.ts";
import { nameTopics } from "./topics.ts";

const AMLOG = "refs/notes/amlog";
/** For more commits than this, all of the notes cost less than picking theirs out. */
const PICKED_NOTES = 3000;

/** Upstream since some time. */
export interface Upstream {
  commits: Commits;
  /** Unix time. Later than was wanted, where that would have cost too much. */
  indexedSince: number;
  branches: Branch[];
  /** The recent commits that are no merges, on any branch or topic. */
  applied: Commit[];
  /** The text of each commit's amlog note. */
  notes: ReadonlyMap<string, string>;
  /** By commit. */
  topics: ReadonlyMap<string, string>;
  /** The repository that has a commit. */
  repositoryOf(id: string): string;
}

type UpstreamRefs = ReadonlyMap<string, string>;

function below(
  refs: UpstreamRefs,
  prefix: string,
  wanted: (name: string) => boolean,
): Map<string, string> {
  const names = [...refs.keys()].filter((ref) => ref.startsWith(prefix) && !ref.endsWith("^{}"));
  const tip = (ref: string) => refs.get(`${ref}^{}`) ?? refs.get(ref) ?? "";
  const all = names.map((ref) => [ref.slice(prefix.length), tip(ref)] as const);
  return new Map(all.filter(([name]) => wanted(name)));
}

export class UpstreamRepository {
  /** The tracked branches that exist. */
  readonly tips: UpstreamRefs;
  /** False if the repository of topics could not be read, so that matches may be missing. */
  readonly isComplete: boolean;
  /** Changes with whatever `index` reads. */
  readonly indexKey: string;
  readonly releasesKey: string;
  readonly #topics: UpstreamRefs;
  readonly #releases: UpstreamRefs;
  readonly #amlog: string | undefined;
  readonly #remote: Remote;
  readonly #isTracked: (name: string) => boolean;
  #history: UpstreamHistory | undefined;

  static async open(context: Context, tracking: UpstreamConfig): Promise<UpstreamRepository> {
    const { repository, topics, branches } = tracking;
    const git = await context.workspace.repository("refs");
    const list = (name: string, kinds: ("heads" | "tags")[]) =>
      listRefs(git, remoteFor(context, name), kinds).catch((error: unknown) => {
        if (error instanceof GitError) return error;
        throw error;
      });
    const [refs, topicRefs] = await Promise.all([
      list(repository, topics ? ["heads", "tags"] : []),
      topics ? list(topics, []) : undefined,
    ]);
    if (refs instanceof GitError)
      throw new OperationalError(messages.unreadable(repository, refs.message));
    const failed = topicRefs instanceof GitError;
    if (failed) context.report.warn(messages.topicsUnreadable(topics ?? "", topicRefs.message));
    else if (topicRefs?.size === 0) context.report.warn(messages.empty(topics ?? ""));
    const source = new UpstreamRepository(context, tracking, refs, failed ? undefined : topicRefs);
    for (const name of branches.filter((branch) => !source.tips.has(branch))) {
      context.report.warn(messages.noSuchBranch(repository, name));
    }
    return source;
  }

  private constructor(
    private readonly context: Context,
    readonly tracking: UpstreamConfig,
    refs: UpstreamRefs,
    topicRefs: UpstreamRefs | undefined,
  ) {
    const tracked = new Set([...trackedBranches(context.config), ...tracking.branches]);
    this.#isTracked = (name) => tracked.has(name);
    this.#remote = remoteFor(context, tracking.repository);
    this.tips = below(refs, "refs/heads/", (name) => tracking.branches.includes(name));
    this.#topics = below(topicRefs ?? new Map(), "refs/heads/", (name) => !tracked.has(name));
    this.#releases = below(refs, "refs/tags/", isRelease);
    this.#amlog = (tracking.topics ? topicRefs : refs)?.get(AMLOG);
    this.isComplete = !tracking.topics || !!topicRefs;
    this.indexKey = digest([
      tracking,
      [...tracked],
      [...this.tips],
      [...this.#topics],
      this.#amlog,
    ]);
    this.releasesKey = digest([...this.#releases]);
  }

  /** Goes back to `needed` at any cost, and to `wanted` if it can. */
  async index(wanted: number, needed: number): Promise<Upstream> {
    const { repository, topics = repository, branches: names } = this.tracking;
    const topicsRemote = remoteFor(this.context, topics);
    const history = await this.#open();
    const { commits } = history;
    const tips = [...this.tips.values()];
    const indexedSince = await history.fetchSinceWithinLimit(this.#remote, tips, wanted);
    const since = Math.min(indexedSince, needed);
    await history.extendBranches(this.#remote, tips, since);
    await history.fetchSince(topicsRemote, [...this.#topics.values()], since);
    const branches = names.flatMap((name) => {
      const tip = this.tips.get(name);
      return tip ? new Branch(name, commits, tip) : [];
    });
    const roots = [...branches.flatMap(({ mainline }) => [...mainline]), ...this.#topics.values()];
    const applied = [...ancestors(commits, roots, since)]
      .flatMap((id) => commits.get(id) ?? [])
      .filter(({ parents, committer }) => parents.length === 1 && committer.time >= since);
    return {
      commits,
      indexedSince,
      branches,
      applied,
      notes: await this.#readNotes(topicsRemote, applied),
      topics: nameTopics(commits, branches, this.#topics, this.#isTracked),
      repositoryOf: (id) => (branches.some((branch) => branch.reaches(id)) ? repository : topics),
    };
  }

  /** A release may be made on a branch that is not tracked, so each tag is followed by itself. */
  async releases(since: number): Promise<ReturnType<typeof releaseFinder>> {
    const history = await this.#open();
    await history.fetchCommits(this.#remote, [...this.#releases.values()], 1);
    const isRecent = (id: string) =>
      (history.commits.get(id)?.committer.time ?? -Infinity) >= since;
    const recent = new Map([...this.#releases].filter(([, id]) => isRecent(id)));
    await history.extendBranches(this.#remote, [...recent.values()], since);
    return releaseFinder(history.commits, recent);
  }

  async #open(): Promise<UpstreamHistory> {
    const name = `upstream ${digest(this.tracking)}`;
    return (this.#history ??= new UpstreamHistory(await this.context.workspace.repository(name)));
  }

  async #readNotes(remote: Remote, commits: readonly Commit[]): Promise<Map<string, string>> {
    if (!this.#amlog || !commits.length) return new Map();
    const git = await this.context.workspace.repository(`amlog ${digest(this.tracking)}`);
    const filter = commits.length > PICKED_NOTES ? "blob:limit=1m" : "tree:0";
    await fetch(git, remote, { wants: [this.#amlog], depth: 1, filter });
    const notes = new Notes(git, remote, AMLOG);
    const ids = commits.map(({ id }) => id);
    return notes.read(await notes.revision(this.#amlog), ids);
  }
}
