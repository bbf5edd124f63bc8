import {
  allSkipped,
  filesTooLarge,
  hasRecipient,
  mailboxesOn,
  maintainersNotes,
  missingFile,
  noAddress,
  noEntries,
  nobodyToSkip,
  notFetched,
  parseMaintainersFile,
  recipientLines,
  slowPattern,
  unusablePattern
} from "./maintainers-parse.js";
import {
  mapContacts
} from "./git-mailmap.js";
import {
  pathsOf
} from "./series-series.js";
import "./git-partial-fetch.js";
import "./series-range.js";
import "./git-commits.js";
import "./config-tracked.js";
import {
  matchesName
} from "./config-routes.js";
import "./run-context.js";
import "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import {
  isAddress,
  isNoreply,
  parseMailboxes
} from "./mail-address.js";
import "./git-fetch-pack.js";
import {
  fetch,
  fetchMissing
} from "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import {
  objectSizes,
  parseTree,
  readObjects
} from "./git-objects.js";
import "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import "./run-credentials.js";
import {
  decodeFile
} from "./util-text.js";
import {
  UserError,
  messageOf
} from "./util-errors.js";
import "./util-http.js";
import {
  SECOND
} from "./util-time.js";

// src/maintainers/match-developers.ts
import { posix } from "node:path";

