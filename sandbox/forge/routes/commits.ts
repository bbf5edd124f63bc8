import type { Call, Routes } from "../call.ts";
import { changedFiles } from "../diff.ts";
import { ApiError, found } from "../errors.ts";
import { commitJson, fileJson } from "../json.ts";

function oneCommit({ repository }: Call, id: string) {
  return commitJson(repository, found(repository.git.log("-1", id)[0]));
}

function filesJson({ repository }: Call, base: string, head: string) {
  const files = changedFiles(repository.git, base, head);
  return files.slice(0, 300).map((file) => fileJson(repository, file));
}

function compare(call: Call) {
  const { repository } = call;
  const { git } = repository;
  const [base = "", head = ""] = call
    .param("basehead")
    .split("...")
    .map((name) => resolveAcrossForks(call, name));
  const mergeBase = found(git.remember(["merge-base", base, head]), "No common ancestor");
  const ahead = git.log("--reverse", `${base}..${head}`);
  const behind =
    mergeBase === base ? 0 : Number(git.remember(["rev-list", "--count", `${head}..${base}`]));
  const { page, size } = call.paging;
  if (page === 1 && repository.hasSlowDiffs) {
    throw new ApiError(422, "Server Error: Sorry, this diff is taking too long to generate.");
  }
  const paged = call.query("per_page") ?? call.query("page");
  const commits = paged ? ahead.slice((page - 1) * size, page * size) : ahead.slice(-250);
  const url = `${repository.url}/compare/${base}...${head}`;
  return {
    ...{ url, html_url: url, permalink_url: url, diff_url: url, patch_url: url },
    base_commit: oneCommit(call, base),
    merge_base_commit: oneCommit(call, mergeBase),
    status: ahead.length ? (behind ? "diverged" : "ahead") : behind ? "behind" : "identical",
    ahead_by: ahead.length,
    behind_by: behind,
    total_commits: ahead.length,
    commits: commits.map((commit) => commitJson(repository, commit)),
    files: page === 1 ? filesJson(call, base, head) : undefined,
  };
}

/** Resolves a revision to a commit ID. Also accepts `owner:branch`, for a branch of a fork. */
function resolveAcrossForks(call: Call, name: string): string {
  const [, owner, branch] = /^([^:]+):(.+)$/.exec(name) ?? [];
  if (!owner || !branch) return call.commit(name, 404);
  const fork = found(call.forge.findRepository(`${owner}/${call.param("repo")}`));
  return call.commit(found(fork.git.resolve(branch)), 404);
}

/** Returns the `git log` options that select an author, given as a login or an address. */
function authorFilters({ forge }: Call, author: string): string[] {
  const addresses = forge.findUser(author)?.verifiedEmails ?? [];
  return [author, ...addresses].map((address) => `--author=<${address}>`);
}

export const commitRoutes: Routes = {
  "GET /repos/{owner}/{repo}/commits": (call) => {
    const { repository } = call;
    const { page, size } = call.paging;
    const path = call.query("path");
    const filters = ["since", "until"].flatMap((name) => {
      const value = call.query(name);
      return value ? [`--${name}=${value}`] : [];
    });
    const author = call.query("author");
    if (author) filters.push("--fixed-strings", ...authorFilters(call, author));
    const start = call.commit(call.query("sha") ?? repository.defaultBranch, 404);
    const paths = path ? [`:(literal)${path}`] : [];
    // Read one commit more than the page holds, to learn whether there is a next page.
    const commits = repository.git.log(`-${page * size + 1}`, ...filters, start, "--", ...paths);
    return call.page(commits, (commit) => commitJson(repository, commit));
  },

  "GET /repos/{owner}/{repo}/commits/{ref}": (call) => {
    const commit = oneCommit(call, call.commit(call.param("ref")));
    const parent = commit.parents[0]?.sha;
    return { ...commit, files: parent ? filesJson(call, parent, commit.sha) : [] };
  },

  "GET /repos/{owner}/{repo}/compare/{basehead}": compare,
};
