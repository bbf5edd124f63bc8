// Splits an mbox file into mails while it is downloaded. Only one mail is in memory at a time.
import { LIMITS } from "../../util/limits.ts";
import type { RawMail } from "../types.ts";
import { unexpectedAnswer } from "./client.ts";

export interface MboxMail extends RawMail {
  /** The position of the mail's "From " line in the data. */
  start: number;
  /** The position after the mail's last byte. */
  end: number;
}

/**
 * The line that starts a mail, and the start of a header. pipermail does not always escape "From "
 * in a body, so prose and the first line of a pasted `git format-patch` file must not match.
 */
const SEPARATOR =
  /^From (?![\da-f]{40,64} )(?:(?:nobody|MAILER-DAEMON)\b.*|.*\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? [\w ]{5,12} \d\d?:\d\d.*)\r?\n[!-9;-~]+:/;
/** How many bytes are needed to test for `SEPARATOR`. */
const LOOKAHEAD = 512;

/** Collects the bytes of one mail, up to the size limit. */
class MailCollector {
  readonly #chunks: Buffer[] = [];
  #length = 0;

  constructor(private readonly start: number) {}

  add(bytes: Buffer): void {
    if (this.#length <= LIMITS.incomingMailBytes + LOOKAHEAD) this.#chunks.push(bytes);
    this.#length += bytes.length;
  }

  finish(): MboxMail {
    const all = Buffer.concat(this.#chunks);
    const skipped = all.indexOf("\n") + 1;
    const { start } = this;
    const size = this.#length - skipped;
    return { bytes: all.subarray(skipped), size, start, end: start + this.#length };
  }
}

/**
 * Yields the mails in `chunks`. Throws if the data is not an mbox file. With `isPart`, the data
 * starts in the middle of the file, and the text before its first mail is skipped.
 */
export async function* splitMbox(
  url: string,
  chunks: AsyncIterable<Buffer>,
  isPart = false,
): AsyncGenerator<MboxMail> {
  let mail: MailCollector | undefined;
  // The added line end lets the first "From " line be found like every other one.
  let pending = Buffer.from("\n");
  let position = -1;

  function take(length: number): void {
    const bytes = pending.subarray(0, length);
    if (mail) mail.add(bytes);
    else if (!isPart && bytes.toString("latin1").trim()) throw unexpectedAnswer(url, "mails");
    pending = pending.subarray(length);
    position += length;
  }

  /** Takes all of `pending` but the last `kept` bytes, and yields each mail that ends in it. */
  function* split(kept: number) {
    let at = pending.indexOf("\nFrom ");
    while (at >= 0 && at < pending.length - kept) {
      const line = pending.toString("latin1", at + 1, at + LOOKAHEAD);
      if (SEPARATOR.test(line) || (!mail && !isPart)) {
        take(at + 1);
        if (mail) yield mail.finish();
        mail = new MailCollector(position);
        at = -1;
      }
      at = pending.indexOf("\nFrom ", at + 1);
    }
    take(Math.max(pending.length - kept, 0));
  }

  for await (const chunk of chunks) {
    pending = Buffer.concat([pending, chunk]);
    yield* split(LOOKAHEAD);
  }
  yield* split(0);
  if (mail) yield mail.finish();
}

/** Removes the ">" that an mbox file puts before a line that starts with "From ". */
export const unescapeFromLines = (text: string): string => text.replace(/^>(?=From )/gm, "");
