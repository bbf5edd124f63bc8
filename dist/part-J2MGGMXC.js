import {
  columns
} from "./part-GB3H6EOK.js";
import {
  mailUrl
} from "./part-AA2JGJGX.js";
import {
  hasLabel
} from "./part-BPSO3ICB.js";
import {
  listSpan,
  messageTooLong,
  messagesTooLong,
  noCommits,
  pathTooLong,
  resetTo,
  tooManyCommits,
  tooManyFiles
} from "./part-IHUJO64N.js";
import {
  blobsOf,
  changedFiles,
  readCommits
} from "./part-7JHTMNOF.js";
import {
  listName
} from "./part-ITH5LZLN.js";
import {
  clip,
  code,
  escape,
  fence,
  fetch,
  fetchMissing,
  isMissingRef,
  link,
  nameOf,
  paragraphs,
  push
} from "./part-FKBFPS4A.js";
import {
  isNoreply,
  showMailbox
} from "./part-R4JOO4C5.js";
import {
  importCommits,
  importData,
  objectSizes
} from "./part-RKZJWGRK.js";
import {
  GitOutputTooLarge,
  asLines,
  equalsIgnoringCase,
  listed,
  listedUpTo,
  oneLine,
  plural,
  shortId,
  truncate
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Fault,
  Refusal
} from "./part-RF7WSTNF.js";

// src/submit/messages.ts
var bullets = (items) => items.map((item) => `- ${item}`).join("\n");
var bytes = (count) => `${count.toLocaleString("en-US")} bytes`;
var minute = (time) => `${time.slice(11, 16)} UTC`;
var closed = "This pull request is closed, so nothing was sent. Reopen it first.";
var forkDeleted = "The repository with this pull request's branch was deleted, so nothing was sent. Push the commits to a new fork, and open a pull request from there.";
var authorDeleted = "The account that opened this pull request was deleted, so there is no one in whose name to send it. Open a new pull request with these commits.";
var noAddress = (login) => `Nothing was sent, because I found no email address for ${code(login)}. Show one on that GitHub profile (Settings, Public profile, Public email), or add the address of the commits to that account (Settings, Emails). Then try again.`;
var sameHead = (version) => `These commits were already sent as v${version}. Push your changes first, or use \`/resend\` to send v${version} again.`;
var pushedAfter = (head) => `The branch was pushed (${shortId(head)}) after your command, so nothing was sent. If these are the commits that you want to send, comment \`/submit\` again.`;
var conflict = (base) => `Nothing was sent, because this branch conflicts with ${code(base)}. Rebase onto ${code(base)}, resolve the conflicts, push, and comment \`/submit\` again.`;
var nothingToResend = "No version has been sent yet. Use `/submit` to send the first.";
var sentSinceAsked = (version) => `v${version} went out after this comment was written, so it was not sent again. If you still want that, comment \`/resend\` once more.`;
var commitsGone = (version) => `GitHub no longer has the commits of v${version}, so it cannot be sent again. Use \`/submit\` to send the branch as the next version.`;
var finishFirst = (name) => `The sending of ${name} is not finished. Use \`/submit\` to finish it.`;
var busy = (name, until) => `Another run is sending ${name} right now, so this command sent nothing. If that run has not answered by ${minute(until)}, give your command again to finish its work.`;
var wasGivenUp = (name) => `This command began to send ${name}, which was given up later. Nothing more was sent.`;
var seriesTooLarge = `The patches add up to more than ${LIMITS.seriesBytes / 2 ** 20} MiB, so nothing was sent. Leave out generated files, or split the series.`;
var onlyMerges = "This series holds only merges, so there is no patch to send.";
var noSuchPatch = (number, count) => `The description has a section "Patch ${number}", but the series has ${plural(count, "patch", "patches")}. Change or remove that heading.`;
var unreadableTrailer = (commit, text) => `A trailer of ${shortId(commit)} has an address that I cannot read: ${code(text)}. Write it as ${code("Name <user@example.org>")}.`;
var mailTooLarge = (subject, size, limit, cover) => `${code(subject)} would be ${bytes(size)}, and the list's limit is ${bytes(limit)}. ${cover ? "Shorten the description." : "Split that commit, or leave out generated files."}`;
var obstacles = (problems) => paragraphs("Nothing was sent. Please mend this, then try again:", bullets(problems));
function submitted(receipt) {
  const { resend, version, messageId, mails, list, cc, fetch: fetch2, tagged } = receipt;
  const id = list.archive ? link(code(messageId), mailUrl(list.archive, messageId)) : code(messageId);
  return paragraphs(
    `Submitted as ${id}`,
    `v${version} went ${resend ? "again, marked RESEND, " : ""}to ${escape(listName(list))} in ${plural(mails, "mail")}.${list.archive ? " The archive may take a few minutes to show it." : ""}`,
    fence([`To: ${list.address}`, ...cc.map((one) => `Cc: ${showMailbox(one)}`)].join("\n")),
    tagged ? "To fetch this version into `FETCH_HEAD`, or to keep its tag:" : "This version has no tag, as GitHub did not take one. To fetch it into `FETCH_HEAD`:",
    fence(fetch2, "sh")
  );
}
var previewed = (address, version, mails) => `A preview of v${version} (${plural(mails, "mail")}) went to ${code(address)} and to no one else. Each mail says who would get it.`;
var previewNotice = (list, cc) => [
  "This is a preview. The real mail would go",
  `  to ${list}`,
  ...cc.map((mailbox) => `  cc ${mailbox}`)
].join("\n");
function answer({ receipt, refused = {} }) {
  const lines = Object.entries(refused).map(([who, reply]) => `${code(who)}: ${code(reply)}`);
  return paragraphs(
    receipt,
    lines.length > 0 && "The mail server did not take these addresses. Please check them:",
    bullets(lines)
  );
}
var sentButNotRecorded = ({ name }) => `All mails of ${name} went out, but I could not record that yet. Please leave this comment in place: it keeps the run that records it from sending them again.`;
var olderHead = "This finished an earlier sending, without the commits pushed since. Comment `/submit` to send those.";
var gaveUp = (name) => `The unfinished sending of ${name} was given up in favour of this one.`;
var progress = ({ name, delivered, total }) => delivered === total ? `All mails of ${name} went out, but that is not recorded yet.` : `The sending of ${name} stopped after ${delivered} of ${plural(total, "mail")}.`;
function nextStep({ status, version, delivered, total }) {
  const command = version?.sent.resend ? "/resend" : "/submit";
  if (status === "open") {
    const sooner = version ? ` To do it now, comment ${command}.` : "";
    return `A scheduled run will ${delivered === total ? "record it" : "send the rest"}.${sooner}`;
  }
  return version ? `Once the cause is gone, comment ${command} to send the rest. To give it up instead, push new commits and comment /submit.` : "Once the cause is gone, give the command again.";
}
var brokeOff = (sending) => [progress(sending), sending.error, nextStep(sending)].filter(Boolean).join(" ");
var leaseLost = "This run stalled for so long that it has to leave the rest to another.";
var mailsMissing = "Its mails are missing from the state.";
var outOfTime = "This run has used up its time.";
var cancelled = "The run was cancelled.";
var closedMeanwhile = "The pull request was closed.";
var triedEnough = "Several later tries failed too.";
var stopped = (sending, runUrl) => paragraphs(escape(brokeOff(sending)), runUrl && link("The run's log", runUrl));
var underWay = ({ name }) => `A run is sending ${name} right now.`;

