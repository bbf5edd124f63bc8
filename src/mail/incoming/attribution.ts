// Recognizes an attribution: the line "On <date>, <name> wrote:" that a mail program puts above a quote.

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

/**
 * Returns how many lines at the end of `lines` are an attribution: none, one, or up to three if it
 * is wrapped. A caller that knows the sender can pass a test that `accepts` more forms.
 */
export function countAttributionLines(lines: readonly string[], accepts = isAttribution): number {
  const [last = "", before = "", third = ""] = lines
    .slice(-3)
    .map((line) => line.trim())
    .reverse();
  if (before.length > MAX_ATTRIBUTION) return Number(accepts(last));
  const isOpening = (line: string) =>
    line.length <= MAX_ATTRIBUTION &&
    (ON_DATE.test(line) || (YEAR.test(line) && /\d:\d\d/.test(line))) &&
    !/[.!?]$/.test(line);
  const isAddress = (line: string) => /^<?[^\s@]+@\S+>/.test(line);
  if (isOpening(third) && isAddress(before) && accepts(`${third} ${before} ${last}`)) return 3;
  const isWrapped =
    (isOpening(before) && !isOpening(last)) ||
    /[<(]$/.test(before) ||
    (/@\S+>/.test(before) && last.length <= 20 && /\d:\d\d/.test(last)) ||
    (ON_DATE.test(before) && isAddress(last)) ||
    (/@\S+>$/.test(before) && !last.includes(" "));
  if (isWrapped && accepts(`${before} ${last}`)) return 2;
  return accepts(last) ? 1 : 0;
}
