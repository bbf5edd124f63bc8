import {
  findHeaderBlock
} from "./mail-incoming-header-block.js";
import {
  DuplicateCheck,
  formatPullRef,
  toComment
} from "./run-context.js";
import {
  toAccount,
  withKey
} from "./github-bot.js";
import {
  hasStatus,
  ignoreStatus
} from "./github-client.js";
import {
  isAddress
} from "./mail-address.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine
} from "./util-text.js";

// src/github/reviews.ts
var COMMENTS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
var REVIEWS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
var OF_REVIEW = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews/{review_id}/comments";
var toReviewComment = (json) => ({
  ...toComment(json),
  thread: Number(json.in_reply_to_id ?? json.id)
});
var toReview = ({ user, body, html_url }) => ({
  author: toAccount(user),
  body,
  url: html_url
});
var Reviews = class {
  /** Set `isBatch` to post many comments with few requests, and call `finishBatch` afterwards. */
  constructor(bot, pull, isBatch = false) {
    this.bot = bot;
    this.pull = pull;
    this.#check = new DuplicateCheck(isBatch);
  }
  bot;
  pull;
  #comments;
  #reviews;
  #check;
  /** Lists the review comments of all authors, oldest first. */
  async all() {
    return (this.#comments ?? await this.#readComments()).map(toReviewComment);
  }
  /** Finds the bot's review comment with this key. */
  async find(key) {
    return (await this.all()).find((comment) => this.bot.wrote(comment, key));
  }
  /** Finds the bot's review with this key. */
  async findReview(key) {
    const reviews = this.#reviews ?? await this.#readReviews();
    return reviews.map(toReview).find((review) => this.bot.wrote(review, key));
  }
  /** Posts a review with its inline comments. GitHub accepts all of it or nothing. */
  async submit(commit, { key, body }, inlineComments) {
    const comments = inlineComments.map(({ key: key2, body: body2, ...line }) => ({
      ...line,
      body: withKey(body2, key2)
    }));
    const review = { commit_id: commit, event: "COMMENT", body: withKey(body, key) };
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews",
      { pull_number: this.pull.number, ...review, comments },
      {
        what: `review ${formatPullRef(this.pull)} (${key})`,
        onUnknownOutcome: async () => (await this.#readReviews()).find((json) => this.bot.wrote(toReview(json), key))
      }
    );
    const created = await this.#settle(write);
    if (created === "refused") return false;
    if (!created) return true;
    if (!this.#reviews?.includes(created)) this.#reviews?.push(created);
    const ofReview = { pull_number: this.pull.number, review_id: Number(created.id) };
    const listNew = () => this.pull.repo.list(OF_REVIEW, ofReview);
    await this.#notePosted(inlineComments, listNew);
    return true;
  }
  /** Starts a thread on a line, or on a whole file. */
  start(commit, place, keyed) {
    const where = "line" in place ? place : { ...place, subject_type: "file" };
    const body = withKey(keyed.body, keyed.key);
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments",
      { pull_number: this.pull.number, commit_id: commit, ...where, body },
      this.#writeOptions(keyed)
    );
    return this.#finishPost(write, keyed);
  }
  /** Posts a reply in an existing thread. */
  answer(thread, keyed) {
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies",
      { pull_number: this.pull.number, comment_id: thread, body: withKey(keyed.body, keyed.key) },
      this.#writeOptions(keyed)
    );
    return this.#finishPost(write, keyed);
  }
  /** Deletes the newer copies of the batch's comments, if another run has posted them too. */
  async finishBatch() {
    const keys = this.#check.takePostponed();
    if (keys.length) await this.#deleteCopies(await this.#readComments(), keys);
  }
  /** Returns the options for posting a review comment: after a lost response, look for its key. */
  #writeOptions({ key }) {
    return {
      what: `comment on the diff of ${formatPullRef(this.pull)} (${key})`,
      onUnknownOutcome: async () => (await this.#readComments()).find((json) => this.bot.wrote(toComment(json), key))
    };
  }
  /** Awaits a post, and returns what it has created. That is undefined in a dry run. */
  async #settle(write) {
    try {
      const created = await write;
      this.bot.learn(created?.user?.login);
      return created;
    } catch (error) {
      if (hasStatus(error, 404, 422)) return "refused";
      this.#comments = this.#reviews = void 0;
      throw error;
    }
  }
  /** Awaits the post of one comment, and returns false if GitHub rejected it. */
  async #finishPost(write, keyed) {
    const created = await this.#settle(write);
    if (created === "refused") return false;
    if (created) await this.#notePosted([keyed], () => Promise.resolve([created]));
    return true;
  }
  /**
   * Adds new comments to the cached list. Unless that can wait, it also deletes duplicates, because
   * another run may have posted the same comments at the same time.
   */
  async #notePosted(written, listNew) {
    const keys = written.map(({ key }) => key);
    const before = this.#comments;
    const knownIds = new Set(before?.map(({ id }) => id));
    const isNew = ({ id }) => !knownIds.has(id);
    this.#comments = void 0;
    if (before && this.#check.postpone(keys)) {
      this.#comments = [...before, ...(await listNew()).filter(isNew)];
      return;
    }
    const all = await this.#readComments();
    const added = all.filter((json) => isNew(json) && this.bot.wrote(toComment(json)));
    const hasOtherRun = added.length > keys.length;
    if (before) this.#check.noteResult(hasOtherRun);
    if (hasOtherRun) this.#reviews = void 0;
    await this.#deleteCopies(all, keys);
  }
  async #deleteCopies(all, keys) {
    for (const { id } of this.bot.newerCopies(all.map(toComment), keys)) {
      const removal = this.pull.repo.write(
        "DELETE /repos/{owner}/{repo}/pulls/comments/{comment_id}",
        { comment_id: id },
        {
          what: `remove a duplicate comment from ${formatPullRef(this.pull)}`,
          onUnknownOutcome: "repeat"
        }
      );
      await ignoreStatus([404], removal);
    }
  }
  async #readComments() {
    const { repo, number } = this.pull;
    await this.bot.identify(repo);
    return this.#comments = await repo.list(COMMENTS, { pull_number: number });
  }
  async #readReviews() {
    const { repo, number } = this.pull;
    await this.bot.identify(repo);
    return this.#reviews = await repo.list(REVIEWS, { pull_number: number });
  }
};

