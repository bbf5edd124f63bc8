import {
  hasLabel
} from "./github-labels.js";
import {
  columns
} from "./util-columns.js";
import {
  bullets,
  clip,
  code,
  paragraphs
} from "./github-bot.js";
import {
  isNoreply
} from "./mail-address.js";
import {
  equalsIgnoringCase,
  formatList,
  formatShortList,
  oneLine,
  plural,
  shortId,
  truncate
} from "./util-text.js";

// src/lint/rule.ts
var isError = ({ level }) => level === "error";

// src/lint/messages.ts
var quote = (text, length = 60) => code(truncate(text, length));
var tooManyCommits = (count, limit, label) => `This series has ${count} commits, and the limit is ${limit}. If they are not all yours, choose the right base branch or rebase onto it. Otherwise split the series, or ask a maintainer for the label ${code(label)}.`;
var conflict = (base) => `This branch conflicts with ${code(base)}. Rebase onto it, resolve the conflicts and force-push.`;
var merge = "A merge cannot be sent as a patch. Use `git rebase` onto the base branch instead of merging.";
var fixup = "This commit is meant to be squashed into another. `git rebase -i --autosquash` does that.";
var reviewFixup = "This commit seems to correct earlier ones after a review. A list expects the corrected patches instead. Squash it into them with `git rebase -i`, and say in the description what changed.";
var emptyCommit = "This commit changes nothing. Drop it with `git rebase -i`.";
var noreplyAuthor = (address) => `The author's address, ${quote(address, 100)}, cannot receive mail, so reviewers could not reply. Set a real one with \`git config user.email\`, then run \`git commit --amend --reset-author -s\` on this commit and delete the old sign-off.`;
var whitespace = (commit, places) => `There are white space errors at ${formatShortList(
  3,
  places.map((place) => quote(place, 200))
)}. ${code(`git show --check ${shortId(commit)}`)} shows them.`;
var signOff = (trailer, hasOthers) => `${hasOthers ? "No sign-off has the author's name or address" : "The sign-off is missing"}. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;
var submitterSignOff = (trailer) => `Someone else wrote this commit, and it has no sign-off from you. Whoever passes a patch on signs it off too. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;
var noSubject = "The message has no subject. Start it with a line that summarizes the change.";
var misreadSubject = (prefix) => `\`git am\` would drop ${quote(prefix)} from the subject. Leave it out.`;
var alteredSubject = "`git am` turns each tab or run of spaces in the subject into one space. Use single spaces.";
var alteredName = (bytes) => `\`git am\` replaces the author's name with the address if the name contains \`@\` or \`>\`, or is over ${bytes} bytes long. Choose another name with \`git commit --amend --author\`.`;
var tidiedName = (name) => `\`git am\` would change the author's name to ${code(name)}. Write it with single spaces and no parentheses around it, using \`git commit --amend --author\`.`;
var alteredBody = (line) => `\`git am\` drops white space at the end of a line and repeated empty lines, as at line ${line}. \`git commit --amend\` does too.`;
var capitalAfterArea = (fixed) => `After the area, continue in lower case: ${quote(`${fixed} …`, 100)}.`;
var longSubject = (columns2, limit) => `The subject is ${columns2} columns wide. Shorten it to ${limit}, and move details to the body.`;
var blankSecondLine = "Line 2 must be blank, or git reads it as part of the subject.";
var startsPatch = ({ number, text }) => `\`git am\` would read line ${number}, ${quote(text, 40)}, as the start of the patch and cut the message there. Indent it, or wrap it differently.`;
var startsMail = ({ number, text }) => `\`git am\` can read line ${number}, ${quote(text, 40)}, as a mail header. Indent it or remove it.`;
function longLines(lines, limit, width) {
  const numbers = formatShortList(
    3,
    lines.map(({ number }) => String(number))
  );
  const [which, it] = lines.length > 1 ? [`Lines ${numbers} are`, "them"] : [`Line ${numbers} is`, "it"];
  return `${which} over ${limit} columns wide. Wrap ${it}${width < limit ? ` at ${width}` : ""}.`;
}
var linkOnlyBody = "The body is only a link. Say in your own words why the change is needed: links can stop working.";
var noExplanation = "The message does not say why the change is needed. Please add a sentence about that.";
function groupByCommit(findings) {
  const groups = /* @__PURE__ */ new Map([[void 0, []]]);
  for (const finding of findings) {
    groups.set(finding.commit?.id, [...groups.get(finding.commit?.id) ?? [], finding]);
  }
  return [...groups.values()].filter(({ length }) => length);
}
var MAX_FINDINGS_LENGTH = 4e4;
function describeFindings(findings) {
  const sections = groupByCommit(findings).map((group) => {
    const commit = group[0]?.commit;
    const items = group.map((f) => `${isError(f) ? "**Error:**" : "Warning:"} ${f.text}`);
    return paragraphs(
      commit && `${shortId(commit.id)} ${quote(commit.subject, 100)}`,
      bullets(items)
    );
  });
  return clip(paragraphs(...sections), MAX_FINDINGS_LENGTH);
}
function describeFindingsAsText(findings) {
  const sections = groupByCommit(findings).map((group) => {
    const commit = group[0]?.commit;
    const head = commit ? `${shortId(commit.id)} ${truncate(oneLine(commit.subject), 100)}` : "The series";
    const items = group.map((f) => `  ${isError(f) ? "error" : "warning"}: ${f.text} [${f.rule}]`);
    return [head, ...items].join("\n");
  });
  return paragraphs(...sections);
}
function summarizeCounts(findings) {
  const errors = findings.filter(isError).length;
  const counts = [plural(errors, "error"), plural(findings.length - errors, "warning")];
  return formatList(counts.filter((count) => !count.startsWith("0 ")));
}
var blocked = (findings, advice) => paragraphs(
  "Nothing was sent, because the commits need some changes first.",
  describeFindings(findings),
  advice
);
var byHand = (base) => `To change a commit, run ${code(`git rebase -i ${shortId(base)}`)} and mark it \`reword\` or \`edit\`. Then run \`git push --force-with-lease\`.`;
var autofixLater = "When I can fix all the remaining errors myself, I will offer a fixed series.";
var othersMustSignOff = (commits) => `Someone else is the author of ${formatShortList(3, commits.map(shortId))}. Only that person can give their sign-off, so please ask them for it.`;
var notPushed = "I could not push a fixed series this time.";
function fixedSeries(findings, commands, isForAuthor) {
  const what = findings.every(({ mechanical }) => mechanical) ? "all of this" : "what I could";
  const signsOff = findings.some(({ rule, mechanical }) => rule === "sign-off" && mechanical);
  if (!isForAuthor) {
    return paragraphs(
      `I fixed ${what} in a copy of the series. Only commit messages differ. The pull request's author can use it by running this on their branch:`,
      commands,
      signsOff && "The copy adds the `Signed-off-by:` line of the pull request's author. With it, they certify that they have the right to contribute the change. That is theirs to accept, so do not push the copy for them."
    );
  }
  return paragraphs(
    `I fixed ${what} in a copy of your series. Only commit messages differ. To use it, run this on your branch:`,
    commands,
    signsOff && "The copy adds your `Signed-off-by:` line. With it, you certify that you have the right to contribute the change. That is yours to accept, so use the copy only if you can certify it."
  );
}

