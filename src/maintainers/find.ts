// Finds the recipients of a series in the base branch's maintainers' files.
import { matchesName } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import type { Commit } from "../git/commits.ts";
import { mapContacts } from "../git/mailmap.ts";
import { isAddress, isNoreply, type Mailbox } from "../mail/address.ts";
import { pathsOf, type Series } from "../series/series.ts";
import { matchRecipients, uniquePeople } from "./match.ts";
import * as messages from "./messages.ts";
import { type BaseBranchTip, fetchTip, readMaintainersData } from "./read.ts";
import type { PatchFacts } from "./types.ts";

export interface MaintainersQuery {
  config: Pick<Config, "maintainers" | "mail">;
  series: Series;
  patches: readonly { commit: Commit; diff: Buffer }[];
  /** Looks up the base branch. It is called only if the files are needed. */
  base: () => Promise<BaseBranchTip>;
  /** The addresses in the description's `Skip-Maintainers:` footer, or `all`. */
  skip?: readonly string[];
}

export interface SeriesMaintainers {
  /** The people and lists for each patch, by commit ID. */
  byCommit: ReadonlyMap<string, Mailbox[]>;
  /** Problems that did not stop the search, in Markdown. */
  warnings: string[];
  /** The warnings, and who was left out, as Markdown for the author. May be empty. */
  notes: string;
}

function factsOf({ changes }: Series, commit: Commit, diff: Buffer): PatchFacts {
  const { name, address } = commit.author;
  return {
    paths: (changes.get(commit.id) ?? []).map(({ path }) => path),
    message: `From: ${name} <${address}>\nSubject: [PATCH] ${commit.message}`,
    diff: diff.toString(),
  };
}

/** Finds who gets each patch. Throws a UserError if a maintainers' file is missing or broken. */
export async function findInMaintainersFiles(
  { file, sections }: NonNullable<Config["maintainers"]>,
  { config, series, patches, base, skip = [] }: MaintainersQuery,
): Promise<SeriesMaintainers> {
  if (skip.includes("all"))
    return { byCommit: new Map(), warnings: [], notes: messages.allSkipped };
  const { git } = series;
  const tip = await base();
  await fetchTip(git, tip, series.base);
  const data = await readMaintainersData(git, tip, file, pathsOf(series));
  const facts = patches.map(({ commit, diff }) => factsOf(series, commit, diff));
  const { recipients, warnings } = matchRecipients(data, facts, sections === "most-specific");
  const everyone = recipients.flat();
  const canonical = await mapContacts(git, data.mailmap, everyone);

  // The author may know a person by the address in the file, or by the one in `.mailmap`.
  const keyOf = ({ address }: Mailbox) => address.toLowerCase();
  const skipped = new Set<string>();
  for (const address of skip) {
    const named = everyone.filter((one) => [one, canonical(one)].map(keyOf).includes(address));
    for (const person of named) skipped.add(keyOf(canonical(person)));
    if (!named.length) warnings.push(messages.nobodyToSkip(address));
  }
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address: string) =>
    isAddress(address) &&
    !skipped.has(address) &&
    !isNoreply(address) &&
    !matchesName(never, address);
  const byCommit = new Map(
    patches.map(({ commit }, index) => [
      commit.id,
      uniquePeople(recipients[index] ?? [], canonical).filter((person) => isWanted(keyOf(person))),
    ]),
  );
  return { byCommit, warnings, notes: messages.maintainersNotes([...skipped], warnings) };
}
