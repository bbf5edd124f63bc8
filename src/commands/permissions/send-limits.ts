// The limits that maintainers can set on sending: mails in a day, and time between versions.
import type { Config } from "../../config/schema.ts";
import type { Context } from "../../run/context.ts";
import { timeIn } from "../../series/message-id.ts";
import { lastVersion } from "../../series/versions.ts";
import { pullKey, type PullRecord } from "../../state/records.ts";
import type { Transaction } from "../../state/transaction.ts";
import type { NewVersionSend } from "../../submit/index.ts";
import { UserError } from "../../util/errors.ts";
import { DAY, HOUR, isoTime } from "../../util/time.ts";
import type { Invocation } from "../invocation.ts";
import * as messages from "./messages.ts";
import { type CountedSend, recentSendsKey } from "../records.ts";

/**
 * Returns the time from which `mails` more mails stay within a daily limit, or Infinity if they are
 * more than the limit. `sends` are those that count towards it, oldest first.
 */
function findTimeWithRoom(sends: readonly CountedSend[], mails: number, limit: number): number {
  if (mails > limit) return Infinity;
  let total = mails;
  for (const send of sends.toReversed()) {
    total += send.mails;
    if (total > limit) return Date.parse(send.at) + DAY;
  }
  return 0;
}

/** Returns why a daily limit forbids this send, or undefined if none does. */
export function findDailyLimitProblem(
  { mail }: Config,
  earlier: readonly CountedSend[],
  { at, account, mails }: CountedSend,
): string | undefined {
  const own = earlier.filter((send) => send.account === account);
  const checks = [
    { scope: "person", sends: own, limit: mail["daily-limit-per-person"] ?? Infinity },
    { scope: "bot", sends: earlier, limit: mail["daily-limit"] ?? Infinity },
  ] as const;
  const { fitsAt, ...strictest } = checks
    .map(({ scope, sends, limit }) => ({
      scope,
      limit,
      fitsAt: findTimeWithRoom(sends, mails, limit),
    }))
    .reduce((a, b) => (b.fitsAt > a.fitsAt ? b : a));
  if (fitsAt <= Date.parse(at)) return undefined;
  return messages.overDailyLimit(mails, { ...strictest, fitsAt });
}

/** Returns why it is too early for the next version, or undefined if it is not. */
export function findIntervalProblem(
  { mail }: Config,
  record: PullRecord | undefined,
  now: number,
): string | undefined {
  const hours = mail["min-hours-between-versions"];
  if (!hours) return undefined;
  const version = lastVersion(record);
  // A resend does not restart the wait. For a version that legacy GitGitGadget sent, only the
  // Message-ID has the time.
  const first = record?.sent?.find((sent) => sent.version === version && !sent.resend);
  const sentAt = first ? Date.parse(first.sentAt) : timeIn(record?.coverLetterMessageId ?? "");
  if (sentAt === undefined || now >= sentAt + hours * HOUR) return undefined;
  return messages.tooSoon(version, hours, sentAt + hours * HOUR);
}

/** Adds a send to those of the last 24 hours, or throws a `UserError` if it exceeds a limit. */
async function countSend(config: Config, transaction: Transaction, send: CountedSend) {
  if (!config.mail["daily-limit"] && !config.mail["daily-limit-per-person"]) return;
  const stored = (await transaction.get(recentSendsKey))?.sends ?? [];
  const recent = stored.filter(({ at }) => Date.parse(at) + DAY > Date.parse(send.at));
  const problem = findDailyLimitProblem(config, recent, send);
  if (problem) throw new UserError(problem);
  transaction.set(recentSendsKey, { sends: [...recent, send] });
}

/**
 * Returns `send` with the checks of the permission and the limits added. They run in the
 * transaction that stores the mails, so two runs at once cannot both take the last of a limit.
 */
export function withSendLimits(
  { config }: Context,
  invocation: Pick<Invocation, "pull" | "commenter" | "checkStillPermitted">,
  send: NewVersionSend,
): NewVersionSend {
  const { pull, commenter, checkStillPermitted } = invocation;
  const record = async (transaction: Transaction) => {
    await checkStillPermitted?.(transaction);
    if (send.version && !send.version.sent.resend) {
      const problem = findIntervalProblem(
        config,
        await transaction.get(pullKey(pull.url)),
        Date.now(),
      );
      if (problem) throw new UserError(problem);
    }
    const counted = { at: isoTime(), account: commenter.id, mails: send.mails.length };
    await countSend(config, transaction, counted);
    await send.record?.(transaction);
  };
  return { ...send, record };
}
