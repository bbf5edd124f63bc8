// Finds what an author should know before the next version goes to the list. The warnings appear in
// the lint comment, and in the answers to `/preview` and `/submit`. None of them blocks a command.
import { parseDescription, readTemplate, TEMPLATE_PATHS } from "../description/index.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import { describeFindings, isError, type LintFinding, reviewFixupFindings } from "../lint/index.ts";
import { outboxKey } from "../outbox/records.ts";
import { findTrailerReminders } from "../replies/trailers/index.ts";
import type { Context } from "../run/context.ts";
import type { Series } from "../series/series.ts";
import { lastSent, pullKey } from "../state/records.ts";
import { ExpectedError } from "../util/errors.ts";
import { paragraphs } from "../util/markdown.ts";
import * as messages from "./messages.ts";
import { findMovedSections } from "./moved-sections.ts";
import { findPatchesUpstream } from "./upstream.ts";

const subjectsOf = ({ commits }: Series) => commits.map(({ subject }) => subject);

/** Returns the text that the description gives the cover letter. */
async function readCoverText({ repo, base, body }: Pull, series: Series): Promise<string> {
  const { text } = parseDescription(body);
  // Reading the template takes several requests, so there must be a sign that the project has one.
  const mayBeTemplate =
    /<!--|^#|\[[ x]\]/m.test(body) ||
    (await series.git.lines(["ls-tree", series.base, "--", ...TEMPLATE_PATHS])).length > 0;
  if (!text || !mayBeTemplate) return text;
  const template = await readTemplate(repo, base.branch);
  return parseDescription(body, { template }).text;
}

async function checkCoverLetter(pull: Pull, series: Series, coverText: string | undefined) {
  if (series.commits.length < 2) return [];
  const text = coverText ?? (await readCoverText(pull, series));
  // A description that cannot be read has no text either, but `/submit` rejects it with the reason.
  const isEmpty = !/[\p{L}\p{N}]/u.test(text) && !parseDescription(pull.body).problems.length;
  return isEmpty ? [messages.emptyCoverLetter] : [];
}

async function checkSections({ state }: Context, pull: Pull, series: Series) {
  const sent = lastSent(await state.get(pullKey(pull.url)));
  if (!sent) return [];
  const sections = parseDescription(pull.body).patchNotes;
  if (!sections.size) return [];
  const sentBody = (await state.get(outboxKey(pull.url)))?.lastSent?.wording.body ?? pull.body;
  const earlier = {
    sections: parseDescription(sentBody).patchNotes,
    subjects: sent.mails.flatMap(({ commit, subject }) => (commit ? subject : [])),
  };
  return findMovedSections(earlier, { sections, subjects: subjectsOf(series) }).map((section) =>
    messages.movedSection(section, sent.version),
  );
}

async function checkUpstream(context: Context, pull: Pull, series: Series) {
  const applied = await findPatchesUpstream(context, pull, series);
  return applied.length ? [messages.alreadyUpstream(applied)] : [];
}

/** Runs an optional check. If it fails, the run logs a warning and goes on without it. */
async function orNothing({ report }: Context, pull: Pull, check: () => Promise<string[]>) {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof ExpectedError)) throw error;
    report.warn(messages.notChecked(formatPullRef(pull), error.message));
    return [];
  }
}

/**
 * Returns the warnings about sending `series` as the next version. `coverText` is the description's
 * part of the cover letter, if the caller has it already.
 */
export async function findVersionWarnings(
  context: Context,
  pull: Pull,
  series: Series,
  coverText?: string,
): Promise<LintFinding[]> {
  const checks = [
    ["already-upstream", () => checkUpstream(context, pull, series)],
    ["trailers", () => findTrailerReminders(context, pull, series)],
    ["description", () => checkSections(context, pull, series)],
    ["description", () => checkCoverLetter(pull, series, coverText)],
  ] as const;
  const findings: LintFinding[] = [];
  // One after the other, because two of the checks may fetch into the same repository.
  for (const [rule, check] of checks) {
    for (const text of await orNothing(context, pull, check))
      findings.push({ rule, level: "warn", text, mechanical: false });
  }
  return findings;
}

/** Returns the warnings in Markdown, for the answer to a command. Empty if there are none. */
export async function warnAbout(
  context: Context,
  pull: Pull,
  series: Series,
  { coverText, isSent }: { coverText?: string; isSent?: boolean } = {},
): Promise<string> {
  const findings = [
    ...(await findVersionWarnings(context, pull, series, coverText)),
    ...(await reviewFixupFindings(context.config, series)).filter((one) => !isError(one)),
  ];
  const intro = isSent ? messages.afterSending : messages.beforeSending;
  return findings.length ? paragraphs(intro, describeFindings(findings)) : "";
}

/** Returns the reminders to use `/trailers`, for `/status`. Empty if there is nothing to collect. */
export const describeTrailersToCollect = async (context: Context, pull: Pull): Promise<string> =>
  paragraphs(...(await orNothing(context, pull, () => findTrailerReminders(context, pull))));
