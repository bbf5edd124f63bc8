import {
  describeTooManyRecipients
} from "./series-recipient-limit.js";
import {
  composeMail,
  wireSize
} from "./mail-compose.js";
import {
  firstMailsOf
} from "./series-versions.js";
import {
  stillHeld,
  verdictsKey
} from "./series-verdicts.js";
import {
  quoteName
} from "./mail-headers.js";
import {
  ownIdOf
} from "./series-message-id.js";
import {
  isMessageId,
  parseDescription
} from "./description-description.js";
import {
  columns
} from "./util-columns.js";
import {
  hidesMessageId,
  nearestUrl,
  resolveMailUrl
} from "./archive-links.js";
import {
  allLists,
  listName
} from "./config-routes.js";
import {
  lastSent,
  tagPrefix
} from "./run-context.js";
import {
  bullets,
  code,
  escape,
  fence,
  link,
  paragraphs
} from "./github-bot.js";
import {
  isAddress,
  isNoreply,
  parseMailboxes,
  showMailbox,
  uniqueMailboxes
} from "./mail-address.js";
import {
  GitError,
  GitOutputTooLargeError,
  asLines
} from "./git-git.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  formatShortList,
  oneLine,
  plural,
  shortId,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/submit/messages.ts
var bytes = (count) => `${count.toLocaleString("en-US")} bytes`;
var clockTime = (time) => `${time.slice(11, 16)} UTC`;
var forkDeleted = "The repository with this pull request's branch was deleted, so nothing was sent. Push the commits to a new fork, and open a pull request from there.";
var authorDeleted = "The account that opened this pull request was deleted, so the mails would have no sender. Open a new pull request with these commits.";
var noAddress = (login) => `Nothing was sent, because I found no email address for ${code(login)}. Show one on that GitHub profile (Settings, Public profile, Public email), or add the address of the commits to that account (Settings, Emails). Then try again.`;
var sameHead = (version) => `These commits were already sent as v${version}. Push your changes first, or use \`/resend\` to send v${version} again.`;
var sameRfc = (version) => `These commits were already sent as v${version}, an RFC. To send them as a patch series that is ready, mark the pull request as ready for review, and remove RFC from its title and from any \`Subject-Prefix:\` line. Otherwise push your changes first, or use \`/resend\` to send v${version} again.`;
var sentElsewhere = (earlier, version, firstId) => paragraphs(
  `Nothing was sent, because ${link(`#${earlier.number}`, earlier.url)} has already sent these patches, last as v${version}. To continue that series here, add these lines to the end of the description, and comment \`/submit\` again:`,
  fence(
    [`Version: ${version + 1}`, ...firstId ? [`In-Reply-To: <${firstId}>`] : []].join("\n")
  ),
  earlier.open && `If this pull request only builds on that one, add ${code(`Based-On: #${earlier.number}`)} instead.`
);
var pushedAfter = (head) => `The branch was pushed (${shortId(head)}) after your command, so nothing was sent. If these are the commits that you want to send, comment \`/submit\` again.`;
var conflict = (base) => `Nothing was sent, because this branch conflicts with ${code(base)}. Rebase onto ${code(base)}, resolve the conflicts, push, and comment \`/submit\` again.`;
var nothingToResend = "No version has been sent yet. Use `/submit` to send the first.";
var sentSinceAsked = (version) => `v${version} was sent after this comment was written, so it was not sent again. If you still want that, comment \`/resend\` once more.`;
var resentRecently = (allowedFrom) => `This series was already resent in the last 24 hours, so nothing was sent. \`/resend\` works once a day. You can use it again from ${allowedFrom.slice(0, 16).replace("T", " ")} UTC.`;
var commitsGone = (version) => `GitHub no longer has the commits of v${version}, so it cannot be sent again. Use \`/submit\` to send the branch as the next version.`;
var finishFirst = (name) => `Sending ${name} is not finished. Use \`/submit\` to finish it.`;
var busy = (name, until) => `Another run is sending ${name} right now, so this command sent nothing. If that run has not answered by ${clockTime(until)}, post your command again to send the remaining mails.`;
var seriesTooLarge = `The patches add up to more than ${LIMITS.seriesBytes / 2 ** 20} MiB, so nothing was sent. Leave out generated files, or split the series.`;
var onlyMerges = "This series contains only merge commits, so there is no patch to send.";
var noSuchPatch = (number, count) => `The description has a section "Patch ${number}", but the series has ${plural(count, "patch", "patches")}. Change or remove that heading.`;
var unreadableTrailer = (commit, text) => `A trailer of ${shortId(commit)} has an address that I cannot read: ${code(text)}. Write it as ${code("Name <user@example.org>")}.`;
var mailTooLarge = (subject, size, limit, isCover) => `${code(subject)} would be ${bytes(size)}, and the list's limit is ${bytes(limit)}. ${isCover ? "Shorten the description." : "Split that commit, or leave out generated files."}`;
var tooManyRecipients = (problem) => `${problem} Remove \`Cc:\` lines from the description or the commits, leave out maintainers with \`Skip-Maintainers:\`, split the series, or ask a maintainer to raise the limit.`;
var invalidMails = (problems) => paragraphs("Nothing was sent. Please fix these problems, then try again:", bullets(problems));
var unknownInReplyTo = (url) => `Nothing was sent, because I cannot find the Message-ID of ${code(url)} in the list's archive. Write the Message-ID itself after \`In-Reply-To:\` in the description, then try again.`;
function submitted(details) {
  const { resend, version, messageId, mails, list, cc, fetch, tagged } = details;
  const url = nearestUrl(list, messageId);
  const id = url ? link(code(messageId), url) : code(messageId);
  return paragraphs(
    `Submitted as ${id}`,
    `v${version} went ${resend ? "again, marked RESEND, " : ""}to ${escape(listName(list))} in ${plural(mails, "mail")}.${list.archive ? " The archive may take a few minutes to show it." : ""}`,
    fence(
      [`To: ${list.address}`, ...cc.map((mailbox) => `Cc: ${showMailbox(mailbox)}`)].join("\n")
    ),
    tagged ? "To fetch this version into `FETCH_HEAD`, or to keep its tag:" : "This version has no tag, because GitHub rejected it. To fetch it into `FETCH_HEAD`:",
    fence(fetch, "sh")
  );
}
var authorsNotCopied = (authors) => `${formatShortList(
  10,
  authors.map(({ name, address }) => code(truncate(oneLine(`${name} <${address}>`), 200)))
)} wrote part of this series, but cannot be in Cc, because mail cannot be delivered to such an address. To copy them, correct the commit's author, or add a working address with \`/cc\`.`;
var previewed = (address, version, mails) => `A preview of v${version} (${plural(mails, "mail")}) went to ${code(address)} and to no one else. Each mail says who would get it.`;
var previewNotice = (list, cc) => [
  "This is a preview. The real mail would go",
  `  to ${list}`,
  ...cc.map((mailbox) => `  cc ${mailbox}`)
].join("\n");
var sentOnBehalf = (author) => author ? `I am sending this on behalf of ${oneLine(author.name)}.` : "";
var olderHead = "This command sent the remaining mails of an earlier version. Commits that were pushed since then are not included. Comment `/submit` to send them.";
var gaveUp = (name) => `The earlier attempt to send ${name} was given up. This version replaces it.`;

