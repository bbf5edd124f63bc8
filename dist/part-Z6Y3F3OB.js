import {
  timeIn
} from "./part-5Z2L6AE5.js";
import {
  allLists
} from "./part-ITH5LZLN.js";
import {
  BAND,
  DELIMITER,
  DamagedRecord,
  FLUSH,
  FLUSHED,
  HttpError,
  USER_AGENT,
  packet,
  packets,
  proxyOf,
  pullSlot,
  record,
  remoteFor,
  rootSlot
} from "./part-ES2IVJSS.js";
import {
  basicCredential
} from "./part-FKBFPS4A.js";
import {
  isObjectId,
  objectSizes
} from "./part-RKZJWGRK.js";
import {
  DAY,
  HOUR,
  SECOND,
  equalsIgnoringCase,
  isoTime,
  oneLine,
  setTimeout as setTimeout2,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/replies/mirror/ledger.ts
import * as z from "./vendor/zod.js";
var epoch = z.number().optional();
var text = z.string().optional();
var cursorSchema = z.object({ commit: z.string(), epoch, blob: text, readAt: z.string() });
var entrySchema = z.object({
  /** An orphan is a mail of which it is not known yet whether it belongs to a pull request. */
  kind: z.enum(["reply", "orphan", "status"]),
  messageId: z.string(),
  ancestors: z.array(z.string()),
  parents: z.number(),
  /** The address of the list. */
  list: z.string(),
  place: z.object({ epoch, commit: z.string(), previous: text, blob: z.string() }),
  seenAt: z.string(),
  /** Set if the pull request is locked or not served, so that nothing is tried until that changes. */
  parked: z.boolean().optional()
});
var ledgerSchema = z.object({
  /** By the address of the list. */
  cursors: z.record(z.string(), cursorSchema).optional(),
  queue: z.array(entrySchema).optional(),
  /** Our own mails that have reached an archive, until their series is settled. */
  arrived: z.array(z.string()).optional(),
  /** The first mails of the open series that have arrived whole. */
  settled: z.array(z.string()).optional(),
  /** By the first mail of an open series: that of the sending whose loss its author was told of. */
  told: z.record(z.string(), z.string()).optional(),
  /** Mails sent before this time may have arrived unseen. */
  watchedSince: text
});
var ledgerSlot = record("gitgitgadget:mirror", ledgerSchema);
var OLDER_KEY_LIST = "git@vger.kernel.org";
var olderCursorSlot = (list) => record(`${list} <-> GitGitGadget`, z.object({ latestRevision: text }));

// src/archive/epochs.ts
import { gunzipSync } from "node:zlib";

// src/archive/http.ts
import { fetch, ProxyAgent } from "./vendor/undici.js";
var agents = /* @__PURE__ */ new Map();
function agentOf(uri) {
  const agent = agents.get(uri) ?? new ProxyAgent({ uri, proxyTunnel: false });
  agents.set(uri, agent);
  return agent;
}
function request(url, init) {
  const proxy = proxyOf(url) ?? "";
  return fetch(url, /^https?:/i.test(proxy) ? { ...init, dispatcher: agentOf(proxy) } : init);
}

// src/archive/server.ts
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { isDeepStrictEqual } from "node:util";
var NoRepository = class extends Fault {
};
var NoCommit = class extends Fault {
};
var SILENCE = 45 * SECOND;
var TIME_LIMIT = 300 * SECOND;
var TRIES = 3;
var REDIRECTS = 5;
var TIP_NAMES = ["refs/heads/master", "HEAD"];
var packed = (lines) => lines.map(packet).join("");
var command = (name, args) => `${packet(`command=${name}`)}${DELIMITER}${packed(args)}${FLUSH}`;
function fetchRequest({ isV2 }, top, known, depth) {
  const haves = known.map((id) => `have ${id}`);
  const deepen = depth ? [`deepen ${depth}`] : [];
  if (isV2) {
    return command("fetch", [
      `want ${top}`,
      ...haves,
      ...deepen,
      "ofs-delta",
      "no-progress",
      "done"
    ]);
  }
  const want = `want ${top} side-band-64k ofs-delta no-progress`;
  return `${packed([want, ...deepen])}${FLUSH}${packed([...haves, "done"])}`;
}
var GitServer = class {
  constructor(remote) {
    this.remote = remote;
  }
  remote;
  #dialect = { isV2: true, hasShallow: true };
  /** The server's greeting, once it had to be asked for. Before version 2, it lists the refs. */
  #greeting;
  get url() {
    return this.remote.url;
  }
  /** The newest commit. Undefined if the repository is empty. */
  async tip() {
    const prefixes = TIP_NAMES.map((name) => `ref-prefix ${name}`);
    const listed = await this.#ask(({ isV2 }) => isV2 && command("ls-refs", prefixes), linesOf);
    const refs = (listed ?? this.#greeting ?? []).map((line) => line.split(/[ \0]/, 2));
    return TIP_NAMES.map((name) => refs.find((ref) => ref[1] === name)?.[0]).find(Boolean);
  }
  /**
   * The commit `count` steps below `top`, at the cost of no object. Undefined past the first, and
   * from a server without shallow fetches.
   */
  async below(top, count) {
    const lines = await this.#ask(
      (dialect) => dialect.hasShallow && fetchRequest(dialect, top, [top], count + 1),
      linesOf
    );
    return lines?.map((line) => /^shallow ([\da-f]{40})$/.exec(line)?.[1]).find(Boolean);
  }
  async has(commit) {
    try {
      await this.#ask((dialect) => fetchRequest(dialect, commit, [commit]), linesOf);
      return true;
    } catch (error) {
      if (error instanceof NoCommit) return false;
      throw error;
    }
  }
  /** Writes a pack of what `top` adds to those of `known` that the server has. */
  async download(top, known, file) {
    await this.#ask(
      (dialect) => fetchRequest(dialect, top, known),
      (answer) => pipeline(this.#packOf(answer), createWriteStream(file))
    );
  }
  async *#packOf(answer) {
    let size = 0;
    for await (const data of answer) {
      if (data[0] === BAND.error) throw new Error(data.subarray(1).toString());
      if (data[0] !== BAND.data) continue;
      if ((size += data.length) > LIMITS.archivePackBytes) {
        throw new Fault(`${this.url} sent over ${LIMITS.archivePackBytes} bytes in one piece.`);
      }
      yield data.subarray(1);
    }
  }
  /** Gives undefined if `write` has no request for this kind of server. */
  async #ask(write, read) {
    for (let tries = 1; ; tries++) {
      try {
        const failed = this.#dialect;
        if (tries > 1 && !this.#greeting) await this.#greet();
        if (tries > 1 && isDeepStrictEqual(failed, this.#dialect))
          await setTimeout2(tries * SECOND / 4);
        const body = write(this.#dialect);
        return body ? await this.#exchange(body, read) : void 0;
      } catch (error) {
        if (error instanceof Fault && !(error instanceof HttpError)) throw error;
        if (tries < TRIES) continue;
        const reason = truncate(oneLine(messageOf(error.cause ?? error)), 200).replace(
          /\.$/,
          ""
        );
        throw new Fault(`${this.url} could not be read: ${reason}. A later run tries again.`);
      }
    }
  }
  async #greet() {
    const lines = await this.#exchange(void 0, linesOf);
    const isV2 = lines.includes("version 2");
    const offer = isV2 ? /^fetch=(?:.* )?shallow(?: |$)/ : /\0(?:.* )?shallow(?: |$)/;
    this.#dialect = { isV2, hasShallow: lines.some((line) => offer.test(line)) };
    this.#greeting = lines;
  }
  /** With no body, it asks for the greeting. */
  async #exchange(body, read) {
    const stalled = new AbortController();
    const stall = () => stalled.abort(new Fault(`${this.url} stalled. A later run tries again.`));
    const [silence, limit] = [setTimeout(stall, SILENCE), setTimeout(stall, TIME_LIMIT)];
    try {
      const answer = await this.#send(body, stalled.signal);
      return await read(this.#packets(answer, () => silence.refresh()));
    } catch (error) {
      throw stalled.signal.aborted ? stalled.signal.reason : error;
    } finally {
      clearTimeout(silence);
      clearTimeout(limit);
      stalled.abort();
    }
  }
  async #send(body, signal) {
    const path = body ? "/git-upload-pack" : "/info/refs?service=git-upload-pack";
    for (let hops = 0; hops <= REDIRECTS; hops++) {
      const { url, token } = this.remote;
      const headers = {
        "content-type": "application/x-git-upload-pack-request",
        ...this.#dialect.isV2 && { "git-protocol": "version=2" },
        "user-agent": USER_AGENT,
        ...token && { authorization: `Basic ${basicCredential(token)}` }
      };
      const target = url + path;
      const init = {
        method: body ? "POST" : "GET",
        headers,
        body,
        signal,
        redirect: "manual"
      };
      const { status, headers: answered, body: answer } = await request(target, init);
      const location = answered.get("location");
      if (status >= 300 && status < 400 && location) {
        const moved = new URL(location, target).href.replace(path, "");
        const sameHost = new URL(moved).origin === new URL(url).origin;
        this.remote = { url: moved, token: sameHost ? token : void 0 };
        continue;
      }
      if ([400, 408, 429].includes(status) || status >= 500)
        throw new Error(`it answered ${status}`);
      if (answer && answered.get("content-type")?.includes("x-git-upload-pack")) return answer;
      throw new NoRepository(`${url} is no git repository (it answered ${status}).`);
    }
    throw new NoRepository(`${this.url} redirects in a circle.`);
  }
  /** The payloads of an answer. One that is cut short is an error, and never a shorter list. */
  async *#packets(answer, onData) {
    let isTitle = false;
    for await (const data of packets(answer)) {
      onData();
      if (data === FLUSHED && !isTitle) return;
      isTitle = data.toString("latin1", 0, 10) === "# service=";
      if (data.toString("latin1", 0, 4) !== "ERR ") yield data;
      else if (data.includes("not our ref")) throw new NoCommit(`${this.url} lacks a commit.`);
      else throw new Error(data.toString());
    }
    throw new Error("its answer broke off");
  }
};
async function linesOf(answer) {
  const lines = [];
  for await (const data of answer) {
    const line = data.toString().trimEnd();
    if (line === "packfile" || lines.push(line) > 1e3) break;
  }
  return lines;
}

