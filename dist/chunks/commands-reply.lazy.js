import {
  givenInMail,
  isAcknowledgement,
  withGivenTrailers
} from "./replies-acknowledgement.js";
import {
  plainSubject
} from "./mail-incoming-decorations.js";
import {
  aboutLine,
  combined,
  extractQuotedMail,
  findWaitingReplies,
  findWithdrawal,
  listNotRead,
  noAddress,
  notRecorded,
  notSubmitted,
  nothingToSay,
  parseReply,
  replied,
  toReplyComment,
  tooLarge,
  unknownMail,
  whichMail,
  withSendLimits,
  withoutNotification,
  writeAnswer
} from "./commands-waiting-replies.js";
import {
  withSharedKeys
} from "./commands-comments.js";
import {
  findQuoted,
  parseDiff
} from "./replies-inline-comments.js";
import {
  replyToTooMany
} from "./commands-permissions-messages.js";
import "./commands-records.js";
import {
  leftOutOfReview,
  withThreadLink
} from "./commands-messages.js";
import {
  describeTooManyRecipients
} from "./series-recipient-limit.js";
import "./series-permissions.js";
import "./series-allow-list.js";
import {
  commentKey,
  showsMail
} from "./replies-inbound-comment-keys.js";
import {
  stateKeysFor
} from "./outbox.js";
import {
  sendOnce
} from "./outbox-once-per-command.js";
import "./outbox-sent-version.js";
import "./mail-smtp.js";
import "./outbox-tag.js";
import {
  composeMail,
  wireSize
} from "./mail-compose.js";
import {
  identityOf
} from "./series-people.js";
import "./series-labels.js";
import "./series-versions.js";
import "./series-subject.js";
import "./github-labels.js";
import {
  allPosted,
  commitsOf,
  fetchPatches,
  legacyMails,
  linksIn,
  sentVersions
} from "./legacy-posted-mails.js";
import {
  isGivenBy,
  isNak,
  readTrailers
} from "./replies-trailers-parse.js";
import "./mail-incoming-header-block.js";
import {
  pullSlug
} from "./series-fixed-series.js";
import "./legacy-versions.js";
import {
  readTemplate,
  withReferences
} from "./description.js";
import "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./mail-providers.js";
import {
  dateHeader
} from "./mail-headers.js";
import {
  outboxKey
} from "./outbox-records.js";
import {
  hasMailSource
} from "./replies-has-source.js";
import {
  discussionKey,
  withSentReply
} from "./replies-records.js";
import "./run-read-or-skip.js";
import "./series-message-id.js";
import {
  parseDescription
} from "./description-description.js";
import "./util-columns.js";
import "./config-tracked.js";
import "./run-job.js";
import {
  hidesMessageId,
  mailUrl,
  messageIdFromUrl,
  resolveMailUrl
} from "./archive-links.js";
import "./archive-kinds.js";
import {
  allLists,
  findList
} from "./config-routes.js";
import {
  mailKey,
  pullKey
} from "./run-context.js";
import {
  paragraphs
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import {
  isAddress,
  isNoreply
} from "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase,
  oneLine
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";
import "./util-http.js";
import {
  DAY
} from "./util-time.js";

// src/replies/reply-command/known-mails.ts
function textOf(mail, thread) {
  const parts = mail.reply?.parts ?? [];
  const inThread = parts.filter((part) => thread !== void 0 && part.thread === thread);
  return (inThread.length ? inThread : parts).map(({ text }) => text).join("\n\n") || void 0;
}
var anchorOf = (url) => /#(?:discussion_)?(r\d+|\w+-\d+)$/.exec(url)?.[1];
var KnownMails = class _KnownMails {
  constructor(context, pull, versions, last, displayed, posted, discussion) {
    this.context = context;
    this.pull = pull;
    this.versions = versions;
    this.last = last;
    this.displayed = displayed;
    this.posted = posted;
    this.discussion = discussion;
  }
  context;
  pull;
  versions;
  last;
  displayed;
  posted;
  discussion;
  #patches = /* @__PURE__ */ new Map();
  /** Throws a `UserError` if the pull request was never sent. */
  static async read(context, pull) {
    const versions = await sentVersions(context, pull);
    const last = versions.at(-1);
    if (!last) throw new UserError(notSubmitted());
    const [discussion = {}, posted] = await Promise.all([
      context.state.get(discussionKey(pull.url)),
      allPosted(context, pull)
    ]);
    const legacy = (await legacyMails(context, pull, posted)).map((legacyMail) => {
      const { messageId, thread, url } = legacyMail;
      return { messageId, threads: thread ? [thread] : [], urls: [url], legacyMail };
    });
    const displayed = [...legacy, ...discussion.mails ?? []].reverse();
    return new _KnownMails(context, pull, versions, last, displayed, posted, discussion);
  }
  patchesOf(version) {
    const patches = this.#patches.get(version) ?? fetchPatches(this.context, this.pull, version);
    this.#patches.set(version, patches);
    return patches;
  }
  /** Looks up a mail and its text. Returns undefined unless it belongs to this pull request. */
  async lookUp(messageId, thread) {
    const record = await this.context.state.get(mailKey(messageId));
    if (record?.pullRequestURL !== this.pull.url) return void 0;
    if (record.sentAs && record.sentAs !== messageId) return this.lookUp(record.sentAs, thread);
    const legacyMail = this.displayed.find((shown) => shown.messageId === messageId)?.legacyMail;
    if (legacyMail) return { messageId, record, text: legacyMail.text, legacyMail };
    const isThisMail = (sent) => sent.messageId === messageId;
    const version = this.versions.find(({ mails }) => mails.find(isThisMail)?.commit);
    const patches = version ? await this.patchesOf(version) : [];
    const message = patches.find((patch) => isThisMail(patch.mail))?.commit.message;
    return { messageId, record, text: message ?? textOf(record, thread) };
  }
  /** Looks up several mails, each once, and leaves out those that are not known. */
  async lookUpAll(messageIds) {
    await this.context.state.prefetch(messageIds.map(mailKey));
    const mails = await Promise.all([...new Set(messageIds)].map((id) => this.lookUp(id)));
    return mails.flatMap((mail) => mail ?? []);
  }
  /**
   * Returns the mails that URLs point to, in the archive or as comments here. The archives of
   * `lists` are asked about a URL that does not contain the Message-ID.
   */
  async linkedBy(urls, lists = []) {
    const shows = (mail, url) => url.startsWith(this.pull.url) && [...mail.urls.map(anchorOf), ...mail.threads.map((id) => `r${id}`)].includes(
      anchorOf(url) ?? ""
    );
    const sent = this.versions.flatMap(({ mails }) => mails);
    const known = [...this.displayed, ...sent].map(({ messageId }) => messageId);
    const found = urls.map(
      async (url) => this.displayed.findLast((mail) => shows(mail, url))?.messageId ?? resolveMailUrl(url, lists, known)
    );
    return this.lookUpAll((await Promise.all(found)).flatMap((id) => id ?? []));
  }
  /**
   * Throws a `UserError` if one of these comments shows a mail that has no record yet. Replies from
   * the list are posted first and recorded afterwards, and in between they cannot be answered.
   */
  checkRecorded(isRelevant) {
    const mails = this.discussion.mails ?? [];
    const isUnrecorded = ({ body, createdAt }) => showsMail(body) && Date.now() - Date.parse(createdAt) < DAY && !mails.some(({ messageId }) => body.includes(commentKey("mail", messageId)));
    const ours = this.posted.filter((comment) => this.context.bot.wrote(comment));
    if (ours.filter(isRelevant).some(isUnrecorded)) throw new UserError(notRecorded());
  }
  /**
   * Returns the mails by other people that the writer has not answered, with `/reply` or by mail,
   * newest first. Automatic answers, and mails that appeared after the time `before`, are left out.
   */
  async unansweredBy(writer, before) {
    const isAuthor = this.pull.author?.id === writer.account.id;
    const isOwn = ({ from = "", byAuthor = false }) => equalsIgnoringCase(from, writer.address) || isAuthor && byAuthor;
    const own = await this.lookUpAll(this.displayed.filter(isOwn).map((mail) => mail.messageId));
    const answered = /* @__PURE__ */ new Set([
      ...own.map(({ record }) => record.reply?.references.at(-1)),
      ...await this.#answeredByCommand(writer.account)
    ]);
    const open = this.displayed.filter(
      (mail) => !mail.automatic && !isOwn(mail) && !answered.has(mail.messageId)
    );
    const times = await this.#postingTimes(open);
    const earlier = open.filter(({ urls }) => (times.get(urls[0] ?? "") ?? "") <= before);
    return this.lookUpAll(earlier.map(({ messageId }) => messageId));
  }
  /** Returns the Message-IDs of the mails that an account has answered with `/reply`. */
  async #answeredByCommand({ id }) {
    const entries = (await this.context.state.get(outboxKey(this.pull.url)))?.sendings ?? [];
    const sent = entries.filter(({ status }) => status === "open" || status === "done");
    const recorded = (this.discussion.answered ?? []).filter(
      ({ account, command }) => account === id && sent.some(({ commands }) => commands.includes(command))
    );
    const ownIds = this.posted.filter(({ author }) => author?.id === id).map((one) => `${one.id}`);
    const confirmations = sent.filter(({ name, digest }) => name === "the reply" && !digest).filter(({ commands }) => commands.some((key) => ownIds.includes(key.replace(/^.*:/, ""))));
    return [
      ...recorded.map(({ parent }) => parent),
      ...confirmations.flatMap(({ receipt }) => linksIn(receipt).map(messageIdFromUrl))
    ];
  }
  /** Returns when each comment or review that shows one of these mails was posted, by its URL. */
  async #postingTimes(mails) {
    const times = new Map(this.posted.map(({ url, createdAt }) => [url, createdAt]));
    if (mails.every(({ urls }) => times.has(urls[0] ?? ""))) return times;
    const route = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
    for (const review of await this.pull.repo.list(route, { pull_number: this.pull.number })) {
      times.set(review.html_url, review.submitted_at ?? "");
    }
    return times;
  }
};

