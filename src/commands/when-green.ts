// `/submit --when-green`: the command stores a wait, and the catch-up ends it.
import { parseDescription } from "../description/index.ts";
import { blobId } from "../git/objects.ts";
import { isGreen, listChecks, namesOf } from "../github/checks.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import {
  blockOnErrors,
  checkCommitCount,
  conflictFindings,
  describeFindings,
  isError,
} from "../lint/index.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach } from "../run/job.ts";
import { resolveSeriesRange } from "../series/range.ts";
import { isPermitted } from "../series/people.ts";
import { fetchSeries } from "../series/series.ts";
import { pullKey } from "../state/records.ts";
import { hasConflict } from "../submit/guards.ts";
import { checkHeadIsOlder, stateKeysFor, submit } from "../submit/index.ts";
import { UserError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import { DAY } from "../util/time.ts";
import { withFailureComment } from "./failure-comment.ts";
import { storeRejection, findOutboxEntry } from "./send-outcome.ts";
import type { Handler } from "./invocation.ts";
import * as messages from "./messages.ts";
import { isLater, rejectionKey, stampOf, type Wait, waitsKey, without } from "./records.ts";
import { requestFor } from "./request.ts";
import { getComment, keysOf } from "./source.ts";

/** Whether it is time to send. Refuses if that time will not come. */
async function checksPassed(pull: Pull, askedAt: string): Promise<boolean> {
  const checks = await listChecks(pull.repo, pull.head.commit);
  const failed = namesOf(checks, "failed");
  if (failed.length) throw new UserError(messages.checksFailed(failed));
  if (Date.now() > Date.parse(askedAt) + DAY) {
    throw new UserError(messages.waitedADay(namesOf(checks, "running"), checks.length));
  }
  return isGreen(checks);
}

const wasSent = async ({ state }: Context, url: string, ...heads: string[]) =>
  heads.includes((await state.get(pullKey(url)))?.headCommit ?? "");

/** What would stop the series is said at once, not after an hour of checks. */
async function checkNow(context: Context, pull: Pull): Promise<void> {
  const { basedOn, problems } = parseDescription(pull.body);
  if (problems.length) throw new UserError(messages.wouldBlock(paragraphs(...problems)));
  const extent = await resolveSeriesRange(context.mirror, pull, basedOn);
  checkCommitCount(context.config, pull, extent);
  const series = await fetchSeries(context, pull, extent);
  await blockOnErrors(context, pull, series);
  // GitHub starts no checks on a branch that conflicts, so that wait would last its whole day.
  const conflicts = conflictFindings(context.config, pull).filter(isError);
  if (conflicts.length && (await hasConflict(pull, series))) {
    throw new UserError(messages.wouldBlock(describeFindings(conflicts)));
  }
}

export const submitWhenGreen: Handler = async (context, invocation) => {
  const { pull, comment, key, onClaim } = invocation;
  const head = pull.head.commit;
  const now = () => submit(context, requestFor(context, invocation));
  // In these cases a plain /submit sends nothing new, and says why.
  if (!pull.open || (await wasSent(context, pull.url, head))) return now();
  if (await findOutboxEntry(context, pull.url, key)) return now();
  await checkHeadIsOlder(pull, comment.createdAt);
  if (await checksPassed(pull, comment.createdAt)) return now();
  await checkNow(context, pull);
  const wait = { comment: stampOf(comment), digest: blobId(comment.body), head };
  await context.state.update(`wait for the checks of ${pull.url}`, async (transaction) => {
    await onClaim?.(transaction);
    await transaction.change(waitsKey, (waits) => {
      const other = waits?.pulls[pull.url];
      if (other && isLater(other.comment, comment)) return waits;
      return { pulls: { ...waits?.pulls, [pull.url]: wait } };
    });
  });
  return messages.waiting(head);
};

/** Gives the answer, or undefined while the wait goes on. A refusal cancels the wait. */
async function evaluateWait(context: Context, pull: Pull, wait: Wait): Promise<string | undefined> {
  if (!pull.open) throw new UserError(messages.cancelled.closed);
  if (pull.head.commit !== wait.head) throw new UserError(messages.cancelled.pushed);
  const posted = await getComment(pull.repo, wait.comment);
  const commenter = posted?.comment.author;
  if (!posted || !commenter || blobId(posted.comment.body) !== wait.digest) {
    throw new UserError(messages.cancelled.withdrawn);
  }
  if (!(await isPermitted(context, pull, commenter.login))) {
    throw new UserError(messages.notPermitted("submit", commenter.login));
  }
  if (!(await checksPassed(pull, posted.comment.createdAt))) return undefined;
  const key = keysOf(wait.comment).green;
  return submit(context, requestFor(context, { pull, commenter, key, comment: posted.comment }));
}

/** Gives whether the wait is over. */
async function settle(context: Context, pull: Pull, wait: Wait): Promise<boolean> {
  const { comments, state } = context;
  const key = keysOf(wait.comment).green;
  const sending = await findOutboxEntry(context, pull.url, key);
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
    const cancelled = !sending && (await state.get(rejectionKey(pull.url, command.key)));
    if (cancelled) return cancelled.answer;
    if (!sending || !pull.author) return evaluateWait(context, pull, wait);
    return submit(context, { pull, key, commenter: pull.author, askedAt: wait.comment.createdAt });
  };
  const answer = await withFailureComment(context, pull, { name: "submit --when-green", key }, () =>
    outcome().catch(async (error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      await storeRejection(context, command, error.message);
      return error.message;
    }),
  );
  if (answer) await comments.post(pull, key, answer);
  return !!answer;
}

/** Sends or cancels each waiting series whose time has come. */
export async function processWaitingSubmits(context: Context): Promise<void> {
  const { state } = context;
  const waits = Object.entries((await state.get(waitsKey))?.pulls ?? {});
  await state.prefetch(
    waits.flatMap(([url, { comment }]) => [
      rejectionKey(url, keysOf(comment).answer),
      ...stateKeysFor(url, keysOf(comment).green),
    ]),
  );
  await processEach(
    context,
    waits,
    ([url]) => url,
    async ([url, wait]) => {
      const place = locatePull(context, url);
      const pull = place && (await getPull(place));
      if (!place || (pull && !(await settle(context, pull, wait)))) return;
      await state.update(`end the wait for the checks of ${url}`, (transaction) =>
        transaction.change(waitsKey, (all) =>
          all?.pulls[url]?.comment.id === wait.comment.id
            ? { pulls: without(all.pulls, url) }
            : all,
        ),
      );
    },
  );
}
