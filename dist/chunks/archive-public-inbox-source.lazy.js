import {
  inboxCursorSchema,
  inboxLocatorSchema,
  inboxSourceId
} from "./archive-public-inbox-stored.js";
import {
  HttpError,
  HttpTimeoutError,
  PackTooLargeError,
  SmartHttpTransport,
  USER_AGENT,
  discover,
  downloadPack,
  listRefLines,
  probeFetch
} from "./git-fetch-pack.js";
import {
  isMissingRef
} from "./git-transfer.js";
import {
  retry
} from "./util-retry.js";
import {
  FIDELITY
} from "./archive-types.js";
import {
  objectSizes
} from "./git-objects.js";
import "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  download
} from "./util-http.js";
import {
  DAY,
  MINUTE,
  SECOND,
  isoTime,
  setTimeout
} from "./util-time.js";

// src/git/upload-pack.ts
var RepositoryNotFoundError = class extends OperationalError {
};
var CommitNotFoundError = class extends OperationalError {
};
var TIME_LIMIT = 5 * MINUTE;
var TRIES = 3;
var TIP_NAMES = ["refs/heads/master", "HEAD"];
var UploadPackClient = class {
  #transport;
  /** Absent until a request has failed. */
  #advertisement;
  constructor(remote) {
    this.#transport = new SmartHttpTransport(remote, { timeLimit: TIME_LIMIT, keepAlive: true });
  }
  get url() {
    return this.#transport.url;
  }
  /** Returns the newest commit, or undefined if the repository is empty. */
  async tip() {
    const lines = await this.#withRetries(
      async () => this.#advertisement?.isV2 === false ? this.#advertisement.lines : listRefLines(this.#transport, TIP_NAMES)
    );
    const refs = lines.map((line) => line.split(/[ \0]/, 2));
    const idOf = (wanted) => refs.find(([, name]) => name === wanted)?.[0];
    return TIP_NAMES.map(idOf).find(Boolean);
  }
  /**
   * Returns the commit `count` steps before `top`, without downloading any object: the server names
   * it as the boundary of a shallow fetch. Returns undefined if the history is shorter than that,
   * or if the server does not support shallow fetches.
   */
  async nthAncestor(top, count) {
    const request = { wants: [top], haves: [top], depth: count + 1 };
    const lines = await this.#withRetries(
      async () => this.#supportsShallow() ? probeFetch(this.#transport, request) : []
    );
    return lines.map((line) => /^shallow ([\da-f]{40})$/.exec(line)?.[1]).find(Boolean);
  }
  /** Checks whether the repository has a commit, without downloading it. */
  async has(commit) {
    const request = { wants: [commit], haves: [commit] };
    try {
      await this.#withRetries(() => probeFetch(this.#transport, request));
      return true;
    } catch (error) {
      if (error instanceof CommitNotFoundError) return false;
      throw error;
    }
  }
  /**
   * Writes a pack to `file` with the history of `top`, minus the history of the `known` commits.
   * The server ignores known commits that it does not have.
   */
  async download(top, known, file) {
    const request = { wants: [top], haves: known };
    await this.#withRetries(
      () => downloadPack(this.#transport, request, file, LIMITS.archivePackBytes)
    );
  }
  #supportsShallow() {
    return this.#advertisement?.features.includes("shallow") ?? true;
  }
  /** Calls `send` until it succeeds, and turns its last error into one that explains the failure. */
  async #withRetries(send) {
    const sendAttempt = async (attempt) => {
      if (attempt > 1) await this.#prepareRetry(attempt);
      return send();
    };
    try {
      return await retry(sendAttempt, {
        attempts: TRIES,
        shouldRetry: (error) => !this.#asFinalError(error)
      });
    } catch (error) {
      throw this.#asFinalError(error) ?? this.#unreadableError(error);
    }
  }
  /** Discovers the server's capabilities once. Waits unless they explain the failure. */
  async #prepareRetry(attempt) {
    if (!this.#advertisement) {
      this.#advertisement = await discover(this.#transport);
      const assumedTooMuch = !this.#advertisement.isV2 || !this.#supportsShallow();
      if (assumedTooMuch) return;
    }
    await setTimeout(attempt * SECOND / 4);
  }
  /** Returns the error to throw if retrying is useless after this failure, or else undefined. */
  #asFinalError(error) {
    if (error instanceof PackTooLargeError) return error;
    if (isMissingRef(error)) return new CommitNotFoundError(`${this.url} lacks a commit.`);
    if (error instanceof HttpTimeoutError) {
      return new OperationalError(`${this.url} stalled. A later run tries again.`);
    }
    if (!(error instanceof HttpError) || error.isTransient) return void 0;
    if (error.status === 400 || error.status === 408) return void 0;
    return new RepositoryNotFoundError(
      `${this.url} is not a git repository (it answered ${String(error.status)}).`
    );
  }
  #unreadableError(error) {
    const status = error instanceof HttpError && error.status;
    const cause = status ? `it answered ${status}` : messageOf(error);
    const reason = truncate(oneLine(cause), 200).replace(/\.$/, "");
    return new OperationalError(
      `${this.url} could not be read: ${reason}. A later run tries again.`
    );
  }
};