// src/replies/reply-command/hunk.ts
var COMPARED_LINES = 4;
var QUOTED_LINES = 20;
var POSITIONS_A_FILE = 1e9;
function precedingLines(lines, end, side) {
  const other = side === "LEFT" ? "+" : "-";
  const near = lines.slice(Math.max(end - QUOTED_LINES, 0), end).filter(({ sign }) => sign !== other);
  return near.slice(-COMPARED_LINES).map(({ text }) => text.trimEnd()).reverse();
}
function findHunk(patches, position) {
  const shown = parseDiff(`diff --git a/x b/x
${position.hunk}`)[0]?.hunks.at(-1)?.lines ?? [];
  const wanted = position.line === void 0 ? void 0 : shown.at(-1);
  const neighbours = precedingLines(shown, shown.length - 1, position.side);
  let best;
  for (const patch of patches) {
    const files = parseDiff(patch.diff);
    const file = files.find(({ path, oldPath }) => [path, oldPath].includes(position.path));
    if (!file) continue;
    const [title = ""] = file.header;
    let at = files.indexOf(file) * POSITIONS_A_FILE;
    if (!wanted) best = { patch, quote: () => [title], score: 0, at };
    for (const { header, lines } of file.hunks) {
      lines.forEach((line, index) => {
        at++;
        if (line.text.trimEnd() !== wanted?.text.trimEnd()) return;
        const agreeing = precedingLines(lines, index, position.side).filter(
          (text, n) => text === neighbours[n]
        );
        const distance = Math.abs(
          position.side === "LEFT" ? line.left - wanted.left : line.right - wanted.right
        );
        const score = (line.sign === wanted.sign ? COMPARED_LINES + 1 : 0) + agreeing.length + 1 / (2 + distance);
        const quote = () => {
          const start = Math.max(index + 1 - QUOTED_LINES, 0);
          const body = lines.slice(start, index + 1).map(({ sign, text }) => sign + text);
          return [title, header, ...start ? ["[...]"] : [], ...body];
        };
        if (score >= (best?.score ?? 0)) best = { patch, quote, score, at };
      });
    }
  }
  return best && { patch: best.patch, quote: best.quote().join("\n"), position: best.at };
}
function withoutOverlap(quote, previous, distance) {
  const [title, header = "", ...body] = quote.split("\n");
  const [previousTitle, previousHeader] = previous.split("\n");
  if (title !== previousTitle) return quote;
  const lines = header === previousHeader ? body.slice(Math.max(body.length - distance, 0)) : [header, ...body];
  return lines.join("\n");
}
var quoteOfUnsentLine = ({ path, line, hunk }) => [`${path}:`, ...line === void 0 ? [] : hunk.split("\n").slice(-COMPARED_LINES)].join("\n");

