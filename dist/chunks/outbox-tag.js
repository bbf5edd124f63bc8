import {
  createObject,
  createPack,
  pushPack,
  storeObjects
} from "./run-context.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  hasTimedOut,
  push
} from "./git-transfer.js";
import {
  retry
} from "./util-retry.js";
import {
  oneLine
} from "./util-text.js";
import {
  SECOND
} from "./util-time.js";

// src/outbox/tag.ts
function tagObject(tag, tagger, time, message) {
  const identity = `${oneLine(tagger.name.replace(/[<>]/g, "")) || "GitGitGadget"} <${tagger.address}>`;
  const header = `object ${tag.commit}
type commit
tag ${tag.name}`;
  const date = `${Math.floor(time / SECOND)} +0000`;
  return `${header}
tagger ${identity} ${date}

${message.replaceAll("\0", "")}
`;
}
async function taggedCommit(mirror, name) {
  const route = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  const target = (await ignoreStatus([404, 409], mirror.get(route, { ref: `tags/${name}` })))?.object;
  if (!target || target.type === "commit") return target?.sha;
  const annotated = mirror.get("GET /repos/{owner}/{repo}/git/tags/{tag_sha}", {
    tag_sha: target.sha
  });
  return (await ignoreStatus([404], annotated))?.object.sha ?? target.sha;
}
var TAG_PUSH_TIMEOUT = 60 * SECOND;
var TagRefusedError = class extends Error {
};
var TagPushLostError = class extends TagRefusedError {
};
async function pushTag({ effects, mirror, pushRemote, report }, git, tag, object) {
  const ref = `refs/tags/${tag.name}`;
  const pushOrThrow = async () => {
    const annotated = createObject("tag", Buffer.from(object));
    const { id } = annotated;
    if (await pushPack(git, pushRemote, { ref, to: id }, createPack([annotated]), TAG_PUSH_TIMEOUT))
      return;
    storeObjects(git, [annotated]);
    const pushWithGit = async () => {
      const options = { negotiate: true, timeLimit: TAG_PUSH_TIMEOUT };
      const outcome = await push(git, pushRemote, [`${id}:${ref}`], options);
      const { accepted, refused, detail } = outcome;
      const commit = accepted.size ? tag.commit : await taggedCommit(mirror, tag.name);
      if (commit === tag.commit) return;
      if (commit) throw new TagRefusedError("it exists on another commit");
      const reason = `${refused.get(ref) ?? ""} ${detail}`;
      const isFinal = refused.size > 0 && !hasTimedOut(outcome);
      throw isFinal ? new TagRefusedError(reason) : new TagPushLostError(reason);
    };
    await retry(pushWithGit, {
      attempts: 3,
      shouldRetry: (error) => error instanceof TagPushLostError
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

export {
  tagObject,
  taggedCommit,
  TAG_PUSH_TIMEOUT,
  pushTag
};
