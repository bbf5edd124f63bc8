// Encodes the body of an outgoing mail. It has its own quoted-printable encoder, because the one
// that nodemailer uses leaves a CR unencoded, which would corrupt patches to files with CRLF line
// ends.
import { isAscii, isUtf8 } from "node:buffer";

/** The values of `mail.transfer-encoding`. */
export type TransferEncoding = "auto" | "base64";

const LONGEST_LINE = 998;
const ENCODED_LINE = 76;

const escapeByte = (byte: string) =>
  `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** Whether git would take this line for the start of the next mail in an mbox file. */
const looksLikeSeparator = (line: string) => line.startsWith("From ") && /\d:\d\d:\d/.test(line);

/** Whether a mail server or git could change or misread this line if it were sent as it is. */
const needsQuotedPrintable = (line: string) =>
  line.length > LONGEST_LINE || /[\r\0]/.test(line) || looksLikeSeparator(line);

/**
 * Encodes one line as quoted-printable. No resulting line starts with "From ", which servers may
 * change.
 */
function encodeLine(line: string): string {
  const encoded = line.replace(/[^\t -<>-~]|[\t ]$/g, escapeByte);
  const pieces: string[] = [];
  for (let start = 0; ;) {
    const escapedF = encoded.startsWith("From ", start) ? escapeByte("F") : "";
    if (escapedF) start++;
    let end = start + ENCODED_LINE - escapedF.length;
    if (end >= encoded.length) return [...pieces, escapedF + encoded.slice(start)].join("=\n");
    // Leave one column for the soft line break, and do not split an `=XX` escape.
    end--;
    if (encoded[end - 1] === "=") end -= 1;
    else if (encoded[end - 2] === "=") end -= 2;
    pieces.push(escapedF + encoded.slice(start, end));
    start = end;
  }
}

/**
 * Chooses a transfer encoding in which every byte of the body survives SMTP, and encodes the body.
 */
export function encodeBody(
  body: Buffer,
  preferred: TransferEncoding = "auto",
): { encoding: string; bytes: Buffer } {
  if (preferred === "base64" && !isAscii(body)) {
    // The line ends stay LF inside the encoding, because `git am` would keep a CR there.
    const lines = body.toString("base64").replace(/.{1,76}/g, "$&\n");
    return { encoding: "base64", bytes: Buffer.from(lines) };
  }
  const lines = body.toString("latin1").split("\n");
  if (isUtf8(body) && !lines.some(needsQuotedPrintable)) return { encoding: "8bit", bytes: body };
  return { encoding: "quoted-printable", bytes: Buffer.from(lines.map(encodeLine).join("\n")) };
}
