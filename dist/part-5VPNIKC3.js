import {
  describeRepository
} from "./part-GPDIPSDQ.js";
import {
  withServices
} from "./part-NCWPVZYO.js";
import "./part-U6XSO6AR.js";
import {
  note,
  print,
  printJson
} from "./part-PXFWRL4B.js";
import {
  messageIdFromUrl
} from "./part-AA2JGJGX.js";
import {
  DamagedRecord,
  NOTES_REF,
  Notes,
  canonicalJson,
  formatSlot,
  mailSlot,
  pullSlot,
  record,
  rootSlot,
  textSlot
} from "./part-ES2IVJSS.js";
import {
  fetch,
  fetchMissing,
  isMissingRef,
  parsePullUrl
} from "./part-FKBFPS4A.js";
import "./part-R4JOO4C5.js";
import {
  isObjectId,
  readObjects
} from "./part-RKZJWGRK.js";
import {
  decodeFile,
  oneLine,
  shortId
} from "./part-PMHVKY62.js";
import "./part-AOBPNIBH.js";
import {
  Fault,
  messageOf
} from "./part-RF7WSTNF.js";

// src/cli/state/state.ts
import { buffer } from "node:stream/consumers";
import * as z3 from "./vendor/zod.js";

// src/cli/state/browse.ts
import * as z2 from "./vendor/zod.js";

// src/cli/state/keys.ts
import * as z from "./vendor/zod.js";
function keyFor(name, serverUrl, mirror) {
  const text = name.trim();
  if (text === "root") return "";
  const [, repository = mirror, number] = /^(?:([\w.-]+\/[\w.-]+)#|#)?(\d{1,9})$/.exec(text) ?? [];
  const pull = number ? { repository, number } : parsePullUrl(text);
  if (pull) {
    const origin = number ? serverUrl : new URL(text).origin;
    return `${origin}/${pull.repository}/pull/${pull.number}`;
  }
  return messageIdFromUrl(text) ?? /^(?:message-id: *)?<(\S+)>$/i.exec(text)?.[1] ?? text;
}
var showKey = (key) => key || "root";
var placeOf = (key) => isObjectId(key) ? { object: key } : textSlot(key);
function slotOf(key) {
  if (key === "") return rootSlot;
  if (textSlot(key).object === formatSlot.object) return formatSlot;
  if (parsePullUrl(key)) return pullSlot(key);
  const isMail = /^\S+@\S+$/.test(key) && !key.startsWith("gitgitgadget:");
  return isMail ? mailSlot(key) : record(key, z.unknown());
}
function damageOf(key, text) {
  try {
    if (!isObjectId(key)) slotOf(key).decode(text);
    return void 0;
  } catch (error) {
    if (error instanceof DamagedRecord) return error.problem;
    throw error;
  }
}
function valueOf(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text.trimEnd();
  }
}

