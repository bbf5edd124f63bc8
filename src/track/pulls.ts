// Lists the pull requests that an `update-prs` run works on.
import { getPull, listOpenPulls, formatPullRef, type Pull, type PullRef } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { pullKey, rootKey } from "../state/records.ts";
import { InvalidRecordError, type StateKey } from "../state/key.ts";
import { unique } from "../util/collections.ts";
import { followedKey, trackingKey } from "./records.ts";
import type { TrackedPull } from "./scan.ts";

/** A closed pull request that the state still lists as open, or that waits for its release. */
export interface ClosedPull {
  url: string;
  pullRef: PullRef;
  /** Whether `openPRs` still lists it. */
  isListed: boolean;
}

/** Lists more records to fetch for these open pull requests. Sharing a batch saves requests. */
export type MoreKeys = (urls: readonly string[]) => StateKey<unknown>[];

export interface TrackedPulls {
  /** Every open pull request, whether or not it was submitted. */
  all: Pull[];
  /** Every open pull request that was submitted, including those that were reopened. */
  open: TrackedPull[];
  /** The pull requests that were closed since the last run, or that wait for their release. */
  closed: ClosedPull[];
}

/**
 * Compares GitHub's open pull requests with those in the state. A pull request with an invalid
 * record is reported as a failure and left out.
 */
export async function listTrackedPulls(
  context: Context,
  moreKeys: MoreKeys,
): Promise<TrackedPulls> {
  const { state, repositories, report } = context;
  const [root, followed, listings] = await Promise.all([
    state.get(rootKey),
    state.get(followedKey),
    Promise.all(repositories.map(listOpenPulls)),
  ]);
  const pulls = new Map<string, Pull>(listings.flat().map((pull) => [pull.url, pull]));
  const listed = new Set(Object.keys(root?.openPRs ?? {}));
  const absent = unique([...listed, ...(followed?.pulls ?? [])]).flatMap((url) => {
    const pullRef = !pulls.has(url) && locatePull(context, url);
    return pullRef ? { url, pullRef, isListed: listed.has(url) } : [];
  });
  await state.prefetch([
    ...[...pulls.keys()].map(pullKey),
    ...[...pulls.keys(), ...absent.map(({ url }) => url)].map(trackingKey),
    ...moreKeys([...pulls.keys()]),
  ]);

  const hasValidRecords = async (url: string, name: string) => {
    try {
      await state.get(trackingKey(url));
      if (pulls.has(url)) await state.get(pullKey(url));
      return true;
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) throw error;
      report.fail(error, name);
      return false;
    }
  };
  const closed: ClosedPull[] = [];
  await processEach(
    context,
    absent,
    ({ pullRef }) => formatPullRef(pullRef),
    async (one) => {
      // Check that it is really closed. GitHub's listing can skip a pull request when another one
      // is closed between the requests for two pages.
      const pull = one.isListed ? await getPull(one.pullRef) : undefined;
      if (pull?.open) pulls.set(pull.url, pull);
      else if (await hasValidRecords(one.url, formatPullRef(one.pullRef))) closed.push(one);
    },
  );
  const open: TrackedPull[] = [];
  for (const [url, pull] of pulls) {
    const record = (await hasValidRecords(url, formatPullRef(pull)))
      ? await state.get(pullKey(url))
      : undefined;
    if (record?.headCommit)
      open.push({ pull, record, trackingRecord: await state.get(trackingKey(url)) });
  }
  return { all: [...pulls.values()], open, closed };
}
