// Tells a deleted state from a new installation. Both have no notes ref, but only the first has
// pull requests that were sent.
import { listRefs } from "../git/transfer.ts";
import type { Workspace } from "../git/workspace.ts";
import type { Bot } from "../github/bot.ts";
import type { Repo } from "../github/client.ts";
import type { Comment, Comments } from "../github/comments.ts";
import { NOTES_REF } from "../state/notes.ts";
import { OperationalError } from "../util/errors.ts";

/** The state does not know of mails that were sent. The notes ref was deleted or set back. */
export class StateBehindError extends OperationalError {
  constructor(mirror: Repo, evidence: string) {
    super(
      `The state in ${NOTES_REF} was deleted or set back: ${evidence}. Nothing is sent, because ` +
        "the list could get a mail twice. A maintainer must restore the state from its newest " +
        `copy, with \`git push --force ${mirror.remote.url} COMMIT:${NOTES_REF}\`. If there is no ` +
        `copy, run \`gitgitgadget state rebuild --repo ${mirror.name}\`.`,
    );
  }
}

/** Returns the name of a version's tag, such as `pr-12/carl/topic-v2`, without the last number. */
export const tagPrefix = (slug: string, headLabel: string): string =>
  `pr-${slug}/${headLabel.replace(":", "/")}-v`;

/** Returns the highest version among labels such as `v2`, or 0 if there is no such label. */
export const labelledVersion = (labels: readonly string[]): number =>
  Math.max(0, ...labels.map((label) => Number(/^v(\d{1,4})$/.exec(label)?.[1] ?? 0)));

/**
 * Returns the first mail's Message-ID, if the comment has the text of a successful `/submit` or
 * `/resend`. No answer starts with a user's text, so a user cannot make the bot write this.
 */
export const submittedIdIn = ({ body }: Comment): string | undefined =>
  /^Submitted as \[?`([^`\s]+)`/.exec(body)?.[1];

/** How many labelled pull requests without a tag are searched for the bot's answer. */
const SEARCHED_PULLS = 10;

/**
 * Throws a StateBehindError if one of the most recently updated pull requests was sent. A label
 * alone is no proof here, because a project may use labels such as `v2` before it installs the bot.
 */
export async function checkNothingWasSent(services: {
  mirror: Repo;
  workspace: Workspace;
  bot: Bot;
  comments: Comments;
}): Promise<void> {
  const { mirror, workspace, bot, comments } = services;
  const params = { state: "all", sort: "updated", direction: "desc", per_page: 100 } as const;
  const pulls = await mirror.get("GET /repos/{owner}/{repo}/pulls", params);
  if (!pulls.length) return;
  const git = await workspace.repository("tags");
  const refs = [...(await listRefs(git, mirror.remote, ["tags"], ["refs/tags/pr-*"])).keys()];
  // Only an annotated tag, which the bot's tags are, is listed a second time with `^{}`.
  const tags = refs.flatMap((ref) => /^refs\/tags\/(.+)\^\{\}$/.exec(ref)?.[1] ?? []);
  for (const { number, head } of pulls) {
    const tag = tags.find((name) => name.startsWith(tagPrefix(String(number), head.label)));
    if (tag) throw new StateBehindError(mirror, `the ref is missing, but the tag ${tag} exists`);
  }
  const labelled = pulls.filter(({ labels }) => labelledVersion(labels.map(({ name }) => name)));
  for (const { number } of labelled.slice(0, SEARCHED_PULLS)) {
    const all = await comments.all({ repo: mirror, number });
    const answer = all.find((comment) => bot.certainlyWrote(comment) && submittedIdIn(comment));
    if (answer) {
      throw new StateBehindError(mirror, `the ref is missing, but ${answer.url} reports a send`);
    }
  }
}
