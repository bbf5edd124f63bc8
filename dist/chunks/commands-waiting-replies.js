import {
  failureKey,
  getComment,
  indexBotComments,
  listComments,
  listOnPull,
  responseKeys,
  wasEdited
} from "./commands-comments.js";
import {
  countAttributionLines
} from "./replies-inline-comments.js";
import {
  allowed,
  alreadyAllowed,
  authorGone,
  authorOnly,
  blocked,
  cannotLift,
  disallowed,
  maintainersOnly,
  notPermitted,
  oneLogin,
  overDailyLimit,
  superseded,
  tooManyCommands,
  tooSoon,
  unknownUser,
  useOnBehalf,
  writtenBeforeAllowed,
  writtenWhileBlocked
} from "./commands-permissions-messages.js";
import {
  commentCursorsKey,
  decisionsKey,
  entryOf,
  recentSendsKey,
  rejectionKey,
  stampOf
} from "./commands-records.js";
import {
  findCurrentLogins,
  readAllowList,
  writeAllowList
} from "./series-permissions.js";
import {
  findEntry,
  isAllowed,
  isEntryFor,
  isLater,
  isSameLogin,
  listEntries,
  maintainerDecisionFor,
  withCurrentLogins,
  withEntries
} from "./series-allow-list.js";
import {
  findRepeatedSend
} from "./outbox-sent-version.js";
import {
  isMaintainer,
  normalizeLogin
} from "./series-people.js";
import {
  lastVersion
} from "./series-versions.js";
import {
  FENCE,
  fenceAfter,
  fenced
} from "./legacy-posted-mails.js";
import {
  findHeaderBlock
} from "./mail-incoming-header-block.js";
import {
  outboxKey
} from "./outbox-records.js";
import {
  timeIn
} from "./series-message-id.js";
import {
  markdownToText,
  normalize,
  ownLines,
  parseMarkdown
} from "./description-description.js";
import {
  mailUrl
} from "./archive-links.js";
import {
  listName
} from "./config-routes.js";
import {
  RUN_TIME,
  getPull,
  pullKey
} from "./run-context.js";
import {
  code,
  escape,
  fence,
  getProfile,
  link,
  paragraphs
} from "./github-bot.js";
import {
  hasStatus
} from "./github-client.js";
import {
  blobId
} from "./git-objects.js";
import {
  formatList,
  formatShortList,
  oneLine,
  plural,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  UserError
} from "./util-errors.js";
import {
  DAY,
  HOUR,
  MINUTE,
  isoTime
} from "./util-time.js";

// src/commands/catch-up/cursors.ts
var CLOCK_MARGIN = MINUTE;
var cutoffTime = () => isoTime(Date.now() - CLOCK_MARGIN);
var isAfterCutoff = ({ start, before }, { comment }) => comment.createdAt >= start && !before.includes(responseKeys(comment).answer);
var MAX_COMMAND_AGE = 7 * DAY;
var isStale = ({ createdAt }) => Date.now() > Date.parse(createdAt) + MAX_COMMAND_AGE;
var readCursor = async (state, repo) => (await state.get(commentCursorsKey))?.repositories[repo.name.toLowerCase()];
var updateCursor = (transaction, repo, to) => transaction.change(commentCursorsKey, (all) => {
  const name = repo.name.toLowerCase();
  const commentCursor = to(all?.repositories[name]);
  return commentCursor ? { repositories: { ...all?.repositories, [name]: commentCursor } } : all;
});
var listings = /* @__PURE__ */ new WeakMap();
async function listRecentComments(context, repo) {
  const since = (await readCursor(context.state, repo))?.cursor ?? cutoffTime();
  const listing = listings.get(repo) ?? listComments(repo, since);
  listings.set(repo, listing);
  const [listed] = await Promise.all([listing, context.bot.identify(repo)]);
  return listed;
}
async function dropOutdatedListing(repo, isImportant) {
  const listed = await listings.get(repo);
  if (!listed) return false;
  const since = isoTime(Date.now() - RUN_TIME);
  const recent = await repo.list("GET /repos/{owner}/{repo}/issues/comments", { since });
  const known = new Set(listed.map(({ comment }) => comment.url));
  const isOutdated = recent.some((one) => !known.has(one.html_url) && isImportant(one.body ?? ""));
  return isOutdated && listings.delete(repo);
}
async function planCutoff(context, ownKey) {
  const newCursors = /* @__PURE__ */ new Map();
  for (const repo of context.repositories) {
    if (await readCursor(context.state, repo)) continue;
    const listed = await listRecentComments(context, repo).catch((error) => {
      if (repo === context.mirror || !(error instanceof OperationalError)) throw error;
      context.report.fail(error, "`upstream-token`");
    });
    if (!listed) continue;
    const start = cutoffTime();
    const before = listed.filter(({ comment }) => !comment.author?.isBot).map(({ comment }) => responseKeys(comment).answer).filter((key) => key !== ownKey);
    newCursors.set(repo, { start, before, cursor: start });
  }
  if (!newCursors.size) return void 0;
  return async (transaction) => {
    for (const [repo, commentCursor] of newCursors)
      await updateCursor(transaction, repo, (stored) => stored ?? commentCursor);
  };
}
async function storeCutoff({ state }, start) {
  if (start) await state.update("start to watch for commands", start);
}

