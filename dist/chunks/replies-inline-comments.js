import {
  findHeaderBlock
} from "./mail-incoming-header-block.js";
import {
  LIMITS
} from "./util-limits.js";

// src/replies/inline-comments/diff.ts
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

// src/replies/inline-comments/target.ts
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

// src/replies/inline-comments/align.ts
var BEAM_WIDTH = 48;
var COST = { skipBetween: 2, skipWithin: 5, stopInLine: 2, goBack: 4, unknown: 12 };
var unknownCost = (key) => Math.min(COST.unknown, 5 + key.length);
var byCost = (a, b) => a.cost - b.cost || a.end - b.end;
function cheapestJump(beam, match) {
  let best = { cost: Infinity };
  for (const from of beam) {
    if (from.cost >= best.cost) break;
    const skip = from.found ? COST.skipWithin : COST.skipBetween;
    const jumpCost = from.end === match.start ? 0 : skip + (from.end > match.start ? COST.goBack : 0);
    if (from.cost + jumpCost + match.cost < best.cost)
      best = { from, cost: from.cost + jumpCost + match.cost };
  }
  return best;
}
function advanceBeam(source, beam, normalized, line) {
  const { key } = normalized;
  const next = /* @__PURE__ */ new Map();
  const keepIfCheapest = (state) => {
    if (state.cost < (next.get(state.end)?.cost ?? Infinity)) next.set(state.end, state);
  };
  const extend = ({ found, backpointer }, end, cost) => keepIfCheapest({ end, line, found: found + key.length, cost, backpointer });
  const [best] = beam;
  for (const state of beam) {
    const match = source.continuation(normalized, state.end);
    if (match) extend(state, match.end, state.cost + match.cost);
  }
  for (const match of source.find(normalized, best?.end ?? 0)) {
    const { from, cost } = cheapestJump(beam, match);
    if (from) extend(from, match.end, cost);
  }
  if (!next.size) return beam;
  for (const state of beam) keepIfCheapest({ ...state, cost: state.cost + unknownCost(key) });
  const sorted = [...next.values()].sort(byCost);
  const limit = (sorted[0]?.cost ?? 0) + COST.skipWithin + COST.goBack;
  return sorted.filter(({ cost }) => cost <= limit).slice(0, BEAM_WIDTH);
}
function align(source, quotes) {
  let beam = [{ end: 0, line: 0, found: 0, cost: 0, backpointer: void 0 }];
  const finishQuote = ({ end, line, found, cost, backpointer }) => ({
    end,
    line: 0,
    found: 0,
    cost: cost + (found && !source.endsLine(end) ? COST.stopInLine : 0),
    backpointer: { alignment: found ? { end, line, found } : void 0, previous: backpointer }
  });
  for (const quote of quotes) {
    quote.forEach((normalized, line) => {
      if (normalized.key && source.text) beam = advanceBeam(source, beam, normalized, line);
    });
    beam = beam.map(finishQuote).sort(byCost);
  }
  const alignments = [];
  for (let backpointer = beam[0]?.backpointer; backpointer; backpointer = backpointer.previous)
    alignments.push(backpointer.alignment);
  return alignments.reverse();
}

