// Works out who gets each patch, from the parsed maintainers' files. It reads nothing itself.
import type { Mailbox } from "../mail/address.ts";
import { matchDevelopers } from "./match-developers.ts";
import { matchSections } from "./match-sections.ts";
import * as messages from "./messages.ts";
import { mailboxesOn, recipientLines } from "./parse.ts";
import { PatternRunner } from "./pattern-runner.ts";
import type { MaintainersData, MaintainersEntry, PatchFacts } from "./types.ts";

export interface MatchedRecipient extends Mailbox {
  /** True if another address of the same name may stand in for this one. */
  mergesByName: boolean;
}

/** Returns the folders above a path, from the top: `a` and `a/b` for `a/b/c`. */
export const foldersAbove = (path: string): string[] =>
  [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

/**
 * Returns the addresses that the file asks not to write to. Linux gives its last section this
 * status, and `get_maintainer.pl` leaves that section's maintainer out.
 */
function overloadedAddresses(entries: readonly MaintainersEntry[]): Set<string> {
  const lines = entries
    .filter((entry) =>
      entry.lines.some(({ tag, value }) => tag === "S" && /^buried alive/i.test(value)),
    )
    .flatMap((entry) => entry.lines.filter(({ tag }) => tag === "M"));
  return new Set(lines.flatMap(mailboxesOn).map(({ address }) => address));
}

/** Returns the recipients of each patch, the most specific first. They may repeat. */
export function matchRecipients(
  { entries, tree, namedInFile }: MaintainersData,
  patches: readonly PatchFacts[],
  mostSpecificOnly = false,
): { recipients: MatchedRecipient[][]; warnings: string[] } {
  const paths = [...new Set(patches.flatMap((patch) => patch.paths))];
  const kinds = new Map(tree);
  for (const path of paths) kinds.set(path, "file");
  for (const folder of paths.flatMap(foldersAbove)) kinds.set(folder, "folder");
  const input = { patches, paths, kindOf: (path: string) => kinds.get(path), mostSpecificOnly };
  const runner = new PatternRunner(patches.reduce((sum, { diff }) => sum + diff.length, 0));
  const inFormat = (wanted: string) => entries.filter(({ format }) => format === wanted);
  const sections = matchSections(inFormat("linux"), input, runner);
  const developers = matchDevelopers(inFormat("buildroot"), input, runner);

  const warnings = new Set(runner.warnings);
  const recipientsOf = (entry: MaintainersEntry) =>
    recipientLines(entry).flatMap((line) => {
      const mailboxes = mailboxesOn(line);
      // An entry without a maintainer often has a placeholder, such as `M: -`.
      if (!mailboxes.length && /\w/.test(line.value)) warnings.add(messages.noAddress(line));
      const mergesByName = line.tag === "M" || line.tag === "R";
      return mailboxes.map((mailbox) => ({ ...mailbox, mergesByName }));
    });
  const overloaded = overloadedAddresses(entries);
  const recipients = patches.map((patch, index) =>
    [
      ...[...(sections[index] ?? []), ...(developers[index] ?? [])].flatMap(recipientsOf),
      ...patch.paths
        .flatMap((path) => namedInFile.get(path) ?? [])
        .map((mailbox) => ({ ...mailbox, mergesByName: true })),
    ].filter(({ address }) => !overloaded.has(address)),
  );
  return { recipients, warnings: [...warnings] };
}

/**
 * Applies `.mailmap` through `canonical`, and keeps one address for each person. Like the script,
 * it takes two maintainers of the same name to be one person, and keeps the first.
 */
export function uniquePeople(
  recipients: readonly MatchedRecipient[],
  canonical: (person: Mailbox) => Mailbox,
): Mailbox[] {
  const seen = new Set<string>();
  return recipients.flatMap((recipient) => {
    const { name, address } = canonical(recipient);
    const names = recipient.mergesByName ? [recipient.name, name].filter(Boolean) : [];
    const keys = [address, ...names].map((key) => key.toLowerCase());
    if (keys.some((key) => seen.has(key))) return [];
    for (const key of keys) seen.add(key);
    return [{ name, address }];
  });
}