// src/archive/epochs.ts
var LEADING_GAP = 20;
var LAST_EPOCH = 999;
async function readManifest(inbox) {
  try {
    const signal = AbortSignal.timeout(15 * SECOND);
    const headers = { "user-agent": USER_AGENT };
    const response = await request(`${inbox}/manifest.js.gz`, { signal, headers });
    const chunks = [];
    let size = 0;
    for await (const chunk of response.body) {
      if ((size += chunk.length) > LIMITS.manifestBytes) return void 0;
      chunks.push(chunk);
    }
    const json = gunzipSync(Buffer.concat(chunks), { maxOutputLength: LIMITS.manifestBytes });
    return Object.keys(JSON.parse(json.toString()));
  } catch {
    return void 0;
  }
}
var Epochs = class {
  constructor(source) {
    this.source = source;
    this.#url = ("inbox" in source ? source.inbox : source.mirror.url).replace(/\/$/, "");
  }
  source;
  #opened = /* @__PURE__ */ new Map();
  #url;
  #newest;
  /**
   * Newest first, so that an epoch's tip is read after its successor is known to exist, and is
   * final. `hint` is the epoch that the last run read.
   */
  async *newestFirst(hint) {
    let epoch2 = await (this.#newest ??= this.#findNewest(hint));
    while (epoch2) {
      yield epoch2;
      const older = (epoch2.number ?? 0) - 1;
      if (older < 0) return;
      epoch2 = await (older >= (hint ?? Infinity) ? this.require(older) : this.#open(older));
    }
  }
  async require(number2) {
    const epoch2 = await this.#open(number2);
    if (epoch2) return epoch2;
    const name = number2 === void 0 ? this.#url : `Epoch ${number2} of ${this.#url}`;
    throw new Fault(
      `${name} holds mail that is not mirrored yet, and cannot be read. A later run tries again. If it is gone for good, take it out of the state's record \`gitgitgadget:mirror\`.`
    );
  }
  /** Undefined if it does not exist. */
  #open(number2) {
    const ask = async () => {
      const remote = this.#remoteOf(number2);
      const server = remote && new GitServer(remote);
      try {
        return server && { number: number2, server, tip: await server.tip() };
      } catch (error) {
        if (error instanceof NoRepository) return void 0;
        throw error;
      }
    };
    const opened = this.#opened.get(number2) ?? ask();
    this.#opened.set(number2, opened);
    return opened;
  }
  #remoteOf(number2) {
    const url = this.#url;
    if ("inbox" in this.source) return { url: number2 === void 0 ? url : `${url}/${number2}` };
    if (url.includes("{epoch}") === (number2 === void 0)) return void 0;
    return { ...this.source.mirror, url: url.replaceAll("{epoch}", String(number2)) };
  }
  async #findNewest(hint) {
    const paths = "inbox" in this.source ? await readManifest(this.#url) : void 0;
    const numbers = (paths ?? []).flatMap((path) => /\/git\/(\d{1,3})\.git$/.exec(path)?.[1] ?? []);
    const listed = numbers.map(Number).reduce((a, b) => Math.max(a, b), hint ?? 0);
    const epoch2 = (numbers.length ? await this.#open(listed) : void 0) ?? await this.#probe(hint);
    if (epoch2 ?? paths?.length === 0) return epoch2;
    throw new Fault(
      `There is no public-inbox that git can read at ${this.#url}. Check \`archive\` and \`archive-mirror\` in the configuration.`
    );
  }
  async #probe(hint) {
    let epoch2;
    for (const number2 of [hint, ...Array(LEADING_GAP + 1).keys(), void 0]) {
      if (epoch2 = await this.#open(number2)) break;
    }
    while (epoch2?.number !== void 0 && epoch2.number < LAST_EPOCH) {
      const next = await this.#open(epoch2.number + 1);
      if (!next) break;
      epoch2 = next;
    }
    return epoch2;
  }
};

// src/archive/archive.ts
var FIRST_STRETCH = 100;
var LONGEST_STRETCH = 2e3;
var OLD_IN_A_ROW = 300;
var isAt = (mail, landmark) => mail.messageId === landmark.mail || mail.place.blob === landmark.mail;
var startIn = (mails, landmark) => mails.findIndex((mail) => mail.time >= landmark.time || isAt(mail, landmark));
function reaches(mails, landmark) {
  if (!landmark || mails.some((mail) => isAt(mail, landmark))) return true;
  const start = startIn(mails, landmark);
  return (start < 0 ? mails.length : start) >= OLD_IN_A_ROW;
}
var Archive = class {
  /** `name` tells this archive from the run's others. */
  constructor(name, source, workspace) {
    this.name = name;
    this.workspace = workspace;
    this.#epochs = new Epochs(source);
  }
  name;
  workspace;
  #epochs;
  /** Where each mail that was fetched is, by its blob. */
  #fetched = /* @__PURE__ */ new Map();
  #stretches = 0;
  /** `findLandmark` is called only if the cursor is of no use. With neither, nothing is new. */
  async readAfter(from, findLandmark) {
    const reading = { mails: [], removed: /* @__PURE__ */ new Set(), complete: true };
    let found;
    const landmark = () => found ??= findLandmark();
    let held;
    const isHeld = () => held ??= this.#holds(from);
    for await (const { epoch: epoch2, top, size } of this.#descend(from, reading)) {
      if (!from && !await landmark()) return reading;
      const edge = await epoch2.server.below(top.commit, size);
      const known = [edge, from?.commit].filter((id) => id !== void 0);
      const { mails, removed, below } = await this.#fetch(epoch2, top.commit, known);
      prepend(reading, mails, removed);
      top.commit = below ?? "";
      if (below && (below !== edge || below === from?.commit)) return reading;
      const rewritten = from?.blob && mails.some(({ place }) => place.blob === from.blob);
      if (await isHeld()) {
        if (rewritten) return reading;
      } else if (reaches(reading.mails, await landmark())) break;
    }
    const start = from ? void 0 : await found;
    if (start) reading.mails = reading.mails.slice(Math.max(startIn(reading.mails, start), 0));
    return reading;
  }
  /** A mail's bytes; of one over the limit, the start. Undefined if the archive has lost it. */
  async load(place) {
    const { commit, previous, blob } = place;
    const epoch2 = this.#fetched.has(blob) ? void 0 : await this.#epochs.require(place.epoch);
    try {
      if (epoch2) await this.#fetch(epoch2, commit, previous ? [previous] : []);
    } catch (error) {
      if (!(error instanceof NoCommit)) throw error;
    }
    const git = this.#fetched.get(blob);
    if (!git) return void 0;
    const size = (await objectSizes(git, [blob])).get(blob) ?? 0;
    return { bytes: await (await import("./part-NZQETCZM.js")).readMail(git, blob, size), size };
  }
  /** Each stretch to fetch, newest first. The caller moves `top` down, to "" at an epoch's start. */
  async *#descend(from, reading) {
    let size = FIRST_STRETCH;
    for await (const epoch2 of this.#epochs.newestFirst(from?.epoch)) {
      const top = { commit: epoch2.tip ?? "" };
      if (epoch2.tip) reading.cursor ??= { commit: epoch2.tip, epoch: epoch2.number };
      for (; top.commit; size = Math.min(2 * size, LONGEST_STRETCH)) {
        if (top.commit === from?.commit) return;
        yield { epoch: epoch2, top, size };
      }
    }
  }
  async #holds(cursor) {
    if (!cursor) return false;
    for await (const { server, tip } of this.#epochs.newestFirst(cursor.epoch)) {
      if (tip && await server.has(cursor.commit)) return true;
    }
    return false;
  }
  async #fetch(epoch2, top, known) {
    const [git, { fetchStretch }] = await Promise.all([
      this.workspace.repository(`archive ${this.name} ${++this.#stretches}`),
      import("./part-NZQETCZM.js")
    ]);
    const stretch = await fetchStretch(git, epoch2, top, known);
    for (const { place } of stretch.mails) this.#fetched.set(place.blob, git);
    return stretch;
  }
};
function prepend(reading, older, removed) {
  const kept = older.filter(({ place }) => !reading.removed.has(place.blob));
  reading.mails = kept.concat(reading.mails);
  for (const blob of removed) reading.removed.add(blob);
  const last = reading.mails[LIMITS.mailsARun - 1];
  if (!last || reading.mails.length === LIMITS.mailsARun) return;
  reading.mails.length = LIMITS.mailsARun;
  reading.cursor = { commit: last.place.commit, epoch: last.place.epoch };
  reading.complete = false;
}

