import {
  composeMail,
  quoteName,
  wireSize
} from "./part-UJIST4E4.js";
import {
  mailTooLarge,
  noSuchPatch,
  previewNotice,
  seriesTooLarge,
  unreadableTrailer
} from "./part-J2MGGMXC.js";
import {
  columns,
  parseDescription
} from "./part-GB3H6EOK.js";
import {
  paragraphs
} from "./part-FKBFPS4A.js";
import {
  isAddress,
  isNoreply,
  parseMailboxes,
  showMailbox,
  uniqueMailboxes
} from "./part-R4JOO4C5.js";
import {
  GitError,
  GitOutputTooLarge,
  SECOND,
  asLines,
  oneLine
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  Refusal
} from "./part-RF7WSTNF.js";

// src/submit/naming.ts
function subjectTag({ version, draft, resend, prefixes }) {
  const given = oneLine(prefixes.join(" ").replace(/[[\]]/g, " ")).split(" ");
  const words = [resend ? "RESEND" : "", ...given, draft ? "RFC" : ""].filter(
    (word) => word && word.toUpperCase() !== "PATCH"
  );
  const once = new Map(words.map((word) => [word.toUpperCase(), word]));
  return [...once.values(), "PATCH", ...version > 1 ? [`v${version}`] : []].join(" ");
}
var bareTitle = (title) => oneLine(title).replace(/^\[PATCH( ?v\d+)?( \d+\/\d+)?\] ?(?=\S)/i, "");
var position = (index, total) => `${String(index).padStart(String(total).length, "0")}/${total}`;
function firstIdStem(number, version, repository) {
  const parts = ["pull", number, version > 1 ? `v${version}` : "", ...repository.split(/[./]/)];
  return parts.filter(Boolean).join(".");
}
var tagName = (slug, headLabel, version) => `pr-${slug}/${headLabel.replace(":", "/")}-v${version}`;
var firstMailsOf = (record) => [
  ...record?.referencesMessageIds ?? [],
  ...record?.coverLetterMessageId ? [record.coverLetterMessageId] : []
];
function threadOf(threading, record, inReplyTo) {
  const all = firstMailsOf(record);
  const earlier = { shallow: all.slice(0, 1), deep: all, none: [] }[threading];
  return [...inReplyTo ? [inReplyTo] : [], ...earlier];
}

// src/submit/patches.ts
var CREATION_FACTOR = "--creation-factor=95";
var LONGEST_RANGE_DIFF = 64 * 1024;
var STAT = ["-r", "-M", "--stat=72", "--summary"];
var ABBREVIATION = { "core.abbrev": "12" };
function split(output, commits) {
  let start = 0;
  return commits.map((commit, index) => {
    const next = commits[index + 1];
    const end = next ? output.indexOf(`
${next.id}
`, start) + 1 : output.length;
    const diff = output.subarray(start + commit.id.length + 1, end);
    start = end;
    return { commit, diff: diff.subarray(diff.indexOf("---\n") === 0 ? 4 : 0) };
  });
}
async function readPatches({ git, commits }) {
  const plain = commits.filter(({ parents }) => parents.length < 2);
  const args = ["diff-tree", "--stdin", "--always", "--root", ...STAT, "--patch", "--binary"];
  const input = asLines(plain.map(({ id }) => id));
  try {
    const options = { input, config: ABBREVIATION, maxBytes: LIMITS.seriesBytes };
    return split(await git.bytes(args, options), plain);
  } catch (error) {
    throw error instanceof GitOutputTooLarge ? new Refusal(seriesTooLarge) : error;
  }
}
async function readDiffstat({ git, base, head }) {
  const { code, stdout } = await git.attempt(["diff-tree", ...STAT, base, head]);
  return code ? "" : stdout.toString();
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
  const ranges = [earlier, current].map((span) => `${span.base}..${span.head}`);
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
  const hunk = diff.indexOf("\n@@ -");
  const start = diff.toString("latin1", hunk + 1, hunk + 64 * 1024);
  const [header = "", ...lines] = start.split("\n", 5);
  const first = /^@@ -\S+ \+(\d+)/.exec(header)?.[1];
  if (hunk < 0 || !first) return void 0;
  const context = lines.findIndex((line) => !line.startsWith(" "));
  return Math.max(Number(first) + Math.max(context, 0), 1);
}