// src/series/series.ts
var pathsOf = (series) => [
  ...new Set([...series.changes.values()].flat().map(({ path }) => path))
];
var isChain = (commits, base) => commits.every(
  ({ parents }, i) => parents.length === 1 && parents[0] === (commits[i - 1]?.id ?? base)
);
async function walk(git, { base, head, count }) {
  const options = ["--reverse", "--topo-order", "--ignore-missing", `--max-count=${count}`];
  return readCommits(git, await git.lines(["rev-list", ...options, head, `^${base}`, "--"]));
}
var textBytes = ({ message, author }) => Buffer.byteLength(message + author.name + author.address);
function isOverlong(path) {
  if (path.length > LIMITS.pathLength) return true;
  const names = path.split("/");
  return names.length > LIMITS.pathNesting || names.some((n) => n.length > LIMITS.fileNameLength);
}
async function describe(git, span, commits) {
  const wordy = commits.find((commit) => textBytes(commit) > LIMITS.commitMessageBytes);
  if (wordy) throw new Refusal(messageTooLong(wordy.id));
  const bytes2 = commits.reduce((sum, commit) => sum + textBytes(commit), 0);
  if (bytes2 > LIMITS.seriesMessageBytes) throw new Refusal(messagesTooLong);
  const changes = await changedFiles(
    git,
    commits.map(({ id }) => id)
  );
  const files = [...changes.values()].reduce((sum, { length }) => sum + length, 0);
  if (files > LIMITS.seriesFiles) throw new Refusal(tooManyFiles(files));
  const absurd = [...changes.values()].flat().find(({ path }) => isOverlong(path));
  if (absurd) throw new Refusal(pathTooLong(absurd.path));
  const { base, head } = span;
  return { git, base, head, commits, changes, prerequisites: [], publicBase: base };
}
async function localSeries(git, span, baseName) {
  if (!span.count) throw new Refusal(noCommits(baseName));
  if (span.count > LIMITS.seriesCommits)
    throw new Refusal(tooManyCommits(span.count, baseName));
  return describe(git, span, await walk(git, span));
}
async function fetchSeries({ workspace }, pull, extent, earlier) {
  if (extent.count > LIMITS.seriesCommits) {
    throw new Refusal(tooManyCommits(extent.count, pull.base.branch));
  }
  const { remote } = pull.repo;
  const git = await workspace.repository(`series ${nameOf(pull)}`);
  const depth = Math.max(extent.count + (extent.prerequisites?.count ?? 0), earlier?.count ?? 0) + 1;
  const get = (wants) => fetch(git, remote, { wants, depth, filter: "blob:none" });
  try {
    await get([extent.head, earlier?.head ?? extent.head]);
  } catch (error) {
    if (!earlier || !isMissingRef(error)) throw error;
    return fetchSeries({ workspace }, pull, extent);
  }
  let commits = await walk(git, extent);
  if (!isChain(commits, extent.base)) {
    const ids = (await listSpan(pull.repo, extent.base, extent.head)).map(({ id }) => id);
    const here = await objectSizes(git, ids);
    commits = await readCommits(
      git,
      ids.filter((id) => here.has(id))
    );
  }
  const series = await describe(git, extent, commits);
  const chainOf = async (span) => {
    const chain = span ? await walk(git, span) : [];
    return span && isChain(chain, span.base) ? chain.map(({ id }) => id) : [];
  };
  const [prerequisites, old] = await Promise.all([chainOf(extent.prerequisites), chainOf(earlier)]);
  const others = await changedFiles(git, [...prerequisites, ...old]);
  await fetchMissing(git, remote, [...blobsOf(series.changes), ...blobsOf(others)]);
  return {
    ...series,
    prerequisites,
    publicBase: (prerequisites.length ? extent.prerequisites?.base : void 0) ?? extent.base,
    earlier: old.length ? earlier : void 0
  };
}