// src/replies/reply-command/body.ts
function quoteFor(section, previous) {
  const { text = "", position = 0 } = section;
  if (quotesParent(section) || previous?.text === text && !quotesParent(previous))
    return void 0;
  if (!section.isHunk || !previous?.isHunk || quotesParent(previous)) return text;
  return withoutOverlap(text, previous.text ?? "", position - (previous.position ?? 0));
}
var quotesParent = ({ blocks, text = "" }) => blocks.some(
  (block) => block.isQuote && findQuoted(extractQuotedMail(block.text), [{ thread: true, text }])
);
function writeBody(sections, attribution, expand) {
  const placed = sections.filter(({ position }) => position !== void 0).sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  const quoting = placed.length ? placed : sections;
  const general = sections.filter((section) => !quoting.includes(section));
  const parts = [
    ...general.map(({ blocks }) => writeAnswer(blocks, void 0, expand)),
    attribution,
    ...quoting.map(
      (section, index) => writeAnswer(section.blocks, quoteFor(section, quoting[index - 1]), expand)
    )
  ];
  return `${parts.filter(Boolean).join("\n\n")}
`;
}

// src/replies/reply-command/mail.ts
var MAX_RECIPIENTS = 90;
var subjectOfAnswer = ({ subject }) => plainSubject(`Re: ${subject}`);
function describeParent({ pull, versions, last }, mail) {
  const { messageId, record } = mail;
  const sent = versions.flatMap((version2) => version2.mails.map((below2) => ({ version: version2, below: below2 })));
  const { version = last, below } = sent.find(({ below: below2 }) => [messageId, record.below].includes(below2.messageId)) ?? sent.findLast(({ below: below2 }) => below2.commit === record.originalCommit) ?? {};
  const subject = record.reply?.subject ?? below?.subject ?? last.mails[0]?.subject ?? pull.title;
  return { ...mail, version, below, subject };
}
function attributionOf(parent, author) {
  const { reply: reply2 } = parent.record;
  const isSent = parent.below?.messageId === parent.messageId;
  const sentAt = Date.parse(parent.version.sentAt);
  const date = reply2?.date ?? (isSent && sentAt ? dateHeader(sentAt) : void 0);
  const writer = reply2?.from ?? (isSent ? author : void 0);
  const name = (writer ? writer.name || writer.address : parent.legacyMail?.name) ?? "";
  return oneLine(`${date ? `On ${date}` : "Earlier"}, ${name || "you"} wrote:`);
}
function recipientsOf({ config }, pull, parent, participants) {
  const { reply: reply2 } = parent.record;
  const address = reply2?.list ?? parent.version.list;
  const list = findList(allLists(config), address) ?? { address };
  const excluded = [config.sender.address, ...list.aliases ?? []];
  const usable = (mailboxes) => mailboxes.filter((one) => isAddress(one.address) && !isNoreply(one.address)).filter((one) => !excluded.some((other) => equalsIgnoringCase(one.address, other))).slice(0, MAX_RECIPIENTS);
  const toList = { name: "", address };
  const copied = parent.legacyMail ? parseDescription(pull.body).cc : [];
  const from = reply2 ? [reply2.from] : copied.filter(({ name }) => name && name === parent.legacyMail?.name);
  const writers = usable(reply2?.replyTo.length ? reply2.replyTo.slice(0, 5) : from);
  const seriesCc = !reply2 || reply2.lacksRecipients ? [...parent.version.cc, ...copied] : [];
  const others = [...reply2 ? [reply2.from, ...reply2.recipients] : [], ...seriesCc];
  return {
    list,
    to: writers.length ? writers : [toList],
    cc: usable([toList, ...participants, ...others])
  };
}
function referencesOf({ record, version, below, messageId }) {
  const ancestors = record.reply?.references ?? [version.mails[0]?.messageId, below?.messageId];
  return [...ancestors.flatMap((id) => id ?? []), messageId];
}
function threadOf({ record }, threads) {
  if (new Set(threads).size > 1) return void 0;
  const ofParent = new Set(record.reply?.parts.flatMap(({ thread }) => thread ?? []));
  return threads[0] ?? (ofParent.size > 1 ? void 0 : record.issueCommentId);
}
async function composeReply(mails, input) {
  const { context, pull } = mails;
  const { sender } = context.config;
  const { sections, writer, author, isByAuthor } = input;
  const parent = describeParent(mails, input.parent);
  const body = await withReferences(
    pull.repo,
    (expand) => writeBody(sections, attributionOf(parent, author), expand),
    sections.flatMap(({ text = "" }) => text.match(/^[> ]*[+-].*/gm) ?? [])
  );
  const time = Date.now();
  const messageId = `reply.${pullSlug(context, pull)}.${input.commentId}.${time}.${sender.address}`;
  const participants = author && !isByAuthor ? [writer, author] : [writer];
  const { list, to, cc } = recipientsOf(context, pull, parent, participants);
  const mail = composeMail({
    sender,
    onBehalfOf: writer,
    to,
    cc,
    mustReach: list.address,
    subject: subjectOfAnswer(parent),
    time,
    messageId,
    references: referencesOf(parent),
    transferEncoding: context.config.mail["transfer-encoding"],
    body
  });
  const limit = context.config.mail["max-bytes"];
  if (wireSize(mail) > limit) throw new UserError(tooLarge(wireSize(mail), limit));
  const commit = parent.below ? parent.below.commit : parent.record.originalCommit;
  const version = parent.record.version ?? parent.version.version;
  const below = parent.record.below ?? parent.below?.messageId;
  const { aside } = parent.record;
  const found = readTrailers(aside ? "" : body, writer);
  const trailers = found.trailers.filter((trailer) => isGivenBy(trailer, writer));
  const origin = {
    messageId,
    below,
    commit,
    version,
    sender: writer.address,
    link: mailUrl(list, messageId)
  };
  const given = givenInMail({ ...found, trailers }, origin);
  const answered = {
    messageId: parent.messageId,
    subject: parent.subject,
    writer: writerOf(parent)
  };
  return {
    mail,
    confirmation: {
      list,
      messageId,
      parent: answered,
      recipients: mail.recipients,
      hasTrailer: trailers.some((trailer) => !isNak(trailer))
    },
    async record(transaction) {
      const issueCommentId = threadOf(parent, input.threads);
      const known = { originalCommit: commit, issueCommentId, version, below, aside };
      transaction.set(mailKey(messageId), {
        messageID: messageId,
        pullRequestURL: pull.url,
        ...known
      });
      const sent = {
        messageId,
        from: writer.address,
        name: writer.name,
        version,
        subject: subjectOfAnswer(parent),
        byAuthor: isByAuthor,
        acknowledgement: isAcknowledgement(body, participants) || void 0
      };
      await transaction.change(
        discussionKey(pull.url),
        (discussion) => withGivenTrailers(withSentReply(discussion, sent), [given])
      );
    }
  };
}
var writerOf = ({ record: { reply: reply2 }, legacyMail }) => reply2 ? reply2.from.name || reply2.from.address : legacyMail?.name;

