import { destinationOf } from "../config/routes.ts";
import type { Account } from "../github/accounts.ts";
import { hasLabel, setLabels } from "../github/labels.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import { hasMailSource } from "../replies/has-source.ts";
import type { Context } from "../run/context.ts";
import { type AllowList, findEntry, isAllowed } from "../series/allow-list.ts";
import { identityOf, isMaintainer } from "../series/people.ts";
import { readAllowList } from "../series/permissions.ts";
import { pathsOf } from "../series/series.ts";
import { UserError } from "../util/errors.ts";
import { tryFetchSeries } from "./lint-result.ts";
import * as messages from "./messages.ts";
import { welcomeKey } from "./records.ts";

const NEW_USER = "new user";

/**
 * Whether the author was on the allow list before opening this pull request. A scheduled run can
 * come after an `/allow` on this same pull request, and that author should still be welcomed.
 */
async function wasAllowedBefore(
  { comments }: Context,
  allowList: AllowList,
  pull: Pull,
  author: Account,
): Promise<boolean> {
  if (!isAllowed(allowList, author)) return false;
  const since = Date.parse(findEntry(allowList, author)?.vouchedBy?.at ?? "") || 0;
  const opened = Date.parse(pull.createdAt);
  if (since !== opened) return since < opened;
  // The timestamps have whole seconds and are equal. Assume that `/allow` came later if it was
  // posted on this pull request.
  return !(await comments.all(pull)).some(({ body }) => /^\s*\/allow/i.test(body));
}

/**
 * Whether another pull request of this author has the "new user" label. Legacy GitGitGadget left no
 * other record of a welcome.
 */
async function hasLabelElsewhere({ repositories }: Context, { login }: Account): Promise<boolean> {
  const params = { creator: login, labels: NEW_USER, state: "all", per_page: 1 } as const;
  for (const repo of repositories) {
    if ((await repo.get("GET /repos/{owner}/{repo}/issues", params)).length) return true;
  }
  return false;
}

/**
 * Records this pull request as the one on which the author is welcomed, unless another is already
 * recorded. Returns whether it is this one. An author who opens several at once is thus welcomed
 * once.
 */
function claimWelcome({ state }: Context, pull: Pull, author: Account): Promise<boolean> {
  const key = welcomeKey(author.id);
  return state.update(
    `choose ${formatPullRef(pull)} for welcoming ${author.login}`,
    async (transaction) => {
      const chosen = (await transaction.get(key)) ?? { pullRequestURL: pull.url };
      transaction.set(key, chosen);
      return chosen.pullRequestURL === pull.url;
    },
  );
}

/** Returns the list that `/submit` would send the series to. Fetches it only if its paths matter. */
async function listOf(context: Context, pull: Pull) {
  const { config } = context;
  const dependsOnPaths = config.routes.some(({ paths, list }) => paths && list);
  const series = dependsOnPaths ? await tryFetchSeries(context, pull) : undefined;
  const paths = series && !(series instanceof UserError) ? pathsOf(series) : [];
  return destinationOf(config, pull.base.branch, paths).list;
}

/** Posts the welcome comment and adds the "new user" label, if this is a new contributor. */
export async function welcome(context: Context, pull: Pull): Promise<void> {
  const { state, comments, config, report } = context;
  const { author } = pull;
  if (!author || author.isBot || hasLabel(pull, NEW_USER)) return;
  const { login } = author;
  const [allowList, chosen] = await Promise.all([
    readAllowList(state),
    state.get(welcomeKey(author.id)),
  ]);
  const isKnownUser =
    !chosen &&
    ((await wasAllowedBefore(context, allowList, pull, author)) ||
      (await isMaintainer(context, pull, login)) ||
      (await hasLabelElsewhere(context, author)));
  if (isKnownUser || !(await claimWelcome(context, pull, author))) return;

  const identity = await identityOf(pull, login);
  const list = await listOf(context, pull);
  const hasSource = await hasMailSource(context, list.address);
  const newcomer = { login, identity, hasSource, permitted: isAllowed(allowList, author) };
  await comments.post(pull, "welcome", messages.welcome(newcomer, list, config.welcome));
  // Add the label last, because later runs take it as proof that the comment was posted.
  await setLabels(pull, [NEW_USER]);
  report.count("welcomed");
}
