import {
  get,
  readStart,
  unexpectedAnswer
} from "./archive-web-mbox.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine
} from "./util-text.js";

// src/archive/hyperkitty/api.ts
import * as z from "../vendor/zod.js";
var entrySchema = z.object({ message_id_hash: z.string(), date: z.string() });
var pageSchema = z.union([
  z.object({ results: z.array(entrySchema), next: z.string().nullish() }),
  z.array(entrySchema).transform((results) => ({ results, next: void 0 }))
]);
var mailSchema = z.object({
  message_id: z.string(),
  sender: z.object({ address: z.string() }),
  sender_name: z.string().nullish(),
  subject: z.string(),
  date: z.string(),
  parent: z.string().nullish(),
  content: z.string()
});
var FIRST_PAGE = 20;
var LATER_PAGES = 200;
function parseJson({ url }, bytes, schema) {
  try {
    return schema.parse(JSON.parse(bytes.toString()));
  } catch {
    throw unexpectedAnswer(url, "HyperKitty's JSON");
  }
}
async function listMails(api, isEnough) {
  const mails = [];
  const query = new URLSearchParams({ format: "json", limit: String(FIRST_PAGE) });
  for (; ; ) {
    const accept = mails.length ? [] : [401, 403, 404];
    const answer = await get(`${api}/emails/?${String(query)}`, { accept });
    if (answer.status !== 200) return "closed";
    const bytes = await readStart(answer, LIMITS.archivePageBytes);
    if (bytes.length > LIMITS.archivePageBytes) return "too large";
    const { results, next } = parseJson(answer, bytes, pageSchema);
    const page = results.map((mail) => ({
      hash: mail.message_id_hash,
      time: Date.parse(mail.date)
    }));
    mails.push(...page);
    if (!next || !page.length || isEnough(page) || mails.length >= LIMITS.mailsARun) return mails;
    for (const [name, value] of new URLSearchParams(next.split("?")[1])) query.set(name, value);
    query.set("limit", String(LATER_PAGES));
  }
}
function withOversizedText(start) {
  const before = start.subarray(0, Math.max(start.indexOf('"content":'), 0));
  const text = "x".repeat(LIMITS.incomingMailBytes + 1);
  return Buffer.concat([before, Buffer.from(`"content":"${text}"}`)]);
}
async function getMailFields(api, hash) {
  const answer = await get(`${api}/email/${hash}/?format=json`, { accept: [404] });
  if (answer.status === 404) return void 0;
  const limit = 2 * LIMITS.incomingMailBytes;
  const bytes = await readStart(answer, limit);
  return parseJson(answer, bytes.length > limit ? withOversizedText(bytes) : bytes, mailSchema);
}
async function rebuildMail(api, hash) {
  const mail = await getMailFields(api, hash);
  if (!mail) return void 0;
  const parentHash = /\/email\/(\w+)/.exec(mail.parent ?? "")?.[1];
  const parent = parentHash ? await getMailFields(api, parentHash) : void 0;
  const name = (mail.sender_name ?? "").replace(/["\\]/g, "\\$&");
  const headers = [
    `From: "${name}" <${mail.sender.address.replace(" (a) ", "@")}>`,
    `Subject: ${mail.subject}`,
    `Date: ${new Date(mail.date).toUTCString()}`,
    `Message-ID: <${mail.message_id}>`,
    ...parent ? [`In-Reply-To: <${parent.message_id}>`] : [],
    "Content-Type: text/plain; charset=utf-8"
  ];
  const bytes = Buffer.from(`${headers.map(oneLine).join("\n")}

${mail.content}`);
  return { bytes, size: bytes.length };
}

export {
  listMails,
  getMailFields,
  rebuildMail
};