// src/lint/rule.ts
var isError = ({ level }) => level === "error";

// src/lint/messages.ts
var quote = (text, length = 60) => code(truncate(text, length));
var tooManyCommits2 = (count, limit, label) => `This series has ${count} commits, and the limit is ${limit}. If they are not all yours, choose the right base branch or rebase onto it. Otherwise split the series, or ask a maintainer for the label ${code(label)}.`;
var conflict2 = (base) => `This branch conflicts with ${code(base)}. Rebase onto it, resolve the conflicts and force-push.`;
var merge = "A merge cannot be sent as a patch. Use `git rebase` onto the base branch in place of merging.";
var fixup = "This commit is meant to be folded into another. `git rebase -i --autosquash` does that.";
var emptyCommit = "This commit changes nothing. Drop it with `git rebase -i`.";
var noreplyAuthor = (address) => `The author's address, ${quote(address, 100)}, takes no mail, so reviewers could not answer. Set a real one with \`git config user.email\`, then run \`git commit --amend --reset-author -s\` on this commit and delete the old sign-off.`;
var whitespace = (commit, places) => `White space is wrong at ${listedUpTo(
  3,
  places.map((place) => quote(place, 200))
)}. ${code(`git show --check ${shortId(commit)}`)} shows how.`;
var signOff = (trailer, hasOthers) => `${hasOthers ? "No sign-off has the author's name or address" : "The sign-off is missing"}. End the message with ${quote(trailer, 200)}, as \`git commit --amend -s\` does.`;
var noSubject = "The message has no subject. Start it with a line that sums up the change.";
var misreadSubject = (prefix) => `\`git am\` would drop ${quote(prefix)} from the subject. Leave it out.`;
var alteredSubject = "`git am` turns each tab or run of spaces in the subject into one space. Use single spaces.";
var alteredName = (bytes2) => `\`git am\` puts the address in place of an author's name that has an \`@\`, a \`>\` or over ${bytes2} bytes. Choose another with \`git commit --amend --author\`.`;
var tidiedName = (name) => `\`git am\` would respell the author's name as ${code(name)}. Write it with single spaces and no parentheses around it, using \`git commit --amend --author\`.`;
var alteredBody = (line) => `\`git am\` drops white space at the end of a line and repeated empty lines, as at line ${line}. \`git commit --amend\` does too.`;
var capitalAfterArea = (mended) => `After the area, go on in lower case: ${quote(`${mended} …`, 100)}.`;
var longSubject = (columns2, limit) => `The subject is ${columns2} columns wide. Shorten it to ${limit}, and move details to the body.`;
var blankSecondLine = "Line 2 must be blank, or git takes it for more of the subject.";
var startsPatch = ({ number, text }) => `\`git am\` would take line ${number}, ${quote(text, 40)}, for the start of the patch and cut the message there. Indent it, or wrap it differently.`;
var startsMail = ({ number, text }) => `\`git am\` can take line ${number}, ${quote(text, 40)}, for a mail header. Indent it or remove it.`;
function longLines(lines, limit, width) {
  const numbers = listedUpTo(
    3,
    lines.map(({ number }) => String(number))
  );
  const [which, it] = lines.length > 1 ? [`Lines ${numbers} are`, "them"] : [`Line ${numbers} is`, "it"];
  return `${which} over ${limit} columns wide. Wrap ${it}${width < limit ? ` at ${width}` : ""}.`;
}
var linkOnlyBody = "The body is only a link. Say in your own words why the change is needed: links do not last.";
var noExplanation = "The message does not say why the change is needed. A sentence helps.";
function grouped(findings) {
  const groups = /* @__PURE__ */ new Map([[void 0, []]]);
  for (const finding of findings) {
    groups.set(finding.commit?.id, [...groups.get(finding.commit?.id) ?? [], finding]);
  }
  return [...groups.values()].filter(({ length }) => length);
}
var FINDINGS_LENGTH = 4e4;
function describeFindings(findings) {
  const sections = grouped(findings).map((group) => {
    const commit = group[0]?.commit;
    const items = group.map((f) => `- ${isError(f) ? "**Error:**" : "Warning:"} ${f.text}`);
    return paragraphs(
      commit && `${shortId(commit.id)} ${quote(commit.subject, 100)}`,
      items.join("\n")
    );
  });
  return clip(paragraphs(...sections), FINDINGS_LENGTH);
}
function describeFindingsAsText(findings) {
  const sections = grouped(findings).map((group) => {
    const commit = group[0]?.commit;
    const head = commit ? `${shortId(commit.id)} ${truncate(oneLine(commit.subject), 100)}` : "The series";
    const items = group.map((f) => `  ${isError(f) ? "error" : "warning"}: ${f.text} [${f.rule}]`);
    return [head, ...items].join("\n");
  });
  return paragraphs(...sections);
}
function tally(findings) {
  const errors = findings.filter(isError).length;
  const counts = [plural(errors, "error"), plural(findings.length - errors, "warning")];
  return listed(counts.filter((count) => !count.startsWith("0 ")));
}
var blocked = (findings, advice) => paragraphs(
  "Nothing was sent, because the commits need some changes first.",
  describeFindings(findings),
  advice
);
var byHand = (base) => `To change a commit, run ${code(`git rebase -i ${shortId(base)}`)} and mark it \`reword\` or \`edit\`. Then run \`git push --force-with-lease\`.`;
var restLater = "Once only mechanical fixes are left, I will offer a mended series.";
var notPushed = "I could not push a mended series this time.";
function mendedSeries(findings, commands) {
  const what = findings.every(({ mechanical }) => mechanical) ? "all of this" : "what I could";
  return paragraphs(
    `I mended ${what} in a copy of your series. Only commit messages differ. To take it, run this on your branch:`,
    commands,
    findings.some(({ rule }) => rule === "sign-off") && "The copy adds a `Signed-off-by:` line. With it, a commit's author certifies the right to contribute the change. That is the author's to accept: take the copy only if you can certify it."
  );
}

