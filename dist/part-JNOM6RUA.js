import {
  Mailer,
  SMTP_TIME_LIMIT,
  SmtpFailure
} from "./part-YKGPWE53.js";
import {
  coverText,
  describeSeries,
  fetchCommand,
  firstChangedLine,
  firstIdStem,
  firstMailsOf,
  obstaclesTo,
  readContents,
  tagName,
  threadOf,
  writeLetters
} from "./part-SP2GKVS2.js";
import {
  composeMail,
  dateHeader,
  wireSize
} from "./part-UJIST4E4.js";
import {
  Reviews,
  collectTrailers,
  findQuoted,
  isGivenBy,
  parseDiff,
  trailerKey,
  withTrailers
} from "./part-4LDESZCZ.js";
import {
  discussionSlot,
  offList,
  threadMailSlot
} from "./part-ST6SOQ4C.js";
import {
  isSeriesId,
  keyOf,
  showsMail
} from "./part-5Z2L6AE5.js";
import {
  allTrackings,
  corrected,
  noSuchCommit,
  notAPatch,
  nothingToMatch,
  standing,
  trackSlot,
  unique,
  vanished,
  whichPatch
} from "./part-4PFLPAMG.js";
import {
  checkHasFork,
  checkHeadIsOlder,
  checkIsOpen,
  hasConflict,
  identityOf,
  isAllowed,
  isMaintainer,
  isPermitted,
  normalLogin,
  setVersionLabels
} from "./part-WVD7KJCI.js";
import {
  answer,
  authorDeleted,
  blockOnErrors,
  brokeOff,
  busy,
  cancelled,
  checkCount,
  closed,
  closedMeanwhile,
  commitsGone,
  conflict,
  conflictFindings,
  describeFindings,
  fetchSeries,
  finishFirst,
  gaveUp,
  isError,
  leaseLost,
  lintSeries,
  mailsMissing,
  noAddress,
  nothingToResend,
  obstacles,
  offerSeries,
  olderHead,
  onlyMerges,
  outOfTime,
  pathsOf,
  previewed,
  pullSlug,
  rewriteSeries,
  sameHead,
  sentButNotRecorded,
  sentSinceAsked,
  stopped,
  submitted,
  triedEnough,
  underWay,
  wasGivenUp
} from "./part-J2MGGMXC.js";
import {
  addCc,
  readTemplate
} from "./part-WGGZG7AE.js";
import {
  descriptionHash,
  markdownToText,
  normalize,
  ownLines,
  parseDescription,
  parseMarkdown
} from "./part-GB3H6EOK.js";
import {
  mailUrl,
  messageIdFromUrl
} from "./part-AA2JGJGX.js";
import {
  isOurStatus
} from "./part-DSTUVACT.js";
import {
  listSpan,
  measureSeries,
  measureSpan
} from "./part-IHUJO64N.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./part-7JHTMNOF.js";
import {
  allLists,
  destinationOf,
  listName,
  matchesName
} from "./part-ITH5LZLN.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  commitSlot,
  lastSent,
  locatePull,
  mailSlot,
  pullSlot,
  pushDirectly,
  record,
  rootSlot,
  sentVersionSchema,
  toComment
} from "./part-ES2IVJSS.js";
import {
  code,
  escape,
  fence,
  fetch,
  fetchMissing,
  getProfile,
  getPull,
  isMissingRef,
  link,
  listOpenPulls,
  nameOf,
  paragraphs,
  parsePullUrl,
  push,
  readFile,
  table,
  toAccount,
  unless
} from "./part-FKBFPS4A.js";
import {
  isAddress,
  isNoreply,
  parseMailboxes,
  showMailbox,
  uniqueMailboxes
} from "./part-R4JOO4C5.js";
import {
  blobId
} from "./part-RKZJWGRK.js";
import {
  DAY,
  HOUR,
  MINUTE,
  SECOND,
  asLines,
  equalsIgnoringCase,
  isoTime,
  listed,
  listedUpTo,
  oneLine,
  plural,
  setTimeout,
  shortId,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Explained,
  Fault,
  LimitReached,
  Refusal
} from "./part-RF7WSTNF.js";

// src/commands/job.ts
import * as z3 from "./vendor/zod.js";

// src/submit/records.ts
import { gunzipSync, gzipSync } from "node:zlib";
import * as z from "./vendor/zod.js";
var span = z.object({ base: z.string(), head: z.string(), count: z.number() });
var wordingSchema = z.object({ title: z.string(), body: z.string(), draft: z.boolean() });
var versionSchema = z.object({
  sent: sentVersionSchema,
  extent: span.extend({ prerequisites: span.optional() }),
  baseLabel: z.string(),
  headLabel: z.string(),
  wording: wordingSchema
});
var sendingSchema = z.object({
  /** The keys of the command that began it, and of those that took it up. */
  commands: z.array(z.string()),
  /** Such as "v2" or "the preview". */
  name: z.string(),
  /** A `stopped` sending goes on only by a command. */
  status: z.enum(["open", "stopped", "done", "given up"]),
  total: z.number(),
  /** How many mails are through. */
  delivered: z.number(),
  /** Set if the next mail has reached the list, but not yet these. */
  owed: z.array(z.string()).optional(),
  /** What the server said of each Cc that it did not take. */
  refused: z.record(z.string(), z.string()).optional(),
  lease: z.object({ run: z.string(), attempt: z.number(), until: z.string() }).optional(),
  /** How often the catch-up has taken it up since a mail last went out. */
  retries: z.number().optional(),
  error: z.string().optional(),
  /** Set while the catch-up has yet to say on the pull request how it ended. */
  unanswered: z.boolean().optional(),
  /** The answer for when all is sent, in Markdown. */
  receipt: z.string(),
  /** Set while a version is unfinished. */
  version: versionSchema.optional()
});
var outboxSchema = z.object({
  /** Oldest first. */
  sendings: z.array(sendingSchema),
  /** For `/resend`, which may come after the description has moved on to the next version. */
  lastSent: z.object({ version: z.number(), wording: wordingSchema, extent: versionSchema.shape.extent }).optional()
});
var outboxSlot = (url) => record(`gitgitgadget:outbox:${url}`, outboxSchema);
var unfinishedSlot = record(
  "gitgitgadget:outbox",
  z.object({ pulls: z.array(z.string()) })
);
var packedMail = z.object({
  messageId: z.string(),
  subject: z.string(),
  from: z.string(),
  recipients: z.array(z.string()),
  /** Compressed with gzip, in base64. */
  bytes: z.string()
});
var parcelSchema = z.object({
  mails: z.array(packedMail),
  /** The tag that the first mail names, and what to send and say if GitHub refuses it. */
  tag: z.object({ object: z.string(), untaggedMail: packedMail, untaggedReceipt: z.string() }).optional()
});
var parcelSlot = (url, key) => record(`gitgitgadget:mails:${url}:${key}`, parcelSchema);
var pack = (mail) => ({
  ...mail,
  bytes: gzipSync(mail.bytes).toString("base64")
});
var unpack = (mail) => ({
  ...mail,
  bytes: gunzipSync(Buffer.from(mail.bytes, "base64"))
});

// src/submit/lease.ts
var LEASE_TIME = 10 * MINUTE;
var CHECKPOINT_EVERY = 15 * SECOND;
var LeaseLost = class extends Fault {
  constructor() {
    super(leaseLost);
  }
};
var newLease = ({ id, attempt }) => ({
  run: id,
  attempt,
  until: isoTime(Date.now() + LEASE_TIME)
});
function heldUntil({ lease }, run) {
  const live = lease && lease.run !== run.id && Date.parse(lease.until) > Date.now();
  return live ? lease.until : void 0;
}
var isUnfinished = ({ status: status2 }) => status2 === "open" || status2 === "stopped";
var idOf = ({ commands: [first = ""] }) => first;
async function readOutbox(state, url) {
  return await state.get(outboxSlot(url)) ?? { sendings: [] };
}
async function storeSending(draft, url, sending) {
  const outbox = await readOutbox(draft, url);
  const index = outbox.sendings.findIndex((other) => idOf(other) === idOf(sending));
  const sendings = index < 0 ? [...outbox.sendings, sending] : outbox.sendings.with(index, sending);
  draft.set(outboxSlot(url), { ...outbox, sendings });
  const waiting2 = sendings.some(({ status: status2, unanswered }) => status2 === "open" || unanswered);
  await draft.change(unfinishedSlot, (index2) => {
    const others = index2?.pulls.filter((other) => other !== url) ?? [];
    return { pulls: waiting2 ? [...others, url].sort() : others };
  });
}
var Lease = class {
  constructor(services, url, sending) {
    this.services = services;
    this.url = url;
    this.sending = sending;
  }
  services;
  url;
  sending;
  #savedAt = Date.now();
  /** Call it before each step that cannot be taken back. It throws if the step must not be taken. */
  async confirm() {
    this.#checkClock();
    if (Date.now() - this.#savedAt < CHECKPOINT_EVERY) return;
    await this.renew(`note the progress of ${this.sending.name}`);
    this.#checkClock();
  }
  renew(what, changes = {}, also) {
    return this.#save(what, { ...changes, lease: newLease(this.services.settings.run) }, also);
  }
  release(what, changes, also) {
    return this.#save(what, { ...changes, lease: void 0 }, also);
  }
  /** There has to be time left to connect and to hand over one mail. */
  #checkClock() {
    const until = Date.parse(this.sending.lease?.until ?? "");
    if (!(Date.now() + 2 * SMTP_TIME_LIMIT < until)) throw new LeaseLost();
  }
  async #save(what, changes, also) {
    const { state, settings } = this.services;
    const next = { ...this.sending, ...changes };
    await state.update(`${what} for ${this.url}`, async (draft) => {
      const { sendings } = await readOutbox(draft, this.url);
      const { lease } = sendings.find((other) => idOf(other) === idOf(next)) ?? {};
      if (lease?.run !== settings.run.id || lease.attempt !== settings.run.attempt) {
        throw new LeaseLost();
      }
      await also?.(draft);
      await storeSending(draft, this.url, next);
    });
    this.sending = next;
    this.#savedAt = Date.now();
  }
};

// src/submit/outbox.ts
import { isDeepStrictEqual } from "node:util";

// src/submit/deliver.ts
var RECIPIENTS_AT_ONCE = 100;
var RETRY_AFTER = [SECOND / 4, SECOND, 3 * SECOND];
var Courier = class {
  constructor(context) {
    this.context = context;
  }
  context;
  #mailer;
  /** A server that hung while we logged in is not waited for a second time. */
  #stalled;
  /** Throws only what no retry would mend, such as a wrong password. */
  async checkLogin() {
    if (this.context.effects.dryRun) return;
    try {
      await this.#connected().connect();
    } catch (error) {
      if (!(error instanceof SmtpFailure) || error.outlook === "permanent") throw error;
      if (error.outlook === "stalled") this.#stalled = error;
    }
  }
  /** Once `signal` is aborted, this stops before the next mail. */
  async deliver(lease, mails, signal) {
    const { config, effects, report, deadline } = this.context;
    const pause = effects.dryRun ? 0 : config.mail["pause-seconds"] * SECOND;
    for (const [index, packed] of mails.slice(lease.sending.delivered).entries()) {
      if (index && pause) await setTimeout(pause, void 0, { signal }).catch(() => void 0);
      if (signal.aborted) throw new LimitReached(cancelled);
      if (Date.now() > deadline) throw new LimitReached(outOfTime);
      await effects.perform(`send "${packed.subject}" as <${packed.messageId}>`, async () => {
        await this.#deliverOne(lease, unpack(packed));
        report.count("mails");
      });
      const delivered = lease.sending.delivered + 1;
      Object.assign(lease.sending, { delivered, owed: void 0, retries: void 0 });
    }
  }
  async close() {
    await this.#mailer?.close();
  }
  #connected() {
    if (this.#stalled) throw this.#stalled;
    return this.#mailer ??= new Mailer(this.context.settings.smtp);
  }
  /** Goes on until each recipient has the mail or is noted as refused. No one is served twice. */
  async #deliverOne(lease, mail) {
    const pauses = [...RETRY_AFTER];
    for (let owed = lease.sending.owed ?? mail.recipients; owed.length; ) {
      await lease.confirm();
      const batch = owed.slice(0, RECIPIENTS_AT_ONCE);
      let rejections;
      try {
        rejections = await this.#connected().send(mail, batch, mail.recipients[0]);
      } catch (error) {
        const passing = error instanceof SmtpFailure && error.outlook === "passing";
        if (!passing || !pauses.length) throw error;
        await setTimeout(pauses.shift());
        continue;
      }
      const refused = { ...lease.sending.refused };
      const stuck = rejections.length === batch.length;
      const deferred = [];
      for (const { address, reply: reply2, permanent } of rejections) {
        const hopeless = permanent || address in refused || stuck && !pauses.length;
        if (hopeless) refused[address] = reply2;
        else deferred.push(address);
      }
      owed = [...owed.slice(batch.length), ...deferred];
      Object.assign(lease.sending, { owed }, rejections.length > 0 && { refused });
      if (stuck && deferred.length) await setTimeout(pauses.shift());
    }
  }
};

// src/submit/history.ts
var lastVersion = (record4) => record4?.iteration ?? (record4?.headCommit ? 1 : 0);
function withVersion(record4, url, version) {
  const { sent: sent2, baseLabel, headLabel } = version;
  const earlier = firstMailsOf(record4);
  const logged = { ...record4, sent: [...record4?.sent ?? [], sent2] };
  if (sent2.resend) return logged;
  return {
    ...logged,
    pullRequestURL: url,
    baseCommit: sent2.base,
    baseLabel,
    headCommit: sent2.head,
    headLabel,
    iteration: sent2.version,
    coverLetterMessageId: sent2.mails[0]?.messageId,
    latestTag: sent2.tag,
    referencesMessageIds: earlier.length ? earlier : void 0
  };
}
var patchesOf = ({ mails }) => mails.flatMap(({ messageId, commit }) => commit ? [[messageId, commit]] : []);
async function recordMails(draft, url, version, letters) {
  const commits = letters.flatMap(({ patch }) => patch ? commitSlot(patch.commit.id) : []);
  await draft.prefetch([...commits, ...letters.map(({ mail }) => mailSlot(mail.messageId))]);
  for (const { mail, patch } of letters) {
    draft.set(mailSlot(mail.messageId), {
      messageID: mail.messageId,
      pullRequestURL: url,
      originalCommit: patch?.commit.id,
      firstPatchLine: patch && firstChangedLine(patch.diff),
      version
    });
    if (!patch) continue;
    await draft.change(commitSlot(patch.commit.id), (ids = []) => [
      ...new Set(ids).add(mail.messageId)
    ]);
  }
}
async function recordVersion(draft, url, version) {
  const { sent: sent2, wording, extent } = version;
  const before = await draft.get(pullSlot(url));
  const record4 = withVersion(before, url, version);
  draft.set(pullSlot(url), record4);
  const superseded = before?.sent?.filter((other) => other.version !== sent2.version) ?? [];
  const stale2 = new Set(superseded.flatMap(patchesOf).map(([id]) => id));
  await draft.change(rootSlot, (root) => {
    const active = Object.entries(root?.activeMessageIDs ?? {}).filter(([id]) => !stale2.has(id));
    return {
      ...root,
      allowedUsers: root?.allowedUsers ?? [],
      openPRs: { ...root?.openPRs, [url]: record4.coverLetterMessageId ?? "" },
      activeMessageIDs: Object.fromEntries([...active, ...patchesOf(sent2)])
    };
  });
  const lastSent2 = { version: sent2.version, wording, extent };
  draft.set(outboxSlot(url), { ...await readOutbox(draft, url), lastSent: lastSent2 });
}
function isObsolete({ version }, record4) {
  return !!version && lastVersion(record4) >= version.sent.version + (version.sent.resend ? 1 : 0);
}
async function showVersion({ state, report }, pull) {
  try {
    await setVersionLabels(pull, await state.get(pullSlot(pull.url)));
  } catch (error) {
    if (!(error instanceof Explained)) throw error;
    report.warn(`The labels of ${nameOf(pull)} are not up to date: ${error.message}`);
  }
}

