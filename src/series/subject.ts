// Reads facts out of the subject of a patch or a cover letter.

/** Matches the tags up to the one with the word PATCH, and any tags that are attached to that one. */
const PREFIX = /^(?:\[[^[\]]*\] ?){0,20}?\[[^[\]]*\bPATCH\b[^[\]]*\](?:\[[^[\]]*\])*/;

/** Returns the prefix of a subject, such as `[meta-oe][PATCH v2 1/3]`, or "" if it has none. */
const prefixOf = (subject: string): string => PREFIX.exec(subject)?.[0] ?? "";

export const withoutPrefix = (subject: string): string =>
  subject.slice(prefixOf(subject).length).trim();

/** Whether the prefix marks the mail as a request for comments. */
export const isRfc = (subject: string): boolean =>
  /(?:[[ ]|PATCH\/)RFC(?:[\] ]|\/PATCH)/i.test(prefixOf(subject));
