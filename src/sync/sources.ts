import type { Git } from "../git/git.ts";
import { listRefs, type Remote } from "../git/transfer.ts";
import { type Context, remoteFor } from "../run/context.ts";
import { OperationalError, messageOf } from "../util/errors.ts";
import type { Report } from "../util/report.ts";
import * as messages from "./messages.ts";
import { HEADS, namesBelow, type SourceRefs } from "./plan.ts";

export interface RemoteSource extends SourceRefs {
  remote: Remote;
}

const USER_INFO = /(?<=^[a-z+]+:\/\/)([^/]*)@/i;

/**
 * Returns the URL without its credentials, and masks them in the report. The user part may be a
 * token too.
 */
function hideCredentials(report: Report, from: string): string {
  const [user, ...password] = USER_INFO.exec(from)?.[1]?.split(":") ?? [];
  report.hide(password.join(":"));
  // A short user part is a name such as `git`. Masking it would garble the report.
  if (user && user.length >= 16) report.hide(user);
  return from.replace(USER_INFO, "");
}

/**
 * Returns the URL without a trailing `.git` or slash, so that URLs of one repository compare equal.
 */
const normalizedUrl = ({ url }: Remote) => url.replace(/(\.git)?\/?$/, "");

/** Groups the entries of the `sync` setting by repository. */
export function sourcesOf(context: Context): RemoteSource[] {
  const sources = new Map<string, RemoteSource>();
  for (const entry of context.config.sync) {
    const remote = remoteFor(context, entry.from);
    const key = remote.token ? normalizedUrl(remote).toLowerCase() : normalizedUrl(remote);
    const name = hideCredentials(context.report, entry.from);
    const source = sources.get(key) ?? { name, remote, entries: [] };
    source.entries.push(entry);
    sources.set(key, source);
  }
  return [...sources.values()];
}

/** Returns the kinds of refs that have to be listed for these entries. */
export const kindsFor = (entries: SourceRefs["entries"]): ("heads" | "tags")[] =>
  entries.some(({ tags }) => tags) ? ["heads", "tags"] : ["heads"];

/**
 * Returns the source with its refs. If it is unreadable or empty, reports that and returns it
 * without refs.
 */
export async function readSource(
  { report, mirror }: Context,
  git: Git,
  source: RemoteSource,
): Promise<RemoteSource> {
  try {
    if (normalizedUrl(source.remote) === normalizedUrl(mirror.remote))
      throw new OperationalError(messages.isTheMirror);
    const refs = await listRefs(git, source.remote, kindsFor(source.entries));
    if (namesBelow(refs, HEADS).length) return { ...source, refs };
    report.warn(messages.empty(source.name));
  } catch (error) {
    report.fail(new OperationalError(messages.unreadable(source.name, messageOf(error))));
  }
  return source;
}
