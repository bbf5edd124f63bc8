// HyperKitty's JSON API. Unlike the export, it lists mails in the order of their arrival.
import * as z from "zod";
import { LIMITS } from "../../util/limits.ts";
import { oneLine } from "../../util/text.ts";
import type { RawMail } from "../types.ts";
import { type ArchiveAnswer, get, readStart, unexpectedAnswer } from "../web/client.ts";

const entrySchema = z.object({ message_id_hash: z.string(), date: z.string() });
/** Whether the list comes in pages is a setting of the site. */
const pageSchema = z.union([
  z.object({ results: z.array(entrySchema), next: z.string().nullish() }),
  z.array(entrySchema).transform((results) => ({ results, next: undefined })),
]);
const mailSchema = z.object({
  message_id: z.string(),
  sender: z.object({ address: z.string() }),
  sender_name: z.string().nullish(),
  subject: z.string(),
  date: z.string(),
  parent: z.string().nullish(),
  content: z.string(),
});

export interface ListedMail {
  hash: string;
  /** The time in its Date header, in milliseconds. */
  time: number;
}

const FIRST_PAGE = 20;
const LATER_PAGES = 200;

function parseJson<T>({ url }: ArchiveAnswer, bytes: Buffer, schema: z.ZodType<T>): T {
  try {
    return schema.parse(JSON.parse(bytes.toString()));
  } catch {
    throw unexpectedAnswer(url, "HyperKitty's JSON");
  }
}

/**
 * Lists mails, newest first, until `isEnough` is true for a page. Returns "closed" if the site does
 * not offer the API, and "too large" if it sends a long list in one piece.
 */
export async function listMails(
  api: string,
  isEnough: (page: readonly ListedMail[]) => boolean,
): Promise<ListedMail[] | "closed" | "too large"> {
  const mails: ListedMail[] = [];
  const query = new URLSearchParams({ format: "json", limit: String(FIRST_PAGE) });
  for (;;) {
    const accept = mails.length ? [] : [401, 403, 404];
    const answer = await get(`${api}/emails/?${String(query)}`, { accept });
    if (answer.status !== 200) return "closed";
    const bytes = await readStart(answer, LIMITS.archivePageBytes);
    if (bytes.length > LIMITS.archivePageBytes) return "too large";
    const { results, next } = parseJson(answer, bytes, pageSchema);
    const page = results.map((mail) => ({
      hash: mail.message_id_hash,
      time: Date.parse(mail.date),
    }));
    mails.push(...page);
    if (!next || !page.length || isEnough(page) || mails.length >= LIMITS.mailsARun) return mails;
    // Only the query is used. Behind a proxy, the link may name a host that cannot be reached.
    for (const [name, value] of new URLSearchParams(next.split("?")[1])) query.set(name, value);
    query.set("limit", String(LATER_PAGES));
  }
}

/**
 * Completes the start of a mail's JSON, with a placeholder text that is over the size limit and so
 * is never shown. HyperKitty writes the text after all other fields that we read.
 */
function withOversizedText(start: Buffer): Buffer {
  const before = start.subarray(0, Math.max(start.indexOf('"content":'), 0));
  const text = "x".repeat(LIMITS.incomingMailBytes + 1);
  return Buffer.concat([before, Buffer.from(`"content":"${text}"}`)]);
}

/** Gets one mail's fields. Undefined if the archive does not have it. */
export async function getMailFields(api: string, hash: string) {
  const answer = await get(`${api}/email/${hash}/?format=json`, { accept: [404] });
  if (answer.status === 404) return undefined;
  const limit = 2 * LIMITS.incomingMailBytes;
  const bytes = await readStart(answer, limit);
  return parseJson(answer, bytes.length > limit ? withOversizedText(bytes) : bytes, mailSchema);
}

/** Builds a mail from its fields, for a site that has turned the export off. */
export async function rebuildMail(api: string, hash: string): Promise<RawMail | undefined> {
  const mail = await getMailFields(api, hash);
  if (!mail) return undefined;
  const parentHash = /\/email\/(\w+)/.exec(mail.parent ?? "")?.[1];
  const parent = parentHash ? await getMailFields(api, parentHash) : undefined;
  const name = (mail.sender_name ?? "").replace(/["\\]/g, "\\$&");
  const headers = [
    `From: "${name}" <${mail.sender.address.replace(" (a) ", "@")}>`,
    `Subject: ${mail.subject}`,
    `Date: ${new Date(mail.date).toUTCString()}`,
    `Message-ID: <${mail.message_id}>`,
    ...(parent ? [`In-Reply-To: <${parent.message_id}>`] : []),
    "Content-Type: text/plain; charset=utf-8",
  ];
  const bytes = Buffer.from(`${headers.map(oneLine).join("\n")}\n\n${mail.content}`);
  return { bytes, size: bytes.length };
}
