import {
  oneLine,
  shortId,
  truncate
} from "./util-text.js";

// src/github/statuses.ts
var PREFIX = "gitgitgadget/";
var isOurStatus = (context) => context.startsWith(PREFIX);
async function setStatus(repo, commit, status) {
  const context = PREFIX + status.name;
  const description = truncate(oneLine(status.description).replace(/[^\0-\uFFFF]/gu, "?"), 140);
  const findSame = async () => {
    const all = await repo.list("GET /repos/{owner}/{repo}/commits/{ref}/statuses", {
      ref: commit
    });
    const latest = all.find((other) => other.context === context);
    const same = latest?.state === status.state && latest.description === description && (latest.target_url ?? void 0) === status.url;
    return same ? latest : void 0;
  };
  if (await findSame()) return;
  await repo.write(
    "POST /repos/{owner}/{repo}/statuses/{sha}",
    { sha: commit, context, state: status.state, description, target_url: status.url },
    { what: `set ${context} of ${shortId(commit)} to ${status.state}`, onUnknownOutcome: findSame }
  );
}

export {
  isOurStatus,
  setStatus
};
