// Works out who is in the Cc list of a mail.
import type { Commit } from "../git/commits.ts";
import {
  isAddress,
  isNoreply,
  type Mailbox,
  parseMailboxes,
  uniqueMailboxes,
} from "../mail/address.ts";
import { OperationalError } from "../util/errors.ts";

/** Matches a `Cc:` or `Something-by:` trailer, and captures its value. */
const TRAILER = /^(?:cc|[a-z][a-z-]*-by):(.*)$/i;
/** Matches text that is meant to be a mail address, but not a user name such as `@someone`. */
const MEANT_AS_ADDRESS = /[^\s<([@]@/;
/** Matches a URL. A link to a mail or a profile may contain `@`, but it is not an address. */
const LINK = /<?https?:\/\/[^\s>)\]]*>?/g;
/** Matches a paragraph with a trailer, a cherry-pick line or a `[note]` line in it. */
const ANY_TRAILER = /^[a-z][a-z-]*: |^\(cherry picked|^\[/im;
/** Matches a line break, unless the next line is indented and continues a trailer with an address. */
const TRAILER_SEPARATOR = /\r?\n(?![ \t]+[^\s#[(]*@)/;

/** Returns the values of the `Cc:` and `*-by:` trailers at the end of a commit message. */
function trailerValues(message: string): string[] {
  const [, ...paragraphs] = message.trim().split(/\n[ \t\r]*\n/);
  const lastProseIndex = paragraphs.findLastIndex((text) => text.trim() && !ANY_TRAILER.test(text));
  return paragraphs
    .slice(lastProseIndex + 1)
    .flatMap((text) => text.split(TRAILER_SEPARATOR))
    .flatMap((line) => TRAILER.exec(line.replace(/\r?\n/g, ""))?.[1] ?? []);
}

/**
 * Returns the people to Cc on a patch: its author and the people in its trailers. `unreadable`
 * lists the trailer values that look like an address but cannot be parsed. A trailer with only a
 * name is ignored.
 */
export function commitRecipients({ author, message }: Commit): {
  cc: Mailbox[];
  unreadable: string[];
} {
  const cc: Mailbox[] = [{ name: author.name, address: author.address }];
  const unreadable: string[] = [];
  // Two kinds of invalid address are not reported here: the author's own, which does not stop the mail, and
  // a noreply address, which would get no mail anyway.
  const shouldReport = (text: string) =>
    MEANT_AS_ADDRESS.test(text) && !text.includes(`<${author.address}>`) && !isNoreply(text);
  for (const value of trailerValues(message)) {
    const parsed = parseMailboxes(value.replace(LINK, ""));
    cc.push(...parsed.mailboxes);
    unreadable.push(...parsed.unreadable.filter(shouldReport));
  }
  return { cc: cc.filter(({ address }) => isAddress(address)), unreadable };
}

/** Returns the authors of these commits whose address cannot receive mail, such as `x@localhost`. */
export const unreachableAuthors = (commits: readonly Commit[]): Mailbox[] =>
  uniqueMailboxes(commits.map(({ author }) => author)).filter(
    ({ address }) => !isAddress(address) || isNoreply(address),
  );

/** Parses the `cc` setting of a route. Throws if one of its lines is not an address. */
export function routeCc(lines: readonly string[]): Mailbox[] {
  return lines.flatMap((line) => {
    const { mailboxes, unreadable } = parseMailboxes(line);
    if (!unreadable.length) return mailboxes;
    throw new OperationalError(
      `A route's \`cc\` in the configuration has "${line}", which is not an address. ` +
        "A maintainer needs to write it as `Name <address>`.",
    );
  });
}

/** Returns the mailboxes without duplicates, noreply addresses and the addresses in `except`. */
export function buildCcList(mailboxes: readonly Mailbox[], except: readonly string[]): Mailbox[] {
  const excluded = new Set(except.map((address) => address.toLowerCase()));
  return uniqueMailboxes(mailboxes).filter(
    ({ address }) => !isNoreply(address) && !excluded.has(address.toLowerCase()),
  );
}
