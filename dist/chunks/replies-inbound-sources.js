import {
  inboxCursorSchema,
  inboxSourceId
} from "./archive-public-inbox-stored.js";
import {
  outboxKey,
  unfinishedKey
} from "./outbox-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import {
  timeIn
} from "./series-message-id.js";
import {
  archiveKindOf,
  openSources
} from "./archive-kinds.js";
import {
  allLists
} from "./config-routes.js";
import {
  pullKey,
  remoteFor,
  rootKey
} from "./run-context.js";
import {
  defineRecord
} from "./github-bot.js";
import {
  isObjectId
} from "./git-objects.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import {
  DAY,
  HOUR
} from "./util-time.js";

// src/legacy/cursor.ts
import * as z from "../vendor/zod.js";
var legacyCursorSchema = z.object({ latestRevision: z.string().optional() });
var FIXED_LIST = "git@vger.kernel.org";
function legacyCursorKeys(config, source) {
  const list = source.lists.find((address) => source.id === inboxSourceId(address));
  if (!list) return [];
  const names = list === config.list.address.toLowerCase() ? [list, FIXED_LIST] : [list];
  return names.map((name) => defineRecord(`${name} <-> GitGitGadget`, legacyCursorSchema));
}
async function readLegacyCursor(context, source) {
  const cursors = await Promise.all(
    legacyCursorKeys(context.config, source).map(async (key) => {
      const record = await readOrSkip(context, key);
      return { key, commit: record?.latestRevision ?? "" };
    })
  );
  return cursors.find(({ commit }) => isObjectId(commit));
}
function preferLegacyCursor(legacy, ownCursor) {
  if (!legacy) return ownCursor;
  const own = inboxCursorSchema.optional().parse(ownCursor);
  if (own?.commit === legacy.commit) return own;
  return { handedOverAt: legacy.commit, own };
}
function moveLegacyCursor(transaction, legacy, cursor) {
  transaction.set(legacy.key, { latestRevision: inboxCursorSchema.parse(cursor).commit });
}

// src/replies/inbound/sources.ts
var UNKNOWN_AGE = 90 * DAY;
function listsByAddress(config) {
  const lists = /* @__PURE__ */ new Map();
  for (const list of allLists(config)) {
    const address = list.address.toLowerCase();
    const earlier = lists.get(address);
    if (!earlier || !archiveKindOf(earlier) && archiveKindOf(list)) lists.set(address, list);
  }
  return lists;
}
function openMailSources(context) {
  const { settings, report, workspace, config } = context;
  return openSources(
    {
      settings,
      report,
      workspace,
      sender: config.sender.address,
      remoteFor: (repository) => remoteFor(context, repository)
    },
    [...listsByAddress(config).values()]
  );
}
async function closeMailSources(sources) {
  await Promise.allSettled(sources.map(async (source) => source.close?.()));
}
async function oldestSubmission(context, list) {
  const isThisList = (address) => equalsIgnoringCase(address, list);
  const open = Object.entries((await context.state.get(rootKey))?.openPRs ?? {});
  const starts = open.map(async ([url, latestId]) => {
    const pull = await readOrSkip(context, pullKey(url));
    const isLegacy = pull?.sent?.[0]?.version !== 1 && isThisList(context.config.list.address);
    const messageId = isLegacy ? pull?.referencesMessageIds?.[0] ?? latestId : pull?.sent?.find((version) => isThisList(version.list))?.mails[0]?.messageId;
    if (!messageId) return [];
    const first = pull?.sent?.find(({ mails }) => mails[0]?.messageId === messageId)?.mails[0];
    const sentAt = timeIn(first?.originalId ?? messageId);
    return { messageId, time: (sentAt ?? Date.now() - UNKNOWN_AGE) - HOUR };
  });
  const [sent, unfinished] = await Promise.all([
    Promise.all(starts),
    unfinishedStarts(context, list)
  ]);
  return [...sent.flat(), ...unfinished].sort((a, b) => a.time - b.time)[0];
}
async function unfinishedStarts(context, list) {
  const urls = (await readOrSkip(context, unfinishedKey))?.pulls ?? [];
  const outboxes = await Promise.all(urls.map((url) => readOrSkip(context, outboxKey(url))));
  return outboxes.flatMap((outbox) => outbox?.sendings ?? []).flatMap(({ version }) => version?.sent ?? []).filter((sent) => equalsIgnoringCase(sent.list, list)).map(({ mails, sentAt }) => ({
    messageId: mails[0]?.messageId,
    time: Date.parse(sentAt) - HOUR
  }));
}
async function openThreads(context, list) {
  const open = Object.entries((await context.state.get(rootKey))?.openPRs ?? {});
  const isMainList = equalsIgnoringCase(context.config.list.address, list);
  const threads = open.map(async ([url, latestId]) => {
    const { sent: sent2 = [], referencesMessageIds = [] } = await readOrSkip(context, pullKey(url)) ?? {};
    const here = sent2.filter((version) => equalsIgnoringCase(version.list, list));
    const legacy = isMainList && sent2[0]?.version !== 1 ? [...referencesMessageIds, latestId] : [];
    return [...legacy, ...here.flatMap(({ mails }) => mails[0]?.messageId ?? [])];
  });
  const [sent, unfinished] = await Promise.all([
    Promise.all(threads),
    unfinishedStarts(context, list)
  ]);
  return [...sent.flat(), ...unfinished.flatMap(({ messageId }) => messageId ?? [])];
}
async function readSource(context, source, { cursor, queue }) {
  const legacyCursor = await readLegacyCursor(context, source);
  const skipped = /* @__PURE__ */ new Set();
  const read = () => source.read({
    cursor: preferLegacyCursor(legacyCursor, cursor),
    queued: queue,
    findThreads: (list) => openThreads(context, list),
    async findStart(list) {
      const start = await oldestSubmission(context, list);
      if (!start) skipped.add(list);
      return start;
    }
  });
  let result = await read();
  if (skipped.size && result.cursor !== void 0) {
    context.state.refresh();
    const starts = await Promise.all([...skipped].map((list) => oldestSubmission(context, list)));
    if (starts.some(Boolean)) result = await read();
  }
  return { ...result, source, legacyCursor };
}

export {
  legacyCursorKeys,
  moveLegacyCursor,
  listsByAddress,
  openMailSources,
  closeMailSources,
  readSource
};