// src/commands/permissions/allow-decision.ts
function decideAllow(list, last, request) {
  const { action, target, byMaintainer, comment } = request;
  if (last?.id === comment.id && last.kind === comment.kind) {
    return { outcome: "repeat", changed: last.changed };
  }
  const decision = maintainerDecisionFor(list, target);
  if (decision?.blocked && action === "allow" && !byMaintainer) {
    return { outcome: "blocked", by: decision.by };
  }
  if (decision && isLater(decision.comment, comment)) return { outcome: "superseded" };
  const setsOrLiftsBlock = byMaintainer && (action === "disallow" || decision?.blocked);
  if (last && isLater(last, comment) && !setsOrLiftsBlock) return { outcome: "superseded" };
  const next = withMaintainerDecision(withTargetChanged(list, request), request);
  return {
    outcome: "apply",
    list: next,
    changed: isAllowed(list, target) !== isAllowed(next, target)
  };
}
function withTargetChanged(list, request) {
  const { action, target, commenter, comment } = request;
  const isListed = !!findEntry(list, target);
  if (isListed === (action === "allow")) return list;
  const others = listEntries(list).filter((entry) => !isEntryFor(entry, target));
  const vouchedBy = { login: commenter.login, at: comment.createdAt };
  const added = { login: target.login, id: target.id, vouchedBy };
  return withEntries(list, isListed ? others : [...others, added]);
}
function withMaintainerDecision(list, request) {
  const { action, target, commenter, byMaintainer, comment } = request;
  if (!byMaintainer || !target.id) return list;
  const previous = maintainerDecisionFor(list, target);
  const blocked2 = action === "disallow";
  const liftedBy = previous?.blocked && !blocked2 ? comment : previous?.liftedBy;
  const decision = { login: target.login, by: commenter.login, comment, blocked: blocked2, liftedBy };
  const maintainerDecisions = { ...list.permissions.maintainerDecisions, [target.id]: decision };
  return { ...list, permissions: { ...list.permissions, maintainerDecisions } };
}
var vouchedFor = (list, login) => listEntries(list).filter(({ vouchedBy }) => vouchedBy && isSameLogin(vouchedBy.login, login)).map((entry) => entry.login);

// src/commands/permissions/allow.ts
var parseLogin = (args) => (/^`?@?([\w-]+)`?[.,!]?$/.exec(args) ?? /^@([\w-]+)[.,!:]?\s[^@]*$/.exec(args))?.[1];
function targetLogin({ args, pull }) {
  const login = args ? parseLogin(args) : pull.author?.login;
  if (!login) throw new UserError(args ? oneLogin(args) : authorGone);
  return login;
}
async function applyCommand(context, { commenter, comment, onClaim, checkStillPermitted }, { action, byMaintainer }, target) {
  const { login } = target;
  const request = { action, target, commenter, byMaintainer, comment: stampOf(comment) };
  const logins = target.exists ? await findCurrentLogins(context, target) : void 0;
  return context.state.update(`${action} ${login}`, async (transaction) => {
    await checkStillPermitted?.(transaction);
    await onClaim?.(transaction);
    const [stored, decisions] = await Promise.all([
      readAllowList(transaction),
      transaction.get(decisionsKey)
    ]);
    const list = logins ? withCurrentLogins(stored, logins) : stored;
    const decision = decideAllow(list, entryOf(decisions?.logins, normalizeLogin(login)), request);
    if (decision.outcome === "superseded") throw new UserError(superseded(login));
    if (decision.outcome === "blocked")
      throw new UserError(cannotLift(login, decision.by));
    if (decision.outcome === "apply") {
      writeAllowList(transaction, stored, decision.list);
      const last = { ...request.comment, changed: decision.changed };
      transaction.set(decisionsKey, {
        logins: { ...decisions?.logins, [normalizeLogin(login)]: last }
      });
    }
    return decision.changed;
  });
}
var allow = async (context, invocation) => {
  const { pull, commenter } = invocation;
  const byMaintainer = await isMaintainer(context, pull, commenter.login);
  if (!byMaintainer && context.config.permissions["who-may-allow"] === "maintainers") {
    throw new UserError(maintainersOnly("allow"));
  }
  const typed = targetLogin(invocation);
  const profile = await getProfile(pull.repo, typed);
  if (!profile) throw new UserError(unknownUser(typed));
  const command = { action: "allow", byMaintainer };
  const changed = await applyCommand(context, invocation, command, { ...profile, exists: true });
  const { login } = profile;
  return changed ? allowed(login, commenter.login) : alreadyAllowed(login);
};
var disallow = async (context, invocation) => {
  const { pull, commenter } = invocation;
  const typed = targetLogin(invocation);
  const [profile, byMaintainer, before, decisions] = await Promise.all([
    getProfile(pull.repo, typed),
    isMaintainer(context, pull, commenter.login),
    readAllowList(context.state),
    context.state.get(decisionsKey)
  ]);
  const entry = listEntries(before).find(({ login: login2 }) => isSameLogin(login2, typed));
  const isRepeated = entryOf(decisions?.logins, normalizeLogin(typed))?.id === invocation.comment.id;
  if (!profile && !entry && !isRepeated) throw new UserError(unknownUser(typed));
  const login = profile?.login ?? typed;
  const target = { login, id: profile?.id ?? entry?.id ?? 0, exists: !!profile };
  const command = { action: "disallow", byMaintainer };
  const changed = await applyCommand(context, invocation, command, target);
  const after = await readAllowList(context.state);
  const formerOwner = listEntries(after).find(({ id }) => id !== void 0 && id === entry?.id);
  return disallowed(login, {
    changed,
    isBlocked: byMaintainer && !!target.id,
    canWrite: !!profile && await isMaintainer(context, pull, login),
    vouchedFor: vouchedFor(after, login),
    formerOwner: formerOwner?.login
  });
};

// src/commands/parse.ts
import { distance } from "../vendor/fastest-levenshtein.js";

