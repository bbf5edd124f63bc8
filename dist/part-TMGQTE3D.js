import {
  loadMail
} from "./part-PH73Y5NU.js";
import "./part-3V42XDTP.js";
import {
  PARENT_PATIENCE
} from "./part-XJSTBKT2.js";
import {
  isLockedOut
} from "./part-GTQO3YEB.js";
import {
  Reviews,
  collectTrailers,
  parseDiff,
  placeInPull,
  splitReview
} from "./part-4LDESZCZ.js";
import {
  attached,
  attachedPatch,
  discussionSlot,
  heads,
  notCopied,
  notServed,
  notShown,
  pullDeleted,
  pullLocked,
  quoteCut,
  restInArchive,
  threadMailSlot,
  unreadable
} from "./part-ST6SOQ4C.js";
import {
  isSeriesId,
  keyOf
} from "./part-5Z2L6AE5.js";
import {
  addCc
} from "./part-WGGZG7AE.js";
import "./part-GB3H6EOK.js";
import "./part-AA2JGJGX.js";
import {
  measureSpan
} from "./part-IHUJO64N.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./part-7JHTMNOF.js";
import {
  allLists,
  matchesName
} from "./part-ITH5LZLN.js";
import {
  forEach
} from "./part-SQOT5C4B.js";
import {
  MAX_BODY,
  pullSlot
} from "./part-ES2IVJSS.js";
import {
  fence,
  fetch,
  fetchMissing,
  hasStatus,
  isMissingRef,
  nameOf,
  paragraphs
} from "./part-FKBFPS4A.js";
import {
  isNoreply
} from "./part-R4JOO4C5.js";
import "./part-RKZJWGRK.js";
import {
  GitOutputTooLarge,
  equalsIgnoringCase,
  truncate
} from "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Refusal
} from "./part-RF7WSTNF.js";

// src/replies/mirror/origin.ts
function isSubmission({ subject, text }) {
  const tags = /^(?:\[[^\]]*\] ?)+/.exec(subject)?.[0] ?? "";
  if (!/PATCH|RFC/.test(tags)) return false;
  return /\b0+\/\d/.test(tags) ? /^ \d+ files? changed/m.test(text) : /^@@ -\d/m.test(text);
}
function readTag(subject) {
  const tag = /\[([^[\]]*)\]/g;
  const words = [...subject.matchAll(tag)].find(([, text]) => text?.includes("PATCH"))?.[1];
  return {
    version: words === void 0 ? void 0 : Number(/\bv(\d{1,4})\b/.exec(words)?.[1] ?? 1),
    position: /\b\d{1,4}\/\d{1,4}\b/.exec(words ?? "")?.[0]
  };
}
function originOf(above, reply, pull) {
  const parent = above.at(-1);
  const ids = above.flatMap(({ messageID }) => messageID ?? []);
  const below = parent?.below ?? ids.findLast(isSeriesId) ?? parent?.messageID;
  if (parent?.aside ?? isSubmission(reply)) return { below, version: parent?.version, aside: true };
  for (const { version: version2, mails } of pull?.sent ?? []) {
    const mail = mails.find(({ messageId }) => messageId === below);
    if (mail)
      return { below, version: version2, commit: mail.commit, position: readTag(mail.subject).position };
  }
  const tag = readTag(reply.subject);
  const isCover = below?.startsWith("pull.") && /^0+\//.test(tag.position ?? "");
  const commit = isCover ? void 0 : parent?.originalCommit;
  const isLast = below === pull?.coverLetterMessageId || commit && commit === pull?.headCommit;
  const version = parent?.version ?? tag.version ?? (isLast ? pull?.iteration : void 0);
  return { below, commit, version, position: tag.position };
}

