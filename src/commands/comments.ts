// Reads the comments that can contain commands: those in a pull request's conversation, those in
// its review threads, and the summaries of its reviews.
import { toAccount } from "../github/accounts.ts";
import type { AuthoredText, Bot } from "../github/bot.ts";
import { type Item, type Repo, ignoreStatus } from "../github/client.ts";
import { toComment } from "../github/comments.ts";
import { formatPullRef, parsePullUrl, type PullRef } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import { SECOND } from "../util/time.ts";
import type { CommandComment, ThreadComment } from "./invocation.ts";

const ISSUE_COMMENTS = "GET /repos/{owner}/{repo}/issues/comments";
const REVIEW_COMMENTS = "GET /repos/{owner}/{repo}/pulls/comments";

/** Identifies a comment. The kind is needed because GitHub numbers the two kinds separately. */
export type CommentId = Pick<CommandComment, "kind" | "id" | "summaryOn">;

/** A comment, with the pull request that it is on. */
export interface PullComment {
  place: PullRef;
  comment: CommandComment;
}

/**
 * Returns the hidden keys of the comments that the bot can post in response to a comment:
 * - `answer`: the command's answer.
 * - `hint`: the hint for a misspelt or misplaced command.
 * - `edited`: the notice that the command was not run because its comment was edited.
 * - `green`: the final result of `/submit --when-green`.
 */
export function responseKeys({ kind, id, summaryOn }: CommentId) {
  const inConversation = summaryOn ? "review-command" : "command";
  const answer = `${kind === "issue" ? inConversation : "thread-command"}:${id}`;
  const withSuffix = (word: string) => `${answer}:${word}`;
  return {
    answer,
    hint: withSuffix("hint"),
    edited: withSuffix("edited"),
    green: withSuffix("green"),
  };
}

/** Starts an answer with a hidden line which says that it is also the answer for these keys. */
export const withSharedKeys = (answer: string, keys: readonly string[]): string =>
  keys.length ? `<!-- also answers ${keys.join(" ")} -->\n\n${answer}` : answer;

const sharedKeysOf = ({ body }: AuthoredText): string[] =>
  /^<!-- also answers ([\w: -]+) -->/.exec(body)?.[1]?.split(" ") ?? [];

/** Whether the bot posted this comment with the hidden key, or as a shared answer that names it. */
export const respondsWith = (bot: Bot, comment: AuthoredText, key: string): boolean =>
  bot.wrote(comment, key) || (sharedKeysOf(comment).includes(key) && bot.wrote(comment));

/** Returns the hidden key of the failure comment for the command with this answer key. */
export const failureKey = (key: string): string => `${key}:failed`;

