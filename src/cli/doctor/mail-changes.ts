// Compares a mail that the bot has sent with the copy that arrived.
import { summarizeMail } from "../../archive/summary.ts";
import type { OutgoingMail } from "../../mail/compose.ts";
import { headerText, readHeaders } from "../../mail/incoming/headers.ts";
import { parseMail } from "../../mail/incoming/parse.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import { type DoctorFinding, error, info, warning } from "./finding.ts";

function describeId(ownId: string, id: string, keptId?: string, answeredId?: string) {
  if (id === (answeredId ?? ownId)) {
    return id === ownId ? [] : [info("The mail arrived with the Message-ID from the answer.")];
  }
  const text = `The mail arrived with the Message-ID <${id}>, which the server's answer did not name.`;
  const later =
    keptId === ownId
      ? "A header keeps the bot's ID, so reviews will still come back."
      : "The bot can recognize its mails on the list only by their subjects.";
  return [warning(text, `The patches will not be threaded below their cover letter. ${later}`)];
}

/** `answeredId` is the new Message-ID that the server named when it accepted the mail. */
export async function describeChanges(
  sent: OutgoingMail,
  received: Buffer,
  answeredId?: string,
): Promise<DoctorFinding[]> {
  const [before, after] = [readHeaders(sent.bytes), readHeaders(received)];
  const { from } = summarizeMail(before, "sent");
  const copy = summarizeMail(after, "received");
  const findings = describeId(sent.messageId, copy.messageId, copy.originalId, answeredId);
  if (!equalsIgnoringCase(copy.from.address, from.address)) {
    const remedy = "Set `sender` to that address, or let the account send as the other one.";
    findings.push(error(`The provider changed the sender to ${copy.from.address}.`, remedy));
  }
  if (copy.from.name !== from.name) {
    const remedy =
      "Readers will not see the contributor's name in From. The patches still name their authors.";
    findings.push(warning(`The provider changed the name in From to "${copy.from.name}".`, remedy));
  }
  for (const name of ["Subject", "Date", "Reply-To", "Content-Type", "Content-Transfer-Encoding"]) {
    const [was, is] = [before, after].map((headers) => headerText(headers, name.toLowerCase()));
    if (was !== is)
      findings.push(info(`The provider changed ${name} from "${was ?? ""}" to "${is ?? ""}".`));
  }
  const [original, arrived] = await Promise.all([parseMail(sent.bytes), parseMail(received)]);
  if (original.text !== arrived.text) {
    const remedy =
      "Turn off its footers and link rewriting, or try `mail.transfer-encoding: base64`.";
    findings.push(error("The provider changed the text, so patches may not apply.", remedy));
  }
  return findings.length ? findings : [info("The mail arrived unchanged.")];
}
