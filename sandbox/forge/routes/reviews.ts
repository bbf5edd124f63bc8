import { array, enum as oneOf, int, object, type output, string } from "zod";
import { type Call, created, type Routes } from "../call.ts";
import { found, invalid, withPlainErrors } from "../errors.ts";
import { association, ids, userJson } from "../json.ts";
import type { Anchor, Review, ReviewComment } from "../model.ts";
import type { Pull } from "../pull.ts";
import { commonJson, routesOfKind, withBody } from "./comments.ts";

const side = oneOf(["LEFT", "RIGHT"]).optional();
const inlineComment = object({
  body: string(),
  path: string(),
  line: int().optional(),
  side,
  start_line: int().optional(),
  start_side: side,
});
const newThread = inlineComment.extend({
  commit_id: string(),
  subject_type: oneOf(["line", "file"]).optional(),
});
const newReview = object({
  commit_id: string().optional(),
  body: string().default(""),
  event: oneOf(["COMMENT", "APPROVE", "REQUEST_CHANGES"]).optional(),
  // Unlike a single comment, one in a review cannot be on a whole file.
  comments: array(inlineComment.extend({ line: int() }).strict()).default([]),
});

const STATES = { COMMENT: "COMMENTED", APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED" };

function anchorOf(commit: string, fields: output<typeof inlineComment>): Anchor {
  const { path, line, side = "RIGHT", start_line: startLine, start_side: startSide } = fields;
  return { commit, path, line, side, startLine, startSide };
}

function pullLinks(pull: Pull, html: string) {
  const href = `${pull.repository.apiUrl}/pulls/${pull.number}`;
  return { pull_request_url: href, _links: { html: { href: html }, pull_request: { href } } };
}

export function reviewCommentJson(pull: Pull, comment: ReviewComment) {
  const url = `${pull.repository.apiUrl}/pulls/comments/${comment.id}`;
  const { pull_request_url, _links } = pullLinks(pull, comment.url);
  const position = Math.max(1, comment.diffHunk.split("\n").length - 1);
  return {
    ...commonJson(pull, comment, url),
    pull_request_url,
    _links: { ..._links, self: { href: url } },
    pull_request_review_id: comment.reviewId,
    in_reply_to_id: comment.inReplyTo,
    commit_id: comment.commit,
    original_commit_id: comment.commit,
    path: comment.path,
    diff_hunk: comment.diffHunk,
    subject_type: comment.line === undefined ? "file" : "line",
    ...{ position, original_position: position },
    ...{ line: comment.line, original_line: comment.line, side: comment.side ?? "RIGHT" },
    start_line: comment.startLine ?? null,
    original_start_line: comment.startLine ?? null,
    start_side: comment.startSide,
  };
}

function reviewJson(pull: Pull, review: Review) {
  return {
    ...ids(review.id),
    ...pullLinks(pull, review.url),
    html_url: review.url,
    body: review.body,
    state: review.state,
    commit_id: review.commit,
    user: userJson(pull.repository.forge, review.user),
    author_association: association(pull.repository, review.user),
    submitted_at: review.submittedAt,
  };
}

function findReview(call: Call): Review {
  return found(call.pull.reviews.find(({ id }) => id === Number(call.param("review_id"))));
}

function reply(call: Call, parentId: number) {
  const pull = call.unlockedPull;
  const parent = pull.reviewComments.find(({ id }) => id === parentId);
  const { body } = call.input(withBody);
  const comment = pull.replyInThread(found(parent, "Parent comment not found"), body, call.user);
  return created(reviewCommentJson(pull, comment));
}

function addReview(call: Call) {
  const pull = call.unlockedPull;
  const { commit_id: commit = pull.head, body, event, comments } = call.input(newReview);
  if (event !== "APPROVE" && body.trim() === "" && comments.length === 0) {
    throw invalid("PullRequestReview", "body", "Body cannot be blank");
  }
  const inlineComments = comments.map((one) => ({ body: one.body, anchor: anchorOf(commit, one) }));
  const review = pull.review(body, inlineComments, call.user, commit);
  review.state = event ? STATES[event] : "PENDING";
  return reviewJson(pull, review);
}

export const reviewRoutes: Routes = {
  ...routesOfKind("pulls", (pull) => pull.reviewComments, reviewCommentJson),

  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments": (call) => {
    const { in_reply_to } = call.input(object({ in_reply_to: int().optional() }));
    if (in_reply_to !== undefined) return reply(call, in_reply_to);
    const pull = call.unlockedPull;
    const fields = call.input(newThread);
    if ((fields.line === undefined) !== (fields.subject_type === "file")) {
      throw invalid("PullRequestReviewComment", "line", "Give either a line or subject_type: file");
    }
    const comment = pull.reviewComment(fields.body, anchorOf(fields.commit_id, fields), call.user);
    return created(reviewCommentJson(pull, comment));
  },

  "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies": (call) =>
    reply(call, Number(call.param("comment_id"))),

  "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews": (call) =>
    withPlainErrors(() => addReview(call)),

  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews": (call) =>
    call.page(call.pull.reviews, (review) => reviewJson(call.pull, review)),

  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}": (call) =>
    reviewJson(call.pull, findReview(call)),

  "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/comments": (call) => {
    const { pull } = call;
    const { id } = findReview(call);
    const comments = pull.reviewComments.filter(({ reviewId }) => reviewId === id);
    return call.page(comments, (comment) => reviewCommentJson(pull, comment));
  },
};
