// Works out which patch of which version a reply is about. Pure.
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import type { PullRecord } from "../../state/records.ts";
import type { ThreadMail } from "../records.ts";
import { isSeriesId } from "./ids.ts";

export interface ReplyTarget {
  /** The Message-ID of the patch or cover letter. */
  below?: string;
  /** Absent for a cover letter. */
  commit?: string;
  version?: number;
  /** Such as "2/3". Absent for a patch on its own. */
  position?: string;
  /** Set for a patch that someone sent into the thread, and for all below it. */
  aside?: true;
}

type ThreadedMail = Pick<IncomingMail, "subject" | "text">;

/** Whether a mail is a patch or cover letter itself. Some answers merely lack their "Re:". */
function isSubmission({ subject, text }: ThreadedMail): boolean {
  const tags = /^(?:\[[^\]]*\] ?)+/.exec(subject)?.[0] ?? "";
  if (!/PATCH|RFC/.test(tags)) return false;
  return /\b0+\/\d/.test(tags) ? /^ \d+ files? changed/m.test(text) : /^@@ -\d/m.test(text);
}

/** What the brackets of a subject say. They are all there is of a series of the older program's. */
function readTag(subject: string) {
  const tag = /\[([^[\]]*)\]/g;
  const words = [...subject.matchAll(tag)].find(([, text]) => text?.includes("PATCH"))?.[1];
  return {
    version: words === undefined ? undefined : Number(/\bv(\d{1,4})\b/.exec(words)?.[1] ?? 1),
    position: /\b\d{1,4}\/\d{1,4}\b/.exec(words ?? "")?.[0],
  };
}

/** `above` are the known mails above the reply, the parent last. */
export function findReplyTarget(
  above: readonly ThreadMail[],
  reply: ThreadedMail,
  pull: PullRecord | undefined,
): ReplyTarget {
  const parent = above.at(-1);
  const ids = above.flatMap(({ messageID }) => messageID ?? []);
  const below = parent?.below ?? ids.findLast(isSeriesId) ?? parent?.messageID;
  if (parent?.aside ?? isSubmission(reply)) return { below, version: parent?.version, aside: true };
  for (const { version, mails } of pull?.sent ?? []) {
    const mail = mails.find(({ messageId }) => messageId === below);
    if (mail)
      return { below, version, commit: mail.commit, position: readTag(mail.subject).position };
  }
  const tag = readTag(reply.subject);
  // The older program may have noted the series' last commit for its cover letter.
  const isCover = below?.startsWith("pull.") && /^0+\//.test(tag.position ?? "");
  const commit = isCover ? undefined : parent?.originalCommit;
  const isLast = below === pull?.coverLetterMessageId || (commit && commit === pull?.headCommit);
  const version = parent?.version ?? tag.version ?? (isLast ? pull?.iteration : undefined);
  return { below, commit, version, position: tag.position };
}