// src/series/offer.ts
var pullSlug = ({ mirror }, { repo, number }) => repo.name === mirror.name ? String(number) : `${repo.owner}-${number}`;
var signature = ({ name, address, time, zone }) => `${name} <${address}> ${time} ${zone}`;
async function rewriteSeries(series, commits) {
  const start = commits.findIndex(({ id, message }, index) => {
    const original = series.commits[index];
    return original?.id !== id || original.message !== message;
  });
  if (start < 0) return commits.at(-1)?.id ?? series.base;
  const stream = commits.slice(start).map(
    ({ author, committer, message, tree }, index) => [
      "commit refs/rewritten\nmark :1\n",
      `author ${signature(author)}
committer ${signature(committer)}
`,
      importData(message),
      index ? "" : `from ${commits[start - 1]?.id ?? series.base}
`,
      `M 040000 ${tree} ""

`
    ].join("")
  );
  return importCommits(series.git, stream.join(""));
}
async function offerSeries(services, pull, series, tip) {
  const ref = `refs/gitgitgadget/fixed/${pullSlug(services, pull)}`;
  await services.effects.perform(`push ${ref}`, async () => {
    const send = () => push(series.git, services.pushRemote, [`+${tip}:${ref}`], { negotiate: true });
    let outcome = await send();
    if (!outcome.accepted.size && !outcome.refused.size) outcome = await send();
    if (outcome.accepted.size) return;
    const reason = oneLine(`${outcome.refused.get(ref) ?? ""} ${outcome.detail}`);
    throw new Fault(`GitHub did not take ${ref}: ${reason}`);
  });
  return resetTo(services.mirror.webUrl, ref);
}