// src/submit/tag.ts
function tagObject(tag, tagger, time, message) {
  const who = `${oneLine(tagger.name.replace(/[<>]/g, "")) || "GitGitGadget"} <${tagger.address}>`;
  const head = `object ${tag.commit}
type commit
tag ${tag.name}`;
  const when = `${Math.floor(time / SECOND)} +0000`;
  return `${head}
tagger ${who} ${when}

${message.replaceAll("\0", "")}
`;
}
async function taggedCommit(mirror, name) {
  const route = "GET /repos/{owner}/{repo}/git/ref/{ref}";
  const target = (await unless([404, 409], mirror.get(route, { ref: `tags/${name}` })))?.object;
  if (!target || target.type === "commit") return target?.sha;
  const annotated = mirror.get("GET /repos/{owner}/{repo}/git/tags/{tag_sha}", {
    tag_sha: target.sha
  });
  return (await unless([404], annotated))?.object.sha ?? target.sha;
}
var PATIENCE = 60 * SECOND;
var TagRefused = class extends Error {
};
async function pushTag({ effects, mirror, pushRemote, report }, git, tag, object4) {
  const ref = `refs/tags/${tag.name}`;
  const send = async () => {
    const id = await git.text(["hash-object", "-t", "tag", "-w", "--stdin"], { input: object4 });
    if (await pushDirectly(git, pushRemote, { ref, to: id }, tag.commit, PATIENCE)) return;
    for (let tries = 1; ; tries++) {
      const options = { negotiate: true, timeLimit: PATIENCE };
      const { accepted, refused, detail } = await push(git, pushRemote, [`${id}:${ref}`], options);
      const commit = accepted.size ? tag.commit : await taggedCommit(mirror, tag.name);
      if (commit === tag.commit) return;
      if (commit) throw new TagRefused("it exists on another commit");
      if (refused.size || tries === 3) throw new TagRefused(`${refused.get(ref) ?? ""} ${detail}`);
    }
  };
  try {
    await effects.perform(`push the tag ${tag.name}`, send);
    return true;
  } catch (error) {
    if (!(error instanceof TagRefused)) throw error;
    report.warn(`GitHub did not take the tag ${tag.name}: ${oneLine(error.message)}`);
    return false;
  }
}

// src/submit/outbox.ts
var Overtaken = class extends Error {
};
async function giveUp(draft, url, sending) {
  draft.set(parcelSlot(url, idOf(sending)), void 0);
  const ended = { lease: void 0, version: void 0, receipt: "", unanswered: void 0 };
  await storeSending(draft, url, { ...sending, ...ended, status: "given up" });
}
async function claim(context, { pull, key, onClaim }, batch, parcel) {
  const { name, receipt, version } = batch;
  return context.state.update(`claim ${name} for ${pull.url}`, async (draft) => {
    const { sendings } = await readOutbox(draft, pull.url);
    if (sendings.some(({ commands }) => commands.includes(key))) throw new Overtaken();
    await batch.record?.(draft);
    await onClaim?.(draft);
    for (const old of sendings.filter((one) => one.status === "stopped" && !one.version)) {
      await giveUp(draft, pull.url, old);
    }
    const lease = newLease(context.settings.run);
    const progress = { status: "open", total: parcel.mails.length, delivered: 0 };
    const sending = { commands: [key], name, ...progress, lease, receipt, version };
    draft.set(parcelSlot(pull.url, key), parcel);
    await storeSending(draft, pull.url, sending);
    return sending;
  });
}
async function settleTag(job2, parcel) {
  const { context, pull, lease } = job2;
  const { version, delivered, owed } = lease.sending;
  if (!parcel.tag || !version?.sent.tag || delivered || owed) return parcel;
  const tag = { name: version.sent.tag, commit: version.sent.head };
  let { series } = job2;
  if (!series) {
    if (await taggedCommit(context.mirror, tag.name) === tag.commit) return parcel;
    series = await fetchSeries(context, pull, version.extent).catch((error) => {
      if (isMissingRef(error)) return void 0;
      throw error;
    });
  }
  if (series && await pushTag(context, series.git, tag, parcel.tag.object)) return parcel;
  const untagged = { mails: parcel.mails.with(0, parcel.tag.untaggedMail) };
  const changes = {
    receipt: parcel.tag.untaggedReceipt,
    version: { ...version, sent: { ...version.sent, tag: void 0 } }
  };
  await lease.renew(`go on without a tag`, changes, (draft) => {
    draft.set(parcelSlot(pull.url, idOf(lease.sending)), untagged);
  });
  return untagged;
}
async function finish({ context, pull, lease }) {
  const { name, version } = lease.sending;
  const done = { status: "done", version: void 0, error: void 0 };
  await lease.release(`record ${name} as sent`, done, async (draft) => {
    draft.set(parcelSlot(pull.url, idOf(lease.sending)), void 0);
    if (version) await recordVersion(draft, pull.url, version);
  });
  if (!version) return;
  context.report.output("version", version.sent.version);
  context.report.output("tag", version.sent.tag ?? "");
}
var allSentKey = (sending) => `${idOf(sending)}:all-sent`;
async function breakOff({ context, pull, lease }, cause) {
  const { report, comments } = context;
  const { sending } = lease;
  const permanent = cause instanceof SmtpFailure && cause.outlook === "permanent";
  const changes = { status: permanent ? "stopped" : "open", error: report.explain(cause) };
  try {
    await lease.release(`put off ${sending.name}`, changes);
  } catch (second) {
    if (!(second instanceof LeaseLost)) {
      report.warn(report.explain(second));
      if (sending.delivered === sending.total) {
        await comments.post(pull, allSentKey(sending), sentButNotRecorded(sending));
      }
    }
  }
  const message = brokeOff({ ...sending, ...changes });
  if (cause instanceof LimitReached) return new LimitReached(message);
  return cause instanceof Fault && !(cause instanceof LeaseLost) ? new Fault(message) : cause;
}
async function carryOut(work) {
  const { context, pull, lease, courier } = work;
  const cancellation = new AbortController();
  const cancel = () => cancellation.abort();
  process.once("SIGINT", cancel);
  try {
    const parcel = await context.state.get(parcelSlot(pull.url, idOf(lease.sending)));
    if (!parcel) throw new SmtpFailure(mailsMissing, "permanent");
    const { mails } = await settleTag(work, parcel);
    await courier.deliver(lease, mails, cancellation.signal);
    await finish(work);
    context.report.output("message-id", mails[0]?.messageId ?? "");
    return answer(lease.sending);
  } catch (error) {
    throw await breakOff(work, error);
  } finally {
    process.off("SIGINT", cancel);
  }
}
async function withCourier(context, use) {
  const courier = new Courier(context);
  try {
    return await use(courier);
  } finally {
    await courier.close();
  }
}
function begin(context, command2, batch) {
  return withCourier(context, async (courier) => {
    const { pull } = command2;
    const rehearsal = context.state.rehearse((draft) => batch.record?.(draft));
    await courier.checkLogin().finally(() => rehearsal);
    const parcel = { mails: batch.mails.map(pack), tag: batch.tag };
    const lease = new Lease(context, pull.url, await claim(context, command2, batch, parcel));
    return carryOut({ context, pull, lease, courier, series: batch.series });
  });
}
async function resume(context, pull, seen, changes) {
  const allSent = seen.lease && await context.comments.find(pull, allSentKey(seen));
  const progress = allSent && { delivered: seen.total, owed: void 0 };
  const taken = await context.state.update(
    `take up ${seen.name} for ${pull.url}`,
    async (draft) => {
      await expectUnchanged(draft, pull.url, seen);
      const lease2 = newLease(context.settings.run);
      const sending = { ...seen, ...changes, ...progress, status: "open", lease: lease2 };
      await storeSending(draft, pull.url, sending);
      return sending;
    }
  );
  const lease = new Lease(context, pull.url, taken);
  return withCourier(context, (courier) => carryOut({ context, pull, lease, courier }));
}
async function expectUnchanged(draft, url, seen) {
  const { sendings } = await readOutbox(draft, url);
  if (!sendings.some((sending) => isDeepStrictEqual(sending, seen))) throw new Overtaken();
}
async function oncePerCommand(context, { pull, key }, first) {
  for (; ; ) {
    const { sendings } = await readOutbox(context.state, pull.url);
    const own = sendings.find(({ commands }) => commands.includes(key));
    try {
      if (!own) return await first();
      if (own.status === "done") return answer(own);
      if (!isUnfinished(own)) throw new Refusal(wasGivenUp(own.name));
      if (heldUntil(own, context.settings.run)) return void 0;
      if (!pull.open) throw new Refusal(closed);
      const unasked = context.priority === "background";
      if (own.status === "stopped" && unasked) throw new Fault(brokeOff(own));
      return await resume(context, pull, own, {});
    } catch (error) {
      if (!(error instanceof Overtaken)) throw error;
    }
  }
}
function sendOnce(context, command2, prepare) {
  return oncePerCommand(context, command2, async () => begin(context, command2, await prepare()));
}

// src/submit/catch-up.ts
var RETRIES = 5;
function amend(context, url, seen, changes) {
  return context.state.update(`note how ${seen.name} ended for ${url}`, async (draft) => {
    await expectUnchanged(draft, url, seen);
    await storeSending(draft, url, { ...seen, ...changes });
  });
}
async function retry(context, url, pull, sending) {
  const { state } = context;
  const { retries = 0, error, name } = sending;
  const stop = (changes) => amend(context, url, sending, { status: "stopped", lease: void 0, ...changes });
  if (isObsolete(sending, await state.get(pullSlot(url)))) {
    await state.update(`give up ${name} for ${url}`, async (draft) => {
      await expectUnchanged(draft, url, sending);
      await giveUp(draft, url, sending);
    });
  } else if (!pull?.open) {
    await stop({ error: closedMeanwhile, unanswered: void 0 });
  } else if (retries >= RETRIES) {
    await stop({ error: `${error ?? ""} ${triedEnough}`.trim(), unanswered: true });
  } else {
    await resume(context, pull, sending, { retries: retries + 1, unanswered: true });
  }
}
async function tell(context, pull, sending) {
  const { comments, settings } = context;
  const key = sending.commands.at(-1) ?? "";
  if (sending.status === "done") {
    await showVersion(context, pull);
    await comments.post(pull, key, answer(sending));
  } else {
    await comments.post(pull, `${key}:stopped`, stopped(sending, settings.run.url));
  }
}
async function catchUpOn(context, url) {
  const place = locatePull(context, url);
  if (!place) {
    context.report.info(`${url} has unsent mail, but this run does not serve it.`);
    return;
  }
  const free = async () => (await readOutbox(context.state, url)).sendings.filter(
    (sending) => !heldUntil(sending, context.settings.run)
  );
  const waiting2 = (await free()).filter(
    ({ status: status2, unanswered }) => status2 === "open" || unanswered
  );
  if (!waiting2.length) return;
  const pull = await getPull(place);
  const unlessOvertaken = (work) => work.catch((error) => {
    if (!(error instanceof Overtaken)) throw error;
  });
  await forEach(
    context,
    waiting2.filter(({ status: status2 }) => status2 === "open"),
    () => url,
    (sending) => unlessOvertaken(retry(context, url, pull, sending))
  );
  for (const sending of await free()) {
    if (sending.status === "open" || !sending.unanswered) continue;
    if (pull) await tell(context, pull, sending);
    await unlessOvertaken(amend(context, url, sending, { unanswered: void 0 }));
  }
}
async function finishSendings(context) {
  const urls = (await context.state.get(unfinishedSlot))?.pulls ?? [];
  await context.state.prefetch(urls.flatMap((url) => [outboxSlot(url), pullSlot(url)]));
  await forEach(context, urls, String, (url) => catchUpOn(context, url));
}
async function describeUnfinished({ state, settings }, pull) {
  const { sendings } = await readOutbox(state, pull.url);
  const lines = sendings.filter((sending) => sending.status === "open" || isUnfinished(sending) && sending.version).map((one) => heldUntil(one, settings.run) ? underWay(one) : escape(brokeOff(one)));
  return lines.length ? lines.join(" ") : void 0;
}

// src/submit/commands.ts
import { isDeepStrictEqual as isDeepStrictEqual2 } from "node:util";

// src/submit/manuscript.ts
async function mailboxOf(pull, login) {
  if (!login) throw new Refusal(authorDeleted);
  const identity = await identityOf(pull, login);
  if (!identity) throw new Refusal(noAddress(login));
  return { name: identity.name, address: identity.address };
}
function sourceOf({ mirror }, pull, head, tag) {
  if (!tag) return { pullUrl: pull.url, fetchUrl: pull.repo.webUrl, ref: head };
  const publishedAs = `${mirror.webUrl}/releases/tag/${encodeURIComponent(tag)}`;
  return { pullUrl: pull.url, fetchUrl: mirror.webUrl, ref: tag, publishedAs };
}
var spanOf = ({ base, head, mails }) => ({
  base,
  head,
  count: mails.filter(({ commit }) => commit).length
});
async function lastSpan(pull, record4) {
  const sent2 = lastSent(record4);
  if (sent2) return spanOf(sent2);
  if (!record4?.headCommit) return void 0;
  const span2 = await measureSpan(
    pull.repo,
    record4.baseCommit ?? pull.base.branch,
    record4.headCommit
  );
  return span2?.count ? span2 : void 0;
}
function lookUp(pull, { body }) {
  const answers = Promise.all([
    mailboxOf(pull, pull.author?.login),
    body.trim() ? readTemplate(pull.repo, pull.base.branch) : void 0
  ]);
  answers.catch(() => void 0);
  return answers;
}
async function complete(context, pull, outline) {
  const { config, mirror } = context;
  const { series, extent, wording, tag, version, comparedWith, resend: resend3, record: record4 } = outline;
  const [[submitter, template], contents] = await Promise.all([
    outline.lookedUp,
    readContents(series)
  ]);
  const description = describeSeries(wording.body, contents, template);
  if (wording.body !== pull.body) description.cc = parseDescription(pull.body, { template }).cc;
  const repository = pull.repo.name === mirror.name ? mirror.shortName : pull.repo.name;
  const manuscript = {
    config,
    destination: destinationOf(config, pull.base.branch, pathsOf(series)),
    submitter,
    title: wording.title,
    draft: wording.draft,
    description,
    contents,
    version,
    comparedWith,
    resend: resend3,
    time: Date.now(),
    idStem: firstIdStem(pull.number, version, repository),
    thread: threadOf(config.mail.threading, record4, description.inReplyTo),
    source: sourceOf(context, pull, series.head, tag)
  };
  return { manuscript, series, extent, wording, tag };
}
var wordingOf = ({ title, body, draft }) => ({ title, body, draft });
async function gatherNext(context, { pull, checkExtent, check }, record4, used = 0) {
  const footers = parseDescription(pull.body);
  const [extent, earlier] = await Promise.all([
    measureSeries(context.mirror, pull, footers.basedOn),
    footers.rangeDiff ? lastSpan(pull, record4) : void 0
  ]);
  checkExtent?.(extent);
  const wording = wordingOf(pull);
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier);
  await check?.(series);
  const comparedWith = lastVersion(record4);
  const version = Math.max(comparedWith + 1, used + 1, footers.version ?? 1);
  const tag = tagName(pullSlug(context, pull), pull.head.label, version);
  const outline = { series, extent, wording, tag, version, comparedWith, record: record4, lookedUp };
  return complete(context, pull, { ...outline, resend: false });
}
async function gatherLast(context, pull, record4, outbox) {
  const version = lastVersion(record4);
  const stored = outbox.lastSent?.version === version ? outbox.lastSent : void 0;
  const extent = stored?.extent ?? await lastSpan(pull, record4);
  if (!extent) throw new Refusal(commitsGone(version));
  const wording = stored && extent.head !== pull.head.commit ? stored.wording : wordingOf(pull);
  const before = record4.sent?.findLast((sent2) => sent2.version < version);
  const earlier = before && parseDescription(wording.body).rangeDiff ? spanOf(before) : void 0;
  const lookedUp = lookUp(pull, wording);
  const series = await fetchSeries(context, pull, extent, earlier).catch((error) => {
    throw isMissingRef(error) ? new Refusal(commitsGone(version)) : error;
  });
  const { latestTag } = record4;
  const tagged = latestTag && await taggedCommit(context.mirror, latestTag) === extent.head;
  const outline = { series, extent, wording, tag: tagged ? latestTag : void 0, version, record: record4 };
  return complete(context, pull, {
    ...outline,
    lookedUp,
    comparedWith: before?.version,
    resend: true
  });
}

