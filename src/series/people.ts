import { getProfile, hasWriteAccess } from "../github/accounts.ts";
import { type Item, ignoreStatus } from "../github/client.ts";
import type { PullRef } from "../github/pulls.ts";
import { isAddress, isNoreply, type Mailbox } from "../mail/address.ts";
import type { Services } from "../run/context.ts";
import { type RootRecord, rootKey } from "../state/records.ts";
import { equalsIgnoringCase, oneLine } from "../util/text.ts";

/** How the list will see someone. */
export interface Identity extends Mailbox {
  addressFrom: "profile" | "commit";
}

/** Logins ignore case and a leading `@`. */
export const normalLogin = (login: string): string => login.replace(/^@/, "").toLowerCase();

export const isAllowed = (root: RootRecord | undefined, login: string): boolean =>
  root?.allowedUsers?.some((user) => normalLogin(user) === normalLogin(login)) ?? false;

/** Has write access to the mirror, or to the repository of the pull request. */
export async function isMaintainer(
  { mirror }: Services,
  { repo }: PullRef,
  login: string,
): Promise<boolean> {
  if (await hasWriteAccess(mirror, login)) return true;
  return (
    repo.name !== mirror.name && ((await ignoreStatus([403], hasWriteAccess(repo, login))) ?? false)
  );
}

export async function isPermitted(
  services: Services,
  pull: PullRef,
  login: string,
): Promise<boolean> {
  return isAllowed(await services.state.get(rootKey), login) || isMaintainer(services, pull, login);
}

const takesMail = (address = "") => isAddress(address) && !isNoreply(address);

/** The names and addresses on those commits that GitHub attributes to the login, in order. */
function signaturesOf(login: string, commits: Item<"GET /repos/{owner}/{repo}/commits">[]) {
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
 * Name and address come from the profile, else from a commit that GitHub attributes to the login:
 * one of this pull request, or failing that of the repository. Undefined if there is no address.
 */
export async function identityOf(pull: PullRef, login: string): Promise<Identity | undefined> {
  const { repo, number } = pull;
  const profile = await getProfile(repo, login);
  const name = oneLine(profile?.name ?? "");
  const address = takesMail(profile?.address) ? profile?.address : undefined;
  if (name && address) return { name, address, addressFrom: "profile" };

  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const own = await repo.get(route, { pull_number: number, per_page: 100 });
  const known = signaturesOf(login, own.toReversed());
  if (!known.some((signature) => takesMail(address ?? signature.address))) {
    const past = repo.get("GET /repos/{owner}/{repo}/commits", { author: login, per_page: 20 });
    known.push(...signaturesOf(login, (await ignoreStatus([404, 409], past)) ?? []));
  }
  const usable = known.find((signature) => takesMail(signature.address));
  const found = address ?? usable?.address;
  if (!found) return undefined;
  return {
    name: name || oneLine((usable ?? known[0])?.name ?? "") || login,
    address: found,
    addressFrom: address ? "profile" : "commit",
  };
}
