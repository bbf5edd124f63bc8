import { holdLimitsOf } from "../config/hold-limits.ts";
import { descriptionHash } from "../description/index.ts";
import { blobId } from "../git/objects.ts";
import { hasStatus } from "../github/client.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { setVersionLabels } from "../series/labels.ts";
import { lastSent, pullKey } from "../state/records.ts";
import * as messages from "./messages.ts";
import type { LastCheck } from "./records.ts";
import { retarget } from "./retarget.ts";
import { buildLastCheck, checkFingerprint, prerequisiteOf } from "./last-check.ts";
import { lintPull } from "./lint-result.ts";
import { welcome } from "./welcome.ts";

/**
 * Compares the pull request with the version that was last sent, and updates the version labels. If
 * the commits changed but the description did not, reminds the author once to describe the changes.
 */
async function compareWithSent({ state, comments }: Context, pull: Pull): Promise<void> {
  const record = await state.get(pullKey(pull.url));
  await setVersionLabels(pull, record);
  const sent = lastSent(record);
  if (!sent || sent.head === pull.head.commit || pull.locked) return;
  if (sent.descriptionHash !== descriptionHash(pull.body)) return;
  await comments.post(
    pull,
    `describe-changes:v${sent.version}`,
    messages.describeChanges(sent.version),
  );
}

/** Returns the pull request's `checkFingerprint`, after fetching the one that it is based on. */
export async function fetchFingerprint({ config }: Context, pull: Pull): Promise<string> {
  const number = prerequisiteOf(pull);
  return checkFingerprint(
    config.lint,
    pull,
    number ? await getPull({ ...pull, number }) : undefined,
    holdLimitsOf(config),
  );
}

/**
 * Does everything that follows a push: corrects the base branch, welcomes a new author, updates the
 * labels and lints the commits. Every step is safe to repeat, so the caller stores the result only
 * afterwards.
 * Returns the record to store, or undefined if the pull request was pushed to or closed during the
 * check.
 */
export async function checkPull(
  context: Context,
  original: Pull,
  previous: LastCheck | undefined,
): Promise<LastCheck | undefined> {
  const pull = await retarget(context, original);
  const basis = await fetchFingerprint(context, pull ?? original);
  if (!pull) return { basis };
  try {
    if ((!previous || previous.locked) && !pull.locked) await welcome(context, pull);
    await compareWithSent(context, pull);
  } catch (error) {
    // A pull request that refuses comments still gets its commit status.
    if (hasStatus(error, 403, 422)) await lintPull(context, pull);
    throw error;
  }
  const result = await lintPull(context, pull);
  if (!result) return undefined;
  const description = result.isAboutDescription ? blobId(pull.body) : undefined;
  return {
    ...buildLastCheck(previous, basis, result.complete),
    description,
    locked: pull.locked || undefined,
  };
}
