import {
  noRoomForCc,
  parseCcList
} from "./description-description.js";
import {
  editPull,
  getPull,
  readFile
} from "./run-context.js";
import {
  getProfile
} from "./github-bot.js";
import {
  ignoreStatus
} from "./github-client.js";
import {
  showMailbox,
  uniqueMailboxes
} from "./mail-address.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  decodeFile,
  oneLine,
  plural
} from "./util-text.js";
import {
  UserError
} from "./util-errors.js";

// src/description/pull.ts
var NAMES = ["PULL_REQUEST_TEMPLATE.md", "pull_request_template.md"];
var TEMPLATE_PATHS = [".github/", "", "docs/"].flatMap(
  (folder) => NAMES.map((name) => folder + name)
);
async function readTemplate(repo, baseBranch) {
  const read = async (places) => {
    const files = await Promise.all(
      places.flatMap(([folder, ref]) => NAMES.map((name) => readFile(repo, folder + name, ref)))
    );
    const texts = new Set(files.flatMap((file) => file ? decodeFile(file) : []));
    return texts.size ? [...texts].join("\n\n") : void 0;
  };
  const inGitHubFolder = baseBranch ? read([[".github/"], [".github/", baseBranch]]) : read([[".github/"]]);
  return await inGitHubFolder ?? read([[""], ["docs/"]]);
}
function ccLine({ name, address }) {
  const plain = name.replace(/[^\p{L}\p{M}\p{N} .,'’()-]+|www\.|GH-/giu, " ");
  return `cc: ${showMailbox({ name: name.includes("@") ? "" : plain, address })}`;
}
function withCc(body, mailboxes) {
  const missingFrom = (text2) => {
    const known = new Set(parseCcList(text2).map(({ address }) => address.toLowerCase()));
    return uniqueMailboxes(mailboxes).filter(({ address }) => !known.has(address.toLowerCase()));
  };
  const added = missingFrom(body);
  if (!added.length) return { body, added };
  const end = body.includes("\r\n") ? "\r\n" : "\n";
  const text = body.trimEnd();
  const lines = added.map(ccLine).join(end);
  const endsInCc = /^cc:/i.test(text.slice(text.lastIndexOf("\n") + 1));
  const below = text ? text + end.repeat(endsInCc ? 1 : 2) + lines : lines;
  const edited = [below, lines + end + end + text].find(
    (candidate) => candidate.length <= LIMITS.commentLength && !missingFrom(candidate).length
  );
  if (edited === void 0) throw new UserError(noRoomForCc());
  return { body: edited, added };
}
async function addCc(pull, mailboxes) {
  const current = mailboxes.length ? await getPull(pull) : void 0;
  if (!current) return [];
  const { body, added } = withCc(current.body, mailboxes);
  if (added.length) await editPull(pull, `add ${plural(added.length, "cc line")} to`, { body });
  if ("body" in pull) pull.body = body;
  return added;
}

// src/description/references.ts
var MAX_LOOKUPS = 30;
var NUMBER = String.raw`(?:[a-z\d][a-z\d-]{0,38}/[\w.-]{1,100})?#[1-9]\d{0,8}`;
var LOGIN = String.raw`@[a-z\d][a-z\d-]{0,38}`;
var REFERENCE = new RegExp(
  String.raw`(?<=(?:^|[\s(\[“‘、，。（])[*_"']{0,3})(?:${NUMBER}|${LOGIN})(?![a-z\d@/({[=-]|[._]+[a-z\d])`,
  "gi"
);
var COUNTED = /\b(?:patch|commit|step|item|point|option|case|test|hunk|line|note|part|try|attempt|approach|version|frame|cpu|core|port|argument|parameter|rule|reason|colou?r)(?:e?s)?\s+(?:#\d+(?:,|,? and|,? or|,? to| -)\s+)*$/i;
var CODE_WORDS = new Set(
  `arg args author brief charset class code copyright dataclass deprecated details echo example
  exception file font-face import include inheritdoc internal keyframes license link media note
  nullable override param params private property public ref return returns retval see since
  staticmethod test throws todo type typedef var version warning all everyone here`.split(/\s+/)
);
var replaceReferences = (replace) => (prose) => prose.replace(REFERENCE, (reference, at) => {
  const isOrdinaryWord = reference.startsWith("@") ? CODE_WORDS.has(reference.slice(1).toLowerCase()) : reference.startsWith("#") && COUNTED.test(prose.slice(Math.max(at - 100, 0), at));
  return (isOrdinaryWord ? void 0 : replace(reference)) ?? reference;
});
async function lookUp(repo, reference) {
  if (reference.startsWith("@")) {
    const profile = await getProfile(repo, reference.slice(1));
    return profile && (oneLine(profile.name ?? "") || profile.login);
  }
  const [name, number] = reference.split("#");
  const issue = (name ? repo.sibling(name) : repo).get(
    "GET /repos/{owner}/{repo}/issues/{issue_number}",
    { issue_number: Number(number) }
  );
  return (await ignoreStatus([403, 404, 410, 451], issue))?.html_url;
}
async function withReferences(repo, render, diffs = []) {
  const found = /* @__PURE__ */ new Set();
  const unchanged = render(replaceReferences((reference) => void found.add(reference)));
  if (!found.size) return unchanged;
  const isIdentifier = (word) => [`@${word}:`, ` ${word},`, ` ${word})`, ` ${word};`, `*${word},`, `*${word})`].some(
    (use) => diffs.some((diff) => diff.includes(use))
  );
  const wanted = [...found].slice(0, MAX_LOOKUPS).filter((reference) => !reference.startsWith("@") || !isIdentifier(reference.slice(1)));
  const meanings = /* @__PURE__ */ new Map();
  for (const reference of wanted) meanings.set(reference, await lookUp(repo, reference));
  return render(replaceReferences((reference) => meanings.get(reference)));
}

export {
  TEMPLATE_PATHS,
  readTemplate,
  addCc,
  withReferences
};
