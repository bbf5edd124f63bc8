import {
  noRoomForCc,
  parseDescription
} from "./part-GB3H6EOK.js";
import {
  editPull,
  getPull,
  readFile
} from "./part-FKBFPS4A.js";
import {
  showMailbox,
  uniqueMailboxes
} from "./part-R4JOO4C5.js";
import {
  decodeFile,
  plural
} from "./part-PMHVKY62.js";
import {
  LIMITS
} from "./part-AOBPNIBH.js";
import {
  Refusal
} from "./part-RF7WSTNF.js";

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
  return await read([[".github/"], [".github/", baseBranch]]) ?? read([[""], ["docs/"]]);
}
function ccLine({ name, address }) {
  const plain = name.replace(/[^\p{L}\p{M}\p{N} .,'’()-]+|www\.|GH-/giu, " ");
  return `cc: ${showMailbox({ name: name.includes("@") ? "" : plain, address })}`;
}
function withCc(body, mailboxes) {
  const lacking = (text2) => {
    const known = new Set(parseDescription(text2).cc.map(({ address }) => address.toLowerCase()));
    return uniqueMailboxes(mailboxes).filter(({ address }) => !known.has(address.toLowerCase()));
  };
  const added = lacking(body);
  if (!added.length) return { body, added };
  const end = body.includes("\r\n") ? "\r\n" : "\n";
  const [text, lines] = [body.trimEnd(), added.map(ccLine).join(end)];
  const endsInCc = /^cc:/i.test(text.slice(text.lastIndexOf("\n") + 1));
  const below = text ? text + end.repeat(endsInCc ? 1 : 2) + lines : lines;
  const edited = [below, lines + end + end + text].find(
    (candidate) => candidate.length <= LIMITS.commentLength && !lacking(candidate).length
  );
  if (edited === void 0) throw new Refusal(noRoomForCc());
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

export {
  TEMPLATE_PATHS,
  readTemplate,
  addCc
};
