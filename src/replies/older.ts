// Reads the mails that the older program mirrored. It kept their text in its comments alone.
import { messageIdFromUrl } from "../archive/links.ts";
import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import { Reviews } from "../github/reviews.ts";
import type { Context } from "../run/context.ts";
import { fenced, linksIn } from "./answer/text.ts";
import { threadMailSlot } from "./records.ts";

export interface OlderMail {
  messageId: string;
  /** The writer's name. Empty if the comment does not give it. */
  name: string;
  text: string;
  /** The URL of the comment that shows it. */
  url: string;
  /** Absent in the conversation. */
  thread?: number;
  /** The patch that it is below. Absent below a cover letter. */
  commit?: string;
}

/** Its first line links the mail and names the writer, and a fence holds the text. */
function readComment({ body, url, thread }: Comment & { thread?: number }): OlderMail[] {
  const markdown = body.replaceAll("\r\n", "\n");
  const [head = ""] = markdown.split("\n", 1);
  const messageId = messageIdFromUrl(linksIn(head)[0] ?? "");
  const name = /\), (.{1,200}?) wrote\b/.exec(head)?.[1] ?? "";
  const text = fenced(markdown).join("\n");
  return messageId && text ? [{ messageId, name, text, url, thread }] : [];
}

/** Oldest first. A comment counts only if an App wrote it and the state knows its mail. */
export async function olderMails(context: Context, pull: Pull): Promise<OlderMail[]> {
  const { bot, comments, state } = context;
  const listed = await Promise.all([comments.all(pull), new Reviews(bot, pull).all()]);
  const shown = listed
    .flat()
    .filter((comment) => comment.author?.isBot && !bot.wrote(comment))
    .sort((a, b) => a.createdAt.localeCompare(b.createdAt))
    .flatMap(readComment);
  const records = await Promise.all(shown.map((mail) => state.get(threadMailSlot(mail.messageId))));
  return shown.flatMap((mail, index) => {
    const record = records[index];
    const isOlder = record?.pullRequestURL === pull.url && !record.reply;
    return isOlder ? { ...mail, commit: record.originalCommit } : [];
  });
}