// src/cli/state/browse.ts
var TIP = "refs/state/browsed";
var named = z2.object({ messageID: z2.string().optional(), pullRequestURL: z2.string().optional() });
async function fetchState(git, remote, depth, filter) {
  try {
    await fetch(git, remote, { wants: [`+${NOTES_REF}:${TIP}`], depth, filter });
    return true;
  } catch (error) {
    if (isMissingRef(error)) return false;
    throw error;
  }
}
function keyWithin(object2, text) {
  const { messageID, pullRequestURL } = named.safeParse(valueOf(text)).data ?? {};
  const isMessageIds = text.trim().split(/\s+/).every((word) => /^[^{@]+@./.test(word));
  const found = ["", messageID, pullRequestURL].find((k) => textSlot(k ?? "").object === object2);
  return found ?? (isMessageIds ? object2 : void 0);
}
async function fetchKeys(git, remote, ids, splits = 5) {
  try {
    await fetch(git, remote, { wants: ids, depth: 1, filter: "tree:0" });
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    if (ids.length < 2 || !splits) return;
    const half = ids.length >> 1;
    await fetchKeys(git, remote, ids.slice(0, half), splits - 1);
    await fetchKeys(git, remote, ids.slice(half), splits - 1);
  }
}
async function allNotes(git, remote) {
  if (!await fetchState(git, remote, 1)) return [];
  const entries = (await git.lines(["ls-tree", "-r", "--format=%(objectname)%(path)", TIP])).map((line) => ({ blob: line.slice(0, 40), object: line.slice(40).replaceAll("/", "") })).filter(({ object: object2 }) => isObjectId(object2));
  const blobs = await readObjects(
    git,
    entries.map(({ blob }) => blob)
  );
  const notes = entries.map(({ blob, object: object2 }) => {
    const text = String(blobs.get(blob)?.data ?? "");
    return { object: object2, text, key: keyWithin(object2, text) };
  });
  const unnamed = notes.filter(({ key }) => key === void 0).map(({ object: object2 }) => object2);
  await fetchKeys(git, remote, unnamed);
  const keys = await readObjects(git, unnamed);
  return notes.map(({ object: object2, text, key }) => {
    const blob = keys.get(object2);
    return { text, key: key ?? (blob?.type === "blob" ? String(blob.data).trimEnd() : object2) };
  });
}
async function changesOf(git, remote, depth, object2) {
  if (!await fetchState(git, remote, depth, object2 ? "blob:none" : "tree:0")) return [];
  const paths = [0, 1, 2, 3, 4].map(
    (levels) => (object2 ?? "").slice(0, levels * 2).replace(/../g, "$&/").concat((object2 ?? "").slice(levels * 2))
  );
  const diff = ["--first-parent", "--raw", "--no-abbrev", "--no-renames", "--", ...paths];
  const log2 = await git.text(["log", "--format=%x00%H %cI %s", TIP, ...object2 ? diff : []]);
  const entries = log2.split("\0").slice(1).map((entry) => {
    const [, commit = "", date = "", subject = ""] = /^(\w+) (\S+) (.*)/.exec(entry) ?? [];
    return { commit, date, subject, blob: /^:\d+ \d+ \w+ (\w+) [AM]/m.exec(entry)?.[1] };
  });
  const ids = entries.flatMap(({ blob }) => blob ?? []);
  await fetchMissing(git, remote, ids);
  const blobs = await readObjects(git, ids);
  return entries.filter(({ blob }, index) => !blob || blob !== entries[index + 1]?.blob).filter(({ subject }) => object2 ?? subject !== "Add keys").map(
    ({ blob, ...change }) => object2 ? { ...change, text: blob ? String(blobs.get(blob)?.data) : null } : change
  );
}

// src/cli/state/state.ts
var TRIES = 8;
var fields = z3.record(z3.string(), z3.unknown());
async function resolveKey({ mirror, settings }, name) {
  const { full_name } = await describeRepository(mirror);
  return keyFor(name, settings.serverUrl, full_name);
}
var openNotes = async ({ workspace, mirror }) => new Notes(await workspace.repository("state"), mirror.remote);
var toJson = ({ key, text }) => ({
  key,
  value: valueOf(text),
  damage: damageOf(key, text)
});
var get = (name, options) => withServices(options, async (services) => {
  const key = await resolveKey(services, name);
  const notes = await openNotes(services);
  const { object: object2 } = placeOf(key);
  const text = (await notes.read(await notes.fetchTip(), [object2])).get(object2);
  if (text === void 0) {
    throw new Fault(`There is no record ${showKey(key)}. \`state list\` shows the keys.`);
  }
  const found = toJson({ key, text });
  if (options.json) printJson(found);
  else if (typeof found.value === "string") print(found.value);
  else printJson(found.value);
  if (found.damage) note(`warning: this record ${found.damage}. \`state log\` has its past.`);
});
function nextText(key, value, stored, merge) {
  if (isObjectId(key) && !value.startsWith("{")) return `${value}
`;
  let next;
  try {
    next = JSON.parse(value);
  } catch (error) {
    throw new Fault(`VALUE is not JSON (${messageOf(error)}). Put it in single quotes.`);
  }
  if (merge) {
    const [old, changes] = [valueOf(stored ?? "{}"), next].map((v) => fields.safeParse(v).data);
    if (!old || !changes) throw new Fault("--merge takes two JSON objects. Set the whole record.");
    const merged = Object.entries({ ...old, ...changes });
    next = Object.fromEntries(merged.filter(([field]) => changes[field] !== null));
  }
  const text = `${canonicalJson(next)}
`;
  const damage = damageOf(key, text);
  if (damage) throw new Fault(`The new record ${damage}, so nothing was changed. Mend VALUE.`);
  return text;
}
async function rewrite(services, key, change) {
  const notes = await openNotes(services);
  const { object: object2, keyBlob } = placeOf(key);
  let failure = "";
  for (let tries = 0; tries < TRIES; tries++) {
    const tip = await notes.fetchTip();
    const old = (await notes.read(tip, [object2])).get(object2);
    const text = change(old);
    if (text === old || services.effects.dryRun) return { old, text };
    const message = oneLine(`${text ? "set" : "delete"} ${showKey(key)} by hand`);
    const next = await notes.commit(tip, /* @__PURE__ */ new Map([[object2, { text, keyBlob }]]), message);
    const { accepted, refused, detail } = await notes.push(next, tip);
    if (accepted.size) return { old, text };
    failure = oneLine([...refused.values(), detail].join(" "));
  }
  throw new Fault(`${NOTES_REF} could not be pushed: ${failure}
Check that the token may push.`);
}
async function set(name, given, options) {
  if (given === void 0 !== (options.delete ?? false)) {
    throw new Fault("Give either a VALUE or --delete.");
  }
  const value = (given === "-" ? decodeFile(await buffer(process.stdin)) : given)?.trim();
  await withServices(options, async (services) => {
    const key = await resolveKey(services, name);
    const { old, text } = await rewrite(
      services,
      key,
      (stored) => value === void 0 ? void 0 : nextText(key, value, stored, options.merge)
    );
    if (old === text) {
      print(`${showKey(key)} is like that already.`);
      return;
    }
    const show = (some) => some?.trimEnd() ?? "(no record)";
    const verb = options.dryRun ? "Would change" : "Changed";
    print(`${verb} ${showKey(key)}
  from ${show(old)}
  to   ${show(text)}`);
  });
}
function belongsTo(wanted, { key, text }) {
  if (key === wanted || key.endsWith(`:${wanted}`)) return true;
  if (!parsePullUrl(wanted)) return false;
  return key.includes(`:${wanted}:`) || fields.safeParse(valueOf(text)).data?.pullRequestURL === wanted;
}
var list = (name, options) => withServices(options, async (services) => {
  const wanted = name === void 0 ? void 0 : await resolveKey(services, name);
  note(`Fetching all of ${NOTES_REF}`);
  const all = await allNotes(
    await services.workspace.repository("state"),
    services.mirror.remote
  );
  const records = all.filter((found) => wanted === void 0 || belongsTo(wanted, found)).sort((a, b) => a.key < b.key ? -1 : 1).map(toJson);
  if (options.json) {
    printJson(records);
    return;
  }
  for (const { key, damage } of records) print(showKey(key) + (damage ? `  (${damage})` : ""));
  if (!records.length) note("There are no such records.");
});
var log = (name, options) => withServices(options, async (services) => {
  const key = name === void 0 ? void 0 : await resolveKey(services, name);
  const object2 = key === void 0 ? void 0 : placeOf(key).object;
  note(`Fetching the last ${options.depth} commits of ${NOTES_REF}`);
  const git = await services.workspace.repository("state");
  const changes = await changesOf(git, services.mirror.remote, options.depth, object2);
  if (options.json) {
    printJson(
      changes.map(({ text, ...change }) => ({
        ...change,
        ...text === null ? { deleted: true } : text && toJson({ key: key ?? "", text })
      }))
    );
    return;
  }
  for (const { commit, date, subject, text } of changes) {
    const damage = text ? damageOf(key ?? "", text) : void 0;
    print(`${shortId(commit)} ${date} ${subject}${damage ? `  (${damage})` : ""}`);
    if (text !== void 0) print(`  ${text?.trimEnd() ?? "(deleted)"}`);
  }
  if (!changes.length) note("There are no such changes. --depth looks further back.");
});
export {
  get,
  list,
  log,
  set
};
