import {
  listSentCommits,
  patchworkSection
} from "./track-sent-route.js";
import {
  allUpstreamConfigs,
  unique
} from "./track-upstream-config.js";
import {
  corrected,
  noSuchCommit,
  notAPatch,
  nothingToMatch,
  upstreamStatus,
  vanished,
  whichPatch
} from "./track-messages.js";
import {
  trackingKey
} from "./track-records.js";
import {
  formatPullRef,
  pullKey
} from "./run-context.js";
import {
  paragraphs
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  UserError
} from "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/track/correct.ts
async function sentCommits({ state }, pull) {
  const record = await state.get(pullKey(pull.url));
  if (!record?.headCommit) throw new UserError(nothingToMatch);
  const commits = await listSentCommits({ pull, record });
  if (!commits.length)
    throw new UserError(vanished(formatPullRef(pull), record.headCommit));
  return commits;
}
async function findUpstream(context, ref) {
  const upstreamConfigs = await allUpstreamConfigs(context);
  const names = unique(
    upstreamConfigs.flatMap(({ repository, topics }) => [repository, topics ?? repository])
  );
  for (const name of names) {
    const repo = context.repositories.find((one) => one.name === name) ?? context.mirror.sibling(name);
    const found = await ignoreStatus(
      [404, 409, 422],
      repo.get("GET /repos/{owner}/{repo}/commits/{ref}", { ref })
    );
    if (!found) continue;
    if (found.parents.length !== 1) throw new UserError(notAPatch(ref));
    return {
      twin: found.sha,
      time: Date.parse(found.commit.committer?.date ?? "") / SECOND || void 0
    };
  }
  throw new UserError(noSuchCommit(ref, names));
}
function corrected2(trackingRecord, commits, correction) {
  const { patches = {}, rejected = [] } = trackingRecord?.corrections ?? {};
  const others = Object.entries(patches).filter(([commit]) => !commits.includes(commit));
  if (!correction)
    return { patches: Object.fromEntries(others), rejected: others.length ? rejected : [] };
  const shown = trackingRecord?.standing?.patches ?? [];
  const upstreamCommitsOf = (isMeant) => shown.filter(({ commit }) => commits.includes(commit) === isMeant).flatMap(({ twins: matches }) => matches.flatMap((match) => match.commits));
  const wrong = upstreamCommitsOf(true).filter((id) => !upstreamCommitsOf(false).includes(id));
  return {
    patches: Object.fromEntries([
      ...others,
      ...commits.map((commit) => [commit, correction])
    ]),
    rejected: unique([...rejected, ...wrong]).filter((id) => id !== correction.twin)
  };
}
async function correctMatch(context, pull, command) {
  const { patch, by } = command;
  const target = command.target;
  const all = await sentCommits(context, pull);
  const isMeant = (id, index) => !patch || (patch.length < 7 ? Number(patch) === index + 1 : id.startsWith(patch));
  const commits = all.filter(isMeant);
  const isCommit = target !== "none" && target !== "auto";
  if (!commits.length || isCommit && commits.length > 1)
    throw new UserError(whichPatch(all.length));
  const found = isCommit ? await findUpstream(context, target) : void 0;
  const correction = target === "auto" ? void 0 : { ...found, by };
  await context.state.update(
    `correct a match of ${pull.url}`,
    (transaction) => transaction.change(trackingKey(pull.url), (trackingRecord) => ({
      ...trackingRecord,
      corrections: corrected2(trackingRecord, commits, correction)
    }))
  );
  const number = patch ? all.findIndex(isMeant) + 1 : void 0;
  return corrected(number, found?.twin ?? target, pull.open);
}

// src/track/index.ts
async function formatUpstreamStatus(context, pull) {
  const { state, settings } = context;
  const [trackingRecord = {}, patchwork] = await Promise.all([
    state.get(trackingKey(pull.url)),
    patchworkSection(context, pull.url)
  ]);
  return paragraphs(patchwork, upstreamStatus(settings.serverUrl, trackingRecord));
}

export {
  correctMatch,
  formatUpstreamStatus
};
