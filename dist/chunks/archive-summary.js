import {
  headerText,
  parseSender,
  parseThreadHeaders,
  readIds
} from "./mail-incoming-headers.js";
import {
  ORIGINAL_ID_HEADERS
} from "./mail-providers.js";

// src/archive/summary.ts
var MAX_HEADER_LENGTH = 300;
function summarizeMail(headers, uniqueName) {
  const thread = parseThreadHeaders(headers);
  const type = headerText(headers, "content-type");
  const [originalId] = ORIGINAL_ID_HEADERS.flatMap((name) => headers.get(name) ?? []).flatMap(
    readIds
  );
  return structuredClone({
    ...thread,
    messageId: thread.messageId || `${uniqueName}@no-message-id.invalid`,
    ...originalId && originalId !== thread.messageId && { originalId },
    from: parseSender(headers),
    .../^(?:multipart\/mixed|message\/rfc822)/i.test(type) && { hasParts: true },
    subject: headerText(headers, "subject").slice(0, MAX_HEADER_LENGTH)
  });
}

export {
  summarizeMail
};