// src/replies/mirror/lists.ts
var UNKNOWN_AGE = 90 * DAY;
function sourceOf(context, list) {
  const mirror = list["archive-mirror"];
  if (!mirror) return list.archive ? { inbox: list.archive } : void 0;
  const { url, token } = remoteFor(context, mirror.replaceAll("{epoch}", "0"));
  if (!/^https?:\/\/[^/@]+(?:\/|$)/.test(url)) {
    throw new Fault("`archive-mirror` must be owner/name, or an http or https URL with no login.");
  }
  return {
    mirror: token ? { url: `${context.settings.serverUrl}/${mirror}.git`, token } : { url: mirror }
  };
}
function archivedLists(context) {
  const lists = /* @__PURE__ */ new Map();
  for (const config of allLists(context.config)) {
    const address = config.address.toLowerCase();
    const source = sourceOf(context, config);
    if (!source || lists.has(address)) continue;
    const names = config === context.config.list ? [address, OLDER_KEY_LIST] : [address];
    const archive = new Archive(String(lists.size), source, context.workspace);
    lists.set(address, { config, archive, olderSlots: names.map(olderCursorSlot) });
  }
  return lists;
}
async function readOrSkip({ state, report }, slot) {
  try {
    return await state.get(slot);
  } catch (error) {
    if (!(error instanceof DamagedRecord)) throw error;
    report.warn(error.message);
    return void 0;
  }
}
async function oldestSubmission(context, list) {
  const open = Object.entries((await context.state.get(rootSlot))?.openPRs ?? {});
  const starts = open.map(async ([url, last]) => {
    const pull = await readOrSkip(context, pullSlot(url));
    const isHere = (address) => equalsIgnoringCase(address, list);
    const sent = pull?.sent?.find((version) => isHere(version.list));
    const olderFirst = pull?.sent?.[0]?.version !== 1 && isHere(context.config.list.address);
    const mail = olderFirst ? pull?.referencesMessageIds?.[0] ?? last : sent?.mails[0]?.messageId;
    return mail ? { mail, time: (timeIn(mail) ?? Date.now() - UNKNOWN_AGE) - HOUR } : [];
  });
  return (await Promise.all(starts)).flat().sort((a, b) => a.time - b.time)[0];
}
function lastKnown(ledger, list) {
  const cursor = ledger.cursors?.[list];
  const [oldest] = (ledger.queue ?? []).filter((entry) => entry.list === list).sort((a, b) => a.seenAt.localeCompare(b.seenAt));
  if (!cursor) return void 0;
  const time = Math.min(...[cursor.readAt, oldest?.seenAt ?? cursor.readAt].map(Date.parse));
  return { mail: oldest?.place.blob ?? cursor.blob, time: time - DAY };
}
async function readList(context, ledger, list) {
  const address = list.config.address.toLowerCase();
  const own = ledger.cursors?.[address];
  const stored = await Promise.all(list.olderSlots.map((slot) => readOrSkip(context, slot)));
  const index = stored.findIndex((cursor2) => isObjectId(cursor2?.latestRevision ?? ""));
  const older = stored[index]?.latestRevision;
  const skipped = older !== void 0 && older !== own?.commit;
  const from = skipped ? { commit: older, epoch: own?.epoch } : own;
  const { cursor, ...reading } = await list.archive.readAfter(
    from,
    async () => lastKnown(ledger, address) ?? oldestSubmission(context, address)
  );
  const last = reading.mails.at(-1);
  const readAt = isoTime(reading.complete ? Date.now() : Math.min(last?.time ?? 0, Date.now()));
  const moved = cursor && cursor.commit !== from?.commit;
  return {
    ...reading,
    list: address,
    cursor: moved ? { ...cursor, blob: last?.place.blob ?? from?.blob, readAt } : void 0,
    olderSlot: list.olderSlots[index],
    skipped
  };
}

export {
  ledgerSlot,
  archivedLists,
  readOrSkip,
  readList
};
