import {
  equalsIgnoringCase,
  oneLine,
  truncate
} from "./part-PMHVKY62.js";

// src/mail/address.ts
import { domainToASCII } from "node:url";
import libmime from "./vendor/libmime.js";
var isAddress = (text2) => text2.length <= 254 && /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(text2);
var isNoreply = (address2) => /@(users\.)?noreply\.|^no-?reply@/i.test(address2);
var TOKEN = /"(?:[^"\\\n]|\\.){0,400}"|“[^“”\n]{0,400}”|<[^<>\n]{0,400}>|\([^()\n]{0,400}\)|\[[^[\]\n]{0,400}\]|#[ \t].*|[,;\n]|[<([]?[^\s,;<([]+|\S/g;
var MAILTO_LINK = /\[([^[\]\n]{0,400})\]\(mailto:([^\s()?]{1,254})[^\s()]{0,400}\)/gi;
var ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"', nbsp: " " };
var unpaste = (text2) => text2.replace(/[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/g, "").replace(/&(lt|gt|amp|quot|nbsp);/g, (_, name) => ENTITIES[name] ?? "").replace(/\\\\|\\([<>_*[\]@])/g, (escaped, character) => character ?? escaped).replace(
  MAILTO_LINK,
  (_, label, address2) => label.includes("@") ? label : `${label} <${address2}>`
).replace(/(@[\w.-]{1,254})<mailto:[^\s<>]{1,254}>/gi, "$1").replace(/(?<=^|[\s,;])`([^`\n"]{1,400})`(?=$|[\s,;.])/g, "$1");
function addressIn(token) {
  const inner = /^(<.*>|\[.*\]|\(.*\))$/.test(token) ? token.slice(1, -1).trim() : token.replace(/\.$/, "");
  const bare = inner.replace(/^(["']|\*{1,2})(.*)\1$/, "$2").replace(/^mailto:/i, "");
  const at = bare.lastIndexOf("@") + 1;
  const domain = bare.slice(at);
  const isInternational = at > 0 && at < 254 && /^[\p{L}\p{M}\d.-]{1,254}$/u.test(domain);
  const address2 = isInternational && /[^ -~]/.test(domain) ? bare.slice(0, at) + domainToASCII(domain) : bare;
  return isAddress(address2) ? address2 : void 0;
}
function nameFrom(tokens) {
  const unquote = (token) => /^(".*"|“.*”)$/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, "$1") : token;
  const name = tokens.length === 1 ? unquote(tokens[0] ?? "") : tokens.join(" ");
  return oneLine(name.length < 1e3 && name.includes("=?") ? libmime.decodeWords(name) : name);
}
var isRemark = (token) => /^(\(.*\)|\[.*\]|#\s.*|\.|and|&)$/.test(token);
function readEntry(tokens, list) {
  const lastAngle = tokens.findLastIndex((token) => /^<.*>$/.test(token));
  let words = [];
  let previous;
  for (const [index, token] of tokens.entries()) {
    const isName = token.startsWith("<") ? false : tokens[index + 1]?.startsWith("<") === true || /^["(]/.test(token) && index < lastAngle;
    const address2 = isName ? void 0 : addressIn(token);
    if (address2) {
      previous = { name: nameFrom(words), address: address2 };
      list.mailboxes.push(previous);
      words = [];
    } else if (/^<|^[^"“([#].*@|^@/.test(token) && !isName) {
      list.unreadable.push([...words, token].join(" "));
      words = [];
    } else if (words.length || !isRemark(token) || !previous && token.startsWith("(")) {
      words.push(token);
    } else if (previous && token.startsWith("(")) {
      previous.name ||= nameFrom([token.slice(1, -1)]);
    }
  }
  if (words.length) list.unreadable.push(words.join(" "));
}
function isOneName(before, after) {
  if (!before.length || before.length > 4 || before.some((word) => /[@<]/.test(word))) return false;
  const end = after.findIndex((token) => token.startsWith("<"));
  const rest = after.slice(0, Math.max(end, 0)).join(" ");
  if (/^(Jr|Sr|II|III|IV|Ph\.?D|Inc)\.?$/.test(rest)) return true;
  const isSurname = before.length === 1 && new RegExp("^\\p{Lu}", "u").test(before[0] ?? "");
  return isSurname && new RegExp("^\\p{Lu}[\\p{L}-]*( \\p{Lu}\\.?)?( \\(.*\\))?$", "u").test(rest);
}
function parseMailboxes(text2) {
  const pieces = [[]];
  for (const [token] of unpaste(text2).matchAll(TOKEN)) {
    if (/^[,;\n]$/.test(token)) pieces.push([]);
    else pieces.at(-1)?.push(token);
  }
  const list = { mailboxes: [], unreadable: [] };
  for (let index = 0; index < pieces.length; index++) {
    const [piece = [], next = []] = [pieces[index], pieces[index + 1]];
    const joined = isOneName(piece, next);
    readEntry(joined ? [`${piece.join(" ")},`, ...next] : piece, list);
    if (joined) index++;
  }
  return list;
}
function showMailbox({ name, address: address2 }) {
  const line2 = truncate(oneLine(name), 150);
  if (!line2 || equalsIgnoringCase(line2, address2)) return address2;
  const isPlain = /^[\p{L}\p{M}\d][\p{L}\p{M}\d .'’-]*$/u.test(line2) && !/^and\b/.test(line2);
  return `${isPlain ? line2 : `"${line2.replace(/["\\]/g, "\\$&")}"`} <${address2}>`;
}
function uniqueMailboxes(mailboxes2) {
  const unique = /* @__PURE__ */ new Map();
  for (const { name, address: address2 } of mailboxes2) {
    const known = unique.get(address2.toLowerCase());
    if (known) known.name ||= name;
    else unique.set(address2.toLowerCase(), { name, address: address2 });
  }
  return [...unique.values()];
}

// src/config/fields.ts
import * as z from "./vendor/zod.js";
var section = (shape) => z.strictObject(shape, {
  error: ({ code }) => code === "unrecognized_keys" ? Object.keys(shape).join(" ") : void 0
});
var listOf = (item) => z.preprocess((value) => Array.isArray(value) ? value : [value], z.array(item));
var text = z.string().trim().min(1, "must not be empty");
var line = text.refine((value) => !new RegExp("\\p{Cc}", "u").test(value), "must be one line");
var address = text.refine(isAddress, "must be one bare address, such as dev@example.org");
var mailboxes = line.refine((value) => {
  const list = parseMailboxes(value);
  return list.mailboxes.length > 0 && !list.unreadable.length;
}, "must be an address, or `Name <address>`");
var repository = text.regex(/^[\w.-]+\/[\w.-]+$/, "must have the form owner/name");
var webUrl = text.regex(/^https?:\/\/[^\s/]\S*$/, "must be an http or https URL");
var branch = text.regex(
  /^(?!-|.*\.\.)[^\s~^:?*[\\,]+$/,
  "must be the name of one branch; write several as [one, two]"
);
var pattern = text.regex(/^[^\s,]+$/, "must be one pattern; write several as [one, two]");
var gitSource = text.regex(
  /^(\w[\w.-]*\/[\w.-]+|[a-z][a-z+]*:\/\/\S+|\w[\w.@-]*:[^\s:]\S*|\/.+)$/,
  "must be owner/name or a git URL"
);

// src/config/lint.ts
import * as z2 from "./vendor/zod.js";
var levels = z2.enum(["error", "warn", "off"]);
var error = (finds) => levels.default("error").describe(finds);
var warn = (finds) => levels.default("warn").describe(finds);
var columns = (usual, what) => z2.int().min(40).default(usual).describe(what);
var rules = {
  "too-many-commits": error("A series of more than `max-commits` commits."),
  conflict: error("A conflict with the base branch."),
  merge: error("A merge commit."),
  fixup: error("A subject that starts with `fixup!`, `squash!` or `amend!`."),
  "empty-commit": error("A commit that changes nothing."),
  "noreply-author": error("An author whose address takes no mail."),
  "sign-off": error("No `Signed-off-by:` with the author's name or address."),
  "misread-subject": error("A subject that `git am` would shorten, or none at all."),
  "misread-body": error("A line that `git am` would take for the patch, or for a header."),
  "blank-second-line": error("No blank line below the subject."),
  "capital-after-area": error("A capital letter after `area:` in the subject."),
  "long-subject": error("A subject over `max-subject-columns`."),
  "long-line": error("A line of prose over `max-columns`."),
  "link-only-body": error("A body that is only a link."),
  "wide-line": warn("A subject or a line of prose over `wrap-columns`."),
  "no-explanation": warn("A body of only trailers, or none."),
  "altered-by-am": warn("A name or white space in the message that `git am` would not keep."),
  whitespace: warn("White space errors in the changes, as `git diff --check` finds them.")
};
var lintSchema = section({
  ...rules,
  "max-commits": z2.int().min(1).default(30).describe("The most commits in a series."),
  "large-series-label": line.default("large series").describe("The label with which a maintainer lifts `max-commits` for one pull request."),
  "max-subject-columns": columns(80, "The longest subject."),
  "max-columns": columns(80, "The longest line of prose."),
  "wrap-columns": columns(76, "The width that is asked for, and that mended prose gets."),
  names: listOf(line).default([]).describe("Words that keep their capital after `area:`, beside identifiers and common names."),
  "free-case-areas": listOf(line).default(["l10n"]).describe("Areas after which a capital is fine.")
});

export {
  isAddress,
  isNoreply,
  parseMailboxes,
  showMailbox,
  uniqueMailboxes,
  section,
  listOf,
  text,
  line,
  address,
  mailboxes,
  repository,
  webUrl,
  branch,
  pattern,
  gitSource,
  lintSchema
};
