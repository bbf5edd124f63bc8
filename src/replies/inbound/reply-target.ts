// Works out which patch of which version a reply is about. It does no I/O.
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { isSeriesId } from "../../series/message-id.ts";
import type { MailRecord, PullRecord } from "../../state/records.ts";

export interface ReplyTarget {
  /** The Message-ID of the patch or cover letter whose thread the reply is in. */
  below?: string;
  /** The commit of the patch. Absent for a cover letter. */
  commit?: string;
  version?: number;
  /** The number of the patch, such as "2/3". Absent if the series has only one patch. */
  position?: string;
  /** Set for a patch that someone else sent into the thread, and for all replies to that patch. */
  aside?: true;
}

type ThreadedMail = Pick<IncomingMail, "subject" | "text">;

/**
 * Whether a mail is itself a patch or cover letter. The body decides, as a reply may lack "Re:".
 */
function isSubmission({ subject, text }: ThreadedMail): boolean {
  const tags = /^(?:\[[^\]]*\] ?)+/.exec(subject)?.[0] ?? "";
  if (!/PATCH|RFC/.test(tags)) return false;
  const isCoverLetter = /\b0+\/\d/.test(tags);
  // Look for a diffstat in a cover letter, and for a hunk in a patch.
  return isCoverLetter ? /^ \d+ files? changed/m.test(text) : /^@@ -\d/m.test(text);
}

/** Reads the version and the patch number from a subject prefix such as "[PATCH v2 2/3]". */
function parseSubjectPrefix(subject: string) {
  const tag = /\[([^[\]]*)\]/g;
  const words = [...subject.matchAll(tag)].find(([, text]) => text?.includes("PATCH"))?.[1];
  // Only whole words count, and the last of each kind: a branch such as `v6.1` or `6/7` may come first.
  const last = (pattern: RegExp) => words?.split(/[ ,]/).findLast((word) => pattern.test(word));
  return {
    version: words === undefined ? undefined : Number(last(/^v\d{1,4}$/)?.slice(1) ?? 1),
    position: last(/^\d{1,4}\/\d{1,4}$/),
  };
}

/** Finds what a reply is about. `ancestors` are the records of its ancestors, the parent last. */
export function findReplyTarget(
  ancestors: readonly MailRecord[],
  reply: ThreadedMail,
  pull: PullRecord | undefined,
): ReplyTarget {
  const parent = ancestors.at(-1);
  const ids = ancestors.flatMap(({ messageID }) => messageID ?? []);
  const below = parent?.below ?? ids.findLast(isSeriesId) ?? parent?.messageID;
  if (parent?.aside ?? isSubmission(reply)) return { below, version: parent?.version, aside: true };
  for (const { version, mails } of pull?.sent ?? []) {
    const mail = mails.find(({ messageId }) => messageId === below);
    if (mail)
      return {
        below,
        version,
        commit: mail.commit,
        position: parseSubjectPrefix(mail.subject).position,
      };
  }
  // Legacy GitGitGadget stores no list of a version's mails, so the subject has to be used.
  const tag = parseSubjectPrefix(reply.subject);
  // Its record of a cover letter may name the series' last commit, which must be ignored.
  const isCover = below?.startsWith("pull.") && /^0+\//.test(tag.position ?? "");
  const commit = isCover ? undefined : parent?.originalCommit;
  const isLastVersion =
    below === pull?.coverLetterMessageId || (commit && commit === pull?.headCommit);
  const version = parent?.version ?? tag.version ?? (isLastVersion ? pull?.iteration : undefined);
  return { below, commit, version, position: tag.position };
}
