// Keeps the state usable after the mirror is renamed or transferred. Keys and records hold the URLs
// of pull requests, and a URL holds the repository's name. The store uses this file to hide the
// former names, so all other code sees only the current one.
import * as z from "zod";
import { defineRecord, type NoteTarget, textKey } from "./key.ts";

/** The repository that the state belongs to, and every "owner/name" that it has had. */
export const mirrorNamesKey = defineRecord(
  "gitgitgadget:repository",
  z.object({ id: z.number().optional(), names: z.array(z.string()) }),
);

/** How the state identifies the mirror. */
export interface MirrorIdentity {
  /** The current "owner/name". */
  name: string;
  /** Returns GitHub's ID of the mirror, which a rename or a transfer does not change. */
  id(): Promise<number>;
  /** Returns the ID of the repository that a name leads to. GitHub redirects former names. */
  idOf(name: string): Promise<number | undefined>;
}

const PULL_URL = String.raw`(https?://[^/"\s]+/)([\w.-]+/[\w.-]+)(?=/pull/\d)`;
const URL_IN_KEY = new RegExp(PULL_URL);
/** Matches a JSON string that starts with the URL of a pull request. */
const URL_IN_JSON = new RegExp(String.raw`(?<!\\)"${PULL_URL}`, "g");
/** Matches a JSON field whose name is that of a repository, and whose value is an object. */
const NAME_AS_FIELD = /(?<=[{,])"([\w.-]+\/[\w.-]+)":\{/g;

/** The names of the mirror, and the conversion of keys and records between them. */
export class MirrorNames {
  /** `all` includes `current`. */
  constructor(
    readonly id: number,
    readonly current: string,
    readonly all: readonly string[],
  ) {}

  /** Returns the other keys under which a record may be stored, the most recent name first. */
  aliasesOf(key: string): string[] {
    const name = URL_IN_KEY.exec(key)?.[2] ?? "";
    if (!this.all.includes(name)) return [];
    const others = this.all.filter((other) => other !== name).reverse();
    return others.map((other) => key.replace(URL_IN_KEY, (_, origin: string) => origin + other));
  }

  /** Like `aliasesOf`, but for the note that holds a record. */
  aliasNotesOf({ keyBlob = "" }: Pick<NoteTarget, "keyBlob">): NoteTarget[] {
    return this.aliasesOf(keyBlob.trimEnd()).map(textKey);
  }

  /** Replaces the former names in a record's JSON with the current name. */
  withCurrentName(json: string): string {
    if (this.all.length === 1) return json;
    const lowerCase = this.all.map((name) => name.toLowerCase());
    return json
      .replace(URL_IN_JSON, (url, origin: string, name: string) =>
        this.all.includes(name) ? `"${origin}${this.current}` : url,
      )
      .replace(NAME_AS_FIELD, (field, name: string) =>
        lowerCase.includes(name) ? `"${this.current.toLowerCase()}":{` : field,
      );
  }
}

type ReadText = (note: NoteTarget) => Promise<string | undefined>;

/**
 * The records that list pull requests, in a state that does not name its repository. Every command
 * reads the first group anyway, so that group costs no request.
 */
const MAIN_LISTS = ["", "gitgitgadget:outbox"];
const OTHER_LISTS = ["gitgitgadget:commands:waiting", "gitgitgadget:push", "gitgitgadget:upstream"];
const COMMENT_CURSORS = "gitgitgadget:commands";

/** Returns the names of the repositories that the state mentions. */
async function mentionedNames(read: ReadText, current: string): Promise<string[]> {
  const namesIn = async (keys: string[], pattern: RegExp) => {
    const texts = await Promise.all(keys.map((key) => read(textKey(key))));
    return [...texts.join("\n").matchAll(pattern)].map((match) => match.at(-1) ?? "");
  };
  const [inUrls, inCursors] = await Promise.all([
    namesIn(MAIN_LISTS, URL_IN_JSON),
    namesIn([COMMENT_CURSORS], NAME_AS_FIELD),
  ]);
  const isOnlyCurrent =
    inUrls.length > 0 &&
    inUrls.every((name) => name === current) &&
    inCursors.every((name) => name === current.toLowerCase());
  if (isOnlyCurrent) return [];
  inUrls.push(...(await namesIn(OTHER_LISTS, URL_IN_JSON)));
  // A cursor has the name in lower case. It counts only if no URL shows the real spelling.
  const spelled = new Set([current, ...inUrls].map((name) => name.toLowerCase()));
  return [...new Set([...inCursors.filter((name) => !spelled.has(name)), ...inUrls])];
}

/**
 * Finds the names that the mirror has had. Usually the state lists them. If it does not know the
 * current name, GitHub is asked which of the names in it lead to the mirror. A state that was
 * copied from another repository has another ID, so its names are not taken over.
 */
export async function findMirrorNames(
  read: ReadText,
  mirror: MirrorIdentity,
): Promise<MirrorNames> {
  const [text, id] = await Promise.all([read(mirrorNamesKey), mirror.id()]);
  const stored = text === undefined ? undefined : mirrorNamesKey.decode(text);
  const names = new Set(stored && (stored.id ?? id) === id ? stored.names : []);
  if (!names.has(mirror.name)) {
    for (const name of await mentionedNames(read, mirror.name)) {
      if (name !== mirror.name && !names.has(name) && (await mirror.idOf(name)) === id) {
        names.add(name);
      }
    }
  }
  names.delete(mirror.name);
  return new MirrorNames(id, mirror.name, [...names, mirror.name]);
}
