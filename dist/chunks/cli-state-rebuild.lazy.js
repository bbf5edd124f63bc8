import {
  withServices
} from "./cli-connect.js";
import {
  abandonSend,
  findLaterTag,
  findSuccessAnswer,
  isUnfinished,
  readEntries,
  recordVersion
} from "./outbox-sent-version.js";
import "./outbox-tag.js";
import "./series-labels.js";
import {
  firstMailsOf,
  lastVersion
} from "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import "./series-fixed-series.js";
import {
  resolveCommitRange
} from "./series-range.js";
import "./git-commits.js";
import "./outbox-records.js";
import "./series-message-id.js";
import "./config-tracked.js";
import "./util-report.js";
import "./archive-links.js";
import "./archive-kinds.js";
import "./config-routes.js";
import {
  createContext,
  formatPullRef,
  labelledVersion,
  listOpenPulls,
  mailKey,
  pullKey,
  rootKey,
  submittedIdIn
} from "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import {
  note,
  print
} from "./cli-terminal.js";
import "./run-credentials.js";
import "./util-text.js";
import "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/outbox/rebuild.ts
async function readAnswers({ bot, comments }, pull) {
  return (await comments.all(pull)).flatMap((comment) => {
    const id = bot.wrote(comment) && submittedIdIn(comment);
    if (!id) return [];
    const [, version = 1, again] = /^v(\d+) went (again)?/m.exec(comment.body) ?? [];
    const commit = /^git fetch \S+ ([\da-f]{40})$/m.exec(comment.body)?.[1];
    return { id, version: Number(version), resend: !!again, commit };
  });
}
async function endFinishedSends(services, transaction, pull) {
  const comments = await services.comments.all(pull);
  for (const entry of (await readEntries(transaction, pull.url)).filter(isUnfinished)) {
    const { version } = entry;
    const isLabelled = version && !version.sent.resend && version.sent.version <= labelledVersion(pull.labels);
    if (!isLabelled && !findSuccessAnswer(services, comments, entry)) continue;
    if (version) await recordVersion(transaction, pull.url, version);
    await abandonSend(transaction, pull.url, entry);
  }
}
async function withNewestVersion(services, transaction, pull) {
  const record = await transaction.get(pullKey(pull.url));
  const entries = await readEntries(transaction, pull.url);
  const answers = (await readAnswers(services, pull)).filter(({ resend }) => !resend);
  const started = entries.filter(isUnfinished).map(({ version }) => version?.sent.version ?? 0);
  const known = Math.max(lastVersion(record), ...started);
  const shown = Math.max(labelledVersion(pull.labels), ...answers.map(({ version }) => version));
  let tag;
  let next = await findLaterTag(services, pull, Math.max(known, shown - 1), entries);
  next ??= shown > known ? await findLaterTag(services, pull, shown, entries) : void 0;
  for (; next; next = await findLaterTag(services, pull, next.version, entries)) tag = next;
  const iteration = Math.max(shown, tag?.version ?? 0);
  if (iteration <= lastVersion(record)) return void 0;
  const answer = answers.findLast(({ version }) => version === iteration);
  const head = tag?.commit ?? answer?.commit ?? pull.head.commit;
  const firstMails = [.../* @__PURE__ */ new Set([...firstMailsOf(record), ...answers.map(({ id }) => id)])];
  return {
    ...record,
    pullRequestURL: pull.url,
    baseCommit: (await resolveCommitRange(pull.repo, pull.base.branch, head))?.base,
    baseLabel: pull.base.label,
    headCommit: head,
    headLabel: pull.head.label,
    iteration,
    latestTag: tag?.name,
    coverLetterMessageId: firstMails.at(-1),
    referencesMessageIds: firstMails.length > 1 ? firstMails.slice(0, -1) : void 0
  };
}
function rebuildRecords(services, pulls) {
  return services.state.update("rebuild the records from GitHub", async (transaction) => {
    const lines = [];
    const openPRs = {};
    await transaction.prefetch(pulls.map(({ url }) => pullKey(url)));
    for (const pull of pulls) {
      const { url } = pull;
      const before = lastVersion(await transaction.get(pullKey(url)));
      await endFinishedSends(services, transaction, pull);
      const rebuilt = await withNewestVersion(services, transaction, pull);
      if (rebuilt) transaction.set(pullKey(url), rebuilt);
      if (rebuilt?.coverLetterMessageId) openPRs[url] = rebuilt.coverLetterMessageId;
      for (const { id, version } of await readAnswers(services, pull)) {
        const mail = { messageID: id, pullRequestURL: url, version };
        await transaction.change(mailKey(id), (stored) => stored ?? mail);
      }
      const after = lastVersion(await transaction.get(pullKey(url)));
      if (after > before) lines.push(`${formatPullRef(pull)}: the last version is v${after}.`);
    }
    await transaction.change(rootKey, (root) => ({
      allowedUsers: [],
      ...root,
      openPRs: { ...root?.openPRs, ...openPRs }
    }));
    return lines;
  });
}

// src/cli/state/rebuild.ts
var rebuild = (options) => withServices(options, async (services) => {
  const { state, settings, mirror, bot } = services;
  state.acceptMissingRef();
  const repositories = settings.upstreamToken ? (await createContext(services)).repositories : [mirror];
  await bot.identify(mirror);
  const pulls = (await Promise.all(repositories.map(listOpenPulls))).flat();
  note("Reading the tags, labels and comments of the open pull requests");
  const lines = await rebuildRecords(services, pulls);
  print(lines.join("\n") || "The state lacks no version of an open pull request.");
  note("Check who may submit with `state get root`: /allow and /disallow cannot be rebuilt.");
});
export {
  rebuild
};
