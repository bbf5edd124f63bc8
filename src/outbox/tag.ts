// Creates and pushes the annotated git tag that marks each version of a series on the mirror.
import { pushPack } from "../git/direct.ts";
import type { Git } from "../git/git.ts";
import { hasTimedOut, push } from "../git/transfer.ts";
import { createObject, createPack, storeObjects } from "../git/write-objects.ts";
import { type Repo, ignoreStatus } from "../github/client.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Services } from "../run/context.ts";
import { retry } from "../util/retry.ts";
import { oneLine } from "../util/text.ts";
import { SECOND } from "../util/time.ts";

export interface Tag {
  name: string;
  commit: string;
}

/** Returns the text of an annotated tag object. `time` is in milliseconds since 1970. */
export function tagObject(tag: Tag, tagger: Mailbox, time: number, message: string): string {
  const identity = `${oneLine(tagger.name.replace(/[<>]/g, "")) || "GitGitGadget"} <${tagger.address}>`;
  const header = `object ${tag.commit}\ntype commit\ntag ${tag.name}`;
  const date = `${Math.floor(time / SECOND)} +0000`;
  return `${header}\ntagger ${identity} ${date}\n\n${message.replaceAll("\0", "")}\n`;
}

/** Returns the commit that a tag on the mirror points to, or undefined if there is no such tag. */
export async function taggedCommit(mirror: Repo, name: string): Promise<string | undefined> {
  const route = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  const target = (await ignoreStatus([404, 409], mirror.get(route, { ref: `tags/${name}` })))
    ?.object;
  if (!target || target.type === "commit") return target?.sha;
  const annotated = mirror.get("GET /repos/{owner}/{repo}/git/tags/{tag_sha}", {
    tag_sha: target.sha,
  });
  return (await ignoreStatus([404], annotated))?.object.sha ?? target.sha;
}

/**
 * The time limit of one push. All attempts together must leave enough of the lease for the mails.
 */
export const TAG_PUSH_TIMEOUT = 60 * SECOND;

class TagRefusedError extends Error {}
/** The push timed out or got no clear answer, and there is no tag. Another attempt may succeed. */
class TagPushLostError extends TagRefusedError {}

/**
 * Pushes a tag to the mirror. `object` is the text from `tagObject`. Returns true if the mirror now
 * has the tag on the right commit, and false if GitHub rejected it. An existing tag is never moved.
 */
export async function pushTag(
  { effects, mirror, pushRemote, report }: Services,
  git: Git,
  tag: Tag,
  object: string,
): Promise<boolean> {
  const ref = `refs/tags/${tag.name}`;
  const pushOrThrow = async () => {
    const annotated = createObject("tag", Buffer.from(object));
    const { id } = annotated;
    // Try to push only the tag object first. The mirror already has the commits of its own pull
    // requests.
    if (await pushPack(git, pushRemote, { ref, to: id }, createPack([annotated]), TAG_PUSH_TIMEOUT))
      return;
    storeObjects(git, [annotated]);
    const pushWithGit = async () => {
      const options = { negotiate: true, timeLimit: TAG_PUSH_TIMEOUT };
      const outcome = await push(git, pushRemote, [`${id}:${ref}`], options);
      const { accepted, refused, detail } = outcome;
      // If the response was lost, a successful push looks like a failure. So look at the tag
      // itself.
      const commit = accepted.size ? tag.commit : await taggedCommit(mirror, tag.name);
      if (commit === tag.commit) return;
      if (commit) throw new TagRefusedError("it exists on another commit");
      const reason = `${refused.get(ref) ?? ""} ${detail}`;
      const isFinal = refused.size > 0 && !hasTimedOut(outcome);
      throw isFinal ? new TagRefusedError(reason) : new TagPushLostError(reason);
    };
    await retry(pushWithGit, {
      attempts: 3,
      shouldRetry: (error) => error instanceof TagPushLostError,
    });
  };
  try {
    await effects.perform(`push the tag ${tag.name}`, pushOrThrow);
    return true;
  } catch (error) {
    if (!(error instanceof TagRefusedError)) throw error;
    report.warn(`GitHub rejected the tag ${tag.name}: ${oneLine(error.message)}`);
    return false;
  }
}
