import { type Account, toAccount } from "./accounts.ts";
import { type Data, type Item, type Repo, ignoreStatus } from "./client.ts";

/** Identifies a pull request. */
export interface PullRef {
  repo: Repo;
  number: number;
}

export interface Pull extends PullRef {
  /** The API's `html_url`, and the key of its record in the state. */
  url: string;
  title: string;
  body: string;
  open: boolean;
  draft: boolean;
  locked: boolean;
  /** Absent if the account was deleted. */
  author?: Account;
  labels: string[];
  createdAt: string;
  updatedAt: string;
  /** `commit` was once the tip of the branch. It need not be the tip now, or the merge base. */
  base: { branch: string; label: string; commit?: string };
  /** `repository` is absent if the fork was deleted. */
  head: { branch: string; label: string; commit: string; repository?: string };
  /** Absent in a list of pull requests, and while GitHub is still computing it. */
  mergeable?: boolean;
  /** GitHub's count of the commits, which may be out of date. Absent in a list of pull requests. */
  commitCount?: number;
}

const GET_PULL = "GET /repos/{owner}/{repo}/pulls/{pull_number}";
const LIST_PULLS = "GET /repos/{owner}/{repo}/pulls";

function toPull(repo: Repo, json: Data<typeof GET_PULL> | Item<typeof LIST_PULLS>): Pull {
  const { base, head } = json;
  const fork = head.repo as { full_name: string } | null;
  return {
    repo,
    number: json.number,
    url: json.html_url,
    title: json.title,
    body: json.body ?? "",
    open: json.state === "open",
    draft: json.draft ?? false,
    locked: json.locked,
    author: toAccount(json.user),
    labels: json.labels.map(({ name }) => name),
    createdAt: json.created_at,
    updatedAt: json.updated_at,
    base: { branch: base.ref, label: base.label, commit: base.sha },
    head: { branch: head.ref, label: head.label, commit: head.sha, repository: fork?.full_name },
    mergeable: "mergeable" in json ? (json.mergeable ?? undefined) : undefined,
    commitCount: "commits" in json ? json.commits : undefined,
  };
}

/** Formats a pull request as `owner/repo#number`. */
export const formatPullRef = ({ repo, number }: PullRef): string => `${repo.name}#${number}`;

/** Parses the URL of a pull request, or of a comment on one. */
export function parsePullUrl(url: string): { repository: string; number: number } | undefined {
  const [, repository, number] =
    /^https?:\/\/[^/]+\/([\w.-]+\/[\w.-]+)\/pull\/(\d{1,9})(?:$|[/?#])/.exec(url.trim()) ?? [];
  return repository ? { repository, number: Number(number) } : undefined;
}

/** Reads a pull request. Returns undefined if it does not exist. */
export async function getPull({ repo, number }: PullRef): Promise<Pull | undefined> {
  const json = await ignoreStatus([404, 410], repo.get(GET_PULL, { pull_number: number }));
  return json && toPull(repo, json);
}

/** Lists the open pull requests, oldest first. */
export async function listOpenPulls(repo: Repo): Promise<Pull[]> {
  const params = { state: "open", sort: "created", direction: "asc" } as const;
  const pulls: Pull[] = [];
  // GitHub's JSON is many times larger than a `Pull`, so only one page of it is kept at a time.
  for await (const page of repo.pages(LIST_PULLS, params)) {
    pulls.push(...page.map((json) => toPull(repo, json)));
  }
  return pulls;
}

/** Changes the description or the base branch. `what` is the start of the line in the report. */
export async function editPull(
  pull: PullRef,
  what: string,
  fields: { body?: string; base?: string },
): Promise<void> {
  await pull.repo.write(
    "PATCH /repos/{owner}/{repo}/pulls/{pull_number}",
    { pull_number: pull.number, ...fields },
    { what: `${what} ${formatPullRef(pull)}`, onUnknownOutcome: "repeat" },
  );
}