// src/submit/recipients.ts
var TRAILER = /^(?:cc|[a-z][a-z-]*-by):(.*)$/i;
var MEANT_AS_ADDRESS = /[^\s<([@]@/;
var LINK = /<?https?:\/\/[^\s>)\]]*>?/g;
var ANY_TRAILER = /^[a-z][a-z-]*: |^\(cherry picked|^\[/im;
function trailerValues(message) {
  const [, ...paragraphs2] = message.trim().split(/\n[ \t\r]*\n/);
  const prose = paragraphs2.findLastIndex((text) => text.trim() && !ANY_TRAILER.test(text));
  return paragraphs2.slice(prose + 1).flatMap((text) => text.split(/\r?\n(?![ \t]+[^\s#[(]*@)/)).flatMap((line) => TRAILER.exec(line.replace(/\r?\n/g, ""))?.[1] ?? []);
}
function peopleOf({ author, message }) {
  const cc = [{ name: author.name, address: author.address }];
  const unreadable = [];
  const isLoss = (text) => MEANT_AS_ADDRESS.test(text) && !text.includes(`<${author.address}>`) && !isNoreply(text);
  for (const value of trailerValues(message)) {
    const parsed = parseMailboxes(value.replace(LINK, ""));
    cc.push(...parsed.mailboxes);
    unreadable.push(...parsed.unreadable.filter(isLoss));
  }
  return { cc: cc.filter(({ address }) => isAddress(address)), unreadable };
}
function routeCc(lines) {
  return lines.flatMap((line) => {
    const { mailboxes, unreadable } = parseMailboxes(line);
    if (!unreadable.length) return mailboxes;
    throw new Fault(
      `A route's \`cc\` in the configuration has "${line}", which is not an address. A maintainer needs to write it as \`Name <address>\`.`
    );
  });
}
function copies(mailboxes, except) {
  const barred = new Set(except.map((address) => address.toLowerCase()));
  return uniqueMailboxes(mailboxes).filter(
    ({ address }) => !isNoreply(address) && !barred.has(address.toLowerCase())
  );
}

// src/submit/text.ts
var WIDTH = 72;
var SIGNATURE = "-- \nGitGitGadget\n";
var indent = (text, by) => text.split("\n").map((line) => line && " ".repeat(by) + line).join("\n");
function splitMessage({ message }) {
  const lines = message.split("\n");
  const isText = (line) => /[^ \t\r]/.test(line);
  const text = lines.slice(Math.max(lines.findIndex(isText), 0), lines.findLastIndex(isText) + 1);
  const blank = [...text, ""].findIndex((line) => !isText(line));
  const words = text.slice(0, blank).flatMap((line) => line.split(/[ \t\r]+/));
  return { subject: words.filter(Boolean).join(" "), body: text.slice(blank + 1).join("\n") };
}
function listItem(text, hang) {
  const [first = "", ...words] = text.split(" ");
  const lines = [`  ${first}`];
  for (const word of words) {
    const longer = `${lines.at(-1) ?? ""} ${word}`;
    if (columns(longer) <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(" ".repeat(hang) + word);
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
    const own = commits.filter(({ author }) => author.name === name);
    return [`${name} (${own.length}):`, ...own.map((c) => listItem(c.subject, 4))].join("\n");
  });
  return entries.join("\n\n");
}
var baseFooters = ({ base, prerequisiteIds }) => [`base-commit: ${base}`, ...prerequisiteIds.map((id) => `prerequisite-patch-id: ${id}`)].join(
  "\n"
);
function fetchCommand({ fetchUrl, ref }, keepTag = false) {
  const plain = /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(ref);
  const word = plain ? ref : `'${ref.replaceAll("'", "'\\''")}'`;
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
var signed = (text) => `${text}
${SIGNATURE}`;
var authorLine = ({ name, address }) => `From: ${/["\\()]/.test(name) ? quoteName(name) : name} <${address}>`;
function patchBody({ commit, diff }, notes, footer = "") {
  const { body } = splitMessage(commit);
  const head = `${authorLine(commit.author)}

${body && `${body}
`}---
${notes && `${notes}

`}`;
  const tail = `${footer && `
${footer}
`}${SIGNATURE}`;
  return Buffer.concat([Buffer.from(head), diff, Buffer.from(tail)]);
}

// src/submit/letters.ts
var NOTES_INDENT = 4;
function describeSeries(markdown, { patches }, template) {
  const omit = patches.length === 1 ? patches.map(({ commit }) => commit.message) : [];
  const indented = parseDescription(markdown, { template, omit, width: 76 - NOTES_INDENT });
  if (patches.length === 1) return indented;
  return { ...indented, text: parseDescription(markdown, { template }).text };
}
function rangeDiffOf({ contents, comparedWith, source }) {
  if (!contents.rangeDiff || comparedWith === void 0) return void 0;
  return rangeDiffSection(contents.rangeDiff, comparedWith, source);
}
function coverText(manuscript) {
  const { config, description, contents, source } = manuscript;
  const commits = contents.patches.map(({ commit }) => commit);
  return paragraphs(
    description.text,
    listPatches(commits, config.mail["patch-list"]),
    contents.diffstat.trimEnd(),
    [baseFooters(contents), ...sourceFooters(source)].join("\n"),
    rangeDiffOf(manuscript)
  );
}
function pagesOf(manuscript) {
  const { description, contents, destination, source } = manuscript;
  const { patches } = contents;
  const prefixes = [destination.subjectPrefix, description.subjectPrefix];
  const tag = subjectTag({ ...manuscript, prefixes });
  const alone = patches.length === 1;
  const pages = patches.map((patch, index) => {
    const own = description.patchNotes.get(index + 1);
    const notes = (notice) => {
      const text = paragraphs(notice, alone && description.text, own);
      const prose = indent(text, NOTES_INDENT);
      if (!alone) return prose;
      return paragraphs(prose, sourceFooters(source).join("\n"), rangeDiffOf(manuscript));
    };
    const number = alone ? "" : ` ${position(index + 1, patches.length)}`;
    return {
      subject: `[${tag}${number}] ${splitMessage(patch.commit).subject}`,
      patch,
      people: peopleOf(patch.commit).cc,
      body: (notice) => patchBody(patch, notes(notice), alone ? baseFooters(contents) : "")
    };
  });
  if (alone) return pages;
  const cover = {
    subject: `[${tag} ${position(0, patches.length)}] ${bareTitle(manuscript.title)}`,
    people: pages.flatMap(({ people }) => people),
    body: (notice) => signed(paragraphs(notice, coverText(manuscript)))
  };
  return [cover, ...pages];
}
function write(manuscript, count) {
  const { config, destination, submitter, description, time, thread, previewFor } = manuscript;
  const { sender } = config;
  const list = { name: "", address: destination.list.address };
  const always = [submitter, ...description.cc, ...routeCc(destination.cc)];
  const idOf = (stem, end = "") => `${previewFor ? "preview." : ""}${stem}.${time}.${end}${sender.address}`;
  const [oldFirst, ...oldPatches] = manuscript.replaces ?? [];
  const firstId = oldFirst?.messageId ?? idOf(manuscript.idStem);
  const patchId = ({ commit: { id } }) => oldPatches.find(({ commit }) => commit === id)?.messageId ?? idOf(id, "git.");
  const pages = pagesOf(manuscript);
  return pages.slice(0, count).map(({ subject, patch, people, body }, index) => {
    const cc = copies([...always, ...people], [list.address, sender.address]);
    const mail = composeMail({
      sender,
      onBehalfOf: submitter,
      ...previewFor ? { to: [previewFor], cc: [], replyTo: previewFor } : { to: [list], cc },
      subject,
      // The last is dated now, so that none comes from the future.
      time: time - (pages.length - 1 - index) * SECOND,
      messageId: index && patch ? patchId(patch) : firstId,
      references: index ? [...thread, firstId] : thread,
      body: body(previewFor ? previewNotice(list.address, cc.map(showMailbox)) : "")
    });
    return { mail, cc, patch };
  });
}
function writeLetters(manuscript, count = Infinity) {
  const letters = write(manuscript, count);
  const { contents, config } = manuscript;
  const { rangeDiff } = contents;
  const fits = letters.slice(0, 1).every(({ mail }) => wireSize(mail) <= config.mail["max-bytes"]);
  if (fits || !rangeDiff?.text) return letters;
  const shortened = { ...contents, rangeDiff: { ...rangeDiff, text: void 0 } };
  return write({ ...manuscript, contents: shortened }, count);
}
function obstaclesTo(manuscript, letters) {
  const { config, contents, description } = manuscript;
  const limit = config.mail["max-bytes"];
  const count = contents.patches.length;
  return [
    ...description.problems,
    ...[...description.patchNotes.keys()].filter((number) => number < 1 || number > count).map((number) => noSuchPatch(number, count)),
    ...contents.patches.flatMap(
      ({ commit }) => peopleOf(commit).unreadable.map((text) => unreadableTrailer(commit.id, text))
    ),
    ...letters.filter(({ mail }) => wireSize(mail) > limit).map(({ mail, patch }) => mailTooLarge(mail.subject, wireSize(mail), limit, !patch))
  ];
}

export {
  firstIdStem,
  tagName,
  firstMailsOf,
  threadOf,
  readContents,
  firstChangedLine,
  fetchCommand,
  describeSeries,
  coverText,
  writeLetters,
  obstaclesTo
};
