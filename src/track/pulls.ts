// Which pull requests a run looks at.
import { getPull, listOpenPulls, nameOf, type Pull, type PullRef } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { pullKey, rootKey } from "../state/records.ts";
import { InvalidRecordError } from "../state/key.ts";
import { unique } from "./collections.ts";
import { followedKey, trackingKey } from "./records.ts";
import type { TrackedPull } from "./scan.ts";

export interface Closed {
  url: string;
  place: PullRef;
  /** Whether it has yet to be taken out of `openPRs`. */
  isListed: boolean;
}

export interface TrackedPulls {
  /** Every open pull request that was submitted, so also one that was reopened. */
  open: TrackedPull[];
  /** Those that were open at the last run, or wait for their release. */
  closed: Closed[];
}

export async function listTrackedPulls(context: Context): Promise<TrackedPulls> {
  const { state, repositories: served, report } = context;
  const [root, followed, listings] = await Promise.all([
    state.get(rootKey),
    state.get(followedKey),
    Promise.all(served.map(listOpenPulls)),
  ]);
  const pulls = new Map<string, Pull>(listings.flat().map((pull) => [pull.url, pull]));
  const listed = new Set(Object.keys(root?.openPRs ?? {}));
  const absent = unique([...listed, ...(followed?.pulls ?? [])]).flatMap((url) => {
    const place = !pulls.has(url) && locatePull(context, url);
    return place ? { url, place, isListed: listed.has(url) } : [];
  });
  await state.prefetch([
    ...[...pulls.keys()].map(pullKey),
    ...[...pulls.keys(), ...absent.map(({ url }) => url)].map(trackingKey),
  ]);

  const isSound = async (url: string, name: string) => {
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
  const closed: Closed[] = [];
  await processEach(
    context,
    absent,
    ({ place }) => nameOf(place),
    async (one) => {
      // A listing can skip a pull request when another closes between two of its pages.
      const pull = one.isListed ? await getPull(one.place) : undefined;
      if (pull?.open) pulls.set(pull.url, pull);
      else if (await isSound(one.url, nameOf(one.place))) closed.push(one);
    },
  );
  const open: TrackedPull[] = [];
  for (const [url, pull] of pulls) {
    const record = (await isSound(url, nameOf(pull))) ? await state.get(pullKey(url)) : undefined;
    if (record?.headCommit) open.push({ pull, record, track: await state.get(trackingKey(url)) });
  }
  return { open, closed };
}
