import {
  closed,
  forkDeleted,
  pathsOf,
  pushedAfter
} from "./part-J2MGGMXC.js";
import {
  setLabels
} from "./part-BPSO3ICB.js";
import {
  blobsOf,
  changedFiles
} from "./part-7JHTMNOF.js";
import {
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  GitHubError,
  branchTip,
  fetch,
  fetchMissing,
  getProfile,
  getPull,
  hasWriteAccess,
  unless
} from "./part-FKBFPS4A.js";
import {
  isAddress,
  isNoreply
} from "./part-R4JOO4C5.js";
import {
  SECOND,
  equalsIgnoringCase,
  oneLine,
  setTimeout
} from "./part-PMHVKY62.js";
import {
  Refusal
} from "./part-RF7WSTNF.js";

// src/series/labels.ts
var UNSENT = "unsent changes";
async function setVersionLabels(pull, record) {
  if (!record?.headCommit) return;
  const unsent = record.headCommit === pull.head.commit ? [] : [UNSENT];
  const wanted = [`v${record.iteration ?? 1}`, ...unsent];
  await setLabels(pull, wanted, (label) => label === UNSENT || /^v\d+$/.test(label));
}

// src/series/people.ts
var normalLogin = (login) => login.replace(/^@/, "").toLowerCase();
var isAllowed = (root, login) => root?.allowedUsers?.some((user) => normalLogin(user) === normalLogin(login)) ?? false;
async function isMaintainer({ mirror }, { repo }, login) {
  if (await hasWriteAccess(mirror, login)) return true;
  return repo.name !== mirror.name && (await unless([403], hasWriteAccess(repo, login)) ?? false);
}
async function isPermitted(services, pull, login) {
  return isAllowed(await services.state.get(rootSlot), login) || isMaintainer(services, pull, login);
}
var takesMail = (address = "") => isAddress(address) && !isNoreply(address);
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
  const address = takesMail(profile?.address) ? profile?.address : void 0;
  if (name && address) return { name, address, addressFrom: "profile" };
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/commits";
  const own = await repo.get(route, { pull_number: number, per_page: 100 });
  const known = signaturesOf(login, own.toReversed());
  if (!known.some((signature) => takesMail(address ?? signature.address))) {
    const past = repo.get("GET /repos/{owner}/{repo}/commits", { author: login, per_page: 20 });
    known.push(...signaturesOf(login, await unless([404, 409], past) ?? []));
  }
  const usable = known.find((signature) => takesMail(signature.address));
  const found = address ?? usable?.address;
  if (!found) return void 0;
  return {
    name: name || oneLine((usable ?? known[0])?.name ?? "") || login,
    address: found,
    addressFrom: address ? "profile" : "commit"
  };
}

// src/submit/guards.ts
function checkIsOpen(pull) {
  if (!pull.open) throw new Refusal(closed);
}
function checkHasFork(pull) {
  if (!pull.head.repository) throw new Refusal(forkDeleted);
}
async function lastPush({ repo, head }) {
  if (!head.repository) return void 0;
  try {
    const params = { ref: `refs/heads/${head.branch}`, per_page: 5 };
    const fork = repo.sibling(head.repository);
    const activity = await fork.get("GET /repos/{owner}/{repo}/activity", params);
    return activity.find(({ activity_type: type }) => type !== "branch_deletion");
  } catch (error) {
    if (error instanceof GitHubError) return void 0;
    throw error;
  }
}
async function checkHeadIsOlder(pull, askedAt) {
  const { commit } = pull.head;
  const isLater = (time = "") => Date.parse(time) > Date.parse(askedAt);
  const push = await lastPush(pull);
  let late = isLater(push?.timestamp);
  if (!late && push?.after !== commit) {
    const route = "GET /repos/{owner}/{repo}/commits/{ref}";
    late = isLater((await pull.repo.get(route, { ref: commit })).commit.committer?.date);
  }
  if (late) throw new Refusal(pushedAfter(commit));
}
async function trialMergeConflicts(pull, series, tip) {
  const { git, publicBase: base, head } = series;
  const { remote } = pull.repo;
  await fetch(git, remote, { wants: [tip], depth: 1, filter: "blob:none" });
  const config = { "user.name": "GitGitGadget", "user.email": "gitgitgadget@invalid" };
  const commit = (of, ...parent) => git.text(["commit-tree", "-m", "Trial", ...parent, `${of}^{tree}`], { config });
  const root = await commit(base);
  const [ours, theirs] = [await commit(head, "-p", root), await commit(tip, "-p", root)];
  const changes = (await changedFiles(git, [theirs])).get(theirs) ?? [];
  const touched = new Set(pathsOf(series));
  const shared = changes.filter(({ path }) => touched.has(path));
  const mayBeRenamed = (change) => !change.before || !change.after;
  const renames = shared.some(({ after }) => !after) ? changes.filter(mayBeRenamed) : [];
  await fetchMissing(git, remote, blobsOf(/* @__PURE__ */ new Map([[theirs, [...shared, ...renames]]])));
  const { code, stdout } = await git.attempt(["merge-tree", "--write-tree", ours, theirs]);
  return code === 1 && stdout.length > 0;
}
async function hasConflict(pull, series) {
  if (pull.mergeable !== void 0) return !pull.mergeable;
  const tip = await branchTip(pull.repo, pull.base.branch);
  if (!tip || tip === series.publicBase) return false;
  for (const pause of [0, SECOND]) {
    await setTimeout(pause);
    const { head, mergeable } = await getPull(pull) ?? pull;
    if (head.commit === series.head && mergeable !== void 0) return !mergeable;
  }
  return trialMergeConflicts(pull, series, tip);
}

export {
  setVersionLabels,
  normalLogin,
  isAllowed,
  isMaintainer,
  isPermitted,
  identityOf,
  checkIsOpen,
  checkHasFork,
  checkHeadIsOlder,
  hasConflict
};
