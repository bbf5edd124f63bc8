// The versions of a series that were sent and their patches, for `/reply` and `/trailers`.
import type { Commit } from "../git/commits.ts";
import { asLines } from "../git/git.ts";
import { isMissingRef } from "../git/transfer.ts";
import type { Pull } from "../github/pulls.ts";
import { reconstructLegacyVersion } from "../legacy/versions.ts";
import type { Context } from "../run/context.ts";
import { fetchSeries } from "../series/series.ts";
import { lastSent, pullKey, type SentVersion } from "../state/records.ts";
import { UserError } from "../util/errors.ts";

export interface SentPatch {
  mail: SentVersion["mails"][number];
  commit: Commit;
  diff: string;
}

export const commitsOf = ({ mails }: SentVersion): string[] =>
  mails.flatMap(({ commit }) => commit ?? []);

/**
 * Lists the versions that were sent, oldest first. Empty if the pull request was never submitted.
 */
export async function sentVersions(context: Context, pull: Pull): Promise<SentVersion[]> {
  const record = await context.state.get(pullKey(pull.url));
  const legacy =
    record && !lastSent(record) ? await reconstructLegacyVersion(context, pull, record) : undefined;
  return [...(record?.sent ?? []), ...(legacy ? [legacy] : [])];
}

/** Fetches the commit and diff of each patch in a version. Empty if they are gone or too large. */
export async function fetchPatches(
  context: Context,
  pull: Pull,
  version: SentVersion,
): Promise<SentPatch[]> {
  const { base, head, mails } = version;
  try {
    const { git, commits } = await fetchSeries(context, pull, {
      base,
      head,
      count: commitsOf(version).length,
    });
    const input = asLines(commits.map(({ id }) => id));
    const log = await git.text(["diff-tree", "--stdin", "--always", "-p", "-M"], { input });
    const diffs = log.split(/^[\da-f]{40}$/m).slice(1);
    return commits.flatMap((commit, index) => {
      const mail = mails.find((sent) => sent.commit === commit.id);
      return mail ? [{ mail, commit, diff: diffs[index] ?? "" }] : [];
    });
  } catch (error) {
    if (isMissingRef(error) || error instanceof UserError) return [];
    throw error;
  }
}
