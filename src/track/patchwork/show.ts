// Shows a series' Patchwork record on its pull request: the label, the status comment, and a comment
// when the author has something to do. Every step is idempotent.
import { setLabels } from "../../github/labels.ts";
import type { Pull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { paragraphs } from "../../util/markdown.ts";
import { digest } from "../../state/digest.ts";
import { statusComment } from "../messages.ts";
import { trackingKey } from "../records.ts";
import * as messages from "./messages.ts";
import type { PatchworkRecord } from "./records.ts";
import { type PatchworkProblem, PROBLEMS, problemsOf, summarize } from "./summary.ts";

const LABEL_PREFIX = "patchwork: ";

/** Each set of problems that one comment can be about. */
const COMBINATIONS = PROBLEMS.reduce<PatchworkProblem[][]>(
  (sets, problem) => [...sets, [problem], ...sets.map((set) => [...set, problem])],
  [],
);

/** Comments on the problems that are new for this version. Returns the record's new `told`. */
async function tellAuthor({ comments }: Context, pull: Pull, record: PatchworkRecord) {
  const told = new Set(record.told);
  const untold = () => problemsOf(record).filter((problem) => !told.has(problem));
  if (!untold().length) return record.told;
  const keyOf = (problems: string[]) => `patchwork:v${record.version}:${problems.join(":")}`;
  // An earlier run may have commented, and then failed before it could store that.
  for (const problems of COMBINATIONS) {
    if (await comments.find(pull, keyOf(problems))) for (const one of problems) told.add(one);
  }
  const problems = untold();
  if (problems.length)
    await comments.post(pull, keyOf(problems), messages.notice(record, problems));
  return [...told, ...problems];
}

/** Updates the pull request. Returns the record with a note of what the pull request now shows. */
export async function showRecord(
  context: Context,
  pull: Pull,
  record: PatchworkRecord,
): Promise<PatchworkRecord> {
  const { comments, settings, state } = context;
  const tracking = await state.get(trackingKey(pull.url));
  const summary = summarize(record);
  // Once git shows the series as accepted, the pull request is closed and no longer updated. It
  // must not keep a label that says otherwise.
  const hasLabel = summary && (!tracking?.accepted || summary.state === "accepted");
  const labels = hasLabel ? [LABEL_PREFIX + summary.state] : [];
  await setLabels(pull, labels, (label) => label.toLowerCase().startsWith(LABEL_PREFIX));
  if (!summary && !record.shown) return record;

  const section = messages.section(record);
  const shown = digest(section);
  if (shown !== record.shown) {
    const upstream = tracking?.standing && statusComment(settings.serverUrl, tracking);
    await comments.upsert(pull, "upstream", paragraphs(section, upstream ?? messages.keptUpToDate));
  }
  const told = tracking?.accepted ? record.told : await tellAuthor(context, pull, record);
  return { ...record, shown, told };
}
