import { destinationOf } from "../config/routes.ts";
import type { Account } from "../github/accounts.ts";
import { hasLabel, setLabels } from "../github/labels.ts";
import { nameOf, type Pull } from "../github/pulls.ts";
import type { Context } from "../run/context.ts";
import { identityOf, isAllowed, isMaintainer, normalLogin } from "../series/people.ts";
import { type RootRecord, rootKey } from "../state/records.ts";
import * as messages from "./messages.ts";
import { welcomeKey } from "./records.ts";

const NEW_USER = "new user";

/** A catch-up can come after the `/allow` that this very pull request brought about. */
async function wasAllowedBefore(
  { comments }: Context,
  root: RootRecord | undefined,
  pull: Pull,
  login: string,
): Promise<boolean> {
  if (!isAllowed(root, login)) return false;
  const since = Date.parse(root?.vouchedBy?.[normalLogin(login)]?.at ?? "") || 0;
  const opened = Date.parse(pull.createdAt);
  if (since !== opened) return since < opened;
  // Times have whole seconds, so here they cannot tell which came first.
  return !(await comments.all(pull)).some(({ body }) => /^\s*\/allow/i.test(body));
}

/** The label is all that the older program leaves of a welcome. */
async function hasLabelElsewhere({ repositories }: Context, { login }: Account): Promise<boolean> {
  const params = { creator: login, labels: NEW_USER, state: "all", per_page: 1 } as const;
  for (const repo of repositories) {
    if ((await repo.get("GET /repos/{owner}/{repo}/issues", params)).length) return true;
  }
  return false;
}

/** Of several pull requests that an author opens at once, the first to be stored gets the welcome. */
function claim({ state }: Context, pull: Pull, author: Account): Promise<boolean> {
  const slot = welcomeKey(author.id);
  return state.update(
    `choose ${nameOf(pull)} for welcoming ${author.login}`,
    async (transaction) => {
      const chosen = (await transaction.get(slot)) ?? { pullRequestURL: pull.url };
      transaction.set(slot, chosen);
      return chosen.pullRequestURL === pull.url;
    },
  );
}

export async function welcome(context: Context, pull: Pull): Promise<void> {
  const { state, comments, config, report } = context;
  const { author } = pull;
  if (!author || author.isBot || hasLabel(pull, NEW_USER)) return;
  const { login } = author;
  const [root, chosen] = await Promise.all([state.get(rootKey), state.get(welcomeKey(author.id))]);
  const needless =
    !chosen &&
    ((await wasAllowedBefore(context, root, pull, login)) ||
      (await isMaintainer(context, pull, login)) ||
      (await hasLabelElsewhere(context, author)));
  if (needless || !(await claim(context, pull, author))) return;

  const identity = await identityOf(pull, login);
  const { list } = destinationOf(config, pull.base.branch, []);
  const newcomer = { login, identity, permitted: isAllowed(root, login) };
  await comments.post(pull, "welcome", messages.welcome(newcomer, list, config.welcome));
  // Last, because the label says that the welcome is there.
  await setLabels(pull, [NEW_USER]);
  report.count("welcomed");
}