/** Returns the URL of a comment's pull request, which is its key in the state, with no request. */
export const pullUrlOf = ({ url }: CommandComment): string => url.replace(/#.*/, "");

const fromIssue = (json: Item<typeof ISSUE_COMMENTS>): CommandComment => ({
  ...toComment(json),
  kind: "issue",
});

const linesOf = ({
  original_line: last,
  original_start_line: first,
}: Item<typeof REVIEW_COMMENTS>) => (first && last ? last - first + 1 : undefined);

const fromReview = (json: Item<typeof REVIEW_COMMENTS>): ThreadComment => ({
  ...toComment(json),
  kind: "review",
  thread: json.in_reply_to_id ?? Number(json.id),
  review: Number(json.pull_request_review_id),
  path: json.path,
  line: json.subject_type === "file" ? undefined : (json.original_line ?? undefined),
  lines: linesOf(json),
  side: json.side ?? "RIGHT",
  commit: json.original_commit_id,
  hunk: json.diff_hunk,
});

/** Pairs a comment with its pull request. Returns undefined for a comment on an issue. */
function locate(repo: Repo, comment: CommandComment): PullComment | undefined {
  const number = parsePullUrl(comment.url)?.number;
  return number ? { place: { repo, number }, comment } : undefined;
}

/** Reads the kind and ID from a link to a comment. Returns undefined for any other URL. */
export function parseCommentUrl(url: string): CommentId | undefined {
  const review = /#pullrequestreview-(\d{1,15})$/.exec(url.trim())?.[1];
  if (review) return { kind: "issue", id: Number(review), summaryOn: parsePullUrl(url)?.number };
  const [, anchor, id] = /#(issuecomment-|discussion_r|r)(\d{1,15})$/.exec(url.trim()) ?? [];
  return id ? { kind: anchor === "issuecomment-" ? "issue" : "review", id: Number(id) } : undefined;
}

/** Lists the summaries of a pull request's submitted reviews, including empty ones. */
export async function listSummaries(place: PullRef): Promise<PullComment[]> {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
  const reviews = await ignoreStatus([404], place.repo.list(route, { pull_number: place.number }));
  return (reviews ?? []).flatMap(({ id, html_url: url, body, user, submitted_at: at }) => {
    if (!at) return [];
    const comment = {
      id: Number(id),
      url,
      body,
      author: toAccount(user),
      createdAt: at,
      updatedAt: at,
    };
    return [{ place, comment: { ...comment, kind: "issue", summaryOn: place.number } }];
  });
}

/** Sorts comments by the time at which they were written, oldest first. */
export const inOrderOfWriting = (listed: readonly PullComment[]): PullComment[] =>
  listed.toSorted(
    ({ comment: a }, { comment: b }) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id,
  );

/** Lists the comments of all three kinds on one pull request, oldest first. */
export async function listOnPull({ comments }: Services, place: PullRef): Promise<PullComment[]> {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
  const [conversation, threads, summaries] = await Promise.all([
    comments.all(place),
    place.repo.list(route, { pull_number: place.number }),
    listSummaries(place),
  ]);
  const all = [
    ...conversation.map((one) => ({ ...one, kind: "issue" as const })),
    ...threads.map(fromReview),
  ];
  return inOrderOfWriting([...all.map((comment) => ({ place, comment })), ...summaries]);
}

/** Fetches the comment as it is now. Returns undefined if it was deleted or is on an issue. */
export async function getComment(
  repo: Repo,
  { kind, id, summaryOn }: CommentId,
): Promise<PullComment | undefined> {
  if (summaryOn) {
    // A submitted review cannot be deleted, but its summary can be emptied.
    const summaries = await listSummaries({ repo, number: summaryOn });
    return summaries.find(({ comment }) => comment.id === id && comment.body);
  }
  const params = { comment_id: id };
  const request =
    kind === "issue"
      ? repo.get(`${ISSUE_COMMENTS}/{comment_id}`, params).then(fromIssue)
      : repo.get(`${REVIEW_COMMENTS}/{comment_id}`, params).then(fromReview);
  const comment = await ignoreStatus([404, 410], request);
  return comment && locate(repo, comment);
}

/**
 * Lists the comments on all pull requests that were written or edited since a time, oldest first.
 */
export async function listComments(repo: Repo, since: string): Promise<PullComment[]> {
  const params = { since, sort: "created", direction: "asc" } as const;
  const [issue, review] = await Promise.all([
    repo.list(ISSUE_COMMENTS, params),
    repo.list(REVIEW_COMMENTS, params),
  ]);
  const all = [...issue.map(fromIssue), ...review.map(fromReview)];
  return inOrderOfWriting(all.flatMap((comment) => locate(repo, comment) ?? []));
}

/** Returns a function that tells whether the bot posted a given hidden key on a pull request. */
export function indexBotComments(
  listed: readonly PullComment[],
  bot: Bot,
): (pullNumber: number, key: string) => boolean {
  const byPull = new Map<number, CommandComment[]>();
  for (const { place, comment } of listed) {
    if (!bot.wrote(comment)) continue;
    const comments = byPull.get(place.number) ?? [];
    comments.push(comment);
    byPull.set(place.number, comments);
  }
  return (pullNumber: number, key: string): boolean =>
    (byPull.get(pullNumber) ?? []).some((comment) => respondsWith(bot, comment, key));
}

/**
 * Whether a comment was edited after it was posted, judging by its timestamps. Pass the pull
 * request's `summaries` if they are listed already. It is always false for a review's summary,
 * because the REST API gives that no update time.
 */
export async function wasEdited(
  { place, comment }: PullComment,
  summaries?: readonly PullComment[],
): Promise<boolean> {
  // GitHub can give a new comment an update time that is one second after its creation.
  if (Date.parse(comment.updatedAt) - Date.parse(comment.createdAt) <= SECOND) return false;
  if (comment.kind === "issue") return true;
  // Submitting a pending review can change the update time of its comments. That is not an edit.
  const reviews = summaries ?? (await listSummaries(place));
  const submitted =
    reviews.find((one) => one.comment.id === comment.review)?.comment.createdAt ?? "";
  const changedWithReview = Date.parse(comment.updatedAt) <= Date.parse(submitted) + SECOND;
  return !changedWithReview;
}

/** Adds the "eyes" reaction, to show that the command has arrived. If that fails, only warns. */
export async function acknowledge(
  services: Services,
  { place, comment }: PullComment,
): Promise<void> {
  // The REST API has no reactions to reviews.
  if (comment.summaryOn) return;
  const folder = comment.kind === "issue" ? "issues" : "pulls";
  try {
    const reaction = await place.repo.write(
      `POST /repos/{owner}/{repo}/${folder}/comments/{comment_id}/reactions`,
      { comment_id: comment.id, content: "eyes" },
      { what: `react to a command on ${formatPullRef(place)}`, onUnknownOutcome: "repeat" },
    );
    services.bot.learn(reaction?.user?.login);
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    services.report.warn(error.message);
  }
}
