import {
  error,
  info,
  skipped,
  warning
} from "./cli-doctor-finding.js";
import {
  parseMail
} from "./mail-incoming-parse.js";
import {
  InboxConnection,
  download,
  search
} from "./archive-imap-commands.js";
import "./util-time-limit.js";
import {
  summarizeMail
} from "./archive-summary.js";
import {
  headerText,
  readHeaders
} from "./mail-incoming-headers.js";
import "./mail-incoming-charset.js";
import {
  composeMail
} from "./mail-compose.js";
import "./mail-providers.js";
import "./mail-headers.js";
import {
  oauthLoginOf
} from "./mail-oauth.js";
import "./mail-oauth-types.js";
import "./mail-address.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  equalsIgnoringCase
} from "./util-text.js";
import "./util-errors.js";
import {
  MINUTE,
  SECOND,
  setTimeout
} from "./util-time.js";

// src/cli/doctor/test-mail.ts
import { randomUUID } from "node:crypto";

// src/cli/doctor/mail-changes.ts
function describeId(ownId, id, keptId, answeredId) {
  if (id === (answeredId ?? ownId)) {
    return id === ownId ? [] : [info("The mail arrived with the Message-ID from the answer.")];
  }
  const text = `The mail arrived with the Message-ID <${id}>, which the server's answer did not name.`;
  const later = keptId === ownId ? "A header keeps the bot's ID, so reviews will still come back." : "The bot can recognize its mails on the list only by their subjects.";
  return [warning(text, `The patches will not be threaded below their cover letter. ${later}`)];
}
async function describeChanges(sent, received, answeredId) {
  const [before, after] = [readHeaders(sent.bytes), readHeaders(received)];
  const { from } = summarizeMail(before, "sent");
  const copy = summarizeMail(after, "received");
  const findings = describeId(sent.messageId, copy.messageId, copy.originalId, answeredId);
  if (!equalsIgnoringCase(copy.from.address, from.address)) {
    const remedy = "Set `sender` to that address, or let the account send as the other one.";
    findings.push(error(`The provider changed the sender to ${copy.from.address}.`, remedy));
  }
  if (copy.from.name !== from.name) {
    const remedy = "Readers will not see the contributor's name in From. The patches still name their authors.";
    findings.push(warning(`The provider changed the name in From to "${copy.from.name}".`, remedy));
  }
  for (const name of ["Subject", "Date", "Reply-To", "Content-Type", "Content-Transfer-Encoding"]) {
    const [was, is] = [before, after].map((headers) => headerText(headers, name.toLowerCase()));
    if (was !== is)
      findings.push(info(`The provider changed ${name} from "${was ?? ""}" to "${is ?? ""}".`));
  }
  const [original, arrived] = await Promise.all([parseMail(sent.bytes), parseMail(received)]);
  if (original.text !== arrived.text) {
    const remedy = "Turn off its footers and link rewriting, or try `mail.transfer-encoding: base64`.";
    findings.push(error("The provider changed the text, so patches may not apply.", remedy));
  }
  return findings.length ? findings : [info("The mail arrived unchanged.")];
}

// src/cli/doctor/test-mail.ts
var ARRIVAL_TIME = MINUTE;
var LOOK_EVERY = 3 * SECOND;
var BODY = [
  "`gitgitgadget doctor` has sent this mail to test the provider. You can delete it.",
  "",
  "	A tab, letters that are not ASCII (äßé), and a space at the end: ",
  " ",
  ".",
  `A long line: ${"word ".repeat(30)}https://example.org/`,
  ""
].join("\n");
async function waitForMail(context, marker) {
  const connection = new InboxConnection(context.settings.imap, oauthLoginOf(context));
  try {
    for (const deadline = Date.now() + ARRIVAL_TIME; Date.now() < deadline; ) {
      const mail = await connection.use(async (client) => {
        await client.noop();
        const [uid] = await search(client, { subject: marker });
        return uid === void 0 ? void 0 : download(client, uid, LIMITS.incomingMailBytes);
      });
      if (mail) return mail.bytes;
      await setTimeout(LOOK_EVERY);
    }
    return void 0;
  } finally {
    await connection.close();
  }
}
function composeTestMail(sender, marker, context) {
  return composeMail({
    sender,
    onBehalfOf: { name: "A Contributor", address: sender.address },
    to: [sender],
    cc: [],
    subject: `Test mail ${marker}`,
    time: Date.now(),
    messageId: `test.${marker}.${sender.address}`,
    references: [],
    body: BODY,
    transferEncoding: context.config?.mail["transfer-encoding"]
  });
}
async function* checkTestMail(context, mailer, sender) {
  const marker = randomUUID();
  const mail = composeTestMail(sender, marker, context);
  const answer = {};
  const onAccepted = (id) => answer.id = id;
  await mailer.send(mail, mail.recipients, { mustReach: sender.address, onAccepted });
  yield info(
    `The server accepted a test mail to ${sender.address}. ` + (answer.id ? `Its answer names a new Message-ID, <${answer.id}>. The bot threads its mails by such IDs.` : "Its answer names no new Message-ID.")
  );
  if (!context.settings.imap.host) {
    const remedy = "Set the IMAP_* variables here, or look at the mail in the bot's mailbox.";
    yield skipped("The mail that arrived was not compared with the one that was sent.", remedy);
    return;
  }
  const received = await waitForMail(context, marker);
  if (received) yield* await describeChanges(mail, received, answer.id);
  else {
    yield warning(
      `The test mail has not reached the inbox within ${ARRIVAL_TIME / SECOND} seconds.`,
      `Look in the spam folder, and check that IMAP_USER is the account of ${sender.address}.`
    );
  }
}
export {
  checkTestMail
};
