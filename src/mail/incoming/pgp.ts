// Removes the armor of inline PGP (RFC 9580, section 7) from a text. Signatures are not checked.

const SIGNED = /^-----BEGIN PGP SIGNED MESSAGE-----\s*$/;
const BEGIN = /^-----BEGIN PGP (SIGNATURE|MESSAGE)-----\s*$/;
const ARMOR_HEADER = /^(?:Hash|Charset|Version|Comment|MessageID|NotDashEscaped): /;
/** A line of base64 data, a checksum or a blank line. */
const ARMOR_DATA = /^[\w+/=]*\s*$/;

/** Returns the index of the line that ends the armor at `start`, or -1 if it is not intact. */
function endOfArmor(lines: readonly string[], start: number, kind: string): number {
  let end = start + 1;
  while (
    end < lines.length &&
    [ARMOR_HEADER, ARMOR_DATA].some((form) => form.test(lines[end] ?? ""))
  )
    end++;
  return lines[end]?.trimEnd() === `-----END PGP ${kind}-----` ? end : -1;
}

/** Returns the text as its writer typed it, and whether an encrypted part was left out. */
export function withoutPgpArmor(text: string): { text: string; isEncrypted: boolean } {
  if (!text.includes("-----BEGIN PGP ")) return { text, isEncrypted: false };
  const lines = text.split("\n");
  const kept: string[] = [];
  let [isSigned, isEncrypted] = [false, false];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const kind = BEGIN.exec(line)?.[1];
    // A signature without a signed text above it was pasted, for example from a tag.
    const end = kind && (isSigned || kind === "MESSAGE") ? endOfArmor(lines, at, kind) : -1;
    if (SIGNED.test(line)) {
      isSigned = true;
      while (ARMOR_HEADER.test(lines[at + 1] ?? "")) at++;
      if (!lines[at + 1]?.trim()) at++;
    } else if (end >= 0) {
      isEncrypted ||= kind === "MESSAGE";
      [isSigned, at] = [false, end];
    } else {
      // The signer puts "- " before each line that starts with a dash.
      kept.push(isSigned ? line.replace(/^- /, "") : line);
    }
  }
  return { text: kept.join("\n"), isEncrypted };
}
