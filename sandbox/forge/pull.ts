import type { CommitInfo } from "../plumbing/directory.ts";
import type { CommitSpec } from "../plumbing/import.ts";
import type { BaseRepository } from "./base-repository.ts";
import { type ChangedFile, changedFiles, hunkUpTo } from "./diff.ts";
import { BODY_LIMIT, checkBody, checkLength, found, invalid } from "./errors.ts";
import type {
  Anchor,
  Comment,
  ForgeServices,
  PullEvent,
  Review,
  ReviewComment,
  User,
} from "./model.ts";

export interface PullFields {
  author: User;
  title: string;
  body: string | null;
  draft: boolean;
  base: string;
  /** The base branch's commit when the pull request was opened. As on GitHub, it stays there. */
  baseSha: string;
  branch: string;
  /** A commit that the repository has already. */
  head: string;
  /** Null once the fork is deleted. */
  headRepository: BaseRepository<Pull> | null;
  number?: number;
}

/** A login, a user, or null for a deleted account. */
export type Actor = string | User | null;

export interface NewReviewComment {
  body: string;
  anchor: Anchor;
}

const NO_COMMIT = "0".repeat(40);

export class Pull {
  readonly id: number;
  readonly number: number;
  readonly author: User;
  readonly branch: string;
  title: string;
  body: string | null;
  draft: boolean;
  base: string;
  baseSha: string;
  head = NO_COMMIT;
  headRepository: BaseRepository<Pull> | null;
  state: "open" | "closed" = "open";
  locked = false;
  /** Overrides whether it can be merged. Null is GitHub's "still computing"; undefined asks git. */
  mergeable: boolean | null | undefined = undefined;
  labels: string[] = [];
  comments: Comment[] = [];
  reviewComments: ReviewComment[] = [];
  readonly reviews: Review[] = [];
  readonly events: PullEvent[] = [];
  createdAt: string;
  updatedAt: string;
  closedAt: string | null = null;
  readonly #forge: ForgeServices;
  readonly #cache = new Map<string, unknown>();

  constructor(
    readonly repository: BaseRepository<Pull>,
    fields: PullFields,
  ) {
    this.#forge = repository.forge;
    this.id = this.#forge.nextId();
    this.number = fields.number ?? repository.nextNumber();
    ({ author: this.author, title: this.title, body: this.body, draft: this.draft } = fields);
    ({ base: this.base, baseSha: this.baseSha, branch: this.branch } = fields);
    this.headRepository = fields.headRepository;
    this.createdAt = this.updatedAt = this.#forge.clock.iso();
    this.setHead(fields.head, "branch_creation");
  }

  get url(): string {
    return `${this.repository.url}/pull/${this.number}`;
  }

  /** The commits that the base lacks, oldest first. */
  get commits(): CommitInfo[] {
    const range = `${this.baseSha}..${this.head}`;
    return this.#memoize(range, () => this.repository.git.log("--reverse", range));
  }

  /** The comments that bots wrote. */
  get botComments(): Comment[] {
    return this.comments.filter((comment) => comment.user?.type === "Bot");
  }

