// libqp is of no use for patches: it takes a CR for part of a line end and leaves it unencoded.
import { isUtf8 } from "node:buffer";

const LONGEST_LINE = 998;
const ENCODED_LINE = 76;

const escapeByte = (byte: string) =>
  `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** git would start a new mail at such a line of a mailbox. */
const looksLikeSeparator = (line: string) => line.startsWith("From ") && /\d:\d\d:\d/.test(line);

const travelsBadly = (line: string) =>
  line.length > LONGEST_LINE || /[\r\0]/.test(line) || looksLikeSeparator(line);

function quoteLine(line: string): string {
  const encoded = line.replace(/[^\t -<>-~]|[\t ]$/g, escapeByte);
  const pieces: string[] = [];
  for (let start = 0; ;) {
    const lead = encoded.startsWith("From ", start) ? escapeByte("F") : "";
    if (lead) start++;
    let end = start + ENCODED_LINE - lead.length;
    if (end >= encoded.length) return [...pieces, lead + encoded.slice(start)].join("=\n");
    // One column is for the soft break, and an escape stays in one piece.
    end--;
    if (encoded[end - 1] === "=") end -= 1;
    else if (encoded[end - 2] === "=") end -= 2;
    pieces.push(lead + encoded.slice(start, end));
    start = end;
  }
}

/** A body in a form whose every byte survives SMTP, with the name of its transfer encoding. */
export function encodeBody(body: Buffer): { encoding: string; bytes: Buffer } {
  const lines = body.toString("latin1").split("\n");
  if (isUtf8(body) && !lines.some(travelsBadly)) return { encoding: "8bit", bytes: body };
  return { encoding: "quoted-printable", bytes: Buffer.from(lines.map(quoteLine).join("\n")) };
}
