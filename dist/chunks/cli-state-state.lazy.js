import {
  withServices
} from "./cli-connect.js";
import {
  describeRepository
} from "./github-admin.js";
import "./util-report.js";
import {
  messageIdFromUrl
} from "./archive-links.js";
import "./archive-kinds.js";
import {
  NOTES_REF,
  Notes,
  findMirrorNames,
  formatKey,
  identityOfMirror,
  mailKey,
  mirrorNamesKey,
  parsePullUrl,
  pullKey,
  rootKey
} from "./run-context.js";
import {
  InvalidRecordError,
  canonicalJson,
  defineRecord,
  textKey
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import {
  fetch,
  fetchMissing,
  isMissingRef
} from "./git-transfer.js";
import {
  retry
} from "./util-retry.js";
import "./archive-types.js";
import {
  isObjectId,
  readObjects
} from "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import {
  note,
  print,
  printJson
} from "./cli-terminal.js";
import "./run-credentials.js";
import {
  decodeFile,
  oneLine,
  shortId
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import "./util-http.js";
import "./util-time.js";

// src/cli/state/state.ts
import { buffer } from "node:stream/consumers";
import pLimit from "../vendor/p-limit.js";
import * as z3 from "../vendor/zod.js";

// src/cli/state/browse.ts
import * as z2 from "../vendor/zod.js";

// src/cli/state/keys.ts
import * as z from "../vendor/zod.js";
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
var noteTargetOf = (key) => isObjectId(key) ? { object: key } : textKey(key);
function typedKeyFor(key) {
  if (key === "") return rootKey;
  if (textKey(key).object === formatKey.object) return formatKey;
  if (textKey(key).object === mirrorNamesKey.object) return mirrorNamesKey;
  if (parsePullUrl(key)) return pullKey(key);
  const isMail = /^\S+@\S+$/.test(key) && !key.startsWith("gitgitgadget:");
  return isMail ? mailKey(key) : defineRecord(key, z.unknown());
}
function recordProblem(key, text) {
  try {
    if (!isObjectId(key)) typedKeyFor(key).decode(text);
    return void 0;
  } catch (error) {
    if (error instanceof InvalidRecordError) return error.problem;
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
var keyFields = z2.object({
  messageID: z2.string().optional(),
  pullRequestURL: z2.string().optional()
});
async function fetchState(git, remote, depth, filter) {
  try {
    await fetch(git, remote, { wants: [`+${NOTES_REF}:${TIP}`], depth, filter });
    return true;
  } catch (error) {
    if (isMissingRef(error)) return false;
    throw error;
  }
}
function keyFromText(object2, text) {
  const { messageID, pullRequestURL } = keyFields.safeParse(valueOf(text)).data ?? {};
  const isMessageIds = text.trim().split(/\s+/).every((word) => /^[^{@]+@./.test(word));
  const found = ["", messageID, pullRequestURL].find((k) => textKey(k ?? "").object === object2);
  return found ?? (isMessageIds ? object2 : void 0);
}
async function fetchKeys(git, remote, ids, splits = 5) {
  try {
    await fetch(git, remote, { wants: ids, depth: 1, filter: "tree:0" });
  } catch (error) {
    if (!isMissingRef(error)) throw error;
    if (ids.length < 2 || !splits) return;
    const half = Math.floor(ids.length / 2);
    await fetchKeys(git, remote, ids.slice(0, half), splits - 1);
    await fetchKeys(git, remote, ids.slice(half), splits - 1);
  }
}
async function listNotes(git, remote) {
  if (!await fetchState(git, remote, 1)) return [];
  const entries = (await git.lines(["ls-tree", "-r", "--format=%(objectname)%(path)", TIP])).map((line) => ({ blob: line.slice(0, 40), object: line.slice(40).replaceAll("/", "") })).filter(({ object: object2 }) => isObjectId(object2));
  const blobs = await readObjects(
    git,
    entries.map(({ blob }) => blob)
  );
  const notes = entries.map(({ blob, object: object2 }) => {
    const text = String(blobs.get(blob)?.data ?? "");
    return { object: object2, text, key: keyFromText(object2, text) };
  });
  const unnamed = notes.filter(({ key }) => key === void 0).map(({ object: object2 }) => object2);
  await fetchKeys(git, remote, unnamed);
  const keys = await readObjects(git, unnamed);
  return notes.map(({ object: object2, text, key }) => {
    const blob = keys.get(object2);
    return { text, key: key ?? (blob?.type === "blob" ? String(blob.data).trimEnd() : object2) };
  });
}
function possibleNotePaths(object2) {
  return [0, 1, 2, 3, 4].map((levels) => {
    const folders = object2.slice(0, levels * 2).replace(/../g, "$&/");
    return folders + object2.slice(levels * 2);
  });
}
async function listChanges(git, remote, depth, objects) {
  if (!await fetchState(git, remote, depth, objects ? "blob:none" : "tree:0")) return [];
  const paths = objects?.flatMap(possibleNotePaths) ?? [];
  const diff = ["--first-parent", "--raw", "--no-abbrev", "--no-renames", "--", ...paths];
  const log2 = await git.text(["log", "--format=%x00%H %cI %s", TIP, ...objects ? diff : []]);
  const entries = log2.split("\0").slice(1).map((entry) => {
    const [, commit = "", date = "", subject = ""] = /^(\w+) (\S+) (.*)/.exec(entry) ?? [];
    return { commit, date, subject, blob: /^:\d+ \d+ \w+ (\w+) [AM]/m.exec(entry)?.[1] };
  });
  const ids = entries.flatMap(({ blob }) => blob ?? []);
  await fetchMissing(git, remote, ids);
  const blobs = await readObjects(git, ids);
  return entries.filter(({ blob }, index) => !blob || blob !== entries[index + 1]?.blob).filter(({ subject }) => objects !== void 0 || subject !== "Add keys").map(
    ({ blob, ...change }) => objects ? { ...change, text: blob ? String(blobs.get(blob)?.data) : null } : change
  );
}

// src/cli/state/state.ts
var NotePushError = class extends OperationalError {
};
var TRIES = 8;
var fields = z3.record(z3.string(), z3.unknown());
var openNotes = async ({ workspace, mirror }) => new Notes(await workspace.repository("state"), mirror.remote);
async function resolveKey(services, name) {
  const { mirror, settings } = services;
  if (!settings.repositoryId) await describeRepository(mirror);
  const key = keyFor(name, settings.serverUrl, mirror.name);
  if (!key.includes("/pull/")) return { key, allKeys: [key] };
  const notes = await openNotes(services);
  const tip = await notes.fetchTip();
  const oneAtATime = pLimit(1);
  const read = ({ object: object2 }) => oneAtATime(async () => (await notes.read(tip, [object2])).get(object2));
  const names = await findMirrorNames(read, identityOfMirror(settings, mirror));
  const allKeys = [key, ...names.aliasesOf(key)];
  const texts = await Promise.all(allKeys.map((one) => read(noteTargetOf(one))));
  return { key: allKeys.find((_, index) => texts[index] !== void 0) ?? key, allKeys };
}
var toJson = ({ key, text }) => ({
  key,
  value: valueOf(text),
  damage: recordProblem(key, text)
});
var get = (name, options) => withServices(options, async (services) => {
  const { key } = await resolveKey(services, name);
  const notes = await openNotes(services);
  const { object: object2 } = noteTargetOf(key);
  const text = (await notes.read(await notes.fetchTip(), [object2])).get(object2);
  if (text === void 0) {
    throw new OperationalError(
      `There is no record ${showKey(key)}. \`state list\` shows the keys.`
    );
  }
  const found = toJson({ key, text });
  if (options.json) printJson(found);
  else if (typeof found.value === "string") print(found.value);
  else printJson(found.value);
  if (found.damage)
    note(`warning: this record ${found.damage}. \`state log\` shows its earlier values.`);
});
function nextText(key, value, stored, merge) {
  if (isObjectId(key) && !value.startsWith("{")) return `${value}
`;
  let next;
  try {
    next = JSON.parse(value);
  } catch (error) {
    throw new OperationalError(`VALUE is not JSON (${messageOf(error)}). Put it in single quotes.`);
  }
  if (merge) {
    const [old, changes] = [valueOf(stored ?? "{}"), next].map((v) => fields.safeParse(v).data);
    if (!old || !changes)
      throw new OperationalError("--merge takes two JSON objects. Set the whole record.");
    const merged = Object.entries({ ...old, ...changes });
    next = Object.fromEntries(merged.filter(([field]) => changes[field] !== null));
  }
  const text = `${canonicalJson(next)}
`;
  const damage = recordProblem(key, text);
  if (damage)
    throw new OperationalError(`The new record ${damage}, so nothing was changed. Fix VALUE.`);
  return text;
}
async function updateNote(services, key, change) {
  const notes = await openNotes(services);
  const { object: object2, keyBlob } = noteTargetOf(key);
  const tryUpdate = async () => {
    const tip = await notes.fetchTip();
    const old = (await notes.read(tip, [object2])).get(object2);
    const text = change(old);
    if (text === old || services.effects.dryRun) return { old, text };
    const message = oneLine(`${text ? "set" : "delete"} ${showKey(key)} by hand`);
    const next = await notes.commit(tip, /* @__PURE__ */ new Map([[object2, { text, keyBlob }]]), message);
    const { accepted, refused, detail } = await notes.push(next, tip);
    if (accepted.size) return { old, text };
    const reason = oneLine([...refused.values(), detail].join(" "));
    throw new NotePushError(
      `${NOTES_REF} could not be pushed: ${reason}
Check that the token may push.`
    );
  };
  return retry(tryUpdate, {
    attempts: TRIES,
    shouldRetry: (error) => error instanceof NotePushError
  });
}
async function set(name, given, options) {
  if (given === void 0 !== (options.delete ?? false)) {
    throw new OperationalError("Give either a VALUE or --delete.");
  }
  const value = (given === "-" ? decodeFile(await buffer(process.stdin)) : given)?.trim();
  await withServices(options, async (services) => {
    const { key } = await resolveKey(services, name);
    const { old, text } = await updateNote(
      services,
      key,
      (stored) => value === void 0 ? void 0 : nextText(key, value, stored, options.merge)
    );
    if (old === text) {
      print(`${showKey(key)} already has that value.`);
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
  const all = await listNotes(
    await services.workspace.repository("state"),
    services.mirror.remote
  );
  const records = all.filter((found) => wanted?.allKeys.some((key) => belongsTo(key, found)) ?? true).sort((a, b) => a.key < b.key ? -1 : 1).map(toJson);
  if (options.json) {
    printJson(records);
    return;
  }
  for (const { key, damage } of records) print(showKey(key) + (damage ? `  (${damage})` : ""));
  if (!records.length) note("There are no such records.");
});
var log = (name, options) => withServices(options, async (services) => {
  const { key, allKeys } = name === void 0 ? {} : await resolveKey(services, name);
  const objects = allKeys?.map((one) => noteTargetOf(one).object);
  note(`Fetching the last ${options.depth} commits of ${NOTES_REF}`);
  const git = await services.workspace.repository("state");
  const changes = await listChanges(git, services.mirror.remote, options.depth, objects);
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
    const damage = text ? recordProblem(key ?? "", text) : void 0;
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
