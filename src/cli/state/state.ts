// The subcommands of `state`. They use the git notes directly, because the store refuses to read or
// change an invalid record.
import { buffer } from "node:stream/consumers";
import pLimit from "p-limit";
import * as z from "zod";
import { isObjectId } from "../../git/objects.ts";
import { describeRepository } from "../../github/admin.ts";
import { parsePullUrl } from "../../github/pulls.ts";
import type { Services } from "../../run/context.ts";
import { identityOfMirror } from "../../run/mirror-identity.ts";
import { Notes, NOTES_REF } from "../../state/notes.ts";
import { canonicalJson, type NoteTarget } from "../../state/key.ts";
import { findMirrorNames } from "../../state/mirror-names.ts";
import { OperationalError, messageOf } from "../../util/errors.ts";
import { retry } from "../../util/retry.ts";
import { decodeFile, oneLine, shortId } from "../../util/text.ts";
import { withServices } from "../connect.ts";
import { note, print, printJson } from "../terminal.ts";
import { listNotes, listChanges, type Note } from "./browse.ts";
import type { StateOptions } from "./options.ts";
import { recordProblem, keyFor, noteTargetOf, showKey, valueOf } from "./keys.ts";

/** The push of an edited note failed, perhaps because another run pushed first. */
class NotePushError extends OperationalError {}

const TRIES = 8;
const fields = z.record(z.string(), z.unknown());

const openNotes = async ({ workspace, mirror }: Services) =>
  new Notes(await workspace.repository("state"), mirror.remote);

/**
 * Returns the key for a name. A pull request's record may be stored under a former name of the
 * mirror: `key` is the one that exists, and `allKeys` has the key under every name.
 */
async function resolveKey(services: Services, name: string) {
  const { mirror, settings } = services;
  // If the settings lack the ID, GitHub did not answer before. Asking again shows the reason.
  if (!settings.repositoryId) await describeRepository(mirror);
  const key = keyFor(name, settings.serverUrl, mirror.name);
  if (!key.includes("/pull/")) return { key, allKeys: [key] };
  const notes = await openNotes(services);
  const tip = await notes.fetchTip();
  const oneAtATime = pLimit(1);
  const read = ({ object }: NoteTarget) =>
    oneAtATime(async () => (await notes.read(tip, [object])).get(object));
  const names = await findMirrorNames(read, identityOfMirror(settings, mirror));
  const allKeys = [key, ...names.aliasesOf(key)];
  const texts = await Promise.all(allKeys.map((one) => read(noteTargetOf(one))));
  return { key: allKeys.find((_, index) => texts[index] !== undefined) ?? key, allKeys };
}

const toJson = ({ key, text }: Note) => ({
  key,
  value: valueOf(text),
  damage: recordProblem(key, text),
});

/** Runs `state get`: prints one record. */
export const get = (name: string, options: StateOptions): Promise<void> =>
  withServices(options, async (services) => {
    const { key } = await resolveKey(services, name);
    const notes = await openNotes(services);
    const { object } = noteTargetOf(key);
    const text = (await notes.read(await notes.fetchTip(), [object])).get(object);
    if (text === undefined) {
      throw new OperationalError(
        `There is no record ${showKey(key)}. \`state list\` shows the keys.`,
      );
    }
    const found = toJson({ key, text });
    if (options.json) printJson(found);
    else if (typeof found.value === "string") print(found.value);
    else printJson(found.value);
    if (found.damage)
      note(`warning: this record ${found.damage}. \`state log\` shows its earlier values.`);
  });

/**
 * Returns the new text of a note, from the user's `value` and the stored text. Throws if it is
 * invalid.
 */
function nextText(key: string, value: string, stored: string | undefined, merge?: boolean): string {
  if (isObjectId(key) && !value.startsWith("{")) return `${value}\n`;
  let next: unknown;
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
  const text = `${canonicalJson(next)}\n`;
  const damage = recordProblem(key, text);
  if (damage)
    throw new OperationalError(`The new record ${damage}, so nothing was changed. Fix VALUE.`);
  return text;
}

/**
 * Applies `change` to a note and pushes it, retrying if another run pushes first. Returns the old
 * and the new text.
 */
