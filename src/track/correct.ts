// Implements `/match`, with which a maintainer says which upstream commit a patch became.
import { ignoreStatus } from "../github/client.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { pullKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { SECOND } from "../util/time.ts";
import { unique } from "../util/collections.ts";
import * as messages from "./messages.ts";
import { type Corrections, type TrackingRecord, trackingKey } from "./records.ts";
import { listSentCommits } from "./sent-route.ts";
import { allUpstreamConfigs } from "./upstream-config.ts";

/** The arguments of one `/match` command. */
export interface MatchCommand {
  /** The patch's number (from 1) or an abbreviated commit ID. If absent, all patches are meant. */
  patch?: string;
  /** An abbreviated upstream commit ID, "none" (no match) or "auto" (remove the correction). */
  target: string;
  /** The maintainer who gave the command. */
  by: string;
}

/** Lists the commit IDs of the last version that was sent, in order. */
async function sentCommits({ state }: Context, pull: Pull): Promise<string[]> {
  const record = await state.get(pullKey(pull.url));
  if (!record?.headCommit) throw new UserError(messages.nothingToMatch);
  const commits = await listSentCommits({ pull, record });
  if (!commits.length)
    throw new UserError(messages.vanished(formatPullRef(pull), record.headCommit));
  return commits;
}

/**
 * Looks up a commit in all upstream and topics repositories. Returns its full ID and its time,
 * under the field names of a stored correction.
 */
async function findUpstream(context: Context, ref: string) {
  const upstreamConfigs = await allUpstreamConfigs(context);
  const names = unique(
    upstreamConfigs.flatMap(({ repository, topics }) => [repository, topics ?? repository]),
  );
  for (const name of names) {
    const repo =
      context.repositories.find((one) => one.name === name) ?? context.mirror.sibling(name);
    const found = await ignoreStatus(
      [404, 409, 422],
      repo.get("GET /repos/{owner}/{repo}/commits/{ref}", { ref }),
    );
    if (!found) continue;
    if (found.parents.length !== 1) throw new UserError(messages.notAPatch(ref));
    return {
      twin: found.sha,
      time: Date.parse(found.commit.committer?.date ?? "") / SECOND || undefined,
    };
  }
  throw new UserError(messages.noSuchCommit(ref, names));
}

/**
 * Returns the record's corrections with `correction` set for these submitted commits, or removed if
 * it is undefined. The upstream commits that they were matched with so far become rejected, unless
 * another patch is matched with them too. Removing the last correction clears that list.
 */
function corrected(
  trackingRecord: TrackingRecord | undefined,
  commits: readonly string[],
  correction?: Corrections["patches"][string],
): Corrections {
  const { patches = {}, rejected = [] } = trackingRecord?.corrections ?? {};
  const others = Object.entries(patches).filter(([commit]) => !commits.includes(commit));
  if (!correction)
    return { patches: Object.fromEntries(others), rejected: others.length ? rejected : [] };
  const shown = trackingRecord?.standing?.patches ?? [];
  const upstreamCommitsOf = (isMeant: boolean) =>
    shown
      .filter(({ commit }) => commits.includes(commit) === isMeant)
      .flatMap(({ twins: matches }) => matches.flatMap((match) => match.commits));
  const wrong = upstreamCommitsOf(true).filter((id) => !upstreamCommitsOf(false).includes(id));
  return {
    patches: Object.fromEntries([
      ...others,
      ...commits.map((commit) => [commit, correction] as const),
    ]),
    rejected: unique([...rejected, ...wrong]).filter((id) => id !== correction.twin),
  };
}

/** Stores the correction for the next `update-prs` run, and returns the response in Markdown. */
export async function correctMatch(
  context: Context,
  pull: Pull,
  command: MatchCommand,
): Promise<string> {
  const { patch, by } = command;
  const target = command.target;
  const all = await sentCommits(context, pull);
  const isMeant = (id: string, index: number) =>
    !patch || (patch.length < 7 ? Number(patch) === index + 1 : id.startsWith(patch));
  const commits = all.filter(isMeant);
  const isCommit = target !== "none" && target !== "auto";
  if (!commits.length || (isCommit && commits.length > 1))
    throw new UserError(messages.whichPatch(all.length));
  const found = isCommit ? await findUpstream(context, target) : undefined;
  const correction = target === "auto" ? undefined : { ...found, by };
  await context.state.update(`correct a match of ${pull.url}`, (transaction) =>
    transaction.change(trackingKey(pull.url), (trackingRecord) => ({
      ...trackingRecord,
      corrections: corrected(trackingRecord, commits, correction),
    })),
  );
  const number = patch ? all.findIndex(isMeant) + 1 : undefined;
  return messages.corrected(number, found?.twin ?? target, pull.open);
}
