import type { Signature } from "../../git/commits.ts";
import { joinMessage, type Message, textsOf } from "../message.ts";
import * as say from "../messages.ts";
import type { Rule } from "../rule.ts";

const SIGN_OFF = /^\s*signed-off-by ?:/i;

/** The same for the ways in which people write one name: any case, accents, order and initials. */
function nameKey(name: string): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
  const full = words.filter((word) => !/^[a-z]$/.test(word));
  return (full.length > 1 ? full : words).sort().join(" ");
}

function isBy(value: string, { name, address }: Signature): boolean {
  const words = value.toLowerCase().split(/[\s<>()[\],]+/);
  if (address && words.includes(address.toLowerCase())) return true;
  const written = (value.split(/[<[]/, 1)[0] ?? "").replace(/\([^()]*\)/g, "");
  const key = nameKey(name.replace(/\([^()]*\)/g, ""));
  return key !== "" && nameKey(written) === key;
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
      text: say.signOff(trailer, values.length > 0),
      fix: () => withTrailer(patch, trailer),
    };
  },
};