// src/submit/batch.ts
function sendable(manuscript) {
  const [first, ...rest] = manuscript.contents.patches.length ? writeLetters(manuscript) : [];
  if (!first) throw new Refusal(onlyMerges);
  const obstacles2 = obstaclesTo(manuscript, [first, ...rest]);
  if (obstacles2.length) throw new Refusal(obstacles(obstacles2));
  return [first, ...rest];
}
function receiptFor(manuscript, source, letters) {
  const [{ mail, cc: cc2 }] = letters;
  const tagged = source.publishedAs !== void 0;
  const keepTag = tagged ? [fetchCommand(source, true)] : [];
  return submitted({
    ...manuscript,
    messageId: mail.messageId,
    mails: letters.length,
    list: manuscript.destination.list,
    cc: cc2,
    fetch: [fetchCommand(source), ...keepTag].join("\n"),
    tagged
  });
}
function versionOf(pull, gathered, letters) {
  const { manuscript, series, extent, wording, tag } = gathered;
  const sent2 = {
    version: manuscript.version,
    base: series.base,
    head: series.head,
    tag,
    sentAt: isoTime(manuscript.time),
    list: manuscript.destination.list.address,
    cc: letters[0].cc,
    mails: letters.map(({ mail: { messageId, subject }, patch }) => ({
      messageId,
      subject,
      commit: patch?.commit.id
    })),
    resend: manuscript.resend || void 0,
    descriptionHash: descriptionHash(wording.body)
  };
  return { sent: sent2, extent, wording, baseLabel: pull.base.label, headLabel: pull.head.label };
}
function annotation(manuscript, messageId) {
  const { archive } = manuscript.destination.list;
  const sentAs = `Submitted-As: ${archive ? mailUrl(archive, messageId) : `<${messageId}>`}`;
  return paragraphs(oneLine(manuscript.title), coverText(manuscript), sentAs);
}
function versionBatch(context, pull, gathered) {
  const { manuscript, series, tag } = gathered;
  const letters = sendable(manuscript);
  const batch = {
    name: `${manuscript.resend ? "the resend of " : ""}v${manuscript.version}`,
    mails: letters.map(({ mail }) => mail),
    receipt: receiptFor(manuscript, manuscript.source, letters),
    record: (draft) => recordMails(draft, pull.url, manuscript.version, letters),
    version: versionOf(pull, gathered, letters),
    series
  };
  if (!tag || manuscript.resend) return batch;
  const source = sourceOf(context, pull, series.head);
  const [untagged = letters[0]] = writeLetters({ ...manuscript, source }, 1);
  const message = annotation(manuscript, untagged.mail.messageId);
  const { sender } = context.config;
  return {
    ...batch,
    tag: {
      object: tagObject({ name: tag, commit: series.head }, sender, manuscript.time, message),
      untaggedMail: pack(untagged.mail),
      untaggedReceipt: receiptFor(manuscript, source, letters)
    }
  };
}
function previewBatch(manuscript, previewFor) {
  sendable(manuscript);
  const mails = writeLetters({ ...manuscript, previewFor }).map(({ mail }) => mail);
  const receipt = previewed(previewFor.address, manuscript.version, mails.length);
  return { name: "the preview", mails, receipt };
}

// src/submit/commands.ts
async function readStanding(state, url) {
  const [record4, outbox] = await Promise.all([state.get(pullSlot(url)), readOutbox(state, url)]);
  const unfinished = outbox.sendings.find((sending) => isUnfinished(sending) && sending.version);
  return { record: record4, outbox, unfinished };
}
function seenByList({ record: record4, unfinished }) {
  const begun = unfinished && (unfinished.delivered || unfinished.owed);
  return begun && !isObsolete(unfinished, record4) ? unfinished.version : void 0;
}
function gatherAfter(context, request, standing2) {
  const { record: record4, unfinished } = standing2;
  const seen = seenByList(standing2);
  const before = seen ? withVersion(record4, request.pull.url, seen) : record4;
  return gatherNext(context, request, before, unfinished?.version?.sent.version);
}
async function misaddressed({ config, state }, url, sending) {
  const { delivered, owed, version } = sending;
  if (delivered || owed || !version) return void 0;
  const [first] = (await state.get(parcelSlot(url, idOf(sending))))?.mails ?? [];
  const hasList = allLists(config).some(({ address }) => address === version.sent.list);
  return hasList && first?.from === config.sender.address ? void 0 : version.sent;
}
var inPlaceOf = (old, gathered) => ({
  ...gathered,
  manuscript: { ...gathered.manuscript, replaces: old?.mails }
});
function beginFrom(context, request, standing2, batch) {
  const { url } = request.pull;
  const basis = ({ record: record5, unfinished }) => [
    record5?.coverLetterMessageId,
    record5?.sent?.length,
    unfinished
  ];
  const record4 = async (draft) => {
    const now = await readStanding(draft, url);
    if (!isDeepStrictEqual2(basis(now), basis(standing2))) throw new Overtaken();
    const seen = seenByList(now);
    if (seen) await recordVersion(draft, url, seen);
    if (now.unfinished) await giveUp(draft, url, now.unfinished);
    await batch.record?.(draft);
  };
  return begin(context, request, { ...batch, record: record4 });
}
function checkIsFree({ settings }, sending) {
  const until = sending && heldUntil(sending, settings.run);
  if (until) throw new Refusal(busy(sending.name, until));
}
var takeUp = (context, { pull, key }, sending) => resume(context, pull, sending, { commands: [...sending.commands, key], retries: void 0 });
async function submitFirst(context, request) {
  const { pull } = request;
  checkIsOpen(pull);
  const standing2 = await readStanding(context.state, pull.url);
  const { record: record4, unfinished } = standing2;
  checkIsFree(context, unfinished);
  let old;
  if (unfinished && !isObsolete(unfinished, record4)) {
    const sameHead2 = unfinished.version?.sent.head === pull.head.commit;
    if (sameHead2) old = await misaddressed(context, pull.url, unfinished);
    if (!old && (sameHead2 || unfinished.status === "open")) {
      return paragraphs(await takeUp(context, request, unfinished), !sameHead2 && olderHead);
    }
  }
  if (record4?.headCommit === pull.head.commit && !seenByList(standing2)) {
    throw new Refusal(sameHead(lastVersion(record4)));
  }
  checkHasFork(pull);
  await checkHeadIsOlder(pull, request.askedAt);
  const gathered = old ? inPlaceOf(old, await gatherNext(context, request, record4, old.version - 1)) : await gatherAfter(context, request, standing2);
  if (context.config.lint.conflict === "error" && await hasConflict(pull, gathered.series)) {
    throw new Refusal(conflict(pull.base.branch));
  }
  const answer2 = await beginFrom(context, request, standing2, versionBatch(context, pull, gathered));
  return paragraphs(answer2, unfinished && !old && gaveUp(unfinished.name));
}
async function submit(context, request) {
  const answer2 = await oncePerCommand(context, request, () => submitFirst(context, request));
  if (answer2) await showVersion(context, request.pull);
  return answer2;
}
function resend(context, request) {
  const { pull, askedAt } = request;
  return oncePerCommand(context, request, async () => {
    checkIsOpen(pull);
    const standing2 = await readStanding(context.state, pull.url);
    const { record: record4, outbox, unfinished } = standing2;
    checkIsFree(context, unfinished);
    let old;
    if (unfinished && !isObsolete(unfinished, record4)) {
      if (!unfinished.version?.sent.resend) throw new Refusal(finishFirst(unfinished.name));
      old = await misaddressed(context, pull.url, unfinished);
      if (!old) return takeUp(context, request, unfinished);
    }
    if (!record4?.headCommit) throw new Refusal(nothingToResend);
    if (Date.parse(lastSent(record4)?.sentAt ?? "") > Date.parse(askedAt)) {
      throw new Refusal(sentSinceAsked(lastVersion(record4)));
    }
    checkHasFork(pull);
    const gathered = inPlaceOf(old, await gatherLast(context, pull, record4, outbox));
    return beginFrom(context, request, standing2, versionBatch(context, pull, gathered));
  });
}
function preview(context, request) {
  const { pull, asker } = request;
  return sendOnce(context, request, async () => {
    checkIsOpen(pull);
    checkHasFork(pull);
    const reader = await mailboxOf(pull, asker.login);
    const standing2 = await readStanding(context.state, pull.url);
    const { manuscript } = await gatherAfter(context, request, standing2);
    return previewBatch(manuscript, reader);
  });
}

// src/submit/index.ts
var SEND_OUTPUTS = { mails: 0, "message-id": "", version: "", tag: "" };
var slotsFor = (url, key) => [
  rootSlot,
  pullSlot(url),
  outboxSlot(url),
  parcelSlot(url, key),
  unfinishedSlot
];

// src/commands/messages.ts
var command = (name) => code(`/${name}`);
var quoted = (text) => code(truncate(text, 100));
var some = (items) => listedUpTo(6, items.map(quoted));
var about = (url) => `This answers ${link("a comment on the diff", url)}.`;
var buried = (name) => `I did nothing: a command counts only at the start of a comment. If you meant it, post ${command(name)} in a new comment.`;
var secondCommand = (name) => `I take one command from each comment, so ${command(name)} was not run. Please post it in a new one.`;
var misspelt = (typed, name) => `I do not know ${quoted(typed)}. Did you mean ${command(name)}? If so, post that in a new comment. ${command("help")} lists all commands.`;
var edited = (name) => `The comment with ${command(name)} was edited before I got to it, so I did nothing. Please post the command in a new comment.`;
var repeated = (name, url) => `I skipped an earlier ${command(name)}, because you ${link("gave it again", url)}.`;
var stale = (name, writtenAt) => `Sorry, I have only now found the ${command(name)} of ${writtenAt.slice(0, 10)}. After so long I sent nothing. If you still want it, post it again.`;
var strayWords = (words, name, usage) => `Nothing was sent, because I do not understand ${quoted(words)} after the command. Post ${command(name)} alone on its line${usage ? `, or with ${code(usage.replace(/[[\]]/g, ""))}` : ""}.`;
var authorOnly = (name, author) => author ? `Only the author, ${code(author)}, can use ${command(name)} here. Ask them, or open a pull request of your own.` : `Only the author can use ${command(name)}, and that account is gone. To carry on, open a pull request of your own.`;
var notPermitted = (name, login) => `${code(login)} is not yet permitted to use ${command(name)}. Ask a maintainer, or anyone who is permitted, to comment ${code(`/allow ${login}`)}. Then post the command again.`;
var maintainersOnly = (name) => `${command(name)} takes write access to this repository. Please ask a maintainer to post it.`;
var failed = (name, reason, runUrl, final) => paragraphs(
  `Sorry, ${command(name)} failed${runUrl ? ` in ${link("this run", runUrl)}` : ""}:`,
  fence(truncate(reason, 3e3)),
  final ? "I have stopped trying. Once a maintainer has mended the cause, please post the command again." : "Where it is safe, a scheduled run tries again and answers here. If this persists, please tell a maintainer."
);
var help = (commands) => paragraphs(
  "Start a new comment with one of these:",
  commands,
  "Permitted users are those with write access, and those whom a permitted user has allowed."
);
var echo = (block) => block ? paragraphs("Your test arrived, with this text:", block) : "Your test arrived.";
var oneLogin = (text) => `I cannot read ${quoted(text)} as one GitHub login. Give one login after the command, or none for the author.`;
var authorGone = "The author's account is gone. Give a login after the command.";
var unknownUser = (login) => `There is no GitHub user ${quoted(login)}. Check the spelling, and post the command again.`;
var decidedSince = (login) => `A later ${command("allow")} or ${command("disallow")} has decided about ${code(login)}, so this one changed nothing. To overrule that, post it again.`;
var allowed = (login, voucher) => `${code(login)} is now permitted to use ${command("preview")} and ${command("submit")}, thanks to ${code(voucher)}.`;
var alreadyAllowed = (login) => `${code(login)} is permitted already.`;
var disallowed = (login, facts) => `${code(login)} ${facts.changed ? "is no longer" : "was not"} on the allow list.${facts.canWrite ? " Their write access to the repository still permits them." : ""}`;
var ccUnreadable = (parts) => `I added no one, because ${parts.length ? `I cannot read ${some(parts)} as a mail address` : "no address follows the command"}. Write ${code("/cc Name <name@example.org>")}, with commas between people.${parts.some((part) => part.startsWith("@")) ? " A GitHub login will not do: the series goes out by mail." : ""}`;
var ccTooMany = (limit) => `I added no one, because a mail cannot go to more than ${limit} people. Please pick fewer.`;
var ccDone = (mailboxes) => `The description's Cc now includes ${some(mailboxes.map(showMailbox))}, from the next version on.`;
var wouldBlock = (findings) => paragraphs(`Before ${command("submit")} can send this, please mend:`, findings);
var AGAIN = `comment ${command("submit")} or ${command("submit --when-green")} again`;
var CANCELLED = `Nothing was sent, and ${command("submit --when-green")} is cancelled`;
var waiting = (head) => `I will send ${shortId(head)} once its checks have passed. A failed check, a push, a day's wait or deleting your command cancels this.`;
var checksFailed = (names) => `${CANCELLED}: ${some(names)} failed. Once that is mended, ${AGAIN}.`;
var waitedADay = (running, total) => `${CANCELLED}: a day has passed${running.length ? `, and ${some(running)} did not finish` : total ? "" : ", and no check has started"}. To send it, ${AGAIN}.`;
var cancelled2 = {
  closed: `${CANCELLED}: this pull request was closed. To send it, reopen it and ${AGAIN}.`,
  pushed: `${CANCELLED}: there was a push to the branch. To send the new commits, ${AGAIN}.`,
  withdrawn: `${CANCELLED}: its comment was edited or deleted. To send it, ${AGAIN}.`
};
var nothingSent = (open) => `Nothing has been sent yet.${open ? ` ${command("preview")} mails the series to you alone, and ${command("submit")} to the list.` : ""}`;
function sent(last, list) {
  const { version, at, url, isCurrent } = last;
  const name = url ? link(`v${version}`, url) : `v${version}`;
  const since = isCurrent ? "The branch has not changed since." : `The branch has unsent changes, which ${command("submit")} sends as the next version.`;
  return `${name} went to ${escape(listName(list))}${at ? ` on ${at.slice(0, 10)}` : ""}. ${since}`;
}
var authorNotPermitted = (login) => `${code(login)} is not yet permitted to send. A permitted user can change that with ${command("allow")}.`;
var ccOfNext = (cc2) => `The description adds ${some(cc2.map(showMailbox))} to Cc.`;
function reviewers(people, { paths, isPartial }) {
  const where = isPartial ? `the ${plural(paths, "path")} that you change most` : "the files that you change";
  if (!people.length) {
    return `I found no one else in the recent history of ${where}. The list gets the series anyway.`;
  }
  const rows = people.map((person) => [
    `${code(showMailbox(person))}${person.isCopied ? " (in Cc)" : ""}`,
    ...[person.wrote, person.reviewed].map(String),
    isoTime(person.time).slice(0, 7)
  ]);
  const missing = people.filter(({ isCopied }) => !isCopied).map(showMailbox);
  return paragraphs(
    `These people know ${where}, going by recent commits:`,
    table(["Person", "Wrote", "Reviewed", "Last"], rows),
    missing.length > 0 && "I added no one. To add them, post this, without anyone you would rather leave out:",
    missing.length > 0 && fence(`/cc ${missing.join(", ")}`)
  );
}

