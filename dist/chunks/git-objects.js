import {
  asLines
} from "./git-git.js";

// src/git/objects.ts
import { createHash } from "node:crypto";
var isObjectId = (text) => /^[0-9a-f]{40}$/.test(text);
var blobId = (content) => createHash("sha1").update(`blob ${Buffer.byteLength(content)}\0`).update(content).digest("hex");
async function readObjects(git, names) {
  const wanted = new Set(names);
  if (!wanted.size) return /* @__PURE__ */ new Map();
  const output = await git.bytes(["cat-file", "--batch", "--buffer"], { input: asLines(wanted) });
  return parseBatch(output, wanted);
}
function parseBatch(output, wanted) {
  const objects = /* @__PURE__ */ new Map();
  let offset = 0;
  for (const name of wanted) {
    const end = output.indexOf("\n", offset);
    const [, id, type, size] = /^(\w{40}) (\w+) (\d+)$/.exec(output.toString("utf8", offset, end)) ?? [];
    offset = end + 1;
    if (!id || !type) continue;
    objects.set(name, { id, type, data: output.subarray(offset, offset + Number(size)) });
    offset += Number(size) + 1;
  }
  return objects;
}
async function objectSizes(git, ids) {
  const input = asLines(new Set(ids));
  if (!input) return /* @__PURE__ */ new Map();
  const args = ["cat-file", "--batch-check=%(objectname) %(objectsize)", "--buffer"];
  const found = (await git.text(args, { input })).matchAll(/^(\w+) (\d+)$/gm);
  return new Map([...found].map(([, id = "", size]) => [id, Number(size)]));
}
function parseTree(data) {
  const entries = /* @__PURE__ */ new Map();
  for (let offset = 0; offset < data.length; ) {
    const space = data.indexOf(32, offset);
    const end = data.indexOf(0, space);
    const isTree = data.toString("latin1", offset, space) === "40000";
    offset = end + 21;
    entries.set(data.toString("utf8", space + 1, end), {
      id: data.toString("hex", end + 1, offset),
      isTree
    });
  }
  return entries;
}
var importData = (text) => `data ${Buffer.byteLength(text)}
${text}
`;
function importCommits(git, stream) {
  const args = ["fast-import", "--quiet", "--force", "--date-format=raw-permissive"];
  return git.text(args, {
    input: `${stream}get-mark :1
`,
    config: { "fastimport.unpackLimit": "0" }
  });
}

export {
  isObjectId,
  blobId,
  readObjects,
  parseBatch,
  objectSizes,
  parseTree,
  importData,
  importCommits
};
