// Links to and from a list's archive, whatever its kind is.
import { archiveKindOf, kindOfUrl } from "./kinds.ts";
import type { ListLocation } from "./types.ts";

/** The URL of a mail. Undefined if the list has no archive, or the archive has no such URLs. */
export function mailUrl(
  list: Omit<ListLocation, "address">,
  messageId: string,
): string | undefined {
  if (!list.archive) return undefined;
  return archiveKindOf(list)?.links?.mailUrl(list.archive, messageId);
}

/** The Message-ID in a link to a mail in any archive. Undefined if the link contains none. */
export function messageIdFromUrl(url: string): string | undefined {
  return kindOfUrl(url)?.links?.messageIdFromUrl(url);
}
