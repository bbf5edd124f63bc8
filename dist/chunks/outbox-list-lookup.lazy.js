import {
  hasReplacedId,
  looksLike
} from "./outbox-own-mail.js";
import "./mail-headers.js";
import {
  decompressMail
} from "./outbox-records.js";
import {
  readOrSkip
} from "./run-read-or-skip.js";
import "./series-message-id.js";
import {
  openSources
} from "./archive-kinds.js";
import {
  allLists
} from "./config-routes.js";
import {
  Workspace,
  mailKey,
  remoteFor
} from "./run-context.js";
import {
  defineRecord
} from "./github-bot.js";
import "./config-lint.js";
import "./github-client.js";
import "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./archive-hyperkitty-links.js";
import "./archive-pipermail-links.js";
import "./archive-sourcehut-links.js";
import "./archive-public-inbox-links.js";
import "./mail-address.js";
import "./git-fetch-pack.js";
import "./git-transfer.js";
import "./util-retry.js";
import "./archive-types.js";
import "./git-objects.js";
import "./git-git.js";
import "./util-limits.js";
import "./run-credentials.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import "./util-http.js";
import {
  DAY,
  HOUR
} from "./util-time.js";

// src/outbox/list-lookup.ts
import * as z from "../vendor/zod.js";
var arrivalsKey = defineRecord(
  "gitgitgadget:mirror",
  z.object({ arrived: z.array(z.string()).optional() })
);
function dateOf(mail) {
  const date = /^Date: (.*)/m.exec(decompressMail(mail).bytes.toString("latin1"))?.[1] ?? "";
  return Date.parse(date) || Date.now() - DAY;
}
async function addMails(context, wanted, mails, found) {
  const sent = { subject: wanted.subject, time: dateOf(wanted) };
  for (const mail of mails) {
    const { messageId, originalId } = mail;
    found.set(messageId, found.get(messageId) ?? messageId);
    if (!hasReplacedId(mail, context.config)) continue;
    const isWanted = looksLike(mail, sent) && !await readOrSkip(context, mailKey(messageId));
    const ownId = originalId ?? (isWanted ? wanted.messageId : void 0);
    if (ownId && (found.get(ownId) ?? ownId) === ownId) found.set(ownId, messageId);
  }
}
async function readSources(context, lists, mail, lookup) {
  const { settings, report } = context;
  const start = { messageId: mail.messageId, time: dateOf(mail) - HOUR };
  const workspace = new Workspace(settings.tempDir);
  const sources = await openSources(
    { settings, report, workspace, remoteFor: (repository) => remoteFor(context, repository) },
    lists
  );
  try {
    for (const source of sources) {
      const result = await source.read({ queued: [], findStart: () => Promise.resolve(start) }).catch((error) => {
        if (!(error instanceof OperationalError)) throw error;
        report.warn(`${source.title}: ${error.message}`);
      });
      await addMails(context, mail, result?.mails ?? [], lookup.found);
      if (!source.showsOwnMail) continue;
      lookup.hasArchive = true;
      if (!result || result.hasGap) lookup.isComplete = false;
    }
  } finally {
    await Promise.allSettled(sources.map(async (source) => source.close?.()));
    await workspace.dispose();
  }
}
async function lookUpOnList(context, mail) {
  const [arrivals, record] = await Promise.all([
    readOrSkip(context, arrivalsKey),
    readOrSkip(context, mailKey(mail.messageId))
  ]);
  const found = new Map(arrivals?.arrived?.map((id) => [id, id]));
  if (record?.sentAs) found.set(mail.messageId, record.sentAs);
  const lookup = { found, hasArchive: false, isComplete: true };
  const lists = allLists(context.config).filter(
    ({ address }) => equalsIgnoringCase(address, mail.recipients[0] ?? "")
  );
  const list = lists.find((one) => one.archive ?? one["archive-mirror"]) ?? lists[0];
  if (list) await readSources(context, [list], mail, lookup);
  return lookup;
}
export {
  lookUpOnList
};
