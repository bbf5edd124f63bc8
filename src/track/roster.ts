// Which pull requests a run looks at.
import { getPull, listOpenPulls, nameOf, type Pull, type PullRef } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { forEach } from "../run/job.ts";
import { pullSlot, rootSlot } from "../state/records.ts";
import { DamagedRecord } from "../state/slot.ts";
import { unique } from "./collections.ts";
import { followedSlot, trackSlot } from "./records.ts";
import type { Tracked } from "./survey.ts";

export interface Closed {
  url: string;
  place: PullRef;
  /** Whether it has yet to be taken out of `openPRs`. */
  isListed: boolean;
}

export interface Roster {
  /** Every open pull request that was submitted, so also one that was reopened. */
  open: Tracked[];
  /** Those that were open at the last run, or wait for their release. */
  closed: Closed[];
}

export async function readRoster(context: Context): Promise<Roster> {
  const { state, served, report } = context;
  const [root, followed, listings] = await Promise.all([
    state.get(rootSlot),
    state.get(followedSlot),
    Promise.all(served.map(listOpenPulls)),
  ]);
  const pulls = new Map<string, Pull>(listings.flat().map((pull) => [pull.url, pull]));
  const listed = new Set(Object.keys(root?.openPRs ?? {}));
  const absent = unique([...listed, ...(followed?.pulls ?? [])]).flatMap((url) => {
    const place = !pulls.has(url) && locatePull(context, url);
    return place ? { url, place, isListed: listed.has(url) } : [];
  });
  await state.prefetch([
    ...[...pulls.keys()].map(pullSlot),
    ...[...pulls.keys(), ...absent.map(({ url }) => url)].map(trackSlot),
  ]);

  const isSound = async (url: string, name: string) => {
    try {
      await state.get(trackSlot(url));
      if (pulls.has(url)) await state.get(pullSlot(url));
      return true;
    } catch (error) {
      if (!(error instanceof DamagedRecord)) throw error;
      report.fail(error, name);
      return false;
    }
  };
  const closed: Closed[] = [];
  await forEach(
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
  const open: Tracked[] = [];
  for (const [url, pull] of pulls) {
    const record = (await isSound(url, nameOf(pull))) ? await state.get(pullSlot(url)) : undefined;
    if (record?.headCommit) open.push({ pull, record, track: await state.get(trackSlot(url)) });
  }
  return { open, closed };
}
