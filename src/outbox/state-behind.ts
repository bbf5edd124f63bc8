// Checks, before a pull request's mails are sent, that the state knows of everything sent so far.
// A send leaves three traces on GitHub that a contributor cannot make: the bot's answer, the version
// label and the tag.
import { ignoreStatus } from "../github/client.ts";
import type { Comment } from "../github/comments.ts";
import { formatPullRef, type Pull } from "../github/pulls.ts";
import type { Services } from "../run/context.ts";
import { labelledVersion, StateBehindError, submittedIdIn, tagPrefix } from "../run/lost-state.ts";
import { pullSlug } from "../series/fixed-series.ts";
import { firstMailsOf, lastVersion } from "../series/versions.ts";
import { mailKey, pullKey } from "../state/records.ts";
import { OperationalError } from "../util/errors.ts";
import { isUnfinished, readEntries } from "./entries.ts";
import type { OutboxEntry } from "./records.ts";
import { type Tag, taggedCommit } from "./tag.ts";

/** Returns the bot's answer that says that this entry's mails were all sent, if there is one. */
export function findSuccessAnswer(
  { bot }: Pick<Services, "bot">,
  comments: readonly Comment[],
  { commands, receipt }: OutboxEntry,
): Comment | undefined {
  // The answer may name a provider's Message-ID that the entry does not know yet.
  const withoutIds = (text: string) => text.replace(/`[^`\n]*`|\]\([^)\n]*\)/g, "");
  const [firstLine] = withoutIds(receipt).split("\n", 1);
  return comments.find(
    (comment) =>
      !!firstLine &&
      withoutIds(comment.body).startsWith(firstLine) &&
      commands.some((key) => bot.wrote(comment, key)),
  );
}

/**
 * Finds the tag of a version that follows `version`, except those of cancelled sends. A tag counts if
 * it is annotated, as the bot's tags are, or if it is on the pull request's head.
 */
export async function findLaterTag(
  services: Services,
  pull: Pull,
  version: number,
  entries: readonly OutboxEntry[],
): Promise<(Tag & { version: number }) | undefined> {
  const { mirror } = services;
  // A `Version:` footer skips numbers. A wrong guess here only costs a request.
  const start = Number(/^\W*Version\W+v?(\d{1,4})/im.exec(pull.body)?.[1] ?? 0);
  for (const later of start > version + 1 ? [version + 1, start] : [version + 1]) {
    const name = `${tagPrefix(pullSlug(services, pull), pull.head.label)}${later}`;
    if (entries.some(({ unusedTag }) => unusedTag === name)) continue;
    const request = mirror.get("GET /repos/{owner}/{repo}/git/ref/{ref}", { ref: `tags/${name}` });
    const target = (await ignoreStatus([404, 409], request))?.object.sha;
    const commit = target && (await taggedCommit(mirror, name));
    if (commit && (commit !== target || commit === pull.head.commit)) {
      return { name, commit, version: later };
    }
  }
  return undefined;
}

/** Describes a trace of a send that the state does not know as finished. Undefined if there is none. */
async function findEvidence(services: Services, pull: Pull): Promise<string | undefined> {
  const { state, bot } = services;
  const [record, entries, comments] = await Promise.all([
    state.get(pullKey(pull.url)),
    readEntries(state, pull.url),
    services.comments.all(pull),
  ]);
  const unfinished = entries.filter(isUnfinished);
  for (const entry of unfinished) {
    const answer = findSuccessAnswer(services, comments, entry);
    if (answer) return `it has ${entry.name} as unfinished, but ${answer.url} reports it as sent`;
  }

  const recorded = [
    ...firstMailsOf(record),
    ...(record?.sent ?? []).map((v) => v.mails[0]?.messageId),
  ];
  for (const comment of comments.filter((one) => bot.certainlyWrote(one))) {
    const id = submittedIdIn(comment);
    if (id && !recorded.includes(id) && !(await state.get(mailKey(id)))) {
      return `it lacks the send that ${comment.url} reports`;
    }
  }

  const labelled = labelledVersion(pull.labels);
  if (labelled > lastVersion(record)) {
    return `it lacks v${labelled}, but ${formatPullRef(pull)} has that label (remove the label if someone added it by hand)`;
  }

  // The tag is pushed before the mails, so an unfinished version may have one.
  const started = unfinished.map(({ version }) => version?.sent.version ?? 0);
  const tag = await findLaterTag(
    services,
    pull,
    Math.max(lastVersion(record), ...started),
    entries,
  );
  return tag && `it lacks v${tag.version}, but the tag ${tag.name} exists`;
}

/** Throws a StateBehindError if GitHub shows a send of this pull request that the state lacks. */
export async function checkStateIsCurrent(services: Services, pull: Pull): Promise<void> {
  const { mirror, state } = services;
  if (pull.repo.name === mirror.name && !pull.url.includes(`/${mirror.name}/pull/`)) {
    throw new OperationalError(
      `${mirror.name} was renamed after this run started. The next scheduled run does its work.`,
    );
  }
  if (!(await findEvidence(services, pull))) return;
  // Another run may have sent a version since this run read the state.
  state.refresh();
  const evidence = await findEvidence(services, pull);
  if (evidence) throw new StateBehindError(mirror, evidence);
}
