import type { Account } from "../github/accounts.ts";
import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import type { StateReader, Transaction } from "../state/transaction.ts";

/** A comment in a pull request's conversation, or the summary of a review, which is shown there. */
export interface IssueComment extends Comment {
  kind: "issue";
  /** For the summary of a review, the number of its pull request. `id` is then the review's. */
  summaryOn?: number;
}

/** A comment on a pull request's diff. */
export interface ThreadComment extends Comment {
  kind: "review";
  summaryOn?: undefined;
  /** The ID of the thread's first comment, which may be this one. */
  thread: number;
  /** The ID of the review that the comment belongs to. */
  review: number;
  path: string;
  /**
   * The line that was commented on, as numbered in `commit`. Absent for a comment on a whole file.
   */
  line?: number;
  /** How many lines the comment is about, if more than one. */
  lines?: number;
  side: "LEFT" | "RIGHT";
  commit: string;
  /** GitHub's excerpt of the diff, which ends at `line`. */
  hunk: string;
}

export type CommandComment = IssueComment | ThreadComment;

/** One use of a command. A handler receives it after the commenter's permission was checked. */
export interface Invocation {
  pull: Pull;
  comment: CommandComment;
  commenter: Account;
  /** The hidden key of the answer. It is the same in every run, so it is the idempotency key. */
  key: string;
  /** The rest of the line after the command's name, trimmed. */
  args: string;
  /** Everything after the command's name, with LF line ends and no blank lines around it. */
  text: string;
  /**
   * An extra state update. A handler that stores mails, a wait or a rejection includes it in the
   * same transaction, which saves a push.
   */
  onClaim?: (transaction: Transaction) => Promise<void>;
  /**
   * Throws a `UserError` if the commenter is not permitted in this state. A handler calls it in the
   * transaction that stores its result, because another run may have applied a `/disallow` since.
   */
  checkStillPermitted?: (state: StateReader) => Promise<void>;
}

/**
 * Runs a command. Returns the answer in Markdown, or undefined if another run is going to answer.
 * If it throws a `UserError`, the error's message is posted as the answer.
 * A handler must be idempotent. Until the answer is posted, it may be called again for the same
 * comment, even by two runs at once.
 */
export type Handler = (context: Context, invocation: Invocation) => Promise<string | undefined>;