// src/replies/reply-command/parent.ts
var SeveralParentsError = class extends UserError {
  constructor(candidates) {
    super("The reply could answer several mails.");
    this.candidates = candidates;
  }
  candidates;
};
function onlyOne(candidates) {
  if (candidates.length > 1) throw new SeveralParentsError(candidates);
  return candidates[0];
}
function precedesInThread({ threads, urls }, { id, thread }) {
  const comments = urls.flatMap((url) => /#discussion_r(\d+)$/.exec(url)?.[1] ?? []).map(Number);
  return threads.includes(thread) && (!comments.length || comments.some((shown) => shown < id));
}
var hasQuote = (quote, text = "") => !!findQuoted(quote, [{ thread: true, text }]);
function sourcesOf(quote, mails) {
  const ownWords = (text = "") => text.replace(/^>.*\n?/gm, "");
  const best = findQuoted(
    quote,
    mails.map((mail) => ({ thread: mail, text: mail.text ?? "" }))
  );
  if (!best) return [];
  const letters = (text) => text.replace(/[\s>]/g, "");
  const wanted = letters(quote.replace(/^> ?>.*/gm, ""));
  const exact = mails.filter(({ text }) => wanted && letters(ownWords(text)).includes(wanted));
  return exact.length ? exact : [best];
}
function idsInHeading(quote) {
  return [...quote.matchAll(/mailto:\S*?In-Reply-To=([^&\s)]+)/g)].map(
    ([, encoded = ""]) => (new URLSearchParams(`id=${encoded}`).get("id") ?? "").replace(/^<|>$/g, "")
  );
}
var ParentResolver = class {
  constructor(mails, query) {
    this.mails = mails;
    this.query = query;
    this.#typedQuotes = query.parsed.blocks.flatMap(({ isQuote, text }) => isQuote ? text : []);
    this.#quotes = this.#typedQuotes.map(extractQuotedMail).filter(Boolean);
  }
  mails;
  query;
  #typedQuotes;
  #quotes;
  /** In a review thread: the mail of that thread that is linked or quoted, or else its newest. */
  async inReviewThread() {
    const { place } = this.query;
    if (!place || place.thread === place.id) return void 0;
    this.mails.checkRecorded(({ thread, id }) => thread === place.thread && id < place.id);
    const here = this.mails.displayed.filter((mail2) => precedesInThread(mail2, place));
    const [newest] = here;
    if (!newest) return void 0;
    const pointedAt = await this.pointedAt();
    const named = pointedAt ?? (await this.#quotedAmong(here))[0];
    const chosen = here.find(({ messageId }) => messageId === named?.messageId) ?? newest;
    const mail = await this.mails.lookUp(chosen.messageId, place.thread);
    const position = mail?.record.reply?.parts.findIndex(({ thread }) => thread === place.thread);
    const isPointedAt = pointedAt?.messageId === chosen.messageId;
    return mail && { ...mail, isPointedAt, position: position ?? 0 };
  }
  /** The mail that the comment's first line names. Throws if it names one that is not known. */
  async pointedAt() {
    const { context, last } = this.mails;
    const { pointer } = this.query.parsed;
    if (!pointer) return void 0;
    const isUrl = /^https?:\/\//.test(pointer);
    const [mail] = await (isUrl ? this.mails.linkedBy([pointer], allLists(context.config)) : this.mails.lookUpAll([pointer]));
    if (mail) return { ...mail, isPointedAt: true };
    if (isUrl && !messageIdFromUrl(pointer) && !hidesMessageId(pointer)) return void 0;
    throw new UserError(unknownMail(pointer, await hasMailSource(context, last.list)));
  }
  /** The mail from the list that the comment quotes. */
  async quoted() {
    const mail = onlyOne(await this.#quotedAmong(this.mails.displayed));
    if (!mail || this.query.parsed.isByMail) return mail;
    const [quote = ""] = this.#quotes;
    const parts = (mail.record.reply?.parts ?? []).map(({ text: text2 }, thread) => ({ thread, text: text2 }));
    const part = findQuoted(quote, parts) ?? 0;
    const { text = "" } = parts[part] ?? {};
    const offset = text.replace(/[\s>]/g, "").indexOf(quote.replace(/[\s>]/g, "").slice(-30));
    return { ...mail, position: part + Math.max(offset, 0) / (text.length + 1) };
  }
  /** The mail that the writer's own text links to. */
  async linked() {
    const { blocks, isByMail } = this.query.parsed;
    const own = blocks.filter(({ isQuote }) => !isQuote || !isByMail);
    return onlyOne(await this.mails.linkedBy(own.flatMap(({ text }) => linksIn(text))));
  }
  /** In the conversation: the patch or the cover letter that the comment quotes. */
  async quotedSeries() {
    if (!this.#quotes.length || this.query.place) return void 0;
    const patches = (await this.#sentPatches()).map(({ mail, commit, diff }) => ({
      messageId: mail.messageId,
      record: {},
      text: `${commit.message}
${diff}`
    }));
    const patch = onlyOne(this.#sourcesOfQuotes(patches));
    if (patch) return this.#sentMail(patch.messageId, { text: patch.text });
    const cover = await this.query.readCoverText();
    return this.#quotes.some((quote) => hasQuote(quote, cover)) ? this.firstMail() : void 0;
  }
  /** On a line of the diff: the patch that the line comes from, if a sent patch has it. */
  async patchOfLine() {
    const { place } = this.query;
    if (!place) return void 0;
    const patches = await this.#sentPatches();
    const count = patches.findIndex(({ commit }) => commit.id === place.commit) + 1;
    const found = findHunk(patches.slice(0, count || void 0), place);
    if (!found) return void 0;
    const { patch, quote: text, position } = found;
    return this.#sentMail(patch.mail.messageId, { text, position, isHunk: true });
  }
  /** The only mail from the list that the writer has not answered yet. */
  async unanswered() {
    const { writer, createdAt, place } = this.query;
    this.mails.checkRecorded((comment) => comment.createdAt <= createdAt);
    const mail = onlyOne(await this.mails.unansweredBy(writer, createdAt));
    return mail && { ...mail, unquotedLine: place };
  }
  /** The fallback: the first mail of the last version, which is its cover letter if it has one. */
  firstMail() {
    return this.#sentMail(this.mails.last.mails[0]?.messageId ?? "");
  }
  /** The cover letter, for a line that no sent patch has. That line is quoted after all others. */
  async coverForLine() {
    const { place } = this.query;
    if (!place) return void 0;
    const text = quoteOfUnsentLine(place);
    return { ...await this.firstMail(), text, position: Number.MAX_SAFE_INTEGER };
  }
  async #sentMail(messageId, fields) {
    return { messageId, record: {}, ...await this.mails.lookUp(messageId), ...fields };
  }
  /** Returns those of these mails that the comment's quotes can be from, newest first. */
  async #quotedAmong(shown) {
    if (!this.#typedQuotes.length) return [];
    const mails = await this.mails.lookUpAll(shown.map(({ messageId }) => messageId));
    const named = this.#typedQuotes.flatMap(idsInHeading);
    if (!named.length && this.query.parsed.isByMail) {
      const links = this.#typedQuotes.flatMap(linksIn);
      const toComments = links.filter((url) => url.startsWith(this.mails.pull.url));
      named.push(...(await this.mails.linkedBy(toComments)).map(({ messageId }) => messageId));
    }
    const exact = mails.filter(({ messageId }) => named.includes(messageId));
    return exact.length ? exact : this.#sourcesOfQuotes(mails);
  }
  /** Returns the mails that have all of the comment's quotes or, if none has, any of them. */
  #sourcesOfQuotes(mails) {
    const sources = this.#quotes.map((quote) => sourcesOf(quote, mails));
    const known = this.#quotes.filter((_, index) => sources[index]?.length);
    const withAny = mails.filter((mail) => sources.flat().includes(mail));
    const withAll = withAny.filter(({ text }) => known.every((quote) => hasQuote(quote, text)));
    if (withAny.length) return withAll.length ? withAll : withAny;
    return this.#quotes.length > 1 ? sourcesOf(this.#quotes.join("\n"), mails) : [];
  }
  /** Fetches the patches of the version that the comment was written on, or else of the last one. */
  #sentPatches() {
    const { versions, last } = this.mails;
    const commit = this.query.place?.commit ?? "";
    return this.mails.patchesOf(versions.findLast((v) => commitsOf(v).includes(commit)) ?? last);
  }
};
async function chooseParent(mails, query, isInWholeReview = false) {
  const resolver = new ParentResolver(mails, query);
  return await resolver.inReviewThread() ?? await resolver.pointedAt() ?? await resolver.quoted() ?? await resolver.linked() ?? await resolver.quotedSeries() ?? await resolver.patchOfLine() ?? (isInWholeReview ? void 0 : await resolver.unanswered()) ?? await resolver.coverForLine() ?? {
    ...await resolver.firstMail(),
    isFallback: true
  };
}