// src/replies/mirror/patches.ts
var MAX = { files: 1e3, bytes: 4 * 2 ** 20 };
var keyOf2 = ({ pull, commit }) => `${pull.url} ${commit}`;
var Patches = class {
  constructor(context) {
    this.context = context;
  }
  context;
  /** Undefined for a commit that GitHub no longer has. */
  #located = /* @__PURE__ */ new Map();
  /** Only saves requests: after a failure here, `get` fetches each patch by itself. */
  async prefetch(wanted) {
    for (const repo of this.context.served) {
      const here = wanted.filter((one) => one.pull.repo === repo && !this.#located.has(keyOf2(one)));
      const once = [...new Map(here.map((one) => [keyOf2(one), one])).values()];
      if (once.length > 1) await this.#fetch(repo, once).catch(() => void 0);
    }
  }
  async get(wanted) {
    const { repo } = wanted.pull;
    try {
      if (!this.#located.has(keyOf2(wanted))) await this.#fetch(repo, [wanted]);
      const located = this.#located.get(keyOf2(wanted));
      return located && await diffsOf(await this.#git(), located);
    } catch (error) {
      if (!isMissingRef(error) && !(error instanceof GitOutputTooLarge)) throw error;
      this.#located.set(keyOf2(wanted), void 0);
      return void 0;
    }
  }
  #git() {
    return this.context.workspace.repository("reviewed");
  }
  async #fetch(repo, wanted) {
    const git = await this.#git();
    const bases = await Promise.all(
      wanted.map(async ({ pull, commit }) => {
        const span = await measureSpan(repo, pull.base.branch, commit);
        return span && span.count > 1 ? span.base : void 0;
      })
    );
    const ids = wanted.map(({ commit }) => commit);
    const wants = [...ids, ...bases.flatMap((base) => base ?? [])];
    await fetch(git, repo.remote, { wants, depth: 2, filter: "blob:none" });
    const [commits, changes] = await Promise.all([readCommits(git, ids), changedFiles(git, ids)]);
    const located = commits.map((commit, index) => {
      const [parent] = commit.parents;
      const paths = changes.get(commit.id)?.map(({ path }) => path) ?? [];
      const isUsable = parent && paths.length && paths.length <= MAX.files;
      if (!isUsable) changes.delete(commit.id);
      return isUsable ? { commit, parent, base: bases[index] ?? parent, paths } : void 0;
    });
    const blobs = blobsOf(changes);
    for (const one of located) if (one) blobs.push(...await blobsInBase(git, one));
    await fetchMissing(git, repo.remote, blobs);
    wanted.forEach((one, index) => this.#located.set(keyOf2(one), located[index]));
  }
};
async function blobsInBase(git, { base, parent, paths }) {
  if (base === parent) return [];
  const entries = await git.lines(["ls-tree", "-r", base, "--", ...paths]);
  return entries.flatMap((entry) => /^\d+ blob (\w+)/.exec(entry)?.[1] ?? []);
}
async function diffsOf(git, { commit, parent, base, paths }) {
  const diff = async (from, to, only) => {
    const args = ["diff-tree", "-r", "-p", "-M", from, to, "--", ...only];
    return parseDiff(await git.text(args, { maxBytes: MAX.bytes }));
  };
  const { message, id } = commit;
  const [patch, before, pull] = await Promise.all([
    diff(parent, id, []),
    base === parent ? [] : diff(base, parent, paths),
    base === parent ? void 0 : diff(base, id, paths)
  ]);
  return { message, patch, before, pull: pull ?? patch };
}

// src/replies/mirror/pieces.ts
var CONVERSATION = 0;
var MAX_PLACES = 100;
var joined = (...texts) => texts.filter(Boolean).join("\n\n");
function merge(first, second) {
  const [text, brief] = [joined(first.text, second.text), joined(first.brief, second.brief)];
  return { ...first, text, brief, target: first.target ?? second.target };
}
function joinThreads(pieces) {
  const byPlace = /* @__PURE__ */ new Map();
  for (const piece of pieces) {
    const { target, index } = piece;
    const place = target?.kind === "thread" ? `thread ${target.thread}` : `piece ${index}`;
    const earlier = byPlace.get(place);
    byPlace.set(place, earlier ? merge(earlier, piece) : piece);
  }
  return [...byPlace.values()];
}
function planPieces(text, above, patch) {
  const parent = above.at(-1);
  const whole = (thread) => [
    { index: 0, text, brief: text, target: thread ? { kind: "thread", thread } : void 0 }
  ];
  if (parent?.issueCommentId && !parent.reply) return whole(parent.issueCommentId);
  const earlier = above.flatMap(({ reply }) => reply?.parts ?? []).map((part) => ({ text: part.text, thread: part.thread ?? CONVERSATION }));
  const remarks = splitReview(text, { diff: patch?.patch ?? [], message: patch?.message, earlier });
  let places = 0;
  const pieces = remarks.flatMap(({ quote, excerpt, text: own, target: found }, index) => {
    const target = patch && places < MAX_PLACES ? placeInPull(found, patch) : found;
    const isPlace = "path" in target || target.kind === "thread" && target.thread !== CONVERSATION;
    const brief = joined(excerpt, own);
    const piece = { index, text: own ? joined(quote, own) : excerpt, brief };
    return brief ? [{ ...piece, target: isPlace && ++places <= MAX_PLACES ? target : void 0 }] : [];
  });
  if (!places) {
    const answersConversation = remarks.some(({ target }) => target.kind === "thread");
    return whole(answersConversation ? void 0 : parent?.issueCommentId);
  }
  const isReview = pieces.some(({ target }) => target?.kind === "line");
  const isTail = ({ index }) => !remarks[index]?.quote || !(isReview || remarks[index].text);
  const tail = pieces.splice(pieces.findLastIndex((piece) => !isTail(piece)));
  pieces.push(tail.reduce(merge));
  const [first, second, ...rest] = pieces;
  const isGreeting = first && second && !isReview && !remarks[first.index]?.quote;
  return joinThreads(isGreeting ? [merge(first, second), ...rest] : pieces);
}

// src/replies/mirror/layout.ts
var MAX_COMMENTS = 20;
var QUOTE_LINES = [Infinity, 100, 20, 5];
var LEAST_ROOM = 1e3;
var NOTICE_ROOM = 200;
function shortenQuotes(text, keep) {
  const lines = [];
  let quote = [];
  for (const line of [...text.split("\n"), ""]) {
    if (line.startsWith(">")) {
      quote.push(line);
      continue;
    }
    const isLong = quote.length > keep + 1;
    if (isLong) lines.push(quoteCut(quote.length - keep));
    for (const kept of isLong ? quote.slice(-keep) : quote) lines.push(kept);
    lines.push(line);
    quote = [];
  }
  return lines.slice(0, -1).join("\n");
}
var show = ({ text, label, language }) => paragraphs(label, !!text && fence(text, language));
function fitting(text, room, language) {
  for (let length = room; ; length = Math.floor(length * 0.9)) {
    const start = text.slice(0, length);
    if (fence(start, language).length > room) continue;
    if (start.length === text.length) return text;
    const ends = ["\n", " "].map((gap) => start.lastIndexOf(gap) + 1);
    const end = ends.find((at) => at > length / 2);
    return end ? start.slice(0, end) : start.replace(/[\uD800-\uDBFF]$/, "");
  }
}
function spread(head, blocks, continued) {
  const limit = MAX_BODY - NOTICE_ROOM;
  const done = [];
  let body = head;
  for (const { text, label, language } of blocks) {
    let rest = text;
    do {
      const room = limit - body.length - (label?.length ?? 0) - 4;
      if (room >= LEAST_ROOM) {
        const part = fitting(rest, room, language);
        body = paragraphs(body, show({ text: part, label, language }));
        rest = rest.slice(part.length);
        if (!rest) break;
      }
      if (done.length === MAX_COMMENTS - 1) return [...done, paragraphs(body, restInArchive())];
      done.push(body);
      body = continued;
    } while (rest || body === continued);
  }
  return [...done, body];
}
function layOut(head, blocks, continued) {
  let shortened = blocks;
  for (const keep of QUOTE_LINES) {
    shortened = blocks.map(
      (block) => block.language ? block : { ...block, text: shortenQuotes(block.text, keep) }
    );
    const body = [head, ...shortened.map(show)].filter(Boolean).join("\n\n");
    if (body.length <= MAX_BODY) return [body];
  }
  return spread(head, shortened, continued);
}

// src/replies/mirror/post.ts
var MAX_REFUSALS = 2;
var Poster = class {
  constructor(pull, comments, reviews, posting) {
    this.pull = pull;
    this.comments = comments;
    this.reviews = reviews;
    this.posting = posting;
  }
  pull;
  comments;
  reviews;
  posting;
  #shown = { threads: /* @__PURE__ */ new Map(), urls: [] };
  async post() {
    const { key, pieces, extras, heads: heads2 } = this.posting;
    const isSettled = !!await this.comments.find(this.pull, `${key}:rest.0`);
    const general = pieces.filter(({ target }) => !target);
    const summary = this.#layOut(heads2.whole, general, extras);
    const isReviewed = await this.#review(summary[0] ?? "", isSettled);
    const homeless = new Set(isReviewed ? [] : general);
    let refusals = 0;
    for (const piece of pieces.filter(({ target }) => target)) {
      const isInReview = isReviewed && piece.target?.kind === "line";
      const mayTry = !isSettled && (piece.target?.kind === "thread" || refusals < MAX_REFUSALS);
      const isThere = isInReview || !!await this.reviews.find(this.#keyOf(piece, 0));
      const isPlaced = isThere || mayTry && await this.#place(piece);
      if (piece.target?.kind !== "thread") refusals = isPlaced ? 0 : refusals + 1;
      if (isPlaced) await this.#finish(piece);
      else homeless.add(piece);
    }
    if (isReviewed) await this.#converse("more", summary.slice(1));
    const rest = pieces.filter((piece) => homeless.has(piece));
    const others = isReviewed ? [] : extras;
    if (rest.length || others.length) {
      await this.#converse("rest", this.#layOut(heads2.whole, rest, others));
    }
    return this.#shown;
  }
  /** Whether the remarks on lines stand in one review. */
  async #review(body, isSettled) {
    const { commit, pieces } = this.posting;
    const key = `${this.posting.key}:review`;
    const remarks = pieces.flatMap((piece) => {
      if (piece.target?.kind !== "line") return [];
      const { path, line, side } = piece.target;
      return { path, line, side, ...this.#keyed(piece)[0] };
    });
    if (!commit || !remarks.length) return false;
    if (!await this.reviews.findReview(key)) {
      for (const remark of remarks) if (await this.reviews.find(remark.key)) return false;
      if (isSettled || !await this.reviews.submit(commit, { key, body }, remarks)) return false;
    }
    const review = await this.reviews.findReview(key);
    if (review) this.#shown.urls.push(review.url);
    return true;
  }
  /** Tries the thread, or the line and then the file. */
  async #place(piece) {
    const { target } = piece;
    const { commit } = this.posting;
    const [keyed] = this.#keyed(piece);
    if (target?.kind === "thread") {
      const comment = (await this.reviews.all()).find(({ id }) => id === target.thread);
      return !!comment && this.reviews.answer(comment.thread, keyed);
    }
    if (!target || !commit) return false;
    const { path } = target;
    const line = target.kind === "line" && { path, line: target.line, side: target.side };
    if (line && await this.reviews.start(commit, line, keyed)) return true;
    return this.reviews.start(commit, { path }, keyed);
  }
  /** Notes where a piece stands, and adds what did not fit into its comment. */
  async #finish(piece) {
    const [first, ...further] = this.#keyed(piece);
    const comment = await this.reviews.find(first.key);
    if (!comment) return;
    this.#shown.threads.set(piece.index, comment.thread);
    this.#shown.urls.push(comment.url);
    for (const keyed of further) {
      if (await this.reviews.find(keyed.key)) continue;
      const inConversation = await this.comments.find(this.pull, keyed.key);
      if (inConversation ?? await this.reviews.answer(comment.thread, keyed)) continue;
      await this.comments.post(this.pull, keyed.key, keyed.body);
    }
  }
  async #converse(name, bodies) {
    for (const [index, body] of bodies.entries()) {
      const key = `${this.posting.key}:${name}.${index}`;
      const comment = await this.comments.post(this.pull, key, body);
      if (comment) this.#shown.urls.push(comment.url);
    }
  }
  #keyOf(piece, part) {
    return `${this.posting.key}:${piece.index}.${part}`;
  }
  #keyed(piece) {
    const { remark, continued } = this.posting.heads;
    const [first = "", ...further] = layOut(remark, [{ text: piece.brief }], continued);
    const keyed = (body, part) => ({ key: this.#keyOf(piece, part), body });
    return [keyed(first, 0), ...further.map((body, index) => keyed(body, index + 1))];
  }
  #layOut(head, pieces, extras) {
    const text = pieces.map((piece) => piece.text).join("\n\n");
    return layOut(head, [{ text }, ...extras], this.posting.heads.continued);
  }
};