// src/maintainers/perl-pattern.ts
var POSIX_CLASSES = {
  alpha: "A-Za-z",
  alnum: "A-Za-z0-9",
  ascii: "\\x00-\\x7f",
  blank: " \\t",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t-\\r",
  upper: "A-Z",
  word: "\\w",
  xdigit: "0-9A-Fa-f"
};
var END = "(?![^])";
var END_OR_LAST_NEWLINE = `(?=\\n?${END})`;
var ESCAPES = {
  A: "^",
  z: END,
  Z: END_OR_LAST_NEWLINE,
  b: "\\b",
  B: "\\B",
  K: "",
  h: "[ \\t]",
  H: "[^ \\t]",
  N: "[^\\n]",
  R: "(?:\\r\\n|[\\n-\\r])"
};
var CONTROLS = {
  a: "\x07",
  e: "\x1B",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "	"
};
var ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
var literal = (character) => /\w/.test(character) ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
var otherCase = (letter) => letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
function asciiMembers(inside) {
  const pattern = new RegExp(`[${inside}]`);
  return ASCII.filter((character) => pattern.test(character));
}
function withFlags(flags, change) {
  const [on = "", off = ""] = change.split("-");
  const changed = /* @__PURE__ */ new Set([...on.startsWith("^") ? [] : flags, ...on.split("")]);
  for (const letter of off) changed.delete(letter);
  return changed;
}
var PerlTranslator = class {
  #rest;
  #captures = 0;
  #atomicGroups = 0;
  #captureNumbers = /* @__PURE__ */ new Map();
  constructor(source) {
    this.#rest = source;
  }
  translate(flags) {
    const source = this.#sequence(flags);
    if (this.#rest) throw new SyntaxError("unmatched )");
    return source;
  }
  #take(pattern) {
    const match = pattern.exec(this.#rest) ?? void 0;
    if (match) this.#rest = this.#rest.slice(match[0].length);
    return match;
  }
  #skipComments(flags) {
    this.#take(flags.has("x") ? /^(\s|#.*|\(\?#[^)]*\))+/ : /^(\(\?#[^)]*\))+/);
  }
  /** Translates up to the end of the group. A flag such as `(?i)` lasts until there. */
  #sequence(outerFlags) {
    let flags = outerFlags;
    let source = "";
    for (; ; ) {
      this.#skipComments(flags);
      if (!this.#rest || this.#rest.startsWith(")")) return source;
      const change = this.#take(/^\(\?(\^?[imsx]*(?:-[imsx]*)?)\)/)?.[1];
      if (change !== void 0) flags = withFlags(flags, change);
      else if (this.#take(/^\|/)) source += "|";
      else source += this.#quantified(this.#atom(flags), flags);
    }
  }
  #quantified(atom, flags) {
    this.#skipComments(flags);
    const quantifier = this.#take(/^([*+?]|\{(\d+,?\d*|,\d+)\})/)?.[0].replace("{,", "{0,");
    if (!quantifier) return atom;
    this.#skipComments(flags);
    const repeated = `(?:${atom})${quantifier}`;
    if (this.#take(/^\+/)) return this.#atomic(repeated);
    return this.#take(/^\?/) ? `${repeated}?` : repeated;
  }
  /** Forbids backtracking into `source`. JavaScript never backtracks into a lookahead. */
  #atomic(source) {
    const name = `atomic${++this.#atomicGroups}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }
  #atom(flags) {
    const character = this.#take(/^[^]/)?.[0] ?? "";
    if (character === "(") return this.#group(flags);
    if (character === "[") return this.#characterClass(flags);
    if (character === "\\") return this.#escape(flags);
    if (character === ".") return flags.has("s") ? "[^]" : "[^\\n]";
    if (character === "^") return flags.has("m") ? "(?:^|(?<=\\n)(?=[^]))" : "^";
    if (character === "$") return flags.has("m") ? `(?=\\n|${END})` : END_OR_LAST_NEWLINE;
    if ("*+?".includes(character)) throw new SyntaxError(`nothing to repeat before ${character}`);
    return this.#character(character, flags);
  }
  #character(character, flags) {
    const hasTwoCases = flags.has("i") && /[a-z]/i.test(character);
    return hasTwoCases ? `[${character}${otherCase(character)}]` : literal(character);
  }
  #group(flags) {
    const inside = (innerFlags = flags) => {
      const source = this.#sequence(innerFlags);
      if (!this.#take(/^\)/)) throw new SyntaxError("unmatched (");
      return source;
    };
    const change = this.#take(/^\?(\^?[imsx]*(?:-[imsx]*)?):/)?.[1];
    if (change !== void 0) return `(?:${inside(withFlags(flags, change))})`;
    const lookaround = this.#take(/^\?<?[=!]/)?.[0];
    if (lookaround) return `(${lookaround}${inside()})`;
    if (this.#take(/^\?>/)) return this.#atomic(inside());
    const name = this.#take(/^\?P?[<'](\w+)[>']/)?.[1];
    if (/^[?*]/.test(this.#rest)) throw new SyntaxError(`unsupported (${this.#rest.slice(0, 2)}`);
    const number = ++this.#captures;
    if (name) this.#captureNumbers.set(name, number);
    return `(?<capture${number}>${inside()})`;
  }
  #escape(flags) {
    const reference = this.#take(/^(?:([1-9])(?!\d)|g([1-9])|[gk][{<'](\w+)[}>'])/);
    if (reference) {
      const name = reference[1] ?? reference[2] ?? reference[3] ?? "";
      const number = this.#captureNumbers.get(name) ?? Number(name);
      if (number <= this.#captures && !flags.has("i")) return `\\k<capture${number}>`;
      throw new SyntaxError(`unsupported \\${reference[0]}`);
    }
    const letter = this.#take(/^([AzZKhHR]|[bBN](?!\{))/)?.[0];
    if (letter) return ESCAPES[letter] ?? "";
    const shorthand = this.#take(/^[dDsSwW]/)?.[0];
    return shorthand ? `\\${shorthand}` : this.#character(this.#escapedCharacter(), flags);
  }
  /** Returns the one character that the text after a backslash stands for. */
  #escapedCharacter() {
    const hex = this.#take(/^x(?:([\da-f]{1,2})|\{([\da-f]{1,4})\})/i);
    if (hex) return String.fromCharCode(parseInt(hex[1] ?? hex[2] ?? "", 16));
    const octal = this.#take(/^0[0-7]{0,2}/)?.[0];
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    const character = this.#take(/^[^]/)?.[0] ?? "";
    if (/^[^a-z\d]$/i.test(character)) return character;
    const control = CONTROLS[character];
    if (!control) throw new SyntaxError(`unsupported \\${character}`);
    return control;
  }
  #characterClass(flags) {
    const negation = this.#take(/^\^/) ? "^" : "";
    let inside = "";
    do {
      inside += this.#namedMembers() ?? this.#range();
    } while (!this.#take(/^\]/));
    if (flags.has("i")) inside += asciiMembers(inside).map(otherCase).map(literal).join("");
    return `[${negation}${inside}]`;
  }
  /** Translates members such as `\d` or `[:alpha:]`. Returns undefined if none comes next. */
  #namedMembers() {
    if (this.#take(/^\\h/)) return POSIX_CLASSES.blank;
    const [shorthand] = this.#take(/^\\[dDsSwWb]/) ?? [];
    if (shorthand) return shorthand;
    const [, negation, name] = this.#take(/^\[:(\^?)(\w+):\]/) ?? [];
    if (!name) return void 0;
    const inside = Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name] : void 0;
    if (!inside) throw new SyntaxError(`unknown class [:${name}:]`);
    return negation ? `${asciiMembers(`^${inside}`).map(literal).join("")}\\x80-\\uffff` : inside;
  }
  /** Translates one character of a class, or a range such as `a-z`. */
  #range() {
    const member = () => {
      const character = this.#take(/^[^]/)?.[0];
      if (!character) throw new SyntaxError("unmatched [");
      return literal(character === "\\" ? this.#escapedCharacter() : character);
    };
    const first = member();
    return this.#take(/^-(?!\]|\\[dDsSwWh]|\[:)/) ? `${first}-${member()}` : first;
  }
};
var compilePerlPattern = (source, flags = "") => new RegExp(new PerlTranslator(source).translate(new Set(flags)));