// src/archive/public-inbox/epochs.ts
import { gunzipSync } from "node:zlib";
var LEADING_GAP = 20;
var LAST_EPOCH = 999;
async function readManifest(inbox) {
  try {
    const signal = AbortSignal.timeout(15 * SECOND);
    const headers = { "user-agent": USER_AGENT };
    const maxBytes = LIMITS.manifestBytes;
    const { bytes } = await download(`${inbox}/manifest.js.gz`, { signal, headers, maxBytes });
    const json = gunzipSync(bytes, { maxOutputLength: maxBytes });
    return Object.keys(JSON.parse(json.toString()));
  } catch {
    return void 0;
  }
}
var Epochs = class {
  constructor(location) {
    this.location = location;
    this.#url = ("inbox" in location ? location.inbox : location.copy.url).replace(/\/$/, "");
  }
  location;
  #opened = /* @__PURE__ */ new Map();
  #url;
  #newest;
  /**
   * Yields the epochs, newest first. In this order an epoch's tip is read after the next epoch is
   * known to exist, so the tip is final. `lastRead` is the epoch of the cursor.
   */
  async *newestFirst(lastRead) {
    let epoch = await (this.#newest ??= this.#findNewest(lastRead));
    while (epoch) {
      yield epoch;
      const previous = (epoch.number ?? 0) - 1;
      if (previous < 0) return;
      epoch = await (previous >= (lastRead ?? Infinity) ? this.require(previous) : this.#open(previous));
    }
  }
  /** Opens an epoch that holds unread mail, and throws if it does not exist. */
  async require(number) {
    const epoch = await this.#open(number);
    if (epoch) return epoch;
    const name = number === void 0 ? this.#url : `Epoch ${number} of ${this.#url}`;
    throw new OperationalError(
      `${name} holds mail that is not imported yet, and cannot be read. A later run tries again. If it is gone for good, remove it from the state's record \`gitgitgadget:mirror\`.`
    );
  }
  /** Opens an epoch. Returns undefined if it does not exist. */
  #open(number) {
    const connect = async () => {
      const remote = this.#remoteOf(number);
      const server = remote && new UploadPackClient(remote);
      try {
        return server && { number, server, tip: await server.tip() };
      } catch (error) {
        if (error instanceof RepositoryNotFoundError) return void 0;
        throw error;
      }
    };
    const opened = this.#opened.get(number) ?? connect();
    this.#opened.set(number, opened);
    return opened;
  }
  /** The remote of an epoch. Undefined if the configured URL cannot refer to that epoch. */
  #remoteOf(number) {
    const url = this.#url;
    if ("inbox" in this.location) return { url: number === void 0 ? url : `${url}/${number}` };
    const isNumbered = number !== void 0;
    if (url.includes("{epoch}") !== isNumbered) return void 0;
    return { ...this.location.copy, url: url.replaceAll("{epoch}", String(number)) };
  }
  /** Finds the newest epoch from the manifest, or else by probing. */
  async #findNewest(lastRead) {
    const paths = "inbox" in this.location ? await readManifest(this.#url) : void 0;
    const numbers = (paths ?? []).flatMap((path) => /\/git\/(\d{1,3})\.git$/.exec(path)?.[1] ?? []);
    const listed = numbers.map(Number).reduce((a, b) => Math.max(a, b), lastRead ?? 0);
    const epoch = (numbers.length ? await this.#open(listed) : void 0) ?? await this.#probe(lastRead);
    if (epoch ?? paths?.length === 0) return epoch;
    throw new OperationalError(
      `There is no public-inbox that git can read at ${this.#url}. Check \`archive\` and \`archive-mirror\` in the configuration.`
    );
  }
  /** Tries likely numbers until an epoch exists, then counts up to the last one. */
  async #probe(lastRead) {
    let epoch;
    for (const number of [lastRead, ...Array(LEADING_GAP + 1).keys(), void 0]) {
      epoch = await this.#open(number);
      if (epoch) break;
    }
    while (epoch?.number !== void 0 && epoch.number < LAST_EPOCH) {
      const next = await this.#open(epoch.number + 1);
      if (!next) break;
      epoch = next;
    }
    return epoch;
  }
};

