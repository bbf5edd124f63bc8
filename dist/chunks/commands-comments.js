import {
  formatPullRef,
  parsePullUrl,
  toComment
} from "./run-context.js";
import {
  toAccount
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  OperationalError
} from "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/commands/comments.ts
var ISSUE_COMMENTS = "GET /repos/{owner}/{repo}/issues/comments";
var REVIEW_COMMENTS = "GET /repos/{owner}/{repo}/pulls/comments";
function responseKeys({ kind, id, summaryOn }) {
  const inConversation = summaryOn ? "review-command" : "command";
  const answer = `${kind === "issue" ? inConversation : "thread-command"}:${id}`;
  const withSuffix = (word) => `${answer}:${word}`;
  return {
    answer,
    hint: withSuffix("hint"),
    edited: withSuffix("edited"),
    green: withSuffix("green")
  };
}
var withSharedKeys = (answer, keys) => keys.length ? `<!-- also answers ${keys.join(" ")} -->

${answer}` : answer;
var sharedKeysOf = ({ body }) => /^<!-- also answers ([\w: -]+) -->/.exec(body)?.[1]?.split(" ") ?? [];
var respondsWith = (bot, comment, key) => bot.wrote(comment, key) || sharedKeysOf(comment).includes(key) && bot.wrote(comment);
var failureKey = (key) => `${key}:failed`;
var pullUrlOf = ({ url }) => url.replace(/#.*/, "");
var fromIssue = (json) => ({
  ...toComment(json),
  kind: "issue"
});
var linesOf = ({
  original_line: last,
  original_start_line: first
}) => first && last ? last - first + 1 : void 0;
var fromReview = (json) => ({
  ...toComment(json),
  kind: "review",
  thread: json.in_reply_to_id ?? Number(json.id),
  review: Number(json.pull_request_review_id),
  path: json.path,
  line: json.subject_type === "file" ? void 0 : json.original_line ?? void 0,
  lines: linesOf(json),
  side: json.side ?? "RIGHT",
  commit: json.original_commit_id,
  hunk: json.diff_hunk
});
function locate(repo, comment) {
  const number = parsePullUrl(comment.url)?.number;
  return number ? { place: { repo, number }, comment } : void 0;
}
function parseCommentUrl(url) {
  const review = /#pullrequestreview-(\d{1,15})$/.exec(url.trim())?.[1];
  if (review) return { kind: "issue", id: Number(review), summaryOn: parsePullUrl(url)?.number };
  const [, anchor, id] = /#(issuecomment-|discussion_r|r)(\d{1,15})$/.exec(url.trim()) ?? [];
  return id ? { kind: anchor === "issuecomment-" ? "issue" : "review", id: Number(id) } : void 0;
}
async function listSummaries(place) {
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
      updatedAt: at
    };
    return [{ place, comment: { ...comment, kind: "issue", summaryOn: place.number } }];
  });
}
var inOrderOfWriting = (listed) => listed.toSorted(
  ({ comment: a }, { comment: b }) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id
);
async function listOnPull({ comments }, place) {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
  const [conversation, threads, summaries] = await Promise.all([
    comments.all(place),
    place.repo.list(route, { pull_number: place.number }),
    listSummaries(place)
  ]);
  const all = [
    ...conversation.map((one) => ({ ...one, kind: "issue" })),
    ...threads.map(fromReview)
  ];
  return inOrderOfWriting([...all.map((comment) => ({ place, comment })), ...summaries]);
}
async function getComment(repo, { kind, id, summaryOn }) {
  if (summaryOn) {
    const summaries = await listSummaries({ repo, number: summaryOn });
    return summaries.find(({ comment: comment2 }) => comment2.id === id && comment2.body);
  }
  const params = { comment_id: id };
  const request = kind === "issue" ? repo.get(`${ISSUE_COMMENTS}/{comment_id}`, params).then(fromIssue) : repo.get(`${REVIEW_COMMENTS}/{comment_id}`, params).then(fromReview);
  const comment = await ignoreStatus([404, 410], request);
  return comment && locate(repo, comment);
}
async function listComments(repo, since) {
  const params = { since, sort: "created", direction: "asc" };
  const [issue, review] = await Promise.all([
    repo.list(ISSUE_COMMENTS, params),
    repo.list(REVIEW_COMMENTS, params)
  ]);
  const all = [...issue.map(fromIssue), ...review.map(fromReview)];
  return inOrderOfWriting(all.flatMap((comment) => locate(repo, comment) ?? []));
}
function indexBotComments(listed, bot) {
  const byPull = /* @__PURE__ */ new Map();
  for (const { place, comment } of listed) {
    if (!bot.wrote(comment)) continue;
    const comments = byPull.get(place.number) ?? [];
    comments.push(comment);
    byPull.set(place.number, comments);
  }
  return (pullNumber, key) => (byPull.get(pullNumber) ?? []).some((comment) => respondsWith(bot, comment, key));
}
async function wasEdited({ place, comment }, summaries) {
  if (Date.parse(comment.updatedAt) - Date.parse(comment.createdAt) <= SECOND) return false;
  if (comment.kind === "issue") return true;
  const reviews = summaries ?? await listSummaries(place);
  const submitted = reviews.find((one) => one.comment.id === comment.review)?.comment.createdAt ?? "";
  const changedWithReview = Date.parse(comment.updatedAt) <= Date.parse(submitted) + SECOND;
  return !changedWithReview;
}
async function acknowledge(services, { place, comment }) {
  if (comment.summaryOn) return;
  const folder = comment.kind === "issue" ? "issues" : "pulls";
  try {
    const reaction = await place.repo.write(
      `POST /repos/{owner}/{repo}/${folder}/comments/{comment_id}/reactions`,
      { comment_id: comment.id, content: "eyes" },
      { what: `react to a command on ${formatPullRef(place)}`, onUnknownOutcome: "repeat" }
    );
    services.bot.learn(reaction?.user?.login);
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    services.report.warn(error.message);
  }
}

export {
  responseKeys,
  withSharedKeys,
  respondsWith,
  failureKey,
  pullUrlOf,
  parseCommentUrl,
  listSummaries,
  inOrderOfWriting,
  listOnPull,
  getComment,
  listComments,
  indexBotComments,
  wasEdited,
  acknowledge
};
