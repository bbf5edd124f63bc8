import type { Mailbox } from "../../mail/address.ts";
import { joinMessage, type ParsedCommitMessage, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";

const SIGN_OFF = /^\s*signed-off-by ?:/i;
/**
 * Only this many characters of the author's name and address are compared. They are parsed again
 * for each sign-off, so the limit keeps a huge name from making the check slow.
 */
const MAX_COMPARED_LENGTH = 254;

/** Splits a name into lower-case words, without accents, punctuation or text in parentheses. */
function wordsOf(name: string): string[] {
  const plain = name
    .replace(/\([^()]*\)/g, "")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "");
  return plain
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/**
 * Whether two lists of words are the same person's name. The words may be in another order or
 * joined together, and one name may lack the middle names.
 */
function isSameName(a: readonly string[], b: readonly string[]): boolean {
  // Whether `whole` has every word of `part`, which needs at least two that are not initials.
  const isWithin = (part: readonly string[], whole: readonly string[]) => {
    const full = new Set(part.filter((word) => !/^[a-z]$/.test(word)));
    const known = new Set(whole);
    return full.size > 1 && [...full].every((word) => known.has(word));
  };
  const hasSameWords = a.join("") === b.join("") || a.toSorted().join() === b.toSorted().join();
  return a.length > 0 && (hasSameWords || isWithin(a, b) || isWithin(b, a));
}

/** Lower-cases an address and drops its tag: `nora+git@example.com` becomes `nora@example.com`. */
const withoutPlusTag = (address: string) =>
  address.toLowerCase().replace(/^([^+@]+)\+[^@]*@/, "$1@");

/** Whether the value of a `Signed-off-by:` trailer has the author's address or name. */
export function namesAuthor(value: string, author: Mailbox): boolean {
  const [name, address] = [
    author.name.slice(0, MAX_COMPARED_LENGTH),
    author.address.slice(0, MAX_COMPARED_LENGTH),
  ];
  const words = value.split(/[\s<>()[\],]+/).map(withoutPlusTag);
  if (address && words.includes(withoutPlusTag(address))) return true;
  const nameWords = (value.split(/[<[]/, 1)[0] ?? "").split(" ").filter((w) => !w.includes("@"));
  return isSameName(wordsOf(name), wordsOf(nameWords.join(" ")));
}

/**
 * Returns the message with the author's sign-off added. It goes before other people's sign-offs,
 * because they received the patch from the author.
 */
function withTrailer({ subject, body }: ParsedCommitMessage, trailer: string): string {
  const texts = textsOf(body);
  if (body.at(-1)?.kind !== "trailer") return joinMessage(subject, [...texts, "", trailer]);
  const first = texts.findIndex((text) => SIGN_OFF.test(text));
  const place = first > texts.lastIndexOf("") ? first : texts.length;
  return joinMessage(subject, texts.toSpliced(place, 0, trailer));
}

/** Returns the values of a message's `Signed-off-by:` trailers. */
function signOffsIn({ body }: ParsedCommitMessage): string[] {
  const texts = textsOf(body);
  return texts.flatMap((text, index) => {
    // A long sign-off may have its address on a continuation line.
    const folded = /^\s+</.test(texts[index + 1] ?? "") ? texts[index + 1] : "";
    return SIGN_OFF.test(text) ? `${text.replace(SIGN_OFF, "")}${folded ?? ""}` : [];
  });
}

/** Requires a `Signed-off-by:` trailer from the commit's author. */
export const signOff: Rule = {
  name: "sign-off",
  check(patch) {
    const { author } = patch.commit;
    const values = signOffsIn(patch);
    if (values.some((value) => namesAuthor(value, author))) return undefined;
    const trailer = `Signed-off-by: ${author.name} <${author.address}>`;
    return {
      text: messages.signOff(trailer, values.length > 0),
      fix: patch.isByOther ? undefined : () => withTrailer(patch, trailer),
    };
  },
};

/** Asks for the submitter's sign-off on a commit that someone else wrote. */
export const submitterSignOff: Rule = {
  name: "submitter-sign-off",
  check(patch, config) {
    const { commit, submitter: names = [] } = patch;
    const [submitter] = names;
    if (!submitter || config["sign-off"] === "off") return undefined;
    const people = [`${commit.author.name} <${commit.author.address}>`, ...signOffsIn(patch)];
    if (people.some((value) => names.some((name) => namesAuthor(value, name)))) return undefined;
    return {
      text: messages.submitterSignOff(`Signed-off-by: ${submitter.name} <${submitter.address}>`),
    };
  },
};
