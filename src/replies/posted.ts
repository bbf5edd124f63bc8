import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import { Reviews } from "../github/reviews.ts";
import type { Context } from "../run/context.ts";

/** A comment on a pull request. In a review thread, `thread` is the ID of its first comment. */
export type BotComment = Comment & { thread?: number };

/** Lists all comments in the conversation and in review threads, oldest first. */
export async function allPosted({ bot, comments }: Context, pull: Pull): Promise<BotComment[]> {
  const listed = await Promise.all([comments.all(pull), new Reviews(bot, pull).all()]);
  return listed.flat().sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id);
}
