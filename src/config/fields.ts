// The building blocks of the configuration's schema.
import * as z from "zod";
import { isAddress, parseMailboxes } from "../mail/address.ts";

/** A mapping that takes no other keys. For one that is unknown, the message lists the valid ones. */
export const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: ({ code }) => (code === "unrecognized_keys" ? Object.keys(shape).join(" ") : undefined),
  });

/** A list, for which a single value may stand. */
export const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value): unknown => (Array.isArray(value) ? value : [value]), z.array(item));

export const text = z.string().trim().min(1, "must not be empty");

export const line = text.refine((value) => !/\p{Cc}/u.test(value), "must be one line");

export const address = text.refine(isAddress, "must be one bare address, such as dev@example.org");

export const mailboxes = line.refine((value) => {
  const list = parseMailboxes(value);
  return list.mailboxes.length > 0 && !list.unreadable.length;
}, "must be an address, or `Name <address>`");

export const repository = text.regex(/^[\w.-]+\/[\w.-]+$/, "must have the form owner/name");

export const webUrl = text.regex(/^https?:\/\/[^\s/]\S*$/, "must be an http or https URL");

export const branch = text.regex(
  /^(?!-|.*\.\.)[^\s~^:?*[\\,]+$/,
  "must be the name of one branch; write several as [one, two]",
);

export const pattern = text.regex(/^[^\s,]+$/, "must be one pattern; write several as [one, two]");

export const gitSource = text.regex(
  /^(\w[\w.-]*\/[\w.-]+|[a-z][a-z+]*:\/\/\S+|\w[\w.@-]*:[^\s:]\S*|\/.+)$/,
  "must be owner/name or a git URL",
);
