// Finds a maintainer's `/disallow` that no run has applied yet. Runs for different pull requests do
// not wait for each other, and an event can be lost. Without this, a user's command would be carried
// out whenever its run happened to come first.
import { hasStatus, type Repo } from "../../github/client.ts";
import { getPull } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { isLater, isSameLogin, maintainerDecisionFor } from "../../series/allow-list.ts";
import { isMaintainer } from "../../series/people.ts";
import { readAllowList } from "../../series/permissions.ts";
import { parseLogin } from "./allow.ts";
import { indexBotComments, type PullComment, responseKeys } from "../comments.ts";
import { dropOutdatedListing, listRecentComments } from "../catch-up/cursors.ts";
import type { Invocation } from "../invocation.ts";
import { readComment } from "../parse.ts";

const PERMISSION_COMMANDS = [{ name: "allow" }, { name: "disallow" }];

/** Makes the next check of a permission see a `/disallow` that was posted during this run. */
export async function noticeNewDisallow({ mirror, state }: Context): Promise<void> {
  const isDisallow = (body: string) =>
    readComment(body, PERMISSION_COMMANDS)?.command.name === "disallow";
  if (await dropOutdatedListing(mirror, isDisallow)) state.refresh();
}

/** Lists the `/allow` and `/disallow` comments of a repository that have no answer. */
async function listUnanswered(context: Context, repo: Repo) {
  const listed = await listRecentComments(context, repo).catch((error: unknown): PullComment[] => {
    // A bad `upstream-token` is reported elsewhere, and must not block commands on the mirror.
    if (repo !== context.mirror && hasStatus(error, 401, 403, 404)) return [];
    throw error;
  });
  const botPosted = indexBotComments(listed, context.bot);
  return listed.flatMap(({ place, comment }) => {
    const { author } = comment;
    if (!author || author.isBot || context.bot.wrote(comment)) return [];
    const parsed = readComment(comment.body, PERMISSION_COMMANDS);
    const { answer, edited } = responseKeys(comment);
    const isAnswered = [answer, edited].some((key) => botPosted(place.number, key));
    if (parsed?.kind !== "command" || isAnswered) return [];
    return [{ place, comment, author, args: parsed.args, name: parsed.command.name }];
  });
}

/**
 * Returns the login of a maintainer whose unanswered `/disallow` names the commenter. A `/disallow`
 * does not count if a maintainer lifted it before the commenter wrote the command.
 */
export async function findPendingBlock(
  context: Context,
  { pull, commenter, comment }: Pick<Invocation, "pull" | "commenter" | "comment">,
): Promise<string | undefined> {
  const applied = maintainerDecisionFor(await readAllowList(context.state), commenter)?.comment;
  const lists = await Promise.all(
    context.repositories.map((repo) => listUnanswered(context, repo)),
  );
  const commands = lists.flat().sort((a, b) => (isLater(a.comment, b.comment) ? 1 : -1));
  const writeAccess = new Map<string, boolean>();
  let blockedBy: string | undefined;
  for (const { place, author, args, name, comment: other } of commands) {
    if (applied && !isLater(other, applied)) continue;
    if (name === "allow" && (!blockedBy || !isLater(comment, other))) continue;
    if (args && !isSameLogin(parseLogin(args) ?? "", commenter.login)) continue;
    const key = `${place.repo.name} ${author.login}`;
    if (!writeAccess.has(key))
      writeAccess.set(key, await isMaintainer(context, place, author.login));
    if (!writeAccess.get(key)) continue;
    if (!args) {
      const isSamePull = place.repo === pull.repo && place.number === pull.number;
      const target = (isSamePull ? pull : await getPull(place))?.author;
      if (target?.id !== commenter.id) continue;
    }
    blockedBy = name === "disallow" ? author.login : undefined;
  }
  return blockedBy;
}
