// Takes a mail out of the wrapper in which Mailman sends it if its domain has a strict DMARC policy.
// The wrapper is a new mail from the list, with a new Message-ID and the original as its content.
import { equalsIgnoringCase } from "../../util/text.ts";
import { mailboxesOf, parseSender, parseThreadHeaders, readHeaders } from "./headers.ts";
import { embeddedMails } from "./parse.ts";
import { isNamedIn, isRewritten, type ListAddresses } from "./writer.ts";

/** Returns the original mail, or undefined if `raw` is no wrapper. A forwarded mail is none. */
export async function unwrap(raw: Buffer, list: ListAddresses): Promise<Buffer | undefined> {
  const outer = readHeaders(raw);
  if (!isRewritten(outer, list)) return undefined;
  const [original, ...others] = await embeddedMails(raw);
  if (!original || others.length) return undefined;

  const inner = readHeaders(original);
  const writer = parseSender(inner);
  const isSameWriter =
    isNamedIn(parseSender(outer), writer) ||
    mailboxesOf(outer, "reply-to", "cc").some(({ address }) =>
      equalsIgnoringCase(address, writer.address),
    );
  const [outerParent, innerParent] = [outer, inner].map((headers) =>
    parseThreadHeaders(headers).ancestors.at(-1),
  );
  return isSameWriter && outerParent === innerParent ? original : undefined;
}
