import { holdLimitsOf } from "../config/hold-limits.ts";
import { getPull, listOpenPulls, formatPullRef, type Pull, type PullRef } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach, type Job, type Trigger } from "../run/job.ts";
import { startOverdueWorkflows } from "../schedules/overdue.ts";
import { dispatchesKey } from "../schedules/records.ts";
import { setVersionLabels } from "../series/labels.ts";
import { pullKey, rootKey } from "../state/records.ts";
import { OperationalError } from "../util/errors.ts";
import { plural } from "../util/text.ts";
import { checkPull, fetchFingerprint } from "./check.ts";
import * as messages from "./messages.ts";
import { expireOldChecks } from "./old-checks.ts";
import { type LastCheck, lastCheckKey, welcomeKey } from "./records.ts";
import { checkFingerprint, isDue, prerequisiteOf } from "./last-check.ts";

interface PullEventPayload {
  action?: string;
  pull_request?: { number: number };
  sender?: { type?: string };
}

/**
 * The event actions that always cause a check. Other actions, such as edits and label changes,
 * cause one only if they changed something that the lint result depends on.
 */
const PUSH_ACTIONS = ["opened", "reopened", "synchronize"];

const payloadOf = ({ event, payload }: Trigger): PullEventPayload =>
  event.startsWith("pull_request") ? (payload as PullEventPayload) : {};

/**
 * Stores the results of the checks, by pull request URL. The same write removes the entries for
 * which `isGone` is true. If nothing was checked, nothing is written: the cleanup can wait.
 */
async function storeChecks(
  { state }: Context,
  checked: ReadonlyMap<string, LastCheck>,
  isGone: (url: string) => boolean = () => false,
): Promise<void> {
  if (!checked.size) return;
  await state.update(`note the check of ${plural(checked.size, "pull request")}`, (transaction) =>
    transaction.change(lastCheckKey, (stored) => {
      const kept = Object.entries(stored?.seen ?? {}).filter(([url]) => !isGone(url));
      const verified = stored ? stored.verified : true;
      const added = [...checked].map(
        ([url, check]) => [url, verified ? check : { ...check, verified: true }] as const,
      );
      return { seen: Object.fromEntries([...kept, ...added]), verified };
    }),
  );
}

/** Checks one pull request. Unless `force` is set, skips it if its last check is still valid. */
async function handlePull(context: Context, ref: PullRef, force: boolean): Promise<void> {
  const { state, report } = context;
  const pull = await getPull(ref);
  if (!pull) throw new OperationalError(`${formatPullRef(ref)} does not exist. Check the number.`);
  if (!pull.open) {
    report.info(`${formatPullRef(pull)} is closed, so there is nothing to check.`);
    return;
  }
  await state.prefetch([
    lastCheckKey,
    dispatchesKey,
    rootKey,
    pullKey(pull.url),
    welcomeKey(pull.author?.id ?? 0),
  ]);
  const previous = (await state.get(lastCheckKey))?.seen?.[pull.url];
  if (!force && !isDue(previous, await fetchFingerprint(context, pull), pull.body)) {
    report.info(`${formatPullRef(pull)} has not changed since its last check.`);
    return;
  }
  const seen = await checkPull(context, pull, previous);
  if (seen) await storeChecks(context, new Map([[pull.url, seen]]));
}

/** The scheduled run: checks every open pull request whose last check is missing or outdated. */
async function catchUp(context: Context): Promise<void> {
  const { state, config, repositories } = context;
  const pulls = (await Promise.all(repositories.map(listOpenPulls))).flat();
  if (!pulls.length) return;
  await state.prefetch([lastCheckKey, rootKey, ...pulls.map(({ url }) => pullKey(url))]);
  await expireOldChecks(context, pulls);
  const seen = (await state.get(lastCheckKey))?.seen ?? {};
  const byName = new Map(pulls.map((pull) => [formatPullRef(pull), pull]));
  const needsCheck = (pull: Pull) => {
    const prerequisite = byName.get(formatPullRef({ ...pull, number: prerequisiteOf(pull) ?? 0 }));
    return isDue(
      seen[pull.url],
      checkFingerprint(config.lint, pull, prerequisite, holdLimitsOf(config)),
      pull.body,
    );
  };
  const due = new Set(pulls.filter(needsCheck));
  await state.prefetch([...due].map(({ author }) => welcomeKey(author?.id ?? 0)));

  const checked = new Map<string, LastCheck>();
  // Start with the most recently updated pull requests, because someone is probably waiting for
  // those, and the API request budget may run out.
  const newestFirst = pulls.toSorted((a, b) => b.updatedAt.localeCompare(a.updatedAt));
  await processEach(context, newestFirst, formatPullRef, async (listed) => {
    // No check is needed, but a push and a `/submit` at the same time can leave wrong labels. This
    // makes a request only if the labels are wrong.
    if (!due.has(listed)) return setVersionLabels(listed, await state.get(pullKey(listed.url)));
    const pull = await getPull(listed);
    const result = pull?.open && (await checkPull(context, pull, seen[pull.url]));
    if (result) checked.set(listed.url, result);
  });
  const open = new Set(pulls.map(({ url }) => url));
  // Keep entries that another run added meanwhile, and those of repositories that were not listed.
  const isClosed = (url: string) => url in seen && !open.has(url) && !!locatePull(context, url);
  await storeChecks(context, checked, isClosed);
}

/** The `handle-push` job. It checks the pull request of an event or URL, or else all open ones. */
export const job: Job = {
  name: "handle-push",
  outputs: { checked: 0, blocked: 0, welcomed: 0 },
  priority: (trigger) =>
    (trigger.url ?? payloadOf(trigger).pull_request) ? "command" : "background",
  ignores: (trigger) =>
    payloadOf(trigger).action === "closed" ? "The pull request is closed." : undefined,

  async run(context, trigger) {
    const { mirror, repositories } = context;
    const { action = "", pull_request: event, sender } = payloadOf(trigger);
    if (trigger.url) {
      const pull = locatePull(context, trigger.url);
      const names = repositories.map(({ name }) => name);
      if (!pull) throw new OperationalError(messages.notServed(trigger.url, names));
      await handlePull(context, pull, true);
    } else if (event) {
      const isPush = PUSH_ACTIONS.includes(action);
      await handlePull(context, { repo: mirror, number: event.number }, isPush);
      // Labels and edits may be the bot's own work, even under a person's token. Pushes never are.
      if (isPush && sender?.type !== "Bot") await startOverdueWorkflows(context);
    } else await catchUp(context);
  },
};