// src/replies/mirror/remember.ts
var KEPT = { quoteLines: 6, characters: 2e4, mails: 500, trailers: 1e3, trailersAMail: 20 };
function partsOf({ pieces, shown }) {
  const texts = pieces.map(({ text }) => shortenQuotes(text, KEPT.quoteLines));
  const fits = texts.reduce((sum, { length }) => sum + length, 0) <= KEPT.characters;
  const share = fits ? Infinity : Math.ceil(KEPT.characters / pieces.length);
  return pieces.map(({ index }, at) => ({
    text: truncate(texts[at] ?? "", share),
    thread: shown.threads.get(index)
  }));
}
function store({ known, changes }, messageId, record) {
  known.set(messageId, record);
  changes.push((draft) => draft.change(threadMailSlot(messageId), (stored) => stored ?? record));
}
function inherit(session, { messageId }, above) {
  store(session, messageId, { ...above.at(-1), messageID: messageId, reply: void 0 });
}
function remember(session, mirroring) {
  const { reply, url, mail, origin, shown } = mirroring;
  const { messageId, ancestors, list } = reply;
  const { from, replyTo, recipients, subject, date } = mail;
  const { below, commit, version, aside } = origin;
  const threads = [...new Set(shown.threads.values())];
  const headers = { from, replyTo, recipients, subject, date: date || void 0 };
  store(session, messageId, {
    messageID: messageId,
    pullRequestURL: url,
    originalCommit: commit,
    issueCommentId: threads[0],
    version,
    below,
    aside,
    reply: { ...headers, references: ancestors, list, parts: partsOf(mirroring) }
  });
  const entry = { messageId, from: from.address, threads, urls: shown.urls };
  const given = (aside ? [] : collectTrailers(mail.text)).slice(0, KEPT.trailersAMail).map((trailer) => ({ trailer, messageId, below, commit, version }));
  session.changes.push(
    (draft) => draft.change(discussionSlot(url), (discussion) => {
      const { mails = [], trailers = [] } = discussion ?? {};
      if (mails.some((other) => other.messageId === messageId)) return discussion;
      return {
        ...discussion,
        mails: [...mails, entry].slice(-KEPT.mails),
        trailers: [...trailers, ...given].slice(-KEPT.trailers)
      };
    })
  );
}

