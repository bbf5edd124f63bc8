// Refuses the first version of a pull request if another pull request has sent the same series. The
// list would otherwise get it twice, as two unrelated v1.
import { createHash } from "node:crypto";
import * as z from "zod";
import type { Commit } from "../git/commits.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import type { NewVersionSend } from "../outbox/start-send.ts";
import { withVersion } from "../outbox/sent-version.ts";
import { type Context, locatePull } from "../run/context.ts";
import { firstMailsOf, lastVersion } from "../series/versions.ts";
import { defineRecord } from "../state/key.ts";
import { commitKey, mailKey, type PullRecord } from "../state/records.ts";
import type { Transaction } from "../state/transaction.ts";
import { UserError } from "../util/errors.ts";
import { partlySentVersion } from "./decide.ts";
import * as messages from "./messages.ts";
import type { PreparedVersion } from "./prepare.ts";
import { readSubmissionState } from "./submission-state.ts";

/** A hash of the parts of a commit that a rebase does not change: author, date and subject. */
const fingerprintOf = ({ author, subject }: Commit) =>
  createHash("sha256")
    .update([author.address, author.time, author.zone, subject].join("\n"))
    .digest("hex")
    .slice(0, 20);

/** The fingerprints of the patches that each pull request last sent, by that of the first patch. */
const fingerprintsKey = (first: string) =>
  defineRecord(
    `gitgitgadget:series:${first}`,
    z.object({ pulls: z.record(z.string(), z.array(z.string())) }),
  );

/**
 * Whether the patches `ours` repeat the series `theirs`. A part of a series does not, because the
 * author may be splitting it. If that series' pull request is closed, a rework of it counts too.
 */
export function repeatsSeries(ours: string[], theirs: string[], isClosed: boolean): boolean {
  const shared = theirs.filter((patch) => ours.includes(patch)).length;
  return shared > 0 && (shared === theirs.length || (isClosed && ours.length >= theirs.length));
}

/** Returns the commits of each version. Legacy GitGitGadget stored only the last version's head. */
const sentCommitsOf = ({ sent = [], headCommit }: PullRecord): string[][] =>
  sent.length
    ? sent.map(({ mails }) => mails.flatMap(({ commit }) => commit ?? []))
    : [headCommit ? [headCommit] : []];

/** Returns the URLs of the pull requests that have started to send one of these commits. */
async function pullsWithCommits(transaction: Transaction, ids: string[]): Promise<string[]> {
  const messageIds = await Promise.all(ids.map((id) => transaction.get(commitKey(id))));
  const keys = messageIds.flatMap((some = []) => some.map(mailKey));
  const mails = await Promise.all(keys.map((key) => transaction.get(key)));
  return mails.flatMap((mail) => mail?.pullRequestURL ?? []);
}

/** Throws a UserError if another pull request has sent these commits, unless this one continues it. */
async function checkNotSentElsewhere(
  context: Context,
  transaction: Transaction,
  pull: Pull,
  { series: { commits }, input }: PreparedVersion,
): Promise<void> {
  const ids = commits.map(({ id }) => id);
  const fingerprints = commits.map(fingerprintOf);
  const similar = (await transaction.get(fingerprintsKey(fingerprints[0] ?? "")))?.pulls ?? {};
  const urls = new Set([...(await pullsWithCommits(transaction, ids)), ...Object.keys(similar)]);
  urls.delete(pull.url);

  let latest: { earlier: Pull; record: PullRecord } | undefined;
  for (const url of urls) {
    const history = await readSubmissionState(transaction, url);
    const { unfinished } = history;
    const started = unfinished?.status === "open" ? unfinished.version : partlySentVersion(history);
    const record = started ? withVersion(history.record, url, started) : history.record;
    // A higher version number, from a `Version:` footer, continues the earlier series.
    if (!record || lastVersion(record) < Math.max(input.version, lastVersion(latest?.record)))
      continue;
    const ref = locatePull(context, url);
    const earlier = ref && (await getPull(ref));
    // The same patches for another base branch are a backport.
    if (earlier?.base.branch !== pull.base.branch) continue;
    const isRepeat =
      sentCommitsOf(record).some((theirs) => repeatsSeries(ids, theirs, !earlier.open)) ||
      (!earlier.open && repeatsSeries(fingerprints, similar[url] ?? [], true));
    if (isRepeat) latest = { earlier, record };
  }
  if (!latest) return;
  const { earlier, record } = latest;
  throw new UserError(
    messages.sentElsewhere(earlier, lastVersion(record), firstMailsOf(record)[0]),
  );
}

/**
 * Adds two steps to the claim of a version: it stores the series' fingerprints and, for a pull
 * request's first version, checks them. As part of the claim, the check needs no request of its own,
 * and of two pull requests that are submitted at once only one passes.
 */
export function unlessSentElsewhere(
  context: Context,
  pull: Pull,
  prepared: PreparedVersion,
  send: NewVersionSend,
): NewVersionSend {
  const fingerprints = prepared.series.commits.map(fingerprintOf);
  const record = async (transaction: Transaction) => {
    await Promise.all([
      send.record?.(transaction),
      transaction.change(fingerprintsKey(fingerprints[0] ?? ""), (stored) => ({
        pulls: { ...stored?.pulls, [pull.url]: fingerprints },
      })),
    ]);
    const isFirst = !prepared.input.comparedWith;
    if (isFirst) await checkNotSentElsewhere(context, transaction, pull, prepared);
  };
  return { ...send, record };
}
