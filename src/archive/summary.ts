import {
  headerText,
  type MailHeaders,
  parseSender,
  parseThreadHeaders,
  readIds,
} from "../mail/incoming/headers.ts";
import { ORIGINAL_ID_HEADERS } from "../mail/providers.ts";
import type { MailSummary } from "./types.ts";

const MAX_HEADER_LENGTH = 300;

/**
 * Extracts the headers that every source reports for a new mail. A mail without a Message-ID gets
 * one that is made from `uniqueName`, which must be the same in every run.
 */
export function summarizeMail(headers: MailHeaders, uniqueName: string): MailSummary {
  const thread = parseThreadHeaders(headers);
  const type = headerText(headers, "content-type");
  const [originalId] = ORIGINAL_ID_HEADERS.flatMap((name) => headers.get(name) ?? []).flatMap(
    readIds,
  );
  // V8 keeps a whole string in memory for as long as a slice of it exists. The clone is a real
  // copy, so the full headers of thousands of mails can be freed.
  return structuredClone({
    ...thread,
    messageId: thread.messageId || `${uniqueName}@no-message-id.invalid`,
    ...(originalId && originalId !== thread.messageId && { originalId }),
    from: parseSender(headers),
    ...(/^(?:multipart\/mixed|message\/rfc822)/i.test(type) && { hasParts: true }),
    subject: headerText(headers, "subject").slice(0, MAX_HEADER_LENGTH),
  });
}