// src/replies/mirror/relay.ts
var BATCH = 50;
function extrasOf({ problem, attachments }) {
  const patches = attachments.flatMap(
    ({ name, patch }) => patch ? { label: attachedPatch(name), text: patch, language: "diff" } : []
  );
  const others = attachments.filter(({ patch }) => !patch);
  const notes = [problem && notShown(problem), others.length && attached(others)];
  return [...notes.flatMap((label) => label ? { label, text: "" } : []), ...patches];
}
var Relay = class {
  constructor(session, replies) {
    this.session = session;
    this.replies = replies;
    this.#patches = new Patches(session.context);
    this.#unfinished = new Set(session.damaged);
  }
  session;
  replies;
  #patches;
  #reviews = /* @__PURE__ */ new Map();
  /** The replies that are not shown yet. Answers to them wait for a while. */
  #unfinished;
  async run() {
    const { context, known } = this.session;
    const numbered = [...this.replies.entries()];
    await forEach(
      context,
      numbered,
      ([, { messageId }]) => `The mail <${messageId}>`,
      async ([index, reply]) => {
        this.#unfinished.add(reply.messageId);
        if (index % BATCH === 0) await this.#prefetch(this.replies.slice(index, index + BATCH));
        await this.#relay(reply);
      }
    );
    return this.replies.filter(({ messageId, isOwn }) => !isOwn && !known.has(messageId));
  }
  #above({ ancestors }) {
    const mails = ancestors.flatMap((id) => this.session.known.get(id) ?? []);
    const url = mails.findLast(({ pullRequestURL }) => pullRequestURL)?.pullRequestURL;
    return mails.filter(({ pullRequestURL }) => url && pullRequestURL === url);
  }
  async #prefetch(replies) {
    const { context, pulls } = this.session;
    const parents = replies.flatMap((reply) => !reply.parked && this.#above(reply).at(-1) || []);
    const urls = [...new Set(parents.flatMap(({ pullRequestURL }) => pullRequestURL ?? []))];
    await Promise.allSettled([
      context.state.prefetch(urls.flatMap((url) => [pullSlot(url), discussionSlot(url)])),
      ...urls.map((url) => pulls.get(url))
    ]);
    const wanted = [];
    for (const { pullRequestURL = "", originalCommit: commit } of parents) {
      const pull = await pulls.get(pullRequestURL).catch(() => void 0);
      if (commit && typeof pull === "object") wanted.push({ pull, commit });
    }
    await this.#patches.prefetch(wanted);
  }
  async #relay(reply) {
    const { context, known, pulls } = this.session;
    const parent = reply.ancestors.findLast((id) => known.has(id) || this.#unfinished.has(id));
    const mayWait = Date.now() - Date.parse(reply.seenAt) < PARENT_PATIENCE;
    const above = this.#above(reply);
    const url = above.at(-1)?.pullRequestURL;
    if (!url || parent && !known.has(parent) && mayWait && !reply.isOwn) return;
    const pull = reply.isOwn ? "own" : await pulls.get(url);
    if (pull === "deleted") context.report.warn(pullDeleted(reply.messageId, url));
    if (pull === "not served") {
      reply.parked = true;
      context.report.warn(notServed(reply.messageId, url));
    } else if (typeof pull === "string") {
      inherit(this.session, reply, above);
    } else if (!await this.#showUnlessLocked(reply, pull, above)) {
      reply.parked = true;
      context.report.warn(pullLocked(reply.messageId, nameOf(pull)));
    }
  }
  /** Some tokens may comment in spite of a lock, so each mail gets one try. */
  async #showUnlessLocked(reply, pull, above) {
    if (pull.locked && reply.parked) return false;
    try {
      await this.#show(reply, pull, above);
      return true;
    } catch (error) {
      if (isLockedOut(error, pull)) return false;
      throw error;
    }
  }
  async #show(reply, pull, above) {
    const { context, lists } = this.session;
    const { state, comments, bot, report } = context;
    const list = lists.get(reply.list);
    const [mail, record] = await Promise.all([
      loadMail(list, reply),
      state.get(pullSlot(pull.url)),
      // A damaged record has to stop this mail now, and not all of them at the end.
      state.get(discussionSlot(pull.url))
    ]);
    if (mail.problem) report.warn(unreadable(reply.messageId, mail.problem));
    const origin = originOf(above, mail, record);
    const { commit } = origin;
    const patch = commit && mail.text ? await this.#patches.get({ pull, commit }) : void 0;
    const pieces = planPieces(mail.text, above, patch);
    const reviews = this.#reviews.get(pull) ?? new Reviews(bot, pull);
    this.#reviews.set(pull, reviews);
    const source = { list: list?.config ?? { address: reply.list }, messageId: reply.messageId };
    const shown = await new Poster(pull, comments, reviews, {
      key: keyOf("mail", reply.messageId),
      commit,
      heads: heads(source, mail, origin, patch?.message.split("\n", 1)[0]),
      pieces,
      extras: extrasOf(mail)
    }).post();
    await this.#addWriter(pull, mail.from);
    remember(this.session, { reply, url: pull.url, mail, origin, pieces, shown });
    report.count("mirrored");
  }
  async #addWriter(pull, writer) {
    const { config, report } = this.session.context;
    const { address } = writer;
    const ours = [config.sender, ...allLists(config)];
    const patterns = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
    const isBarred = !address || isNoreply(address) || ours.some((own) => equalsIgnoringCase(own.address, address)) || matchesName(patterns, address.toLowerCase());
    if (isBarred || !config.mail["cc-repliers"] || !pull.open) return;
    try {
      await addCc(pull, [writer]);
    } catch (error) {
      if (!(error instanceof Refusal || hasStatus(error, 403, 404, 422))) throw error;
      report.warn(notCopied(address, nameOf(pull), error.message));
    }
  }
};
var relayReplies = (session, replies) => new Relay(session, replies).run();
export {
  relayReplies
};