// src/lint/message.ts
var KEY_OR_NOTE = /^([a-z][a-z\d-]{0,60}: |\[\w+: )/i;
var KNOWN_TRAILER = /^([a-z][a-z\d-]{0,60}-(by|to|with|id|on|from|also|link)|cc|fixes|closes|resolves|link|bug|refs?|references?): /i;
var VERBATIM = [
  // Indented, quoted or typed at a prompt.
  /^(\s|[>|]|[$%#] )/,
  /^["“].*["”][.,;:]?$/,
  // A table, or anything else that is laid out in columns.
  /\t|[^\s.!?] {3}| \| |^[-+=_*~]{4}/,
  // What compilers, debuggers, test runners and git itself print.
  /^(fatal|error|warning|hint|remote|usage|panic|BUG|ERROR|WARNING|SUMMARY)(\[\w+\])?: /,
  /^[\w./\\+-]{1,200}(:\d+[:, ]|\(\d+(,\d+)?\) ?:|: (\*\*\*|line \d|(fatal )?error|warning|In ))/,
  /^(==\d+==|#\d+ +(0x|\S+ \()|\[ *\d+\.\d+\]|(not )?ok \d+ |CONFLICT \(|@@ |\+\+\+ )/,
  /^Benchmark #?\d+: /,
  // A commit as a log shows it, also in a list or a footnote.
  /^([-*] |\[\d{1,3}\]:? )?(?=[a-f]{0,39}\d)[\da-f]{7,40}(: | [\w./-]{1,60}: )/,
  // A footnote that cites something, as its title and its link belong together.
  /^\[\d{1,3}\]:? .*(:\/\/|<[^\s<>@]{1,200}@)/,
  // A line of code.
  /(\);|[{}\\])$/
];
function isPasted(texts, start) {
  const isAnnounced = texts[start - 1] === "" && !!texts[start - 2]?.endsWith(":");
  return isAnnounced && /^([a-z](?![.)] )|[./]|[A-Z_]{2,60}[=:])/.test(texts[start] ?? "");
}
function kindsOf(texts) {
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
  const kinds = kindsOf(texts);
  const start = trailerBlockStart(texts, kinds);
  if (start >= 0) kinds.fill("trailer", start);
  return {
    subject,
    body: texts.map((text2, i) => ({ text: text2, kind: kinds[i] ?? "blank", number: i + 2 }))
  };
}
var textsOf = (lines) => lines.map(({ text }) => text);
var joinMessage = (subject, body) => `${[subject, ...body].join("\n")}
`;
var hasUrl = (word) => /[a-z]:\/\/\S|^\W?www\./i.test(word);

// src/lint/wrap.ts
var COMMIT_REFERENCE = /\b(?=[a-f]{0,39}\d)[\da-f]{7,40},? (\(([^()]|\([^()]{0,80}\)){1,150}\)|"[^"]{1,150}")/g;
var isLongName = (word) => word.length >= 30 && /\w[/\\_=@:.]+\w|[\da-f]{40}/.test(word);
function isOver({ text, kind }, limit) {
  if (kind !== "prose" || columns(text) <= limit) return false;
  const words = text.replace(COMMIT_REFERENCE, "").split(" ");
  const breakable = words.filter((w) => !hasUrl(w) && !isLongName(w) && columns(w) <= limit);
  return columns(breakable.join(" ").trim()) > limit;
}
var BULLET = /^([-*+•]|\(?\d{1,3}[.)]|\[\d{1,3}\]:?) +/;
var BAD_START = /^(diff -|---|From |[A-Z][\w-]*: |[\w-]+-by: |cc: |[#>]|```|~~~|[-*+] )/;
function pieces(text) {
  const result = [];
  let start = 0;
  for (const { index } of text.matchAll(/(?<= )[^ ]/g)) {
    if (BAD_START.test(`${text.slice(index, index + 80)} `)) continue;
    result.push(text.slice(start, index));
    start = index;
  }
  return [...result, text.slice(start)];
}
function fill(lead, text, width) {
  const lines = [];
  let line = "";
  let used = lead.length;
  for (const piece of pieces(text)) {
    const word = piece.trimEnd();
    const needed = columns(word);
    if (line && used + needed > width) {
      lines.push(line.trimEnd());
      [line, used] = ["", lead.length];
    }
    line += piece;
    used += needed + piece.length - word.length;
  }
  return [...lines, line].map((words, i) => (i ? " ".repeat(lead.length) : lead) + words);
}
function continues(line, next, indent) {
  const rest = next.text.trimStart();
  const aligned = next.text.length - rest.length === indent;
  const isText = next.kind === (indent ? "verbatim" : "prose");
  return aligned && isText && !/[.:!?]$/.test(line.text) && !BULLET.test(rest) && !BAD_START.test(rest);
}
function rewrap(body, limit, width) {
  const result = [];
  let carried;
  for (const [index, line] of body.entries()) {
    if (!carried && !isOver(line, limit)) {
      result.push([line.text]);
      continue;
    }
    const lead = carried?.lead ?? BULLET.exec(line.text)?.[0] ?? "";
    const own = line.text.slice(lead.length);
    const lines = fill(lead, carried ? `${carried.text} ${own}` : own, width);
    const next = body[index + 1];
    const flows = lines.length > 1 && next && continues(line, next, lead.length);
    carried = flows ? { text: lines.pop()?.trim() ?? "", lead: " ".repeat(lead.length) } : void 0;
    result.push(lines);
  }
  return result.flat();
}

// src/lint/rules/body.ts
var blankSecondLine2 = {
  name: "blank-second-line",
  check({ subject, body }) {
    if (!body[0]?.text) return void 0;
    return { text: blankSecondLine, fix: () => joinMessage(subject, ["", ...textsOf(body)]) };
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
    const lines = patch.body.filter((line) => isOver(line, limit));
    return tooWide(patch, lines, limit, config);
  }
};
var wideLine = {
  name: "wide-line",
  check(patch, config) {
    const limit = config["wrap-columns"];
    const said = (line) => config["long-line"] !== "off" && isOver(line, config["max-columns"]);
    const lines = patch.body.filter((line) => isOver(line, limit) && !said(line));
    return tooWide(patch, lines, limit, config);
  }
};
var explanationOf = ({ body }) => textsOf(body.filter(({ kind }) => kind !== "blank" && kind !== "trailer"));
var linkOnlyBody2 = {
  name: "link-only-body",
  check(patch) {
    const words = explanationOf(patch).join(" ").split(/\s+/);
    const isFiller = (word) => /^((see|cf)[.:]?|\[\d+\]:?|[-*.]?)$/i.test(word);
    const onlyLinks = words.some(hasUrl) && words.every((word) => hasUrl(word) || isFiller(word));
    return onlyLinks ? { text: linkOnlyBody } : void 0;
  }
};
var noExplanation2 = {
  name: "no-explanation",
  check: (patch) => explanationOf(patch).length ? void 0 : { text: noExplanation }
};

// src/lint/rules/commit.ts
var merge2 = {
  name: "merge",
  overrides: true,
  check: ({ commit }) => commit.parents.length > 1 ? { text: merge } : void 0
};
var fixup2 = {
  name: "fixup",
  overrides: true,
  check: ({ subject }) => /^(fixup|squash|amend)!/.test(subject) ? { text: fixup } : void 0
};
var emptyCommit2 = {
  name: "empty-commit",
  overrides: true,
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
var FIELD = new RegExp("^(B?[Cc]c|\\p{Lu}[\\p{Ll}-]{1,40}-by)(?!\\p{L})", "u");
function isName(word, { body, paths }, config) {
  if (COMMON_NAMES.has(word) || config.names.includes(word)) return true;
  if (paths.some((path) => path.split(/[/.]/).includes(word))) return true;
  const prose = textsOf(body.filter(({ kind }) => kind === "prose")).join(" ");
  return word.length > 1 && new RegExp(`[\\p{Ll},] ${word}(?!\\p{L})`, "u").test(prose);
}
var capitalAfterArea2 = {
  name: "capital-after-area",
  check(patch, config) {
    const { subject, body } = patch;
    const areas = AREAS.exec(subject)?.[0];
    if (!areas) return void 0;
    const free = (area) => config["free-case-areas"].some((a) => equalsIgnoringCase(a, area));
    const rest = subject.slice(areas.length);
    const word = CAPITALIZED.exec(rest)?.[0];
    if (!word || FIELD.test(rest) || isName(word, patch, config)) return void 0;
    if (areas.split(/[:,/ ]+/).some(free)) return void 0;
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
    const [columns2, limit] = [subjectColumns(patch.subject), config["wrap-columns"]];
    const said = config["long-subject"] !== "off" && longSubject2.check(patch, config);
    return columns2 > limit && !said ? { text: longSubject(columns2, limit) } : void 0;
  }
};

// src/lint/rules/misread.ts
var STRIPPED = /^(re:(?=.)|\[[^\]]*\]|[: \t])+/i;
function withoutPrefix(prefix, rest) {
  const tags = [...prefix.matchAll(/\[([\w./-]+)\]/g)].map(([, tag = ""]) => tag);
  const area = tags.findLast((tag) => !/^(patch.*|rfc.*|re|resend|wip|v\d+|\d+\/\d+)$/i.test(tag));
  return area && !AREAS.test(rest) ? `${area}: ${rest}` : rest;
}
var misreadSubject2 = {
  name: "misread-subject",
  check({ subject, body }) {
    const prefix = STRIPPED.exec(subject)?.[0] ?? "";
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
    const typed = commit.message.trimStart().split("\n");
    const isSpare = ({ number: number2 }) => !typed[number2 - 1] && !typed[number2 - 2];
    const padded = typed.findIndex((text) => /[ \t\r]$/.test(text)) + 1;
    const number = padded || body.find(isSpare)?.number;
    if (!number) return void 0;
    return {
      text: alteredBody(number),
      fix: () => joinMessage(subject, textsOf(body.filter((line) => !isSpare(line))))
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
function defuse(body, misread) {
  const texts = [];
  let quoting = false;
  for (const [index, line] of body.entries()) {
    const { text, kind } = line;
    if (kind === "blank" || kind === "trailer") quoting = false;
    if (misread.has(line) && PASTED.test(text)) quoting = true;
    const above = body[index - 1];
    const inSentence = kind === "prose" && text !== "---" && above?.kind === "prose";
    if (quoting) texts.push(INDENT + text);
    else if (!misread.has(line)) texts.push(text);
    else if (!inSentence || misread.has(above)) texts.push(INDENT + text);
    else {
      const words = pieces(texts.pop() ?? "");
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
      fix: () => joinMessage(subject, defuse(body, new Set(lines)))
    };
  }
};

// src/lint/rules/sign-off.ts
var SIGN_OFF = /^\s*signed-off-by ?:/i;
var COMPARED = 254;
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
  const isRespelt = a.join("") === b.join("") || a.toSorted().join() === b.toSorted().join();
  return a.length > 0 && (isRespelt || isWithin(a, b) || isWithin(b, a));
}
var untagged = (address) => address.toLowerCase().replace(/^([^+@]+)\+[^@]*@/, "$1@");
function isBy(value, author) {
  const [name, address] = [author.name.slice(0, COMPARED), author.address.slice(0, COMPARED)];
  const words = value.split(/[\s<>()[\],]+/).map(untagged);
  if (address && words.includes(untagged(address))) return true;
  const written = (value.split(/[<[]/, 1)[0] ?? "").split(" ").filter((w) => !w.includes("@"));
  return isSameName(wordsOf(name), wordsOf(written.join(" ")));
}
function withTrailer({ subject, body }, trailer) {
  const texts = textsOf(body);
  if (body.at(-1)?.kind !== "trailer") return joinMessage(subject, [...texts, "", trailer]);
  const first = texts.findIndex((text) => SIGN_OFF.test(text));
  const place = first > texts.lastIndexOf("") ? first : texts.length;
  return joinMessage(subject, texts.toSpliced(place, 0, trailer));
}
var signOff2 = {
  name: "sign-off",
  check(patch) {
    const { author } = patch.commit;
    const texts = textsOf(patch.body);
    const values = texts.flatMap((text, index) => {
      const folded = /^\s+</.test(texts[index + 1] ?? "") ? texts[index + 1] : "";
      return SIGN_OFF.test(text) ? `${text.replace(SIGN_OFF, "")}${folded ?? ""}` : [];
    });
    if (values.some((value) => isBy(value, author))) return void 0;
    const trailer = `Signed-off-by: ${author.name} <${author.address}>`;
    return {
      text: signOff(trailer, values.length > 0),
      fix: () => withTrailer(patch, trailer)
    };
  }
};

// src/lint/check.ts
var RULES = [
  merge2,
  fixup2,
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
  whitespace2
];
var MENDING_ROUNDS = 4;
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
    if (rule.overrides && level === "error") return [finding];
    findings.push(finding);
  }
  return findings;
}
function seriesFinding(config, rule, text) {
  const level = config[rule];
  return level === "off" ? [] : [{ rule, level, text, mechanical: false }];
}
function countFindings(config, count, labels) {
  const { "max-commits": limit, "large-series-label": label } = config;
  if (count <= limit || hasLabel({ labels }, label)) return [];
  return seriesFinding(config, "too-many-commits", tooManyCommits2(count, limit, label));
}
function mendPatch(original, config) {
  let patch = original;
  for (let round = 0; round < MENDING_ROUNDS; round++) {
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
function mendPatches(patches, config) {
  const findings = patches.flatMap((patch) => checkPatch(patch, config));
  if (findings.some((finding) => isError(finding) && !finding.mechanical)) return void 0;
  const mended = patches.map((patch) => mendPatch(patch, config));
  if (mended.every((patch, index) => patch === patches[index])) return void 0;
  if (mended.some((patch) => checkPatch(patch, config).some(isError))) return void 0;
  return mended.map(({ commit }) => commit);
}

// src/lint/patches.ts
async function whitespaceErrors({ git, commits }) {
  const places = new Map(commits.map(({ id }) => [id, []]));
  const options = { input: asLines(places.keys()), maxBytes: LIMITS.seriesBytes };
  const args = ["diff-tree", "--stdin", "-r", "--root", "--find-renames", "--check"];
  const { stdout } = await git.attempt(args, options).catch((error) => {
    if (error instanceof GitOutputTooLarge) return { stdout: "" };
    throw error;
  });
  let current;
  for (const line of stdout.toString().split("\n")) {
    current = places.get(line) ?? current;
    const place = /^([^+].*?:\d+): (trailing|space before|new blank|indent|tab in)/.exec(line)?.[1];
    if (place) current?.push(place);
  }
  return places;
}
async function readPatches(series, withWhitespace) {
  const whitespace3 = withWhitespace ? await whitespaceErrors(series) : void 0;
  return series.commits.map((commit) => ({
    ...parseMessage(commit.message),
    commit,
    paths: (series.changes.get(commit.id) ?? []).map(({ path }) => path),
    whitespace: whitespace3?.get(commit.id) ?? []
  }));
}

// src/lint/index.ts
function checkCount(config, pull, { count }) {
  const error = countFindings(config.lint, count, pull.labels).find(isError);
  if (error) throw new Refusal(error.text);
}
async function lintSeries(series, { config: { lint }, labels = [] }) {
  const patches = await readPatches(series, lint.whitespace !== "off");
  return [
    ...countFindings(lint, patches.length, labels),
    ...patches.flatMap((patch) => checkPatch(patch, lint))
  ];
}
var conflictFindings = ({ lint }, pull) => seriesFinding(lint, "conflict", conflict2(pull.base.branch));
async function advise(context, pull, series, findings) {
  const own = findings.filter(({ commit }) => commit);
  if (!own.length) return { text: "" };
  const byHand2 = byHand(series.base);
  if (!own.some(({ mechanical }) => mechanical)) return { text: byHand2 };
  if (series.commits.some(({ parents }) => parents.length !== 1)) return { text: byHand2 };
  const mended = mendPatches(await readPatches(series, false), context.config.lint);
  if (!mended) return { text: `${byHand2} ${restLater}` };
  const tip = await rewriteSeries(series, mended);
  try {
    return { text: mendedSeries(findings, await offerSeries(context, pull, series, tip)) };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    context.report.warn(`${nameOf(pull)}: ${error.message}`);
    return { text: `${notPushed} ${byHand2}`, pushFailed: true };
  }
}
async function blockOnErrors(context, pull, series) {
  const findings = await lintSeries(series, { config: context.config, labels: pull.labels });
  if (!findings.some(isError)) return;
  const { text } = await advise(context, pull, series, findings);
  throw new Refusal(blocked(findings, text));
}

export {
  closed,
  forkDeleted,
  authorDeleted,
  noAddress,
  sameHead,
  pushedAfter,
  conflict,
  nothingToResend,
  sentSinceAsked,
  commitsGone,
  finishFirst,
  busy,
  wasGivenUp,
  seriesTooLarge,
  onlyMerges,
  noSuchPatch,
  unreadableTrailer,
  mailTooLarge,
  obstacles,
  submitted,
  previewed,
  previewNotice,
  answer,
  sentButNotRecorded,
  olderHead,
  gaveUp,
  brokeOff,
  leaseLost,
  mailsMissing,
  outOfTime,
  cancelled,
  closedMeanwhile,
  triedEnough,
  stopped,
  underWay,
  pathsOf,
  localSeries,
  fetchSeries,
  pullSlug,
  rewriteSeries,
  offerSeries,
  isError,
  describeFindings,
  describeFindingsAsText,
  tally,
  checkCount,
  lintSeries,
  conflictFindings,
  advise,
  blockOnErrors
};
