import {
  allPosted,
  commitsOf,
  legacyMails
} from "./legacy-posted-mails.js";
import {
  collectTrailers,
  isGivenBy,
  isNak,
  nameSamePerson,
  trailerKey
} from "./replies-trailers-parse.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./git-commits.js";
import {
  discussionKey
} from "./replies-records.js";
import {
  mailUrl
} from "./archive-links.js";
import {
  allLists,
  findList
} from "./config-routes.js";
import {
  formatPullRef,
  mailKey
} from "./run-context.js";
import {
  isAddress
} from "./mail-address.js";
import {
  fetch,
  fetchMissing,
  isMissingRef
} from "./git-transfer.js";
import {
  asLines
} from "./git-git.js";
import {
  equalsIgnoringCase
} from "./util-text.js";

// src/series/patch-ids.ts
async function withPatchIds(git, commits) {
  const input = asLines(commits.map(({ id }) => id));
  const diffs = await git.bytes(["diff-tree", "--stdin", "-p", "--full-index"], { input });
  const lines = await git.lines(["patch-id", "--verbatim"], { input: diffs });
  const patchIds = new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
  return commits.map((commit) => ({ ...commit, patchId: patchIds.get(commit.id) }));
}
async function fetchChanges({ workspace }, pull, ids) {
  if (!ids.length) return [];
  const git = await workspace.repository(`reviewed ${formatPullRef(pull)}`);
  const { remote } = pull.repo;
  try {
    await fetch(git, remote, { wants: ids, depth: 2, filter: "blob:none" });
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
  await fetchMissing(git, remote, blobsOf(await changedFiles(git, ids)));
  return withPatchIds(git, await readCommits(git, ids));
}

// src/replies/trailers/effective.ts
function isLater(one, other) {
  if (one.messageId === other.messageId) return isNak(one.trailer);
  const byDate = Date.parse(one.writtenAt ?? "") - Date.parse(other.writtenAt ?? "");
  return (byDate || (one.order ?? 0) - (other.order ?? 0)) > 0;
}
function overrules(one, other) {
  if (isNak(one.trailer) === isNak(other.trailer) || !isLater(one, other)) return false;
  const isSameSender = !!one.sender && equalsIgnoringCase(one.sender, other.sender ?? "");
  return isSameSender || nameSamePerson(one.trailer, other.trailer);
}
var covers = (one, other) => !one.commit || one.commit === other.commit || !!one.subject && one.subject === other.subject;
function effectiveTrailers(discussion) {
  const mails = new Map(discussion?.mails?.map((mail) => [mail.messageId, mail]));
  const firstHand = (given = []) => given.flatMap((one) => {
    const mail = mails.get(one.messageId);
    const isOwn = mail?.name === void 0 || isGivenBy(one.trailer, { name: mail.name, address: mail.from });
    return isOwn ? { ...one, sender: one.sender ?? mail?.from } : [];
  });
  const [trailers, naks] = [firstHand(discussion?.trailers), firstHand(discussion?.naks)];
  const standing = (given, opposite) => given.filter((one) => !opposite.some((other) => covers(other, one) && overrules(other, one)));
  return { trailers: standing(trailers, naks), naks: standing(naks, trailers) };
}

// src/replies/trailers/plan.ts
function findOnBranch(reviewed, branch, reviewedIds) {
  const same = branch.filter(
    ({ id, patchId }) => id === reviewed.id || patchId && patchId === reviewed.patchId
  );
  const itself = same.find(({ id }) => id === reviewed.id);
  if (itself) return itself;
  const named = same.filter(({ subject }) => subject === reviewed.subject);
  const candidates = (same.length > 1 ? named : same).filter(({ id }) => !reviewedIds.has(id));
  return candidates.length === 1 ? candidates[0] : void 0;
}
function placeOnBranch(given, branch) {
  const reviewedIds = new Set(given.reviewed.flatMap((change) => change?.id ?? []));
  return given.reviewed.map((change) => {
    const unchanged = change && findOnBranch(change, branch, reviewedIds);
    const subject = unchanged?.subject ?? change?.subject ?? given.subject;
    const commit = unchanged ?? branch.find((one) => one.subject === subject);
    return { given, subject, commit, isUnchanged: !!unchanged };
  });
}
var patchOf = ({ commit, subject }) => commit?.id ?? subject;
var keyOf = (entry) => `${trailerKey(entry.given.trailer)} ${patchOf(entry)}`;
function withoutRepeats(entries) {
  const seen = /* @__PURE__ */ new Set();
  return entries.filter((entry) => !seen.has(keyOf(entry)) && seen.add(keyOf(entry)));
}
function planTrailers(reviews, branch) {
  const trailerKeys = new Map(
    branch.map((commit) => [commit, new Set(commit.message.split("\n").map(trailerKey))])
  );
  const has = (commit, { trailer }) => !!commit && !!trailerKeys.get(commit)?.has(trailerKey(trailer));
  const all = reviews.flatMap((review) => placeOnBranch(review, branch));
  const naks = all.filter(({ given }) => isNak(given.trailer));
  const approvals = all.filter(({ given }) => !isNak(given.trailer));
  const isOverruled = (entry, by) => by.some((other) => patchOf(other) === patchOf(entry) && overrules(other.given, entry.given));
  const isWithdrawn = (entry) => isOverruled(entry, naks) || naks.some(({ given }) => !given.commit && overrules(given, entry.given));
  const standing = approvals.filter((entry) => !isWithdrawn(entry));
  const standingKeys = new Set(standing.map(keyOf));
  const missing = standing.filter(({ commit, given }) => !has(commit, given));
  const toAdd = withoutRepeats(missing.filter(({ isUnchanged }) => isUnchanged));
  const addedKeys = new Set(toAdd.map(keyOf));
  const added = /* @__PURE__ */ new Map();
  for (const { commit, given } of toAdd) {
    if (commit) added.set(commit.id, [...added.get(commit.id) ?? [], given]);
  }
  const lacksElsewhere = (entry) => branch.some(
    (commit) => !has(commit, entry.given) && !standingKeys.has(keyOf({ ...entry, commit }))
  );
  return {
    added,
    outdated: withoutRepeats(missing.filter((entry) => !addedKeys.has(keyOf(entry)))),
    naks: withoutRepeats(naks.filter((entry) => !isOverruled(entry, approvals))),
    withdrawn: withoutRepeats(approvals.filter((entry) => !standingKeys.has(keyOf(entry)))).map(
      (entry) => ({ ...entry, isInCommit: has(entry.commit, entry.given) })
    ),
    forOnePatchOnly: standing.filter(
      (entry) => entry.given.mentionsSeries && lacksElsewhere(entry)
    )
  };
}

// src/replies/trailers/collect.ts
function reviewedCommitIds({ commit, below, version }, versions) {
  if (commit) return [commit];
  const sent = versions.findLast(
    (one) => below ? one.mails[0]?.messageId === below : one.version === version
  );
  return sent ? commitsOf(sent) : [void 0];
}
function legacyTrailersIn({ messageId, name, text, commit, url }, order, versions) {
  const version = versions.every((sent) => sent.version === 1) ? 1 : void 0;
  const sender = isAddress(name) ? name : "";
  return collectTrailers(text).map((trailer) => ({
    given: { trailer, messageId, commit, version, sender, order, link: url },
    isFirstHand: isGivenBy(trailer, { name, address: name })
  }));
}
async function withOlderNaks({ state }, discussion) {
  const { trailers = [], naks = [], mails = [] } = discussion;
  const hasOlder = trailers.some(({ order }) => order === void 0) || mails.some(({ name }) => name === void 0);
  if (!hasOlder) return [...trailers, ...naks];
  const ids = mails.map(({ messageId }) => messageId);
  const orderOf = (id) => ids.includes(id) ? ids.indexOf(id) - ids.length : 0;
  const unread = ids.filter((id) => !naks.some(({ messageId }) => messageId === id));
  await state.prefetch(unread.map(mailKey));
  const older = await Promise.all(
    unread.map(async (messageId) => {
      const { reply, aside, below, originalCommit, version } = await state.get(mailKey(messageId)) ?? {};
      const text = aside ? "" : (reply?.parts ?? []).map((part) => part.text).join("\n\n");
      const origin = { messageId, below, commit: originalCommit, version };
      return collectTrailers(text).filter(isNak).map((trailer) => ({ ...origin, trailer }));
    })
  );
  return [...trailers, ...naks, ...older.flat()].map((one) => ({
    ...one,
    order: one.order ?? orderOf(one.messageId)
  }));
}
async function readGivenTrailers(context, pull, versions, withLegacy) {
  const { state, config } = context;
  const [discussion = {}, legacy] = await Promise.all([
    state.get(discussionKey(pull.url)),
    withLegacy ? allPosted(context, pull).then((posted) => legacyMails(context, pull, posted)) : []
  ]);
  const { nearMisses = [], mails = [] } = discussion;
  const recorded = await Promise.all(
    (await withOlderNaks(context, discussion)).map(async (one) => {
      const { reply, sentAs = one.messageId } = await state.get(mailKey(one.messageId)) ?? {};
      const list = findList(allLists(config), reply?.list ?? versions.at(-1)?.list ?? "");
      const link = one.link ?? mailUrl(list ?? {}, sentAs) ?? mails.find(({ messageId }) => messageId === one.messageId)?.urls.at(-1);
      return {
        given: { ...one, link, sender: reply?.from.address ?? one.sender },
        isFirstHand: !reply || isGivenBy(one.trailer, reply.from)
      };
    })
  );
  const all = [
    ...legacy.flatMap(
      (mail, index) => legacyTrailersIn(mail, index - legacy.length - mails.length, versions)
    ),
    ...recorded
  ];
  return {
    firstHand: all.flatMap(({ given, isFirstHand }) => isFirstHand ? given : []),
    secondHand: all.flatMap(({ given, isFirstHand }) => isFirstHand ? [] : given),
    nearMisses
  };
}
async function planForSeries(context, pull, series, versions, firstHand) {
  const branch = await withPatchIds(series.git, series.commits);
  const known = new Map(branch.map((one) => [one.id, one]));
  const earlier = firstHand.flatMap((given) => reviewedCommitIds(given, versions)).flatMap((id) => id && !known.has(id) ? id : []);
  for (const change of await fetchChanges(context, pull, [...new Set(earlier)]))
    known.set(change.id, change);
  const reviews = firstHand.map((given) => ({
    ...given,
    reviewed: reviewedCommitIds(given, versions).map((id) => known.get(id))
  }));
  return planTrailers(reviews, branch);
}

export {
  withPatchIds,
  fetchChanges,
  effectiveTrailers,
  withOlderNaks,
  readGivenTrailers,
  planForSeries
};
