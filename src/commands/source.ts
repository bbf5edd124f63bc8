// Where commands come from: the comments of conversations and of review threads.
import { type Item, type Repo, ignoreStatus } from "../github/client.ts";
import { toComment } from "../github/comments.ts";
import { nameOf, parsePullUrl, type PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { SECOND } from "../util/time.ts";
import type { CommandComment, ThreadComment } from "./invocation.ts";

const ISSUE_COMMENTS = "GET /repos/{owner}/{repo}/issues/comments";
const REVIEW_COMMENTS = "GET /repos/{owner}/{repo}/pulls/comments";

/** Each kind of comment counts its IDs for itself. */
export type CommentId = Pick<CommandComment, "kind" | "id">;

export interface PullComment {
  place: PullRef;
  comment: CommandComment;
}

/** The keys of what the bot says to a comment. Only the answer is a command's outcome. */
export function keysOf({ kind, id }: CommentId) {
  const answer = `${kind === "issue" ? "command" : "thread-command"}:${id}`;
  const and = (word: string) => `${answer}:${word}`;
  return { answer, hint: and("hint"), edited: and("edited"), green: and("green") };
}

export const failureKey = (key: string): string => `${key}:failed`;

/** The key of the pull request's record, without asking for the pull request. */
export const pullUrlOf = ({ url }: CommandComment): string => url.replace(/#.*/, "");

const fromIssue = (json: Item<typeof ISSUE_COMMENTS>): CommandComment => ({
  ...toComment(json),
  kind: "issue",
});

const fromReview = (json: Item<typeof REVIEW_COMMENTS>): ThreadComment => ({
  ...toComment(json),
  kind: "review",
  thread: json.in_reply_to_id ?? Number(json.id),
  review: Number(json.pull_request_review_id),
  path: json.path,
  line: json.subject_type === "file" ? undefined : (json.original_line ?? undefined),
  side: json.side ?? "RIGHT",
  commit: json.original_commit_id,
  hunk: json.diff_hunk,
});

/** Undefined for a comment on an issue. */
function locate(repo: Repo, comment: CommandComment): PullComment | undefined {
  const number = parsePullUrl(comment.url)?.number;
  return number ? { place: { repo, number }, comment } : undefined;
}

export function parseCommentUrl(url: string): CommentId | undefined {
  const [, anchor, id] = /#(issuecomment-|discussion_r|r)(\d{1,15})$/.exec(url.trim()) ?? [];
  return id ? { kind: anchor === "issuecomment-" ? "issue" : "review", id: Number(id) } : undefined;
}

/** The comment as it is now. Undefined if it was deleted. */
export async function getComment(
  repo: Repo,
  { kind, id }: CommentId,
): Promise<PullComment | undefined> {
  const params = { comment_id: id };
  const reading =
    kind === "issue"
      ? repo.get(`${ISSUE_COMMENTS}/{comment_id}`, params).then(fromIssue)
      : repo.get(`${REVIEW_COMMENTS}/{comment_id}`, params).then(fromReview);
  const comment = await ignoreStatus([404, 410], reading);
  return comment && locate(repo, comment);
}

/** The comments on all pull requests that were written or edited since a time, oldest first. */
export async function listComments(repo: Repo, since: string): Promise<PullComment[]> {
  const params = { since, sort: "created", direction: "asc" } as const;
  const [issue, review] = await Promise.all([
    repo.list(ISSUE_COMMENTS, params),
    repo.list(REVIEW_COMMENTS, params),
  ]);
  return [...issue.map(fromIssue), ...review.map(fromReview)]
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id)
    .flatMap((comment) => locate(repo, comment) ?? []);
}

export async function wasEdited({ place, comment }: PullComment): Promise<boolean> {
  if (comment.updatedAt === comment.createdAt) return false;
  if (comment.kind === "issue") return true;
  // A comment that waited in a pending review may carry the time at which that was submitted.
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
  const reviews = await place.repo.list(route, { pull_number: place.number });
  const submitted = reviews.find(({ id }) => id === comment.review)?.submitted_at ?? "";
  return !(Date.parse(comment.updatedAt) <= Date.parse(submitted) + SECOND);
}

/** Shows that the command has arrived. A command is not given up for want of a reaction. */
export async function acknowledge(
  services: Services,
  { place, comment }: PullComment,
): Promise<void> {
  const folder = comment.kind === "issue" ? "issues" : "pulls";
  try {
    const reaction = await place.repo.write(
      `POST /repos/{owner}/{repo}/${folder}/comments/{comment_id}/reactions`,
      { comment_id: comment.id, content: "eyes" },
      { what: `react to a command on ${nameOf(place)}`, onUnknownOutcome: "repeat" },
    );
    services.bot.learn(reaction?.user?.login);
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    services.report.warn(error.message);
  }
}