// src/replies/trailers/parse.ts
import { distance } from "../vendor/fastest-levenshtein.js";

// src/replies/trailers/own-text.ts
var MAX_LINE_LENGTH = 300;
var END_OF_OWN_TEXT = /^(?:-- $|From [\da-f]{40} |Subject: (?:\[[^\]]{0,80}\] ?){0,5}\[[^\]]*PATCH|-{2,20} ?Forwarded message|Begin forwarded message:)/i;
var ORIGINAL_MESSAGE = /^(?:-{2,20} ?Original message|Sent: .*\d)/i;
var SCISSORS = /^[- ]{2,80}(?:>8|8<|✂)[- <>8]{2,80}$/;
var DIFF = /^(?:diff --git |Index: \S+$)/;
var isQuoted = (line = "") => line.startsWith(">");
function endOfHeaderBlock(lines, start) {
  let at = start + 1;
  while (lines[at]?.trim() && !isQuoted(lines[at])) at++;
  while (lines[at]?.trim() === "") at++;
  return at;
}
function endOfOwnText(lines) {
  const lastDiff = lines.findLastIndex((line) => DIFF.test(line));
  const isSnip = (at) => at > lastDiff && lines.slice(Math.max(at - 2, 0), at).some(isQuoted);
  const block = findHeaderBlock(lines);
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    if (line.length > MAX_LINE_LENGTH) continue;
    if (END_OF_OWN_TEXT.test(line) || SCISSORS.test(line) && !isSnip(at)) return at;
    if (at !== block?.from && !ORIGINAL_MESSAGE.test(line)) continue;
    const original = endOfHeaderBlock(lines, at === block?.from ? block.to - 1 : at);
    if (!isQuoted(lines[original])) return at;
    at = original;
  }
  return lines.length;
}
function withoutPatchTrailers(lines) {
  const dashes = lines.lastIndexOf("---");
  if (dashes < 0) return lines;
  const block = lines.slice(lines.lastIndexOf("", dashes) + 1, dashes);
  const isPatch = block.some((line) => /^Signed-off-by:/i.test(line));
  return isPatch ? lines.slice(0, dashes - block.length) : lines;
}
function splitOwnText(body) {
  const all = body.split(/\r?\n/, LIMITS.incomingMailLines);
  const end = endOfOwnText(all);
  const [lines, rest] = [all.slice(0, end), all.slice(end)];
  const diff = lines.findIndex((line) => DIFF.test(line));
  if (diff < 0) return { own: lines, rest };
  const below = lines.slice(diff).filter((line) => !/^[\s+-]/.test(line));
  const hasPatch = below.some((line) => /^Signed-off-by:/i.test(line));
  return { own: [...withoutPatchTrailers(lines.slice(0, diff)), ...hasPatch ? [] : below], rest };
}