// src/lint/message.ts
var KEY_OR_NOTE = /^([a-z][a-z\d-]{0,60}: |\[\w+: )/i;
var KNOWN_TRAILER = /^([a-z][a-z\d-]{0,60}-(by|to|with|id|on|from|also|link)|cc|fixes|closes|resolves|link|bug|refs?|references?): /i;
var PROGRAM_OUTPUT = [
  // Compilers, debuggers, test runners and git itself.
  /^(fatal|error|warning|hint|remote|[Uu]sage|panic|BUG|ERROR|WARNING|SUMMARY)(\[\w+\])?: /,
  /^[\w./\\+-]{1,200}(:\d+([:, ]|\.\d[\d.-]*:)|\(\d+(,\d+)?\) ?:|: (\*\*\*|line \d|(fatal )?error|warning|In ))/,
  /^(==\d+==|#\d+ +(0x|\S+ \()|\[ *\d+\.\d+\]|(not )?ok \d+ |CONFLICT \(|@@ |\+\+\+ )/,
  /^(Benchmark #?\d+: |make(\[\d+\])?: |In file included from |In [a-z ]{1,30} [‘'`].*[’'][:,]$)/,
  // An exception, or a kernel's report of a crash.
  /^(Traceback \(|[\w.]{1,100}(Error|Exception): |Call [Tt]race:|CPU: \d|RIP: |Hardware name: )/,
  /\w\+0x[\da-f]{1,16}\/0x[\da-f]/,
  // A log line that starts with a time, or that has a level or a test result near its start.
  /^\[?(\d{4}-\d\d-\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d/,
  /^(\S{1,100} ){0,2}\[?(ERROR|WARN(ING)?|INFO|DEBUG|FATAL|FAIL(ED)?|T(PASS|FAIL|BROK|CONF|INFO|WARN)) ?[:\]]/
];
var VERBATIM = [
  // Indented, quoted or typed at a prompt.
  /^(\s|[>|]|[$%#] )/,
  /^["“].*["”][.,;:]?$/,
  // A table, or anything else that is laid out in columns.
  /\t|[^\s.!?] {3}| \| |^[-+=_*~]{4}/,
  ...PROGRAM_OUTPUT,
  // A command with several options, or a dump of several `name=value` pairs.
  /^[a-z./][\w./+-]{0,100} --?[a-z]\S{0,100} (\S{1,200} )?--?[a-z]/,
  /(\w ?= ?[\w.:-]{1,40},? \w{1,40}){2} ?= ?\w/,
  // A commit as a log shows it, also in a list or a footnote.
  /^([-*] |\[\d{1,3}\]:? )?(?=[a-f]{0,39}\d)[\da-f]{7,40}(: | [\w./-]{1,60}: )/,
  // A footnote that cites something, as its title and its link belong together.
  /^\[\d{1,3}\]:? .*(:\/\/|<[^\s<>@]{1,200}@)/,
  // A line of code.
  /(\);|[{}\\])$/
];
var PROMPT = /^(\$|\[?[\w.-]{1,40}@[\w.-]{1,60}[: ][^\s#$]{0,100} ?[#$]) \S/;
function isPasted(texts, start) {
  const [text = "", above = ""] = [texts[start], texts[start - 1]];
  if (PROMPT.test(text)) return true;
  if (above && !above.endsWith(":")) return false;
  if (PROGRAM_OUTPUT.some((form) => form.test(text))) return true;
  if (above) return /^[a-z/][\w./-]{0,100}: /.test(text);
  const isAnnounced = !!texts[start - 2]?.endsWith(":");
  return isAnnounced && /^([a-z](?![.)] )|[./]|[A-Z_]{2,60}[=:])/.test(text);
}
function classifyLines(texts) {
  let fenced = false;
  let pasted = false;
  return texts.map((text, index) => {
    pasted = !!text && (pasted || isPasted(texts, index));
    if (!text) return "blank";
    if (KNOWN_TRAILER.test(text)) return "trailer";
    const isFence = /^(```[^`]*|~~~\w*)$/.test(text);
    if (isFence) fenced = !fenced;
    const isLaidOut = isFence || fenced || pasted || VERBATIM.some((form) => form.test(text));
    return isLaidOut ? "verbatim" : "prose";
  });
}
function trailerBlockStart(texts, kinds) {
  const paragraph = kinds.lastIndexOf("blank") + 1;
  let start = kinds.indexOf("trailer", paragraph);
  while (start > paragraph && KEY_OR_NOTE.test(texts[start - 1] ?? "")) start--;
  return start;
}
function parseMessage(text) {
  const [subject = "", ...texts] = text.trim().split("\n").map((line) => line.trimEnd());
  const kinds = classifyLines(texts);
  const start = trailerBlockStart(texts, kinds);
  if (start >= 0) kinds.fill("trailer", start);
  return {
    subject,
    body: texts.map((text2, i) => ({ text: text2, kind: kinds[i] ?? "blank", number: i + 2 }))
  };
}
var textsOf = (lines) => lines.map(({ text }) => text);
var explanationOf = (body) => textsOf(body.filter(({ kind }) => kind !== "blank" && kind !== "trailer"));
var joinMessage = (subject, body) => `${[subject, ...body].join("\n")}
`;
var hasUrl = (word) => /[a-z]:\/\/\S|^\W?www\./i.test(word);

// src/lint/wrap.ts
var COMMIT_REFERENCE = /\b(?=[a-f]{0,39}\d)[\da-f]{7,40},? (\(([^()]|\([^()]{0,80}\)){1,150}\)|"[^"]{1,150}")/g;
var isLongName = (word) => word.length >= 30 && /\w[/\\_=@:.]+\w|[\da-f]{40}/.test(word);
function isWiderThan({ text, kind }, limit) {
  if (kind !== "prose" || columns(text) <= limit) return false;
  const words = text.replace(COMMIT_REFERENCE, "").split(" ");
  const breakable = words.filter((w) => !hasUrl(w) && !isLongName(w) && columns(w) <= limit);
  return columns(breakable.join(" ").trim()) > limit;
}
var BULLET = /^([-*+•]|\(?\d{1,3}[.)]|\[\d{1,3}\]:?) +/;
var UNSAFE_LINE_START = /^(diff -|---|From |[A-Z][\w-]*: |[\w-]+-by: |cc: |[#>]|```|~~~|[-*+] )/;
function splitAtBreakPoints(text) {
  const result = [];
  let start = 0;
  for (const { index } of text.matchAll(/(?<= )[^ ]/g)) {
    if (UNSAFE_LINE_START.test(`${text.slice(index, index + 80)} `)) continue;
    result.push(text.slice(start, index));
    start = index;
  }
  return [...result, text.slice(start)];
}
function wrapText(prefix, text, width) {
  const lines = [];
  let line = "";
  let used = prefix.length;
  for (const piece of splitAtBreakPoints(text)) {
    const word = piece.trimEnd();
    const needed = columns(word);
    if (line && used + needed > width) {
      lines.push(line.trimEnd());
      line = "";
      used = prefix.length;
    }
    line += piece;
    used += needed + piece.length - word.length;
  }
  return [...lines, line].map((words, i) => (i ? " ".repeat(prefix.length) : prefix) + words);
}
function continuesSentence(line, next, indent) {
  const rest = next.text.trimStart();
  const aligned = next.text.length - rest.length === indent;
  const isText = next.kind === (indent ? "verbatim" : "prose");
  return aligned && isText && !/[.:!?]$/.test(line.text) && !BULLET.test(rest) && !UNSAFE_LINE_START.test(rest);
}
function rewrap(body, limit, width) {
  const result = [];
  let carried;
  for (const [index, line] of body.entries()) {
    if (!carried && !isWiderThan(line, limit)) {
      result.push([line.text]);
      continue;
    }
    const prefix = carried?.prefix ?? BULLET.exec(line.text)?.[0] ?? "";
    const content = line.text.slice(prefix.length);
    const lines = wrapText(prefix, carried ? `${carried.text} ${content}` : content, width);
    const next = body[index + 1];
    const overflowsIntoNext = lines.length > 1 && next && continuesSentence(line, next, prefix.length);
    carried = overflowsIntoNext ? { text: lines.pop()?.trim() ?? "", prefix: " ".repeat(prefix.length) } : void 0;
    result.push(lines);
  }
  return result.flat();
}

// src/lint/rules/body.ts
var blankSecondLine2 = {
  name: "blank-second-line",
  check({ subject, body }) {
    if (!body[0]?.text) return void 0;
    return {
      text: blankSecondLine,
      fix: () => joinMessage(subject, ["", ...textsOf(body)])
    };
  }
};
function tooWide({ subject, body }, lines, limit, config) {
  if (!lines.length) return void 0;
  const width = Math.min(config["wrap-columns"], config["max-columns"]);
  return {
    text: longLines(lines, limit, width),
    fix: () => joinMessage(subject, rewrap(body, limit, width))
  };
}
var longLine = {
  name: "long-line",
  check(patch, config) {
    const limit = config["max-columns"];
    const lines = patch.body.filter((line) => isWiderThan(line, limit));
    return tooWide(patch, lines, limit, config);
  }
};
var wideLine = {
  name: "wide-line",
  check(patch, config) {
    const limit = config["wrap-columns"];
    const alreadyReported = (line) => config["long-line"] !== "off" && isWiderThan(line, config["max-columns"]);
    const lines = patch.body.filter((line) => isWiderThan(line, limit) && !alreadyReported(line));
    return tooWide(patch, lines, limit, config);
  }
};
var linkOnlyBody2 = {
  name: "link-only-body",
  check(patch) {
    const words = explanationOf(patch.body).join(" ").split(/\s+/);
    const isFiller = (word) => /^((see|cf)[.:]?|\[\d+\]:?|[-*.]?)$/i.test(word);
    const onlyLinks = words.some(hasUrl) && words.every((word) => hasUrl(word) || isFiller(word));
    return onlyLinks ? { text: linkOnlyBody } : void 0;
  }
};
var noExplanation2 = {
  name: "no-explanation",
  check: (patch) => explanationOf(patch.body).length ? void 0 : { text: noExplanation }
};

// src/lint/rules/commit.ts
var merge2 = {
  name: "merge",
  hidesOtherFindings: true,
  check: ({ commit }) => commit.parents.length > 1 ? { text: merge } : void 0
};
var fixup2 = {
  name: "fixup",
  hidesOtherFindings: true,
  check: ({ subject }) => /^(fixup|squash|amend)!/.test(subject) ? { text: fixup } : void 0
};
var emptyCommit2 = {
  name: "empty-commit",
  hidesOtherFindings: true,
  check: ({ commit, paths }) => commit.parents.length < 2 && !paths.length ? { text: emptyCommit } : void 0
};
var noreplyAuthor2 = {
  name: "noreply-author",
  check: ({ commit: { author } }) => isNoreply(author.address) ? { text: noreplyAuthor(author.address) } : void 0
};
var whitespace2 = {
  name: "whitespace",
  check: ({ commit, whitespace: places }) => places.length ? { text: whitespace(commit.id, places) } : void 0
};

// src/lint/rules/subject.ts
var COMMON_NAMES = new Set(
  `Alpine Android Apache Apple Asciidoc Asciidoctor Azure Bash Bazel Bourne Cargo Chrome Cirrus Clang
  Coccinelle Coverity Cygwin Darwin Debian Docker Dockerfile Doxygen Emacs Fedora Firefox Gentoo
  Gerrit Git Github Gitlab Gmail Google Homebrew Intel Java Javascript Jenkins Kconfig Kerberos Linux
  Lua Mac Makefile Makefiles Markdown Mercurial Meson Microsoft Mozilla Ninja Outlook Perforce Perl
  Python Ruby Rust Solaris Sphinx Subversion Tcl Thunderbird Tk Travis Ubuntu Unicode Unix Valgrind
  Vim Visual Vulkan Watchman Wayland Windows Xcode Zsh
  Arabic Bulgarian Catalan Chinese Czech Dutch English French German Greek Indonesian Irish Italian
  Japanese Korean Latin Portuguese Russian Spanish Swedish Turkish Ukrainian Vietnamese`.split(
    /\s+/
  )
);
var AREAS = /^([^\s:"]{1,80}((, | -)[^\s:"]{1,80}){0,4}: +){1,5}/;
var CAPITALIZED = new RegExp("^(A(?= \\p{Ll})|\\p{Lu}\\p{Ll}{1,80}(?=(['’]t|(-\\p{Ll}+){1,4})?[,.]?( |$)))", "u");
var HEADER_OR_TRAILER = new RegExp("^(B?[Cc]c|\\p{Lu}[\\p{Ll}-]{1,40}-by)(?!\\p{L})", "u");
function isName(word, { body, paths }, config) {
  if (COMMON_NAMES.has(word) || config.names.includes(word)) return true;
  if (paths.some((path) => path.split(/[/.]/).includes(word))) return true;
  const text = explanationOf(body).join(" ");
  return word.length > 1 && new RegExp(`[\\p{Ll},] ${word}(?!\\p{L})`, "u").test(text);
}
var capitalAfterArea2 = {
  name: "capital-after-area",
  check(patch, config) {
    const { subject, body } = patch;
    const areas = AREAS.exec(subject)?.[0];
    if (!areas) return void 0;
    const allowsAnyCase = (area) => config["free-case-areas"].some((a) => equalsIgnoringCase(a, area));
    const rest = subject.slice(areas.length);
    const word = CAPITALIZED.exec(rest)?.[0];
    if (!word || HEADER_OR_TRAILER.test(rest) || isName(word, patch, config)) return void 0;
    if (areas.split(/[:,/ ]+/).some(allowsAnyCase)) return void 0;
    const lower = word.toLowerCase();
    if (lower === word) return void 0;
    return {
      text: capitalAfterArea(areas + lower),
      fix: () => joinMessage(areas + lower + rest.slice(word.length), textsOf(body))
    };
  }
};
var subjectColumns = (subject) => /^(Revert|Reapply) ".*"$/.test(subject) ? 0 : columns(subject);
var longSubject2 = {
  name: "long-subject",
  check({ subject }, { "max-subject-columns": limit }) {
    const columns2 = subjectColumns(subject);
    return columns2 > limit ? { text: longSubject(columns2, limit) } : void 0;
  }
};
var wideSubject = {
  name: "wide-line",
  check(patch, config) {
    const columns2 = subjectColumns(patch.subject);
    const limit = config["wrap-columns"];
    const alreadyReported = config["long-subject"] !== "off" && longSubject2.check(patch, config);
    return columns2 > limit && !alreadyReported ? { text: longSubject(columns2, limit) } : void 0;
  }
};

// src/lint/rules/misread.ts
var STRIPPED_PREFIX = /^(re:(?=.)|\[[^\]]*\]|[: \t])+/i;
function withoutPrefix(prefix, rest) {
  const tags = [...prefix.matchAll(/\[([\w./-]+)\]/g)].map(([, tag = ""]) => tag);
  const area = tags.findLast((tag) => !/^(patch.*|rfc.*|re|resend|wip|v\d+|\d+\/\d+)$/i.test(tag));
  return area && !AREAS.test(rest) ? `${area}: ${rest}` : rest;
}
var misreadSubject2 = {
  name: "misread-subject",
  check({ subject, body }) {
    const prefix = STRIPPED_PREFIX.exec(subject)?.[0] ?? "";
    const rest = subject.slice(prefix.length);
    if (!rest || /^signed-off-by:/i.test(rest)) return { text: noSubject };
    if (!prefix) return void 0;
    return {
      text: misreadSubject(prefix),
      fix: () => joinMessage(withoutPrefix(prefix, rest), textsOf(body))
    };
  }
};
var alteredSubject2 = {
  name: "altered-by-am",
  check({ subject, body }) {
    const tidy = subject.replace(/[ \t\r]+/g, " ");
    if (tidy === subject) return void 0;
    return { text: alteredSubject, fix: () => joinMessage(tidy, textsOf(body)) };
  }
};
var alteredBody2 = {
  name: "altered-by-am",
  check({ commit, subject, body }) {
    const rawLines = commit.message.trimStart().split("\n");
    const isRepeatedBlank = ({ number: number2 }) => !rawLines[number2 - 1] && !rawLines[number2 - 2];
    const paddedIndex = rawLines.findIndex((text) => /[ \t\r]$/.test(text));
    const number = paddedIndex >= 0 ? paddedIndex + 1 : body.find(isRepeatedBlank)?.number;
    if (!number) return void 0;
    return {
      text: alteredBody(number),
      fix: () => joinMessage(subject, textsOf(body.filter((line) => !isRepeatedBlank(line))))
    };
  }
};
var MAX_NAME_BYTES = 60;
var alteredName2 = {
  name: "altered-by-am",
  check({ commit: { author } }) {
    const { name, address } = author;
    if (name === address) return void 0;
    if (Buffer.byteLength(name) > MAX_NAME_BYTES || /[@>]/.test(name)) {
      return { text: alteredName(MAX_NAME_BYTES) };
    }
    const tidy = name.replace(/[ \t\r]+/g, " ").replace(/^\((.*)\)$/, "$1");
    return tidy === name ? void 0 : { text: tidiedName(tidy) };
  }
};
var startsPatch2 = (text) => /^(diff -|Index: |---$|--- [^ \t\r])/.test(text);
function startsMail2(text) {
  const year = /^From .*\d\d:\d\d:\d\d\s*(\d+)[^:]*$/.exec(text.slice(0, 200))?.[1];
  return Number(year) > 90;
}
function misreadLines(body) {
  const first = body.find(({ text }) => text);
  const isHeader = (line) => line === first && /^from:/i.test(line.text);
  return body.filter((line) => startsPatch2(line.text) || startsMail2(line.text) || isHeader(line));
}
var INDENT = "    ";
var PASTED = /^(diff (--git a\/|-\w+ \S+\/\S* \S+\/\S*$)|Index: \S+$|--- \S+(\t|$)|From )/;
function escapeMisreadLines(body, misread) {
  const texts = [];
  let inPastedBlock = false;
  for (const [index, line] of body.entries()) {
    const { text, kind } = line;
    if (kind === "blank" || kind === "trailer") inPastedBlock = false;
    if (misread.has(line) && PASTED.test(text)) inPastedBlock = true;
    const above = body[index - 1];
    const inSentence = kind === "prose" && text !== "---" && above?.kind === "prose";
    if (inPastedBlock) texts.push(INDENT + text);
    else if (!misread.has(line)) texts.push(text);
    else if (!inSentence || misread.has(above)) texts.push(INDENT + text);
    else {
      const words = splitAtBreakPoints(texts.pop() ?? "");
      const moved = words.pop() ?? "";
      if (words.length) texts.push(words.join("").trimEnd());
      texts.push(`${moved} ${text}`);
    }
  }
  return texts;
}
var misreadBody = {
  name: "misread-body",
  check({ subject, body }) {
    const lines = misreadLines(body);
    const [first] = lines;
    if (!first) return void 0;
    return {
      text: startsPatch2(first.text) ? startsPatch(first) : startsMail(first),
      fix: () => joinMessage(subject, escapeMisreadLines(body, new Set(lines)))
    };
  }
};

// src/lint/rules/review-fixup.ts
var REVIEW = String.raw`(?:(?:code[- ]|peer |pr )?review(?:ers?|s)?(?:['’]s?)?|pr|cr|maintainer['’]s)`;
var REMARKS = "(?:comments?|feedback|suggestions?|remarks?|nits?|findings|notes|requests?)";
var FILLER = String.raw`(?:(?:the|some|more|all|further|remaining|minor|latest|final|v\d+|\S+['’]s) ){0,3}`;
var CHANGES = "(?:fix(?:es|ed|ups?)?|changes?|updates?|updated|tweaks|cleanups?|rework)";
var END = String.raw`(?:\W*$|\W+(?:\d|v\d|round|part|again|from|by|on|for|in|of|and|about)|\s*[:(,])`;
var SUBJECTS = [
  `(?:address|incorporat|respond)(?:e|es|ed|s|ing)? (?:to )?${FILLER}(?:${REVIEW} ${REMARKS}|${REMARKS}|${REVIEW})`,
  `(?:fix|appl[yi]|handl|resolv|implement)(?:e|es|ed|s|ing)? ${FILLER}${REVIEW} (?:${REMARKS}|issues|changes)`,
  `appl(?:y|ied) ${FILLER}(?:suggestions?|feedback)`,
  `${FILLER}${CHANGES} (?:after|from|per|as per|based on|following|according to|for|requested (?:in|by)) ${FILLER}(?:${REVIEW}(?: ${REMARKS})?|feedback)`,
  `${FILLER}(?:post-)?${REVIEW} (?:${REMARKS}|fix(?:es|ups?)|changes)(?: addressed)?(?=\\W*\\d*\\W*$)`,
  "(?:(?:make|made|apply|address) (?:the )?)?requested changes"
].map((pattern) => new RegExp(`(?:^|: )${pattern}${END}`, "i"));
var KEYWORD = /address|incorporat|respond|review|\b[pc]r\b|maintainer|suggest|feedback|request/i;
var isReviewFixup = (subject) => KEYWORD.test(subject) && SUBJECTS.some((pattern) => pattern.test(subject.slice(0, 200)));
var reviewFixup2 = {
  name: "review-fixup",
  check: ({ subject }) => isReviewFixup(subject) ? { text: reviewFixup } : void 0
};

// src/lint/rules/sign-off.ts
var SIGN_OFF = /^\s*signed-off-by ?:/i;
var MAX_COMPARED_LENGTH = 254;
function wordsOf(name) {
  const plain = name.replace(/\([^()]*\)/g, "").normalize("NFKD").replace(new RegExp("\\p{M}", "gu"), "");
  return plain.toLowerCase().split(/[^\p{L}\p{N}]+/u).filter(Boolean);
}
function isSameName(a, b) {
  const isWithin = (part, whole) => {
    const full = new Set(part.filter((word) => !/^[a-z]$/.test(word)));
    const known = new Set(whole);
    return full.size > 1 && [...full].every((word) => known.has(word));
  };
  const hasSameWords = a.join("") === b.join("") || a.toSorted().join() === b.toSorted().join();
  return a.length > 0 && (hasSameWords || isWithin(a, b) || isWithin(b, a));
}
var withoutPlusTag = (address) => address.toLowerCase().replace(/^([^+@]+)\+[^@]*@/, "$1@");
function namesAuthor(value, author) {
  const [name, address] = [
    author.name.slice(0, MAX_COMPARED_LENGTH),
    author.address.slice(0, MAX_COMPARED_LENGTH)
  ];
  const words = value.split(/[\s<>()[\],]+/).map(withoutPlusTag);
  if (address && words.includes(withoutPlusTag(address))) return true;
  const nameWords = (value.split(/[<[]/, 1)[0] ?? "").split(" ").filter((w) => !w.includes("@"));
  return isSameName(wordsOf(name), wordsOf(nameWords.join(" ")));
}
function withTrailer({ subject, body }, trailer) {
  const texts = textsOf(body);
  if (body.at(-1)?.kind !== "trailer") return joinMessage(subject, [...texts, "", trailer]);
  const first = texts.findIndex((text) => SIGN_OFF.test(text));
  const place = first > texts.lastIndexOf("") ? first : texts.length;
  return joinMessage(subject, texts.toSpliced(place, 0, trailer));
}
function signOffsIn({ body }) {
  const texts = textsOf(body);
  return texts.flatMap((text, index) => {
    const folded = /^\s+</.test(texts[index + 1] ?? "") ? texts[index + 1] : "";
    return SIGN_OFF.test(text) ? `${text.replace(SIGN_OFF, "")}${folded ?? ""}` : [];
  });
}
var signOff2 = {
  name: "sign-off",
  check(patch) {
    const { author } = patch.commit;
    const values = signOffsIn(patch);
    if (values.some((value) => namesAuthor(value, author))) return void 0;
    const trailer = `Signed-off-by: ${author.name} <${author.address}>`;
    return {
      text: signOff(trailer, values.length > 0),
      fix: patch.isByOther ? void 0 : () => withTrailer(patch, trailer)
    };
  }
};
var submitterSignOff2 = {
  name: "submitter-sign-off",
  check(patch, config) {
    const { commit, submitter: names = [] } = patch;
    const [submitter] = names;
    if (!submitter || config["sign-off"] === "off") return void 0;
    const people = [`${commit.author.name} <${commit.author.address}>`, ...signOffsIn(patch)];
    if (people.some((value) => names.some((name) => namesAuthor(value, name)))) return void 0;
    return {
      text: submitterSignOff(`Signed-off-by: ${submitter.name} <${submitter.address}>`)
    };
  }
};

// src/lint/check.ts
var RULES = [
  merge2,
  fixup2,
  reviewFixup2,
  emptyCommit2,
  noreplyAuthor2,
  alteredName2,
  misreadSubject2,
  alteredSubject2,
  capitalAfterArea2,
  longSubject2,
  wideSubject,
  blankSecondLine2,
  misreadBody,
  alteredBody2,
  longLine,
  wideLine,
  linkOnlyBody2,
  noExplanation2,
  signOff2,
  submitterSignOff2,
  whitespace2
];
var AUTOFIX_ROUNDS = 4;
function checkPatch(patch, config) {
  const commit = { id: patch.commit.id, subject: patch.subject };
  const findings = [];
  for (const rule of RULES) {
    const level = config[rule.name];
    if (level === "off") continue;
    const problem = rule.check(patch, config);
    if (!problem) continue;
    const finding = {
      rule: rule.name,
      level,
      commit,
      text: problem.text,
      mechanical: !!problem.fix
    };
    if (rule.hidesOtherFindings && level === "error") return [finding];
    findings.push(finding);
  }
  return findings;
}
function seriesFinding(config, rule, text) {
  const level = config[rule];
  return level === "off" ? [] : [{ rule, level, text, mechanical: false }];
}
function commitCountFindings(config, count, labels) {
  const { "max-commits": limit, "large-series-label": label } = config;
  if (count <= limit || hasLabel({ labels }, label)) return [];
  return seriesFinding(config, "too-many-commits", tooManyCommits(count, limit, label));
}
function autofixPatch(original, config) {
  let patch = original;
  for (let round = 0; round < AUTOFIX_ROUNDS; round++) {
    const before = patch;
    for (const rule of RULES.filter(({ name }) => config[name] !== "off")) {
      const message = rule.check(patch, config)?.fix?.();
      if (message === void 0 || message === patch.commit.message) continue;
      patch = { ...patch, ...parseMessage(message), commit: { ...patch.commit, message } };
    }
    if (patch === before) break;
  }
  return patch;
}
function autofixPatches(patches, config) {
  const findings = patches.flatMap((patch) => checkPatch(patch, config));
  if (findings.some((finding) => isError(finding) && !finding.mechanical)) return void 0;
  const fixed = patches.map((patch) => autofixPatch(patch, config));
  if (fixed.every((patch, index) => patch === patches[index])) return void 0;
  if (fixed.some((patch) => checkPatch(patch, config).some(isError))) return void 0;
  return fixed.map(({ commit }) => commit);
}

export {
  parseMessage,
  isError,
  conflict,
  describeFindings,
  describeFindingsAsText,
  summarizeCounts,
  blocked,
  byHand,
  autofixLater,
  othersMustSignOff,
  notPushed,
  fixedSeries,
  isWiderThan,
  namesAuthor,
  checkPatch,
  seriesFinding,
  commitCountFindings,
  autofixPatches
};
