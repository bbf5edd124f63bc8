// What the sources for HyperKitty, pipermail and sourcehut have in common.
import { createHash } from "node:crypto";
import * as z from "zod";
import { headerText, type MailHeaders } from "../../mail/incoming/headers.ts";
import { collectGarbageEarly } from "../../util/heap.ts";
import { MINUTE } from "../../util/time.ts";
import { summarizeMail } from "../summary.ts";
import type { ListLocation, MailSummary, RawMail, SourceContext, StartPoint } from "../types.ts";
import { DownloadedMails } from "./downloads.ts";

// Reading a large mbox makes much garbage.
collectGarbageEarly();

export type DatedSummary = MailSummary & { time: number };

export const validatorsSchema = z.object({
  etag: z.string().optional(),
  modified: z.string().optional(),
});

/** A short hash. Cursors remember mails by the hash of their Message-ID. */
export const shortHash = (data: string | Buffer): string =>
  createHash("sha256").update(data).digest("base64url").slice(0, 10);

export function summarizeDated(headers: MailHeaders): DatedSummary {
  const uniqueName = shortHash(["from", "date", "subject"].map((n) => headers.get(n)).join());
  const time = Date.parse(headerText(headers, "date")) || Date.now();
  return { ...summarizeMail(headers, uniqueName), time };
}

/**
 * Returns a test that is true for the mails from a start point on. Answers to such a mail pass too,
 * whatever their dates say, if they are tested after it.
 */
export function startFilter(start: StartPoint | undefined): (mail: DatedSummary) => boolean {
  const wanted = new Set([start?.messageId]);
  return ({ messageId, ancestors, time }) => {
    if (!start) return false;
    const passes = time >= start.time || [messageId, ...ancestors].some((id) => wanted.has(id));
    if (passes) wanted.add(messageId);
    return passes;
  };
}

/**
 * Returns the items, starting at one that the clock chooses. Runs that each check only the first
 * few thus get to all of them, without storing whose turn it is.
 */
export function inTurn<T>(items: readonly T[]): T[] {
  // The golden ratio spreads the choices evenly, whatever the time between two runs is.
  const first = Math.floor((((Date.now() / MINUTE) * 0.6180339887) % 1) * items.length);
  return [...items.slice(first), ...items.slice(0, first)];
}

/** The source for one list's web archive. */
export abstract class WebArchiveSource {
  readonly id: string;
  readonly title: string;
  readonly lists: readonly [string];
  readonly showsOwnMail = true;
  protected readonly downloads: DownloadedMails;

  constructor(kind: string, { settings }: SourceContext, { address }: ListLocation) {
    this.lists = [address.toLowerCase()];
    this.id = `${kind}:${this.lists[0]}`;
    this.title = `The archive of ${address}`;
    this.downloads = new DownloadedMails(settings.tempDir);
  }

  close(): Promise<void> {
    return this.downloads.close();
  }
}

/** Changes a mail's bytes. A mail that was too large to be read whole stays as it is. */
export async function rewriteMail(
  mail: RawMail | undefined,
  rewrite: (bytes: Buffer) => Buffer | Promise<Buffer>,
): Promise<RawMail | undefined> {
  if (!mail || mail.size > mail.bytes.length) return mail;
  const bytes = await rewrite(mail.bytes);
  return { bytes, size: bytes.length };
}