// src/archive/public-inbox/history.ts
var FIRST_BATCH = 100;
var LARGEST_BATCH = 2e3;
var KEPT_REPLY_BYTES = 4 * 2 ** 20;
var OLD_IN_A_ROW = 300;
var isStartMail = ({ messageId, locator }, start) => messageId === start.messageId || locator.blob === start.blob;
var findStartIndex = (mails, start) => mails.findIndex((mail) => mail.time >= start.time || isStartMail(mail, start));
function coversStartPoint(mails, start) {
  if (!start || mails.some((mail) => isStartMail(mail, start))) return true;
  const index = findStartIndex(mails, start);
  const mailsBeforeStart = index < 0 ? mails.length : index;
  return mailsBeforeStart >= OLD_IN_A_ROW;
}
function dropMailsBefore(start, changes) {
  const index = start ? findStartIndex(changes.mails, start) : -1;
  return index > 0 ? { ...changes, mails: changes.mails.slice(index) } : changes;
}
function prependBatch(batch, changes) {
  const kept = batch.mails.filter(({ locator }) => !changes.removed.has(locator.blob));
  const mails = kept.concat(changes.mails);
  const removed = /* @__PURE__ */ new Set([...changes.removed, ...batch.removed]);
  const lastAllowed = mails[LIMITS.mailsARun - 1];
  if (!lastAllowed || mails.length === LIMITS.mailsARun) return { ...changes, mails, removed };
  const { commit, epoch } = lastAllowed.locator;
  const end = { commit, epoch };
  return { mails: mails.slice(0, LIMITS.mailsARun), removed, end, complete: false };
}
function lazy(compute) {
  let result;
  return () => result ??= compute();
}
var InboxHistory = class {
  /** `name` keeps this inbox's local repositories apart from those of other inboxes. */
  constructor(name, location, workspace) {
    this.name = name;
    this.workspace = workspace;
    this.#epochs = new Epochs(location);
  }
  name;
  workspace;
  #epochs;
  /** The local repository that holds each fetched mail, by the mail's blob. */
  #fetched = /* @__PURE__ */ new Map();
  /** Fetched replies, by blob. Loading one of them needs no git process. */
  #replies = /* @__PURE__ */ new Map();
  #replyBytes = 0;
  #batchCount = 0;
  /**
   * Reads the changes after `from`. If `from` is absent, or the inbox no longer has that commit,
   * reads from the point that `findStart` returns. With neither, it only finds the newest commit.
   */
  async readAfter(from, findStart) {
    const startPoint = lazy(findStart);
    const isFromValid = lazy(() => this.#containsCommit(from));
    let changes = { mails: [], removed: /* @__PURE__ */ new Set(), complete: true };
    let batchSize = FIRST_BATCH;
    for await (const epoch of this.#epochs.newestFirst(from?.epoch)) {
      if (epoch.tip) changes.end ??= { commit: epoch.tip, epoch: epoch.number };
      let newestUnread = epoch.tip;
      while (newestUnread) {
        if (newestUnread === from?.commit) return changes;
        if (!from && !await startPoint()) return changes;
        const boundary = await epoch.server.nthAncestor(newestUnread, batchSize);
        const known = [boundary, from?.commit].filter((id) => id !== void 0);
        const batch = await this.#fetch(epoch, newestUnread, known);
        changes = prependBatch(batch, changes);
        newestUnread = batch.parent;
        batchSize = Math.min(2 * batchSize, LARGEST_BATCH);
        if (batch.parent && (batch.parent !== boundary || batch.parent === from?.commit)) {
          return changes;
        }
        if (await isFromValid()) {
          if (batch.mails.some(({ locator }) => locator.blob === from?.blob)) return changes;
        } else if (coversStartPoint(changes.mails, await startPoint())) {
          return from ? changes : dropMailsBefore(await startPoint(), changes);
        }
      }
    }
    return from || !changes.mails.length ? changes : dropMailsBefore(await startPoint(), changes);
  }
  /** Gets one mail, fetching its commit unless this run already has. */
  async load({ epoch, commit, previous, blob }) {
    const bytes = this.#replies.get(blob);
    if (bytes) return { bytes, size: bytes.length };
    if (!this.#fetched.has(blob)) {
      const repository = await this.#epochs.require(epoch);
      try {
        await this.#fetch(repository, commit, previous ? [previous] : []);
      } catch (error) {
        if (!(error instanceof CommitNotFoundError)) throw error;
      }
    }
    const git = this.#fetched.get(blob);
    if (!git) return void 0;
    const size = (await objectSizes(git, [blob])).get(blob) ?? 0;
    const { readMail } = await import("./archive-public-inbox-batch.lazy.js");
    return { bytes: await readMail(git, blob, size), size };
  }
  async #containsCommit(position) {
    if (!position) return false;
    for await (const { server, tip } of this.#epochs.newestFirst(position.epoch)) {
      if (tip && await server.has(position.commit)) return true;
    }
    return false;
  }
  /** Fetches one batch into a new local repository. An idle run never loads the code for this. */
  async #fetch(epoch, newest, known) {
    const [git, { fetchBatch }] = await Promise.all([
      this.workspace.repository(`archive ${this.name} ${++this.#batchCount}`),
      import("./archive-public-inbox-batch.lazy.js")
    ]);
    const batch = await fetchBatch(git, epoch, newest, known);
    for (const { locator } of batch.mails) this.#fetched.set(locator.blob, git);
    for (const [blob, bytes] of batch.replies) {
      this.#replyBytes += bytes.length;
      if (this.#replyBytes <= KEPT_REPLY_BYTES) this.#replies.set(blob, bytes);
    }
    return batch;
  }
};

