// The JSON objects that several routes return, with all that GitHub's OpenAPI description requires.
import type { CommitInfo } from "../plumbing/directory.ts";
import { type ChangedFile, countLines } from "./diff.ts";
import type { ForgeServices, Label, User } from "./model.ts";
import type { Repository } from "./repository.ts";

export const LONG_AGO = "2020-01-01T00:00:00Z";

export const ids = (id: number) => ({ id, node_id: `node${id}` });

/** Returns placeholder URLs for the fields that the description requires but no client uses. */
function links(base: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [`${name}_url`, `${base}/${name}`]));
}

export function userJson(forge: ForgeServices, user: User | null) {
  if (!user) return null;
  const name = encodeURIComponent(user.login);
  const url = `${forge.apiUrl}/users/${name}`;
  return {
    ...ids(user.id),
    login: user.login,
    type: user.type,
    site_admin: false,
    gravatar_id: "",
    url,
    html_url: `${forge.url}/${name}`,
    ...links(url, "avatar events followers following gists organizations received_events"),
    ...links(url, "repos starred subscriptions"),
  };
}

export function association(repository: Repository, user: User | null): string {
  if (user === repository.owner) return "OWNER";
  return user && repository.collaborators.has(user.login) ? "COLLABORATOR" : "NONE";
}

const REPOSITORY_LINKS = `archive assignees blobs branches collaborators comments commits compare
  contents contributors deployments downloads events forks git_commits git_refs git_tags hooks
  issue_comment issue_events issues keys labels languages merges milestones notifications pulls
  releases stargazers statuses subscribers subscription tags teams trees git ssh svn`;

export function repositoryJson(repository: Repository) {
  const { name, url, apiUrl } = repository;
  return {
    ...ids(repository.id),
    name: name.slice(name.indexOf("/") + 1),
    full_name: name,
    owner: userJson(repository.forge, repository.owner),
    default_branch: repository.defaultBranch,
    fork: repository.parent !== undefined,
    url: apiUrl,
    html_url: url,
    clone_url: `${url}.git`,
    ...links(apiUrl, REPOSITORY_LINKS),
    ...{ private: repository.isPrivate, visibility: repository.isPrivate ? "private" : "public" },
    ...{ archived: repository.archived, disabled: false },
    ...{ description: null, homepage: null, language: null, license: null, mirror_url: null },
    ...{ has_issues: repository.hasIssues, has_projects: false, has_wiki: false, has_pages: false },
    ...{ has_downloads: false, has_discussions: false },
    ...{ forks: 0, forks_count: 0, open_issues: 0, open_issues_count: 0, size: 0 },
    ...{ stargazers_count: 0, watchers: 0, watchers_count: 0 },
    ...{ created_at: LONG_AGO, updated_at: LONG_AGO, pushed_at: LONG_AGO },
  };
}

export function labelJson(repository: Repository, { id, name, color, description }: Label) {
  const url = `${repository.apiUrl}/labels/${encodeURIComponent(name)}`;
  const unarchived = { archived_at: null, archived_by: null };
  return { ...ids(id), url, name, color, description, default: false, ...unarchived };
}

export function commitJson(repository: Repository, commit: CommitInfo) {
  const { forge, apiUrl } = repository;
  const account = (address: string) => {
    const login = /^(?:\d+\+)?(.+)@users\.noreply\.github\.com$/.exec(address)?.[1];
    const owns = (user: User) => user.login === login || user.verifiedEmails.includes(address);
    return userJson(forge, forge.users.find(owns) ?? null);
  };
  const link = (sha: string) => ({
    sha,
    url: `${apiUrl}/commits/${sha}`,
    html_url: `${repository.url}/commit/${sha}`,
  });
  return {
    ...link(commit.id),
    node_id: commit.id,
    comments_url: `${apiUrl}/commits/${commit.id}/comments`,
    commit: {
      url: `${apiUrl}/git/commits/${commit.id}`,
      author: commit.author,
      committer: commit.committer,
      message: commit.message.trimEnd(),
      tree: { sha: commit.tree, url: `${apiUrl}/git/trees/${commit.tree}` },
      comment_count: 0,
    },
    author: account(commit.author.email),
    committer: account(commit.committer.email),
    parents: commit.parents.map(link),
  };
}

export function fileJson(repository: Repository, file: ChangedFile) {
  const { additions, deletions } = countLines(file);
  return {
    sha: file.blob,
    filename: file.path,
    previous_filename: file.previousPath,
    status: file.status,
    additions,
    deletions,
    changes: additions + deletions,
    patch: file.patch.replace(/\n$/, "") || undefined,
    ...links(`${repository.url}/${file.blob}`, "blob raw contents"),
  };
}
