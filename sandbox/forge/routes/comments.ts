import { enum as oneOf, object, string } from "zod";
import { type Call, created, noContent, Reply, type Routes } from "../call.ts";
import { ApiError, found } from "../errors.ts";
import { association, ids, userJson } from "../json.ts";
import type { Comment, Reaction } from "../model.ts";
import type { Pull } from "../pull.ts";

const EMOJI = ["+1", "-1", "laugh", "confused", "heart", "hooray", "rocket", "eyes"] as const;

export const withBody = object({ body: string() });

/** Returns the fields that conversation comments and review comments share. */
export function commonJson({ repository }: Pull, comment: Comment, url: string) {
  const count = (emoji: string) => comment.reactions.filter((r) => r.content === emoji).length;
  return {
    ...ids(comment.id),
    url,
    html_url: comment.url,
    body: comment.body,
    user: userJson(repository.forge, comment.user),
    author_association: association(repository, comment.user),
    created_at: comment.createdAt,
    updated_at: comment.updatedAt,
    reactions: {
      url: `${url}/reactions`,
      total_count: comment.reactions.length,
      ...Object.fromEntries(EMOJI.map((emoji) => [emoji, count(emoji)])),
    },
  };
}

export function commentJson(pull: Pull, comment: Comment) {
  const issues = `${pull.repository.apiUrl}/issues`;
  const common = commonJson(pull, comment, `${issues}/comments/${comment.id}`);
  return { ...common, issue_url: `${issues}/${pull.number}` };
}

/** The routes that both kinds of comment have, below `issues` and `pulls`. */
export function routesOfKind<C extends Comment>(
  kind: "issues" | "pulls",
  commentsOf: (pull: Pull) => C[],
  toJson: (pull: Pull, comment: C) => unknown,
): Routes {
  const find = (call: Call) => {
    const id = Number(call.param("comment_id"));
    const isIt = (comment: C) => comment.id === id;
    const pull = found(call.repository.pulls.find((other) => commentsOf(other).some(isIt)));
    return { pull, comment: found(commentsOf(pull).find(isIt)) };
  };
  const list = (call: Call, pulls: Pull[]) => {
    const all = pulls.flatMap((pull) => commentsOf(pull).map((comment) => ({ ...comment, pull })));
    return call.page(call.select(all, "asc"), (comment) => toJson(comment.pull, comment));
  };
  const root = `/repos/{owner}/{repo}/${kind}`;
  const one = `${root}/comments/{comment_id}`;
  const number = kind === "issues" ? "{issue_number}" : "{pull_number}";

  return {
    [`GET ${root}/comments`]: (call) => list(call, call.repository.pulls),
    [`GET ${root}/${number}/comments`]: (call) => list(call, [call.pull]),
    [`GET ${one}`]: (call) => {
      const { pull, comment } = find(call);
      return toJson(pull, comment);
    },
    [`PATCH ${one}`]: (call) => {
      const { pull, comment } = find(call);
      pull.editComment(comment, call.input(withBody).body);
      return toJson(pull, comment);
    },
    [`DELETE ${one}`]: (call) => {
      const { pull, comment } = find(call);
      pull.deleteComment(comment);
      return noContent();
    },
    [`GET ${one}/reactions`]: (call) => {
      const content = call.query("content");
      const reactions = find(call).comment.reactions.filter(
        (r) => !content || r.content === content,
      );
      return call.page(reactions, (reaction) => reactionJson(call, reaction));
    },
    [`POST ${one}/reactions`]: (call) => {
      const { pull, comment } = find(call);
      if (pull.locked) throw new ApiError(403, "Issue is locked.");
      return react(call, comment);
    },
    [`DELETE ${one}/reactions/{reaction_id}`]: (call) => {
      const { comment } = find(call);
      comment.reactions = comment.reactions.filter(
        (r) => r.id !== Number(call.param("reaction_id")),
      );
      return noContent();
    },
  };
}

function reactionJson({ forge }: Call, { id, content, user, createdAt }: Reaction) {
  return { ...ids(id), content, user: userJson(forge, user), created_at: createdAt };
}

function react(call: Call, comment: Comment): Reply {
  const { forge, user } = call;
  const { content } = call.input(object({ content: oneOf(EMOJI) }));
  const known = comment.reactions.find((r) => r.user === user && r.content === content);
  if (known) return new Reply(200, reactionJson(call, known));
  const reaction = { id: forge.nextId(), content, user, createdAt: forge.clock.iso() };
  comment.reactions.push(reaction);
  return created(reactionJson(call, reaction));
}

export const commentRoutes: Routes = {
  ...routesOfKind("issues", (pull) => pull.comments, commentJson),

  "POST /repos/{owner}/{repo}/issues/{issue_number}/comments": (call) => {
    const pull = call.unlockedPull;
    return created(commentJson(pull, pull.comment(call.input(withBody).body, call.user)));
  },
};
