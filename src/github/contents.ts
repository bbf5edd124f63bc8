import { OperationalError } from "../util/errors.ts";
import { type Repo, ignoreStatus } from "./client.ts";

/**
 * Reads a file from `ref`, or from the default branch. Returns undefined if there is no such file.
 */
export async function readFile(
  repo: Repo,
  path: string,
  ref?: string,
): Promise<Buffer | undefined> {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const file = await ignoreStatus([404], repo.get(route, { path, ref }));
  if (!file || Array.isArray(file) || file.type !== "file") return undefined;
  if (file.encoding !== "base64") {
    throw new OperationalError(
      `${path} in ${repo.name} is over 1 MB, too large to read. Shorten it.`,
    );
  }
  return Buffer.from(file.content, "base64");
}

/** Lists the paths of the files in a folder of `ref`. A folder that does not exist has none. */
export async function listFiles(repo: Repo, path: string, ref: string): Promise<string[]> {
  const route = "GET /repos/{owner}/{repo}/contents/{path}";
  const entries = await ignoreStatus([404], repo.get(route, { path, ref }));
  if (!Array.isArray(entries)) return [];
  return entries.filter(({ type }) => type === "file").map((file) => file.path);
}

/** The commit at the tip of a branch, or undefined if there is no such branch. */
export async function branchTip(repo: Repo, branch: string): Promise<string | undefined> {
  const route = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  return (await ignoreStatus([404, 409], repo.get(route, { ref: `heads/${branch}` })))?.object.sha;
}
