// Links to and from a list's archive, whatever its kind is.
import { archiveKindOf, kindOfUrl } from "./kinds.ts";
import type { ListLocation } from "./types.ts";

/** The URL of a mail. Undefined if the list has no archive, or the archive has no such URLs. */
export function mailUrl(list: Partial<ListLocation>, messageId: string): string | undefined {
  if (!list.archive) return undefined;
  return archiveKindOf(list)?.links?.mailUrl(list.archive, messageId, list.address);
}

/** The Message-ID in a link to a mail in any archive. Undefined if the link contains none. */
export function messageIdFromUrl(url: string): string | undefined {
  return kindOfUrl(url)?.links?.messageIdFromUrl(url);
}

/** The URL of a mail, or else of the archive's front page, from which a reader can find it. */
export const nearestUrl = (list: Partial<ListLocation>, messageId: string): string | undefined =>
  mailUrl(list, messageId) ?? list.archive;

/** Whether a URL has the form of a mail's page that does not contain the Message-ID. */
export const hidesMessageId = (url: string): boolean =>
  /^https?:\/\/\S+\/(?:(?:message|thread)\/[A-Z2-7]{32}\b|[\w-]*\d{4}[\w-]*\/\d{6}\.html)/.test(
    url,
  );

/**
 * Finds the Message-ID for a link to a mail. If the link does not contain it, it is looked for in
 * `known`, and then in the archives of `lists`. Throws if such an archive cannot be read.
 */
export async function resolveMailUrl(
  url: string,
  lists: readonly ListLocation[],
  known: readonly string[] = [],
): Promise<string | undefined> {
  if (!hidesMessageId(url)) return messageIdFromUrl(url);
  const links = kindOfUrl(url)?.links;
  return (
    known.find((id) => links?.showsMail?.(url, id)) ??
    (await import("./web/identify.ts")).askForMessageId(lists, url)
  );
}