// src/commands/source.ts
var ISSUE_COMMENTS = "GET /repos/{owner}/{repo}/issues/comments";
var REVIEW_COMMENTS = "GET /repos/{owner}/{repo}/pulls/comments";
function keysOf({ kind, id }) {
  const answer2 = `${kind === "issue" ? "command" : "thread-command"}:${id}`;
  const and = (word) => `${answer2}:${word}`;
  return { answer: answer2, hint: and("hint"), edited: and("edited"), green: and("green") };
}
var failureKey = (key) => `${key}:failed`;
var pullUrlOf = ({ url }) => url.replace(/#.*/, "");
var fromIssue = (json) => ({
  ...toComment(json),
  kind: "issue"
});
var fromReview = (json) => ({
  ...toComment(json),
  kind: "review",
  thread: json.in_reply_to_id ?? Number(json.id),
  review: Number(json.pull_request_review_id),
  path: json.path,
  line: json.subject_type === "file" ? void 0 : json.original_line ?? void 0,
  side: json.side ?? "RIGHT",
  commit: json.original_commit_id,
  hunk: json.diff_hunk
});
function locate(repo, comment) {
  const number4 = parsePullUrl(comment.url)?.number;
  return number4 ? { place: { repo, number: number4 }, comment } : void 0;
}
function parseCommentUrl(url) {
  const [, anchor, id] = /#(issuecomment-|discussion_r|r)(\d{1,15})$/.exec(url.trim()) ?? [];
  return id ? { kind: anchor === "issuecomment-" ? "issue" : "review", id: Number(id) } : void 0;
}
async function getComment(repo, { kind, id }) {
  const params = { comment_id: id };
  const reading = kind === "issue" ? repo.get(`${ISSUE_COMMENTS}/{comment_id}`, params).then(fromIssue) : repo.get(`${REVIEW_COMMENTS}/{comment_id}`, params).then(fromReview);
  const comment = await unless([404, 410], reading);
  return comment && locate(repo, comment);
}
async function listComments(repo, since) {
  const params = { since, sort: "created", direction: "asc" };
  const [issue, review] = await Promise.all([
    repo.list(ISSUE_COMMENTS, params),
    repo.list(REVIEW_COMMENTS, params)
  ]);
  return [...issue.map(fromIssue), ...review.map(fromReview)].sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id).flatMap((comment) => locate(repo, comment) ?? []);
}
async function wasEdited({ place, comment }) {
  if (comment.updatedAt === comment.createdAt) return false;
  if (comment.kind === "issue") return true;
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
  const reviews = await place.repo.list(route, { pull_number: place.number });
  const submitted2 = reviews.find(({ id }) => id === comment.review)?.submitted_at ?? "";
  return !(Date.parse(comment.updatedAt) <= Date.parse(submitted2) + SECOND);
}
async function acknowledge(services, { place, comment }) {
  const folder = comment.kind === "issue" ? "issues" : "pulls";
  try {
    const reaction = await place.repo.write(
      `POST /repos/{owner}/{repo}/${folder}/comments/{comment_id}/reactions`,
      { comment_id: comment.id, content: "eyes" },
      { what: `react to a command on ${nameOf(place)}`, onDoubt: "repeat" }
    );
    services.bot.learn(reaction?.user?.login);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    services.report.warn(error.message);
  }
}

// src/commands/apology.ts
async function apologize({ comments, report, settings }, place, { name, key, error, final = false }) {
  const text = failed(name, report.explain(error), settings.run.url, final);
  await comments.upsert(place, failureKey(key), text);
}
async function apologizing(services, place, failure, work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof LimitReached) throw error;
    await apologize(services, place, { ...failure, error }).catch((second) => {
      services.report.warn(
        `${nameOf(place)} could not be told: ${services.report.explain(second)}`
      );
    });
    throw error;
  }
}

// src/commands/records.ts
import * as z2 from "./vendor/zod.js";
var watchSchema = z2.object({
  /** The catch-up never acts on a comment from before this time. */
  start: z2.string(),
  /** Nor on these, by key: they are from after `start`, but the first run found them there. */
  before: z2.array(z2.string()),
  /** Every comment that was last changed before this time is dealt with. */
  cursor: z2.string(),
  /** How often the catch-up has failed on a command, by key. */
  failures: z2.record(z2.string(), z2.number()).optional()
});
var watchSlot = record(
  "gitgitgadget:commands",
  z2.object({ repositories: z2.record(z2.string(), watchSchema) })
);
var commentSchema = z2.object({
  kind: z2.enum(["issue", "review"]),
  id: z2.number(),
  createdAt: z2.string()
});
var decisionsSlot = record(
  "gitgitgadget:commands:decisions",
  z2.object({ logins: z2.record(z2.string(), commentSchema.extend({ changed: z2.boolean() })) })
);
var waitSchema = z2.object({
  comment: commentSchema,
  /** Of the comment's text. Its time of change would also move for what is no edit. */
  digest: z2.string(),
  head: z2.string()
});
var waitsSlot = record(
  "gitgitgadget:commands:waiting",
  z2.object({ pulls: z2.record(z2.string(), waitSchema) })
);
var refusalSlot = (url, key) => record(`gitgitgadget:commands:refused:${url}:${key}`, z2.object({ answer: z2.string() }));
var stampOf = ({ kind, id, createdAt }) => ({
  kind,
  id,
  createdAt
});
var isLater = (a, b) => (a.createdAt.localeCompare(b.createdAt) || a.id - b.id) > 0;
var entryOf = (map, key) => map && Object.hasOwn(map, key) ? map[key] : void 0;
var without = (map, key) => Object.fromEntries(Object.entries(map ?? {}).filter(([other]) => other !== key));