// src/replies/trailers/trailer.ts
var TRAILER = /^(reviewed|acked|tested|nac?ked)-by ?: ?([^<>]*)(?:<([^<>]+)>)?(?:\.| ?((?:#|\/\/).+|\(.+\)|\[.+\]))?$/i;
function unmangle(line) {
  const visible = line.normalize("NFC").replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060]/g, "");
  return oneLine(visible).replace(/^(\w+)[‐‑–]by/i, "$1-by").replace(/^([\w-]+ ?)：/, "$1:").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replace(/\[([^\s[\]]+@[^\s[\]]+)\]\(mailto:[^\s()]*\)/i, "$1").replace(/(@[^\s<>[(]+>?) ?[<[(] ?mailto: ?[^\s<>\])]* ?[>\])]/i, "$1").replace(/[<[] ?mailto: ?([^\s<>\]]+) ?[>\]]/i, "<$1>").replace(/< ?([^\s<>]+) ?<\1> ?>/, "<$1>").replace(/<[< ]*([^\s<>]+)[> ]*>/, "<$1>");
}
function parseTrailer(line) {
  if (line.length > MAX_LINE_LENGTH || line.includes("://")) return void 0;
  const [, typed, before = "", inBrackets, note = ""] = TRAILER.exec(unmangle(line)) ?? [];
  const kind = typed?.toLowerCase().replace("naked", "nacked");
  const [name, address] = inBrackets ? [before.trim(), inBrackets] : ["", before];
  return kind && isAddress(address) ? { kind, name, address, note } : void 0;
}
function normalizeTrailer(line) {
  const trailer = parseTrailer(line);
  if (!trailer) return void 0;
  const { kind, name, address, note } = trailer;
  const person = name ? `${name} <${address}>` : `<${address}>`;
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}-by: ${person}${note && ` ${note}`}`;
}
function trailerKey(line) {
  const trailer = parseTrailer(line);
  return trailer && `${trailer.kind} ${trailer.address.toLowerCase()}`;
}
var isNak = (trailer) => trailer.startsWith("Nacked-by:");
function sameAddress(one, other) {
  const split = (address) => address.toLowerCase().replace(/\+[^@]*@/, "@").split("@");
  const [[user, host = ""], [otherUser, otherHost = ""]] = [split(one), split(other)];
  const parent = (domain) => domain.slice(domain.indexOf(".") + 1);
  return user === otherUser && (host === otherHost || parent(host) === otherHost || host === parent(otherHost));
}
var PLAIN_LETTERS = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ı: "i"
};
var DIGRAPHS = { ä: "ae", ö: "oe", ü: "ue", ø: "oe", å: "aa" };
var wordsOf = (name, letters) => name.normalize("NFC").toLowerCase().replace(new RegExp("\\p{L}", "gu"), (letter) => letters[letter] ?? PLAIN_LETTERS[letter] ?? letter).normalize("NFKD").replace(/[\u0300-\u036F'’]/g, "").split(/[\s,".-]+/).filter(Boolean);
function isGivenBy(line, writer) {
  const trailer = parseTrailer(line);
  if (!trailer) return false;
  const sameName = [{}, DIGRAPHS].some((letters) => {
    const named = wordsOf(trailer.name.replace(/\([^()]*\)/g, " "), letters);
    const written = wordsOf(writer.name, letters);
    return named.length > 0 && named.every((word) => written.includes(word));
  });
  return sameName || sameAddress(trailer.address, writer.address);
}
function nameSamePerson(one, other) {
  const [first, second] = [parseTrailer(one), parseTrailer(other)];
  return !!first && !!second && isGivenBy(one, second) && isGivenBy(other, first);
}
function withTrailers(message, trailers) {
  if (!trailers.length) return message;
  const text = message.trimEnd();
  const start = text.lastIndexOf("\n\n");
  const last = start < 0 ? [] : text.slice(start + 2).split("\n");
  const isBlock = last.some((line) => /^(?:Signed-off-by: |\(cherry picked from )/i.test(line)) || /^[\w-]+: /.test(last[0] ?? "") && last.every((line) => /^(?:[\w-]+: |\s)/.test(line));
  return `${text}
