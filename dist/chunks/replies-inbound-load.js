import {
  restorePeople,
  unwrap
} from "./mail-incoming-wrapper.js";
import {
  parseMail,
  unreadableMail
} from "./mail-incoming-parse.js";
import {
  plainSubject,
  withoutListFooter
} from "./mail-incoming-decorations.js";
import {
  readHeaders
} from "./mail-incoming-headers.js";
import {
  noLongerThere
} from "./replies-messages.js";
import {
  findHeaderBlock
} from "./mail-incoming-header-block.js";
import {
  FIDELITY
} from "./archive-types.js";
import {
  equalsIgnoringCase,
  oneLine,
  truncate
} from "./util-text.js";

// src/mail/incoming/forward.ts
var FORWARD_WORD = /forwarded|weitergeleitet|transféré|réexpédié|reenviado|inoltrato|encaminhada|doorgestuurd|vidarebefordrat|przekazan|пересылаем|перенаправлен|转发|轉寄|転送|전달/i;
var TITLE = /^(?:-{2,20} ?[^-\s].{1,200}-{2,20}|[\p{L} '’]{4,50}[:：])$/u;
var END = /^-{2,20} ?End (?:of )?forwarded message ?-{2,20}$/i;
var FORWARD_SUBJECT = /^(?:\[[^\]]*\] )?(?:fwd?|wg|tr|rv|enc|doorst|转发|轉寄|転送) ?[:：]/i;
var PATCH_SUBJECT = /^[^:：]{1,30}[:：]\*? *(?:\[[^\]]*\] ?){0,3}\[[^\]]*PATCH/;
var HEADER_LINES = 12;
function findStart(lines, subject) {
  const title = lines.findIndex(
    (line, at) => FORWARD_WORD.test(line) && TITLE.test(line.trim()) && lines.slice(at + 1, at + 4).some((next) => new RegExp("^[\\s*]*\\p{L}[^:：]{0,24}[:：]", "u").test(next))
  );
  return title < 0 && FORWARD_SUBJECT.test(subject) ? findHeaderBlock(lines)?.from ?? -1 : title;
}
function splitForward(text, subject) {
  const lines = text.split("\n");
  const start = findStart(lines, subject);
  const head = lines.slice(start, start + HEADER_LINES);
  if (start < 0 || head.some((line) => PATCH_SUBJECT.test(line))) return { text, forwarded: [] };
  const last = lines.findLastIndex((line) => END.test(line.trim()));
  const end = last > start ? last + 1 : lines.length;
  const from = head.map((line) => /^\*?From:\*? (.*)/.exec(line)?.[1]).find(Boolean) ?? "";
  return {
    text: [...lines.slice(0, start), ...lines.slice(end)].join("\n").trimEnd(),
    forwarded: [{ writer: truncate(oneLine(from), 200), text: lines.slice(start, end).join("\n") }]
  };
}

// src/replies/inbound/load.ts
function namesOf(address, headers) {
  const id = /<([^.>]+)/.exec(headers.get("list-id")?.[0] ?? "")?.[1];
  return [address.slice(0, address.indexOf("@")), id ?? ""];
}
async function loadMail(session, queued) {
  const source = session.sources.find(({ id }) => id === queued.sourceId);
  const raw = session.loaded.get(`${queued.sourceId} ${queued.aliasId ?? queued.messageId}`) ?? await source?.load(queued.locator);
  if (!raw) {
    const gone = unreadableMail(Buffer.alloc(0), noLongerThere());
    return { ...gone, sentFrom: "", archiveId: queued.messageId };
  }
  const list = session.lists.get(queued.list) ?? { address: queued.list };
  const headers = readHeaders(raw.bytes);
  const outer = await parseMail(raw.bytes, raw.size);
  const original = queued.aliasId || queued.kind === "status" ? await unwrap(raw.bytes, list) : void 0;
  const mail = original ? await parseMail(original) : outer;
  const people = restorePeople(headers, { ...outer, recipients: mail.recipients }, list);
  const isWriterUnknown = equalsIgnoringCase(people.from.address, list.address);
  const archivedAs = original && source?.fidelity === FIDELITY.publicCopy ? queued.aliasId : void 0;
  const { text, forwarded } = splitForward(withoutListFooter(mail.text), mail.subject);
  return {
    ...mail,
    ...people,
    from: original && isWriterUnknown ? mail.from : people.from,
    subject: plainSubject(mail.subject, namesOf(list.address, headers)),
    text,
    forwarded: [...forwarded, ...mail.forwarded],
    sentFrom: outer.from.address,
    archiveId: archivedAs ?? queued.messageId
  };
}

export {
  loadMail
};
