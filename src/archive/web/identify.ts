// Asks a web archive what only its server knows: its kind, and the Message-ID behind a page.
import { readHeaders, readIds } from "../../mail/incoming/headers.ts";
import { OperationalError } from "../../util/errors.ts";
import { SECOND } from "../../util/time.ts";
import { getMailFields } from "../hyperkitty/api.ts";
import { hashInUrl, hyperKittyUrls } from "../hyperkitty/links.ts";
import { archiveKindOf, kindOfUrl } from "../kinds.ts";
import { pipermailBase } from "../pipermail/links.ts";
import { volumesIn } from "../pipermail/volumes.ts";
import type { ArchiveType, ListLocation } from "../types.ts";
import { get, readPage, unzipped } from "./client.ts";
import { splitMbox } from "./mbox.ts";

/** Hosts that are known to run public-inbox, and the names that are reserved for examples. */
const NOT_ASKED =
  /^(?:lore\.kernel\.org$|(?:public-)?inbox\.)|(?:^|\.)(?:example(?:\.(?:com|net|org))?|invalid|test)$/;

/** The kind of archive that wrote a front page. Mails' subjects on it may name any program. */
function archiveTypeOfPage(page: string): ArchiveType | undefined {
  if (/href=["']?[^"'\s>]{0,200}(?:new\.atom|_\/text\/help)/.test(page)) return "public-inbox";
  if (/\/hyperkitty\/(?:css|js|img|libs)\/|>HyperKitty</.test(page)) return "hyperkitty";
  if (volumesIn(page, Date.now()).length) return "pipermail";
  if (/\/static\/lists\.sr\.ht\/|>\s*sourcehut\s*</.test(page)) return "sourcehut";
  if (/currently\s+empty/.test(page)) return "pipermail";
  if (/hyperkitty/i.test(page)) return "hyperkitty";
  return /sourcehut/i.test(page) ? "sourcehut" : undefined;
}

/** Recognizes an archive by its URL, or else by its front page. Undefined if neither tells. */
export async function detectArchiveType(url: string): Promise<ArchiveType | undefined> {
  const name = kindOfUrl(url)?.name;
  if (name !== "public-inbox" && name !== "imap") return name;
  if (NOT_ASKED.test(new URL(url).hostname)) return undefined;
  try {
    return archiveTypeOfPage(await readPage(await get(url, { silence: 10 * SECOND })));
  } catch (error) {
    if (error instanceof OperationalError) return undefined;
    throw error;
  }
}

async function askHyperKitty({ archive = "", address }: ListLocation, url: string) {
  const { pages, api } = hyperKittyUrls(archive, address);
  const hash = hashInUrl(url);
  if (!hash || new URL(url).host !== new URL(pages).host) return undefined;
  const answer = await get(`${pages}/export/mail.mbox.gz?message=${hash}`, { accept: [400, 403] });
  for await (const { bytes } of splitMbox(answer.url, unzipped(answer))) {
    return readIds(readHeaders(bytes).get("message-id")?.[0] ?? "")[0];
  }
  return answer.status === 200 ? undefined : (await getMailFields(api, hash))?.message_id;
}

/** A mail's page has a `mailto:` link for answering it. */
async function askPipermail({ archive = "" }: ListLocation, url: string) {
  const base = pipermailBase(archive);
  const [, start, path] = /^https?(.*\/)([\w-]+\/\d+\.html)(?:#.*)?$/.exec(url) ?? [];
  if (!path || start !== base.replace(/^https?/, "")) return undefined;
  const page = await readPage(await get(base + path, { accept: [404] }));
  const value = /mailto:[^"]{0,2000}In-Reply-To=([^"&]+)/i.exec(page)?.[1] ?? "";
  return readIds(
    value.replace(/%([\da-f]{2})/gi, (_, hex: string) => Buffer.from(hex, "hex").toString()),
  )[0];
}

/**
 * Finds the Message-ID of the mail that a URL shows. Anyone can write such a URL, so requests go
 * only to the archives of `lists`.
 */
export async function askForMessageId(lists: readonly ListLocation[], url: string) {
  if (!URL.canParse(url)) return undefined;
  for (const list of lists) {
    const name = list.archive && archiveKindOf(list)?.name;
    const ask = name === "hyperkitty" ? askHyperKitty : name === "pipermail" && askPipermail;
    const id = ask && (await ask(list, url));
    if (id) return id;
  }
  return undefined;
}
