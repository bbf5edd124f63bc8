import type { Signature } from "../../git/commits.ts";
import { joinMessage, type Message, textsOf } from "../message.ts";
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";

const SIGN_OFF = /^\s*signed-off-by ?:/i;
/** So much of the author's name and address is read again for each sign-off. */
const COMPARED = 254;

/** Without case, accents, punctuation, or a remark in parentheses. */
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

/** People write one name in any order, run together, and with or without their middle names. */
function isSameName(a: readonly string[], b: readonly string[]): boolean {
  const isWithin = (part: readonly string[], whole: readonly string[]) => {
    const full = new Set(part.filter((word) => !/^[a-z]$/.test(word)));
    const known = new Set(whole);
    return full.size > 1 && [...full].every((word) => known.has(word));
  };
  const isRespelt = a.join("") === b.join("") || a.toSorted().join() === b.toSorted().join();
  return a.length > 0 && (isRespelt || isWithin(a, b) || isWithin(b, a));
}

/** `nora+git@example.com` is the mailbox of `nora@example.com`. */
const untagged = (address: string) => address.toLowerCase().replace(/^([^+@]+)\+[^@]*@/, "$1@");

function isBy(value: string, author: Signature): boolean {
  const [name, address] = [author.name.slice(0, COMPARED), author.address.slice(0, COMPARED)];
  const words = value.split(/[\s<>()[\],]+/).map(untagged);
  if (address && words.includes(untagged(address))) return true;
  const written = (value.split(/[<[]/, 1)[0] ?? "").split(" ").filter((w) => !w.includes("@"));
  return isSameName(wordsOf(name), wordsOf(written.join(" ")));
}

/** The author signs first, as the others who signed had the patch from them. */
function withTrailer({ subject, body }: Message, trailer: string): string {
  const texts = textsOf(body);
  if (body.at(-1)?.kind !== "trailer") return joinMessage(subject, [...texts, "", trailer]);
  const first = texts.findIndex((text) => SIGN_OFF.test(text));
  const place = first > texts.lastIndexOf("") ? first : texts.length;
  return joinMessage(subject, texts.toSpliced(place, 0, trailer));
}

export const signOff: Rule = {
  name: "sign-off",
  check(patch) {
    const { author } = patch.commit;
    const texts = textsOf(patch.body);
    const values = texts.flatMap((text, index) => {
      const folded = /^\s+</.test(texts[index + 1] ?? "") ? texts[index + 1] : "";
      return SIGN_OFF.test(text) ? `${text.replace(SIGN_OFF, "")}${folded ?? ""}` : [];
    });
    if (values.some((value) => isBy(value, author))) return undefined;
    const trailer = `Signed-off-by: ${author.name} <${author.address}>`;
    return {
      text: messages.signOff(trailer, values.length > 0),
      fix: () => withTrailer(patch, trailer),
    };
  },
};
