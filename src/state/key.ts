import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { blobId } from "../git/objects.ts";
import { OperationalError, messageOf } from "../util/errors.ts";

/**
 * A typed key of the state: which git note holds the value, and how to convert it from and to text.
 */
export interface StateKey<T> {
  /** The ID of the object that the note is attached to. */
  object: string;
  /**
   * For a string key, the content of the blob whose ID is `object`. Absent for a note on a commit.
   */
  keyBlob?: string;
  decode(text: string): T;
  /** Converts a value to the note's text. `stored` is the note's previous text. */
  encode(value: T, stored: string | undefined): string;
}

/** The part of a key that says which note holds the value. */
export type NoteTarget = Pick<StateKey<unknown>, "object" | "keyBlob">;

/** A stored record is not valid JSON, or does not match its schema. */
export class InvalidRecordError extends OperationalError {
  constructor(
    key: string,
    readonly problem: string,
  ) {
    const quoted = `'${key.replaceAll("'", "'\\''")}'`;
    super(
      `The state's record ${quoted} ${problem}, and was left as it is. A maintainer can find ` +
        `its last good value with \`gitgitgadget state log ${quoted}\` and put that back with ` +
        "`gitgitgadget state set`.",
    );
  }
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * Formats a value as one line of JSON with sorted keys. Sorting an object and calling
 * `JSON.stringify` would not work, because JavaScript always puts numeric keys first.
 */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value))
    return `[${value.map((item) => canonicalJson(item ?? null)).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const fields = keys.sort().map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${fields.join(",")}}`;
}

/**
 * Copies the fields that the schema does not know from the stored JSON into a new value, so that
 * data written by other releases survives. `known` is `stored` as the schema parsed it, and `next`
 * is the new value. An array element keeps its unknown fields only if it is unchanged.
 */
function keepUnknownFields(stored: unknown, known: unknown, next: unknown): unknown {
  if (isDeepStrictEqual(known, next)) return stored ?? next;
  if (Array.isArray(stored) && Array.isArray(known) && Array.isArray(next)) {
    const originals = new Map(known.map((item, i) => [canonicalJson(item), stored[i] as unknown]));
    return next.map((item: unknown) => originals.get(canonicalJson(item)) ?? item);
  }
  if (!isObject(stored) || !isObject(known) || !isObject(next)) return next;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([key]) => !Object.hasOwn(known, key)),
    ...Object.entries(next).map(([key, v]) => [key, keepUnknownFields(stored[key], known[key], v)]),
  ]);
}

/** Returns a key that reads and writes the note as raw text, without validation. */
export function textKey(key: string): StateKey<string> {
  const keyBlob = key ? `${key}\n` : "";
  return { object: blobId(keyBlob), keyBlob, decode: (text) => text, encode: (text) => text };
}

/**
 * Defines a JSON record that `schema` validates. Fields that the schema does not know survive every
 * write, and a top-level null is read as absent.
 */
export function defineRecord<T>(key: string, schema: z.ZodType<T>): StateKey<T> {
  const read = (text: string) => {
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch (error) {
      throw new InvalidRecordError(key, `is not JSON (${messageOf(error)})`);
    }
    const withoutNulls = isObject(json)
      ? Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null))
      : json;
    const result = schema.safeParse(withoutNulls);
    if (result.success) return { json, value: result.data };
    const field = result.error.issues[0]?.path.join(".");
    throw new InvalidRecordError(
      key,
      field ? `has a wrong value in ${field}` : "is not a JSON object",
    );
  };
  return {
    ...textKey(key),
    decode: (text) => read(text).value,
    encode(next, stored) {
      if (stored === undefined) return `${canonicalJson(next)}\n`;
      const { json, value } = read(stored);
      if (canonicalJson(value) === canonicalJson(next)) return stored;
      return `${canonicalJson(keepUnknownFields(json, value, next))}\n`;
    },
  };
}
