// Separates a mail that was forwarded as text from the words of the person who forwarded it.
import { oneLine, truncate } from "../../util/text.ts";
import { findHeaderBlock } from "./header-block.ts";

export interface ForwardedMail {
  /** The writer, as the forwarded mail names them. Empty if it does not. */
  writer: string;
  text: string;
}

const FORWARD_WORD =
  /forwarded|weitergeleitet|transféré|réexpédié|reenviado|inoltrato|encaminhada|doorgestuurd|vidarebefordrat|przekazan|пересылаем|перенаправлен|转发|轉寄|転送|전달/i;
/** A title between dashes, or a few words before a colon, as in "Begin forwarded message:". */
const TITLE = /^(?:-{2,20} ?[^-\s].{1,200}-{2,20}|[\p{L} '’]{4,50}[:：])$/u;
const END = /^-{2,20} ?End (?:of )?forwarded message ?-{2,20}$/i;
const FORWARD_SUBJECT = /^(?:\[[^\]]*\] )?(?:fwd?|wg|tr|rv|enc|doorst|转发|轉寄|転送) ?[:：]/i;
/** The Subject header of a patch, and not that of a reply to one. */
const PATCH_SUBJECT = /^[^:：]{1,30}[:：]\*? *(?:\[[^\]]*\] ?){0,3}\[[^\]]*PATCH/;
const HEADER_LINES = 12;

/** Returns the index of the line with which the mail program introduces the forwarded mail. */
function findStart(lines: readonly string[], subject: string): number {
  const title = lines.findIndex(
    (line, at) =>
      FORWARD_WORD.test(line) &&
      TITLE.test(line.trim()) &&
      lines.slice(at + 1, at + 4).some((next) => /^[\s*]*\p{L}[^:：]{0,24}[:：]/u.test(next)),
  );
  // Outlook introduces a forwarded mail just as it does the original of a reply.
  return title < 0 && FORWARD_SUBJECT.test(subject) ? (findHeaderBlock(lines)?.from ?? -1) : title;
}

/** Returns the forwarder's own text, and the forwarded mail if there is one. */
export function splitForward(
  text: string,
  subject: string,
): { text: string; forwarded: ForwardedMail[] } {
  const lines = text.split("\n");
  const start = findStart(lines, subject);
  const head = lines.slice(start, start + HEADER_LINES);
  // Someone who forwards the patch itself does so to comment on it.
  if (start < 0 || head.some((line) => PATCH_SUBJECT.test(line))) return { text, forwarded: [] };
  const last = lines.findLastIndex((line) => END.test(line.trim()));
  const end = last > start ? last + 1 : lines.length;
  const from = head.map((line) => /^\*?From:\*? (.*)/.exec(line)?.[1]).find(Boolean) ?? "";
  return {
    text: [...lines.slice(0, start), ...lines.slice(end)].join("\n").trimEnd(),
    forwarded: [{ writer: truncate(oneLine(from), 200), text: lines.slice(start, end).join("\n") }],
  };
}
