import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import { Reviews } from "../github/reviews.ts";
import type { Context } from "../run/context.ts";

/** In a review thread, with the ID of the thread's first comment. */
export type BotComment = Comment & { thread?: number };

/** The conversation and the review comments, oldest first. */
export async function allPosted({ bot, comments }: Context, pull: Pull): Promise<BotComment[]> {
  const listed = await Promise.all([comments.all(pull), new Reviews(bot, pull).all()]);
  return listed.flat().sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id);
}
