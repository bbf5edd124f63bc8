// What init, preview and doctor say about a project's history.
import { formatList, plural } from "../../util/text.ts";
import { SAMPLE_SIZE } from "./history.ts";
import { type BlockedCommits, type LearnedStyle, MIN_COMMITS, type StyleFinding } from "./style.ts";

const percent = (count: number, total: number) => `${Number(((100 * count) / total).toFixed(1))}%`;

/** Says how many commits break a rule or exceed a width. */
export function evidenceFor({ key, count }: StyleFinding, { lint, total }: LearnedStyle): string {
  const problems: Record<StyleFinding["key"], string> = {
    "sign-off": "no sign-off by the author",
    "capital-after-area": 'a capital letter after "area:"',
    "max-subject-columns": `a subject over ${lint["max-subject-columns"]} columns`,
    "long-subject": "a subject over max-subject-columns",
    "max-columns": `a line of prose over ${lint["max-columns"]} columns`,
    "long-line": "a line of prose over max-columns",
    "link-only-body": "a body that is only a link",
    "noreply-author": "an author whose address cannot receive mail",
    "wrap-columns": `a line of prose over ${lint["wrap-columns"]} columns`,
    "wide-line": "a subject or a line of prose over wrap-columns",
    "no-explanation": "no explanation in the body",
  };
  return `${count} of the last ${total} commits ${count === 1 ? "has" : "have"} ${problems[key]}.`;
}

/** Lists the learned settings that differ from the defaults, each as `key: value`. */
export const changedSettings = ({ findings }: LearnedStyle): string[] =>
  findings.filter(({ isDefault }) => !isDefault).map(({ key, value }) => `${key}: ${value}`);

export const historyTooShort = (total: number, place: string): string =>
  `The history of ${place} has ${plural(total, "commit")} to learn from, and ${MIN_COMMITS} are needed. So lint uses its default rules.`;

export const shallowClone = `This clone is shallow. To learn from more commits, run \`git fetch --deepen=${SAMPLE_SIZE}\`.`;

export const learnAgain = "Then delete the new configuration, and run init again.";

/** Says in one paragraph which rules `preview` uses where it has no configuration. */
export function describeStyle(style: LearnedStyle, base: string): string {
  if (!style.findings.length) {
    return `There is no configuration. ${historyTooShort(style.total, base)}`;
  }
  const changed = changedSettings(style).map((setting) => `\`${setting}\``);
  const result = changed.length
    ? `They differ from the defaults in ${formatList(changed)}.`
    : "They are the default rules.";
  return `There is no configuration, so the lint rules were learned from the last ${style.total} commits in the history of ${base}. ${result}`;
}

/** Says which share of a branch's recent commits lint would block, and by which rules. */
export function describeBlocked({ total, count, byRule }: BlockedCommits, branch: string): string {
  const share = `Lint would block ${count} of the last ${plural(total, "commit")} of ${branch} (${percent(count, total)})`;
  const rules = byRule.map(([rule, blocked]) => `${rule} ${blocked} (${percent(blocked, total)})`);
  return count ? `${share}. By rule: ${rules.join(", ")}.` : `${share}.`;
}

export const maintainersFound =
  "Each patch is also sent to the people that this file names for it.";

export const notRead = (what: string, cause: string): string =>
  `warning: Nothing was learned from ${what}, which git cannot read: ${cause}`;

export const noProject =
  "There is no history of the project to learn from, so lint uses its default rules. To learn them, run init in a checkout of the project before the configuration exists.";
