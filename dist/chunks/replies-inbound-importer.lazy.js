import {
  loadMail
} from "./replies-inbound-load.js";
import "./mail-incoming-wrapper.js";
import "./mail-incoming-parse.js";
import {
  givenInMail,
  isAcknowledgement,
  withGivenTrailers
} from "./replies-acknowledgement.js";
import "./mail-incoming-decorations.js";
import {
  parseDiff,
  placeInPull,
  splitReview
} from "./replies-inline-comments.js";
import {
  replierCcLimit
} from "./series-recipient-limit.js";
import {
  describeArrival
} from "./replies-trailers-messages.js";
import {
  PARENT_WAIT
} from "./replies-inbound-threading.js";
import {
  isLockedOut
} from "./replies-inbound-session.js";
import "./replies-inbound-sources.js";
import "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  attached,
  attachedPatch,
  ccFull,
  forwarded,
  notCopied,
  notServed,
  notShown,
  partNotShown,
  pullDeleted,
  pullLocked,
  quoteCut,
  replyHeadings,
  restInArchive,
  senderIgnored,
  unreadable
} from "./replies-messages.js";
import {
  commentKey
} from "./replies-inbound-comment-keys.js";
import {
  SeriesAuthors
} from "./replies-author.js";
import "./series-people.js";
import {
  Reviews,
  readTrailers
} from "./replies-trailers-parse.js";
import "./mail-incoming-header-block.js";
import {
  addCc
} from "./description.js";
import {
  fetchBlobs,
  fetchPartially
} from "./git-partial-fetch.js";
import {
  resolveCommitRange
} from "./series-range.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./git-commits.js";
import "./archive-public-inbox-stored.js";
import "./outbox-records.js";
import {
  discussionKey
} from "./replies-records.js";
import "./run-read-or-skip.js";
import {
  isSeriesId
} from "./series-message-id.js";
import {
  parseCcList
} from "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import {
  processEach
} from "./run-job.js";
import {
  mailUrl
} from "./archive-links.js";
import "./archive-kinds.js";
import {
  allLists,
  matchesName
} from "./config-routes.js";
import {
  Comments,
  formatPullRef,
  locatePull,
  mailKey,
  pullKey
} from "./run-context.js";
import {
  MAX_BODY,
  fence,
  paragraphs
} from "./github-bot.js";
import "./config-lint.js";
import {
  CommentsRefusedError,
  hasStatus
} from "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import {
  isNoreply
} from "./mail-address.js";
import "./git-fetch-pack.js";
import {
  isMissingRef
} from "./git-transfer.js";
import "./util-retry.js";
import {
  FIDELITY
} from "./archive-types.js";
import "./git-objects.js";
import {
  GitOutputTooLargeError
} from "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase,
  truncate
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/replies/inbound/reply-target.ts
function isSubmission({ subject, text }) {
  const tags = /^(?:\[[^\]]*\] ?)+/.exec(subject)?.[0] ?? "";
  if (!/PATCH|RFC/.test(tags)) return false;
  const isCoverLetter = /\b0+\/\d/.test(tags);
  return isCoverLetter ? /^ \d+ files? changed/m.test(text) : /^@@ -\d/m.test(text);
}
function parseSubjectPrefix(subject) {
  const tag = /\[([^[\]]*)\]/g;
  const words = [...subject.matchAll(tag)].find(([, text]) => text?.includes("PATCH"))?.[1];
  const last = (pattern) => words?.split(/[ ,]/).findLast((word) => pattern.test(word));
  return {
    version: words === void 0 ? void 0 : Number(last(/^v\d{1,4}$/)?.slice(1) ?? 1),
    position: last(/^\d{1,4}\/\d{1,4}$/)
  };
}
function findReplyTarget(ancestors, reply, pull) {
  const parent = ancestors.at(-1);
  const ids = ancestors.flatMap(({ messageID }) => messageID ?? []);
  const below = parent?.below ?? ids.findLast(isSeriesId) ?? parent?.messageID;
  if (parent?.aside ?? isSubmission(reply)) return { below, version: parent?.version, aside: true };
  for (const { version: version2, mails } of pull?.sent ?? []) {
    const mail = mails.find(({ messageId }) => messageId === below);
    if (mail)
      return {
        below,
        version: version2,
        commit: mail.commit,
        position: parseSubjectPrefix(mail.subject).position
      };
  }
  const tag = parseSubjectPrefix(reply.subject);
  const isCover = below?.startsWith("pull.") && /^0+\//.test(tag.position ?? "");
  const commit = isCover ? void 0 : parent?.originalCommit;
  const isLastVersion = below === pull?.coverLetterMessageId || commit && commit === pull?.headCommit;
  const version = parent?.version ?? tag.version ?? (isLastVersion ? pull?.iteration : void 0);
  return { below, commit, version, position: tag.position };
}

