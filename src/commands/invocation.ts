import type { Account } from "../github/accounts.ts";
import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import type { Transaction } from "../state/transaction.ts";

/** A comment in a pull request's conversation. */
export interface IssueComment extends Comment {
  kind: "issue";
}

/** A comment on a pull request's diff. */
export interface ThreadComment extends Comment {
  kind: "review";
  /** The ID of the thread's first comment, which may be this one. */
  thread: number;
  review: number;
  path: string;
  /** Where it was written, in `commit`. Absent for a comment on a whole file. */
  line?: number;
  side: "LEFT" | "RIGHT";
  commit: string;
  /** GitHub's excerpt of the diff, which ends at `line`. */
  hunk: string;
}

export type CommandComment = IssueComment | ThreadComment;

/** A command from someone who may give it, on a pull request that can take it. */
export interface Invocation {
  pull: Pull;
  comment: CommandComment;
  commenter: Account;
  /** The key under which the answer is posted. It is the same in every run. */
  key: string;
  /** The rest of the first line, trimmed. */
  args: string;
  /** All that follows the command's word, with LF line ends and no blank lines around it. */
  text: string;
  /** A change of the state that should go along with the claim, if mails are claimed. */
  onClaim?: (transaction: Transaction) => Promise<void>;
}

/**
 * Carries a command out, and gives the answer in Markdown, or undefined if another run is
 * answering. A `Refusal` becomes the answer too. Until the answer is posted, a handler may be
 * called again for the same comment, even by two runs at once.
 */
export type Handler = (context: Context, invocation: Invocation) => Promise<string | undefined>;