// src/submit/naming.ts
var position = (index, total) => `${String(index).padStart(String(total).length, "0")}/${total}`;
function firstIdStem(number, version, repository) {
  const parts = ["pull", number, version > 1 ? `v${version}` : "", ...repository.split(/[./]/)];
  return parts.filter(Boolean).join(".");
}
var tagName = (slug, headLabel, version) => `${tagPrefix(slug, headLabel)}${version}`;
function threadOf(threading, record, inReplyTo) {
  const firstMails = firstMailsOf(record);
  const earlier = { shallow: firstMails.slice(0, 1), deep: firstMails, none: [] }[threading];
  return [...inReplyTo ? [inReplyTo] : [], ...earlier];
}

// src/submit/patches.ts
var CREATION_FACTOR = "--creation-factor=95";
var LONGEST_RANGE_DIFF = 64 * 1024;
var STAT = ["-r", "-M", "--stat=72", "--summary"];
var ABBREVIATION = { "core.abbrev": "12" };
function splitDiffs(output, commits) {
  let start = 0;
  return commits.map((commit, index) => {
    const next = commits[index + 1];
    const end = next ? output.indexOf(`
${next.id}
`, start) + 1 : output.length;
    const diff = output.subarray(start + commit.id.length + 1, end);
    start = end;
    const separator = "---\n";
    return { commit, diff: diff.subarray(diff.indexOf(separator) === 0 ? separator.length : 0) };
  });
}
async function readPatches({ git, commits }) {
  const nonMerges = commits.filter(({ parents }) => parents.length < 2);
  const args = ["diff-tree", "--stdin", "--always", "--root", ...STAT, "--patch", "--binary"];
  const input = asLines(nonMerges.map(({ id }) => id));
  try {
    const options = { input, config: ABBREVIATION, maxBytes: LIMITS.seriesBytes };
    return splitDiffs(await git.bytes(args, options), nonMerges);
  } catch (error) {
    throw error instanceof GitOutputTooLargeError ? new UserError(seriesTooLarge) : error;
  }
}
async function readDiffstat({ git, base, head }) {
  const { code: code2, stdout } = await git.attempt(["diff-tree", ...STAT, base, head]);
  return code2 ? "" : stdout.toString();
}
async function readPrerequisiteIds({ git, prerequisites }) {
  if (!prerequisites.length) return [];
  const args = ["diff-tree", "--stdin", "-r", "--patch", "--full-index"];
  const input = await git.bytes(args, { input: asLines(prerequisites) });
  return (await git.lines(["patch-id", "--stable"], { input })).map((line) => line.slice(0, 40));
}
async function readRangeDiff(series) {
  const { git, earlier, base, head, commits } = series;
  if (!earlier) return void 0;
  const current = { base, head, count: commits.length };
  const ranges = [earlier, current].map((range) => `${range.base}..${range.head}`);
  const options = { config: ABBREVIATION, maxBytes: LONGEST_RANGE_DIFF, timeLimit: 30 * SECOND };
  try {
    const text = await git.text(["range-diff", "--no-color", CREATION_FACTOR, ...ranges], options);
    return { earlier, current, text };
  } catch (error) {
    if (error instanceof GitError) return { earlier, current };
    throw error;
  }
}
async function readContents(series) {
  const [patches, diffstat, prerequisiteIds, rangeDiff] = await Promise.all([
    readPatches(series),
    readDiffstat(series),
    readPrerequisiteIds(series),
    readRangeDiff(series)
  ]);
  return { patches, diffstat, base: series.publicBase, prerequisiteIds, rangeDiff };
}
function firstChangedLine(diff) {
  const hunkOffset = diff.indexOf("\n@@ -");
  if (hunkOffset < 0) return void 0;
  const hunkText = diff.toString("latin1", hunkOffset + 1, hunkOffset + 64 * 1024);
  const [header = "", ...lines] = hunkText.split("\n", 5);
  const startLine = /^@@ -\S+ \+(\d+)/.exec(header)?.[1];
  if (!startLine) return void 0;
  const contextLines = lines.findIndex((line) => !line.startsWith(" "));
  return Math.max(Number(startLine) + Math.max(contextLines, 0), 1);
}

