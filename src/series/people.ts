// Finds out whether a GitHub user is a maintainer, and which name and mail address they have.
import { getProfile, hasWriteAccess } from "../github/accounts.ts";
import { type Item, ignoreStatus } from "../github/client.ts";
import type { Pull, PullRef } from "../github/pulls.ts";
import { isAddress, isNoreply, type Mailbox } from "../mail/address.ts";
import type { Services } from "../run/context.ts";
import { equalsIgnoringCase, oneLine } from "../util/text.ts";

/** The name and address under which a GitHub user appears on the mailing list. */
export interface Identity extends Mailbox {
  addressFrom: "profile" | "commit";
}

/** Normalizes a login for comparison: lower case, and without a leading `@`. */
export const normalizeLogin = (login: string): string => login.replace(/^@/, "").toLowerCase();

/** Returns true if the user has write access to the mirror or to the pull request's repository. */
export async function isMaintainer(
  { mirror }: Services,
  { repo }: PullRef,
  login: string,
): Promise<boolean> {
  if (await hasWriteAccess(mirror, login)) return true;
  if (repo.name === mirror.name) return false;
  // The token may not be allowed to read the permissions of another repository.
  return (await ignoreStatus([403], hasWriteAccess(repo, login))) ?? false;
}

const canReceiveMail = (address = "") => isAddress(address) && !isNoreply(address);

/**
 * Returns the names and addresses that the user has in these commits: first as author, then as
 * committer. Only commits that GitHub attributes to the login count.
 */
export function signaturesOf(login: string, commits: Item<"GET /repos/{owner}/{repo}/commits">[]) {
  return (["author", "committer"] as const).flatMap((role) =>
    commits
      .filter((commit) => equalsIgnoringCase(commit[role]?.login ?? "", login))
      .map(({ commit }) => ({
        name: commit[role]?.name ?? "",
        address: commit[role]?.email ?? "",
      })),
  );
}

/**
 * Finds a user's name and mail address. Each is taken from the GitHub profile if possible, then
 * from the user's commits in this pull request, then from their commits on its base branch. Returns
 * undefined if none of these has a usable address.
 */
export async function identityOf(pull: Pull, login: string): Promise<Identity | undefined> {
  const { repo, number } = pull;
  const profile = await getProfile(repo, login);
  const name = oneLine(profile?.name ?? "");
  const address = canReceiveMail(profile?.address) ? profile?.address : undefined;
  if (name && address) return { name, address, addressFrom: "profile" };

  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const pullCommits = await repo.get(route, { pull_number: number, per_page: 100 });
  const signatures = signaturesOf(login, pullCommits.toReversed());
  // If the profile has an address, only the name is missing, and any commit can supply that.
  const isEnough = address
    ? signatures.length > 0
    : signatures.some((signature) => canReceiveMail(signature.address));
  if (!isEnough) {
    const repoCommits = repo.get("GET /repos/{owner}/{repo}/commits", {
      // Without `sha`, GitHub reads the default branch, which may only hold the workflows.
      sha: pull.base.branch,
      author: login,
      per_page: 20,
    });
    signatures.push(...signaturesOf(login, (await ignoreStatus([404, 409], repoCommits)) ?? []));
  }
  const usable = signatures.find((signature) => canReceiveMail(signature.address));
  const found = address ?? usable?.address;
  if (!found) return undefined;
  return {
    name: name || oneLine((usable ?? signatures[0])?.name ?? "") || login,
    address: found,
    addressFrom: address ? "profile" : "commit",
  };
}
