import { descriptionHash } from "../description/index.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { setVersionLabels } from "../series/labels.ts";
import { lastSent, pullKey } from "../state/records.ts";
import * as messages from "./messages.ts";
import type { LastCheck } from "./records.ts";
import { retarget } from "./retarget.ts";
import { afterCheck, basisOf, prerequisiteOf } from "./last-check.ts";
import { lintPull } from "./lint-result.ts";
import { welcome } from "./welcome.ts";

/** Labels and the reminder: what follows from comparing the head with the version last sent. */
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

export async function currentBasis({ config }: Context, pull: Pull): Promise<string> {
  const number = prerequisiteOf(pull);
  return basisOf(config.lint, pull, number ? await getPull({ ...pull, number }) : undefined);
}

/**
 * Does all that a push calls for. Every step can be repeated, so the result is stored only
 * afterwards. Undefined if there is nothing to remember, because a newer push came in between.
 */
export async function checkPull(
  context: Context,
  asOpened: Pull,
  before: LastCheck | undefined,
): Promise<LastCheck | undefined> {
  const pull = await retarget(context, asOpened);
  const basis = await currentBasis(context, pull ?? asOpened);
  if (!pull) return { basis };
  if ((!before || before.locked) && !pull.locked) await welcome(context, pull);
  await compareWithSent(context, pull);
  const settled = await lintPull(context, pull);
  if (settled === undefined) return undefined;
  return { ...afterCheck(before, basis, settled), locked: pull.locked || undefined };
}
