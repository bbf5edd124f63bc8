import {
  getMailFields
} from "./archive-hyperkitty-api.js";
import {
  volumesIn
} from "./archive-pipermail-volumes.js";
import {
  get,
  readPage,
  splitMbox,
  unzipped
} from "./archive-web-mbox.js";
import {
  readHeaders,
  readIds
} from "./mail-incoming-headers.js";
import {
  archiveKindOf,
  kindOfUrl
} from "./archive-kinds.js";
import {
  hashInUrl,
  hyperKittyUrls
} from "./archive-hyperkitty-links.js";
import {
  pipermailBase
} from "./archive-pipermail-links.js";
import {
  OperationalError
} from "./util-errors.js";
import {
  SECOND
} from "./util-time.js";

// src/archive/web/identify.ts
var NOT_ASKED = /^(?:lore\.kernel\.org$|(?:public-)?inbox\.)|(?:^|\.)(?:example(?:\.(?:com|net|org))?|invalid|test)$/;
function archiveTypeOfPage(page) {
  if (/href=["']?[^"'\s>]{0,200}(?:new\.atom|_\/text\/help)/.test(page)) return "public-inbox";
  if (/\/hyperkitty\/(?:css|js|img|libs)\/|>HyperKitty</.test(page)) return "hyperkitty";
  if (volumesIn(page, Date.now()).length) return "pipermail";
  if (/\/static\/lists\.sr\.ht\/|>\s*sourcehut\s*</.test(page)) return "sourcehut";
  if (/currently\s+empty/.test(page)) return "pipermail";
  if (/hyperkitty/i.test(page)) return "hyperkitty";
  return /sourcehut/i.test(page) ? "sourcehut" : void 0;
}
async function detectArchiveType(url) {
  const name = kindOfUrl(url)?.name;
  if (name !== "public-inbox" && name !== "imap") return name;
  if (NOT_ASKED.test(new URL(url).hostname)) return void 0;
  try {
    return archiveTypeOfPage(await readPage(await get(url, { silence: 10 * SECOND })));
  } catch (error) {
    if (error instanceof OperationalError) return void 0;
    throw error;
  }
}
async function askHyperKitty({ archive = "", address }, url) {
  const { pages, api } = hyperKittyUrls(archive, address);
  const hash = hashInUrl(url);
  if (!hash || new URL(url).host !== new URL(pages).host) return void 0;
  const answer = await get(`${pages}/export/mail.mbox.gz?message=${hash}`, { accept: [400, 403] });
  for await (const { bytes } of splitMbox(answer.url, unzipped(answer))) {
    return readIds(readHeaders(bytes).get("message-id")?.[0] ?? "")[0];
  }
  return answer.status === 200 ? void 0 : (await getMailFields(api, hash))?.message_id;
}
async function askPipermail({ archive = "" }, url) {
  const base = pipermailBase(archive);
  const [, start, path] = /^https?(.*\/)([\w-]+\/\d+\.html)(?:#.*)?$/.exec(url) ?? [];
  if (!path || start !== base.replace(/^https?/, "")) return void 0;
  const page = await readPage(await get(base + path, { accept: [404] }));
  const value = /mailto:[^"]{0,2000}In-Reply-To=([^"&]+)/i.exec(page)?.[1] ?? "";
  return readIds(
    value.replace(/%([\da-f]{2})/gi, (_, hex) => Buffer.from(hex, "hex").toString())
  )[0];
}
async function askForMessageId(lists, url) {
  if (!URL.canParse(url)) return void 0;
  for (const list of lists) {
    const name = list.archive && archiveKindOf(list)?.name;
    const ask = name === "hyperkitty" ? askHyperKitty : name === "pipermail" && askPipermail;
    const id = ask && await ask(list, url);
    if (id) return id;
  }
  return void 0;
}

export {
  detectArchiveType,
  askForMessageId
};
