// Recognizes mail that no person wrote: out-of-office answers, bounces and read receipts.
import { headerText, type MailHeaders } from "./headers.ts";

/** `Precedence: bulk` and `X-Auto-Response-Suppress` are no evidence: people's mail has them too. */
const SIGNS: Record<string, RegExp> = {
  "auto-submitted": /^(?!no\b)./i,
  "x-autoreply": /^(?!no\b)./i,
  "x-autorespond": /./,
  "x-autoresponder": /./,
  "x-failed-recipients": /./,
  "x-ms-exchange-generated-message-source": /Mailbox Rules Agent/i,
  precedence: /^auto[_-]reply/i,
  "x-precedence": /^auto[_-]reply/i,
  "return-path": /^<>$/,
  "content-type": /^multipart\/report\b/i,
  from: /(?:^|[\s<])(?:mailer-daemon|postmaster)@/i,
  // Some archives keep none of the headers above. A list's tag may come first.
  subject:
    /^(?:\[(?![^\]]*PATCH)[^\]]*\] )?(?:auto(?:matic|mated)?[ -]?(?:reply|response)|auto(?=:)|out of (?:the )?office(?: auto ?reply| reply)?|undeliverable|undelivered mail|returned mail|delivery status notification|mail delivery failed|automatische antwort|abwesenheitsnotiz|réponse automatique|respuesta automática|resposta automática|risposta automatica|automatisch antwoord|automatiskt? svar|автоматический ответ|自动回复|自动答复|自動応答|自動返信) ?(?:[:：(]|returned|re:|$)/i,
};

export const isAutomatic = (headers: MailHeaders): boolean =>
  Object.entries(SIGNS).some(([name, sign]) => sign.test(headerText(headers, name)));
