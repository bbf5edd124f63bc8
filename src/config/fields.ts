// The building blocks of the configuration's schema.
import * as z from "zod";
import { isAddress, parseMailboxes } from "../mail/address.ts";

/**
 * A mapping that rejects unknown keys. The error's message is the list of valid keys, separated by
 * spaces, from which `schemaProblems` suggests the closest one.
 */
export const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: ({ code }) => (code === "unrecognized_keys" ? Object.keys(shape).join(" ") : undefined),
  });

/** A list. A single value is accepted too, as a list of one item. */
export const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value): unknown => (Array.isArray(value) ? value : [value]), z.array(item));

export const text = z.string().trim().min(1, "must not be empty");

/** Text of one line, with no control characters. */
export const line = text.refine((value) => !/\p{Cc}/u.test(value), "must be one line");

export const address = text.refine(isAddress, "must be one bare address, such as dev@example.org");

/** One or more recipients, written as in a `Cc:` header. */
export const mailboxes = line.refine((value) => {
  const list = parseMailboxes(value);
  return list.mailboxes.length > 0 && !list.unreadable.length;
}, "must be an address, or `Name <address>`");

export const REPOSITORY_NAME = /^[\w.-]+\/[\w.-]+$/;

export const repository = text.regex(REPOSITORY_NAME, "must have the form owner/name");

export const webUrl = text.regex(/^https?:\/\/[^\s/]\S*$/, "must be an http or https URL");

/** Text that does not start or end with half of a pair of curly quotes. */
const unquoted = text.refine((value) => !/^[“”„‘]|[“”’]$/.test(value), "has a stray quote");

export const branch = unquoted.regex(
  /^(?!-|.*\.\.)[^\s~^:?*[\\,]+$/,
  "must be the name of one branch; write several as [one, two]",
);

/** One shell pattern, such as `maint-*`. */
export const pattern = unquoted.regex(
  /^[^\s,]+$/,
  "must be one pattern; write several as [one, two]",
);

/** A repository to fetch from: `owner/name`, a URL, `host:path` or an absolute path. */
export const gitSource = text.regex(
  /^(\w[\w.-]*\/[\w.-]+|[a-z][a-z+]*:\/\/\S+|\w[\w.@-]*:[^\s:]\S*|\/.+)$/,
  "must be owner/name or a git URL",
);