// src/maintainers/match-developers.ts
var INFRASTRUCTURE = /^\+\$\(eval \$\((?:host-)?([^-\n]*)-package\)\)$/gm;
function compileGlob(glob) {
  const source = glob.replace(/\[!?[^/][^\]/]*\]|\*+|[^\w/]/g, (token, offset) => {
    const noDot = offset === 0 || glob[offset - 1] === "/" ? "(?!\\.)" : "";
    if (token.startsWith("*")) return `${noDot}[^/]*`;
    if (token === "?") return `${noDot}[^/]`;
    return token.length > 1 ? `${noDot}(?!/)${token.replace(/^\[!/, "[^")}` : `\\${token}`;
  });
  return compilePerlPattern(`^${source}\\z`);
}
function existingPrefixes(path, { kindOf }) {
  return Array.from({ length: path.length }, (_, index) => path.slice(0, index + 1)).filter(
    (prefix) => prefix.endsWith("/") || kindOf(prefix)
  );
}
function matchNames(line, names, runner) {
  const glob = posix.normalize(line.value);
  const wildcard = glob.search(/[*?[]/);
  if (wildcard < 0) return names.has(glob) ? [glob] : [];
  const candidates = [...names].filter((name) => name.startsWith(glob.slice(0, wildcard)));
  if (!candidates.length) return [];
  return runner.run(line, () => {
    const regex = compileGlob(glob);
    return candidates.filter((name) => regex.test(name));
  });
}
function matchDevelopers(developers, input, runner) {
  if (!developers.length) return [];
  const namesByPatch = input.patches.map(({ paths, diff }) => [
    ...paths.flatMap((path) => existingPrefixes(path, input)),
    ...[...diff.matchAll(INFRASTRUCTURE)].map(([, name = ""]) => `package/pkg-${name}.mk`)
  ]);
  const allNames = new Set(namesByPatch.flat());
  const followers = developers.flatMap((developer) => {
    const patterns = developer.lines.filter(({ tag }) => tag === "F");
    const followed = new Set(patterns.flatMap((line) => matchNames(line, allNames, runner)));
    return followed.size ? [{ developer, followed }] : [];
  });
  return namesByPatch.map(
    (names) => followers.filter(({ followed }) => names.some((name) => followed.has(name))).map(({ developer }) => developer)
  );
}

// src/maintainers/match-sections.ts
var WILDCARDS = { ".": "\\.", "*": ".*", "**": ".*", "?": "." };
var PATTERN_SYNTAX = /^\{|[*?[\\(^$]|.[+{]/;
var DIFF_HEADER = /^(diff --git |rename (from|to) |(\+\+\+|---) \S|@@ -\d+,\d)/;
var ALTERNATIVES = /(?<!\\)\{([^{},]*,[^{}]*)\}/g;
var countSlashes = (text) => text.split("/").length - 1;
function matchFilePattern(line, input, runner) {
  const pattern = line.value;
  if (!pattern) return [];
  const plainLength = pattern.includes("|") ? 0 : pattern.search(PATTERN_SYNTAX);
  const start = plainLength < 0 ? pattern : pattern.slice(0, plainLength);
  const candidates = input.paths.filter((path) => path.startsWith(start));
  if (!candidates.length) return [];
  if (plainLength < 0 && input.kindOf(pattern) === "folder") {
    return candidates.filter((path) => path.startsWith(`${pattern}/`));
  }
  const isRecursive = pattern.endsWith("/") || pattern.includes("**");
  const slashes = countSlashes(pattern);
  const atDepth = candidates.filter((path) => isRecursive || countSlashes(path) === slashes);
  if (plainLength < 0 || !atDepth.length) return atDepth;
  return runner.run(line, () => {
    const source = pattern.replace(/\*\*|[.*?]/g, (wildcard) => WILDCARDS[wildcard] ?? "").replace(ALTERNATIVES, (_, list) => `(${list.replaceAll(",", "|")})`);
    const regex = compilePerlPattern(`^${source}`);
    return atDepth.filter((path) => regex.test(path));
  });
}
function depthOf({ tag, value }) {
  if (tag === "N") return 0;
  return value.startsWith("*") ? -1 : countSlashes(value) + (value.endsWith("/") ? 0 : 1);
}
function matchPaths(section, input, runner) {
  const depths = /* @__PURE__ */ new Map();
  for (const line of section.lines) {
    let paths = [];
    if (line.tag === "F") paths = matchFilePattern(line, input, runner);
    if (line.tag === "N" && line.value) {
      paths = runner.run(line, () => {
        const regex = compilePerlPattern(line.value, "x");
        return input.paths.filter((path) => regex.test(path));
      });
    }
    for (const path of paths) depths.set(path, Math.max(depthOf(line), depths.get(path) ?? -1));
  }
  for (const line of depths.size ? section.lines : []) {
    if (line.tag !== "X") continue;
    for (const path of matchFilePattern(line, input, runner)) depths.delete(path);
  }
  return depths;
}
function searchableLines({ message, diff }) {
  const lines = diff.split(/(?<=\n)/);
  const firstFile = lines.findIndex((line) => line.startsWith("diff --git "));
  const diffstat = lines.splice(0, Math.max(firstFile, 0));
  return {
    beforeDiff: [...message.split(/(?<=\n)/), ...diffstat],
    inDiff: lines.filter((line) => !DIFF_HEADER.test(line))
  };
}
function matchKeywords(sections, patches, runner) {
  const texts = patches.map((patch) => ({
    ...searchableLines(patch),
    sections: []
  }));
  for (const section of sections) {
    for (const line of section.lines) {
      if (line.tag !== "K" || !line.value) continue;
      const matching = runner.run(line, () => {
        const anywhere = compilePerlPattern(line.value, "x");
        const changed = compilePerlPattern(`^[+-].*${line.value}`, "x");
        return texts.filter(
          ({ beforeDiff, inDiff }) => beforeDiff.some((text) => anywhere.test(text)) || inDiff.some((text) => changed.test(text))
        );
      });
      for (const text of matching) text.sections.push(section);
    }
  }
  return texts.map((text) => text.sections);
}
var isFallback = ({ lines }) => lines.some(({ tag, value }) => tag === "V" && value.startsWith("xen-maintainers-"));
var namesPerson = ({ lines }) => lines.some(({ tag }) => tag === "M" || tag === "R");
function limitFallback(sections) {
  if (!sections.some((section) => !isFallback(section) && namesPerson(section))) return sections;
  return sections.map(
    (section) => isFallback(section) ? { ...section, lines: section.lines.filter(({ tag }) => tag === "L") } : section
  );
}
function matchSections(sections, input, runner) {
  const byPath = /* @__PURE__ */ new Map();
  for (const section of sections) {
    for (const [path, depth] of matchPaths(section, input, runner)) {
      byPath.set(path, [...byPath.get(path) ?? [], { section, depth }]);
    }
  }
  const sectionsOf = (path) => {
    const matches = (byPath.get(path) ?? []).toSorted((a, b) => b.depth - a.depth);
    return limitFallback(
      matches.filter(({ depth }) => !input.mostSpecificOnly || depth === matches[0]?.depth).map(({ section }) => section)
    );
  };
  const byKeyword = matchKeywords(sections, input.patches, runner);
  return input.patches.map(({ paths }, index) => [
    .../* @__PURE__ */ new Set([...paths.toSorted().flatMap(sectionsOf), ...byKeyword[index] ?? []])
  ]);
}

// src/maintainers/pattern-runner.ts
import { createContext, Script } from "node:vm";
var PATTERN_TIME_LIMIT = SECOND;
var CHARACTERS_PER_LIMIT = 4e6;
var MANY_SLOW_PATTERNS = 3;
var PatternRunner = class {
  warnings = [];
  #script = new Script("task()");
  #context = createContext({});
  #timeLimit;
  #slowPatterns = 0;
  /** `characters` is the size of the text that the patterns search. */
  constructor(characters) {
    this.#timeLimit = PATTERN_TIME_LIMIT * (1 + Math.floor(characters / CHARACTERS_PER_LIMIT));
  }
  /** Returns what `task` finds with the pattern on `line`, or nothing if it is invalid or slow. */
  run(line, task) {
    const timeout = this.#timeLimit / (this.#slowPatterns < MANY_SLOW_PATTERNS ? 1 : 10);
    this.#context.task = task;
    try {
      return this.#script.runInContext(this.#context, { timeout });
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) {
        const reason = messageOf(error).replace(/^Invalid regular expression.*: /s, "");
        this.warnings.push(unusablePattern(line, reason));
        return [];
      }
      if (error.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      this.#slowPatterns++;
      this.warnings.push(slowPattern(line));
      return [];
    }
  }
};

// src/maintainers/match.ts
var foldersAbove = (path) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
function overloadedAddresses(entries) {
  const lines = entries.filter(
    (entry) => entry.lines.some(({ tag, value }) => tag === "S" && /^buried alive/i.test(value))
  ).flatMap((entry) => entry.lines.filter(({ tag }) => tag === "M"));
  return new Set(lines.flatMap(mailboxesOn).map(({ address }) => address));
}
function matchRecipients({ entries, tree, namedInFile }, patches, mostSpecificOnly = false) {
  const paths = [...new Set(patches.flatMap((patch) => patch.paths))];
  const kinds = new Map(tree);
  for (const path of paths) kinds.set(path, "file");
  for (const folder of paths.flatMap(foldersAbove)) kinds.set(folder, "folder");
  const input = { patches, paths, kindOf: (path) => kinds.get(path), mostSpecificOnly };
  const runner = new PatternRunner(patches.reduce((sum, { diff }) => sum + diff.length, 0));
  const inFormat = (wanted) => entries.filter(({ format }) => format === wanted);
  const sections = matchSections(inFormat("linux"), input, runner);
  const developers = matchDevelopers(inFormat("buildroot"), input, runner);
  const warnings = new Set(runner.warnings);
  const recipientsOf = (entry) => recipientLines(entry).flatMap((line) => {
    const mailboxes = mailboxesOn(line);
    if (!mailboxes.length && /\w/.test(line.value)) warnings.add(noAddress(line));
    const mergesByName = line.tag === "M" || line.tag === "R";
    return mailboxes.map((mailbox) => ({ ...mailbox, mergesByName }));
  });
  const overloaded = overloadedAddresses(entries);
  const recipients = patches.map(
    (patch, index) => [
      ...[...sections[index] ?? [], ...developers[index] ?? []].flatMap(recipientsOf),
      ...patch.paths.flatMap((path) => namedInFile.get(path) ?? []).map((mailbox) => ({ ...mailbox, mergesByName: true }))
    ].filter(({ address }) => !overloaded.has(address))
  );
  return { recipients, warnings: [...warnings] };
}
function uniquePeople(recipients, canonical) {
  const seen = /* @__PURE__ */ new Set();
  return recipients.flatMap((recipient) => {
    const { name, address } = canonical(recipient);
    const names = recipient.mergesByName ? [recipient.name, name].filter(Boolean) : [];
    const keys = [address, ...names].map((key) => key.toLowerCase());
    if (keys.some((key) => seen.has(key))) return [];
    for (const key of keys) seen.add(key);
    return [{ name, address }];
  });
}

// src/maintainers/read.ts
import { posix as posix2 } from "node:path";
import picomatch from "../vendor/picomatch.js";
var MAILMAP = ".mailmap";
var YAML_MAINTAINERS = /^maintainers:.*\n((?:[ \t#-].*\n|\n)*)/m;
var isGlob = (pattern) => /[*?[{]/.test(pattern);
async function fetchTip(git, { commit, remote }, known) {
  if (!remote || (await objectSizes(git, [commit])).size) return;
  const extra = [`--negotiation-tip=${known}`];
  await fetch(git, remote, {
    wants: [commit],
    depth: 1,
    filter: "blob:none",
    negotiate: true,
    extra
  });
}
async function listFoldersAbove(git, commit, paths) {
  const folders = ["", ...paths.flatMap(foldersAbove)].filter((name) => !/[\r\n]/.test(name));
  const trees = await readObjects(
    git,
    folders.map((folder) => `${commit}:${folder}`)
  );
  const listing = /* @__PURE__ */ new Map();
  for (const [name, { type, data }] of trees) {
    if (type !== "tree") continue;
    const folder = name.slice(commit.length + 1);
    for (const [child, entry] of parseTree(data))
      listing.set(folder ? `${folder}/${child}` : child, entry);
  }
  return listing;
}
async function listAllFiles(git, commit) {
  const output = await git.text(["ls-tree", "-r", "-z", commit]);
  const files = output.matchAll(/100\d{3} blob (\w{40})\t([^\0]*)\0/g);
  return new Map(Array.from(files, ([, id = "", path = ""]) => [path, id]));
}
function maintainersInYaml(text) {
  const items = YAML_MAINTAINERS.exec(`${text}
`)?.[1] ?? "";
  return [...items.matchAll(/^[ \t]*- +["']?(.*@.*)/gm)].flatMap(
    ([, item = ""]) => parseMailboxes(item.replace(/>["']/, ">")).mailboxes
  );
}
async function readMaintainersData(git, base, setting, paths) {
  const patterns = setting.map((pattern) => posix2.normalize(pattern).replace(/^\//, ""));
  const [listing, allFiles] = await Promise.all([
    listFoldersAbove(git, base.commit, [...paths, ...patterns]),
    patterns.some(isGlob) ? listAllFiles(git, base.commit) : /* @__PURE__ */ new Map()
  ]);
  const blobAt = (path) => {
    const entry = listing.get(path);
    return allFiles.get(path) ?? (entry?.isTree ? void 0 : entry?.id);
  };
  const groups = patterns.map((pattern) => {
    const matches = picomatch(pattern, { dot: true });
    const files2 = blobAt(pattern) ? [pattern] : [...allFiles.keys()].filter((path) => matches(path));
    if (!files2.length) throw new UserError(missingFile(pattern, base.branch));
    return { pattern, files: files2 };
  });
  const files = [...new Set(groups.flatMap((group) => group.files))];
  const yamlFiles = paths.filter((path) => path.endsWith(".yaml"));
  const ids = [...files, ...yamlFiles, MAILMAP].flatMap((path) => blobAt(path) ?? []);
  if (base.remote) await fetchMissing(git, base.remote, ids);
  const sizes = await objectSizes(git, ids);
  const sizeOf = (path) => sizes.get(blobAt(path) ?? "");
  const absent = files.find((path) => sizeOf(path) === void 0);
  if (absent) throw new UserError(notFetched(absent, base.branch));
  if (files.reduce((sum, path) => sum + (sizeOf(path) ?? 0), 0) > LIMITS.maintainersBytes) {
    throw new UserError(filesTooLarge(LIMITS.maintainersBytes));
  }
  const blobs = await readObjects(git, ids);
  const textOf = (path) => decodeFile(blobs.get(blobAt(path) ?? "")?.data ?? Buffer.of());
  const parsed = new Map(files.map((file) => [file, parseMaintainersFile(file, textOf(file))]));
  const empty = groups.find(
    (group) => !group.files.some((file) => parsed.get(file)?.some(hasRecipient))
  );
  if (empty) throw new UserError(noEntries(empty.pattern));
  const entries = [...parsed.values()].flat();
  const readsYaml = entries.some(({ format }) => format === "linux");
  return {
    entries,
    tree: new Map(
      Array.from(listing, ([path, { isTree }]) => [path, isTree ? "folder" : "file"])
    ),
    namedInFile: new Map(
      readsYaml ? yamlFiles.map((path) => [path, maintainersInYaml(textOf(path))]) : []
    ),
    mailmap: sizeOf(MAILMAP) ? blobAt(MAILMAP) : void 0
  };
}

// src/maintainers/find.ts
function factsOf({ changes }, commit, diff) {
  const { name, address } = commit.author;
  return {
    paths: (changes.get(commit.id) ?? []).map(({ path }) => path),
    message: `From: ${name} <${address}>
Subject: [PATCH] ${commit.message}`,
    diff: diff.toString()
  };
}
async function findInMaintainersFiles({ file, sections }, { config, series, patches, base, skip = [] }) {
  if (skip.includes("all"))
    return { byCommit: /* @__PURE__ */ new Map(), warnings: [], notes: allSkipped };
  const { git } = series;
  const tip = await base();
  await fetchTip(git, tip, series.base);
  const data = await readMaintainersData(git, tip, file, pathsOf(series));
  const facts = patches.map(({ commit, diff }) => factsOf(series, commit, diff));
  const { recipients, warnings } = matchRecipients(data, facts, sections === "most-specific");
  const everyone = recipients.flat();
  const canonical = await mapContacts(git, data.mailmap, everyone);
  const keyOf = ({ address }) => address.toLowerCase();
  const skipped = /* @__PURE__ */ new Set();
  for (const address of skip) {
    const named = everyone.filter((one) => [one, canonical(one)].map(keyOf).includes(address));
    for (const person of named) skipped.add(keyOf(canonical(person)));
    if (!named.length) warnings.push(nobodyToSkip(address));
  }
  const never = config.mail["never-cc"].map((pattern) => pattern.toLowerCase());
  const isWanted = (address) => isAddress(address) && !skipped.has(address) && !isNoreply(address) && !matchesName(never, address);
  const byCommit = new Map(
    patches.map(({ commit }, index) => [
      commit.id,
      uniquePeople(recipients[index] ?? [], canonical).filter((person) => isWanted(keyOf(person)))
    ])
  );
  return { byCommit, warnings, notes: maintainersNotes([...skipped], warnings) };
}
export {
  findInMaintainersFiles
};
