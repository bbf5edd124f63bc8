// Keeps comments by strangers from using up the API requests that `/submit` needs. A stranger is
// someone who is not permitted to send. Nothing here is stored, so strangers cannot grow the state.
import type { Account } from "../../github/accounts.ts";
import type { Comment } from "../../github/comments.ts";
import type { PullRef } from "../../github/pulls.ts";
import type { Context } from "../../run/context.ts";
import { type AllowList, findEntry, isAllowed } from "../../series/allow-list.ts";
import { isMaintainer } from "../../series/people.ts";
import { readAllowList } from "../../series/permissions.ts";
import { HOUR } from "../../util/time.ts";
import type { CommandPermission } from "./authorize.ts";
import type { ParsedComment } from "../parse.ts";
import { tooManyCommands } from "./messages.ts";

/** How many commands of one stranger are answered within an hour. */
export const STRANGER_COMMANDS_AN_HOUR = 20;
/** How many minor commands one scheduled run answers. */
export const MINOR_COMMANDS_A_RUN = 25;

/** Whether the answer only informs: that to a command which anyone may use, or a hint. */
export const isMinor = (parsed: ParsedComment<{ who: CommandPermission }>): boolean =>
  parsed.kind !== "command" || parsed.command.who === "anyone";

/**
 * Counts, for each command, those that the same account wrote in the hour before it. `commands` are
 * oldest first.
 */
export function countEarlierCommands<C extends Pick<Comment, "author" | "createdAt">>(
  commands: readonly C[],
): Map<C, number> {
  const recentTimes = new Map<number | undefined, number[]>();
  const counts = new Map<C, number>();
  for (const command of commands) {
    const time = Date.parse(command.createdAt);
    const earlier = (recentTimes.get(command.author?.id) ?? []).filter((at) => at > time - HOUR);
    counts.set(command, earlier.length);
    recentTimes.set(command.author?.id, [...earlier, time]);
  }
  return counts;
}

/**
 * Whether the comment's author was on the allow list when they wrote it. A command that was ignored
 * has no answer, and must not run after all when its author is allowed later.
 */
export function wasAllowed(list: AllowList, { author, createdAt }: Comment): boolean {
  if (!author || !isAllowed(list, author)) return false;
  return (findEntry(list, author)?.vouchedBy?.at ?? "") <= createdAt;
}

/** Applies the hourly limit to strangers' commands. It asks GitHub once about each account. */
export class StrangerLimit {
  readonly #writeAccess = new Map<string, Promise<boolean>>();

  constructor(private readonly context: Context) {}

  /**
   * Decides about a command that follows `earlier` others within an hour. The first one over the
   * limit is rejected with a notice, and those after it are ignored.
   */
  async check(
    place: PullRef,
    comment: Comment,
    earlier: number,
  ): Promise<{ ignore?: true; rejectReason?: string }> {
    const { author } = comment;
    if (!author || earlier < STRANGER_COMMANDS_AN_HOUR) return {};
    if (wasAllowed(await readAllowList(this.context.state), comment)) return {};
    if (await this.#isMaintainer(place, author)) return {};
    if (earlier > STRANGER_COMMANDS_AN_HOUR) return { ignore: true };
    return { rejectReason: tooManyCommands(STRANGER_COMMANDS_AN_HOUR) };
  }

  #isMaintainer(place: PullRef, { login }: Account): Promise<boolean> {
    const key = `${place.repo.name} ${login}`;
    const answer = this.#writeAccess.get(key) ?? isMaintainer(this.context, place, login);
    this.#writeAccess.set(key, answer);
    return answer;
  }
}

/**
 * Whether a minor command must wait for a later run, because half of this hour's API requests are
 * used. Commands by users on the allow list never wait.
 */
export async function mustWaitForRequests(
  { state }: Context,
  { repo }: PullRef,
  author: Account | undefined,
): Promise<boolean> {
  return !repo.hasSpareRequests && !(author && isAllowed(await readAllowList(state), author));
}
