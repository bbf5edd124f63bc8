// Builds the names of a version: its patch numbers, Message-IDs, tag name and References header.
import type { Config } from "../config/schema.ts";
import { tagPrefix } from "../run/lost-state.ts";
import { firstMailsOf } from "../series/versions.ts";
import type { PullRecord } from "../state/records.ts";

/**
 * Returns a patch's number in the form "03/12". The leading zeros make the subjects sort in order.
 */
export const position = (index: number, total: number): string =>
  `${String(index).padStart(String(total).length, "0")}/${total}`;

/** Returns the start of the first mail's Message-ID: `pull.<number>[.v<version>].<repository>`. */
export function firstIdStem(number: number, version: number, repository: string): string {
  const parts = ["pull", number, version > 1 ? `v${version}` : "", ...repository.split(/[./]/)];
  return parts.filter(Boolean).join(".");
}

/**
 * Returns the name of a version's tag, such as `pr-12/carl/topic-v2`. `slug` comes from `pullSlug`,
 * and `headLabel` is GitHub's `<user>:<branch>`.
 */
export const tagName = (slug: string, headLabel: string, version: number): string =>
  `${tagPrefix(slug, headLabel)}${version}`;

/**
 * Returns the Message-IDs for the References header of a new version's first mail. That mail is a
 * reply to the last of them. `inReplyTo` comes from the description's footer.
 */
export function threadOf(
  threading: Config["mail"]["threading"],
  record: PullRecord | undefined,
  inReplyTo: string | undefined,
): string[] {
  const firstMails = firstMailsOf(record);
  const earlier = { shallow: firstMails.slice(0, 1), deep: firstMails, none: [] }[threading];
  return [...(inReplyTo ? [inReplyTo] : []), ...earlier];
}