// src/replies/reply-command/notification.ts
var unwrap = (text) => text.replace(/=\n|&gt;|&nbsp;|[\s>\\\p{Cf}]/gu, "").replace(
  /(?:%(?:25)?|[-=*])(2F|2B|40)/gi,
  (_, hex) => String.fromCharCode(parseInt(hex, 16))
);
var PERSONAL = /unsubscribe-auth|notifications[/_](?:unsubscribe|beacon)|email_token=|reply\+\w{16,}|@reply\.github\.com/i;
var FOOTER = /Replytothisemaildirectly|Youarereceivingthisbecause|Triagenotificationsonthego|MessageID:<?(?:\*{3}@|[\w.-]+\/)|"@type":"EmailMessage"/i;
var SENDER = /\*{3}@\*{3}|notifications@github\.com|@noreply\.github\.com/i;
var OPENING = /left a comment \(\S+#\d+\)|(?:commented on|approved|requested changes on) this pull request\.|or here with `?\/reply/;
var isFooter = (text) => [FOOTER, PERSONAL].some((mark) => mark.test(unwrap(text)));
var hasNotification = (text) => isFooter(text) || SENDER.test(unwrap(text));
var hasRemains = (text) => hasNotification(text) || OPENING.test(text) || /view it on GitHub|\[bot\]|\b(?=[A-Z]*\d)[A-Z\d]{20,}\b/.test(text);
var DATE = /\d[:.]\d\d\b|(?<!\d)20\d\d(?!\d)|\d\/\d\d?\/\d/;
var HTML_QUOTE = /<(?:blockquote|hr\b|div[^<>]{0,200}(?:gmail_quote|gmail_attr|moz-cite|RplyFwdMsg|yahoo_quoted))/i;
var SIGNATURE = /^(?:-- ?|(?:Sent from|Get Outlook for) .{1,80})$/;
var COMMAND = /^\s*\/reply\b/i;
var ADDED_MARK = ">	";
var isQuoted = (line = "") => /^\s*>/.test(line);
var namesSender = (line) => SENDER.test(unwrap(line)) || /\[bot\]|\(PR #\d+\)/.test(line);
function unmarkedLines(text) {
  const lines = text.split("\n");
  const footer = lines.findIndex(isFooter);
  return lines.slice(0, footer < 0 ? void 0 : footer).filter((line) => line.startsWith(ADDED_MARK) && !line.includes("<!--"));
}
function attributionAt(lines, at) {
  if (!/[:：]\s*$|\b(?:wrote|writes)\b\W*$/.test(lines[at] ?? "")) return void 0;
  const isBeforeQuote = isQuoted(lines.slice(at + 1).find((line) => line.trim()));
  const isFirstQuote = isBeforeQuote && !lines.slice(0, at).some((line) => isQuoted(line));
  const accepts = (text) => namesSender(text) || isFirstQuote && DATE.test(text);
  const above = lines.slice(Math.max(at - 2, 0), at + 1);
  const start = above.findLastIndex((line) => isQuoted(line) || COMMAND.test(line)) + 1;
  const count = countAttributionLines(above.slice(start), accepts);
  return count ? { from: at + 1 - count, to: at + 1 } : void 0;
}
function findIntroduction(lines) {
  const headers = findHeaderBlock(lines, namesSender);
  for (const [at, line] of lines.entries()) {
    if (isQuoted(line) || COMMAND.test(line)) continue;
    if (isFooter(line)) return void 0;
    const found = at === headers?.from ? headers : attributionAt(lines, at);
    if (found) return found;
    if (HTML_QUOTE.test(line) || /left a comment \(\S+#\d+\)/.test(line))
      return { from: at, to: at };
  }
  return void 0;
}
function findFooter(lines) {
  const from = lines.findIndex(isFooter);
  if (from < 0) return void 0;
  let to = lines.findLastIndex(isFooter) + 1;
  while (/^\s*(?:[<\w*][\w%=&?:<>.,/*@-]{7,}|[.,>]+|(?:<\/\w+>)+)\s*$/.test(lines[to] ?? "")) to++;
  return { from, to };
}
function quoteNotification(text) {
  if (!hasNotification(text)) return text;
  const lines = text.replace(HTML_QUOTE, "\n$&").replace(/^(?:&gt; ?|\\> ?)+/gm, "> ").split("\n");
  const introduction = findIntroduction(lines);
  const footer = findFooter(lines);
  const foreign = [introduction];
  const sample = footer ? lines[footer.from] : lines.slice(introduction?.to).find(Boolean);
  if (isQuoted(sample)) foreign.push(footer);
  else if (introduction) foreign.push({ from: introduction.from, to: footer?.to ?? lines.length });
  let isSignature = false;
  const marked = lines.map((line, at) => {
    const isForeign = foreign.some((range) => range && at >= range.from && at < range.to);
    if (isForeign || isQuoted(line) || COMMAND.test(line)) isSignature = false;
    else if (SIGNATURE.test(line) && !isFooter(lines[at + 1] ?? "")) isSignature = true;
    const isHidden = isForeign || isSignature && !isFooter(line);
    if (isSignature && !line.startsWith("--") && SIGNATURE.test(line)) isSignature = false;
    return isHidden && !/^ {0,3}>/.test(line) ? (isForeign ? ADDED_MARK : "> ") + line.trimStart() : line;
  });
  return marked.join("\n");
}

// src/replies/reply-command/messages.ts
var notSubmitted = () => `This pull request has not been sent to the list, so there is nothing to answer yet. Its author can send it with ${code("/submit")}.`;
var nothingToSay = () => paragraphs(
  `Nothing was sent, because your ${code("/reply")} has no text of your own. Write a new comment like this:`,
  fence("/reply\n> The text that you are answering (optional).\n\nYour answer.")
);
var notRecorded = () => "Nothing was sent, because I have not finished importing a mail that is shown above. Write a new comment in a few minutes.";
function unknownMail(pointer, hasSource) {
  const advice = hasSource ? "If it is new, wait until it shows here, then write a new comment. If you only want to mention it, move it out of the first line." : "I do not read this list, so I know only the mails that I have sent. Please answer that mail from your own mail program.";
  return `Nothing was sent, because ${code(pointer)} is not a mail that I know on this pull request. ${advice}`;
}
var noAddress = () => "Nothing was sent, because I have no email address for you. Make one public in your GitHub profile, then write a new comment.";
var tooLarge = (bytes, limit) => `Nothing was sent, because the mail would have ${bytes} bytes and the list accepts at most ${limit}. Write a shorter reply, or quote only the lines that you answer.`;
var notificationRemains = () => paragraphs(
  `Nothing was sent, because I cannot tell your own words from the notification mail that you answered, or because GitHub has hidden an address in them. Write a new ${code("/reply")} on the web page, or answer by mail with nothing quoted.`,
  "If your comment shows an unsubscribe link, delete the comment: that link is personal."
);
function suggestion(lines, isEmpty) {
  const old = lines > 1 ? `the last ${lines} quoted lines` : "the last quoted line";
  return isEmpty ? `I suggest removing ${old}.` : `I suggest this in place of ${old}:`;
}
var aboutLine = ({ path, line }) => `About ${line ? `line ${line} of ` : ""}${code(path)}:`;
var OFFERED = { mails: 10, characters: 2e3 };
function whichMail(options, cover, text) {
  const body = text.length > OFFERED.characters ? "Your text." : text;
  const offer = ({ pointer, subject, writer, text: mail = "" }) => {
    const start = truncate(oneLine(mail.replace(/^(?:>.*|.*wrote:)$/gm, "")), 80);
    const name = writer ? `**${escape(writer)}**, in ${code(subject)}` : code(subject);
    return paragraphs(
      writer && start ? `${name}: ${code(start)}` : name,
      fence(`/reply ${pointer}
${body}`)
    );
  };
  const more = options.length - OFFERED.mails;
  const isCoverListed = options.some(({ pointer }) => pointer === cover.pointer);
  return paragraphs(
    `Nothing was sent, because your ${code("/reply")} could answer several mails. Which one do you mean? Copy its block into a new comment.`,
    ...options.slice(0, OFFERED.mails).map(offer),
    more > 0 && `For one of the ${plural(more, "older mail")}, use "Quote reply" in the menu of its comment.`,
    !isCoverListed && `Or, for the series as a whole, ${offer(cover)}`
  );
}
function replied({
  list,
  messageId,
  parent,
  recipients,
  hasTrailer
}) {
  const linked = (label, id) => {
    const url = mailUrl(list, id);
    return url ? link(label, url) : label;
  };
  const answered = parent.writer ? `the mail from ${escape(parent.writer)}` : code(parent.subject);
  return paragraphs(
    `Sent ${linked("your reply", messageId)} to ${escape(listName(list))}, in answer to ${linked(answered, parent.messageId)}.`,
    `It went to ${formatList(recipients.map(code))}.`,
    hasTrailer && `The author can add your trailer to the commits with ${code("/trailers")}. The tool b4 takes it only with ${code("--sloppy-trailers")}, because the mail comes from my address.`
  );
}
var listNotRead = () => "I do not read this list, so answers will reach you only by mail.";
function combined(urls) {
  const links = urls.map((url, index) => link(`${index + 1}`, url));
  return `I combined ${urls.length} of your comments: ${formatShortList(30, links)}.`;
}

// src/replies/reply-command/text.ts
var POINTERS = [
  /^\s*<?(https?:\/\/[^\s<>]+)>?\s*$/,
  /^\s*`?\\?<([^\s<>@]+@[^\s<>\\]+)\\?>`?(?:\s|$)/,
  /^\s*`?([^\s<>@`]+@[^\s<>`]+)`?\s*$/
];
function pointerOf(line) {
  const [typed = "", pointer] = POINTERS.map((form) => form.exec(line)).find(Boolean) ?? [];
  return pointer ? { pointer, rest: line.slice(typed.length).trim() } : void 0;
}
var QUOTED_LINES_PER_END = 30;
function parseReply(markdown, lines = 1) {
  const all = markdown.split("\n");
  const blocks = [];
  let fence2 = "";
  for (const [index, line] of all.entries()) {
    const isQuote = !fence2 && /^ {0,3}>/.test(line);
    let text = isQuote ? line.trimStart() : line;
    if (!fence2) text = text.replace(/^\/reply:?(?: +|$)/i, "");
    const marks = !fence2 && /^ {0,3}(`{3,}|~{3,}) *suggestion\s*$/.exec(text)?.[1];
    if (marks)
      text = `
${suggestion(lines, all[index + 1]?.trim() === marks)}

${marks}`;
    fence2 = marks || fenceAfter(fence2, line);
    const last = blocks.at(-1);
    if (last?.isQuote === isQuote) last.text += `
${text}`;
    else blocks.push({ isQuote, text });
  }
  return {
    pointer: pointerOf(all[0] ?? "")?.pointer,
    blocks: blocks.filter(({ text }) => text.trim()),
    isByMail: hasNotification(markdown)
  };
}
var quoteLine = (line) => /^>|^$/.test(line) ? `>${line}` : `> ${line}`;
var OWN_LINE = /^.*(?:here with `?\/reply|\]\(mailto:\S*In-Reply-To=|<!-- gitgitgadget ).*$/gm;
function extractQuotedMail(quote) {
  const inner = quote.replace(/^> ?/gm, "");
  const mail = fenced(inner);
  const isOurs = /\]\(mailto:/.test(inner) || inner.search(OWN_LINE) >= 0 || FENCE.test(inner);
  if (isOurs && mail.length) return mail.map(quoteLine).join("\n");
  return quote.replace(OWN_LINE, ">").replace(/^(?:>\s*(?:\n|$))+/, "");
}
var POINTS_BELOW = /\b(?:see|answers?|comments?|repl(?:y|ies)|responses?) (?:are )?(?:inline|below)\b/i;
var lettersOf = (text) => text.replace(/[^\p{L}\p{N}]/gu, "");
function withoutNotification(blocks, parentText) {
  const parent = lettersOf(parentText);
  const isFromParent = (line, minLength) => lettersOf(line).length >= minLength && parent.includes(lettersOf(line));
  const own = blocks.filter(({ isQuote }) => !isQuote);
  const words = own.map(({ text }) => text).join("\n");
  const unmarked = unmarkedLines(blocks.map(({ text }) => text).join("\n"));
  const start = unmarked.findIndex((line) => isFromParent(line, 10));
  const hidesAnswers = own.length === 1 && words.length < 80 && POINTS_BELOW.test(words) || start >= 0 && unmarked.slice(start).some((line) => !isFromParent(line, 0));
  const repeatsParent = words.split("\n").some((line) => isFromParent(line, 40));
  if (hasRemains(words) || hidesAnswers || repeatsParent) {
    throw new UserError(notificationRemains());
  }
  if (own.length < 2) return own;
  const untilLastAnswer = blocks.slice(0, blocks.findLastIndex(({ isQuote }) => !isQuote) + 1);
  return untilLastAnswer.map(({ isQuote, text }) => {
    const lines = text.split("\n").filter((line) => !isQuote || isFromParent(line, 4));
    return { isQuote, text: lines.join("\n") };
  });
}
function quoteMail(text) {
  const all = text.trimEnd().split("\n");
  const signature = all.lastIndexOf("-- ");
  const lines = all.slice(all.findIndex(Boolean), signature > 0 ? signature : void 0);
  if (lines.length > 2 * QUOTED_LINES_PER_END + 1)
    lines.splice(QUOTED_LINES_PER_END, lines.length - 2 * QUOTED_LINES_PER_END, "[...]");
  return lines.join("\n").trimEnd().split("\n").map(quoteLine).join("\n");
}
function writeAnswer(blocks, parentText, expand) {
  const parts = blocks.map(({ isQuote, text }) => ({
    isQuote,
    text: isQuote ? extractQuotedMail(text) : markdownToText(text, void 0, expand)
  })).filter(({ text }) => text.trim());
  if (parts.every(({ isQuote }) => isQuote)) return void 0;
  const isTopPosted = parts.length === 2 && parts[1]?.isQuote && !parts[0]?.text.endsWith(":");
  const own = (isTopPosted ? parts.toReversed() : parts).map(({ text }) => text);
  return [...parentText?.trim() ? [quoteMail(parentText)] : [], ...own].join("\n\n");
}

// src/commands/parse.ts
var SLASH_WORD = /^\s*\/([a-z][a-z-]{0,20})(:|[.,!?]*)(?=\s|$)/i;
var MISTYPED_SLASH = /^(?:\\|\/[ /]|\.\/)([a-z]{1,20})$/i;
var INVISIBLE = new RegExp("\\p{Default_Ignorable_Code_Point}", "gu");
var DECORATED = /^\s*(?:#{1,6} +|[-*] +)?[*_]{0,3}\/[*_]{0,3}([a-z]{1,20})[*_]{0,3}(?=[:.!。]?(?:\s|$))/i;
var AFTER_WORDS = /^(.{0,200}?[\s,。、])[*_]{0,3}\/([a-z]{1,20})[*_]{0,3}[.!。]?(?:\s+(.*))?$/i;
var MENTION = /\b(?:an?|the|my|your|this|that|use|using|used|with|without|via|by|of|to|in|for|after|before|about|or|type|write|comment|post|run|ran|see|does|is)\s+$/i;
var sortLetters = (word) => Array.from(word).sort().join("");
function isTypoOf(word, name) {
  let maxEdits = 0;
  if (name.length > 5) maxEdits = 2;
  else if (name.length > 3) maxEdits = 1;
  return distance(word, name) <= maxEdits || sortLetters(word) === sortLetters(name);
}
function commandOn(line, commands) {
  const [start = "", word = ""] = SLASH_WORD.exec(line) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  const rest = line.slice(start.length).trim();
  return !rest || command?.takes?.test(rest) ? command : void 0;
}
function commandAfterWords(line, commands) {
  const outsideCode = line.replace(/`[^`]*`|<!--.*?-->/g, "code").trim();
  const [, before = "", word = "", rest = ""] = AFTER_WORDS.exec(outsideCode) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  if (!command || MENTION.test(before)) return void 0;
  const count = (words) => words.split(/\s+/).filter(Boolean).length;
  const isAddressed = /^(?:@\S+\s*)+$/.test(before);
  const hasArguments = command.takes?.test(rest) && (!command.hasText || count(before) <= 4);
  return isAddressed || hasArguments || count(rest) <= 2 && !rest.startsWith("@") ? command : void 0;
}
function findBuried(text, commands, afterWords = false) {
  const found = text.split("\n").map((typed, index) => {
    const line = typed.replace(INVISIBLE, "").normalize("NFKC");
    const alone = index > 0 ? commandOn(line.replace(/\*\*|__/g, ""), commands) : void 0;
    return alone ?? (afterWords ? commandAfterWords(line, commands) : void 0);
  });
  if (!found.some(Boolean)) return void 0;
  try {
    const unquotedLines = ownLines(parseMarkdown(text, { html: true }));
    return found.find((command, index) => !!command && unquotedLines.has(index));
  } catch (error) {
    if (error instanceof UserError) return void 0;
    throw error;
  }
}
var cleanStart = (text) => text.replace(
  /^[\s\p{Default_Ignorable_Code_Point}]*\S*/u,
  (start) => start.replace(INVISIBLE, "")
);
function readCommand(typed, commands) {
  const source = cleanStart(typed);
  const [start, word = "", punctuation] = SLASH_WORD.exec(source) ?? [];
  const command = commands.find(({ name }) => name === word.toLowerCase());
  if (!start || !command || punctuation && punctuation !== ":") return void 0;
  const after = source.slice(start.length);
  const rest = command.hasText ? after : after.replace(INVISIBLE, "").trimEnd();
  const args = rest.split("\n", 1).join("").trim();
  const text = args ? rest.trimStart() : rest.replace(/^\s*\n/, "");
  const buried = command.hasText ? void 0 : findBuried(source.trimStart(), commands);
  return { kind: "command", command, args, text, buried };
}
function readBelowQuote(source, commands) {
  const lines = source.split("\n");
  const at = lines.findIndex((line) => !/^(?: {0,3}>|\s*$)/.test(line));
  const parsed = at > 0 ? readCommand(lines.slice(at).join("\n"), commands) : void 0;
  if (!parsed?.command.takesQuote) return void 0;
  const quote = lines.slice(0, at).join("\n").trim();
  const [first = "", ...others] = parsed.text.split("\n");
  const isPointer = others.length > 0 && pointerOf(first)?.rest === "";
  const parts = isPointer ? [first, quote, ...others] : [quote, "", parsed.text];
  return { ...parsed, text: parts.join("\n").trimEnd() };
}
function readComment(body, commands) {
  const marked = quoteNotification(normalize(body).trimEnd());
  const parsed = readCommand(marked, commands) ?? readBelowQuote(marked, commands);
  if (parsed) return parsed;
  const source = cleanStart(marked);
  const [start, typed = ""] = SLASH_WORD.exec(source) ?? [];
  const word = typed.toLowerCase();
  const [near] = commands.filter(({ name }) => word && isTypoOf(word, name)).sort((a, b) => distance(word, a.name) - distance(word, b.name));
  if (start && near) return { kind: "misspelt", command: near, typed: start.trim() };
  const plain = source.normalize("NFKC");
  const [mistyped, meant] = MISTYPED_SLASH.exec(plain.trimStart()) ?? DECORATED.exec(plain) ?? [];
  const intended = commands.find(({ name }) => name === meant?.toLowerCase());
  if (mistyped && intended && !/^ {4}/.test(source)) {
    const shown = source.trimStart().slice(0, mistyped.trim().length);
    return { kind: "misspelt", command: intended, typed: shown };
  }
  const buried = findBuried(source, commands, true);
  return buried && { kind: "buried", command: buried };
}

// src/commands/permissions/pending-disallow.ts
var PERMISSION_COMMANDS = [{ name: "allow" }, { name: "disallow" }];
async function noticeNewDisallow({ mirror, state }) {
  const isDisallow = (body) => readComment(body, PERMISSION_COMMANDS)?.command.name === "disallow";
  if (await dropOutdatedListing(mirror, isDisallow)) state.refresh();
}
async function listUnanswered(context, repo) {
  const listed = await listRecentComments(context, repo).catch((error) => {
    if (repo !== context.mirror && hasStatus(error, 401, 403, 404)) return [];
    throw error;
  });
  const botPosted = indexBotComments(listed, context.bot);
  return listed.flatMap(({ place, comment }) => {
    const { author } = comment;
    if (!author || author.isBot || context.bot.wrote(comment)) return [];
    const parsed = readComment(comment.body, PERMISSION_COMMANDS);
    const { answer, edited } = responseKeys(comment);
    const isAnswered = [answer, edited].some((key) => botPosted(place.number, key));
    if (parsed?.kind !== "command" || isAnswered) return [];
    return [{ place, comment, author, args: parsed.args, name: parsed.command.name }];
  });
}
async function findPendingBlock(context, { pull, commenter, comment }) {
  const applied = maintainerDecisionFor(await readAllowList(context.state), commenter)?.comment;
  const lists = await Promise.all(
    context.repositories.map((repo) => listUnanswered(context, repo))
  );
  const commands = lists.flat().sort((a, b) => isLater(a.comment, b.comment) ? 1 : -1);
  const writeAccess = /* @__PURE__ */ new Map();
  let blockedBy;
  for (const { place, author, args, name, comment: other } of commands) {
    if (applied && !isLater(other, applied)) continue;
    if (name === "allow" && (!blockedBy || !isLater(comment, other))) continue;
    if (args && !isSameLogin(parseLogin(args) ?? "", commenter.login)) continue;
    const key = `${place.repo.name} ${author.login}`;
    if (!writeAccess.has(key))
      writeAccess.set(key, await isMaintainer(context, place, author.login));
    if (!writeAccess.get(key)) continue;
    if (!args) {
      const isSamePull = place.repo === pull.repo && place.number === pull.number;
      const target = (isSamePull ? pull : await getPull(place))?.author;
      if (target?.id !== commenter.id) continue;
    }
    blockedBy = name === "disallow" ? author.login : void 0;
  }
  return blockedBy;
}

// src/commands/send-options.ts
var lineOf = (...options) => new RegExp(`^(?:[ \\t]*(?:--|[–—])(?:${options.join("|")})(?!\\S))+[ \\t]*$`, "im");
var SUBMIT_OPTIONS = lineOf("when-green", "on-behalf");
var ON_BEHALF = lineOf("on-behalf");
var hasOption = (text, option) => text.split("\n").some((line) => SUBMIT_OPTIONS.test(line) && line.toLowerCase().includes(option));
var senderInPlaceOfAuthor = (pull, commenter) => pull.author?.id === commenter.id ? void 0 : commenter;

// src/commands/permissions/authorize.ts
var isAuthor = (pull, account) => !!account && pull.author?.id === account.id;
async function wasAllowedLater(state, list, { commenter, comment }) {
  const allowedAt = findEntry(list, commenter)?.vouchedBy?.at ?? "";
  if (allowedAt !== comment.createdAt) return allowedAt > comment.createdAt;
  const last = entryOf((await state.get(decisionsKey))?.logins, normalizeLogin(commenter.login));
  return !!last?.changed && isLater(last, comment);
}
async function authorize(context, { name, who }, invocation) {
  const { pull, commenter, comment, text = "" } = invocation;
  const { login } = commenter;
  let writeAccess;
  const refuseUnlessMaintainer = async (reason) => {
    if (reason && !await (writeAccess ??= isMaintainer(context, pull, login))) {
      throw new UserError(reason);
    }
  };
  if (who.endsWith("author") && !isAuthor(pull, commenter)) {
    const refusal = authorOnly(name, pull.author?.login);
    if (who === "author") throw new UserError(refusal);
    if (!hasOption(text, "on-behalf"))
      throw new UserError(`${refusal} ${useOnBehalf(name)}`);
    await refuseUnlessMaintainer(maintainersOnly(`${name} --on-behalf`));
    return void 0;
  }
  if (who === "maintainer") await refuseUnlessMaintainer(maintainersOnly(name));
  if (!who.startsWith("permitted")) return void 0;
  const findReason2 = async (state) => {
    const list = await readAllowList(state);
    const decision = maintainerDecisionFor(list, commenter);
    if (decision?.blocked) return blocked(name, login, decision.by);
    if (!isAllowed(list, commenter)) return notPermitted(name, login, context.config);
    const isFromBlockedTime = decision?.liftedBy && isLater(decision.liftedBy, comment);
    if (isFromBlockedTime) return writtenWhileBlocked(name);
    const isTooEarly = await wasAllowedLater(state, list, invocation);
    return isTooEarly ? writtenBeforeAllowed(name) : void 0;
  };
  const check = async (state) => refuseUnlessMaintainer(await findReason2(state));
  await check(context.state);
  if (writeAccess) return void 0;
  const blockedBy = await findPendingBlock(context, invocation);
  await refuseUnlessMaintainer(blockedBy && blocked(name, login, blockedBy));
  return check;
}

// src/commands/permissions/send-limits.ts
function findTimeWithRoom(sends, mails, limit) {
  if (mails > limit) return Infinity;
  let total = mails;
  for (const send of sends.toReversed()) {
    total += send.mails;
    if (total > limit) return Date.parse(send.at) + DAY;
  }
  return 0;
}
function findDailyLimitProblem({ mail }, earlier, { at, account, mails }) {
  const own = earlier.filter((send) => send.account === account);
  const checks = [
    { scope: "person", sends: own, limit: mail["daily-limit-per-person"] ?? Infinity },
    { scope: "bot", sends: earlier, limit: mail["daily-limit"] ?? Infinity }
  ];
  const { fitsAt, ...strictest } = checks.map(({ scope, sends, limit }) => ({
    scope,
    limit,
    fitsAt: findTimeWithRoom(sends, mails, limit)
  })).reduce((a, b) => b.fitsAt > a.fitsAt ? b : a);
  if (fitsAt <= Date.parse(at)) return void 0;
  return overDailyLimit(mails, { ...strictest, fitsAt });
}
function findIntervalProblem({ mail }, record, now) {
  const hours = mail["min-hours-between-versions"];
  if (!hours) return void 0;
  const version = lastVersion(record);
  const first = record?.sent?.find((sent) => sent.version === version && !sent.resend);
  const sentAt = first ? Date.parse(first.sentAt) : timeIn(record?.coverLetterMessageId ?? "");
  if (sentAt === void 0 || now >= sentAt + hours * HOUR) return void 0;
  return tooSoon(version, hours, sentAt + hours * HOUR);
}
async function countSend(config, transaction, send) {
  if (!config.mail["daily-limit"] && !config.mail["daily-limit-per-person"]) return;
  const stored = (await transaction.get(recentSendsKey))?.sends ?? [];
  const recent = stored.filter(({ at }) => Date.parse(at) + DAY > Date.parse(send.at));
  const problem = findDailyLimitProblem(config, recent, send);
  if (problem) throw new UserError(problem);
  transaction.set(recentSendsKey, { sends: [...recent, send] });
}
function withSendLimits({ config }, invocation, send) {
  const { pull, commenter, checkStillPermitted } = invocation;
  const record = async (transaction) => {
    await checkStillPermitted?.(transaction);
    if (send.version && !send.version.sent.resend) {
      const problem = findIntervalProblem(
        config,
        await transaction.get(pullKey(pull.url)),
        Date.now()
      );
      if (problem) throw new UserError(problem);
    }
    const counted = { at: isoTime(), account: commenter.id, mails: send.mails.length };
    await countSend(config, transaction, counted);
    await send.record?.(transaction);
  };
  return { ...send, record };
}

// src/commands/send-outcome.ts
var findOutboxEntry = async ({ state }, url, key) => (await state.get(outboxKey(url)))?.sendings.find(({ commands }) => commands.includes(key));
async function couldSendLater(context, { pull, key, commenter }) {
  if (await findOutboxEntry(context, pull.url, key)) return true;
  if (isAllowed(await readAllowList(context.state), commenter)) return true;
  return isMaintainer(context, pull, commenter.login);
}
var storeRejection = (context, { pull, key, onClaim }, answer) => updateOrWarn(context, `note a refusal on ${pull.url}`, async (transaction) => {
  await onClaim?.(transaction);
  await transaction.change(rejectionKey(pull.url, key), (stored) => stored ?? { answer });
});
async function updateOrWarn({ state, report }, what, change) {
  try {
    await state.update(what, change);
  } catch (error) {
    if (!(error instanceof OperationalError)) throw error;
    report.warn(error.message);
  }
}

// src/commands/withdrawal.ts
function commentOfKey(key, pull) {
  const [, where, id] = /^(?:(thread|review)-)?command:(\d+)/.exec(key) ?? [];
  const summaryOn = where === "review" ? pull.number : void 0;
  return id ? { kind: where === "thread" ? "review" : "issue", id: Number(id), summaryOn } : void 0;
}
async function findReason(context, pull, key) {
  const id = commentOfKey(key, pull);
  if (!id) return void 0;
  const comment = (await getComment(pull.repo, id))?.comment;
  const commenter = comment?.author;
  if (!commenter) return "The command was deleted.";
  const isOnBehalf = !isAuthor(pull, commenter) && /^\W*\/(?:submit|resend)\b/i.test(comment.body);
  const who = isOnBehalf ? "maintainer" : "permitted";
  try {
    await authorize(context, { name: "submit", who }, { pull, commenter, comment });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `The permission of ${commenter.login} to send mail was withdrawn.`;
  }
  const rejection = await context.state.get(rejectionKey(pull.url, responseKeys(id).answer));
  return rejection && "The command was rejected when it was run again.";
}
var findWithdrawal = async (context, pull, keys) => {
  await noticeNewDisallow(context);
  const { combined: combined2 = [] } = await findOutboxEntry(context, pull.url, keys[0] ?? "") ?? {};
  let reason;
  for (const { key } of combined2) reason ??= await findReason(context, pull, key);
  if (reason) return reason;
  for (const key of keys.slice(combined2.length)) {
    reason = await findReason(context, pull, key);
    if (!reason) break;
  }
  return reason;
};

// src/commands/permissions/strangers.ts
var STRANGER_COMMANDS_AN_HOUR = 20;
var MINOR_COMMANDS_A_RUN = 25;
var isMinor = (parsed) => parsed.kind !== "command" || parsed.command.who === "anyone";
function countEarlierCommands(commands) {
  const recentTimes = /* @__PURE__ */ new Map();
  const counts = /* @__PURE__ */ new Map();
  for (const command of commands) {
    const time = Date.parse(command.createdAt);
    const earlier = (recentTimes.get(command.author?.id) ?? []).filter((at) => at > time - HOUR);
    counts.set(command, earlier.length);
    recentTimes.set(command.author?.id, [...earlier, time]);
  }
  return counts;
}
function wasAllowed(list, { author, createdAt }) {
  if (!author || !isAllowed(list, author)) return false;
  return (findEntry(list, author)?.vouchedBy?.at ?? "") <= createdAt;
}
var StrangerLimit = class {
  constructor(context) {
    this.context = context;
  }
  context;
  #writeAccess = /* @__PURE__ */ new Map();
  /**
   * Decides about a command that follows `earlier` others within an hour. The first one over the
   * limit is rejected with a notice, and those after it are ignored.
   */
  async check(place, comment, earlier) {
    const { author } = comment;
    if (!author || earlier < STRANGER_COMMANDS_AN_HOUR) return {};
    if (wasAllowed(await readAllowList(this.context.state), comment)) return {};
    if (await this.#isMaintainer(place, author)) return {};
    if (earlier > STRANGER_COMMANDS_AN_HOUR) return { ignore: true };
    return { rejectReason: tooManyCommands(STRANGER_COMMANDS_AN_HOUR) };
  }
  #isMaintainer(place, { login }) {
    const key = `${place.repo.name} ${login}`;
    const answer = this.#writeAccess.get(key) ?? isMaintainer(this.context, place, login);
    this.#writeAccess.set(key, answer);
    return answer;
  }
};
async function mustWaitForRequests({ state }, { repo }, author) {
  return !repo.hasSpareRequests && !(author && isAllowed(await readAllowList(state), author));
}

// src/commands/waiting-replies.ts
var REPLY_SYNTAX = { name: "reply", takes: /^/, hasText: true, takesQuote: true };
var reviewOf = (comment) => comment.kind === "review" ? comment.review || void 0 : comment.summaryOn && comment.id;
function toReplyComment(comment, text) {
  const { id, url, createdAt, author } = comment;
  const place = comment.kind === "review" ? comment : void 0;
  const where = place?.thread ?? (comment.summaryOn && id);
  const digest = blobId(JSON.stringify([author?.id, where, text.trim().split(/\s+/)]));
  const key = responseKeys(comment).answer;
  return { id, url, key, createdAt, text, place, review: reviewOf(comment), digest };
}
function textAfterCommand(body) {
  const parsed = readComment(body, [REPLY_SYNTAX]);
  return parsed?.kind === "command" ? parsed.text : void 0;
}
async function wasPermitted(context, invocation, comment) {
  if (comment.createdAt >= invocation.comment.createdAt) return true;
  try {
    await authorize(context, { name: "reply", who: "permitted" }, { ...invocation, comment });
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
async function findWaitingReplies(context, invocation) {
  const { state, bot } = context;
  const { pull, commenter, key: ownKey } = invocation;
  const [listed, cursor, outbox] = await Promise.all([
    listOnPull(context, pull),
    readCursor(state, pull.repo),
    state.get(outboxKey(pull.url))
  ]);
  const entries = outbox?.sendings ?? [];
  const botPosted = indexBotComments(listed, bot);
  const own = listed.filter(
    ({ comment }) => comment.author?.id === commenter.id && !bot.wrote(comment)
  );
  const commands = own.flatMap((one) => {
    const text = textAfterCommand(one.comment.body);
    return text === void 0 ? [] : [{ ...one, reply: toReplyComment(one.comment, text) }];
  });
  const isUnsent = ({ key, digest }) => !entries.some(({ commands: keys }) => keys.includes(key)) && !findRepeatedSend(entries, digest);
  const ownDigest = toReplyComment(invocation.comment, invocation.text).digest;
  const unhandled = commands.filter((one, index) => {
    const { key, digest } = one.reply;
    const isRepeated = commands.slice(index + 1).some(({ reply }) => reply.digest === digest);
    const responses = [...Object.values(responseKeys(one.comment)), failureKey(key)];
    if (key === ownKey || digest === ownDigest || isRepeated || !isUnsent(one.reply)) return false;
    if (!cursor || !isAfterCutoff(cursor, one) || isStale(one.comment)) return false;
    return !responses.some((response) => botPosted(pull.number, response));
  });
  await state.prefetch(unhandled.map(({ reply }) => rejectionKey(pull.url, reply.key)));
  const summaries = listed.filter(({ comment }) => comment.summaryOn);
  const isEdited = (one) => wasEdited(one, summaries);
  const counts = countEarlierCommands(commands.map(({ comment }) => comment));
  const strangerLimit = new StrangerLimit(context);
  const waiting = [];
  for (const one of unhandled) {
    const limit = await strangerLimit.check(pull, one.comment, counts.get(one.comment) ?? 0);
    if (limit.ignore ?? limit.rejectReason) continue;
    if (await state.get(rejectionKey(pull.url, one.reply.key))) continue;
    if (await isEdited(one)) continue;
    if (await wasPermitted(context, invocation, one.comment)) waiting.push(one.reply);
  }
  const sending = [toReplyComment(invocation.comment, ""), ...waiting];
  const reviews = sending.flatMap(({ review, place }) => review && !place ? review : []);
  const leftOut = [];
  for (const one of own) {
    const { comment } = one;
    if (comment.kind !== "review" || !reviews.includes(comment.review)) continue;
    if (commands.some((command) => command.comment === comment)) continue;
    const reply = toReplyComment(comment, textAfterCommand(`/reply
${comment.body}`) ?? "");
    const hasMarked = commands.some(
      (other) => other.reply.place && other.reply.review === comment.review
    );
    const isCommand = /^\s*\/[a-z]+(?:\s|$)/i.test(comment.body);
    if (hasMarked || isCommand || await isEdited(one)) leftOut.push(comment.review);
    else if (isUnsent(reply)) waiting.push(reply);
  }
  return { waiting, leftOut };
}

export {
  allow,
  disallow,
  isAfterCutoff,
  isStale,
  readCursor,
  updateCursor,
  listRecentComments,
  planCutoff,
  storeCutoff,
  notSubmitted,
  nothingToSay,
  notRecorded,
  unknownMail,
  noAddress,
  tooLarge,
  aboutLine,
  whichMail,
  replied,
  listNotRead,
  combined,
  parseReply,
  extractQuotedMail,
  withoutNotification,
  writeAnswer,
  readComment,
  SUBMIT_OPTIONS,
  ON_BEHALF,
  hasOption,
  senderInPlaceOfAuthor,
  isAuthor,
  authorize,
  findOutboxEntry,
  couldSendLater,
  storeRejection,
  updateOrWarn,
  withSendLimits,
  findWithdrawal,
  MINOR_COMMANDS_A_RUN,
  isMinor,
  countEarlierCommands,
  wasAllowed,
  StrangerLimit,
  mustWaitForRequests,
  REPLY_SYNTAX,
  toReplyComment,
  findWaitingReplies
};