// src/archive/public-inbox/source.ts
function restartPoint(cursor, queued) {
  const [oldest] = queued.toSorted((a, b) => a.seenAt.localeCompare(b.seenAt));
  const time = Math.min(Date.parse(cursor.readAt), Date.parse(oldest?.seenAt ?? cursor.readAt));
  return { blob: oldest?.locator.blob ?? cursor.blob, time: time - DAY };
}
var PublicInboxSource = class {
  constructor(address, history) {
    this.history = history;
    this.lists = [address.toLowerCase()];
    this.id = inboxSourceId(this.lists[0]);
    this.title = `The archive of ${address}`;
  }
  history;
  id;
  title;
  lists;
  fidelity = FIDELITY.publicCopy;
  showsOwnMail = true;
  schemas = { cursor: inboxCursorSchema, locator: inboxLocatorSchema };
  remedy = "Use the URL of the inbox's front page. If it blocks git, set `archive-mirror`.";
  async read(request) {
    const { cursor, queued } = request;
    const [list] = this.lists;
    const isHandOver = cursor !== void 0 && "handedOverAt" in cursor;
    const own = isHandOver ? cursor.own : cursor;
    const from = isHandOver ? { commit: cursor.handedOverAt, epoch: own?.epoch, blob: void 0 } : own;
    const { mails, removed, end, complete } = await this.history.readAfter(
      from,
      async () => own ? restartPoint(own, queued) : request.findStart(list)
    );
    const last = mails.at(-1);
    const readAt = isoTime(complete ? Date.now() : Math.min(last?.time ?? 0, Date.now()));
    const hasMoved = end !== void 0 && end.commit !== from?.commit;
    return {
      mails: mails.map((mail) => ({ ...mail, list })),
      removed: queued.filter((mail) => removed.has(mail.locator.blob)).map((m) => m.messageId),
      cursor: hasMoved ? { ...end, blob: last?.locator.blob ?? from?.blob, readAt } : void 0,
      hasGap: isHandOver || !complete
    };
  }
  load(locator) {
    return this.history.load(locator);
  }
  async check() {
    await this.history.readAfter(void 0, () => Promise.resolve(void 0));
  }
};
function locateInbox(context, list) {
  const copy = list["archive-mirror"];
  if (!copy) return { inbox: list.archive ?? "" };
  const { url, token } = context.remoteFor(copy.replaceAll("{epoch}", "0"));
  if (!/^https?:\/\/[^/@]+(?:\/|$)/.test(url)) {
    throw new OperationalError(
      "`archive-mirror` must be owner/name, or an http or https URL with no login."
    );
  }
  if (token) return { copy: { url: `${context.settings.serverUrl}/${copy}.git`, token } };
  return { copy: { url: copy } };
}
function openPublicInboxes(context, lists) {
  return lists.map((list, index) => {
    const history = new InboxHistory(String(index), locateInbox(context, list), context.workspace);
    return new PublicInboxSource(list.address, history);
  });
}
export {
  openPublicInboxes
};
