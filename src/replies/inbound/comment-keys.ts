// The idempotency keys that are hidden in the bot's comments about a mail.
import { createHash } from "node:crypto";
import type { Verdict } from "../../series/verdicts.ts";

/** The key of a comment about a mail. If there are several comments, each adds a suffix. */
export const commentKey = (
  kind: "mail" | "status" | "missing" | Verdict["kind"],
  messageId: string,
): string => `${kind}:${createHash("sha256").update(messageId).digest("hex").slice(0, 24)}`;

/** Whether a comment by the bot shows a mail from the list, judged by the key in its last line. */
export const showsMail = (body: string): boolean =>
  / mail:\S+ -->$/.test(body.trimEnd().slice(-100));
