// A maintainer's word on which upstream commit a patch is.
import { ignoreStatus } from "../github/client.ts";
import { nameOf, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { listSpan } from "../series/range.ts";
import { lastSent, pullKey } from "../state/records.ts";
import { UserError } from "../util/errors.ts";
import { SECOND } from "../util/time.ts";
import { unique } from "./collections.ts";
import * as messages from "./messages.ts";
import { type Corrections, type TrackingRecord, trackingKey } from "./records.ts";
import { allTrackings } from "./upstream-config.ts";

export interface Correction {
  /** A number from 1, or the start of a submitted commit's ID. Absent for every patch. */
  patch?: string;
  /** The start of an upstream commit's ID, "none" or "auto". */
  twin: string;
  by: string;
}

async function sentCommits({ state }: Context, pull: Pull): Promise<string[]> {
  const record = await state.get(pullKey(pull.url));
  if (!record?.headCommit) throw new UserError(messages.nothingToMatch);
  const sent = lastSent(record);
  if (sent) return sent.mails.flatMap(({ commit }) => commit ?? []);
  const { baseCommit = pull.base.branch, headCommit } = record;
  const span = await ignoreStatus([404, 422], listSpan(pull.repo, baseCommit, headCommit));
  if (!span?.length) throw new UserError(messages.vanished(nameOf(pull), headCommit));
  return span.map(({ id }) => id);
}

async function findUpstream(context: Context, ref: string) {
  const trackings = await allTrackings(context);
  const names = unique(
    trackings.flatMap(({ repository, topics }) => [repository, topics ?? repository]),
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

function corrected(
  track: TrackingRecord | undefined,
  commits: readonly string[],
  verdict?: Corrections["patches"][string],
): Corrections {
  const { patches = {}, rejected = [] } = track?.corrections ?? {};
  const others = Object.entries(patches).filter(([commit]) => !commits.includes(commit));
  if (!verdict)
    return { patches: Object.fromEntries(others), rejected: others.length ? rejected : [] };
  const shown = track?.standing?.patches ?? [];
  const twinsOf = (isMeant: boolean) =>
    shown
      .filter(({ commit }) => commits.includes(commit) === isMeant)
      .flatMap(({ twins }) => twins.flatMap((twin) => twin.commits));
  const wrong = twinsOf(true).filter((id) => !twinsOf(false).includes(id));
  return {
    patches: Object.fromEntries([
      ...others,
      ...commits.map((commit) => [commit, verdict] as const),
    ]),
    rejected: unique([...rejected, ...wrong]).filter((id) => id !== verdict.twin),
  };
}

/** Stores the correction for the next `update-prs`, and gives the answer in Markdown. */
export async function correctMatch(
  context: Context,
  pull: Pull,
  { patch, twin, by }: Correction,
): Promise<string> {
  const all = await sentCommits(context, pull);
  const isMeant = (id: string, index: number) =>
    !patch || (patch.length < 7 ? Number(patch) === index + 1 : id.startsWith(patch));
  const commits = all.filter(isMeant);
  const isCommit = twin !== "none" && twin !== "auto";
  if (!commits.length || (isCommit && commits.length > 1))
    throw new UserError(messages.whichPatch(all.length));
  const found = isCommit ? await findUpstream(context, twin) : undefined;
  const verdict = twin === "auto" ? undefined : { ...found, by };
  await context.state.update(`correct a match of ${pull.url}`, (transaction) =>
    transaction.change(trackingKey(pull.url), (track) => ({
      ...track,
      corrections: corrected(track, commits, verdict),
    })),
  );
  const number = patch ? all.findIndex(isMeant) + 1 : undefined;
  return messages.corrected(number, found?.twin ?? twin, pull.open);
}
