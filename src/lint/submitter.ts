import type { LintConfig } from "../config/lint.ts";
import type { Commit } from "../git/commits.ts";
import type { Pull } from "../github/pulls.ts";
import { type Mailbox, uniqueMailboxes } from "../mail/address.ts";
import { identityOf, signaturesOf } from "../series/people.ts";
import type { Series } from "../series/series.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import type { LintFinding } from "./rule.ts";
import { namesAuthor } from "./rules/sign-off.ts";

/**
 * Returns the IDs of the commits that lack their author's sign-off, and whose author is not the
 * submitter. An author is the submitter if GitHub attributes the commit to the pull request's
 * author, or if the commit has that person's address. The same name is enough too, unless GitHub
 * attributes the commit to another account.
 */
export async function findUnsignedByOthers(
  pull: Pull,
  { commits }: Series,
  findings: readonly LintFinding[],
): Promise<Set<string>> {
  const isUnsigned = ({ id }: Commit) =>
    findings.some(({ rule, commit }) => rule === "sign-off" && commit?.id === id);
  const others = new Set(commits.filter(isUnsigned).map(({ id }) => id));
  const login = pull.author?.login;
  if (!others.size || !login) return others;

  const submitter = await identityOf(pull, login);
  const hasName = new Set<string>();
  for (const { id, author } of commits) {
    if (!submitter) break;
    if (equalsIgnoringCase(submitter.address, author.address)) others.delete(id);
    if (namesAuthor(`${submitter.name} <${submitter.address}>`, author)) hasName.add(id);
  }
  if (!others.size) return others;
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const listed = await pull.repo.list(route, { pull_number: pull.number });
  for (const id of others) {
    const account = listed.find(({ sha }) => sha === id)?.author?.login;
    if (account ? equalsIgnoringCase(account, login) : hasName.has(id)) others.delete(id);
  }
  return others;
}

/**
 * Returns the names and addresses that the submitter uses, for the rule `submitter-sign-off`: the
 * one for the mails, then those of the commits that GitHub attributes to the submitter. Returns none
 * if that rule is off, or if the submitter has no known address.
 */
export async function findSubmitterNames(
  lint: LintConfig,
  pull: Pull,
  { commits }: Series,
): Promise<Mailbox[]> {
  const login = pull.author?.login;
  if (!login || lint["sign-off"] === "off" || lint["submitter-sign-off"] === "off") return [];
  const submitter = await identityOf(pull, login);
  if (!submitter) return [];
  const value = `${submitter.name} <${submitter.address}>`;
  if (commits.every(({ author }) => namesAuthor(value, author))) return [submitter];
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const listed = await pull.repo.list(route, { pull_number: pull.number });
  return uniqueMailboxes([submitter, ...signaturesOf(login, listed)]);
}