async function updateNote(
  services: Services,
  key: string,
  change: (text?: string) => string | undefined,
) {
  const notes = await openNotes(services);
  const { object, keyBlob } = noteTargetOf(key);
  const tryUpdate = async () => {
    const tip = await notes.fetchTip();
    const old = (await notes.read(tip, [object])).get(object);
    const text = change(old);
    if (text === old || services.effects.dryRun) return { old, text };
    const message = oneLine(`${text ? "set" : "delete"} ${showKey(key)} by hand`);
    const next = await notes.commit(tip, new Map([[object, { text, keyBlob }]]), message);
    const { accepted, refused, detail } = await notes.push(next, tip);
    if (accepted.size) return { old, text };
    const reason = oneLine([...refused.values(), detail].join(" "));
    throw new NotePushError(
      `${NOTES_REF} could not be pushed: ${reason}\nCheck that the token may push.`,
    );
  };
  return retry(tryUpdate, {
    attempts: TRIES,
    shouldRetry: (error) => error instanceof NotePushError,
  });
}

/** Runs `state set`: replaces, changes or deletes one record. */
export async function set(name: string, given: string | undefined, options: StateOptions) {
  if ((given === undefined) !== (options.delete ?? false)) {
    throw new OperationalError("Give either a VALUE or --delete.");
  }
  const value = (given === "-" ? decodeFile(await buffer(process.stdin)) : given)?.trim();
  await withServices(options, async (services) => {
    const { key } = await resolveKey(services, name);
    const { old, text } = await updateNote(services, key, (stored) =>
      value === undefined ? undefined : nextText(key, value, stored, options.merge),
    );
    if (old === text) {
      print(`${showKey(key)} already has that value.`);
      return;
    }
    const show = (some?: string) => some?.trimEnd() ?? "(no record)";
    const verb = options.dryRun ? "Would change" : "Changed";
    print(`${verb} ${showKey(key)}\n  from ${show(old)}\n  to   ${show(text)}`);
  });
}

/** Returns whether a note has the key `wanted`, or belongs to that mail or pull request. */
function belongsTo(wanted: string, { key, text }: Note): boolean {
  if (key === wanted || key.endsWith(`:${wanted}`)) return true;
  if (!parsePullUrl(wanted)) return false;
  return (
    key.includes(`:${wanted}:`) || fields.safeParse(valueOf(text)).data?.pullRequestURL === wanted
  );
}

/** Runs `state list`: prints the keys, and marks the invalid records. */
export const list = (name: string | undefined, options: StateOptions): Promise<void> =>
  withServices(options, async (services) => {
    const wanted = name === undefined ? undefined : await resolveKey(services, name);
    note(`Fetching all of ${NOTES_REF}`);
    const all = await listNotes(
      await services.workspace.repository("state"),
      services.mirror.remote,
    );
    const records = all
      .filter((found) => wanted?.allKeys.some((key) => belongsTo(key, found)) ?? true)
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(toJson);
    if (options.json) {
      printJson(records);
      return;
    }
    for (const { key, damage } of records) print(showKey(key) + (damage ? `  (${damage})` : ""));
    if (!records.length) note("There are no such records.");
  });

/** Runs `state log`: prints the history of the state or of one record. */
export const log = (name: string | undefined, options: StateOptions): Promise<void> =>
  withServices(options, async (services) => {
    const { key, allKeys } = name === undefined ? {} : await resolveKey(services, name);
    const objects = allKeys?.map((one) => noteTargetOf(one).object);
    note(`Fetching the last ${options.depth} commits of ${NOTES_REF}`);
    const git = await services.workspace.repository("state");
    const changes = await listChanges(git, services.mirror.remote, options.depth, objects);
    if (options.json) {
      printJson(
        changes.map(({ text, ...change }) => ({
          ...change,
          ...(text === null ? { deleted: true } : text && toJson({ key: key ?? "", text })),
        })),
      );
      return;
    }
    for (const { commit, date, subject, text } of changes) {
      const damage = text ? recordProblem(key ?? "", text) : undefined;
      print(`${shortId(commit)} ${date} ${subject}${damage ? `  (${damage})` : ""}`);
      if (text !== undefined) print(`  ${text?.trimEnd() ?? "(deleted)"}`);
    }
    if (!changes.length) note("There are no such changes. --depth looks further back.");
  });
