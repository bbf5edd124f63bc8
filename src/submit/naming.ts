// The names that a version goes by: its subjects, Message-IDs, tag and place in the thread.
import type { Config } from "../config/schema.ts";
import type { PullRecord } from "../state/records.ts";
import { oneLine } from "../util/text.ts";

export interface SubjectParts {
  version: number;
  draft: boolean;
  resend: boolean;
  /** The route's and the description's. */
  prefixes: readonly (string | undefined)[];
}

/** Such as "RFC PATCH v2". */
export function subjectTag({ version, draft, resend, prefixes }: SubjectParts): string {
  const given = oneLine(prefixes.join(" ").replace(/[[\]]/g, " ")).split(" ");
  const words = [resend ? "RESEND" : "", ...given, draft ? "RFC" : ""].filter(
    (word) => word && word.toUpperCase() !== "PATCH",
  );
  const once = new Map(words.map((word) => [word.toUpperCase(), word]));
  return [...once.values(), "PATCH", ...(version > 1 ? [`v${version}`] : [])].join(" ");
}

/** A title as it follows the tag. People who know lists often type a `[PATCH v2 0/3]` of their own. */
export const bareTitle = (title: string): string =>
  oneLine(title).replace(/^\[PATCH( ?v\d+)?( \d+\/\d+)?\] ?(?=\S)/i, "");

/** Such as "03/12", so that subjects sort. */
export const position = (index: number, total: number): string =>
  `${String(index).padStart(String(total).length, "0")}/${total}`;

/** `pull.<N>[.v<V>].<repo>`: the start of the first mail's Message-ID. */
export function firstIdStem(number: number, version: number, repository: string): string {
  const parts = ["pull", number, version > 1 ? `v${version}` : "", ...repository.split(/[./]/)];
  return parts.filter(Boolean).join(".");
}

/** `slug` is `<N>` or `<owner>-<N>`. GitHub's label of a head is `<user>:<branch>`. */
export const tagName = (slug: string, headLabel: string, version: number): string =>
  `pr-${slug}/${headLabel.replace(":", "/")}-v${version}`;

/** The first mails of all versions so far, oldest first. */
export const firstMailsOf = (record: PullRecord | undefined): string[] => [
  ...(record?.referencesMessageIds ?? []),
  ...(record?.coverLetterMessageId ? [record.coverLetterMessageId] : []),
];

/** The References of a version's first mail, which answers the last of them. */
export function threadOf(
  threading: Config["mail"]["threading"],
  record: PullRecord | undefined,
  inReplyTo: string | undefined,
): string[] {
  const all = firstMailsOf(record);
  const earlier = { shallow: all.slice(0, 1), deep: all, none: [] }[threading];
  return [...(inReplyTo ? [inReplyTo] : []), ...earlier];
}