// src/mail/incoming/attribution.ts
var WROTE = /(?:wrote|writes|(?:schrieb|schreef|skrev) [^:]+|schrieb|écrit|scritto|escribió|escreveu|pisze|napisał\S*|napsal\S*|kirjoitti|írta|yazdı|пишет|писал\S*|写道|寫道|작성) ?[:：]$/u;
var ADDRESS_OR_DATE = /@|\d:\d\d|\d[-/.]\d+[-/.]\d/;
var ON_DATE = /^(?:(?:On|Am|Le|El|Il|Op|Em|Den|Dne|W dniu) .*\d|On (?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*,)/;
var NAME_WROTE = new RegExp(`^"?(?:(?:\\p{Lu}[\\p{L}.'’-]*|via)"? ){1,6}(?:wrote|writes):$`, "u");
var MAX_ATTRIBUTION = 300;
var YEAR = /(?<!\d)20\d\d(?!\d)/;
function isAttribution(text) {
  if (text.length > MAX_ATTRIBUTION) return false;
  if (NAME_WROTE.test(text) || /^Quoting .*(?:\(20\d\d-.*\)|>:)$/.test(text)) return true;
  const hasSender = new RegExp("<[^<>]*@[^<>]*>| via \\p{Lu}", "u").test(text);
  if (WROTE.test(text)) return hasSender || ADDRESS_OR_DATE.test(text) || ON_DATE.test(text);
  return hasSender && YEAR.test(text) && /\d[:.]\d\d/.test(text) && /[:：]$/.test(text);
}
function countAttributionLines(lines, accepts = isAttribution) {
  const [last = "", before = "", third = ""] = lines.slice(-3).map((line) => line.trim()).reverse();
  if (before.length > MAX_ATTRIBUTION) return Number(accepts(last));
  const isOpening = (line) => line.length <= MAX_ATTRIBUTION && (ON_DATE.test(line) || YEAR.test(line) && /\d:\d\d/.test(line)) && !/[.!?]$/.test(line);
  const isAddress = (line) => /^<?[^\s@]+@\S+>/.test(line);
  if (isOpening(third) && isAddress(before) && accepts(`${third} ${before} ${last}`)) return 3;
  const isWrapped = isOpening(before) && !isOpening(last) || /[<(]$/.test(before) || /@\S+>/.test(before) && last.length <= 20 && /\d:\d\d/.test(last) || ON_DATE.test(before) && isAddress(last) || /@\S+>$/.test(before) && !last.includes(" ");
  if (isWrapped && accepts(`${before} ${last}`)) return 2;
  return accepts(last) ? 1 : 0;
}

// src/replies/inline-comments/framing.ts
var SEPARATOR = /^(?:--|_{20,80})$/;
var MAX_SIGNATURE_LINES = 16;
var FAREWELL = /^(?:(?:(?:many )?thanks|thank you|cheers|(?:(?:with )?(?:best|kind|warm) )?(?:regards|wishes)|thanks (?:and|&) regards|best|br|sincerely|ciao|(?:mit freundlichen|viele|beste) grü(?:ß|ss)en?|gruß|cordialement|saludos|cordiali saluti|met vriendelijke groet(?:en)?|с уважением)[,.!]?|(?:sent from my|get outlook for) .{1,40}|von meinem .{1,30} gesendet|envoyé de mon .{1,30})$/i;
var NAMES = /^[-~ ]{0,3}(?:(?:[\p{Lu}\d][\p{L}\p{M}\d.,'’&-]*|[|/&·-]|of|and|at|van|von|de|der)(?: +|$))+$/u;
var CONTACT = /^(?:[\p{L} .-]{1,15}: *)?(?:\+?[\d ()./-]{7,}|(?:https?:\/\/|www\.)\S+|<?\S+@\S+)$/u;
var LEGAL_WORDS = [
  /e-?mail|message|communication|transmission|nachricht|courriel|mensaje|correo|messaggio|mensagem|bericht|сообщени|邮件|メール/i,
  /confiden[tcz]|privileged|proprietary|disclaimer|prohibited|vertraulich|riservat|vertrouwelijk|конфиденциальн|保密|机密|機密/i,
  /recipient|addressee|intended|in error|by mistake|sender|empfänger|adressat|irrtümlich|destinat|geadresseerde|адресат|получател|收件人|发件人|宛先|送信者|誤って/i
];
var COMPANY_DETAILS = /\b(?:registered (?:office|in england)|Amtsgericht|Registergericht|Geschäftsführer|Sitz der Gesellschaft|HRB \d)/i;
var isSignatureLine = (line) => line.length < 100 && line.split(/ [|·•] /).every(
  (part) => !/[\p{L}\d]/u.test(part) && !part.includes("?") || FAREWELL.test(part) || CONTACT.test(part) || NAMES.test(part) && !/^\S+\.$/.test(part)
);
var isTopPosted = (above) => above.some(
  (line) => /\S/.test(line) && !/^(?:hi|hello|hey|dear)\b[^.!?]*.$|[,:：]\s*$/i.test(line)
) && !above.some((line) => /\b(?:below|inline|bottom)\b/i.test(line));
function isClosingText(typed, { isBelowFullQuote, above }) {
  const lines = typed.map((line) => line.trim());
  const [first] = lines;
  if (first === void 0) return true;
  if (SEPARATOR.test(first) && lines.length <= MAX_SIGNATURE_LINES + 1) return true;
  const goesOn = lines.some((line) => /^[\w-]+-by:|[?？]$/.test(line));
  if (isBelowFullQuote && isTopPosted(above) && !goesOn) return true;
  const maySign = isBelowFullQuote || FAREWELL.test(first) && (lines.length > 1 || first.length > 14);
  const end = lines.findIndex((line) => !isSignatureLine(line));
  if (end < 0) return maySign;
  const opening = lines.slice(end, end + 6).join(" ");
  const startsNotice = [...LEGAL_WORDS, COMPANY_DETAILS].some(
    (words) => words.test(lines[end] ?? "")
  );
  const isNotice = LEGAL_WORDS.every((words) => words.test(opening)) || COMPANY_DETAILS.test(opening);
  return startsNotice && isNotice && (maySign || !lines.slice(0, end).some((line) => new RegExp("\\p{Ll}", "u").test(line)));
}

// src/replies/inline-comments/quotable-text.ts
var MAX_MATCHES = 48;
var PREFIX_LENGTH = 12;
var MIN_FRAGMENT = 6;
var MAX_FRAGMENT = 80;
var SEARCH_BUDGET = 2e8;
var MIN_DISTINCTIVE_FRAGMENT = 16;
var COST2 = { exact: 0, otherIndent: 1, partOfLine: 1, otherSign: 3, fragment: 3, chance: 7 };
var comparisonKey = (text) => text.replace(/[\s\u200b\u00c2\ufffd?]+/g, "").replace(/^>+/, "").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replaceAll("—", "--").replace(/(?<!@)@(?!@)|\(a\)/g, "at").replace(/^(@@-[\d,]+\+[\d,]+@@).*/, "$1");
function normalizeLine(text) {
  const space = /^[-+ ]?(\s{0,200})/.exec(text)?.[1] ?? "";
  return { key: comparisonKey(text), indent: space.replaceAll("	", " ".repeat(8)).length };
}
var withoutSign = (key) => key.replace(/^[+-]/, "");
function lowerBound(sorted, wanted) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = low + high >>> 1;
    if ((sorted[middle] ?? 0) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
function limitOffsets(starts = [], near) {
  if (starts.length <= MAX_MATCHES) return starts;
  const first = Math.min(lowerBound(starts, near) - MAX_MATCHES / 6, starts.length - MAX_MATCHES);
  return starts.slice(Math.max(first, 0), Math.max(first, 0) + MAX_MATCHES);
}
function append(index, key, start) {
  const starts = index.get(key);
  if (starts) starts.push(start);
  else index.set(key, [start]);
}
var QuotableText = class {
  /** The keys of all lines, joined. Every offset refers to this string. */
  text;
  #starts = [];
  #labels = [];
  /** The indentation of each line, by the offset at which the line starts. */
  #indents = /* @__PURE__ */ new Map();
  #byKey = /* @__PURE__ */ new Map();
  #byPrefix = /* @__PURE__ */ new Map();
  #searched = 0;
  constructor(lines) {
    const keys = [];
    let start = 0;
    for (const [text, label] of lines) {
      const { key, indent } = normalizeLine(text);
      if (!key) continue;
      keys.push(key);
      this.#starts.push(start);
      this.#labels.push(label);
      this.#indents.set(start, indent);
      append(this.#byKey, key, start);
      if (key.length > PREFIX_LENGTH) append(this.#byPrefix, key.slice(0, PREFIX_LENGTH), start);
      start += key.length;
    }
    this.text = keys.join("");
  }
  hasLine(key) {
    return this.#byKey.has(key);
  }
  /** Returns the label of the line that contains the character before `end`. */
  labelBefore(end) {
    return this.#labels[lowerBound(this.#starts, end) - 1];
  }
  /** Whether a line ends just before this offset. */
  endsLine(offset) {
    return offset === this.text.length || this.#indents.has(offset);
  }
  /** Matches a quoted line at exactly `offset`. Returns undefined if the source differs there. */
  continuation(line, offset) {
    if (this.text.startsWith(line.key, offset)) return this.#match(line, offset);
    if (!this.endsLine(offset)) return void 0;
    const start = offset + Number(/[+-]/.test(this.text.charAt(offset)));
    const bare = withoutSign(line.key);
    if (!bare || !this.text.startsWith(bare, start)) return void 0;
    return { start: offset, end: start + bare.length, cost: COST2.otherSign };
  }
  /**
   * Finds the places that a quoted line may come from, preferring those after `near`. It tries a
   * whole line or the start of one, then a line with another sign, then any piece of a line.
   */
  find(line, near) {
    const { key } = line;
    const starts = limitOffsets(
      this.#byKey.get(key) ?? this.#byPrefix.get(key.slice(0, PREFIX_LENGTH)),
      near
    );
    const matches = starts.filter((start) => this.text.startsWith(key, start)).map((start) => this.#match(line, start));
    if (matches.length) return matches;
    const bare = withoutSign(key);
    const withOtherSign = (bare ? [bare, `+${bare}`, `-${bare}`] : []).flatMap(
      (other) => limitOffsets(this.#byKey.get(other), near).map((start) => ({
        start,
        end: start + other.length,
        cost: COST2.otherSign
      }))
    );
    return withOtherSign.length ? withOtherSign : this.#fragments(key, near);
  }
  /** Builds the match for a line that is known to be at `start`, and works out its cost. */
  #match({ key, indent }, start) {
    const end = start + key.length;
    if (!this.endsLine(end)) return { start, end, cost: COST2.partOfLine };
    const shift = Math.abs(indent - (this.#indents.get(start) ?? indent));
    return { start, end, cost: shift > 1 ? COST2.otherIndent : COST2.exact };
  }
  /**
   * Searches for a quote from the middle of a line. Reviewers mark their cuts with dots, so the
   * quote is split there, and its last piece that is long enough is searched for.
   */
  #fragments(key, near) {
    const pieces = key.split(/[[(]?(?:\.{3,4}|…)[\])]?/);
    const piece = pieces.findLast(({ length }) => length >= MIN_FRAGMENT) ?? "";
    for (const wanted of new Set([piece, withoutSign(piece)].map((p) => p.slice(-MAX_FRAGMENT)))) {
      if (wanted.length < MIN_FRAGMENT || this.#searched > SEARCH_BUDGET) break;
      this.#searched += this.text.length;
      const cost = pieces.length > 1 || wanted.length >= MIN_DISTINCTIVE_FRAGMENT ? COST2.fragment : COST2.chance;
      const matches = [];
      let start = this.text.indexOf(wanted, near);
      if (start < 0 && near) start = this.text.indexOf(wanted);
      while (start >= 0 && matches.length < MAX_MATCHES) {
        matches.push({ start, end: start + wanted.length, cost });
        start = this.text.indexOf(wanted, start + 1);
      }
      if (matches.length) return matches;
    }
    return [];
  }
};

// src/replies/inline-comments/quotes.ts
var UNUSUAL_PREFIX = /^[ \t]{0,12}(?:[\p{L}\d_.]{0,20}>|[|:#%»│\]!])/u;
var SNIP = /^[[(<{*-]{0,4}(?:\.{2,6}|…|(?:\.{3})?(?:snip(?:ped|p?)|cut|trimmed|8<|>8)(?:\.{3})?)[\])>}*-]{0,4}$/i;
var PATCH_METADATA = /^(?:---$|index[\da-f]{7}|From:|base-commit:|prerequisite-patch-id:|\\Nonewline|\d+files?changed|(?:create|delete)mode\d|[^|]+\|(?:\d+[+-]*$|Bin))/;
var ORIGINAL = /^(?:-{2,10} ?Original Message ?-{2,10}$|Sent: \D*\d)/i;
var MIN_DISTINCTIVE_LENGTH = 8;
var MAX_WRAPS = 6;
var MAX_SIGNATURE = 4;
var isBlank = ({ raw }) => !raw.trim();
var isSnip = (key) => key.length < 30 && SNIP.test(key);
var isFiller = (line) => isBlank(line) || isSnip(line.key) && !line.raw.includes("?");
var isChange = (key) => /^[+-]/.test(key) && key.length >= MIN_DISTINCTIVE_LENGTH;
var isPatchMetadata = ({ key }) => PATCH_METADATA.test(key);
function readLine(raw, prefix) {
  const rest = raw.slice(prefix.length);
  const marks = /^(?: {0,2}>){0,100} ?/.exec(rest)?.[0] ?? "";
  if (!prefix && !raw.startsWith(">")) return { raw, depth: 0, ...normalizeLine(raw) };
  const { key, indent } = normalizeLine(rest.slice(marks.length));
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
    prefix: raw.startsWith(">") ? void 0 : UNUSUAL_PREFIX.exec(raw)?.[0]
  }));
  const evidence = /* @__PURE__ */ new Map();
  for (const { raw, prefix } of lines) {
    const key = prefix ? comparisonKey(raw.slice(prefix.length)) : "";
    if (!prefix || key.length < MIN_DISTINCTIVE_LENGTH) continue;
    const weight = isChange(key) || /\S>$/.test(prefix) ? 32 : 2;
    evidence.set(prefix, (evidence.get(prefix) ?? 0) + (isKnown(key) ? weight : -1));
  }
  const hasNormalQuotes = lines.some(({ raw }) => raw.startsWith(">"));
  return lines.map(
    ({ raw, prefix = "" }) => readLine(raw, (evidence.get(prefix) ?? 0) > (hasNormalQuotes ? 8 : 0) ? prefix : "")
  );
}
function unmarkFromLines(lines, isKnown) {
  lines.forEach((line, index) => {
    if (!line.raw.startsWith(">From ") || isKnown(line.key)) return;
    if (!lines[index - 1]?.depth && !lines[index + 1]?.depth) line.depth = 0;
  });
}
function unquotedLinesAfter(lines, index) {
  const following = lines.slice(index + 1, index + 1 + MAX_WRAPS);
  const stop = following.findIndex((next) => next.depth || !next.key);
  return stop < 0 ? following : following.slice(0, stop);
}
var joinKeys = (lines) => lines.map(({ key }) => key).join("");
var countWrappedLines = (line, rest, isKnown) => rest.findLastIndex((_, n) => isKnown(joinKeys([line, ...rest.slice(0, n + 1)]))) + 1;
function markUnprefixedQuotes(lines, isKnown, headersAt) {
  const start = headersAt ?? lines.findIndex(({ raw }) => ORIGINAL.test(raw.trim()));
  const rest = lines.slice(Math.max(start, 0));
  if (rest.some(({ raw, depth, key }) => raw.startsWith(">") || depth && isChange(key))) return;
  const changes = rest.filter(({ key }) => isChange(key));
  if (start < 0 && changes.filter(({ key }) => isKnown(key)).length <= 0.8 * changes.length) return;
  rest.forEach((line, index) => {
    const inSignature = start >= 0 && [line, rest[index - 1]].some((near) => near?.key === "--");
    const isWrapped = () => !!line.key && countWrappedLines(line, unquotedLinesAfter(rest, index), isKnown) > 0;
    if (isKnown(line.key) || isPatchMetadata(line) || inSignature || isWrapped()) line.depth = 1;
  });
}
function rejoinWrapped(lines, isKnown) {
  lines.forEach((line, index) => {
    if (!line.depth || !line.key || lines[index + 1]?.depth !== 0) return;
    const rest = unquotedLinesAfter(lines, index);
    const count = countWrappedLines(line, rest, isKnown);
    const endsHeader = line.key.startsWith("@@-") && lines[index + 2]?.depth && /^\S*$|[_*(){]/.test(rest[0]?.raw ?? "");
    if (endsHeader && rest[0]) rest[0].depth = line.depth;
    line.key = joinKeys([line, ...rest.slice(0, count)]);
    for (const next of rest.slice(0, count)) Object.assign(next, { depth: line.depth, key: "" });
  });
}
function markHeaderBlock(lines, { from, to }) {
  const block = lines.slice(from, to);
  const subject = block.findIndex(({ raw }) => /\[[^[\]]{0,80}PATCH/.test(raw));
  if (subject < 0 || lines.slice(0, from).some(({ depth }) => depth)) return;
  for (const line of block.slice(0, subject + 1)) Object.assign(line, { depth: 1, key: "" });
}
function markAttribution(lines) {
  const firstQuoted = lines.findIndex(({ depth }) => depth > 0);
  const beforeQuote = lines.slice(0, Math.max(firstQuoted, 0));
  const above = beforeQuote.slice(0, beforeQuote.findLastIndex((line) => !isFiller(line)) + 1);
  const count = countAttributionLines(above.map(({ raw }) => raw));
  for (const line of above.slice(above.length - count)) Object.assign(line, { depth: 1, key: "" });
}
function ignoreQuotedSignature(quote, isKnown) {
  const start = quote.findLastIndex(({ key }) => key === "--");
  const signature = start < 0 ? [] : quote.slice(start).filter(({ key, depth }) => key && depth === quote[start]?.depth);
  if (signature.length > MAX_SIGNATURE || signature.some(({ key }) => isKnown(key))) return;
  for (const line of signature.slice(0, 2)) line.key = "";
}
function endsInClosingText(passages) {
  const [first, last] = [passages[0], passages.at(-1)];
  const wordsOf = (lines = []) => lines.filter((line) => !isFiller(line)).map(({ raw }) => raw);
  const end = last?.quote.filter(({ key }) => key).slice(-MAX_SIGNATURE) ?? [];
  return isClosingText(wordsOf(last?.text), {
    isBelowFullQuote: end.some(({ key }) => /^(?:--$|base-commit:)/.test(key)),
    above: passages.length === 2 ? wordsOf(first?.text) : []
  });
}
function readPassages(texts, isKnown) {
  const lines = readLines(texts, isKnown);
  unmarkFromLines(lines, isKnown);
  const headers = findHeaderBlock(texts);
  markUnprefixedQuotes(lines, isKnown, headers?.from);
  rejoinWrapped(lines, isKnown);
  if (headers) markHeaderBlock(lines, headers);
  markAttribution(lines);
  let current = { quote: [], text: [] };
  const passages = [current];
  for (const line of lines) {
    if (line.depth && current.text.every(isFiller)) {
      for (const filler of current.text.splice(0)) current.quote.push({ ...filler, key: "" });
    } else if (line.depth) {
      current = { quote: [], text: [] };
      passages.push(current);
    }
    (line.depth ? current.quote : current.text).push(line);
  }
  if (current.quote.length && endsInClosingText(passages))
    passages.push({ quote: [], text: current.text.splice(0) });
  for (const { quote } of passages) ignoreQuotedSignature(quote, isKnown);
  return passages;
}

// src/replies/inline-comments/split.ts
var NONE = { kind: "none" };
var EXCERPT_LINES = 4;
var MAX_UNKNOWN_LINES = 3;
var MIN_CONVINCING_LENGTH = 24;
function* patchLines({
  diff,
  message = ""
}) {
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
function keepIfCredible(alignment, quote) {
  const depth = quote[alignment?.line ?? 0]?.depth;
  const length = quote.reduce((sum, line) => sum + (line.depth === depth ? line.key.length : 0), 0);
  return alignment && alignment.found >= Math.min(MIN_CONVINCING_LENGTH, length / 3) ? alignment : void 0;
}
function endsWithUnknownLines(quote, last) {
  const rest = quote.slice(last + 1).filter(({ key, depth }) => key && depth === quote[last]?.depth);
  return rest.filter((line) => !isPatchMetadata(line)).length > MAX_UNKNOWN_LINES;
}
function locate(source, quotes) {
  return align(source, quotes).map((found, index) => {
    const alignment = keepIfCredible(found, quotes[index] ?? []);
    const target = alignment && source.labelBefore(alignment.end);
    return target && { ...alignment, target };
  });
}
function chooseTarget(quote, inPatch, inThread) {
  if (inThread) {
    const lead = inThread.line - (inPatch?.line ?? -1);
    const prefersThread = quote[inThread.line]?.depth === 1 || inThread.found > (inPatch?.found ?? 0);
    if (lead > 0 || lead === 0 && prefersThread) return inThread.target;
  }
  if (!inPatch) return NONE;
  const { target, line } = inPatch;
  return target.kind === "line" && endsWithUnknownLines(quote, line) ? { kind: "file", path: target.path } : target;
}
function joinLines(lines) {
  const start = lines.findIndex(({ raw }) => raw.trim());
  return lines.slice(Math.max(start, 0)).map(({ raw }) => raw).join("\n").trimEnd();
}
function excerptOf({ quote, text }, isKnown) {
  const lines = quote.filter(({ key }) => key);
  const end = lines.length - (joinLines(text) ? EXCERPT_LINES : 0);
  const isNew = (line) => line.depth === 1 && !isKnown(line.key) && !isPatchMetadata(line);
  return joinLines(lines.filter((line, index) => index >= end || isNew(line)));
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
  const patch = new QuotableText(patchLines(quotable));
  const threads = new QuotableText(earlierLines(quotable));
  const isKnown = (key) => patch.hasLine(key) || threads.hasLine(key);
  const passages = readPassages(lines, isKnown).filter(
    ({ quote, text }) => quote.length || joinLines(text)
  );
  const quotes = passages.map(({ quote }) => quote);
  const [inPatch, inThreads] = [locate(patch, quotes), locate(threads, quotes)];
  const placed = passages.map((passage, index) => ({
    ...passage,
    target: chooseTarget(passage.quote, inPatch[index], inThreads[index])
  }));
  return joinCitations(placed).map((passage) => {
    const text = joinLines(passage.text);
    const target = text ? passage.target : NONE;
    return { quote: joinLines(passage.quote), excerpt: excerptOf(passage, isKnown), text, target };
  });
}
function findQuoted(quote, earlier) {
  const source = new QuotableText(earlierLines({ diff: [], earlier }));
  const passages = readPassages(quote.split("\n"), (key) => source.hasLine(key));
  const [found] = locate(source, [passages.flatMap((passage) => passage.quote)]);
  return found?.target.kind === "thread" ? found.target.thread : void 0;
}

export {
  countAttributionLines,
  parseDiff,
  placeInPull,
  splitReview,
  findQuoted
};
