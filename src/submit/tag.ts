import { pushDirectly } from "../git/direct.ts";
import type { Git } from "../git/git.ts";
import { push } from "../git/transfer.ts";
import { type Repo, ignoreStatus } from "../github/client.ts";
import type { Mailbox } from "../mail/address.ts";
import type { Services } from "../run/context.ts";
import { oneLine } from "../util/text.ts";
import { SECOND } from "../util/time.ts";

export interface Tag {
  name: string;
  commit: string;
}

/** The text of an annotated tag. `time` is in milliseconds. */
export function tagObject(tag: Tag, tagger: Mailbox, time: number, message: string): string {
  const who = `${oneLine(tagger.name.replace(/[<>]/g, "")) || "GitGitGadget"} <${tagger.address}>`;
  const head = `object ${tag.commit}\ntype commit\ntag ${tag.name}`;
  const when = `${Math.floor(time / SECOND)} +0000`;
  return `${head}\ntagger ${who} ${when}\n\n${message.replaceAll("\0", "")}\n`;
}

/** The commit that a tag of the mirror leads to. Undefined if there is no such tag. */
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

/** For each try. All of them together leave the lease time for the mails. */
const TAG_PUSH_TIMEOUT = 60 * SECOND;

class TagRefusedError extends Error {}

/** Whether the mirror now has the tag on that commit. A tag that exists is never moved. */
export async function pushTag(
  { effects, mirror, pushRemote, report }: Services,
  git: Git,
  tag: Tag,
  object: string,
): Promise<boolean> {
  const ref = `refs/tags/${tag.name}`;
  const send = async () => {
    const id = await git.text(["hash-object", "-t", "tag", "-w", "--stdin"], { input: object });
    // The mirror has the commits of its own pull requests.
    if (await pushDirectly(git, pushRemote, { ref, to: id }, tag.commit, TAG_PUSH_TIMEOUT)) return;
    for (let tries = 1; ; tries++) {
      const options = { negotiate: true, timeLimit: TAG_PUSH_TIMEOUT };
      const { accepted, refused, detail } = await push(git, pushRemote, [`${id}:${ref}`], options);
      // A push whose answer was lost can look like a refusal.
      const commit = accepted.size ? tag.commit : await taggedCommit(mirror, tag.name);
      if (commit === tag.commit) return;
      if (commit) throw new TagRefusedError("it exists on another commit");
      if (refused.size || tries === 3)
        throw new TagRefusedError(`${refused.get(ref) ?? ""} ${detail}`);
    }
  };
  try {
    await effects.perform(`push the tag ${tag.name}`, send);
    return true;
  } catch (error) {
    if (!(error instanceof TagRefusedError)) throw error;
    report.warn(`GitHub did not take the tag ${tag.name}: ${oneLine(error.message)}`);
    return false;
  }
}
