// Recognizes a signature or a legal notice below a mail's last quote, which is no part of the review.

/** The first line of a signature, or of the footer that a mailing list adds. */
const SEPARATOR = /^(?:--|_{20,80})$/;
const MAX_SIGNATURE_LINES = 16;
const FAREWELL =
  /^(?:(?:(?:many )?thanks|thank you|cheers|(?:(?:with )?(?:best|kind|warm) )?(?:regards|wishes)|thanks (?:and|&) regards|best|br|sincerely|ciao|(?:mit freundlichen|viele|beste) grü(?:ß|ss)en?|gruß|cordialement|saludos|cordiali saluti|met vriendelijke groet(?:en)?|с уважением)[,.!]?|(?:sent from my|get outlook for) .{1,40}|von meinem .{1,30} gesendet|envoyé de mon .{1,30})$/i;
/** A line of names and titles: no word starts in lower case, apart from a few short ones. */
const NAMES =
  /^[-~ ]{0,3}(?:(?:[\p{Lu}\d][\p{L}\p{M}\d.,'’&-]*|[|/&·-]|of|and|at|van|von|de|der)(?: +|$))+$/u;
const CONTACT =
  /^(?:[\p{L} .-]{1,15}: *)?(?:\+?[\d ()./-]{7,}|(?:https?:\/\/|www\.)\S+|<?\S+@\S+)$/u;
/** A legal notice speaks of the mail itself, of secrecy or liability, and of who may read it. */
const LEGAL_WORDS = [
  /e-?mail|message|communication|transmission|nachricht|courriel|mensaje|correo|messaggio|mensagem|bericht|сообщени|邮件|メール/i,
  /confiden[tcz]|privileged|proprietary|disclaimer|prohibited|vertraulich|riservat|vertrouwelijk|конфиденциальн|保密|机密|機密/i,
  /recipient|addressee|intended|in error|by mistake|sender|empfänger|adressat|irrtümlich|destinat|geadresseerde|адресат|получател|收件人|发件人|宛先|送信者|誤って/i,
];
const COMPANY_DETAILS =
  /\b(?:registered (?:office|in england)|Amtsgericht|Registergericht|Geschäftsführer|Sitz der Gesellschaft|HRB \d)/i;

/** Whether a line could be in a signature. One word with a full stop, such as "Ditto.", is not. */
const isSignatureLine = (line: string) =>
  line.length < 100 &&
  line
    .split(/ [|·•] /)
    .every(
      (part) =>
        (!/[\p{L}\d]/u.test(part) && !part.includes("?")) ||
        FAREWELL.test(part) ||
        CONTACT.test(part) ||
        (NAMES.test(part) && !/^\S+\.$/.test(part)),
    );

export interface ClosingContext {
  /** Whether the quote above the text runs to the very end of the patch's mail. */
  isBelowFullQuote: boolean;
  /** The writer's own lines above that quote, if it is the mail's only one. */
  above: readonly string[];
}

/** Whether the writer has answered above the quote, and does not point to more below it. */
const isTopPosted = (above: readonly string[]) =>
  above.some(
    (line) => /\S/.test(line) && !/^(?:hi|hello|hey|dear)\b[^.!?]*.$|[,:：]\s*$/i.test(line),
  ) && !above.some((line) => /\b(?:below|inline|bottom)\b/i.test(line));

/** Whether the lines below a mail's last quote hold no comment on it. None of them is blank. */
export function isClosingText(
  typed: readonly string[],
  { isBelowFullQuote, above }: ClosingContext,
): boolean {
  const lines = typed.map((line) => line.trim());
  const [first] = lines;
  if (first === undefined) return true;
  if (SEPARATOR.test(first) && lines.length <= MAX_SIGNATURE_LINES + 1) return true;
  // A question or a trailer shows that the writer went on below the quote.
  const goesOn = lines.some((line) => /^[\w-]+-by:|[?？]$/.test(line));
  if (isBelowFullQuote && isTopPosted(above) && !goesOn) return true;

  // Without a farewell, a few capitalized words may be a comment, such as "Typo".
  const maySign =
    isBelowFullQuote || (FAREWELL.test(first) && (lines.length > 1 || first.length > 14));
  const end = lines.findIndex((line) => !isSignatureLine(line));
  if (end < 0) return maySign;
  const opening = lines.slice(end, end + 6).join(" ");
  // The first line must belong to the notice, or else a comment stands above it.
  const startsNotice = [...LEGAL_WORDS, COMPANY_DETAILS].some((words) =>
    words.test(lines[end] ?? ""),
  );
  const isNotice =
    LEGAL_WORDS.every((words) => words.test(opening)) || COMPANY_DETAILS.test(opening);
  return (
    startsNotice &&
    isNotice &&
    (maySign || !lines.slice(0, end).some((line) => /\p{Ll}/u.test(line)))
  );
}