// src/submit/recipients.ts
var TRAILER = /^(?:cc|[a-z][a-z-]*-by):(.*)$/i;
var MEANT_AS_ADDRESS = /[^\s<([@]@/;
var LINK = /<?https?:\/\/[^\s>)\]]*>?/g;
var ANY_TRAILER = /^[a-z][a-z-]*: |^\(cherry picked|^\[/im;
var TRAILER_SEPARATOR = /\r?\n(?![ \t]+[^\s#[(]*@)/;
function trailerValues(message) {
  const [, ...paragraphs2] = message.trim().split(/\n[ \t\r]*\n/);
  const lastProseIndex = paragraphs2.findLastIndex((text) => text.trim() && !ANY_TRAILER.test(text));
  return paragraphs2.slice(lastProseIndex + 1).flatMap((text) => text.split(TRAILER_SEPARATOR)).flatMap((line) => TRAILER.exec(line.replace(/\r?\n/g, ""))?.[1] ?? []);
}
function commitRecipients({ author, message }) {
  const cc = [{ name: author.name, address: author.address }];
  const unreadable = [];
  const shouldReport = (text) => MEANT_AS_ADDRESS.test(text) && !text.includes(`<${author.address}>`) && !isNoreply(text);
  for (const value of trailerValues(message)) {
    const parsed = parseMailboxes(value.replace(LINK, ""));
    cc.push(...parsed.mailboxes);
    unreadable.push(...parsed.unreadable.filter(shouldReport));
  }
  return { cc: cc.filter(({ address }) => isAddress(address)), unreadable };
}
var unreachableAuthors = (commits) => uniqueMailboxes(commits.map(({ author }) => author)).filter(
  ({ address }) => !isAddress(address) || isNoreply(address)
);
function routeCc(lines) {
  return lines.flatMap((line) => {
    const { mailboxes, unreadable } = parseMailboxes(line);
    if (!unreadable.length) return mailboxes;
    throw new OperationalError(
      `A route's \`cc\` in the configuration has "${line}", which is not an address. A maintainer needs to write it as \`Name <address>\`.`
    );
  });
}
function buildCcList(mailboxes, except) {
  const excluded = new Set(except.map((address) => address.toLowerCase()));
  return uniqueMailboxes(mailboxes).filter(
    ({ address }) => !isNoreply(address) && !excluded.has(address.toLowerCase())
  );
}

// src/submit/mail-bodies.ts
var WIDTH = 72;
var SIGNATURE = "-- \nGitGitGadget\n";
var indent = (text, by) => text.split("\n").map((line) => line && " ".repeat(by) + line).join("\n");
function splitMessage({ message }) {
  const lines = message.split("\n");
  const isText = (line) => /[^ \t\r]/.test(line);
  const firstTextLine = Math.max(lines.findIndex(isText), 0);
  const text = lines.slice(firstTextLine, lines.findLastIndex(isText) + 1);
  const subjectEnd = [...text, ""].findIndex((line) => !isText(line));
  const words = text.slice(0, subjectEnd).flatMap((line) => line.split(/[ \t\r]+/));
  return { subject: words.filter(Boolean).join(" "), body: text.slice(subjectEnd + 1).join("\n") };
}
function listItem(text, hangingIndent) {
  const [first = "", ...words] = text.split(" ");
  const lines = [`  ${first}`];
  for (const word of words) {
    const longer = `${lines.at(-1) ?? ""} ${word}`;
    if (columns(longer) <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(hangingIndent) + word);
  }
  return lines.join("\n");
}
function listPatches(commits, style) {
  if (style === "series") {
    const number = (index) => `[${position(index + 1, commits.length)}]`;
    return commits.map(({ subject }, i) => listItem(`${number(i)} ${subject}`, number(i).length + 3)).join("\n");
  }
  const names = [...new Set(commits.map(({ author }) => author.name))].sort();
  const entries = names.map((name) => {
    const authored = commits.filter(({ author }) => author.name === name);
    return [
      `${name} (${authored.length}):`,
      ...authored.map(({ subject }) => listItem(subject, 4))
    ].join("\n");
  });
  return entries.join("\n\n");
}
var baseFooters = ({ base, prerequisiteIds }) => [`base-commit: ${base}`, ...prerequisiteIds.map((id) => `prerequisite-patch-id: ${id}`)].join(
  "\n"
);
function fetchCommand({ fetchUrl, ref }, { keepTag = false } = {}) {
  const isShellSafe = /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(ref);
  const word = isShellSafe ? ref : `'${ref.replaceAll("'", "'\\''")}'`;
  return `git fetch ${keepTag ? `--no-tags ${fetchUrl} tag` : fetchUrl} ${word}`;
}
function sourceFooters(source) {
  if (!source) return [];
  return [
    ...source.publishedAs ? [`Published-As: ${source.publishedAs}`] : [],
    `Fetch-It-Via: ${fetchCommand(source)}`,
    `Pull-Request: ${source.pullUrl}`
  ];
}
var contextFooters = ({ baseBranch, previousVersion }, basedOnMails = []) => [
  ...baseBranch ? [`Base-Branch: ${baseBranch}`] : [],
  ...basedOnMails.map((id) => `Based-on: <${id}>`),
  ...previousVersion ? [`Previous-Version: ${previousVersion}`] : []
];
function rangeDiffSection({ earlier, current, text }, version, source) {
  const heading = `Range-diff vs v${version}:`;
  if (text !== void 0) return paragraphs(heading, indent(text, 1));
  const heads = [earlier.head, current.head];
  const fetches = source ? heads.map((head) => `git fetch ${source.fetchUrl} ${head}`) : [];
  const commands = [
    ...fetches,
    `git range-diff ${CREATION_FACTOR} \\`,
    `  ${earlier.base}..${earlier.head} \\`,
    `  ${current.base}..${current.head}`
  ];
  return paragraphs(heading, " Too long to show here. To see it:", indent(commands.join("\n"), 3));
}
var withSignature = (text) => `${text}
${SIGNATURE}`;
var authorLine = ({ name, address }) => `From: ${/["\\()]/.test(name) ? quoteName(name) : name} <${address}>`;
function patchBody({ commit, diff }, notes, footer = "") {
  const { body } = splitMessage(commit);
  const beforeDiff = [
    `${authorLine(commit.author)}

`,
    body ? `${body}
` : "",
    "---\n",
    notes ? `${notes}

` : ""
  ].join("");
  const afterDiff = footer ? `
${footer}
${SIGNATURE}` : SIGNATURE;
  return Buffer.concat([Buffer.from(beforeDiff), diff, Buffer.from(afterDiff)]);
}

// src/submit/subject-prefix.ts
var NUMBERING = /^(?:v\d+|\d+\/(?:\d+|n))$/i;
var LEADING_TAG = /^\[([^[\]]{1,60})\](?!\():? ?/;
var wordsOf = (text) => text.split(" ").filter(Boolean);
var isKeyword = (word) => /^(?:RFC\/)?PATCH(?:\/RFC)?$/i.test(word);
var isNotNumbering = (word) => !NUMBERING.test(word);
function parsePrefix(text = "") {
  const tags = oneLine(text).split(/[[\]]/).map(wordsOf);
  const main = tags.findIndex((words2) => words2.some(isKeyword));
  const words = tags[main];
  if (!words) return { tagsBefore: [], wordsBefore: tags.flat(), wordsAfter: [], tagsAfter: [] };
  const at = words.findIndex(isKeyword);
  const joined = (some) => some.map((tag) => tag.join(" ")).filter(Boolean);
  return {
    tagsBefore: joined(tags.slice(0, main)),
    wordsBefore: words.slice(0, at),
    keyword: words[at]?.toUpperCase(),
    wordsAfter: words.slice(at + 1).filter(isNotNumbering),
    tagsAfter: joined(tags.slice(main + 1))
  };
}
function splitTitle(title, commitSubjects = []) {
  const tags = [];
  let rest = oneLine(title);
  for (let match; match = LEADING_TAG.exec(rest); rest = rest.slice(match[0].length)) {
    const [, text = ""] = match;
    if (commitSubjects.some((subject) => subject.startsWith(`[${text}]`))) break;
    const spaced = text.replace(/\b(PATCH|RFC)[-/]?(?=v\d+\b)|,/gi, "$1 ").replace(/\b(?:PATCH\/RFC|RFC\/PATCH)\b/gi, "RFC PATCH").replace(/\b(?:RFC|RESEND)\b/gi, (word) => word.toUpperCase());
    tags.push(wordsOf(spaced).filter(isNotNumbering));
  }
  const isMarker = (word) => word === "RFC" || word === "RESEND";
  const markers = tags.flat().filter(isMarker);
  const others = tags.map((words) => words.filter((word) => !isMarker(word)));
  const main = others.find((words) => words.some(isKeyword));
  if (main) main.splice(main.findIndex(isKeyword), 0, ...markers);
  else others.push(markers);
  return { tags: others.map((words) => `[${words.join(" ")}]`).join(""), title: rest };
}
function mergePrefixes(project, author) {
  const chosen = (part) => author[part].length ? author[part] : project[part];
  return {
    tagsBefore: chosen("tagsBefore"),
    wordsBefore: [...project.wordsBefore, ...author.wordsBefore],
    keyword: author.keyword ?? project.keyword ?? "PATCH",
    wordsAfter: chosen("wordsAfter"),
    tagsAfter: chosen("tagsAfter")
  };
}
function subjectPrefix(parts, position2) {
  const { version, draft, resend, configured = "", footer = "", baseBranch = "" } = parts;
  const given = mergePrefixes(parsePrefix(configured), parsePrefix(footer));
  const seen = new Set(given.keyword.split("/"));
  const newWords = (texts) => texts.flatMap((text) => wordsOf(text.replaceAll("{base}", () => baseBranch.replaceAll("]", "")))).filter((word) => !seen.has(word.toUpperCase()) && seen.add(word.toUpperCase()));
  const newTags = (tags) => tags.map((tag) => `[${newWords([tag]).join(" ")}]`).filter((tag) => tag !== "[]");
  const withoutRepeats = (prefix) => ({
    tagsBefore: newTags(prefix.tagsBefore),
    tagsAfter: newTags(prefix.tagsAfter),
    wordsAfter: newWords(prefix.wordsAfter),
    wordsBefore: newWords(prefix.wordsBefore)
  });
  const resendWord = newWords(resend ? ["RESEND"] : []);
  const prefixes = [given, parsePrefix(parts.titleTags)].map(withoutRepeats);
  const all = (part) => prefixes.flatMap((p) => p[part]);
  const words = [
    ...resendWord,
    ...all("wordsBefore"),
    ...newWords(draft ? ["RFC"] : []),
    given.keyword,
    ...all("wordsAfter"),
    ...version > 1 ? [`v${version}`] : [],
    ...position2 ? [position2] : []
  ];
  const gap = [configured, footer].some((text) => /\]\s+\[/.test(text)) ? " " : "";
  return [...all("tagsBefore"), `[${words.join(" ")}]`].join(gap) + all("tagsAfter").join("");
}

// src/submit/format-series.ts
var NOTES_INDENT = 4;
function describeSeries(markdown, { patches }, template, expand) {
  const omit = patches.length === 1 ? patches.map(({ commit }) => commit.message) : [];
  const subjects = patches.map(({ commit }) => commit.subject);
  const indented = parseDescription(markdown, {
    template,
    omit,
    subjects,
    expand,
    width: 76 - NOTES_INDENT
  });
  if (patches.length === 1) return indented;
  return { ...indented, text: parseDescription(markdown, { template, expand, subjects }).text };
}
function rangeDiffOf({ contents, comparedWith, source }) {
  if (!contents.rangeDiff || comparedWith === void 0) return void 0;
  return rangeDiffSection(contents.rangeDiff, comparedWith, source);
}
var footersOf = (input) => [
  ...sourceFooters(input.source),
  ...contextFooters(input, input.description.basedOnMails)
];
function coverText(input) {
  const { config, description, contents } = input;
  const commits = contents.patches.map(({ commit }) => commit);
  return paragraphs(
    sentOnBehalf(input.sentFor),
    description.text,
    listPatches(commits, config.mail["patch-list"]),
    contents.diffstat.trimEnd(),
    [baseFooters(contents), ...footersOf(input)].join("\n"),
    rangeDiffOf(input)
  );
}
function buildTemplates(input) {
  const { description, contents, destination } = input;
  const { patches } = contents;
  const subjects = patches.map(({ commit }) => commit.subject);
  const { tags: titleTags, title } = splitTitle(input.title, subjects);
  const prefixes = { configured: destination.subjectPrefix, footer: description.subjectPrefix };
  const prefix = (index) => subjectPrefix(
    { ...input, ...prefixes, titleTags },
    patches.length > 1 ? position(index, patches.length) : void 0
  );
  const isSinglePatch = patches.length === 1;
  const templates = patches.map((patch, index) => {
    const patchNote = description.patchNotes.get(index + 1);
    const notes = (notice) => {
      const text = paragraphs(
        notice,
        isSinglePatch && paragraphs(sentOnBehalf(input.sentFor), description.text),
        patchNote
      );
      const prose = indent(text, NOTES_INDENT);
      if (!isSinglePatch) return prose;
      return paragraphs(prose, footersOf(input).join("\n"), rangeDiffOf(input));
    };
    return {
      subject: `${prefix(index + 1)} ${splitMessage(patch.commit).subject}`,
      patch,
      people: [
        ...commitRecipients(patch.commit).cc,
        ...input.maintainers?.byCommit.get(patch.commit.id) ?? []
      ],
      body: (notice) => patchBody(patch, notes(notice), isSinglePatch ? baseFooters(contents) : "")
    };
  });
  if (isSinglePatch) return templates;
  const cover = {
    subject: `${prefix(0)} ${title}`.trimEnd(),
    people: templates.flatMap(({ people }) => people),
    body: (notice) => withSignature(paragraphs(notice, coverText(input)))
  };
  return [cover, ...templates];
}
function composeMails(input, count) {
  const { config, destination, submitter, description, time, thread, previewFor } = input;
  const { sender } = config;
  const list = { name: "", address: destination.list.address };
  const notCopied = [list.address, ...destination.list.aliases ?? [], sender.address];
  const ccOnEveryMail = [
    submitter,
    ...input.sentFor ? [input.sentFor] : [],
    ...description.cc,
    ...routeCc(destination.cc)
  ];
  const newMessageId = (stem, infix = "") => `${previewFor ? "preview." : ""}${stem}.${time}.${infix}${sender.address}`;
  const [replacedFirst, ...replacedPatches] = input.replaces ?? [];
  const firstId = replacedFirst?.messageId ?? newMessageId(input.idStem);
  const patchMessageId = ({ commit: { id } }) => replacedPatches.find(({ commit }) => commit === id)?.messageId ?? newMessageId(id, "git.");
  const templates = buildTemplates(input);
  return templates.slice(0, count).map(({ subject, patch, people, body }, index) => {
    const cc = buildCcList([...ccOnEveryMail, ...people], notCopied);
    const mail = composeMail({
      sender,
      onBehalfOf: submitter,
      ...previewFor ? { to: [previewFor], cc: [], replyTo: previewFor } : { to: [list], cc },
      subject,
      // The dates are one second apart, so that the mails sort in order. The last mail has the
      // current time, so that no date is in the future.
      time: time - (templates.length - 1 - index) * SECOND,
      messageId: index > 0 && patch ? patchMessageId(patch) : firstId,
      transferEncoding: config.mail["transfer-encoding"],
      references: index > 0 ? [...thread, firstId] : thread,
      body: body(previewFor ? previewNotice(list.address, cc.map(showMailbox)) : "")
    });
    return { mail, cc, patch };
  });
}
function formatSeries(input, count = Infinity) {
  const seriesMails = composeMails(input, count);
  const { contents, config } = input;
  const { rangeDiff } = contents;
  const [first] = seriesMails;
  const isTooLarge = first && wireSize(first.mail) > config.mail["max-bytes"];
  if (!isTooLarge || !rangeDiff?.text) return seriesMails;
  const shortened = { ...contents, rangeDiff: { ...rangeDiff, text: void 0 } };
  return composeMails({ ...input, contents: shortened }, count);
}
function validateMails(input, seriesMails) {
  const { config, contents, description } = input;
  const limit = config.mail["max-bytes"];
  const count = contents.patches.length;
  const tooMany = describeTooManyRecipients(
    config,
    seriesMails.map(({ mail }) => mail)
  );
  return [
    ...description.problems,
    ...tooMany ? [tooManyRecipients(tooMany)] : [],
    ...[...description.patchNotes.keys()].filter((number) => number < 1 || number > count).map((number) => noSuchPatch(number, count)),
    ...contents.patches.flatMap(
      ({ commit }) => commitRecipients(commit).unreadable.map(
        (text) => unreadableTrailer(commit.id, text)
      )
    ),
    ...seriesMails.filter(({ mail }) => wireSize(mail) > limit).map(({ mail, patch }) => mailTooLarge(mail.subject, wireSize(mail), limit, !patch))
  ];
}

// src/submit/hold-messages.ts
var MAX_NAMED = 3;
var nameMails = (mails, figure) => formatShortList(
  MAX_NAMED,
  mails.map((mail) => `${code(truncate(mail.subject, 100))} (${figure(mail)})`)
);
var heldForSize = (list, limit, mails) => `The list ${code(list)} holds mails over ${limit} KB until a moderator approves them. This applies to ${nameMails(mails, ({ kb }) => `${kb} KB`)}. To avoid the delay, split large patches.`;
var heldForRecipients = (list, limit, mails) => `The list ${code(list)} holds mails with ${limit} or more addresses in To and Cc until a moderator approves them. This applies to ${nameMails(mails, ({ recipients }) => `${recipients} addresses`)}. To avoid the delay, shorten the Cc list.`;
var notResentWhileHeld = (version) => `Nothing was sent, because the list still holds v${version} for its moderator. If it were sent again and both copies were approved, subscribers would get it twice. Please wait, or ask the list's owner.`;

// src/submit/holds.ts
var KB = 1024;
function holdWarnings(list, seriesMails) {
  const { "hold-above-kb": maxKb = Infinity, "hold-at-recipients": tooMany = Infinity } = list;
  const measured = seriesMails.map(({ mail, cc }) => ({
    subject: mail.subject,
    kb: Math.ceil(wireSize(mail) / KB),
    // The list's own address, in To, counts too.
    recipients: cc.length + 1
  }));
  const large = measured.filter(({ kb }) => kb > maxKb);
  const crowded = measured.filter(({ recipients }) => recipients >= tooMany);
  return [
    ...large.length ? [heldForSize(listName(list), maxKb, large)] : [],
    ...crowded.length ? [heldForRecipients(listName(list), tooMany, crowded)] : []
  ];
}
async function checkIsNotHeld({ state }, record) {
  const version = lastSent(record)?.version;
  if (!version) return;
  const sends = record?.sent?.filter((sent) => sent.version === version) ?? [];
  const sendIds = sends.map(({ mails }) => ownIdOf(mails[0]));
  const held = stillHeld((await state.get(verdictsKey))?.verdicts ?? []);
  if (held.some(({ sendId }) => sendIds.includes(sendId))) {
    throw new UserError(notResentWhileHeld(version));
  }
}

// src/submit/in-reply-to.ts
async function resolveInReplyTo(config, value) {
  if (!value || !hidesMessageId(value)) return value;
  const id = await resolveMailUrl(value, allLists(config));
  if (!id || !isMessageId(id)) throw new UserError(unknownInReplyTo(value));
  return id;
}

export {
  forkDeleted,
  authorDeleted,
  noAddress,
  sameHead,
  sameRfc,
  sentElsewhere,
  pushedAfter,
  conflict,
  nothingToResend,
  sentSinceAsked,
  resentRecently,
  commitsGone,
  finishFirst,
  busy,
  onlyMerges,
  invalidMails,
  submitted,
  authorsNotCopied,
  previewed,
  olderHead,
  gaveUp,
  firstIdStem,
  tagName,
  threadOf,
  unreachableAuthors,
  readContents,
  firstChangedLine,
  fetchCommand,
  describeSeries,
  coverText,
  formatSeries,
  validateMails,
  holdWarnings,
  checkIsNotHeld,
  resolveInReplyTo
};