// src/replies/inbound/patches.ts
var MAX = { files: 1e3, bytes: 4 * 2 ** 20 };
var KEPT_DIFFS = 16;
var keyOf = ({ pull, commit }) => `${pull.url} ${commit}`;
var PatchFetcher = class {
  constructor(context) {
    this.context = context;
  }
  context;
  /** The fetched patches. The value is undefined if a commit is gone, empty or too large. */
  #located = /* @__PURE__ */ new Map();
  /** The first parent of each commit. */
  #parents = /* @__PURE__ */ new Map();
  /** The diffs that were computed last, for further replies to the same patches. */
  #diffs = /* @__PURE__ */ new Map();
  /**
   * Fetches several patches together. Errors are ignored, because `get` then fetches each alone.
   */
  async prefetch(wanted) {
    for (const repo of this.context.repositories) {
      const missing = wanted.filter(
        (one) => one.pull.repo === repo && !this.#located.has(keyOf(one))
      );
      const unique = [...new Map(missing.map((one) => [keyOf(one), one])).values()];
      if (unique.length > 1) await this.#fetch(repo, unique).catch(() => void 0);
    }
  }
  /** Finds the parents of commits. This can run while their pull requests are still being read. */
  async fetchParents(repo, commits) {
    const wants = commits.filter((id) => !this.#parents.has(id));
    if (!wants.length) return;
    const git = await this.context.workspace.repository(`reviewed commits of ${repo.name}`);
    await fetchPartially(git, repo.remote, { wants, depth: 1, filter: "tree:0" });
    for (const { id, parents } of await readCommits(git, wants)) this.#parents.set(id, parents[0]);
  }
  /** Returns a patch's message and diffs, or undefined if it is gone or too large. */
  async get(wanted) {
    const { repo } = wanted.pull;
    const key = keyOf(wanted);
    if (this.#diffs.has(key)) return this.#diffs.get(key);
    try {
      if (!this.#located.has(keyOf(wanted))) await this.#fetch(repo, [wanted]);
      const located = this.#located.get(keyOf(wanted));
      const patch = located && await diffsOf(await this.#git(), located);
      if (this.#diffs.size >= KEPT_DIFFS) this.#diffs.clear();
      this.#diffs.set(key, patch);
      return patch;
    } catch (error) {
      if (!isMissingRef(error) && !(error instanceof GitOutputTooLargeError)) throw error;
      this.#located.set(keyOf(wanted), void 0);
      return void 0;
    }
  }
  #git() {
    return this.context.workspace.repository("reviewed");
  }
  /**
   * Finds the commit at which GitHub's diff starts, for each patch. It is undefined if the diff
   * starts at the patch's parent, or if there is no merge base.
   */
  async #findBases(repo, wanted) {
    const ids = wanted.map(({ commit }) => commit);
    await this.fetchParents(repo, ids);
    return Promise.all(
      wanted.map(async ({ pull, commit }) => {
        if (this.#parents.get(commit) === pull.base.commit) return void 0;
        const range = await resolveCommitRange(repo, pull.base.branch, commit);
        return range && range.count > 1 ? range.base : void 0;
      })
    );
  }
  /** Fetches the commits without their files, and then only the files that the diffs need. */
  async #fetch(repo, wanted) {
    const git = await this.#git();
    const bases = await this.#findBases(repo, wanted);
    const ids = wanted.map(({ commit }) => commit);
    const wants = [...ids, ...bases.flatMap((base) => base ?? [])];
    await fetchPartially(git, repo.remote, { wants, depth: 2, filter: "blob:none" });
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
    await fetchBlobs(git, repo.remote, blobs);
    wanted.forEach((one, index) => this.#located.set(keyOf(one), located[index]));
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

// src/replies/inbound/comment-parts.ts
var CONVERSATION = 0;
var MAX_INLINE_COMMENTS = 100;
var joined = (...texts) => texts.filter(Boolean).join("\n\n");
function merge(first, second) {
  const [text, shortText] = [
    joined(first.text, second.text),
    joined(first.shortText, second.shortText)
  ];
  return { ...first, text, shortText, target: first.target ?? second.target };
}
function joinThreads(parts) {
  const byTarget = /* @__PURE__ */ new Map();
  for (const part of parts) {
    const { target, index } = part;
    const key = target?.kind === "thread" ? `thread ${target.thread}` : `part ${index}`;
    const earlier = byTarget.get(key);
    byTarget.set(key, earlier ? merge(earlier, part) : part);
  }
  return [...byTarget.values()];
}
function toParts(sections, patch) {
  const parts = [];
  let inlineCount = 0;
  for (const [index, { quote, excerpt, text: ownText, target: quoted }] of sections.entries()) {
    const shortText = joined(excerpt, ownText);
    if (!shortText) continue;
    const part = {
      index,
      text: ownText ? joined(quote, ownText) : excerpt,
      shortText
    };
    parts.push(part);
    if (inlineCount >= MAX_INLINE_COMMENTS) continue;
    const target = patch ? placeInPull(quoted, patch) : quoted;
    if ("path" in target || target.kind === "thread" && target.thread !== CONVERSATION) {
      part.target = target;
      inlineCount++;
    }
  }
  return parts;
}
function withTrailerNote(parts, note) {
  const at = parts.findLastIndex(({ text }) => /^[^>\n]{0,20}by\b/im.test(text));
  const holder = parts.at(at);
  return parts.map((part) => note && part === holder ? { ...part, note } : part);
}
function planCommentParts(text, ancestors, patch) {
  const parent = ancestors.at(-1);
  const asOneComment = (thread) => [
    { index: 0, text, shortText: text, target: thread ? { kind: "thread", thread } : void 0 }
  ];
  if (parent?.issueCommentId && !parent.reply) return asOneComment(parent.issueCommentId);
  const earlier = ancestors.flatMap(({ reply }) => reply?.parts ?? []).map((part) => ({ text: part.text, thread: part.thread ?? CONVERSATION }));
  const sections = splitReview(text, {
    diff: patch?.patch ?? [],
    message: patch?.message,
    earlier
  });
  const parts = toParts(sections, patch);
  if (!parts.some(({ target }) => target)) {
    const answersConversation = sections.some(({ target }) => target.kind === "thread");
    return asOneComment(answersConversation ? void 0 : parent?.issueCommentId);
  }
  const isReview = parts.some(({ target }) => target?.kind === "line");
  const isClosing = ({ index }) => !sections[index]?.quote || !isReview && !sections[index].text;
  const lastParts = parts.splice(parts.findLastIndex((part) => !isClosing(part)));
  parts.push(lastParts.reduce(merge));
  const [first, second, ...rest] = parts;
  const isGreeting = first && second && !isReview && !sections[first.index]?.quote;
  return joinThreads(isGreeting ? [merge(first, second), ...rest] : parts);
}

// src/replies/inbound/layout.ts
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
var render = ({ text, label, language }) => paragraphs(label, !!text && fence(text, language));
function fittingPrefix(text, room, language) {
  for (let length = room; ; length = Math.floor(length * 0.9)) {
    const start = text.slice(0, length);
    if (fence(start, language).length > room) continue;
    if (start.length === text.length) return text;
    const ends = ["\n", " "].map((gap) => start.lastIndexOf(gap) + 1);
    const end = ends.find((at) => at > length / 2);
    return end ? start.slice(0, end) : start.replace(/[\uD800-\uDBFF]$/, "");
  }
}
function splitIntoComments(heading, blocks, continued) {
  const limit = MAX_BODY - NOTICE_ROOM;
  const done = [];
  let body = heading;
  for (const { text, label, language } of blocks) {
    let rest = text;
    do {
      const room = limit - body.length - (label?.length ?? 0) - 4;
      if (room >= LEAST_ROOM) {
        const part = fittingPrefix(rest, room, language);
        body = paragraphs(body, render({ text: part, label, language }));
        rest = rest.slice(part.length);
        if (!rest) break;
      }
      if (done.length === MAX_COMMENTS - 1)
        return [...done, paragraphs(body, restInArchive())];
      done.push(body);
      body = continued;
    } while (rest || body === continued);
  }
  return [...done, body];
}
function layOut(heading, blocks, continued) {
  let shortened = blocks;
  for (const keep of QUOTE_LINES) {
    shortened = blocks.map(
      (block) => block.language ? block : { ...block, text: shortenQuotes(block.text, keep) }
    );
    const body = [heading, ...shortened.map(render)].filter(Boolean).join("\n\n");
    if (body.length <= MAX_BODY) return [body];
  }
  return splitIntoComments(heading, shortened, continued);
}

// src/replies/inbound/post.ts
var MAX_REFUSALS = 2;
var notesOf = (parts) => parts.flatMap(({ note }) => note ? { text: "", label: note } : []);
var MailPoster = class {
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
  #posted = { threads: /* @__PURE__ */ new Map(), urls: [] };
  /** Posts each part where it belongs. What GitHub refuses there goes to the conversation. */
  async post() {
    const { key, parts, extras, headings } = this.posting;
    const isFinal = !!await this.comments.find(this.pull, `${key}:rest.0`);
    const general = parts.filter(({ target }) => !target);
    const summary = this.#layOut(headings.whole, general, extras);
    const hasReview = await this.#postReview(summary[0] ?? "", isFinal);
    const refused = await this.#postInlineParts(hasReview, isFinal);
    if (hasReview) await this.#postInConversation("more", summary.slice(1));
    const rest = parts.filter((part) => part.target ? refused.has(part) : !hasReview);
    const restExtras = hasReview ? [] : extras;
    if (rest.length || restExtras.length) {
      await this.#postInConversation("rest", this.#layOut(headings.whole, rest, restExtras));
    }
    return this.#posted;
  }
  /** Posts the parts with a target that are not posted yet. Returns those that GitHub refused. */
  async #postInlineParts(hasReview, isFinal) {
    const refused = /* @__PURE__ */ new Set();
    let refusalsInARow = 0;
    for (const part of this.posting.parts.filter(({ target }) => target)) {
      const isAnswer = part.target?.kind === "thread";
      const isInReview = hasReview && part.target?.kind === "line";
      const exists = isInReview || !!await this.reviews.find(this.#keyOf(part, 0));
      const mayTry = !isFinal && (isAnswer || refusalsInARow < MAX_REFUSALS);
      const isPosted = exists || mayTry && await this.#postInline(part);
      if (!isAnswer) refusalsInARow = isPosted ? 0 : refusalsInARow + 1;
      if (isPosted) await this.#finish(part);
      else refused.add(part);
    }
    return refused;
  }
  /** Posts all comments on lines as one review. Returns whether that review now exists. */
  async #postReview(body, isFinal) {
    const { commit, parts } = this.posting;
    const key = `${this.posting.key}:review`;
    const lineComments = parts.flatMap((part) => {
      if (part.target?.kind !== "line") return [];
      const { path, line, side } = part.target;
      return { path, line, side, ...this.#commentsFor(part)[0] };
    });
    if (!commit || !lineComments.length) return false;
    if (!await this.reviews.findReview(key)) {
      for (const comment of lineComments) if (await this.reviews.find(comment.key)) return false;
      if (isFinal || !await this.reviews.submit(commit, { key, body }, lineComments))
        return false;
    }
    const review = await this.reviews.findReview(key);
    if (review) this.#posted.urls.push(review.url);
    return true;
  }
  /**
   * Posts a part in its thread, or on its line or else its file. Returns false if GitHub refuses.
   */
  async #postInline(part) {
    const { target } = part;
    const { commit } = this.posting;
    const [keyed] = this.#commentsFor(part);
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
  /** Notes the thread and URL of a posted part, and posts the text that did not fit its comment. */
  async #finish(part) {
    const [first, ...further] = this.#commentsFor(part);
    const comment = await this.reviews.find(first.key);
    if (!comment) return;
    this.#posted.threads.set(part.index, comment.thread);
    this.#posted.urls.push(comment.url);
    for (const keyed of further) {
      if (await this.reviews.find(keyed.key)) continue;
      const inConversation = await this.comments.find(this.pull, keyed.key);
      if (inConversation ?? await this.reviews.answer(comment.thread, keyed)) continue;
      await this.comments.post(this.pull, keyed.key, keyed.body);
    }
  }
  /** Posts comments in the conversation. `name` becomes part of their keys. */
  async #postInConversation(name, bodies) {
    for (const [index, body] of bodies.entries()) {
      const key = `${this.posting.key}:${name}.${index}`;
      const comment = await this.comments.post(this.pull, key, body);
      if (comment) this.#posted.urls.push(comment.url);
    }
  }
  #keyOf(part, sequence) {
    return `${this.posting.key}:${part.index}.${sequence}`;
  }
  /** The key and body of each comment for an inline part. A long part needs several. */
  #commentsFor(part) {
    const { inline, continued } = this.posting.headings;
    const [first = "", ...further] = layOut(
      inline,
      [{ text: part.shortText }, ...notesOf([part])],
      continued
    );
    const keyed = (body, sequence) => ({ key: this.#keyOf(part, sequence), body });
    return [keyed(first, 0), ...further.map((body, index) => keyed(body, index + 1))];
  }
  #layOut(heading, parts, extras) {
    const text = parts.map((part) => part.text).join("\n\n");
    return layOut(
      heading,
      [{ text }, ...notesOf(parts), ...extras],
      this.posting.headings.continued
    );
  }
};

// src/replies/inbound/record-mail.ts
var KEPT = { quoteLines: 6, name: 200, characters: 2e4, mails: 500 };
function partsOf({ parts, posted }) {
  const texts = parts.map(({ text }) => shortenQuotes(text, KEPT.quoteLines));
  const fits = texts.reduce((sum, { length }) => sum + length, 0) <= KEPT.characters;
  const maxLength = fits ? Infinity : Math.ceil(KEPT.characters / parts.length);
  return parts.map(({ index }, at) => ({
    text: truncate(texts[at] ?? "", maxLength),
    thread: posted.threads.get(index)
  }));
}
function store({ known, changes }, messageId, record) {
  known.set(messageId, record);
  changes.push(
    (transaction) => transaction.change(mailKey(messageId), (stored) => stored ?? record)
  );
}
function recordSkippedMail(session, { messageId }, ancestors) {
  const { pullRequestURL, originalCommit, issueCommentId, version, below, aside } = ancestors.at(-1) ?? {};
  const inherited = { pullRequestURL, originalCommit, issueCommentId, version, below, aside };
  store(session, messageId, { ...inherited, messageID: messageId });
}
function recordPostedMail(session, postedReply) {
  const { reply, url, mail, target, posted } = postedReply;
  const { messageId, ancestors, list } = reply;
  const { from, replyTo, recipients, subject, date } = mail;
  const { below, commit, version, aside } = target;
  const references = reply.aliasId ? [...ancestors, reply.aliasId] : ancestors;
  const threads = [...new Set(posted.threads.values())];
  const source = session.sources.find(({ id }) => id === reply.sourceId);
  const lacksRecipients = source?.fidelity === FIDELITY.rebuilt || void 0;
  const headers = { from, replyTo, recipients, lacksRecipients, subject, date: date || void 0 };
  store(session, messageId, {
    messageID: messageId,
    pullRequestURL: url,
    originalCommit: commit,
    issueCommentId: threads[0],
    version,
    below,
    aside,
    reply: { ...headers, references, list, parts: partsOf(postedReply) }
  });
  const writer = {
    from: from.address,
    name: truncate(from.name, KEPT.name),
    byAuthor: postedReply.byAuthor || void 0,
    automatic: mail.isAutomatic || void 0,
    acknowledgement: isAcknowledgement(mail.text, [from, ...recipients]) || void 0
  };
  const entry = { messageId, ...writer, version, threads, urls: posted.urls };
  addToDiscussion(session, url, entry, postedReply.given);
}
function addToDiscussion(session, url, entry, given) {
  const added = session.discussed.get(url) ?? [];
  added.push({ entry, given });
  if (session.discussed.has(url)) return;
  session.discussed.set(url, added);
  session.changes.push(
    (transaction) => transaction.change(discussionKey(url), (discussion) => {
      const mails = discussion?.mails ?? [];
      const stored = new Set(mails.map(({ messageId }) => messageId));
      const missing = added.filter((mail) => !stored.has(mail.entry.messageId));
      if (!missing.length) return discussion;
      return {
        ...withGivenTrailers(
          discussion,
          missing.map((mail) => mail.given)
        ),
        mails: [...mails, ...missing.map((mail) => mail.entry)].slice(-KEPT.mails)
      };
    })
  );
}

// src/replies/inbound/importer.ts
var BATCH = 50;
function extrasOf(mail) {
  const { problem, attachments } = mail;
  const forwarded2 = mail.forwarded.map(({ writer, text }) => ({
    label: forwarded(writer),
    text
  }));
  const explain = mail.text || forwarded2.length ? partNotShown : notShown;
  const patches = attachments.flatMap(
    ({ name, patch }) => patch ? { label: attachedPatch(name), text: patch, language: "diff" } : []
  );
  const others = attachments.filter(({ patch }) => !patch);
  const notes = [problem && explain(problem), others.length && attached(others)];
  return [
    ...forwarded2,
    ...notes.flatMap((label) => label ? { label, text: "" } : []),
    ...patches
  ];
}
var matchesAddress = (patterns, address) => matchesName(
  patterns.map((pattern) => pattern.toLowerCase()),
  address.toLowerCase()
);
var ReplyImporter = class {
  constructor(session, replies) {
    this.session = session;
    this.replies = replies;
    this.#patches = new PatchFetcher(session.context);
    this.#comments = new Comments(session.context.bot, true);
    this.#attempted = new Set(session.damaged);
  }
  session;
  replies;
  #patches;
  #comments;
  #authors = new SeriesAuthors();
  #reviews = /* @__PURE__ */ new Map();
  /** The mails that this run has tried, or whose record is damaged. Some may not be posted. */
  #attempted;
  /** The URLs of the pull requests that this run skips, because they refuse comments. */
  #refusing = /* @__PURE__ */ new Set();
  /** The pull requests for which this run has reported that their Cc list is full. */
  #fullCc = /* @__PURE__ */ new Set();
  /** The writers that are in a description's Cc list, each with the pull request's URL. */
  #copied = /* @__PURE__ */ new Set();
  /** The fetch of a batch's patches and authors. The first mail is parsed while it runs. */
  #prefetching;
  /** Posts the replies, and returns those that must be tried again. */
  async run() {
    const { context, known } = this.session;
    const numbered = [...this.replies.entries()];
    await processEach(
      context,
      numbered,
      ([, { messageId }]) => `The mail <${messageId}>`,
      async ([index, reply]) => {
        this.#attempted.add(reply.messageId);
        if (index % BATCH === 0) await this.#prefetch(this.replies.slice(index, index + BATCH));
        await this.#importReply(reply);
      }
    );
    await this.#prefetching;
    await processEach(
      context,
      [this.#comments, ...this.#reviews.values()],
      () => "The search for duplicate comments",
      (batch) => batch.finishBatch()
    );
    return this.replies.filter(({ messageId, isOwn }) => !isOwn && !known.has(messageId));
  }
  /** The records of a reply's ancestors that belong to its pull request, the parent last. */
  #ancestorRecords({ ancestors }) {
    const mails = ancestors.flatMap((id) => this.session.known.get(id) ?? []);
    const url = mails.findLast(({ pullRequestURL }) => pullRequestURL)?.pullRequestURL;
    return mails.filter(({ pullRequestURL }) => url && pullRequestURL === url);
  }
  /** Fetches the records, pull requests and patches for several replies, to save requests. */
  async #prefetch(replies) {
    const { context, pulls } = this.session;
    await this.#prefetching;
    const parents = replies.filter(({ parked }) => !parked).flatMap((reply) => this.#ancestorRecords(reply).slice(-1));
    const urls = [...new Set(parents.flatMap(({ pullRequestURL }) => pullRequestURL ?? []))];
    const commitsIn = (repo) => parents.filter(({ pullRequestURL = "" }) => locatePull(context, pullRequestURL)?.repo === repo).flatMap(({ originalCommit }) => originalCommit ?? []);
    await Promise.allSettled([
      ...context.repositories.map((repo) => this.#patches.fetchParents(repo, commitsIn(repo))),
      context.state.prefetch(urls.flatMap((url) => [pullKey(url), discussionKey(url)])),
      ...urls.map((url) => pulls.get(url))
    ]);
    const wanted = [];
    for (const { pullRequestURL = "", originalCommit: commit } of parents) {
      const pull = await pulls.get(pullRequestURL).catch(() => void 0);
      if (commit && typeof pull === "object") wanted.push({ pull, commit });
    }
    const byAuthor = new Map(wanted.map(({ pull }) => [pull.author?.login, pull]));
    const findAuthors = async () => {
      for (const pull of byAuthor.values()) await this.#authors.find(pull);
    };
    this.#prefetching = Promise.allSettled([this.#patches.prefetch(wanted), findAuthors()]);
  }
  /** Whether a reply should wait, because its nearest ancestor could not be posted. */
  #waitsForAncestor({ ancestors, seenAt, isOwn }) {
    const { known } = this.session;
    const nearest = ancestors.findLast((id) => known.has(id) || this.#attempted.has(id));
    const mayWait = !isOwn && Date.now() - Date.parse(seenAt) < PARENT_WAIT;
    return mayWait && nearest !== void 0 && !known.has(nearest);
  }
  /** Posts one reply, skips it, or leaves it for a later run. */
  async #importReply(reply) {
    const { context, pulls } = this.session;
    const ancestors = this.#ancestorRecords(reply);
    const url = ancestors.at(-1)?.pullRequestURL;
    if (url && !reply.isOwn && this.#refusing.has(url)) {
      reply.parked = true;
      return;
    }
    if (!url || this.#waitsForAncestor(reply)) return;
    const pull = reply.isOwn ? "own" : await pulls.get(url);
    if (pull === "deleted") context.report.warn(pullDeleted(reply.messageId, url));
    if (pull === "not served") {
      reply.parked = true;
      context.report.warn(notServed(reply.messageId, url));
    } else if (typeof pull === "string") {
      recordSkippedMail(this.session, reply, ancestors);
    } else if (!await this.#postUnlessLocked(reply, pull, ancestors)) {
      reply.parked = true;
      context.report.warn(pullLocked(reply.messageId, formatPullRef(pull)));
    }
  }
  /**
   * Returns false if a lock prevents posting. Some tokens ignore locks, so each mail is tried once.
   */
  async #postUnlessLocked(reply, pull, ancestors) {
    if (pull.locked && reply.parked) return false;
    try {
      await this.#post(reply, pull, ancestors);
      return true;
    } catch (error) {
      if (isLockedOut(error, pull)) return false;
      if (error instanceof CommentsRefusedError) {
        this.#refusing.add(pull.url);
        if (pull.locked) return false;
        reply.parked = true;
      }
      throw error;
    }
  }
  /** Loads a reply, splits it into comments, posts them and records the mail. */
  async #post(reply, pull, ancestors) {
    const { context, lists } = this.session;
    const { state, bot, report } = context;
    const list = lists.get(reply.list);
    const [mail, record] = await Promise.all([
      loadMail(this.session, reply),
      state.get(pullKey(pull.url)),
      // If this record is damaged, fail here for one mail, and not later when all mails are stored.
      state.get(discussionKey(pull.url))
    ]);
    const ignored = context.config.mail["ignore-senders"];
    if (matchesAddress(ignored, mail.from.address || mail.sentFrom)) {
      report.info(senderIgnored(reply.messageId));
      recordSkippedMail(this.session, reply, ancestors);
      return;
    }
    if (mail.problem) report.warn(unreadable(reply.messageId, mail.problem));
    const target = findReplyTarget(ancestors, mail, record);
    const { commit } = target;
    const found = readTrailers(target.aside ? "" : mail.text, mail.from);
    const note = pull.open ? describeArrival(found, mail.from, target) : "";
    await this.#prefetching;
    const patch = commit && mail.text ? await this.#patches.get({ pull, commit }) : void 0;
    const subject = patch?.message.split("\n", 1)[0];
    const parts = withTrailerNote(planCommentParts(mail.text, ancestors, patch), note);
    const byAuthor = await this.#authors.wrote(pull, mail.from);
    const reviews = this.#reviews.get(pull) ?? new Reviews(bot, pull, true);
    this.#reviews.set(pull, reviews);
    const listMail = { list: list ?? { address: reply.list }, messageId: mail.archiveId };
    const posted = await new MailPoster(pull, this.#comments, reviews, {
      key: commentKey("mail", reply.messageId),
      commit,
      headings: replyHeadings(listMail, mail, target, subject),
      parts,
      extras: extrasOf(mail)
    }).post();
    if (!byAuthor && !mail.isAutomatic) await this.#addWriterToCc(pull, mail.from);
    const link = mailUrl(listMail.list, listMail.messageId) ?? posted.urls.at(-1);
    const given = givenInMail(
      found,
      { ...target, messageId: reply.messageId, subject, link },
      mail.date
    );
    recordPostedMail(this.session, {
      reply,
      url: pull.url,
      mail,
      target,
      parts,
      posted,
      given,
      byAuthor
    });
    report.count("mirrored");
  }
  /** Adds the writer of a reply to the description's `cc:` lines, so they get the next version. */
  async #addWriterToCc(pull, writer) {
    const { config, report } = this.session.context;
    const { address } = writer;
    const ours = [config.sender, ...allLists(config)];
    const isExcluded = !address || isNoreply(address) || ours.some((own) => equalsIgnoringCase(own.address, address)) || matchesAddress(config.mail["never-cc"], address);
    if (isExcluded || !config.mail["cc-repliers"] || !pull.open) return;
    const limit = replierCcLimit(config);
    const lookUp = `${pull.url} ${address.toLowerCase()}`;
    if (this.#copied.has(lookUp)) return;
    const cc = parseCcList(pull.body);
    if (cc.some((copied) => equalsIgnoringCase(copied.address, address))) {
      this.#copied.add(lookUp);
      return;
    }
    if (cc.length >= limit) {
      if (!this.#fullCc.has(pull)) report.info(ccFull(formatPullRef(pull), limit));
      this.#fullCc.add(pull);
      return;
    }
    try {
      await addCc(pull, [writer]);
    } catch (error) {
      if (!(error instanceof UserError || hasStatus(error, 403, 404, 422))) throw error;
      report.warn(notCopied(address, formatPullRef(pull), error.message));
    }
  }
};
var postReplies = (session, replies) => new ReplyImporter(session, replies).run();
export {
  postReplies
};
