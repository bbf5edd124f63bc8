import {
  Reviews
} from "./replies-trailers-parse.js";
import {
  reconstructLegacyVersion
} from "./legacy-versions.js";
import {
  fetchSeries
} from "./series-series.js";
import {
  isSeriesId
} from "./series-message-id.js";
import {
  messageIdFromUrl
} from "./archive-links.js";
import {
  lastSent,
  mailKey,
  pullKey
} from "./run-context.js";
import {
  isMissingRef
} from "./git-transfer.js";
import {
  asLines
} from "./git-git.js";
import {
  UserError
} from "./util-errors.js";

// src/util/markdown-scan.ts
var FENCE = /^ {0,3}(`{3,}|~{3,})/;
var linksIn = (text) => (text.match(/https?:\/\/[^\s<>()[\]]{1,1200}/g) ?? []).map((url) => url.replace(/[.,;:!?]$/, ""));
function fenceAfter(open, line) {
  const marks = FENCE.exec(line)?.[1] ?? "";
  if (!open) return line.slice(line.indexOf(marks) + marks.length).includes("`") ? "" : marks;
  return marks.startsWith(open) && line.trim() === marks ? "" : open;
}
function fenced(markdown) {
  let fence = "";
  return markdown.split("\n").filter((line) => {
    const before = fence;
    fence = fenceAfter(fence, line);
    return before && fence;
  });
}

// src/replies/versions.ts
var commitsOf = ({ mails }) => mails.flatMap(({ commit }) => commit ?? []);
async function sentVersions(context, pull) {
  const record = await context.state.get(pullKey(pull.url));
  const legacy = record && !lastSent(record) ? await reconstructLegacyVersion(context, pull, record) : void 0;
  return [...record?.sent ?? [], ...legacy ? [legacy] : []];
}
async function fetchPatches(context, pull, version) {
  const { base, head, mails } = version;
  try {
    const { git, commits } = await fetchSeries(context, pull, {
      base,
      head,
      count: commitsOf(version).length
    });
    const input = asLines(commits.map(({ id }) => id));
    const log = await git.text(["diff-tree", "--stdin", "--always", "-p", "-M"], { input });
    const diffs = log.split(/^[\da-f]{40}$/m).slice(1);
    return commits.flatMap((commit, index) => {
      const mail = mails.find((sent) => sent.commit === commit.id);
      return mail ? [{ mail, commit, diff: diffs[index] ?? "" }] : [];
    });
  } catch (error) {
    if (isMissingRef(error) || error instanceof UserError) return [];
    throw error;
  }
}

// src/replies/posted.ts
async function allPosted({ bot, comments }, pull) {
  const listed = await Promise.all([comments.all(pull), new Reviews(bot, pull).all()]);
  return listed.flat().sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id - b.id);
}

// src/legacy/posted-mails.ts
function readComment({ body, url, thread }) {
  const markdown = body.replaceAll("\r\n", "\n");
  const [head = ""] = markdown.split(/^(?:```|~~~|>)/m, 1);
  const [messageId] = linksIn(head).flatMap((link) => messageIdFromUrl(link) ?? []);
  if (!messageId || isSeriesId(messageId)) return [];
  const name = /\), (.{1,200}?) wrote\b/.exec(head)?.[1] ?? "";
  return [{ messageId, name, text: fenced(markdown).join("\n"), url, thread }];
}
async function legacyMails({ bot, state }, pull, posted) {
  const byOtherApps = posted.filter((comment) => comment.author?.isBot && !bot.wrote(comment));
  const byId = /* @__PURE__ */ new Map();
  for (const mail of byOtherApps.flatMap(readComment)) {
    if (!byId.has(mail.messageId)) byId.set(mail.messageId, mail);
  }
  const shown = [...byId.values()];
  const records = await Promise.all(shown.map((mail) => state.get(mailKey(mail.messageId))));
  return shown.flatMap((mail, index) => {
    const record = records[index];
    const isLegacy = record?.pullRequestURL === pull.url && !record.reply;
    return isLegacy ? { ...mail, commit: record.originalCommit } : [];
  });
}

export {
  FENCE,
  linksIn,
  fenceAfter,
  fenced,
  commitsOf,
  sentVersions,
  fetchPatches,
  legacyMails,
  allPosted
};
