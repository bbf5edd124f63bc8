// Recognizes the text that stands around a review but is no part of it: the attribution above the
// first quote, and a signature or a legal notice below the last one.

const WROTE =
  /(?:wrote|writes|(?:schrieb|schreef|skrev) [^:]+|schrieb|écrit|scritto|escribió|escreveu|pisze|napisał\S*|napsal\S*|kirjoitti|írta|yazdı|пишет|писал\S*|写道|寫道|작성) ?[:：]$/u;
const ADDRESS_OR_DATE = /@|\d:\d\d|\d[-/.]\d+[-/.]\d/;
/** The start of "On Monday, …" or "On 2 March, …" in several languages. */
const ON_DATE =
  /^(?:(?:On|Am|Le|El|Il|Op|Em|Den|Dne|W dniu) .*\d|On (?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*,)/;
const NAME_WROTE = /^"?(?:(?:\p{Lu}[\p{L}.'’-]*|via)"? ){1,6}(?:wrote|writes):$/u;
const MAX_ATTRIBUTION = 300;
const YEAR = /(?<!\d)20\d\d(?!\d)/;

/** Whether a text is an attribution, such as "On <date>, <name> wrote:". */
function isAttribution(text: string): boolean {
  if (text.length > MAX_ATTRIBUTION) return false;
  if (NAME_WROTE.test(text) || /^Quoting .*(?:\(20\d\d-.*\)|>:)$/.test(text)) return true;
  const hasSender = /<[^<>]*@[^<>]*>| via \p{Lu}/u.test(text);
  if (WROTE.test(text)) return hasSender || ADDRESS_OR_DATE.test(text) || ON_DATE.test(text);
  // In any language: a sender, a date with its time, and a colon.
  return hasSender && YEAR.test(text) && /\d[:.]\d\d/.test(text) && /[:：]$/.test(text);
}

/** Returns how many lines at the end of `lines` are an attribution: none, one, or two if wrapped. */
export function countAttributionLines(lines: readonly string[]): number {
  const [last = "", before = ""] = lines
    .slice(-2)
    .map((line) => line.trim())
    .reverse();
  if (before.length > MAX_ATTRIBUTION) return Number(isAttribution(last));
  const isOpening = (line: string) =>
    (ON_DATE.test(line) || (YEAR.test(line) && /\d:\d\d/.test(line))) && !/[.!?]$/.test(line);
  const isWrapped =
    (isOpening(before) && !isOpening(last)) ||
    before.endsWith("<") ||
    (/@\S+>$/.test(before) && !last.includes(" "));
  if (isWrapped && isAttribution(`${before} ${last}`)) return 2;
  return isAttribution(last) ? 1 : 0;
}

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