// src/replies/reply-command/index.ts
var KEPT_ANSWERS = 1e3;
var isSummary = ({ review, place }) => !!review && !place;
function askWhichMail(mails, candidates, { blocks, isByMail }) {
  const optionFor = (mail) => ({
    pointer: `<${mail.messageId}>`,
    subject: describeParent(mails, mail).subject,
    writer: writerOf(mail),
    text: mail.text
  });
  const cover = optionFor({ messageId: mails.last.mails[0]?.messageId ?? "", record: {} });
  const own = (isByMail ? withoutNotification(blocks, "") : blocks).map(({ text }) => text);
  return whichMail(candidates.map(optionFor), cover, own.join("\n").trim());
}
async function placeComment(mails, shared, comment, isInWholeReview) {
  const { place, createdAt } = comment;
  const parsed = parseReply(comment.text, place?.lines);
  const mayBeEmpty = isInWholeReview && !place;
  if (!mayBeEmpty && !writeAnswer(parsed.blocks)) throw new UserError(nothingToSay());
  const query = { ...shared, parsed, place, createdAt };
  const parent = await chooseParent(mails, query, isInWholeReview).catch((error) => {
    if (!(error instanceof SeveralParentsError)) throw error;
    throw new UserError(askWhichMail(mails, error.candidates, parsed));
  });
  const isLastCover = parent.messageId === mails.last.mails[0]?.messageId;
  const text = parent.text ?? (isLastCover ? await shared.readCoverText() : "");
  const typed = parsed.blocks.map(
    (block, index) => parent.isPointedAt && !index ? { ...block, text: block.text.replace(/^\s*\S+ */, "") } : block
  );
  const blocks = parsed.isByMail ? withoutNotification(typed, text) : typed;
  const { position, isHunk, isFallback } = parent;
  const isEmpty = !writeAnswer(blocks);
  if (parent.unquotedLine)
    blocks.unshift({ isQuote: false, text: aboutLine(parent.unquotedLine) });
  return { comment, parent, blocks, text, position, isHunk, isFallback, isEmpty };
}
function chooseCombined(first, all) {
  const reviewsOf = (some) => some.flatMap((one) => one.comment.review ?? []);
  const parentsOf = (some) => some.filter(({ position }) => position !== void 0).map(({ parent }) => parent);
  let chosen = [first];
  for (let count = 0; count < chosen.length; ) {
    count = chosen.length;
    const [reviews, ids] = [reviewsOf(chosen), parentsOf(chosen).map(({ messageId }) => messageId)];
    chosen = all.filter(
      (one) => one === first || reviews.includes(one.comment.review ?? 0) || one.position !== void 0 && ids.includes(one.parent.messageId)
    );
  }
  return chosen.map((one) => {
    if (!one.isFallback || !isSummary(one.comment)) return one;
    const [parent, ...others] = parentsOf(
      chosen.filter(({ comment }) => comment.review === one.comment.review)
    );
    const isOnly = parent && others.every(({ messageId }) => messageId === parent.messageId);
    return isOnly ? { ...one, parent } : one;
  });
}
function groupByParent(mails, chosen) {
  const order = mails.versions.flatMap(
    (version) => version.mails.map(({ messageId }) => messageId)
  );
  const groups = /* @__PURE__ */ new Map();
  for (const one of chosen.filter(({ isEmpty }) => !isEmpty)) {
    const { parent } = one;
    const earlier = groups.get(parent.messageId)?.sections ?? [];
    groups.set(parent.messageId, { parent, sections: [...earlier, one] });
  }
  return [...groups.values()].sort(
    (a, b) => order.indexOf(a.parent.messageId) - order.indexOf(b.parent.messageId)
  );
}
async function buildReply(context, { pull, commenter, comment, waiting, readCoverText: readCoverText2 }) {
  const isByAuthor = pull.author?.id === commenter.id;
  const [mails, writer, otherAuthor] = await Promise.all([
    KnownMails.read(context, pull),
    identityOf(pull, commenter.login),
    pull.author && !isByAuthor ? identityOf(pull, pull.author.login) : void 0
  ]);
  if (!writer) throw new UserError(noAddress());
  const shared = { writer: { account: commenter, address: writer.address }, readCoverText: readCoverText2 };
  const comments = [comment, ...waiting];
  const place = (one) => {
    const review = comments.filter((other) => one.review && other.review === one.review);
    return placeComment(mails, shared, one, review.length > 1 && review.some(isSummary));
  };
  const first = await place(comment);
  const placed = [];
  const refusedReviews = /* @__PURE__ */ new Set();
  for (const other of waiting) {
    try {
      placed.push(await place(other));
    } catch (error) {
      const isInReview = isSummary(comment) && other.review === comment.review;
      if (!(error instanceof UserError) || isInReview) throw error;
      const hasSummary = waiting.some((one) => isSummary(one) && one.review === other.review);
      if (hasSummary) refusedReviews.add(other.review);
    }
  }
  const others = placed.filter((one) => !refusedReviews.has(one.comment.review));
  const chosen = chooseCombined(first, [first, ...others]);
  const groups = groupByParent(mails, chosen);
  if (!groups.length) throw new UserError(nothingToSay());
  const people = { writer, author: isByAuthor ? writer : otherAuthor, isByAuthor };
  const replies = await Promise.all(
    groups.map(({ parent, sections }) => {
      const threads = sections.map((section) => section.comment.place?.thread);
      const commentId = sections[0]?.comment.id ?? comment.id;
      return composeReply(mails, { parent, sections, commentId, threads, ...people });
    })
  );
  const hasSource = await hasMailSource(context, replies[0]?.confirmation.list.address ?? "");
  const answered = groups.map(({ parent }) => ({
    parent: parent.messageId,
    account: commenter.id,
    command: comment.key
  }));
  return {
    mails: replies.map(({ mail }) => mail),
    receipt: paragraphs(
      ...replies.map(({ confirmation }) => replied(confirmation)),
      chosen.length > 1 && combined(chosen.map((one) => one.comment.url)),
      !hasSource && listNotRead()
    ),
    included: waiting.filter((other) => chosen.some((one) => one.comment === other)),
    async record(transaction) {
      for (const reply2 of replies) await reply2.record(transaction);
      await transaction.change(discussionKey(pull.url), (discussion) => ({
        ...discussion,
        answered: [...discussion?.answered ?? [], ...answered].slice(-KEPT_ANSWERS)
      }));
    }
  };
}

