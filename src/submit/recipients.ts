import type { Commit } from "../git/commits.ts";
import {
  isAddress,
  isNoreply,
  type Mailbox,
  parseMailboxes,
  uniqueMailboxes,
} from "../mail/address.ts";
import { OperationalError } from "../util/errors.ts";

const TRAILER = /^(?:cc|[a-z][a-z-]*-by):(.*)$/i;
/** Unlike a handle, such as `@someone`. */
const MEANT_AS_ADDRESS = /[^\s<([@]@/;
/** A link to a mail or to a profile may hold an `@`, but no one can be copied there. */
const LINK = /<?https?:\/\/[^\s>)\]]*>?/g;
const ANY_TRAILER = /^[a-z][a-z-]*: |^\(cherry picked|^\[/im;

/** The values of the `Cc:` and `*-by:` lines in the paragraphs of trailers that end a message. */
function trailerValues(message: string): string[] {
  const [, ...paragraphs] = message.trim().split(/\n[ \t\r]*\n/);
  const prose = paragraphs.findLastIndex((text) => text.trim() && !ANY_TRAILER.test(text));
  return paragraphs
    .slice(prose + 1)
    .flatMap((text) => text.split(/\r?\n(?![ \t]+[^\s#[(]*@)/))
    .flatMap((line) => TRAILER.exec(line.replace(/\r?\n/g, ""))?.[1] ?? []);
}

/** A patch's author and the people in its trailers. A trailer may name someone without an address. */
export function commitRecipients({ author, message }: Commit): {
  cc: Mailbox[];
  unreadable: string[];
} {
  const cc: Mailbox[] = [{ name: author.name, address: author.address }];
  const unreadable: string[] = [];
  // Lint judges the author's own address, and a noreply address would not be copied anyway.
  const isLoss = (text: string) =>
    MEANT_AS_ADDRESS.test(text) && !text.includes(`<${author.address}>`) && !isNoreply(text);
  for (const value of trailerValues(message)) {
    const parsed = parseMailboxes(value.replace(LINK, ""));
    cc.push(...parsed.mailboxes);
    unreadable.push(...parsed.unreadable.filter(isLoss));
  }
  return { cc: cc.filter(({ address }) => isAddress(address)), unreadable };
}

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

/** Each once, without those that take no mail and those in `except`. */
export function buildCcList(mailboxes: readonly Mailbox[], except: readonly string[]): Mailbox[] {
  const excluded = new Set(except.map((address) => address.toLowerCase()));
  return uniqueMailboxes(mailboxes).filter(
    ({ address }) => !isNoreply(address) && !excluded.has(address.toLowerCase()),
  );
}
