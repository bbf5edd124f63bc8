// Reads the history of a pull request's files through GitHub's API. That takes one request per
// path, and needs no clone.
import { posix } from "node:path";
import pLimit from "p-limit";
import { mapContacts } from "../../git/mailmap.ts";
import { ignoreStatus } from "../../github/client.ts";
import { readFile } from "../../github/contents.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Mailbox } from "../../mail/address.ts";
import type { Services } from "../../run/context.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import type { PastCommit } from "./rank.ts";

const MAX_PATHS = 15;
const COMMITS_PER_PATH = 50;

export interface FileHistory {
  commits: PastCommit[];
  /** The names and addresses of the pull request's author and of its commits' authors. */
  ownAuthors: Mailbox[];
  /** The number of paths whose history was read. */
  paths: number;
  /** True if there were more than `MAX_PATHS` paths, so some were left out. */
  isPartial: boolean;
}

/**
 * Returns the paths whose history to read, the most changed first. New files have no history, so if
 * the pull request only adds files, their folders are used instead.
 */
async function pathsOf({ repo, number }: Pull): Promise<string[]> {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const files = await repo.get(route, { pull_number: number, per_page: 100 });
  files.sort((a, b) => b.changes - a.changes || 0);
  const old = files.filter(({ status }) => status !== "added");
  const folders = files.map(({ filename }) => posix.dirname(filename));
  return [...new Set(old.length ? old.map((f) => f.previous_filename ?? f.filename) : folders)];
}

/** Fetches the recent commits on the changed paths, except merges and commits by bots. */
export async function readHistory(pull: Pull): Promise<FileHistory> {
  const { repo, number, base } = pull;
  const [paths, series] = await Promise.all([
    pathsOf(pull),
    repo.get("GET /repos/{owner}/{repo}/pulls/{pull_number}/commits", {
      pull_number: number,
      per_page: 100,
    }),
  ]);
  const pages = await pLimit(4).map(paths.slice(0, MAX_PATHS), async (path) => {
    const params = { sha: base.branch, per_page: COMMITS_PER_PATH, ...(path !== "." && { path }) };
    return (await ignoreStatus([404], repo.get("GET /repos/{owner}/{repo}/commits", params))) ?? [];
  });
  const past = [...new Map(pages.flat().map((json) => [json.sha, json])).values()].filter(
    ({ parents, author }) => parents.length < 2 && author?.type !== "Bot",
  );
  const authorOf = ({ commit }: (typeof past)[number]) => ({
    name: commit.author?.name ?? "",
    address: commit.author?.email ?? "",
  });
  const login = pull.author?.login ?? "";
  const earlier = past.filter(
    ({ author }) => login && equalsIgnoringCase(author?.login ?? "", login),
  );
  return {
    commits: past.map((json) => ({
      author: authorOf(json),
      message: json.commit.message,
      time: Date.parse(json.commit.author?.date ?? "") || 0,
    })),
    ownAuthors: [...series, ...earlier].map(authorOf),
    paths: pages.length,
    isPartial: paths.length > MAX_PATHS,
  };
}

/**
 * Returns a function that maps any of `people` to their canonical name and address, according to
 * the base branch's `.mailmap`.
 */
export async function readMailmap(
  { workspace }: Services,
  { repo, base }: Pull,
  people: readonly Mailbox[],
): Promise<(person: Mailbox) => Mailbox> {
  const mailmap = await readFile(repo, ".mailmap", base.branch);
  if (!mailmap) return (person) => person;
  const git = await workspace.repository("mailmap");
  const blob = await git.text(["hash-object", "-w", "--stdin"], { input: mailmap });
  return mapContacts(git, blob, people);
}