${isBlock ? "" : "\n"}${trailers.join("\n")}
`;
}

// src/replies/trailers/parse.ts
var KEPT = { trailers: 20, nearMisses: 5 };
var KEYS = ["reviewedby", "ackedby", "testedby", "nackedby"];
var LOOSE_KEY = /^[*_`]{0,2}([a-z]{3,10})([-_ ]?)by\b[*_`]{0,2} ?([:;]?)/i;
var OTHER_FORM = /(?:\b(?:reviewed|n?acked|tested)-by|^[rat]-?b|^(?:review(?:ed)?|n?ack(?:ed)?|tested)) ?:.*\w@\w/i;
var QUOTED = /^(?:[>|]|\w{1,20}>)/;
var WHOLE_SERIES = /\b(?:(?:whole|entire|full|complete|rest of the) (?:patch[- ]?)?(?:series|set)|(?:for|to) (?:the|this) (?:patch[- ]?set|(?:patch )?series)|(?:all|both)(?: (?:of|the|\d+|three|four|five)){0,3} patches|for (?:both|all(?: of them| \d+)?) ?[:,]|patches \d+ ?(?:-|–|to|and|,) ?\d+|series (?:is|looks good)|^series:)/im;
function trailerAt(lines, at) {
  let text = lines[at] ?? "";
  if (text.length > MAX_LINE_LENGTH || !/by/i.test(text)) return void 0;
  for (const next of lines.slice(at + 1, at + 3)) {
    const isComplete = !!normalizeTrailer(text);
    if (isComplete || !next.trim() || QUOTED.test(next) || /:(?<!mailto:)/i.test(next)) break;
    text += ` ${next}`;
  }
  return normalizeTrailer(text);
}
function isNearMiss(line) {
  if (QUOTED.test(line)) return false;
  const [, word = "", separator, colon] = LOOSE_KEY.exec(line) ?? [];
  const typed = `${word.toLowerCase()}by`;
  const maxEdits = word.length > 5 ? 2 : 1;
  const hasKey = KEYS.some((key) => key[0] === typed[0] && distance(key, typed) <= maxEdits);
  const isMeant = line.includes("@") || !!colon && separator === "-";
  return hasKey && isMeant || OTHER_FORM.test(line);
}
function readTrailers(body, writer) {
  const { own, rest } = splitOwnText(body);
  const found = /* @__PURE__ */ new Map();
  const nearMisses = /* @__PURE__ */ new Set();
  own.forEach((line, at) => {
    const trailer = trailerAt(own, at);
    if (trailer && !found.has(trailerKey(trailer))) found.set(trailerKey(trailer), trailer);
    if (trailer || line.length > MAX_LINE_LENGTH) return;
    if (isNearMiss(oneLine(line))) nearMisses.add(oneLine(line));
  });
  for (const at of rest.keys()) {
    const trailer = trailerAt(rest, at);
    const isOwn = trailer && writer && isGivenBy(trailer, writer);
    if (isOwn && !found.has(trailerKey(trailer))) nearMisses.add(trailer);
  }
  const words = own.filter((line) => !QUOTED.test(line) && line.length <= MAX_LINE_LENGTH);
  return {
    trailers: [...found.values()].slice(0, KEPT.trailers),
    nearMisses: [...nearMisses].slice(0, KEPT.nearMisses),
    mentionsSeries: found.size > 0 && WHOLE_SERIES.test(words.join("\n").replace(/(?<=\w)\n(?=[a-z])/g, " "))
  };
}
var collectTrailers = (body) => readTrailers(body).trailers;

export {
  Reviews,
  splitOwnText,
  trailerKey,
  isNak,
  isGivenBy,
  nameSamePerson,
  withTrailers,
  readTrailers,
  collectTrailers
};
