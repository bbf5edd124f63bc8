import {
  getProfile,
  hasWriteAccess
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  isAddress,
  isNoreply
} from "./mail-address.js";
import {
  equalsIgnoringCase,
  oneLine
} from "./util-text.js";

// src/series/people.ts
var normalizeLogin = (login) => login.replace(/^@/, "").toLowerCase();
async function isMaintainer({ mirror }, { repo }, login) {
  if (await hasWriteAccess(mirror, login)) return true;
  if (repo.name === mirror.name) return false;
  return await ignoreStatus([403], hasWriteAccess(repo, login)) ?? false;
}
var canReceiveMail = (address = "") => isAddress(address) && !isNoreply(address);
function signaturesOf(login, commits) {
  return ["author", "committer"].flatMap(
    (role) => commits.filter((commit) => equalsIgnoringCase(commit[role]?.login ?? "", login)).map(({ commit }) => ({
      name: commit[role]?.name ?? "",
      address: commit[role]?.email ?? ""
    }))
  );
}
async function identityOf(pull, login) {
  const { repo, number } = pull;
  const profile = await getProfile(repo, login);
  const name = oneLine(profile?.name ?? "");
  const address = canReceiveMail(profile?.address) ? profile?.address : void 0;
  if (name && address) return { name, address, addressFrom: "profile" };
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const pullCommits = await repo.get(route, { pull_number: number, per_page: 100 });
  const signatures = signaturesOf(login, pullCommits.toReversed());
  const isEnough = address ? signatures.length > 0 : signatures.some((signature) => canReceiveMail(signature.address));
  if (!isEnough) {
    const repoCommits = repo.get("GET /repos/{owner}/{repo}/commits", {
      // Without `sha`, GitHub reads the default branch, which may only hold the workflows.
      sha: pull.base.branch,
      author: login,
      per_page: 20
    });
    signatures.push(...signaturesOf(login, await ignoreStatus([404, 409], repoCommits) ?? []));
  }
  const usable = signatures.find((signature) => canReceiveMail(signature.address));
  const found = address ?? usable?.address;
  if (!found) return void 0;
  return {
    name: name || oneLine((usable ?? signatures[0])?.name ?? "") || login,
    address: found,
    addressFrom: address ? "profile" : "commit"
  };
}

export {
  normalizeLogin,
  isMaintainer,
  signaturesOf,
  identityOf
};
