import {
  readObjects
} from "./git-objects.js";
import {
  GitError,
  asLines
} from "./git-git.js";
import {
  oneLine
} from "./util-text.js";

// src/git/commits.ts
function parseSignature(line = "") {
  const open = line.indexOf("<");
  const close = line.indexOf(">", open);
  const [time = "0", zone = "+0000"] = line.slice(line.lastIndexOf(">") + 1).trim().split(" ");
  const name = line.slice(0, Math.max(open, 0)).trim();
  return { name, address: line.slice(open + 1, close), time: Number(time) || 0, zone };
}
function decode(data, charset = "utf-8") {
  try {
    return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(data);
  } catch {
    return data.toString("latin1");
  }
}
function parseCommit({ id, data }) {
  const blank = data.indexOf("\n\n");
  const head = blank < 0 ? data : data.subarray(0, blank);
  const charset = /\nencoding (\S+)/.exec(head.toString("latin1"))?.[1];
  const lines = decode(head, charset).split("\n");
  const field = (name) => lines.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
  const message = decode(data.subarray(head.length + 2), charset);
  return {
    id,
    tree: field("tree")[0] ?? "",
    parents: field("parent"),
    author: parseSignature(field("author")[0]),
    committer: parseSignature(field("committer")[0]),
    message,
    subject: oneLine(message.trimStart().split(/\n[ \t\r]*\n/, 1)[0] ?? "")
  };
}
async function readCommits(git, ids) {
  const objects = await readObjects(git, ids);
  return ids.map((id) => {
    const object = objects.get(id);
    if (object?.type !== "commit") throw new GitError(["cat-file"], `there is no commit ${id}`);
    return parseCommit(object);
  });
}
async function changedFiles(git, ids) {
  const changes = new Map(ids.map((id) => [id, []]));
  if (!ids.length) return changes;
  const args = ["diff-tree", "--stdin", "-r", "-z", "--root", "--no-renames", "--no-abbrev"];
  const fields = (await git.text(args, { input: asLines(changes.keys()) })).split("\0");
  const blob = (mode = "", id = "") => /^:?1[02]0/.test(mode) ? id : void 0;
  let current;
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index] ?? "";
    if (!field.startsWith(":")) {
      current = changes.get(field);
      continue;
    }
    const [oldMode, newMode, oldId, newId] = field.split(" ");
    const path = fields[++index] ?? "";
    current?.push({ path, before: blob(oldMode, oldId), after: blob(newMode, newId) });
  }
  return changes;
}
var blobsOf = (changes) => [...changes.values()].flat().flatMap(({ before, after }) => [before, after]).filter((id) => id !== void 0);

export {
  readCommits,
  changedFiles,
  blobsOf
};
