import { oneLine, shortId, truncate } from "../util/text.ts";
import type { Repo } from "./client.ts";

export interface Status {
  /** The status appears on GitHub as `gitgitgadget/<name>`. */
  name: string;
  state: "success" | "failure" | "pending" | "error";
  description: string;
  url?: string;
}

const PREFIX = "gitgitgadget/";

export const isOurStatus = (context: string): boolean => context.startsWith(PREFIX);

/** Sets a commit status, unless the commit already has an identical one. */
export async function setStatus(repo: Repo, commit: string, status: Status): Promise<void> {
  const context = PREFIX + status.name;
  // GitHub rejects characters outside the Basic Multilingual Plane, such as most emoji, in a
  // description.
  const description = truncate(oneLine(status.description).replace(/[^\0-\uFFFF]/gu, "?"), 140);
  const findSame = async () => {
    const all = await repo.list("GET /repos/{owner}/{repo}/commits/{ref}/statuses", {
      ref: commit,
    });
    const latest = all.find((other) => other.context === context);
    const same =
      latest?.state === status.state &&
      latest.description === description &&
      (latest.target_url ?? undefined) === status.url;
    return same ? latest : undefined;
  };
  if (await findSame()) return;
  await repo.write(
    "POST /repos/{owner}/{repo}/statuses/{sha}",
    { sha: commit, context, state: status.state, description, target_url: status.url },
    { what: `set ${context} of ${shortId(commit)} to ${status.state}`, onUnknownOutcome: findSame },
  );
}
