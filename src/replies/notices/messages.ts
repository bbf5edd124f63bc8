// What the bot tells an author about mails that were held, rejected or not delivered. It is Markdown.
import type { Verdict } from "../../series/verdicts.ts";
import { bullets, code, escape, paragraphs } from "../../util/markdown.ts";
import { formatShortList, plural, truncate } from "../../util/text.ts";

/** The verdicts of one kind on the mails of one send. */
export type VerdictGroup = readonly [Verdict, ...Verdict[]];

const MAX_LISTED = 40;

const mention = (login: string | undefined) => (login ? `@${login}: ` : "");

function shortBullets(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return bullets([...items.slice(0, MAX_LISTED), ...more]);
}

const because = (reasons: readonly string[]) =>
  reasons.length ? `: ${formatShortList(4, [...new Set(reasons)].map(code))}` : "";

/** One line for each mail. */
const listMails = (group: VerdictGroup) =>
  shortBullets(
    group.map(
      ({ subject, messageId, reasons }) =>
        code(truncate(subject ?? `<${messageId}>`, 200)) + because(reasons),
    ),
  );

/** One line for each address. */
function listRecipients(group: VerdictGroup): string {
  const addresses = [...new Set(group.map(({ recipient }) => recipient))];
  return shortBullets(
    addresses.map((address) => {
      const failures = group.filter(({ recipient }) => recipient === address);
      return code(address ?? "") + because(failures.flatMap(({ reasons }) => reasons));
    }),
  );
}

export const arrivedAfterAll = (login: string | undefined, listName: string, version?: number) =>
  `${mention(login)}${version ? `v${version}` : "This series"} has arrived on ${escape(listName)} ` +
  "after all. There is no need to send it again.";

/** `hasHeldMail` says that the list still holds other mails of the same send. */
export function verdictComment(
  login: string | undefined,
  listName: string,
  group: VerdictGroup,
  hasHeldMail: boolean,
): string {
  const [{ kind, version }] = group;
  const list = escape(listName);
  const count = new Set(group.map(({ messageId }) => messageId)).size;
  const mails = version
    ? `${plural(count, "mail")} of v${version}`
    : "an answer that `/reply` sent";
  const noReason =
    group.every(({ reasons }) => !reasons.length) &&
    "The notice gives no reason that can be shown here. A maintainer can read it in the bot's mailbox.";
  let next = "Fix the cause, and then send the answer again.";
  if (version) {
    next = hasHeldMail
      ? "Other mails of this version are still held, so wait before you send anything again."
      : "Fix the cause first. Then use `/submit` if you changed the commits, or else `/resend`.";
  }
  const parts: (string | false)[] = {
    held: [
      `${list} holds ${mails} until a moderator approves ${count === 1 ? "it" : "them"}:`,
      listMails(group),
      noReason,
      "Please wait, and do not send anything again: after the approval, subscribers would get it " +
        "twice. If nothing happens for some days, ask the list's owner.",
    ],
    rejected: [`${list} has rejected ${mails}:`, listMails(group), noReason, next],
    bounced: [`${mails} could not be delivered to ${list}:`, listMails(group), noReason, next],
    "cc-bounced": [
      `${mails} could not be delivered to these addresses in Cc:`,
      listRecipients(group),
      noReason,
      "This does not affect the list or the other recipients, so there is no need to send " +
        "anything again. Correct or remove these addresses before the next version.",
    ],
    arrived: [`${mails} arrived on ${list} after all:`, listMails(group)],
  }[kind];
  return mention(login) + paragraphs(...parts);
}
