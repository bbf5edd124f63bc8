// Finds the project's main branch, which an empty mirror gets from upstream.
import { ifAvailable } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import { OperationalError } from "../../util/errors.ts";
import { listBranches } from "../connect.ts";
import type { SourceCommit } from "../project-workflows.ts";
import type { Configuration } from "./configuration.ts";

const KILOBYTES_PER_GB = 1024 * 1024;
/** The most that GitHub accepts in one push, in kilobytes. */
const PUSH_LIMIT = 2 * KILOBYTES_PER_GB;

export const HUGE_HISTORY_ADVICE =
  "Fork the project on GitHub, which copies nothing, and run init on the fork. Or push the main " +
  "branch yourself in parts, oldest commits first, and run init again.";

/** Returns `owner/name` if `source` is on the mirror's server, whether it is a name or a URL. */
export function nameOnServer({ settings }: Services, source: string): string | undefined {
  const name = source.replace(`${settings.serverUrl}/`, "").replace(/(\.git)?\/?$/, "");
  return /^\w[\w.-]*\/[\w.-]+$/.test(name) ? name : undefined;
}

/** Throws if GitHub says that `source` is too large for one push. Other servers do not tell. */
export async function refuseHugeHistory(services: Services, source: string): Promise<void> {
  const name = nameOnServer(services, source);
  if (!name) return;
  const info = await ifAvailable(services.mirror.sibling(name).get("GET /repos/{owner}/{repo}"));
  const size = info?.size ?? 0;
  if (size <= PUSH_LIMIT) return;
  throw new OperationalError(
    `${name} has ${(size / KILOBYTES_PER_GB).toFixed(1)} GB of history, and GitHub accepts at most 2 GB in one push. ${HUGE_HISTORY_ADVICE}`,
  );
}

/** Finds the main branch's commit: in the mirror, whose branches are `heads`, or else upstream. */
export async function findMain(
  services: Services,
  heads: ReadonlyMap<string, string>,
  { main, config }: Configuration,
): Promise<SourceCommit> {
  const here = heads.get(main);
  if (here) return { source: services.mirror.name, commit: here };
  const sources = config.sync.filter(({ prefix }) => !prefix).map(({ from }) => from);
  for (const source of new Set([config.upstream.repository ?? [], sources].flat())) {
    const commit = (await listBranches(services, source)).get(main);
    if (!commit) continue;
    await refuseHugeHistory(services, source);
    return { source, commit };
  }
  throw new OperationalError(
    `${services.mirror.name} has no branch ${main}. Push the project's main branch, say with ` +
      "--upstream where to copy it from, or name it with --main-branch.",
  );
}