// src/commands/reply.ts
async function readCoverText({ state }, pull) {
  const [record, outbox, template] = await Promise.all([
    state.get(pullKey(pull.url)),
    state.get(outboxKey(pull.url)),
    readTemplate(pull.repo, pull.base.branch)
  ]);
  const sent = outbox?.lastSent;
  const { title, body } = sent && sent.version === record?.iteration ? sent.wording : pull;
  return parseDescription(body, { template }).text || title;
}
var reply = async (context, invocation) => {
  const { pull, commenter, key, text, onClaim } = invocation;
  await context.state.prefetch([...stateKeysFor(pull.url, key), discussionKey(pull.url)]);
  const comment = toReplyComment(invocation.comment, text);
  const { digest } = comment;
  let coverText;
  return sendOnce(context, { pull, key, onClaim, digest, findWithdrawal }, async () => {
    const { waiting, leftOut } = await findWaitingReplies(context, invocation);
    const { mails, record, included, receipt } = await buildReply(context, {
      pull,
      commenter,
      comment,
      waiting,
      readCoverText: () => coverText ??= readCoverText(context, pull)
    });
    const tooMany = describeTooManyRecipients(context.config, mails);
    if (tooMany) throw new UserError(replyToTooMany(tooMany));
    const reviews = [comment, ...included].map(({ review }) => review);
    const unsent = leftOut.filter((review) => reviews.includes(review)).length;
    const answer = paragraphs(
      withThreadLink(receipt, invocation.comment),
      unsent > 0 && leftOutOfReview(unsent)
    );
    const combined2 = included.map((other) => ({ key: other.key, digest: other.digest }));
    return withSendLimits(context, invocation, {
      name: "the reply",
      mails,
      record,
      receipt: withSharedKeys(
        answer,
        combined2.map((other) => other.key)
      ),
      combined: combined2.length ? combined2 : void 0
    });
  });
};
export {
  reply
};
