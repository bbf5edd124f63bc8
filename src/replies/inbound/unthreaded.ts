// Finds the parent of a reply that has no thread headers, by its subject. Some mail programs and
// ticket systems drop those headers, and so does a person who copies the subject into a new mail.
import type { SourceMail } from "../../archive/types.ts";
import { readOrSkip } from "../../run/read-or-skip.ts";
import { pullKey, rootKey, type SentVersion } from "../../state/records.ts";
import { equalsIgnoringCase, oneLine } from "../../util/text.ts";
import { DAY } from "../../util/time.ts";
import * as messages from "../messages.ts";
import type { Session } from "./session.ts";
import type { SourceResult } from "./sources.ts";

type UnthreadedMail = Pick<SourceMail, "subject" | "list" | "time">;

/** "Re:" in any language, perhaps after a list's tag. Without it, a mail is a patch of its own. */
const REPLY_MARK = /^(?:\[(?![^\]]*PATCH)[^\]]*\] ?)?[\p{L}\p{M}]{1,12}(?:\[\d+\])? ?[:：]/u;

/** The subject from its `[PATCH …]` on, without white space, which folding may have changed. */
const subjectKey = (subject: string) =>
  /\[[^[\]]*PATCH.*/.exec(oneLine(subject))?.[0].replaceAll(" ", "");

const isUnthreadedReply = ({ ancestors, subject }: SourceMail) =>
  !ancestors.length && REPLY_MARK.test(subject) && !!subjectKey(subject);

/**
 * Returns the ancestors that the mail would have below each sent mail with its subject. `sends` has
 * the sends of each pull request. Within one pull request, the last send with that subject counts.
 */
export function possibleThreads(
  mail: UnthreadedMail,
  sends: readonly (readonly SentVersion[])[],
): string[][] {
  const key = subjectKey(mail.subject);
  // The mail's time may come from its writer's clock, so it may be somewhat early.
  const mayBeAnswered = ({ list, sentAt }: SentVersion) =>
    equalsIgnoringCase(list, mail.list) && Date.parse(sentAt) < mail.time + DAY;
  const threadsIn = ({ mails }: SentVersion) =>
    mails
      .filter(({ subject }) => key && subjectKey(subject) === key)
      .map(({ messageId }) => [...new Set([mails[0]?.messageId ?? messageId, messageId])]);
  return sends.flatMap(
    (sent) =>
      sent
        .filter(mayBeAnswered)
        .map(threadsIn)
        .findLast(({ length }) => length) ?? [],
  );
}

/** Gives each reply without thread headers its ancestors, if exactly one sent mail has its subject. */
export async function threadBySubject(
  { context }: Session,
  results: SourceResult[],
): Promise<SourceResult[]> {
  if (!results.some(({ mails }) => mails.some(isUnthreadedReply))) return results;
  const root = await context.state.get(rootKey);
  const keys = Object.keys(root?.openPRs ?? {}).map(pullKey);
  await context.state.prefetch(keys);
  const records = await Promise.all(keys.map((key) => readOrSkip(context, key)));
  const sends = records.map((record) => record?.sent ?? []);
  const withThread = (mail: SourceMail): SourceMail => {
    const [ancestors, ...others] = isUnthreadedReply(mail) ? possibleThreads(mail, sends) : [];
    if (others.length) context.report.warn(messages.ambiguousSubject(mail.messageId));
    return ancestors && !others.length ? { ...mail, ancestors, parents: 1 } : mail;
  };
  return results.map((result) => ({ ...result, mails: result.mails.map(withThread) }));
}
