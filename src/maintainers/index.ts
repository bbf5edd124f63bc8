// The one way to the maintainers of a series, for /submit, /resend, /preview, /reviewers and the
// `preview` command. It loads the rest of this folder only if `maintainers` is configured.
import { branchTip } from "../github/contents.ts";
import type { Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import type { MaintainersQuery, SeriesMaintainers } from "./find.ts";

export type { SeriesMaintainers };

/** Finds who gets each patch. Returns undefined if the project has no `maintainers` setting. */
export async function findMaintainers(
  query: MaintainersQuery,
): Promise<SeriesMaintainers | undefined> {
  const setting = query.config.maintainers;
  if (!setting) return undefined;
  const { findInMaintainersFiles } = await import("./find.ts");
  return findInMaintainersFiles(setting, query);
}

/** Calls `findMaintainers` with a pull request's base branch, and reports the warnings. */
export async function findPullMaintainers(
  { config, report }: Context,
  { repo, base: { branch } }: Pull,
  query: Omit<MaintainersQuery, "config" | "base">,
): Promise<SeriesMaintainers | undefined> {
  const base = async () => {
    const commit = await branchTip(repo, branch);
    if (commit) return { branch, commit, remote: repo.remote };
    throw new OperationalError(
      `The base branch ${branch} no longer exists. Change the pull request's base.`,
    );
  };
  const found = await findMaintainers({ ...query, config, base });
  for (const warning of found?.warnings ?? []) report.warn(warning);
  return found;
}
