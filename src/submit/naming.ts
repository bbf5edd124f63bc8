// Builds the names of a version: its subject prefix, Message-IDs, tag name and References
// header.
import type { Config } from "../config/schema.ts";
import { firstMailsOf } from "../series/versions.ts";
import type { PullRecord } from "../state/records.ts";
import { oneLine } from "../util/text.ts";

export interface SubjectParts {
  version: number;
  draft: boolean;
  resend: boolean;
  /** The extra subject prefixes from the route and from the description. */
  prefixes: readonly (string | undefined)[];
}

/** Returns the text between a subject's brackets, such as "RFC PATCH v2". No word appears twice. */
export function subjectTag({ version, draft, resend, prefixes }: SubjectParts): string {
  const prefixWords = oneLine(prefixes.join(" ").replace(/[[\]]/g, " ")).split(" ");
  const words = [resend ? "RESEND" : "", ...prefixWords, draft ? "RFC" : ""].filter(
    (word) => word && word.toUpperCase() !== "PATCH",
  );
  const uniqueWords = new Map(words.map((word) => [word.toUpperCase(), word]));
  return [...uniqueWords.values(), "PATCH", ...(version > 1 ? [`v${version}`] : [])].join(" ");
}

/**
 * Returns a pull request's title without a leading `[PATCH v2 0/3]`. People who know mailing lists
 * often type one, and the subject would then have two.
 */
export const bareTitle = (title: string): string =>
  oneLine(title).replace(/^\[PATCH( ?v\d+)?( \d+\/\d+)?\] ?(?=\S)/i, "");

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
  `pr-${slug}/${headLabel.replace(":", "/")}-v${version}`;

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
