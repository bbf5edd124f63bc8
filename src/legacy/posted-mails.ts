// Reads the mails that legacy GitGitGadget posted. Their text is only in its comments.
import { messageIdFromUrl } from "../archive/links.ts";
import type { Comment } from "../github/comments.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { isSeriesId } from "../series/message-id.ts";
import { mailKey } from "../state/records.ts";
import { fenced, linksIn } from "../util/markdown-scan.ts";

/** A comment, with the ID of its review thread if it is in one. */
type CommentInThread = Comment & { thread?: number };

export interface LegacyMail {
  messageId: string;
  /** The writer's name. Empty if the comment does not give it. */
  name: string;
  /** The mail's text. Empty if the comment has no code block. */
  text: string;
  /** The URL of the comment that shows it. */
  url: string;
  /** The comment's review thread. Absent if it is in the conversation. */
  thread?: number;
  /** The commit of the patch that the mail replies to. Absent for a reply to a cover letter. */
  commit?: string;
}

/** Reads the mail in a comment, if the text before the first quote or code block links to one. */
function readComment({ body, url, thread }: CommentInThread): LegacyMail[] {
  const markdown = body.replaceAll("\r\n", "\n");
  const [head = ""] = markdown.split(/^(?:```|~~~|>)/m, 1);
  const [messageId] = linksIn(head).flatMap((link) => messageIdFromUrl(link) ?? []);
  // A link to a series' mail is the confirmation of a `/submit`, and not a reply.
  if (!messageId || isSeriesId(messageId)) return [];
  const name = /\), (.{1,200}?) wrote\b/.exec(head)?.[1] ?? "";
  return [{ messageId, name, text: fenced(markdown).join("\n"), url, thread }];
}

/**
 * Finds the legacy mails among a pull request's comments. A comment counts only if a GitHub App
 * wrote it, the state has a record of its mail, and no earlier comment shows the same mail.
 */
export async function legacyMails(
  { bot, state }: Context,
  pull: Pull,
  posted: readonly CommentInThread[],
): Promise<LegacyMail[]> {
  const byOtherApps = posted.filter((comment) => comment.author?.isBot && !bot.wrote(comment));
  const byId = new Map<string, LegacyMail>();
  for (const mail of byOtherApps.flatMap(readComment)) {
    if (!byId.has(mail.messageId)) byId.set(mail.messageId, mail);
  }
  const shown = [...byId.values()];
  const records = await Promise.all(shown.map((mail) => state.get(mailKey(mail.messageId))));
  return shown.flatMap((mail, index) => {
    const record = records[index];
    const isLegacy = record?.pullRequestURL === pull.url && !record.reply;
    return isLegacy ? { ...mail, commit: record.originalCommit } : [];
  });
}
