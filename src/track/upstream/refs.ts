// Lists the refs of upstream and topics repositories. Each list is requested once in a run, however
// many routes and release branches share it.
import { GitError } from "../../git/git.ts";
import { listRefs } from "../../git/transfer.ts";
import { type Context, remoteFor } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import * as messages from "../messages.ts";

/** Maps the names of refs to the object IDs that they point to. */
export type UpstreamRefs = ReadonlyMap<string, string>;

const listsByRun = new WeakMap<Context, Map<string, Promise<UpstreamRefs | GitError>>>();

/** Lists a repository's refs of these kinds, or all of them. Returns the error if git fails. */
export function listRefsOnce(
  context: Context,
  repository: string,
  kinds: ("heads" | "tags")[] = [],
): Promise<UpstreamRefs | GitError> {
  const request = async () => {
    const git = await context.workspace.repository("refs");
    return listRefs(git, remoteFor(context, repository), kinds).catch((error: unknown) => {
      if (error instanceof GitError) return error;
      throw error;
    });
  };
  const lists = listsByRun.get(context) ?? new Map<string, ReturnType<typeof request>>();
  const key = [repository, ...kinds].join(" ");
  const list = lists.get(key) ?? request();
  listsByRun.set(context, lists.set(key, list));
  return list;
}

/** Lists the refs of an upstream repository. Throws if it cannot be read. */
export async function listUpstreamRefs(
  context: Context,
  { repository, topics }: { repository: string; topics?: string },
): Promise<UpstreamRefs> {
  // Without a topics repository, the amlog notes are among upstream's own refs.
  const refs = await listRefsOnce(context, repository, topics ? ["heads", "tags"] : []);
  if (refs instanceof GitError)
    throw new OperationalError(messages.unreadable(repository, refs.message));
  return refs;
}
