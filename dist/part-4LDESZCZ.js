import {
  toComment,
  withKey
} from "./part-ES2IVJSS.js";
import {
  hasStatus,
  nameOf,
  toAccount,
  unless
} from "./part-FKBFPS4A.js";
import {
  isAddress
} from "./part-R4JOO4C5.js";
import {
  oneLine
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";

// src/github/reviews.ts
var COMMENTS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/comments";
var REVIEWS = "GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews";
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
  constructor(bot, pull) {
    this.bot = bot;
    this.pull = pull;
  }
  bot;
  pull;
  #comments;
  #reviews;
  /** Everyone's review comments, oldest first. */
  async all() {
    return (this.#comments ?? await this.#readComments()).map(toReviewComment);
  }
  async find(key) {
    return (await this.all()).find((comment) => this.bot.wrote(comment, key));
  }
  async findReview(key) {
    const reviews = this.#reviews ?? await this.#readReviews();
    return reviews.map(toReview).find((review) => this.bot.wrote(review, key));
  }
  /** GitHub takes the review with all its remarks, or nothing. */
  async submit(commit, { key, body }, remarks) {
    const comments = remarks.map(({ key: key2, body: body2, ...line }) => ({
      ...line,
      body: withKey(body2, key2)
    }));
    const review = { commit_id: commit, event: "COMMENT", body: withKey(body, key) };
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews",
      { pull_number: this.pull.number, ...review, comments },
      {
        what: `review ${nameOf(this.pull)} (${key})`,
        onDoubt: async () => (await this.#readReviews()).find((json) => this.bot.wrote(toReview(json), key))
      }
    );
    return this.#settle(write, remarks).finally(() => this.#reviews = void 0);
  }
  /** Starts a thread on a line, or on a whole file. */
  start(commit, place, keyed) {
    const where = "line" in place ? place : { ...place, subject_type: "file" };
    const body = withKey(keyed.body, keyed.key);
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments",
      { pull_number: this.pull.number, commit_id: commit, ...where, body },
      this.#options(keyed)
    );
    return this.#settle(write, [keyed]);
  }
  answer(thread, keyed) {
    const write = this.pull.repo.write(
      "POST /repos/{owner}/{repo}/pulls/{pull_number}/comments/{comment_id}/replies",
      { pull_number: this.pull.number, comment_id: thread, body: withKey(keyed.body, keyed.key) },
      this.#options(keyed)
    );
    return this.#settle(write, [keyed]);
  }
  #options({ key }) {
    return {
      what: `comment on the diff of ${nameOf(this.pull)} (${key})`,
      onDoubt: async () => (await this.#readComments()).find((json) => this.bot.wrote(toComment(json), key))
    };
  }
  /** Another run may have written the same at the same moment. The later copy is taken back. */
  async #settle(write, written) {
    try {
      this.bot.learn((await write)?.user?.login);
    } catch (error) {
      if (hasStatus(error, 404, 422)) return false;
      throw error;
    } finally {
      this.#comments = void 0;
    }
    const all = await this.all();
    const doubles = written.flatMap(
      ({ key }) => all.filter((c) => this.bot.wrote(c, key)).slice(1)
    );
    for (const { id } of doubles) {
      const removal = this.pull.repo.write(
        "DELETE /repos/{owner}/{repo}/pulls/comments/{comment_id}",
        { comment_id: id },
        { what: `remove a doubled comment from ${nameOf(this.pull)}`, onDoubt: "repeat" }
      );
      await unless([404], removal);
    }
    return true;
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

// src/replies/remarks/diff.ts
var ESCAPES = {
  a: "\x07",
  b: "\b",
  t: "	",
  n: "\n",
  v: "\v",
  f: "\f",
  r: "\r"
};
function unquote(path) {
  if (!path.startsWith('"')) return path.replace(/\t$/, "");
  const bytes = Buffer.from(path.slice(1, -1)).toString("latin1").replace(
    /\\([0-7]{3}|.)/g,
    (_, code) => code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : ESCAPES[code] ?? code
  );
  return Buffer.from(bytes, "latin1").toString();
}
function startFile(line) {
  const paths = line.slice("diff --git ".length);
  const path = unquote(paths.slice((paths.length + 1) / 2)).slice("b/".length);
  return { path, oldPath: path, header: [line], hunks: [] };
}
function addHeader(file, line) {
  file.header.push(line);
  const [, end, path = ""] = /^(?:rename|copy) (from|to) (.*)/s.exec(line) ?? [];
  if (end) file[end === "from" ? "oldPath" : "path"] = unquote(path);
}
function parseDiff(diff) {
  const files = [];
  let left = 0;
  let right = 0;
  for (const line of diff.split("\n")) {
    const file = files.at(-1);
    const hunk = file?.hunks.at(-1);
    const sign = line[0];
    if (line.startsWith("diff --git ")) {
      files.push(startFile(line));
    } else if (line.startsWith("@@ ")) {
      const [, from, fromCount, to, toCount] = /^@@ -(\d+)(?:(,0)|,\d+)? \+(\d+)(,0 )?/.exec(line) ?? [];
      left = Number(from) + (fromCount ? 1 : 0);
      right = Number(to) + (toCount ? 1 : 0);
      if (from) file?.hunks.push({ header: line, lines: [] });
    } else if (hunk && (sign === " " || sign === "+" || sign === "-")) {
      hunk.lines.push({ sign, text: line.slice(1), left, right });
      if (sign !== "+") left++;
      if (sign !== "-") right++;
    } else if (file && !hunk && line) {
      addHeader(file, line);
    }
  }
  return files;
}

// src/replies/remarks/target.ts
function targetOf(path, { sign, left, right }) {
  return sign === "-" ? { kind: "line", path, side: "LEFT", line: left } : { kind: "line", path, side: "RIGHT", line: right };
}
var fileAt = (diff, path) => diff.find((file) => file.path === path);
function findLine(file, test) {
  for (const { lines } of file?.hunks ?? []) {
    const line = lines.find(test);
    if (line) return line;
  }
  return void 0;
}
function numberBefore(file, number) {
  const next = findLine(
    file,
    ({ sign, right }) => right > number || right === number && sign !== "-"
  );
  if (next)
    return next.right === number && next.sign === "+" ? void 0 : number + next.left - next.right;
  const last = file?.hunks.at(-1)?.lines.at(-1);
  return last ? number + last.left - last.right + { " ": 0, "-": 1, "+": -1 }[last.sign] : number;
}
function placeInPull(target, diffs) {
  if (target.kind !== "line" && target.kind !== "file") return target;
  const patch = fileAt(diffs.patch, target.path);
  const before = fileAt(diffs.before, patch?.oldPath ?? target.path);
  const file = fileAt(diffs.pull, target.path) ?? (before && fileAt(diffs.pull, before.oldPath));
  if (!file) return { kind: "none" };
  const { path } = file;
  if (target.kind === "file") return { kind: "file", path };
  const onRight = (number) => findLine(file, ({ sign, right }) => sign !== "-" && right === number);
  let found;
  if (target.side === "RIGHT") {
    found = onRight(target.line);
  } else {
    const removed = findLine(patch, ({ sign, left }) => sign === "-" && left === target.line);
    const inBase = numberBefore(before, target.line);
    found = findLine(
      file,
      ({ sign, left, text }) => sign !== "+" && left === inBase && text === removed?.text
    ) ?? onRight(removed?.right) ?? onRight(removed && removed.right - 1);
  }
  return found ? targetOf(path, found) : { kind: "file", path };
}

// src/replies/remarks/align.ts
var MAX_READINGS = 48;
var COST = { skipBetween: 2, skipWithin: 5, stopInLine: 2, goBack: 4, unknown: 12 };
var unknownCost = (key) => Math.min(COST.unknown, 5 + key.length);
var byCost = (a, b) => a.cost - b.cost || a.end - b.end;
function reach(readings, match) {
  let best = { cost: Infinity };
  for (const from of readings) {
    if (from.cost >= best.cost) break;
    const skip = from.found ? COST.skipWithin : COST.skipBetween;
    const way = from.end === match.start ? 0 : skip + (from.end > match.start ? COST.goBack : 0);
    if (from.cost + way + match.cost < best.cost)
      best = { from, cost: from.cost + way + match.cost };
  }
  return best;
}
function step(source, readings, shape, line) {
  const { key } = shape;
  const next = /* @__PURE__ */ new Map();
  const offer = (reading) => {
    if (reading.cost < (next.get(reading.end)?.cost ?? Infinity)) next.set(reading.end, reading);
  };
  const extend = ({ found, trail }, end, cost) => offer({ end, line, found: found + key.length, cost, trail });
  const [best] = readings;
  for (const reading of readings) {
    const match = source.continuation(shape, reading.end);
    if (match) extend(reading, match.end, reading.cost + match.cost);
  }
  for (const match of source.find(shape, best?.end ?? 0)) {
    const { from, cost } = reach(readings, match);
    if (from) extend(from, match.end, cost);
  }
  if (!next.size) return readings;
  for (const reading of readings) offer({ ...reading, cost: reading.cost + unknownCost(key) });
  const sorted = [...next.values()].sort(byCost);
  const limit = (sorted[0]?.cost ?? 0) + COST.skipWithin + COST.goBack;
  return sorted.filter(({ cost }) => cost <= limit).slice(0, MAX_READINGS);
}
function align(source, quotes) {
  let readings = [{ end: 0, line: 0, found: 0, cost: 0, trail: void 0 }];
  const close = ({ end, line, found, cost, trail }) => ({
    end,
    line: 0,
    found: 0,
    cost: cost + (found && !source.endsLine(end) ? COST.stopInLine : 0),
    trail: { alignment: found ? { end, line, found } : void 0, previous: trail }
  });
  for (const quote of quotes) {
    quote.forEach((shape, line) => {
      if (shape.key && source.text) readings = step(source, readings, shape, line);
    });
    readings = readings.map(close).sort(byCost);
  }
  const alignments = [];
  for (let trail = readings[0]?.trail; trail; trail = trail.previous)
    alignments.push(trail.alignment);
  return alignments.reverse();
}

// src/replies/remarks/source.ts
var MAX_MATCHES = 48;
var PREFIX = 12;
var MIN_FRAGMENT = 6;
var MAX_FRAGMENT = 80;
var SEARCH_BUDGET = 2e8;
var TELLING_FRAGMENT = 16;
var COST2 = { exact: 0, otherIndent: 1, partOfLine: 1, otherSign: 3, fragment: 3, chance: 7 };
var keyOf = (text) => text.replace(/[\s\u200b\u00c2\ufffd?]+/g, "").replace(/^>+/, "").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replaceAll("—", "--").replace(/^(@@-[\d,]+\+[\d,]+@@).*/, "$1");
function shapeOf(text) {
  const space = /^[-+ ]?(\s{0,200})/.exec(text)?.[1] ?? "";
  return { key: keyOf(text), indent: space.replaceAll("	", " ".repeat(8)).length };
}
var withoutSign = (key) => key.replace(/^[+-]/, "");
function lowerBound(sorted, wanted) {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = low + high >>> 1;
    if ((sorted[middle] ?? 0) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
function around(starts = [], near) {
  if (starts.length <= MAX_MATCHES) return starts;
  const first = Math.min(lowerBound(starts, near) - MAX_MATCHES / 6, starts.length - MAX_MATCHES);
  return starts.slice(Math.max(first, 0), Math.max(first, 0) + MAX_MATCHES);
}
function append(index, key, start) {
  const starts = index.get(key);
  if (starts) starts.push(start);
  else index.set(key, [start]);
}
var Source = class {
  text;
  #starts = [];
  #labels = [];
  #indents = /* @__PURE__ */ new Map();
  #byKey = /* @__PURE__ */ new Map();
  #byPrefix = /* @__PURE__ */ new Map();
  #searched = 0;
  constructor(lines) {
    const keys = [];
    let start = 0;
    for (const [text, label] of lines) {
      const { key, indent } = shapeOf(text);
      if (!key) continue;
      keys.push(key);
      this.#starts.push(start);
      this.#labels.push(label);
      this.#indents.set(start, indent);
      append(this.#byKey, key, start);
      if (key.length > PREFIX) append(this.#byPrefix, key.slice(0, PREFIX), start);
      start += key.length;
    }
    this.text = keys.join("");
  }
  hasLine(key) {
    return this.#byKey.has(key);
  }
  /** The label of the line that holds the character before `end`. */
  labelBefore(end) {
    return this.#labels[lowerBound(this.#starts, end) - 1];
  }
  /** Whether a line ends just before this offset. */
  endsLine(offset) {
    return offset === this.text.length || this.#indents.has(offset);
  }
  /** The quoted line as it goes on from `offset`, if it does. */
  continuation(line, offset) {
    if (this.text.startsWith(line.key, offset)) return this.#match(line, offset);
    if (!this.endsLine(offset)) return void 0;
    const start = offset + Number(/[+-]/.test(this.text.charAt(offset)));
    const bare = withoutSign(line.key);
    if (!bare || !this.text.startsWith(bare, start)) return void 0;
    return { start: offset, end: start + bare.length, cost: COST2.otherSign };
  }
  /** Where a quoted line may come from: as a line or the start of one, else as any piece. */
  find(line, near) {
    const { key } = line;
    const starts = around(this.#byKey.get(key) ?? this.#byPrefix.get(key.slice(0, PREFIX)), near);
    const matches = starts.filter((start) => this.text.startsWith(key, start)).map((start) => this.#match(line, start));
    if (matches.length) return matches;
    const bare = withoutSign(key);
    const resigned = (bare ? [bare, `+${bare}`, `-${bare}`] : []).flatMap(
      (other) => around(this.#byKey.get(other), near).map((start) => ({
        start,
        end: start + other.length,
        cost: COST2.otherSign
      }))
    );
    return resigned.length ? resigned : this.#fragments(key, near);
  }
  #match({ key, indent }, start) {
    const end = start + key.length;
    if (!this.endsLine(end)) return { start, end, cost: COST2.partOfLine };
    const shift = Math.abs(indent - (this.#indents.get(start) ?? indent));
    return { start, end, cost: shift > 1 ? COST2.otherIndent : COST2.exact };
  }
  /** Writers cut a line anywhere, and mark the cuts with dots. The last piece tells the place. */
  #fragments(key, near) {
    const pieces = key.split(/[[(]?(?:\.{3,4}|…)[\])]?/);
    const piece = pieces.findLast(({ length }) => length >= MIN_FRAGMENT) ?? "";
    for (const wanted of new Set([piece, withoutSign(piece)].map((p) => p.slice(-MAX_FRAGMENT)))) {
      if (wanted.length < MIN_FRAGMENT || this.#searched > SEARCH_BUDGET) break;
      this.#searched += this.text.length;
      const cost = pieces.length > 1 || wanted.length >= TELLING_FRAGMENT ? COST2.fragment : COST2.chance;
      const matches = [];
      let start = this.text.indexOf(wanted, near);
      if (start < 0 && near) start = this.text.indexOf(wanted);
      for (; start >= 0 && matches.length < MAX_MATCHES; start = this.text.indexOf(wanted, start + 1)) {
        matches.push({ start, end: start + wanted.length, cost });
      }
      if (matches.length) return matches;
    }
    return [];
  }
};

// src/replies/remarks/quotes.ts
var ODD_PREFIX = /^[ \t]{0,12}(?:[\p{L}\d_.]{0,20}>|[|:#%»│\]!])/u;
var SNIP = /^[[(<{*-]{0,4}(?:\.{2,6}|…|(?:\.{3})?(?:snip(?:ped|p?)|cut|trimmed|8<|>8)(?:\.{3})?)[\])>}*-]{0,4}$/i;
var ATTRIBUTION = /^(?=.*(?:@|\d:\d\d|\d[-/.]\d+[-/.]\d)).*(?:wrote|writes|(?:schrieb|schreef|skrev) [^:]+|écrit|scritto|escribió|escreveu|pisze|пишет|写道) ?[:：]$/u;
var FURNITURE = /^(?:---$|index[\da-f]{7}|From:|base-commit:|prerequisite-patch-id:|\\Nonewline|\d+files?changed|(?:create|delete)mode\d|[^|]+\|(?:\d+[+-]*$|Bin))/;
var ORIGINAL = /^(?:-{2,10} ?Original Message ?-{2,10}$|Sent: \D*\d)/i;
var FOOTER = /^(?:-- ?|_{20,80})$/;
var TELLING = 8;
var MAX_WRAPS = 6;
var MAX_SIGNATURE = 4;
var MAX_FOOTER = 16;
var isBlank = ({ raw }) => !raw.trim();
var isSnip = (key) => key.length < 30 && SNIP.test(key);
var isFiller = (line) => isBlank(line) || isSnip(line.key) && !line.raw.includes("?");
var isChange = (key) => /^[+-]/.test(key) && key.length >= TELLING;
var isFurniture = ({ key }) => FURNITURE.test(key);
function readLine(raw, prefix) {
  const rest = raw.slice(prefix.length);
  const marks = /^(?: {0,2}>){0,100} ?/.exec(rest)?.[0] ?? "";
  if (!prefix && !raw.startsWith(">")) return { raw, depth: 0, ...shapeOf(raw) };
  const { key, indent } = shapeOf(rest.slice(marks.length));
  return {
    raw,
    depth: marks.split(">").length - (prefix ? 0 : 1),
    key: isSnip(key) ? "" : key,
    indent
  };
}
function readLines(texts, isKnown) {
  const lines = texts.map((raw) => ({
    raw,
    prefix: raw.startsWith(">") ? void 0 : ODD_PREFIX.exec(raw)?.[0]
  }));
  const evidence = /* @__PURE__ */ new Map();
  for (const { raw, prefix } of lines) {
    const key = prefix ? keyOf(raw.slice(prefix.length)) : "";
    if (!prefix || key.length < TELLING) continue;
    const weight = isChange(key) || /\S>$/.test(prefix) ? 32 : 2;
    evidence.set(prefix, (evidence.get(prefix) ?? 0) + (isKnown(key) ? weight : -1));
  }
  const usual = lines.some(({ raw }) => raw.startsWith(">"));
  return lines.map(
    ({ raw, prefix = "" }) => readLine(raw, (evidence.get(prefix) ?? 0) > (usual ? 8 : 0) ? prefix : "")
  );
}
function unmarkFromLines(lines, isKnown) {
  lines.forEach((line, index) => {
    if (!line.raw.startsWith(">From ") || isKnown(line.key)) return;
    if (!lines[index - 1]?.depth && !lines[index + 1]?.depth) line.depth = 0;
  });
}
function unmarkedAfter(lines, index) {
  const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
  const stop = following.findIndex((next) => next.depth || !next.key);
  return stop < 0 ? following : following.slice(0, stop);
}
var joinKeys = (lines) => lines.map(({ key }) => key).join("");
var wrapsOf = (line, rest, isKnown) => rest.findLastIndex((_, n) => isKnown(joinKeys([line, ...rest.slice(0, n + 1)]))) + 1;
function markUnmarked(lines, isKnown) {
  const start = lines.findIndex(({ raw }) => ORIGINAL.test(raw.trim()));
  const rest = lines.slice(Math.max(start, 0));
  if (rest.some(({ raw, depth, key }) => raw.startsWith(">") || depth && isChange(key))) return;
  const changes = rest.filter(({ key }) => isChange(key));
  if (start < 0 && changes.filter(({ key }) => isKnown(key)).length <= 0.8 * changes.length) return;
  rest.forEach((line, index) => {
    const inSignature = start >= 0 && [line, rest[index - 1]].some((near) => near?.key === "--");
    const isWrapped = () => !!line.key && wrapsOf(line, unmarkedAfter(rest, index), isKnown) > 0;
    if (isKnown(line.key) || isFurniture(line) || inSignature || isWrapped()) line.depth = 1;
  });
}
function rejoinWrapped(lines, isKnown) {
  lines.forEach((line, index) => {
    if (!line.depth || !line.key || lines[index + 1]?.depth !== 0) return;
    const rest = unmarkedAfter(lines, index);
    const count = wrapsOf(line, rest, isKnown);
    const endsHeader = line.key.startsWith("@@-") && lines[index + 2]?.depth && /^\S*$|[_*(){]/.test(rest[0]?.raw ?? "");
    if (endsHeader && rest[0]) rest[0].depth = line.depth;
    line.key = joinKeys([line, ...rest.slice(0, count)]);
    for (const next of rest.slice(0, count)) Object.assign(next, { depth: line.depth, key: "" });
  });
}
function markAttribution(lines) {
  const above = lines.slice(
    0,
    Math.max(
      lines.findIndex(({ depth }) => depth),
      0
    )
  );
  const end = above.findLastIndex((line) => !isBlank(line)) + 1;
  const opening = /^(?:On|Am|Le|El|Il|Op|Em) .*\d/;
  const isWrapped = opening.test(above[end - 2]?.raw ?? "") && !opening.test(above[end - 1]?.raw ?? "");
  const attribution = above.slice(Math.max(end - (isWrapped ? 2 : 1), 0), end);
  const text = attribution.map(({ raw }) => raw.trim()).join(" ");
  if (text.length > 300 || !ATTRIBUTION.test(text)) return;
  for (const line of attribution) Object.assign(line, { depth: 1, key: "" });
}
function muteSignature(quote, isKnown) {
  const start = quote.findLastIndex(({ key }) => key === "--");
  const signature = start < 0 ? [] : quote.slice(start).filter(({ key, depth }) => key && depth === quote[start]?.depth);
  if (signature.length > MAX_SIGNATURE || signature.some(({ key }) => isKnown(key))) return;
  for (const line of signature.slice(0, 2)) line.key = "";
}
function isFooter(text) {
  const [first, ...rest] = text.filter((line) => !isFiller(line));
  return !first || FOOTER.test(first.raw) && rest.length <= MAX_FOOTER;
}
function readPassages(texts, isKnown) {
  const lines = readLines(texts, isKnown);
  unmarkFromLines(lines, isKnown);
  markUnmarked(lines, isKnown);
  rejoinWrapped(lines, isKnown);
  markAttribution(lines);
  let current = { quote: [], text: [] };
  const passages = [current];
  for (const line of lines) {
    if (line.depth && current.text.every(isFiller)) {
      for (const filler of current.text.splice(0)) current.quote.push({ ...filler, key: "" });
    } else if (line.depth) {
      passages.push(current = { quote: [], text: [] });
    }
    (line.depth ? current.quote : current.text).push(line);
  }
  if (current.quote.length && isFooter(current.text))
    passages.push({ quote: [], text: current.text.splice(0) });
  for (const { quote } of passages) muteSignature(quote, isKnown);
  return passages;
}

// src/replies/remarks/split.ts
var NONE = { kind: "none" };
var EXCERPT_LINES = 4;
var MAX_STRAY_LINES = 3;
var CONVINCING = 24;
function* patchLines({ diff, message = "" }) {
  for (const line of message.split("\n")) yield [line, { kind: "message" }];
  for (const { path, header, hunks } of diff) {
    for (const line of header) yield [line, { kind: "file", path }];
    for (const { header: range, lines } of hunks) {
      if (lines[0]) yield [range, targetOf(path, lines[0])];
      for (const line of lines) yield [line.sign + line.text, targetOf(path, line)];
    }
  }
}
function* earlierLines({
  earlier = []
}) {
  for (const { thread, text } of earlier) {
    for (const line of text.split("\n")) {
      if (!line.startsWith(">")) yield [line, { kind: "thread", thread }];
    }
  }
}
function credible(alignment, quote) {
  const depth = quote[alignment?.line ?? 0]?.depth;
  const length = quote.reduce((sum, line) => sum + (line.depth === depth ? line.key.length : 0), 0);
  return alignment && alignment.found >= Math.min(CONVINCING, length / 3) ? alignment : void 0;
}
function straysAfter(quote, last) {
  const rest = quote.slice(last + 1).filter(({ key, depth }) => key && depth === quote[last]?.depth);
  return rest.filter((line) => !isFurniture(line)).length > MAX_STRAY_LINES;
}
function locate(source, quotes) {
  return align(source, quotes).map((found, index) => {
    const alignment = credible(found, quotes[index] ?? []);
    const target = alignment && source.labelBefore(alignment.end);
    return target && { ...alignment, target };
  });
}
function choose(quote, inPatch, inThread) {
  if (inThread) {
    const lead = inThread.line - (inPatch?.line ?? -1);
    const own = quote[inThread.line]?.depth === 1 || inThread.found > (inPatch?.found ?? 0);
    if (lead > 0 || lead === 0 && own) return inThread.target;
  }
  if (!inPatch) return NONE;
  const { target, line } = inPatch;
  return target.kind === "line" && straysAfter(quote, line) ? { kind: "file", path: target.path } : target;
}
function show(lines) {
  const start = lines.findIndex(({ raw }) => raw.trim());
  return lines.slice(Math.max(start, 0)).map(({ raw }) => raw).join("\n").trimEnd();
}
function excerptOf({ quote, text }, isKnown) {
  const lines = quote.filter(({ key }) => key);
  const end = lines.length - (show(text) ? EXCERPT_LINES : 0);
  const isNew = (line) => line.depth === 1 && !isKnown(line.key) && !isFurniture(line);
  return show(lines.filter((line, index) => index >= end || isNew(line)));
}
function joinCitations(passages) {
  const joined = [];
  let lastWords = "";
  for (const passage of passages) {
    const last = joined.at(-1);
    const announces = lastWords.endsWith(":");
    const wordsIn = (lines) => lines.findLast(({ key }) => key)?.key;
    if (announces && last?.target.kind !== "none" && passage.target.kind === "none") {
      for (const line of [...passage.quote, ...passage.text]) last?.text.push(line);
      lastWords = wordsIn(passage.text) ?? wordsIn(passage.quote) ?? lastWords;
    } else {
      joined.push(passage);
      lastWords = wordsIn(passage.text) ?? "";
    }
  }
  return joined;
}
function splitReview(body, quotable) {
  const lines = body.split(/\r?\n/, LIMITS.incomingMailLines + 1);
  if (lines.length > LIMITS.incomingMailLines)
    return [{ quote: "", excerpt: "", text: body, target: NONE }];
  const patch = new Source(patchLines(quotable));
  const threads = new Source(earlierLines(quotable));
  const isKnown = (key) => patch.hasLine(key) || threads.hasLine(key);
  const passages = readPassages(lines, isKnown).filter(
    ({ quote, text }) => quote.length || show(text)
  );
  const quotes = passages.map(({ quote }) => quote);
  const [inPatch, inThreads] = [locate(patch, quotes), locate(threads, quotes)];
  const placed = passages.map((passage, index) => ({
    ...passage,
    target: choose(passage.quote, inPatch[index], inThreads[index])
  }));
  return joinCitations(placed).map((passage) => {
    const text = show(passage.text);
    const target = text ? passage.target : NONE;
    return { quote: show(passage.quote), excerpt: excerptOf(passage, isKnown), text, target };
  });
}
function findQuoted(quote, earlier) {
  const source = new Source(earlierLines({ diff: [], earlier }));
  const passages = readPassages(quote.split("\n"), (key) => source.hasLine(key));
  const [found] = locate(source, [passages.flatMap((passage) => passage.quote)]);
  return found?.target.kind === "thread" ? found.target.thread : void 0;
}

// src/replies/trailers.ts
var TRAILER = /^(reviewed|acked|tested)-by: ([^<>]*)(?:<([^<>]+)>)?(?:\.| ?((?:#|\/\/).+|\(.+\)|\[.+\]))?$/i;
var END = /^(?:-- $|From [\da-f]{40} |Subject: \[[^\]]*PATCH|-{2,20} ?(?:Original|Forwarded) message|Begin forwarded message:|Sent: .*\d)/i;
var SCISSORS = /^[- ]{2,80}(?:>8|8<|✂)[- <>8]{2,80}$/;
var DIFF = /^(?:diff --git |Index: \S+$)/;
var MAX_LENGTH = 300;
function parseTrailer(line) {
  if (line.length > MAX_LENGTH || line.includes("://")) return void 0;
  const text = oneLine(line).replace(/ ?<mailto:[^<>]*>(?=>)/, "");
  const [, kind, before = "", inBrackets, note = ""] = TRAILER.exec(text) ?? [];
  const [name, address] = inBrackets ? [before.trim(), inBrackets] : ["", before];
  return kind && isAddress(address) ? { kind: kind.toLowerCase(), name, address, note } : void 0;
}
function showTrailer({ kind, name, address, note }) {
  const person = name ? `${name} <${address}>` : `<${address}>`;
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}-by: ${person}${note && ` ${note}`}`;
}
function trailerKey(line) {
  const trailer = parseTrailer(line);
  return trailer && `${trailer.kind} ${trailer.address.toLowerCase()}`;
}
function withoutPatchTrailers(lines) {
  const dashes = lines.lastIndexOf("---");
  if (dashes < 0) return lines;
  const block = lines.slice(lines.lastIndexOf("", dashes) + 1, dashes);
  const isPatch = block.some((line) => /^Signed-off-by:/i.test(line));
  return isPatch ? lines.slice(0, dashes - block.length) : lines;
}
function ownLines(body) {
  const all = body.split(/\r?\n/, LIMITS.incomingMailLines);
  const lastDiff = all.findLastIndex((line) => DIFF.test(line));
  const isSnip2 = (at) => at > lastDiff && all.slice(Math.max(at - 2, 0), at).some((line) => line.startsWith(">"));
  const end = all.findIndex(
    (line, at) => line.length <= MAX_LENGTH && (END.test(line) || SCISSORS.test(line) && !isSnip2(at))
  );
  const lines = end < 0 ? all : all.slice(0, end);
  const diff = lines.findIndex((line) => DIFF.test(line));
  if (diff < 0) return lines;
  const below = lines.slice(diff).filter((line) => !/^\s/.test(line));
  const hasPatch = below.some((line) => /^Signed-off-by:/i.test(line));
  return [...withoutPatchTrailers(lines.slice(0, diff)), ...hasPatch ? [] : below];
}
function collectTrailers(body) {
  const lines = ownLines(body);
  const found = /* @__PURE__ */ new Map();
  lines.forEach((line, index) => {
    const next = lines[index + 1]?.trimStart() ?? "";
    const trailer = parseTrailer(line) ?? (next.startsWith("<") ? parseTrailer(`${line} ${next}`) : void 0);
    const text = trailer && showTrailer(trailer);
    if (text && !found.has(trailerKey(text))) found.set(trailerKey(text), text);
  });
  return [...found.values()];
}
function sameAddress(one, other) {
  const split = (address) => address.toLowerCase().replace(/\+[^@]*@/, "@").split("@");
  const [[user, host = ""], [otherUser, otherHost = ""]] = [split(one), split(other)];
  const parent = (domain) => domain.slice(domain.indexOf(".") + 1);
  return user === otherUser && (host === otherHost || parent(host) === otherHost || host === parent(otherHost));
}
function isGivenBy(line, writer) {
  const trailer = parseTrailer(line);
  if (!trailer) return false;
  const words = (name) => name.toLowerCase().split(/[\s,"]+/).filter(Boolean);
  const named = words(trailer.name.replace(/\([^()]*\)/g, " "));
  const sameName = named.length > 0 && named.every((word) => words(writer.name).includes(word));
  return sameName || sameAddress(trailer.address, writer.address);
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

export {
  parseDiff,
  placeInPull,
  splitReview,
  findQuoted,
  trailerKey,
  collectTrailers,
  isGivenBy,
  withTrailers,
  Reviews
};
