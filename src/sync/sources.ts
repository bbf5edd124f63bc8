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

/** A URL can hold a password, or a token in place of the user. */
function hideCredentials(report: Report, from: string): string {
  const [user, ...password] = USER_INFO.exec(from)?.[1]?.split(":") ?? [];
  report.hide(password.join(":"));
  // A short user is a name such as `git`, and hiding it would garble the report.
  if (user && user.length >= 16) report.hide(user);
  return from.replace(USER_INFO, "");
}

/** The same for all spellings of one repository. */
const identify = ({ url }: Remote) => url.replace(/(\.git)?\/?$/, "");

/** The repositories that the configuration names, each once. */
export function sourcesOf(context: Context): RemoteSource[] {
  const sources = new Map<string, RemoteSource>();
  for (const entry of context.config.sync) {
    const remote = remoteFor(context, entry.from);
    const key = remote.token ? identify(remote).toLowerCase() : identify(remote);
    const name = hideCredentials(context.report, entry.from);
    const source = sources.get(key) ?? { name, remote, entries: [] };
    source.entries.push(entry);
    sources.set(key, source);
  }
  return [...sources.values()];
}

export const kindsFor = (entries: SourceRefs["entries"]): ("heads" | "tags")[] =>
  entries.some(({ tags }) => tags) ? ["heads", "tags"] : ["heads"];

/** Adds the source's refs, or reports why it has none. */
export async function readSource(
  { report, mirror }: Context,
  git: Git,
  source: RemoteSource,
): Promise<RemoteSource> {
  try {
    if (identify(source.remote) === identify(mirror.remote))
      throw new OperationalError(messages.isTheMirror);
    const refs = await listRefs(git, source.remote, kindsFor(source.entries));
    if (namesBelow(refs, HEADS).length) return { ...source, refs };
    report.warn(messages.empty(source.name));
  } catch (error) {
    report.fail(new OperationalError(messages.unreadable(source.name, messageOf(error))));
  }
  return source;
}
