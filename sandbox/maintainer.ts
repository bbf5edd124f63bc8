import type { Repository } from "./forge/repository.ts";
import type { GitDirectory } from "./plumbing/directory.ts";
import type { WorkTree } from "./plumbing/work-tree.ts";
import { type Mail, mailbox } from "./list/mail.ts";

export interface ApplyOptions {
  /** A branch of the topics repository, made anew. Without it, `onto` itself moves. */
  topic?: string;
  /** A branch of upstream. Default: the main one. */
  onto?: string;
  /** Whether to note each commit's Message-ID in refs/notes/amlog. Default: with a topic. */
  amlog?: boolean;
  /** Options of `git am`. Default: `--signoff`. */
  flags?: string[];
}

/** What a maintainer does upstream, with real git commands. */
export class Maintainer {
  readonly #git: GitDirectory;

  constructor(
    private readonly upstream: Repository,
    private readonly topics: Repository,
    private readonly workTree: () => WorkTree,
  ) {
    this.#git = upstream.git;
  }

  /** Applies the patches among `mails`, and returns the commits. */
  apply(mails: Mail[], options: ApplyOptions = {}): string[] {
    const { topic, onto = this.upstream.defaultBranch, flags = ["--signoff"] } = options;
    const ids = this.#commitWith(onto, ["am", "--quiet", ...flags], mailbox(mails));
    const tip = ids.at(-1) ?? this.#git.tip(onto);
    if (topic) this.topics.git.setRef(topic, tip);
    else this.#git.setRef(onto, tip);
    if (options.amlog ?? topic !== undefined) {
      const patches = mails.filter((mail) => !mail.isCoverLetter);
      this.amlog(Object.fromEntries(ids.map((id, index) => [id, patches[index]?.messageId ?? ""])));
    }
    return ids;
  }

  /** Notes the Message-ID of each commit. */
  amlog(messageIds: Record<string, string>): void {
    const notes = Object.entries(messageIds).map(
      ([id, mail]) => [id, `Message-Id: <${mail}>\n`] as const,
    );
    const commit = { message: "Notes added by 'git notes add'\n", files: new Map(notes) };
    this.topics.git.commit("refs/notes/amlog", [commit]);
  }

  /** Merges a branch of the topics repository into one of upstream, and returns the merge. */
  merge(topic: string, into: string): string {
    const tip = this.topics.git.tip(topic);
    // A topic that was written straight into the topics repository is new to upstream.
    if (!this.#git.resolve(tip)) this.#git.fetch(this.topics.git, tip);
    const target = into === this.upstream.defaultBranch ? "" : ` into ${into}`;
    const message = `Merge branch '${topic}'${target}`;
    return this.#advance(into, ["merge", "--quiet", "--no-ff", "--message", message, tip]);
  }

  /** Reverts a commit or a merge on a branch, and returns the revert. */
  revert(commit: string, on: string): string {
    return this.#advance(on, ["revert", "--no-edit", "--mainline=1", commit]);
  }

  /** Starts a branch again from the main one, and merges `topics` into it. */
  rebuild(branch: string, topics: string[] = []): void {
    this.#git.setRef(branch, this.#git.tip(this.upstream.defaultBranch));
    for (const topic of topics) this.merge(topic, branch);
  }

  tag(name: string, revision = this.upstream.defaultBranch): void {
    this.#git.tag(name, revision);
  }

  #advance(branch: string, args: string[]): string {
    const tip = this.#commitWith(branch, args).at(-1) ?? this.#git.tip(branch);
    this.#git.setRef(branch, tip);
    return tip;
  }

  #commitWith(base: string, args: string[], input?: Buffer): string[] {
    return this.workTree()
      .commitWith(base, args, input)
      .map(({ id }) => id);
  }
}