  /** The diff from the merge base to one of the commits. */
  files(commit = this.head): ChangedFile[] {
    const { git } = this.repository;
    return this.#memoize(`${this.baseSha}...${commit}`, () =>
      changedFiles(git, this.baseSha, commit),
    );
  }

  get mergesCleanly(): boolean {
    const { git } = this.repository;
    const tip = git.findCommit(this.base) ?? this.baseSha;
    const fastForward = this.commits[0]?.parents[0] === tip;
    return (
      fastForward || git.remember(["merge-tree", "--write-tree", tip, this.head]) !== undefined
    );
  }

  /** Adds commits, by default as the pull request's author. With `onto`, it is a forced push. */
  push(commits: CommitSpec[], onto?: string): string[] {
    const author = this.#forge.identity(this.author);
    const specs = commits.map((commit) => ({ author, ...commit }));
    const ids = this.repository.git.commit(this.#ref, specs, onto ?? this.head);
    if (onto) this.baseSha = this.repository.git.resolve(this.base) ?? this.baseSha;
    this.setHead(ids.at(-1) ?? this.repository.git.tip(this.#ref), onto ? "force_push" : "push");
    return ids;
  }

  /** Replaces the series with another on the tip of the base. */
  forcePush(commits: CommitSpec[]): string[] {
    return this.push(commits, this.repository.git.tip(this.base));
  }

  /** Points the branch at a commit that the repository has, by its full ID. */
  setHead(head: string, type: "push" | "force_push" | "branch_creation" = "force_push"): void {
    const ref = `refs/heads/${this.branch}`;
    const push = { ref, before: this.head, after: head, type, actor: this.author };
    this.headRepository?.activity.push({
      id: this.#forge.nextId(),
      timestamp: this.touch(),
      ...push,
    });
    this.headRepository?.git.setRef(ref, head);
    this.repository.git.setRef(this.#ref, head);
    this.head = head;
  }

  edit(fields: Partial<Pick<Pull, "title" | "body" | "draft" | "base">>): void {
    checkLength("PullRequest", "body", fields.body ?? "", BODY_LIMIT);
    if (fields.base !== undefined) {
      const tip = this.repository.git.resolve(`refs/heads/${fields.base}`);
      if (!tip) throw invalid("PullRequest", "base", "Proposed base branch was not found");
      if (!this.repository.git.attempt(["merge-base", tip, this.head])) {
        throw invalid("PullRequest", "base", "The branches have no history in common");
      }
      this.baseSha = tip;
    }
    Object.assign(this, fields).touch();
  }

  close(by: Actor = this.author): void {
    if (this.state === "closed") return;
    this.state = "closed";
    this.closedAt = this.#record("closed", by);
  }

  reopen(by: Actor = this.author): void {
    if (this.state === "open") return;
    this.state = "open";
    this.closedAt = null;
    this.#record("reopened", by);
  }

  addLabel(name: string, by: Actor = null): void {
    const label = this.repository.findLabel(name) ?? this.repository.addLabel(name);
    if (this.labels.includes(label.name)) return;
    this.labels.push(label.name);
    this.#record("labeled", by, label.name);
  }

  removeLabel(name: string, by: Actor = null): void {
    const present = this.labels.find((label) => label.toLowerCase() === name.toLowerCase());
    this.#record("unlabeled", by, found(present, "Label does not exist"));
    this.labels = this.labels.filter((label) => label !== present);
  }

  /** Adds a comment without running an action, as if GitHub had lost the event. */
  comment(body: string, by: Actor = this.author): Comment {
    checkBody("IssueComment", body);
    const comment = this.#newComment("issuecomment-", body, by);
    this.comments.push(comment);
    return comment;
  }

  /**
   * Edits a comment. The edit is dated at least two seconds after it, so that it counts as one.
   */
  editComment(comment: Comment, body: string): void {
    checkBody("IssueComment", body);
    const earliest = new Date(Date.parse(comment.createdAt) + 2000).toISOString();
    comment.body = body;
    comment.updatedAt = [this.touch(), earliest.replace(".000", "")].sort()[1] ?? earliest;
  }

  deleteComment(comment: Comment): void {
    this.comments = this.comments.filter((other) => other !== comment);
    this.reviewComments = this.reviewComments.filter((other) => other !== comment);
  }

  /** Adds a review with all of its inline comments. If one is invalid, throws and adds nothing. */
  review(
    body: string,
    comments: NewReviewComment[],
    by: Actor = this.author,
    commit = this.head,
  ): Review {
    checkLength("PullRequestReview", "body", body, BODY_LIMIT);
    this.#checkCommit(commit);
    const placed = comments.map((comment) => ({
      ...comment,
      diffHunk: this.#diffHunkFor(comment),
    }));
    const review = this.#newReview(body, by, commit);
    for (const { body: text, anchor, diffHunk } of placed) {
      const comment = this.#newComment("discussion_r", text, by);
      this.reviewComments.push({ ...comment, ...anchor, diffHunk, reviewId: review.id });
    }
    return review;
  }

  /** Starts a review thread on a line or a file. The anchor's commit is by default the head. */
  reviewComment(
    body: string,
    place: Omit<Anchor, "commit"> & Partial<Anchor>,
    by: Actor = this.author,
  ): ReviewComment {
    const anchor = { commit: this.head, ...place };
    this.review("", [{ body, anchor }], by, anchor.commit);
    return found(this.reviewComments.at(-1));
  }

  /** Answers in the thread that `parent` started. */
  replyInThread(parent: ReviewComment, body: string, by: Actor = this.author): ReviewComment {
    checkBody("PullRequestReviewComment", body);
    if (parent.inReplyTo !== undefined) {
      throw invalid(
        "PullRequestReviewComment",
        "in_reply_to",
        "Replies to replies are not supported",
      );
    }
    const reviewId = this.#newReview("", by, this.head).id;
    const comment = this.#newComment("discussion_r", body, by);
    const reply = { ...parent, ...comment, reviewId, inReplyTo: parent.id };
    this.reviewComments.push(reply);
    return reply;
  }

  /** Marks the pull request as updated, and returns the time. */
  touch(): string {
    return (this.updatedAt = this.#forge.clock.iso());
  }

  /** Keeps a failed assertion from printing the whole forge. */
  toJSON(): string {
    return this.url;
  }

  get #ref(): string {
    return `refs/pull/${this.number}/head`;
  }

  #checkCommit(commit: string): void {
    if (this.commits.some(({ id }) => id === commit)) return;
    throw invalid(
      "PullRequestReviewComment",
      "commit_id",
      "commit_id is not part of the pull request",
    );
  }

  #diffHunkFor({ body, anchor }: NewReviewComment): string {
    const resource = "PullRequestReviewComment";
    checkBody(resource, body);
    const file = this.files(anchor.commit).find(({ path }) => path === anchor.path);
    if (!file)
      throw invalid(resource, "pull_request_review_thread.path", "Path could not be resolved");
    const hunk = anchor.line === undefined ? "" : hunkUpTo(file, anchor);
    if (hunk !== undefined) return hunk;
    throw invalid(resource, "pull_request_review_thread.line", "Line could not be resolved");
  }

  #newComment(fragment: string, body: string, by: Actor): Comment {
    const id = this.#forge.nextId();
    const now = this.touch();
    const url = `${this.url}#${fragment}${id}`;
    return { id, url, body, user: this.#user(by), createdAt: now, updatedAt: now, reactions: [] };
  }

  #newReview(body: string, by: Actor, commit: string): Review {
    const { id, url, user, createdAt } = this.#newComment("pullrequestreview-", body, by);
    const review = { id, url, body, user, commit, state: "COMMENTED", submittedAt: createdAt };
    this.reviews.push(review);
    return review;
  }

  #record(event: PullEvent["event"], by: Actor, label?: string): string {
    const createdAt = this.touch();
    this.events.push({ id: this.#forge.nextId(), event, actor: this.#user(by), label, createdAt });
    return createdAt;
  }

  #user(actor: Actor): User | null {
    return typeof actor === "string" ? this.#forge.user(actor) : actor;
  }

  #memoize<T>(key: string, compute: () => T): T {
    if (!this.#cache.has(key)) this.#cache.set(key, compute());
    return this.#cache.get(key) as T;
  }
}