// src/commands/fate.ts
var sendingOf = async ({ state }, url, key) => (await state.get(outboxSlot(url)))?.sendings.find(({ commands }) => commands.includes(key));
async function keepRefusal({ state, report }, { pull, key, onClaim }, answer2) {
  try {
    await state.update(`note a refusal on ${pull.url}`, async (draft) => {
      await onClaim?.(draft);
      await draft.change(refusalSlot(pull.url, key), (stored) => stored ?? { answer: answer2 });
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    report.warn(error.message);
  }
}

// src/commands/parse.ts
import { distance } from "./vendor/fastest-levenshtein.js";
var SLASH_WORD = /^[\s\u200B]*\/([a-z][a-z-]{0,20})(:|[.,!?]*)(?=\s|$)/i;
var SLIPPED = /^(?:\\|\/[ /]|\.\/)([a-z]{1,20})$/i;
var sorted = (word) => Array.from(word).sort().join("");
function isNear(word, name) {
  const slack = name.length > 5 ? 2 : name.length > 3 ? 1 : 0;
  return distance(word, name) <= slack || sorted(word) === sorted(name);
}
function commandOn(line, commands) {
  const [start = "", word = ""] = SLASH_WORD.exec(line) ?? [];
  const command2 = commands.find(({ name }) => name === word.toLowerCase());
  const rest = line.slice(start.length).trim();
  return !rest || command2?.takes?.test(rest) ? command2 : void 0;
}
function findBuried(text, commands) {
  const found = text.split("\n").map((line, index) => index && commandOn(line, commands));
  if (!found.some(Boolean)) return void 0;
  try {
    const own = ownLines(parseMarkdown(text, { html: true }));
    return found.find((command2, index) => !!command2 && own.has(index));
  } catch (error) {
    if (error instanceof Refusal) return void 0;
    throw error;
  }
}
function readComment(body, commands) {
  const source = normalize(body).trimEnd();
  const [start, typed = "", punctuation] = SLASH_WORD.exec(source) ?? [];
  const word = typed.toLowerCase();
  const command2 = commands.find(({ name }) => name === word);
  if (start && command2 && (!punctuation || punctuation === ":")) {
    const rest = source.slice(start.length);
    const [args = ""] = rest.split("\n", 1);
    const text = args.trim() ? rest.trimStart() : rest.replace(/^\s*\n/, "");
    const buried3 = command2.hasText ? void 0 : findBuried(source.trimStart(), commands);
    return { kind: "command", command: command2, args: args.trim(), text, buried: buried3 };
  }
  const [near] = commands.filter(({ name }) => word && isNear(word, name)).sort((a, b) => distance(word, a.name) - distance(word, b.name));
  if (start && near) return { kind: "misspelt", command: near, typed: start.trim() };
  const [slip, meant] = SLIPPED.exec(source.trimStart()) ?? [];
  const slipped = commands.find(({ name }) => name === meant?.toLowerCase());
  if (slip && slipped) return { kind: "misspelt", command: slipped, typed: slip };
  const buried2 = findBuried(source, commands);
  return buried2 && { kind: "buried", command: buried2 };
}

// src/commands/allow.ts
function loginIn({ args, pull }) {
  const login = args ? (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1] : pull.author?.login;
  if (!login) throw new Refusal(args ? oneLogin(args) : authorGone);
  return login;
}
function decide({ state }, { comment }, login, change) {
  return state.update(change.what, async (draft) => {
    const [root, decisions] = await Promise.all([draft.get(rootSlot), draft.get(decisionsSlot)]);
    const last = entryOf(decisions?.logins, normalLogin(login));
    if (last && isLater(last, comment)) throw new Refusal(decidedSince(login));
    if (last && !isLater(comment, last)) return last.changed;
    const next = change.to(root ?? {});
    if (next) draft.set(rootSlot, next);
    const decision = { ...stampOf(comment), changed: !!next };
    draft.set(decisionsSlot, { logins: { ...decisions?.logins, [normalLogin(login)]: decision } });
    return !!next;
  });
}
var allow = async (context, invocation) => {
  const { pull, asker, comment } = invocation;
  const typed = loginIn(invocation);
  const login = (await getProfile(pull.repo, typed))?.login;
  if (!login) throw new Refusal(unknownUser(typed));
  const voucher = { [normalLogin(login)]: { login: asker.login, at: comment.createdAt } };
  const changed = await decide(context, invocation, login, {
    what: `allow ${login}`,
    to: (root) => isAllowed(root, login) ? void 0 : {
      ...root,
      allowedUsers: [...root.allowedUsers ?? [], login],
      vouchedBy: { ...root.vouchedBy, ...voucher }
    }
  });
  return changed ? allowed(login, asker.login) : alreadyAllowed(login);
};
var disallow = async (context, invocation) => {
  const { pull } = invocation;
  const login = loginIn(invocation);
  const isKnown = isAllowed(await context.state.get(rootSlot), login);
  if (!isKnown && !await getProfile(pull.repo, login)) throw new Refusal(unknownUser(login));
  const changed = await decide(context, invocation, login, {
    what: `disallow ${login}`,
    to: (root) => isAllowed(root, login) ? {
      ...root,
      allowedUsers: root.allowedUsers?.filter((u) => normalLogin(u) !== normalLogin(login)),
      vouchedBy: root.vouchedBy && without(root.vouchedBy, normalLogin(login))
    } : void 0
  });
  return disallowed(login, { changed, canWrite: await isMaintainer(context, pull, login) });
};

// src/commands/cc.ts
var cc = async (_, { pull, text }) => {
  const lines = text.split("\n");
  const end = lines.findIndex((line, i) => i > 0 && (!/\w@/.test(line) || /^\s*[/>]/.test(line)));
  const list = lines.slice(0, end < 0 ? void 0 : end).map((l) => l.replace(/^\s*[-*] /, ""));
  const { mailboxes, unreadable } = parseMailboxes(list.join("\n"));
  if (unreadable.length || !mailboxes.length) throw new Refusal(ccUnreadable(unreadable));
  if (mailboxes.length > LIMITS.addressesACommand)
    throw new Refusal(ccTooMany(LIMITS.addressesACommand));
  await addCc(pull, mailboxes);
  return ccDone(uniqueMailboxes(mailboxes));
};

// src/track/correct.ts
async function sentCommits({ state }, pull) {
  const record4 = await state.get(pullSlot(pull.url));
  if (!record4?.headCommit) throw new Refusal(nothingToMatch);
  const sent2 = lastSent(record4);
  if (sent2) return sent2.mails.flatMap(({ commit }) => commit ?? []);
  const { baseCommit = pull.base.branch, headCommit } = record4;
  const span2 = await unless([404, 422], listSpan(pull.repo, baseCommit, headCommit));
  if (!span2?.length) throw new Refusal(vanished(nameOf(pull), headCommit));
  return span2.map(({ id }) => id);
}
async function findUpstream(context, ref) {
  const trackings = await allTrackings(context);
  const names = unique(
    trackings.flatMap(({ repository, topics }) => [repository, topics ?? repository])
  );
  for (const name of names) {
    const repo = context.served.find((one) => one.name === name) ?? context.mirror.sibling(name);
    const found = await unless(
      [404, 409, 422],
      repo.get("GET /repos/{owner}/{repo}/commits/{ref}", { ref })
    );
    if (!found) continue;
    if (found.parents.length !== 1) throw new Refusal(notAPatch(ref));
    return {
      twin: found.sha,
      time: Date.parse(found.commit.committer?.date ?? "") / SECOND || void 0
    };
  }
  throw new Refusal(noSuchCommit(ref, names));
}
function corrected2(track, commits, verdict) {
  const { patches = {}, rejected = [] } = track?.corrections ?? {};
  const others = Object.entries(patches).filter(([commit]) => !commits.includes(commit));
  if (!verdict)
    return { patches: Object.fromEntries(others), rejected: others.length ? rejected : [] };
  const shown = track?.standing?.patches ?? [];
  const twinsOf = (isMeant) => shown.filter(({ commit }) => commits.includes(commit) === isMeant).flatMap(({ twins }) => twins.flatMap((twin) => twin.commits));
  const wrong = twinsOf(true).filter((id) => !twinsOf(false).includes(id));
  return {
    patches: Object.fromEntries([
      ...others,
      ...commits.map((commit) => [commit, verdict])
    ]),
    rejected: unique([...rejected, ...wrong]).filter((id) => id !== verdict.twin)
  };
}
async function correctMatch(context, pull, { patch, twin, by }) {
  const all = await sentCommits(context, pull);
  const isMeant = (id, index) => !patch || (patch.length < 7 ? Number(patch) === index + 1 : id.startsWith(patch));
  const commits = all.filter(isMeant);
  const isCommit = twin !== "none" && twin !== "auto";
  if (!commits.length || isCommit && commits.length > 1)
    throw new Refusal(whichPatch(all.length));
  const found = isCommit ? await findUpstream(context, twin) : void 0;
  const verdict = twin === "auto" ? void 0 : { ...found, by };
  await context.state.update(
    `correct a match of ${pull.url}`,
    (draft) => draft.change(trackSlot(pull.url), (track) => ({
      ...track,
      corrections: corrected2(track, commits, verdict)
    }))
  );
  const number4 = patch ? all.findIndex(isMeant) + 1 : void 0;
  return corrected(number4, found?.twin ?? twin, pull.open);
}

// src/track/index.ts
async function describeStanding({ state, settings }, pull) {
  const track = await state.get(trackSlot(pull.url));
  return track?.standing && standing(settings.serverUrl, track);
}

// src/commands/match.ts
var MATCH = /^(?:(\d{1,3}|[\da-f]{7,40})\s+)?(?:https?:\/\/\S+\/commit\/)?([\da-f]{7,40}|none|auto)$/i;
var USAGE = "Please write `/match <patch> <upstream commit>`, such as `/match 2 1a2b3c4d`. In place of the commit, `none` says that the patch is not upstream, and `auto` takes a correction back.";
var match = (context, { pull, args, asker }) => {
  const [, patch, twin] = MATCH.exec(args.replaceAll("`", "").toLowerCase()) ?? [];
  if (!twin) throw new Refusal(USAGE);
  return correctMatch(context, pull, { patch, twin, by: asker.login });
};

// src/replies/answer/messages.ts
var notSubmitted = () => `This pull request has not been sent to the list, so there is nothing to answer yet. Its author can send it with ${code("/submit")}.`;
var nothingToSay = () => paragraphs(
  `Nothing was sent, as ${code("/reply")} came with no words of your own. Write a new comment like this:`,
  fence("/reply\n> The words that you answer, if you like.\n\nYour answer.")
);
var notRecorded = () => "Nothing was sent, as I have not finished taking in the mail of this thread. Write a new comment in a few minutes.";
var noAddress2 = () => "Nothing was sent, as I know no address to put on your mail. Make one public in your GitHub profile, then write a new comment.";
var tooLarge = (bytes, limit) => `Nothing was sent, as the mail would have ${bytes} bytes and the list takes ${limit}. Write a shorter reply, or quote only the lines that you answer.`;
function replied({ list, messageId, parent, recipients }) {
  const linked = (label, id) => list.archive ? link(label, mailUrl(list.archive, id)) : label;
  const answered = parent.writer ? `the mail from ${escape(parent.writer)}` : code(parent.subject);
  return paragraphs(
    `Sent ${linked("your reply", messageId)} to ${escape(listName(list))}, in answer to ${linked(answered, parent.messageId)}.`,
    `It went to ${listed(recipients.map(code))}.`
  );
}

// src/replies/answer/text.ts
var QUOTED_END = 30;
var FENCE = /^ {0,3}(`{3,}|~{3,})/;
var linksIn = (text) => (text.match(/https?:\/\/[^\s<>()[\]]{1,1200}/g) ?? []).map((url) => url.replace(/[.,;:!?]$/, ""));
function fenceAfter(open, line) {
  const marks = FENCE.exec(line)?.[1] ?? "";
  if (!open) return line.slice(line.indexOf(marks) + marks.length).includes("`") ? "" : marks;
  return marks.startsWith(open) && line.trim() === marks ? "" : open;
}
function readTyped(markdown) {
  const lines = markdown.split("\n");
  const pointer = /^\s*<?(https?:\/\/[^\s<>]+)>?\s*$/.exec(lines[0] ?? "")?.[1];
  const blocks = [];
  let fence2 = "";
  for (const line of lines) {
    const isQuote = !fence2 && /^ {0,3}>/.test(line);
    const text = isQuote ? line.trimStart() : line;
    const last = blocks.at(-1);
    if (last?.isQuote === isQuote) last.text += `
${text}`;
    else blocks.push({ isQuote, text });
    fence2 = fenceAfter(fence2, line);
  }
  return { pointer, blocks: blocks.filter(({ text }) => text.trim()) };
}
function fenced(markdown) {
  let fence2 = "";
  return markdown.split("\n").filter((line) => {
    const before = fence2;
    fence2 = fenceAfter(fence2, line);
    return before && fence2;
  });
}
var quoteLine = (line) => /^>|^$/.test(line) ? `>${line}` : `> ${line}`;
function withoutFrame(quote) {
  const inner = quote.replace(/^> ?/gm, "");
  const mail = fenced(inner);
  const isOurs = /\]\(mailto:|<!-- gitgitgadget /.test(inner) || FENCE.test(inner);
  return isOurs && mail.length ? mail.map(quoteLine).join("\n") : quote;
}
function quoteMail(text) {
  const all = text.trimEnd().split("\n");
  const signature = all.lastIndexOf("-- ");
  const lines = all.slice(all.findIndex(Boolean), signature > 0 ? signature : void 0);
  if (lines.length > 2 * QUOTED_END + 1)
    lines.splice(QUOTED_END, lines.length - 2 * QUOTED_END, "[...]");
  return lines.join("\n").trimEnd().split("\n").map(quoteLine).join("\n");
}
function writeBody(blocks, parent) {
  const parts = blocks.map(({ isQuote, text }) => ({
    isQuote,
    text: isQuote ? withoutFrame(text) : markdownToText(text)
  })).filter(({ text }) => text.trim());
  if (parts.every(({ isQuote }) => isQuote)) return void 0;
  const isTopPosted = parts.length === 2 && parts[1]?.isQuote && !parts[0]?.text.endsWith(":");
  const own = (isTopPosted ? parts.toReversed() : parts).map(({ text }) => text);
  const quote = parent.text?.trim() ? [quoteMail(parent.text)] : [];
  return `${[parent.attribution, ...quote, ...own].join("\n\n")}
`;
}

// src/replies/older.ts
function readComment2({ body, url, thread }) {
  const markdown = body.replaceAll("\r\n", "\n");
  const [head = ""] = markdown.split(/^(?:```|~~~|>)/m, 1);
  const [messageId] = linksIn(head).flatMap((link2) => messageIdFromUrl(link2) ?? []);
  if (!messageId || isSeriesId(messageId)) return [];
  const name = /\), (.{1,200}?) wrote\b/.exec(head)?.[1] ?? "";
  return [{ messageId, name, text: fenced(markdown).join("\n"), url, thread }];
}
async function olderMails({ bot, state }, pull, posted) {
  const seen = /* @__PURE__ */ new Set();
  const shown = posted.filter((comment) => comment.author?.isBot && !bot.wrote(comment)).flatMap(readComment2).filter(({ messageId }) => seen.size < seen.add(messageId).size);
  const records = await Promise.all(shown.map((mail) => state.get(threadMailSlot(mail.messageId))));
  return shown.flatMap((mail, index) => {
    const record4 = records[index];
    const isOlder = record4?.pullRequestURL === pull.url && !record4.reply;
    return isOlder ? { ...mail, commit: record4.originalCommit } : [];
  });
}

// src/replies/posted.ts
async function allPosted({ bot, comments }, pull) {
  const listed2 = await Promise.all([comments.all(pull), new Reviews(bot, pull).all()]);
  return listed2.flat().sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id);
}

// src/replies/answer/hunk.ts
var COMPARED = 4;
var QUOTED = 20;
function above(lines, end, side) {
  const other = side === "LEFT" ? "+" : "-";
  const near = lines.slice(Math.max(end - QUOTED, 0), end).filter(({ sign }) => sign !== other);
  return near.slice(-COMPARED).map(({ text }) => text.trimEnd()).reverse();
}
function findHunk(patches, spot) {
  const shown = parseDiff(`diff --git a/x b/x
${spot.hunk}`)[0]?.hunks.at(-1)?.lines ?? [];
  const wanted = spot.line === void 0 ? void 0 : shown.at(-1);
  const neighbours = above(shown, shown.length - 1, spot.side);
  let best;
  for (const patch of patches) {
    const file = parseDiff(patch.diff).find(
      ({ path, oldPath }) => [path, oldPath].includes(spot.path)
    );
    if (!file) continue;
    const [title = ""] = file.header;
    if (!wanted) best = { patch, quote: () => [title], score: 0 };
    for (const { header, lines } of file.hunks) {
      lines.forEach((line, index) => {
        if (line.text.trimEnd() !== wanted?.text.trimEnd()) return;
        const agreeing = above(lines, index, spot.side).filter((text, n) => text === neighbours[n]);
        const distance2 = Math.abs(
          spot.side === "LEFT" ? line.left - wanted.left : line.right - wanted.right
        );
        const score = (line.sign === wanted.sign ? COMPARED + 1 : 0) + agreeing.length + 1 / (2 + distance2);
        const quote = () => {
          const start = Math.max(index + 1 - QUOTED, 0);
          const body = lines.slice(start, index + 1).map(({ sign, text }) => sign + text);
          return [title, header, ...start ? ["[...]"] : [], ...body];
        };
        if (score >= (best?.score ?? 0)) best = { patch, quote, score };
      });
    }
  }
  return best && { patch: best.patch, quote: best.quote().join("\n") };
}

// src/replies/versions.ts
var commitsOf = ({ mails }) => mails.flatMap(({ commit }) => commit ?? []);
async function reconstruct(context, pull, record4) {
  const {
    baseCommit,
    headCommit: head,
    coverLetterMessageId: first,
    iteration: version = 1
  } = record4;
  if (!baseCommit || !head || !first) return void 0;
  const [span2, commits] = await Promise.all([
    measureSpan(pull.repo, baseCommit, head),
    unless([404, 422], listSpan(pull.repo, baseCommit, head)).then((found) => found ?? [])
  ]);
  const ids = await Promise.all(commits.map(({ id }) => context.state.get(commitSlot(id))));
  const isSingle = commits.length === 1;
  const tag = (index) => {
    const position = `${String(index).padStart(String(commits.length).length, "0")}/${commits.length}`;
    const words = [
      pull.draft && "RFC",
      "PATCH",
      version > 1 && `v${version}`,
      commits.length > 1 && position
    ];
    return `[${words.filter(Boolean).join(" ")}]`;
  };
  const patches = commits.map(({ id, subject = "" }, index) => ({
    messageId: (isSingle ? void 0 : ids[index]?.at(-1)) ?? first,
    subject: `${tag(index + 1)} ${subject}`,
    commit: id
  }));
  const cover = { messageId: first, subject: `${tag(0)} ${pull.title}` };
  const { list, cc: cc2 } = destinationOf(context.config, pull.base.branch, []);
  return {
    version,
    base: span2?.base ?? baseCommit,
    head,
    sentAt: "",
    list: list.address,
    cc: [...parseDescription(pull.body).cc, ...parseMailboxes(cc2.join(", ")).mailboxes],
    mails: isSingle ? patches : [cover, ...patches]
  };
}
async function sentVersions(context, pull) {
  const record4 = await context.state.get(pullSlot(pull.url));
  const older = record4 && !lastSent(record4) ? await reconstruct(context, pull, record4) : void 0;
  return [...record4?.sent ?? [], ...older ? [older] : []];
}
async function fetchPatches(context, pull, version) {
  const { base, head, mails } = version;
  try {
    const { git, commits } = await fetchSeries(context, pull, {
      base,
      head,
      count: commitsOf(version).length
    });
    const input = asLines(commits.map(({ id }) => id));
    const log = await git.text(["diff-tree", "--stdin", "--always", "-p", "-M"], { input });
    const diffs = log.split(/^[\da-f]{40}$/m).slice(1);
    return commits.flatMap((commit, index) => {
      const mail = mails.find((sent2) => sent2.commit === commit.id);
      return mail ? [{ mail, commit, diff: diffs[index] ?? "" }] : [];
    });
  } catch (error) {
    if (isMissingRef(error)) return [];
    throw error;
  }
}

// src/replies/answer/parent.ts
var textOf = (mail, thread) => {
  const parts = mail?.reply?.parts ?? [];
  const inThread = parts.filter((part) => thread !== void 0 && part.thread === thread);
  return (inThread.length ? inThread : parts).map(({ text }) => text).join("\n\n") || void 0;
};
function isAbove({ threads, urls }, { id, thread }) {
  const comments = urls.flatMap((url) => /#discussion_r(\d+)$/.exec(url)?.[1] ?? []).map(Number);
  return threads.includes(thread) && (!comments.length || comments.some((shown) => shown < id));
}
var Chooser = class {
  constructor(context, question, mirrored) {
    this.context = context;
    this.question = question;
    this.mirrored = mirrored;
    this.#quotes = question.typed.blocks.flatMap(({ isQuote, text }) => isQuote ? text : []);
  }
  context;
  question;
  mirrored;
  #quotes;
  #patches;
  async ofThread() {
    const { place } = this.question;
    if (!place || place.thread === place.id) return void 0;
    const mails = this.mirrored.filter((mail) => isAbove(mail, place));
    const [newest] = mails;
    if (!newest) return void 0;
    const named = await this.pointedAt() ?? await this.quoted(mails);
    const isHere = mails.some(({ messageId }) => messageId === named?.messageId);
    return isHere ? named : this.#known(newest.messageId);
  }
  async pointedAt() {
    const { pointer } = this.question.typed;
    const choice = await this.#firstLinked(pointer ? [pointer] : []);
    return choice && { ...choice, isPointedAt: true };
  }
  async quoted(mails = this.mirrored) {
    if (!this.#quotes.length) return void 0;
    const texts = await Promise.all(
      mails.map(async ({ messageId, older }) => ({
        thread: messageId,
        text: older?.text ?? textOf(await this.context.state.get(threadMailSlot(messageId))) ?? ""
      }))
    );
    const found = this.#firstQuoted(texts);
    return found === void 0 ? void 0 : this.#known(found);
  }
  async linked() {
    return this.#firstLinked(this.question.typed.blocks.flatMap(({ text }) => linksIn(text)));
  }
  async quotedPatch() {
    if (!this.#quotes.length || this.question.place) return void 0;
    const patches = await this.#sentPatches();
    const found = this.#firstQuoted(
      patches.map((patch) => ({ thread: patch, text: `${patch.commit.message}
${patch.diff}` }))
    );
    return found && { messageId: found.mail.messageId, text: found.commit.message + found.diff };
  }
  async ofLine() {
    const { place } = this.question;
    if (!place) return void 0;
    const patches = await this.#sentPatches();
    const count = patches.findIndex(({ commit }) => commit.id === place.commit) + 1;
    const found = findHunk(patches.slice(0, count || void 0), place);
    return found && { messageId: found.patch.mail.messageId, text: found.quote };
  }
  async firstMail() {
    const messageId = this.question.last.mails[0]?.messageId ?? "";
    return await this.#known(messageId) ?? { messageId };
  }
  #firstQuoted(texts) {
    return findQuoted(withoutFrame(this.#quotes[0] ?? ""), texts) ?? findQuoted(this.#quotes.join("\n"), texts);
  }
  /** A link leads to the archive, or to a comment that shows the mail. */
  async #firstLinked(urls) {
    const anchor = (url) => /#(?:discussion_)?(r\d+|\w+-\d+)$/.exec(url)?.[1];
    const shows = (mail, url) => url.startsWith(this.question.pull.url) && [...mail.urls.map(anchor), ...mail.threads.map((id) => `r${id}`)].includes(anchor(url) ?? "");
    const ids = urls.flatMap(
      (url) => this.mirrored.findLast((mail) => shows(mail, url))?.messageId ?? messageIdFromUrl(url) ?? []
    );
    await this.context.state.prefetch(ids.map(threadMailSlot));
    for (const id of ids) {
      const choice = await this.#known(id);
      if (choice) return choice;
    }
    return void 0;
  }
  /** Only a mail of this pull request's threads can be answered. */
  async #known(messageId) {
    const { pull, place, versions } = this.question;
    const mail = await this.context.state.get(threadMailSlot(messageId));
    if (mail?.pullRequestURL !== pull.url) return void 0;
    const older = this.mirrored.find((shown) => shown.messageId === messageId)?.older;
    if (older) return { messageId, text: older.text, older };
    const isIt = (sent2) => sent2.messageId === messageId;
    const version = versions.find(({ mails }) => mails.find(isIt)?.commit);
    const patches = version ? await fetchPatches(this.context, pull, version) : [];
    const message = patches.find((patch) => isIt(patch.mail))?.commit.message;
    return { messageId, text: message ?? textOf(mail, place?.thread) };
  }
  /** Of the version that the comment was written on, or else of the last. */
  #sentPatches() {
    const { pull, place, versions, last } = this.question;
    const version = versions.findLast((sent2) => commitsOf(sent2).includes(place?.commit ?? "")) ?? last;
    return this.#patches ??= fetchPatches(this.context, pull, version);
  }
};
function showsUnrecorded({ body, createdAt }, mails) {
  const isRecorded = mails.some(({ messageId }) => body.includes(keyOf("mail", messageId)));
  return showsMail(body) && !isRecorded && Date.now() - Date.parse(createdAt) < DAY;
}
async function chooseParent(context, question) {
  const { pull, place } = question;
  const [{ mails = [] } = {}, posted] = await Promise.all([
    context.state.get(discussionSlot(pull.url)),
    allPosted(context, pull)
  ]);
  const above2 = posted.filter(
    ({ thread, id }) => place && thread === place.thread && id < place.id
  );
  if (above2.some((comment) => context.bot.wrote(comment) && showsUnrecorded(comment, mails))) {
    throw new Refusal(notRecorded());
  }
  const shown = (await olderMails(context, pull, posted)).map((older) => {
    const { messageId, thread, url } = older;
    return { messageId, threads: thread ? [thread] : [], urls: [url], older };
  });
  const chooser = new Chooser(context, question, [...shown, ...mails].reverse());
  return await chooser.ofThread() ?? await chooser.pointedAt() ?? await chooser.quoted() ?? await chooser.linked() ?? await chooser.quotedPatch() ?? await chooser.ofLine() ?? chooser.firstMail();
}

// src/replies/answer/index.ts
var MAX_RECIPIENTS = 90;
async function describeParent(context, question) {
  const choice = await chooseParent(context, question);
  const record4 = await context.state.get(threadMailSlot(choice.messageId)) ?? {};
  const sent2 = question.versions.flatMap(
    (version) => version.mails.map((mail) => ({ version, mail }))
  );
  const found = sent2.find(({ mail }) => [choice.messageId, record4.below].includes(mail.messageId)) ?? sent2.findLast(({ mail }) => mail.commit === record4.originalCommit);
  return { ...choice, record: record4, version: found?.version ?? question.last, below: found?.mail };
}
async function bodyOf({ typed, last }, parent, request, author) {
  const { reply: reply2 } = parent.record;
  const isSent = parent.below?.messageId === parent.messageId;
  const isLastCover = parent.messageId === last.mails[0]?.messageId;
  const text = parent.text ?? (isLastCover ? await request.readCoverText() : "");
  const sentAt = Date.parse(parent.version.sentAt);
  const date = reply2?.date ?? (isSent && sentAt ? dateHeader(sentAt) : void 0);
  const writer = reply2?.from ?? (isSent ? author : void 0);
  const name = (writer ? writer.name || writer.address : parent.older?.name) ?? "";
  const blocks = typed.blocks.map(
    (block, index) => parent.isPointedAt && !index ? { ...block, text: block.text.replace(/^.*/, "") } : block
  );
  const quotes = blocks.flatMap((block) => block.isQuote ? withoutFrame(block.text) : []);
  const isQuoted = quotes.some((quote) => findQuoted(quote, [{ thread: true, text }]));
  return writeBody(blocks, {
    attribution: oneLine(`${date ? `On ${date}` : "Earlier"}, ${name || "you"} wrote:`),
    text: isQuoted ? void 0 : text
  });
}
function recipientsOf({ config }, pull, parent, ours) {
  const { reply: reply2 } = parent.record;
  const address = reply2?.list ?? parent.version.list;
  const list = allLists(config).find((known) => equalsIgnoringCase(known.address, address)) ?? {
    address
  };
  const usable = (mailboxes) => mailboxes.filter((one) => isAddress(one.address) && !isNoreply(one.address)).filter((one) => !equalsIgnoringCase(one.address, config.sender.address)).slice(0, MAX_RECIPIENTS);
  const toList = { name: "", address };
  const copied = parent.older ? parseDescription(pull.body).cc : [];
  const from = reply2 ? [reply2.from] : copied.filter(({ name }) => name && name === parent.older?.name);
  const writers = usable(reply2?.replyTo.length ? reply2.replyTo.slice(0, 5) : from);
  const others = reply2 ? [reply2.from, ...reply2.recipients] : [...parent.version.cc, ...copied];
  return {
    list,
    to: writers.length ? writers : [toList],
    cc: usable([toList, ...ours, ...others])
  };
}
function threadOf2({ record: record4, version, below, messageId }) {
  const above2 = record4.reply?.references ?? [version.mails[0]?.messageId, below?.messageId];
  return [...above2.flatMap((id) => id ?? []), messageId];
}
async function writeAnswer(context, request) {
  const { pull, login, place } = request;
  const { sender } = context.config;
  const versions = await sentVersions(context, pull);
  const last = versions.at(-1);
  if (!last) throw new Refusal(notSubmitted());
  const question = { pull, place, versions, last, typed: readTyped(request.text) };
  const [parent, writer, other] = await Promise.all([
    describeParent(context, question),
    identityOf(pull, login),
    pull.author && pull.author.login !== login ? identityOf(pull, pull.author.login) : void 0
  ]);
  const body = await bodyOf(
    question,
    parent,
    request,
    pull.author?.login === login ? writer : other
  );
  if (!body) throw new Refusal(nothingToSay());
  if (!writer) throw new Refusal(noAddress2());
  const { reply: reply2 } = parent.record;
  const originalCommit = parent.below ? parent.below.commit : parent.record.originalCommit;
  const subject = reply2?.subject ?? parent.below?.subject ?? last.mails[0]?.subject ?? pull.title;
  const time = Date.now();
  const messageId = `reply.${pullSlug(context, pull)}.${request.commentId}.${time}.${sender.address}`;
  const { list, to, cc: cc2 } = recipientsOf(context, pull, parent, other ? [writer, other] : [writer]);
  const mail = composeMail({
    sender,
    onBehalfOf: writer,
    to,
    cc: cc2,
    mustReach: list.address,
    subject: `Re: ${subject.replace(/^(?:(?:re|aw|sv): ?){1,20}/i, "")}`,
    time,
    messageId,
    references: threadOf2(parent),
    body
  });
  const limit = context.config.mail["max-bytes"];
  if (wireSize(mail) > limit) throw new Refusal(tooLarge(wireSize(mail), limit));
  const version = parent.record.version ?? parent.version.version;
  const below = parent.record.below ?? parent.below?.messageId;
  const { aside } = parent.record;
  const trailers2 = (aside ? [] : collectTrailers(body)).filter((trailer) => isGivenBy(trailer, writer)).map((trailer) => ({ trailer, messageId, below, commit: originalCommit, version }));
  const answered = {
    messageId: parent.messageId,
    subject,
    writer: reply2?.from.name ?? parent.older?.name
  };
  return {
    mails: [mail],
    receipt: replied({ list, messageId, parent: answered, recipients: mail.recipients }),
    async record(draft) {
      const threads = new Set(reply2?.parts.flatMap(({ thread }) => thread ?? []));
      const only = threads.size > 1 ? void 0 : parent.record.issueCommentId;
      const issueCommentId = place?.thread ?? only;
      const known = { originalCommit, issueCommentId, version, below, aside };
      draft.set(threadMailSlot(messageId), {
        messageID: messageId,
        pullRequestURL: pull.url,
        ...known
      });
      if (!trailers2.length) return;
      await draft.change(discussionSlot(pull.url), (discussion) => ({
        ...discussion,
        trailers: [...discussion?.trailers ?? [], ...trailers2]
      }));
    }
  };
}

// src/commands/reply.ts
async function readCoverText({ state }, pull) {
  const [record4, outbox, template] = await Promise.all([
    state.get(pullSlot(pull.url)),
    state.get(outboxSlot(pull.url)),
    readTemplate(pull.repo, pull.base.branch)
  ]);
  const sent2 = outbox?.lastSent;
  const { title, body } = sent2 && sent2.version === record4?.iteration ? sent2.wording : pull;
  return parseDescription(body, { template }).text || title;
}
var reply = async (context, { pull, comment, asker, key, text }) => {
  await context.state.prefetch([...slotsFor(pull.url, key), discussionSlot(pull.url)]);
  const place = comment.kind === "review" ? comment : void 0;
  return sendOnce(context, { pull, key }, async () => {
    const answer2 = await writeAnswer(context, {
      pull,
      login: asker.login,
      commentId: comment.id,
      text,
      place,
      readCoverText: () => readCoverText(context, pull)
    });
    const receipt = paragraphs(answer2.receipt, place && about(place.url));
    return { ...answer2, name: "the reply", receipt };
  });
};

// src/commands/reviewers/history.ts
import { posix } from "node:path";
import pLimit from "./vendor/p-limit.js";
var MAX_PATHS = 15;
var COMMITS_A_PATH = 50;
async function pathsOf2({ repo, number: number4 }) {
  const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/files";
  const files = await repo.get(route, { pull_number: number4, per_page: 100 });
  files.sort((a, b) => b.changes - a.changes || 0);
  const old = files.filter(({ status: status2 }) => status2 !== "added");
  const folders = files.map(({ filename }) => posix.dirname(filename));
  return [...new Set(old.length ? old.map((f) => f.previous_filename ?? f.filename) : folders)];
}
async function readHistory(pull) {
  const { repo, number: number4, base } = pull;
  const [paths, series] = await Promise.all([
    pathsOf2(pull),
    repo.get("GET /repos/{owner}/{repo}/pulls/{pull_number}/commits", {
      pull_number: number4,
      per_page: 100
    })
  ]);
  const pages = await pLimit(4).map(paths.slice(0, MAX_PATHS), async (path) => {
    const params = { sha: base.branch, per_page: COMMITS_A_PATH, ...path !== "." && { path } };
    return await unless([404], repo.get("GET /repos/{owner}/{repo}/commits", params)) ?? [];
  });
  const past = [...new Map(pages.flat().map((json) => [json.sha, json])).values()].filter(
    ({ parents, author }) => parents.length < 2 && author?.type !== "Bot"
  );
  const authorOf = ({ commit }) => ({
    name: commit.author?.name ?? "",
    address: commit.author?.email ?? ""
  });
  const login = pull.author?.login ?? "";
  const earlier = past.filter(
    ({ author }) => login && equalsIgnoringCase(author?.login ?? "", login)
  );
  return {
    commits: past.map((json) => ({
      author: authorOf(json),
      message: json.commit.message,
      time: Date.parse(json.commit.author?.date ?? "") || 0
    })),
    own: [...series, ...earlier].map(authorOf),
    paths: pages.length,
    isPartial: paths.length > MAX_PATHS
  };
}
async function readMailmap({ workspace }, { repo, base }, people) {
  const mailmap = await readFile(repo, ".mailmap", base.branch);
  if (!mailmap) return (person) => person;
  const bare = (text) => oneLine(text).replace(/[<>]/g, "");
  const contact = ({ name, address }) => `${bare(name)} <${bare(address)}>`;
  const contacts = [...new Set(people.map(contact))];
  const git = await workspace.repository("mailmap");
  const blob = await git.text(["hash-object", "-w", "--stdin"], { input: mailmap });
  const options = { input: asLines(contacts), config: { "mailmap.blob": blob } };
  const lines = await git.lines(["check-mailmap", "--stdin"], options);
  const mapped = new Map(contacts.map((from, index) => [from, lines[index]]));
  return (person) => {
    const [name = "", address] = mapped.get(contact(person))?.split(/[<>]/) ?? [];
    return address ? { name: name.trim(), address } : person;
  };
}

// src/commands/reviewers/rank.ts
var HALF_LIFE = 365 * DAY;
var CREDIT = /^(co-authored|co-developed|reviewed|acked|tested|helped)-by:(.{1,400})$/gim;
function contributionsTo(commit) {
  const credited = [...commit.message.matchAll(CREDIT)].flatMap(
    ([, key = "", value = ""]) => parseMailboxes(value).mailboxes.map((person) => ({
      person,
      role: /^co-/i.test(key) ? "wrote" : "reviewed",
      commit
    }))
  );
  return [{ person: commit.author, role: "wrote", commit }, ...credited];
}
function rank(contributions, now) {
  const people = /* @__PURE__ */ new Map();
  const newestFirst = contributions.toSorted((a, b) => b.commit.time - a.commit.time);
  for (const { person, role, commit } of newestFirst) {
    const keys = [person.address, ...person.name.includes(" ") ? [person.name] : []].map(
      (key) => key.toLowerCase()
    );
    const candidate = keys.map((key) => people.get(key)).find(Boolean) ?? {
      ...person,
      ...{ wrote: 0, reviewed: 0, time: commit.time, score: 0, commits: /* @__PURE__ */ new Set() }
    };
    for (const key of keys) people.set(key, candidate);
    if (candidate.commits.has(commit)) continue;
    candidate.commits.add(commit);
    candidate[role]++;
    candidate.score += 0.5 ** (Math.max(now - commit.time, 0) / HALF_LIFE);
  }
  return [...new Set(people.values())].sort((a, b) => b.score - a.score);
}

// src/commands/reviewers/index.ts
var SUGGESTIONS = 5;
var reviewers2 = async (context, { pull }) => {
  const { config } = context;
  const history = await readHistory(pull);
  const contributions = history.commits.flatMap(contributionsTo);
  const { cc: cc2 } = parseDescription(pull.body);
  const everyone = [...contributions.map(({ person }) => person), ...history.own, ...cc2];
  const canonical = await readMailmap(context, pull, everyone);
  const addresses = (all) => new Set(all.map((a) => a.address.toLowerCase()));
  const barred = addresses([...history.own.map(canonical), ...allLists(config), config.sender]);
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address) => isAddress(address) && !isNoreply(address) && !barred.has(address) && !matchesName(never, address);
  const wanted = contributions.map((contribution) => ({ ...contribution, person: canonical(contribution.person) })).filter(({ person }) => isWanted(person.address.toLowerCase()));
  const copied = addresses(cc2.map(canonical));
  const best = rank(wanted, Date.now()).slice(0, SUGGESTIONS);
  const suggestions = best.map((one) => ({
    ...one,
    isCopied: copied.has(one.address.toLowerCase())
  }));
  return reviewers(suggestions, history);
};

// src/github/checks.ts
var OUR_RUN = /^gitgitgadget(?![\w-])|(^|[ /])handle-(push|comment)$/i;
var STATES = {
  success: "passed",
  neutral: "passed",
  skipped: "skipped",
  pending: "running",
  // A newcomer's workflows wait like this for a maintainer's approval.
  action_required: "running"
};
async function listChecks(repo, ref) {
  const checks = [];
  for await (const page of repo.pages("GET /repos/{owner}/{repo}/commits/{ref}/status", { ref })) {
    for (const { context, state } of page.statuses) {
      if (!isOurStatus(context)) checks.push({ name: context, state: STATES[state] ?? "failed" });
    }
  }
  const runs = [];
  const route = "GET /repos/{owner}/{repo}/commits/{ref}/check-runs";
  for await (const page of repo.pages(route, { ref })) runs.push(...page.check_runs);
  const newest = new Map(runs.sort((a, b) => Number(a.id) - Number(b.id)).map((r) => [r.name, r]));
  for (const run of runs) {
    const { name, conclusion } = run;
    const wasReplaced = conclusion === "cancelled" && newest.get(name) !== run;
    if (OUR_RUN.test(name) || wasReplaced) continue;
    checks.push({ name, state: STATES[conclusion ?? "pending"] ?? "failed" });
  }
  return checks;
}
var namesOf = (checks, state) => checks.filter((check) => check.state === state).map(({ name }) => name);
var isGreen = (checks) => checks.some(({ state }) => state === "passed") && checks.every(({ state }) => state === "passed" || state === "skipped");

// src/commands/request.ts
var requestFor = (context, { pull, key, asker, comment, onClaim }) => ({
  ...{ pull, key, asker, onClaim },
  askedAt: comment.createdAt,
  checkExtent: (extent) => checkCount(context.config, pull, extent),
  check: (series) => blockOnErrors(context, pull, series)
});

// src/commands/green.ts
async function isTime(pull, askedAt) {
  const checks = await listChecks(pull.repo, pull.head.commit);
  const failed2 = namesOf(checks, "failed");
  if (failed2.length) throw new Refusal(checksFailed(failed2));
  if (Date.now() > Date.parse(askedAt) + DAY) {
    throw new Refusal(waitedADay(namesOf(checks, "running"), checks.length));
  }
  return isGreen(checks);
}
var wasSent = async ({ state }, url, ...heads) => heads.includes((await state.get(pullSlot(url)))?.headCommit ?? "");
async function checkNow(context, pull) {
  const { basedOn, problems } = parseDescription(pull.body);
  if (problems.length) throw new Refusal(wouldBlock(paragraphs(...problems)));
  const extent = await measureSeries(context.mirror, pull, basedOn);
  checkCount(context.config, pull, extent);
  const series = await fetchSeries(context, pull, extent);
  await blockOnErrors(context, pull, series);
  const conflicts = conflictFindings(context.config, pull).filter(isError);
  if (conflicts.length && await hasConflict(pull, series)) {
    throw new Refusal(wouldBlock(describeFindings(conflicts)));
  }
}
var submitWhenGreen = async (context, invocation) => {
  const { pull, comment, key, onClaim } = invocation;
  const head = pull.head.commit;
  const now = () => submit(context, requestFor(context, invocation));
  if (!pull.open || await wasSent(context, pull.url, head)) return now();
  if (await sendingOf(context, pull.url, key)) return now();
  await checkHeadIsOlder(pull, comment.createdAt);
  if (await isTime(pull, comment.createdAt)) return now();
  await checkNow(context, pull);
  const wait = { comment: stampOf(comment), digest: blobId(comment.body), head };
  await context.state.update(`wait for the checks of ${pull.url}`, async (draft) => {
    await onClaim?.(draft);
    await draft.change(waitsSlot, (waits) => {
      const other = waits?.pulls[pull.url];
      if (other && isLater(other.comment, comment)) return waits;
      return { pulls: { ...waits?.pulls, [pull.url]: wait } };
    });
  });
  return waiting(head);
};
async function conclude(context, pull, wait) {
  if (!pull.open) throw new Refusal(cancelled2.closed);
  if (pull.head.commit !== wait.head) throw new Refusal(cancelled2.pushed);
  const posted = await getComment(pull.repo, wait.comment);
  const asker = posted?.comment.author;
  if (!posted || !asker || blobId(posted.comment.body) !== wait.digest) {
    throw new Refusal(cancelled2.withdrawn);
  }
  if (!await isPermitted(context, pull, asker.login)) {
    throw new Refusal(notPermitted("submit", asker.login));
  }
  if (!await isTime(pull, posted.comment.createdAt)) return void 0;
  const key = keysOf(wait.comment).green;
  return submit(context, requestFor(context, { pull, asker, key, comment: posted.comment }));
}
async function settle(context, pull, wait) {
  const { comments, state } = context;
  const key = keysOf(wait.comment).green;
  const sending = await sendingOf(context, pull.url, key);
  if (sending?.status === "open") return false;
  const isMoot = sending ? sending.status !== "done" : await wasSent(context, pull.url, wait.head, pull.head.commit);
  if (isMoot) return true;
  if (await comments.find(pull, key)) return true;
  const command2 = { pull, key: keysOf(wait.comment).answer };
  const outcome = async () => {
    const cancelled3 = !sending && await state.get(refusalSlot(pull.url, command2.key));
    if (cancelled3) return cancelled3.answer;
    if (!sending || !pull.author) return conclude(context, pull, wait);
    return submit(context, { pull, key, asker: pull.author, askedAt: wait.comment.createdAt });
  };
  const answer2 = await apologizing(
    context,
    pull,
    { name: "submit --when-green", key },
    () => outcome().catch(async (error) => {
      if (!(error instanceof Refusal)) throw error;
      await keepRefusal(context, command2, error.message);
      return error.message;
    })
  );
  if (answer2) await comments.post(pull, key, answer2);
  return !!answer2;
}
async function settleWaits(context) {
  const { state } = context;
  const waits = Object.entries((await state.get(waitsSlot))?.pulls ?? {});
  await state.prefetch(
    waits.flatMap(([url, { comment }]) => [
      refusalSlot(url, keysOf(comment).answer),
      ...slotsFor(url, keysOf(comment).green)
    ])
  );
  await forEach(
    context,
    waits,
    ([url]) => url,
    async ([url, wait]) => {
      const place = locatePull(context, url);
      const pull = place && await getPull(place);
      if (!place || pull && !await settle(context, pull, wait)) return;
      await state.update(
        `end the wait for the checks of ${url}`,
        (draft) => draft.change(
          waitsSlot,
          (all) => all?.pulls[url]?.comment.id === wait.comment.id ? { pulls: without(all.pulls, url) } : all
        )
      );
    }
  );
}

// src/commands/send.ts
var WHEN_GREEN = /^[ \t]*(--|[–—])when-green[ \t]*$/im;
var submit2 = (context, invocation) => WHEN_GREEN.test(invocation.text) ? submitWhenGreen(context, invocation) : submit(context, requestFor(context, invocation));
var resend2 = (context, invocation) => resend(context, requestFor(context, invocation));
var preview2 = async (context, invocation) => {
  const request = requestFor(context, invocation);
  let warning;
  const check = async (series) => {
    if (series.commits.some(({ parents }) => parents.length > 1)) await request.check?.(series);
    const { config } = context;
    const findings = await lintSeries(series, { config, labels: invocation.pull.labels });
    if (findings.some(isError))
      warning = wouldBlock(describeFindings(findings.filter(isError)));
  };
  const answer2 = await preview(context, { ...request, check });
  return answer2 && paragraphs(answer2, warning);
};

// src/commands/status.ts
var status = async (context, { pull }) => {
  const { state, config } = context;
  const { author, head, open } = pull;
  const [record4, waits, unfinished, standing2, permitted] = await Promise.all([
    state.get(pullSlot(pull.url)),
    state.get(waitsSlot),
    describeUnfinished(context, pull),
    describeStanding(context, pull),
    !author || isPermitted(context, pull, author.login)
  ]);
  const last = lastSent(record4);
  const list = allLists(config).find(({ address }) => address === last?.list) ?? config.list;
  const id = record4?.coverLetterMessageId;
  const sent2 = id && {
    version: record4.iteration ?? 1,
    at: last?.sentAt,
    url: list.archive && mailUrl(list.archive, id),
    isCurrent: record4.headCommit === head.commit
  };
  const { cc: cc2, problems } = parseDescription(pull.body);
  return paragraphs(
    sent2 ? sent(sent2, list) : !unfinished && nothingSent(open),
    unfinished,
    waits?.pulls[pull.url]?.head === head.commit && !(sent2 && sent2.isCurrent) && waiting(head.commit),
    open && author && !permitted && authorNotPermitted(author.login),
    open && cc2.length > 0 && ccOfNext(cc2),
    ...open ? problems : [],
    standing2
  );
};

// src/replies/credit/messages.ts
var notSubmitted2 = () => `This pull request has not been sent to the list, so no one has given it a trailer. Send it with ${code("/submit")}.`;
var noneGiven = () => `I have seen no Reviewed-by, Acked-by or Tested-by for this series on the list. Ask again once the mail that gives one shows here.`;
var hasMerges = () => `I cannot add trailers to a branch with merge commits. Rebase it, push, and ask again.`;
var bullets = (items) => items.map((item) => `- ${item}`).join("\n");
function offered({ added, outdated, secondHand, branch, commands }) {
  const rows = branch.flatMap(
    ({ id, subject }, index) => (added.get(id) ?? []).map((trailer) => [`${index + 1}. ${code(subject)}`, code(trailer)])
  );
  const stale2 = outdated.map(
    ({ trailer, subject }) => `${code(trailer)} for ${subject ? code(subject) : "a version whose patches I cannot find"}`
  );
  const nothing = stale2.length || secondHand.length ? "I have no trailer to add." : "Your commits already have every trailer that was given on the list.";
  return paragraphs(
    commands ? paragraphs(
      `Here is your series with ${plural(rows.length, "more trailer")}. Nothing else has changed. To take it:`,
      commands,
      table(["Patch", "Added"], rows)
    ) : nothing,
    stale2.length > 0 && `These were given for patches that may have changed since, or are gone. Add one by hand if you are sure that it still holds:

${bullets(stale2)}`,
    secondHand.length > 0 && `These name someone else than the mail's writer, so I left them out:

${bullets([...new Set(secondHand)].map(code))}`
  );
}

// src/replies/credit/plan.ts
function successorOf(reviewed, branch, seen) {
  const same = branch.filter(
    ({ id, patchId }) => id === reviewed.id || patchId && patchId === reviewed.patchId
  );
  const itself = same.find(({ id }) => id === reviewed.id);
  if (itself) return itself;
  const named = same.filter(({ subject }) => subject === reviewed.subject);
  const candidates = (same.length > 1 ? named : same).filter(({ id }) => !seen.has(id));
  return candidates.length === 1 ? candidates[0] : void 0;
}
function planTrailers(credits, branch) {
  const has = new Map(
    branch.map(({ id, message }) => [id, new Set(message.split("\n").map(trailerKey))])
  );
  const added = /* @__PURE__ */ new Map();
  const unplaced = /* @__PURE__ */ new Map();
  for (const { trailer, reviewed } of credits) {
    const key = trailerKey(trailer);
    const seen = new Set(reviewed.flatMap((change) => change?.id ?? []));
    for (const change of reviewed) {
      const id = change && successorOf(change, branch, seen)?.id;
      if (!id) {
        unplaced.set(JSON.stringify([key, change?.subject]), { trailer, subject: change?.subject });
      } else if (!has.get(id)?.has(key)) {
        has.get(id)?.add(key);
        added.set(id, [...added.get(id) ?? [], trailer]);
      }
    }
  }
  const isThere = ({ trailer, subject }) => branch.some(
    (change) => change.subject === subject && has.get(change.id)?.has(trailerKey(trailer))
  );
  return { added, outdated: [...unplaced.values()].filter((credit) => !isThere(credit)) };
}

// src/replies/credit/index.ts
async function withPatchIds(git, commits) {
  const input = asLines(commits.map(({ id }) => id));
  const diffs = await git.bytes(["diff-tree", "--stdin", "-p", "--full-index"], { input });
  const lines = await git.lines(["patch-id", "--verbatim"], { input: diffs });
  const patchIds = new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
  return commits.map((commit) => ({ ...commit, patchId: patchIds.get(commit.id) }));
}
async function fetchChanges({ workspace }, pull, ids) {
  if (!ids.length) return [];
  const git = await workspace.repository(`reviewed ${nameOf(pull)}`);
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
function reviewedBy({ commit, below, version }, versions) {
  if (commit) return [commit];
  const sent2 = versions.findLast(
    (one) => below ? one.mails[0]?.messageId === below : one.version === version
  );
  return sent2 ? commitsOf(sent2) : [void 0];
}
function givenIn({ messageId, name, text, commit }, versions) {
  const version = versions.every((sent2) => sent2.version === 1) ? 1 : void 0;
  return collectTrailers(text).map((trailer) => ({
    trailer,
    isFirstHand: isGivenBy(trailer, { name, address: name }),
    ids: reviewedBy({ trailer, messageId, commit, version }, versions)
  }));
}
async function offerTrailers(context, pull) {
  const { state, mirror } = context;
  const [versions, discussion, older] = await Promise.all([
    sentVersions(context, pull),
    state.get(discussionSlot(pull.url)),
    allPosted(context, pull).then((posted) => olderMails(context, pull, posted))
  ]);
  if (!versions.length) throw new Refusal(notSubmitted2());
  const recorded = await Promise.all(
    (discussion?.trailers ?? []).map(async (one) => {
      const writer = (await state.get(threadMailSlot(one.messageId)))?.reply?.from;
      const isFirstHand = !writer || isGivenBy(one.trailer, writer);
      return { trailer: one.trailer, isFirstHand, ids: reviewedBy(one, versions) };
    })
  );
  const given = [...older.flatMap((mail) => givenIn(mail, versions)), ...recorded];
  if (!given.length) return noneGiven();
  const extent = await measureSeries(mirror, pull, parseDescription(pull.body).basedOn);
  const series = await fetchSeries(context, pull, extent);
  if (series.commits.some(({ parents }) => parents.length > 1)) throw new Refusal(hasMerges());
  const branch = await withPatchIds(series.git, series.commits);
  const known = new Map(branch.map((change) => [change.id, change]));
  const firstHand = given.filter(({ isFirstHand }) => isFirstHand);
  const earlier = firstHand.flatMap(({ ids }) => ids).flatMap((id) => id && !known.has(id) ? id : []);
  for (const change of await fetchChanges(context, pull, [...new Set(earlier)]))
    known.set(change.id, change);
  const credits = firstHand.map(({ trailer, ids }) => ({
    trailer,
    reviewed: ids.map((id) => known.get(id ?? ""))
  }));
  const plan = planTrailers(credits, branch);
  const amended = series.commits.map((commit) => ({
    ...commit,
    message: withTrailers(commit.message, plan.added.get(commit.id) ?? [])
  }));
  const commands = plan.added.size ? await offerSeries(context, pull, series, await rewriteSeries(series, amended)) : void 0;
  const own = new Set(firstHand.map(({ trailer }) => trailer));
  const secondHand = given.flatMap(({ trailer }) => own.has(trailer) ? [] : trailer);
  return offered({ ...plan, branch, secondHand, commands });
}

// src/commands/trailers.ts
var trailers = (context, { pull }) => offerTrailers(context, pull);

// src/commands/table.ts
var ANYTHING = /^/;
var LOGIN = /^@?[\w-]+$/;
var COMMANDS = [
  {
    name: "submit",
    usage: "[--when-green]",
    takes: WHEN_GREEN,
    who: "permitted author",
    effect: "Sends the next version to the list; with `--when-green`, once the checks have passed",
    sendsMail: true,
    run: submit2
  },
  {
    name: "preview",
    who: "permitted",
    effect: "Sends the same mails to you alone",
    sendsMail: true,
    run: preview2
  },
  {
    name: "resend",
    who: "permitted author",
    effect: "Sends the last version again, marked RESEND",
    sendsMail: true,
    run: resend2
  },
  {
    name: "reply",
    usage: "<text>",
    takes: ANYTHING,
    hasText: true,
    who: "permitted",
    effect: "Sends the text to the list, as an answer to a mail",
    sendsMail: true,
    run: reply
  },
  {
    name: "trailers",
    who: "author",
    effect: "Offers the series with the Reviewed-by, Acked-by and Tested-by given on the list",
    run: trailers
  },
  {
    name: "cc",
    usage: "<addresses>",
    takes: /\w@/,
    who: "permitted",
    effect: "Adds `cc:` lines to the description",
    run: cc
  },
  {
    name: "reviewers",
    who: "permitted",
    effect: "Suggests people from the history of the changed files, and adds no one",
    run: reviewers2
  },
  {
    name: "allow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Permits a user, by default the author",
    run: allow
  },
  {
    name: "disallow",
    usage: "[user]",
    takes: LOGIN,
    who: "permitted",
    effect: "Takes that back",
    run: disallow
  },
  {
    name: "match",
    usage: "[patch] <commit, none or auto>",
    takes: MATCH,
    who: "maintainer",
    effect: "Corrects which upstream commit a patch became",
    run: match
  },
  {
    name: "status",
    who: "anyone",
    effect: "Tells what was sent, what waits, and where the series stands",
    run: status
  },
  {
    name: "help",
    who: "anyone",
    effect: "Shows this table",
    run: () => Promise.resolve(help(commandTable()))
  },
  {
    name: "test",
    usage: "[text]",
    takes: ANYTHING,
    hasText: true,
    who: "anyone",
    effect: "Echoes the text, to show that commands arrive",
    run: (_, { text }) => Promise.resolve(echo(text && fence(text)))
  }
];
var WHO = {
  anyone: "anyone",
  permitted: "permitted users",
  author: "the author",
  "permitted author": "the author, if permitted",
  maintainer: "maintainers"
};
var usageOf = ({ name, usage }) => `/${name}${usage ? ` ${usage}` : ""}`;
var commandTable = () => table(
  ["Command", "Who", "Effect"],
  COMMANDS.map((command2) => [code(usageOf(command2)), WHO[command2.who], command2.effect])
);

// src/commands/dispatch.ts
var read = (body) => readComment(body, COMMANDS);
var isAuthor = (pull, account) => !!account && equalsIgnoringCase(pull.author?.login ?? "", account.login);
var isFromPerson = ({ bot }, comment) => !!comment.author && !comment.author.isBot && !bot.wrote(comment);
async function checkRights(context, { name, who }, { pull, asker }) {
  if (who.endsWith("author") && !isAuthor(pull, asker)) {
    throw new Refusal(authorOnly(name, pull.author?.login));
  }
  if (who.startsWith("permitted") && !await isPermitted(context, pull, asker.login)) {
    throw new Refusal(notPermitted(name, asker.login));
  }
  if (who === "maintainer" && !await isMaintainer(context, pull, asker.login)) {
    throw new Refusal(maintainersOnly(name));
  }
}
async function carryOut2(context, command2, invocation, objection) {
  const { pull, key, args } = invocation;
  const earlier = command2.sendsMail && await context.state.get(refusalSlot(pull.url, key));
  if (earlier) return { answer: earlier.answer, outcome: "refused" };
  try {
    if (objection) throw new Refusal(objection);
    await checkRights(context, command2, invocation);
    if (command2.sendsMail && args && !command2.takes?.test(args)) {
      throw new Refusal(strayWords(args, command2.name, command2.usage));
    }
    return { answer: await command2.run(context, invocation), outcome: "done" };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (command2.sendsMail) await keepRefusal(context, invocation, error.message);
    return { answer: error.message, outcome: "refused" };
  }
}
async function respond({ comments }, { place, comment }, key, text) {
  const about2 = about(comment.url);
  const lacksLink = comment.kind === "review" && !text.includes(about2);
  await comments.post(place, key, paragraphs(text, lacksLink && about2));
}
async function hasAnswer(context, posted) {
  const { comments } = context;
  const { answer: answer2, edited: edited2 } = keysOf(posted.comment);
  const find = async () => await comments.find(posted.place, answer2) ?? comments.find(posted.place, edited2);
  const found = await find();
  const mayBeOtherApp = found?.author?.isBot && found.author.login !== "github-actions[bot]";
  if (found && !mayBeOtherApp) return true;
  await acknowledge(context, posted);
  return !!await find();
}
async function actOn(context, posted, reading, { edited: edited2, objection, start }) {
  const { report, comments } = context;
  const { place, comment } = posted;
  const keys = keysOf(comment);
  const { command: command2 } = reading;
  report.output("command", command2.name);
  const end = (outcome2) => {
    report.output("outcome", outcome2);
    report.info(`/${command2.name} in ${comment.url}: ${outcome2}`);
    return outcome2 !== "left to another run";
  };
  const tell2 = async (key, text2, outcome2) => {
    await respond(context, posted, key, text2);
    if (context.effects.dryRun) report.info(text2);
    report.count("answered");
    return end(outcome2);
  };
  if (reading.kind !== "command" || edited2) {
    if (await comments.find(place, keys.answer)) return end("answered before");
    if (reading.kind === "command") return tell2(keys.edited, edited(command2.name), "refused");
    const hint = reading.kind === "buried" ? buried(command2.name) : misspelt(reading.typed, command2.name);
    return tell2(keys.hint, hint, "hinted");
  }
  const [answered, pull] = await Promise.all([hasAnswer(context, posted), getPull(place)]);
  if (answered) return end("answered before");
  if (!pull || !comment.author) return end("ignored");
  const { args, text, buried: buried2 } = reading;
  const asker = comment.author;
  const invocation = { pull, comment, asker, key: keys.answer, args, text, onClaim: start };
  const { answer: answer2, outcome } = await carryOut2(context, command2, invocation, objection);
  if (answer2 === void 0) return end("left to another run");
  return tell2(keys.answer, paragraphs(answer2, buried2 && secondCommand(buried2.name)), outcome);
}

// src/commands/backlog.ts
var TRIES = 3;
var MARGIN = HOUR;
var PAGE = 100;
var isWatched = ({ start, before }, { comment }) => comment.createdAt >= start && !before.includes(keysOf(comment).answer);
function findMissed(listed2, watch, bot) {
  const ours = /* @__PURE__ */ new Map();
  for (const posted of listed2.filter(({ comment }) => bot.wrote(comment))) {
    const { number: number4 } = posted.place;
    ours.set(number4, ours.get(number4) ?? []).get(number4)?.push(posted);
  }
  const missed = [];
  const latest = /* @__PURE__ */ new Map();
  for (const posted of listed2.toReversed()) {
    const { place, comment } = posted;
    const reading = isWatched(watch, posted) && isFromPerson({ bot }, comment) && read(comment.body);
    if (!reading) continue;
    const said = (key) => !!ours.get(place.number)?.some((o) => bot.wrote(o.comment, key));
    const { answer: answer2, edited: edited2, hint } = keysOf(comment);
    const keys = [answer2, reading.kind === "command" ? edited2 : hint];
    const sendsMail = reading.kind === "command" && !!reading.command.sendsMail;
    const toldOfFailure = said(failureKey(answer2)) || said(`${answer2}:stopped`);
    const thread = comment.kind === "review" ? comment.thread : 0;
    const text = sendsMail && reading.command.hasText ? reading.text : void 0;
    const words = [reading.command.name, text];
    const request = JSON.stringify([place.number, thread, comment.author?.id, words]);
    const twin = sendsMail ? latest.get(request) : void 0;
    const repeated2 = twin && (twin.isAnswered || toldOfFailure || text) ? twin.url : void 0;
    if (sendsMail && !twin?.isAnswered) {
      latest.set(request, { url: comment.url, isAnswered: said(answer2) });
    }
    const failures = watch.failures?.[answer2] ?? 0;
    if (keys.some(said) || failures >= TRIES) continue;
    missed.push({ ...posted, keys, sendsMail, failures, toldOfFailure, repeated: repeated2 });
  }
  return missed.reverse();
}
function nextWatch(watch, { listed: listed2, left, failed: failed2, now }) {
  const [safe = ""] = [isoTime(now - MARGIN), ...left.map((one) => one.comment.updatedAt)].sort();
  const passed = listed2.filter(({ comment }) => comment.updatedAt < safe);
  const moves = passed.length >= PAGE && safe > watch.cursor;
  const gone = new Set(moves ? passed.map(({ comment }) => keysOf(comment).answer) : []);
  const failures = new Map(Object.entries(watch.failures ?? {}).filter(([key]) => !gone.has(key)));
  for (const key of failed2.map(({ comment }) => keysOf(comment).answer)) {
    failures.set(key, (failures.get(key) ?? 0) + 1);
  }
  return {
    ...watch,
    cursor: moves ? safe : watch.cursor,
    failures: failures.size ? Object.fromEntries(failures) : void 0
  };
}

// src/replies/hint.ts
var HINT_KEY = "off-list";
function answersMail(comment, earlier, mails) {
  if (comment.thread) return mails.some(({ thread }) => thread === comment.thread);
  const lines = comment.body.split(/\r?\n/);
  const quote = lines.filter((line) => line.startsWith(">")).join("\n");
  const texts = mails.map(({ body }) => ({ thread: true, text: body }));
  if (quote) return findQuoted(quote, texts) ?? false;
  return mails.some((mail) => mail === earlier.at(-1) || comment.body.includes(mail.url));
}
async function hintIfOffList(context, pull, comment) {
  const { bot, comments } = context;
  const { author } = comment;
  if (!author || author.id !== pull.author?.id) return;
  const all = await allPosted(context, pull);
  if (all.some((other) => bot.wrote(other, HINT_KEY))) return;
  const earlier = all.filter(
    ({ url, createdAt }) => url !== comment.url && createdAt <= comment.createdAt
  );
  const mails = earlier.filter((other) => bot.wrote(other) && showsMail(other.body));
  if (!answersMail(comment, earlier, mails)) return;
  const body = offList(author.login, comment.url, !!comment.thread);
  const reviews = new Reviews(bot, pull);
  if (comment.thread && await reviews.answer(comment.thread, { key: HINT_KEY, body })) return;
  await comments.post(pull, HINT_KEY, body);
}

// src/commands/off-list.ts
var FRESH = DAY;
async function isNearMail({ state }, { comment }) {
  const { mails = [] } = await state.get(discussionSlot(pullUrlOf(comment))) ?? {};
  return mails.some(({ threads }) => comment.kind === "issue" || threads.includes(comment.thread));
}
async function hintAt(context, posted) {
  const pull = await isNearMail(context, posted) && await getPull(posted.place);
  if (pull) await hintIfOffList(context, pull, posted.comment);
}
async function hintAtListed(context, repo, listed2, watch) {
  const since = isoTime(Date.now() - FRESH);
  const plain = listed2.filter(
    ({ comment }) => comment.createdAt >= since && isFromPerson(context, comment) && !read(comment.body)
  );
  const hints = listed2.filter(({ comment }) => context.bot.wrote(comment, HINT_KEY));
  const hinted = new Set(hints.map(({ place }) => place.number));
  const watched = plain.filter((one) => isWatched(watch, one) && !hinted.has(one.place.number));
  const isNear2 = await Promise.all(watched.map((posted) => isNearMail(context, posted)));
  const near = watched.filter((_, index) => isNear2[index]);
  if (!near.length) return;
  const pulls = new Map((await listOpenPulls(repo)).map((pull) => [pull.number, pull]));
  const answers = near.flatMap(({ place, comment }) => {
    const pull = pulls.get(place.number);
    return pull && !pull.locked && isAuthor(pull, comment.author) ? [{ pull, comment }] : [];
  });
  await forEach(
    context,
    answers,
    ({ comment }) => comment.url,
    ({ pull, comment }) => hintIfOffList(context, pull, comment)
  );
}

// src/commands/start.ts
var BLUR = MINUTE;
var watchOf = async (state, repo) => (await state.get(watchSlot))?.repositories[repo.name.toLowerCase()];
var changeWatch = (draft, repo, to) => draft.change(watchSlot, (all) => {
  const name = repo.name.toLowerCase();
  const watch = to(all?.repositories[name]);
  return watch ? { repositories: { ...all?.repositories, [name]: watch } } : all;
});
async function planStart(context, ownKey) {
  const start = isoTime(Date.now() - BLUR);
  const fresh = /* @__PURE__ */ new Map();
  for (const repo of context.served) {
    if (await watchOf(context.state, repo)) continue;
    const listed2 = await listComments(repo, start).catch((error) => {
      if (repo === context.mirror || !(error instanceof Fault)) throw error;
      context.report.fail(error, "`upstream-token`");
    });
    if (!listed2) continue;
    const before = listed2.filter(({ comment }) => !comment.author?.isBot).map(({ comment }) => keysOf(comment).answer).filter((key) => key !== ownKey);
    fresh.set(repo, { start, before, cursor: start });
  }
  if (!fresh.size) return void 0;
  return async (draft) => {
    for (const [repo, watch] of fresh) await changeWatch(draft, repo, (stored) => stored ?? watch);
  };
}
async function recordStart({ state }, start) {
  if (start) await state.update("start to watch for commands", start);
}

// src/commands/catch-up.ts
var PATIENCE2 = 7 * DAY;
function objectionTo({ comment, sendsMail, repeated: repeated2 }, name) {
  if (repeated2) return repeated(name, repeated2);
  const isStale = sendsMail && Date.now() > Date.parse(comment.createdAt) + PATIENCE2;
  return isStale ? stale(name, comment.createdAt) : void 0;
}
async function makeUp(context, missed) {
  const { place, comment } = missed;
  const key = keysOf(comment).answer;
  const sending = missed.sendsMail ? await sendingOf(context, pullUrlOf(comment), key) : void 0;
  if (sending?.status === "open") return false;
  if (sending && (sending.status === "done" ? sending.commands.at(-1) !== key : missed.toldOfFailure)) {
    return true;
  }
  const posted = await getComment(place.repo, comment);
  const reading = posted && read(posted.comment.body);
  if (!posted || !reading) return true;
  const { name } = reading.command;
  const failure = { name, key, final: missed.failures + 1 >= TRIES };
  const act = async () => actOn(context, posted, reading, {
    edited: !sending && await wasEdited(posted),
    objection: sending ? void 0 : objectionTo(missed, name)
  });
  return reading.kind === "command" ? apologizing(context, place, failure, act) : act();
}
async function wasAnsweredLongAgo({ comments }, { place, keys }) {
  for (const key of keys) if (await comments.find(place, key)) return true;
  return false;
}
async function catchUpOn2(context, repo) {
  const { state, bot } = context;
  const watch = await watchOf(state, repo);
  if (!watch) return;
  const now = Date.now();
  const [listed2] = await Promise.all([listComments(repo, watch.cursor), bot.identify(repo)]);
  const missed = findMissed(listed2, watch, bot);
  const sending = missed.filter(({ sendsMail }) => sendsMail);
  await state.prefetch(
    sending.flatMap(({ comment }) => [
      outboxSlot(pullUrlOf(comment)),
      refusalSlot(pullUrlOf(comment), keysOf(comment).answer)
    ])
  );
  const [left, failed2, halted] = [new Set(missed), /* @__PURE__ */ new Set(), /* @__PURE__ */ new Set()];
  await forEach(
    context,
    missed,
    ({ comment }) => comment.url,
    async (one) => {
      if (halted.has(nameOf(one.place))) return;
      try {
        const isOld = one.comment.createdAt < watch.cursor;
        const done = isOld && await wasAnsweredLongAgo(context, one);
        if (done || await makeUp(context, one)) left.delete(one);
      } catch (error) {
        if (!(error instanceof LimitReached)) failed2.add(one);
        halted.add(nameOf(one.place));
        throw error;
      }
    }
  );
  const progress = { listed: listed2, left: [...left], failed: [...failed2], now };
  await state.update(
    `note how far the comments of ${repo.name} are read`,
    (draft) => changeWatch(draft, repo, (stored) => stored && nextWatch(stored, progress))
  );
  await hintAtListed(context, repo, listed2, watch);
}
async function catchUp(context) {
  await context.state.prefetch([watchSlot, waitsSlot, unfinishedSlot, rootSlot]);
  const steps = [
    ["The first run", async () => recordStart(context, await planStart(context))],
    ...context.served.map((repo) => [
      `The comments of ${repo.name}`,
      () => catchUpOn2(context, repo)
    ]),
    ["Unfinished sendings", () => finishSendings(context)],
    ["/submit --when-green", () => settleWaits(context)]
  ];
  await forEach(
    context,
    steps,
    ([name]) => name,
    ([, step]) => step()
  );
}

// src/commands/job.ts
var user = z3.object({ login: z3.string(), id: z3.number(), type: z3.string() }).partial().nullish().transform(toAccount);
var eventSchema = z3.object({
  action: z3.string(),
  issue: z3.object({ number: z3.number(), user, pull_request: z3.unknown().optional() }),
  comment: z3.object({ id: z3.number(), user, body: z3.string().nullish() })
});
function eventOf({ event, payload }) {
  if (event !== "issue_comment") return void 0;
  const { data } = eventSchema.safeParse(payload);
  if (!data) throw new Fault("The `issue_comment` event holds no comment. Check the workflow.");
  const { action, issue, comment } = data;
  const id = { kind: "issue", id: comment.id };
  return { action, issue, id, writer: comment.user, body: comment.body ?? "" };
}
function ignores(trigger) {
  const event = eventOf(trigger);
  if (!event) return void 0;
  const { action, issue, writer, body } = event;
  if (action !== "created") return `The comment was ${action}, not created.`;
  if (!issue.pull_request) return "The comment is not on a pull request.";
  if (!writer || writer.isBot) return "The comment is a bot's, or a deleted account's.";
  if (isAuthor({ author: issue.user }, writer) || read(body)) return void 0;
  return "The comment holds no command.";
}
async function handleComment(context, place, id, original) {
  const { repo, number: number4 } = place;
  const key = keysOf(id).answer;
  const url = `${repo.webUrl}/pull/${number4}`;
  const own = [watchSlot, waitsSlot, refusalSlot(url, key), discussionSlot(url)];
  const [posted] = await Promise.all([
    getComment(repo, id),
    context.bot.identify(repo),
    context.state.prefetch([...own, ...slotsFor(url, key)])
  ]);
  if (!posted || !isFromPerson(context, posted.comment)) {
    context.report.info("The comment is deleted, or is not a person's.");
    await recordStart(context, await planStart(context));
    return;
  }
  const { comment } = posted;
  const reading = read(comment.body);
  const start = await planStart(context, key);
  try {
    if (!reading) {
      context.report.info("The comment holds no command.");
      await hintAt(context, posted);
      return;
    }
    const edited2 = original === void 0 ? await wasEdited(posted) : original !== comment.body;
    const act = () => actOn(context, posted, reading, { edited: edited2, start });
    if (original !== void 0) await act();
    else await apologizing(context, posted.place, { name: reading.command.name, key }, act);
  } finally {
    await recordStart(context, start).catch((error) => context.report.fail(error));
  }
}
function handleUrl(context, url) {
  const [place, id] = [locatePull(context, url), parseCommentUrl(url)];
  if (place && id) return handleComment(context, place, id);
  const served = context.served.map(({ name }) => name).join(" or ");
  throw new Fault(
    `\`pr-comment-url\` is "${url}". Give the link of a comment on a pull request of ${served} ("Copy link" in the comment's menu). For the upstream repository, set \`upstream-token\` too.`
  );
}
var job = {
  name: "handle-comment",
  outputs: { command: "", outcome: "", answered: 0, ...SEND_OUTPUTS },
  priority: ({ event, url }) => event === "issue_comment" || url ? "command" : "background",
  ignores,
  run(context, trigger) {
    const event = eventOf(trigger);
    if (!event) return trigger.url ? handleUrl(context, trigger.url) : catchUp(context);
    const place = { repo: context.mirror, number: event.issue.number };
    return handleComment(context, place, event.id, event.body);
  },
  async apologize(services, trigger, error) {
    const event = eventOf(trigger);
    const reading = event && read(event.body);
    if (!event || reading?.kind !== "command") return;
    const place = { repo: services.mirror, number: event.issue.number };
    const key = keysOf(event.id).answer;
    if (await services.comments.find(place, key)) return;
    await apologize(services, place, { name: reading.command.name, key, error });
  }
};

export {
  job
};
