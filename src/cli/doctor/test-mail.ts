// Sends one mail to the bot itself, and reports what the provider has changed in it.
import { randomUUID } from "node:crypto";
import { download, search } from "../../archive/imap/commands.ts";
import { InboxConnection } from "../../archive/imap/connection.ts";
import type { Mailbox } from "../../mail/address.ts";
import { composeMail, type OutgoingMail } from "../../mail/compose.ts";
import { oauthLoginOf } from "../../mail/oauth/index.ts";
import type { Mailer } from "../../mail/smtp.ts";
import { LIMITS } from "../../util/limits.ts";
import { MINUTE, SECOND, sleep } from "../../util/time.ts";
import { type DoctorContext, type DoctorFinding, info, skipped, warning } from "./finding.ts";
import { describeChanges } from "./mail-changes.ts";

const ARRIVAL_TIME = MINUTE;
const LOOK_EVERY = 3 * SECOND;

/** The body has what patches have and providers damage. */
const BODY = [
  "`gitgitgadget doctor` has sent this mail to test the provider. You can delete it.",
  "",
  "\tA tab, letters that are not ASCII (äßé), and a space at the end: ",
  " ",
  ".",
  `A long line: ${"word ".repeat(30)}https://example.org/`,
  "",
].join("\n");

/** Waits until the inbox has a mail with `marker` in its subject, and downloads it. */
async function waitForMail(context: DoctorContext, marker: string): Promise<Buffer | undefined> {
  const connection = new InboxConnection(context.settings.imap, oauthLoginOf(context));
  try {
    for (const deadline = Date.now() + ARRIVAL_TIME; Date.now() < deadline;) {
      const mail = await connection.use(async (client) => {
        // A server shows new mail only after a command.
        await client.noop();
        const [uid] = await search(client, { subject: marker });
        return uid === undefined ? undefined : download(client, uid, LIMITS.incomingMailBytes);
      });
      if (mail) return mail.bytes;
      await sleep(LOOK_EVERY);
    }
    return undefined;
  } finally {
    await connection.close();
  }
}

function composeTestMail(sender: Mailbox, marker: string, context: DoctorContext): OutgoingMail {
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
    transferEncoding: context.config?.mail["transfer-encoding"],
  });
}

/** Sends a mail to the bot's own address, and reports what the provider has changed in it. */
export async function* checkTestMail(
  context: DoctorContext,
  mailer: Mailer,
  sender: Mailbox,
): AsyncGenerator<DoctorFinding> {
  const marker = randomUUID();
  const mail = composeTestMail(sender, marker, context);
  const answer: { id?: string } = {};
  const onAccepted = (id?: string) => (answer.id = id);
  await mailer.send(mail, mail.recipients, { mustReach: sender.address, onAccepted });
  yield info(
    `The server accepted a test mail to ${sender.address}. ` +
      (answer.id
        ? `Its answer names a new Message-ID, <${answer.id}>. The bot threads its mails by such IDs.`
        : "Its answer names no new Message-ID."),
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
      `Look in the spam folder, and check that IMAP_USER is the account of ${sender.address}.`,
    );
  }
}
