// Reads the mails that the older program mirrored. It kept their text in its comments alone.
import { messageIdFromUrl } from "../archive/links.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { fenced, linksIn } from "./reply-command/text.ts";
import { isSeriesId } from "./inbound/ids.ts";
import type { BotComment } from "./posted.ts";
import { threadMailKey } from "./records.ts";

export interface LegacyMail {
  messageId: string;
  /** The writer's name. Empty if the comment does not give it. */
  name: string;
  /** Empty if the comment has no fence. */
  text: string;
  /** The URL of the comment that shows it. */
  url: string;
  /** Absent in the conversation. */
  thread?: number;
  /** The patch that it is below. Absent below a cover letter. */
  commit?: string;
}

/** Only a link to the mail, above any fence, is needed. Name and text are taken if they are found. */
function readComment({ body, url, thread }: BotComment): LegacyMail[] {
  const markdown = body.replaceAll("\r\n", "\n");
  const [head = ""] = markdown.split(/^(?:```|~~~|>)/m, 1);
  const [messageId] = linksIn(head).flatMap((link) => messageIdFromUrl(link) ?? []);
  // The answer to a submission links the series' first mail, and has fences too.
  if (!messageId || isSeriesId(messageId)) return [];
  const name = /\), (.{1,200}?) wrote\b/.exec(head)?.[1] ?? "";
  return [{ messageId, name, text: fenced(markdown).join("\n"), url, thread }];
}

/** A comment counts only if an App wrote it, the state knows its mail, and it is the first on it. */
export async function legacyMails(
  { bot, state }: Context,
  pull: Pull,
  posted: readonly BotComment[],
): Promise<LegacyMail[]> {
  const seen = new Set<string>();
  const shown = posted
    .filter((comment) => comment.author?.isBot && !bot.wrote(comment))
    .flatMap(readComment)
    .filter(({ messageId }) => seen.size < seen.add(messageId).size);
  const records = await Promise.all(shown.map((mail) => state.get(threadMailKey(mail.messageId))));
  return shown.flatMap((mail, index) => {
    const record = records[index];
    const isOlder = record?.pullRequestURL === pull.url && !record.reply;
    return isOlder ? { ...mail, commit: record.originalCommit } : [];
  });
}
