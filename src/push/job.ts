import { getPull, listOpenPulls, nameOf, type Pull, type PullRef } from "../github/pulls.ts";
import { type Context, locatePull } from "../run/context.ts";
import { processEach, type Job, type Trigger } from "../run/job.ts";
import { setVersionLabels } from "../series/labels.ts";
import { pullKey, rootKey } from "../state/records.ts";
import { OperationalError } from "../util/errors.ts";
import { plural } from "../util/text.ts";
import { checkPull, currentBasis } from "./check.ts";
import * as messages from "./messages.ts";
import { type LastCheck, lastCheckKey, welcomeKey } from "./records.ts";
import { basisOf, isDue, prerequisiteOf } from "./last-check.ts";

interface Payload {
  action?: string;
  pull_request?: { number: number };
}

/** After these a pull request is checked in any case. Most edits and labels change no verdict. */
const PUSHES = ["opened", "reopened", "synchronize"];

const payloadOf = ({ event, payload }: Trigger): Payload =>
  event.startsWith("pull_request") ? (payload as Payload) : {};

/** `isGone` picks the URLs to forget, which alone is not worth a write. */
async function remember(
  { state }: Context,
  checked: ReadonlyMap<string, LastCheck>,
  isGone: (url: string) => boolean = () => false,
): Promise<void> {
  if (!checked.size) return;
  await state.update(`note the check of ${plural(checked.size, "pull request")}`, (transaction) =>
    transaction.change(lastCheckKey, (stored) => {
      const kept = Object.entries(stored?.seen ?? {}).filter(([url]) => !isGone(url));
      return { seen: Object.fromEntries([...kept, ...checked]) };
    }),
  );
}

async function handleOne(context: Context, ref: PullRef, always: boolean): Promise<void> {
  const { state, report } = context;
  const pull = await getPull(ref);
  if (!pull) throw new OperationalError(`${nameOf(ref)} does not exist. Check the number.`);
  if (!pull.open) {
    report.info(`${nameOf(pull)} is closed, so there is nothing to check.`);
    return;
  }
  await state.prefetch([
    lastCheckKey,
    rootKey,
    pullKey(pull.url),
    welcomeKey(pull.author?.id ?? 0),
  ]);
  const before = (await state.get(lastCheckKey))?.seen?.[pull.url];
  if (!always && !isDue(before, await currentBasis(context, pull))) {
    report.info(`${nameOf(pull)} has been checked as it is.`);
    return;
  }
  const seen = await checkPull(context, pull, before);
  if (seen) await remember(context, new Map([[pull.url, seen]]));
}

async function catchUp(context: Context): Promise<void> {
  const { state, config, repositories } = context;
  const pulls = (await Promise.all(repositories.map(listOpenPulls))).flat();
  if (!pulls.length) return;
  await state.prefetch([lastCheckKey, rootKey, ...pulls.map(({ url }) => pullKey(url))]);
  const seen = (await state.get(lastCheckKey))?.seen ?? {};
  const byName = new Map(pulls.map((pull) => [nameOf(pull), pull]));
  const needsCheck = (pull: Pull) => {
    const prerequisite = byName.get(nameOf({ ...pull, number: prerequisiteOf(pull) ?? 0 }));
    return isDue(seen[pull.url], basisOf(config.lint, pull, prerequisite));
  };
  const due = new Set(pulls.filter(needsCheck));
  await state.prefetch([...due].map(({ author }) => welcomeKey(author?.id ?? 0)));

  const checked = new Map<string, LastCheck>();
  // If the budget runs out, those whom someone is waiting for have had their turn.
  const newestFirst = pulls.toSorted((a, b) => b.updatedAt.localeCompare(a.updatedAt));
  await processEach(context, newestFirst, nameOf, async (listed) => {
    // This asks nothing of GitHub unless a push and a `/submit` raced over the labels.
    if (!due.has(listed)) return setVersionLabels(listed, await state.get(pullKey(listed.url)));
    const pull = await getPull(listed);
    const result = pull?.open && (await checkPull(context, pull, seen[pull.url]));
    if (result) checked.set(listed.url, result);
  });
  const open = new Set(pulls.map(({ url }) => url));
  await remember(
    context,
    checked,
    (url) => url in seen && !open.has(url) && !!locatePull(context, url),
  );
}

export const job: Job = {
  name: "handle-push",
  outputs: { checked: 0, blocked: 0, welcomed: 0 },
  priority: (trigger) =>
    (trigger.url ?? payloadOf(trigger).pull_request) ? "command" : "background",
  ignores: (trigger) =>
    payloadOf(trigger).action === "closed" ? "The pull request is closed." : undefined,

  async run(context, trigger) {
    const { mirror, repositories } = context;
    const { action = "", pull_request: event } = payloadOf(trigger);
    if (trigger.url) {
      const pull = locatePull(context, trigger.url);
      const names = repositories.map(({ name }) => name);
      if (!pull) throw new OperationalError(messages.notServed(trigger.url, names));
      await handleOne(context, pull, true);
    } else if (event) {
      await handleOne(context, { repo: mirror, number: event.number }, PUSHES.includes(action));
    } else await catchUp(context);
  },
};
