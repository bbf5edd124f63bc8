// The checks that a pull request must pass before a new version is sent.
import { ignoreStatus } from "../github/client.ts";
import type { Pull } from "../github/pulls.ts";
import { closed } from "../outbox/messages.ts";
import { UserError } from "../util/errors.ts";
import * as messages from "./messages.ts";

export function checkIsOpen(pull: Pull): void {
  if (!pull.open) throw new UserError(closed);
}

/** Throws a UserError if the repository with the pull request's branch was deleted. */
export function checkHasFork(pull: Pull): void {
  if (!pull.head.repository) throw new UserError(messages.forkDeleted);
}

/**
 * Returns the latest push to the pull request's branch, or undefined if GitHub has none or does not
 * show this fork's activity to our token. Any other failure is thrown, so that a later run asks
 * again: the fallback, the commit's date, can be much older than the push.
 */
async function findLastPush({ repo, head }: Pull) {
  if (!head.repository) return undefined;
  const params = { ref: `refs/heads/${head.branch}`, per_page: 5 };
  const request = repo.sibling(head.repository).get("GET /repos/{owner}/{repo}/activity", params);
  const activity = await ignoreStatus([403, 404, 410], request);
  return activity?.find(({ activity_type: type }) => type !== "branch_deletion");
}

/**
 * Throws a UserError if the head was pushed after the command was written (`askedAt`), because the
 * commenter did not ask to send those commits. If GitHub has no record of the head's push, the
 * commit date is used instead.
 */
export async function checkHeadIsOlder(pull: Pull, askedAt: string): Promise<void> {
  const { commit } = pull.head;
  const isLater = (time = "") => Date.parse(time) > Date.parse(askedAt);
  const push = await findLastPush(pull);
  let pushedLater = isLater(push?.timestamp);
  if (!pushedLater && push?.after !== commit) {
    const route = "GET /repos/{owner}/{repo}/commits/{ref}";
    pushedLater = isLater((await pull.repo.get(route, { ref: commit })).commit.committer?.date);
  }
  if (pushedLater) throw new UserError(messages.pushedAfter(commit));
}
