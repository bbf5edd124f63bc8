// `/submit --when-green`: the command stores a wait, and the catch-up ends it.
import { parseDescription } from "../description/index.ts";
import { blobId } from "../git/objects.ts";
import { isGreen, listChecks, namesOf } from "../github/checks.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import {
  blockOnErrors,
  checkCount,
  conflictFindings,
  describeFindings,
  isError,
} from "../lint/index.ts";
import { type Context, locatePull } from "../run/context.ts";
import { forEach } from "../run/job.ts";
import { measureSeries } from "../series/extent.ts";
import { isPermitted } from "../series/people.ts";
import { fetchSeries } from "../series/series.ts";
import { pullSlot } from "../state/records.ts";
import { hasConflict } from "../submit/guards.ts";
import { checkHeadIsOlder, slotsFor, submit } from "../submit/index.ts";
import { Refusal } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { DAY } from "../util/time.ts";
import { apologizing } from "./apology.ts";
import { keepRefusal, sendingOf } from "./fate.ts";
import type { Handler } from "./invocation.ts";
import * as say from "./messages.ts";
import { isLater, refusalSlot, stampOf, type Wait, waitsSlot, without } from "./records.ts";
import { requestFor } from "./request.ts";
import { getComment, keysOf } from "./source.ts";

/** Whether it is time to send. Refuses if that time will not come. */
async function isTime(pull: Pull, askedAt: string): Promise<boolean> {
  const checks = await listChecks(pull.repo, pull.head.commit);
  const failed = namesOf(checks, "failed");
  if (failed.length) throw new Refusal(say.checksFailed(failed));
  if (Date.now() > Date.parse(askedAt) + DAY) {
    throw new Refusal(say.waitedADay(namesOf(checks, "running"), checks.length));
  }
  return isGreen(checks);
}

const wasSent = async ({ state }: Context, url: string, ...heads: string[]) =>
  heads.includes((await state.get(pullSlot(url)))?.headCommit ?? "");

/** What would stop the series is said at once, not after an hour of checks. */
async function checkNow(context: Context, pull: Pull): Promise<void> {
  const { basedOn, problems } = parseDescription(pull.body);
  if (problems.length) throw new Refusal(say.wouldBlock(paragraphs(...problems)));
  const extent = await measureSeries(context.mirror, pull, basedOn);
  checkCount(context.config, pull, extent);
  const series = await fetchSeries(context, pull, extent);
  await blockOnErrors(context, pull, series);
  // GitHub starts no checks on a branch that conflicts, so that wait would last its whole day.
  const conflicts = conflictFindings(context.config, pull).filter(isError);
  if (conflicts.length && (await hasConflict(pull, series))) {
    throw new Refusal(say.wouldBlock(describeFindings(conflicts)));
  }
}

export const submitWhenGreen: Handler = async (context, invocation) => {
  const { pull, comment, key, onClaim } = invocation;
  const head = pull.head.commit;
  const now = () => submit(context, requestFor(context, invocation));
  // In these cases a plain /submit sends nothing new, and says why.
  if (!pull.open || (await wasSent(context, pull.url, head))) return now();
  if (await sendingOf(context, pull.url, key)) return now();
  await checkHeadIsOlder(pull, comment.createdAt);
  if (await isTime(pull, comment.createdAt)) return now();
  await checkNow(context, pull);
  const wait = { comment: stampOf(comment), digest: blobId(comment.body), head };
  await context.state.update(`wait for the checks of ${pull.url}`, async (draft) => {
    await onClaim?.(draft);
    await draft.change(waitsSlot, (waits) => {
      const other = waits?.pulls[pull.url];
      if (other && isLater(other.comment, comment)) return waits;
      return { pulls: { ...waits?.pulls, [pull.url]: wait } };
    });
  });
  return say.waiting(head);
};

/** Gives the answer, or undefined while the wait goes on. A refusal cancels the wait. */
async function conclude(context: Context, pull: Pull, wait: Wait): Promise<string | undefined> {
  if (!pull.open) throw new Refusal(say.cancelled.closed);
  if (pull.head.commit !== wait.head) throw new Refusal(say.cancelled.pushed);
  const posted = await getComment(pull.repo, wait.comment);
  const asker = posted?.comment.author;
  if (!posted || !asker || blobId(posted.comment.body) !== wait.digest) {
    throw new Refusal(say.cancelled.withdrawn);
  }
  if (!(await isPermitted(context, pull, asker.login))) {
    throw new Refusal(say.notPermitted("submit", asker.login));
  }
  if (!(await isTime(pull, posted.comment.createdAt))) return undefined;
  const key = keysOf(wait.comment).green;
  return submit(context, requestFor(context, { pull, asker, key, comment: posted.comment }));
}

/** Gives whether the wait is over. */
async function settle(context: Context, pull: Pull, wait: Wait): Promise<boolean> {
  const { comments, state } = context;
  const key = keysOf(wait.comment).green;
  const sending = await sendingOf(context, pull.url, key);
  // An unfinished sending is the outbox's affair. The wait stays, for the answer's sake.
  if (sending?.status === "open") return false;
  // A plain /submit may have overtaken it, even with newer commits.
  const isMoot = sending
    ? sending.status !== "done"
    : await wasSent(context, pull.url, wait.head, pull.head.commit);
  if (isMoot) return true;
  if (await comments.find(pull, key)) return true;
  const command = { pull, key: keysOf(wait.comment).answer };
  const outcome = async () => {
    const cancelled = !sending && (await state.get(refusalSlot(pull.url, command.key)));
    if (cancelled) return cancelled.answer;
    if (!sending || !pull.author) return conclude(context, pull, wait);
    return submit(context, { pull, key, asker: pull.author, askedAt: wait.comment.createdAt });
  };
  const answer = await apologizing(context, pull, { name: "submit --when-green", key }, () =>
    outcome().catch(async (error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      await keepRefusal(context, command, error.message);
      return error.message;
    }),
  );
  if (answer) await comments.post(pull, key, answer);
  return !!answer;
}

/** Sends or cancels each waiting series whose time has come. */
export async function settleWaits(context: Context): Promise<void> {
  const { state } = context;
  const waits = Object.entries((await state.get(waitsSlot))?.pulls ?? {});
  await state.prefetch(
    waits.flatMap(([url, { comment }]) => [
      refusalSlot(url, keysOf(comment).answer),
      ...slotsFor(url, keysOf(comment).green),
    ]),
  );
  await forEach(
    context,
    waits,
    ([url]) => url,
    async ([url, wait]) => {
      const place = locatePull(context, url);
      const pull = place && (await getPull(place));
      if (!place || (pull && !(await settle(context, pull, wait)))) return;
      await state.update(`end the wait for the checks of ${url}`, (draft) =>
        draft.change(waitsSlot, (all) =>
          all?.pulls[url]?.comment.id === wait.comment.id
            ? { pulls: without(all.pulls, url) }
            : all,
        ),
      );
    },
  );
}
