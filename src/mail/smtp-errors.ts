// The ways in which sending a mail can fail, and what to tell the user about each.
import type { SMTPError } from "nodemailer/lib/smtp-connection";
import { OperationalError } from "../util/errors.ts";
import { oneLine, truncate } from "../util/text.ts";

/**
 * Decides when a failure is retried: never (permanent), in this run (transient), or in a later run
 * (timeout).
 */
type FailureKind = "permanent" | "transient" | "timeout";

/** A mail was not sent, or the server did not confirm that it was. */
export class SmtpError extends OperationalError {
  constructor(
    message: string,
    readonly kind: FailureKind,
  ) {
    super(message);
  }
}

/** The server got the mail's data but gave no answer to it, so it may have accepted the mail. */
export class UnconfirmedMailError extends SmtpError {}

/** The server refused a mail because of the number of its recipients. Nobody got the mail. */
export class TooManyRecipientsError extends SmtpError {}

/** The OAuth server gave no access token, so the mail server was not contacted. */
export class NoAccessTokenError extends SmtpError {}

const CHECK_LOGIN = "A maintainer needs to check the secrets behind `smtp-user` and `smtp-pass`.";

export const replyOf = (error: SMTPError) =>
  truncate(oneLine(error.response ?? error.message), 300).replace(/\.$/, "");
export const isPermanent = (error: SMTPError) => (error.responseCode ?? 0) >= 500;
export const isLoginRefused = (error: SMTPError) =>
  error.responseCode === 530 || (error.code === "EAUTH" && isPermanent(error));

/** Classifies an error from nodemailer, and gives it a message that says what to do. */
export function toSmtpError(error: SMTPError, loginAdvice = CHECK_LOGIN): SmtpError {
  const reply = replyOf(error);
  const kind = isPermanent(error) ? "permanent" : "transient";
  if (error.code === "ETIMEDOUT") {
    return new SmtpError(`The mail server did not answer in time (${reply}).`, "timeout");
  }
  if (isLoginRefused(error)) {
    return new SmtpError(`The mail server refused the login: ${reply}. ${loginAdvice}`, kind);
  }
  const badTls = error.responseCode
    ? error.code === "ETLS" && isPermanent(error)
    : /certificate|SSL routines/i.test(reply);
  if (badTls) {
    return new SmtpError(
      `There is no secure connection to the mail server: ${reply}. A maintainer needs to check ` +
        "`smtp-host`, `smtp-port` and `smtp-security`, and the server's TLS certificate.",
      "permanent",
    );
  }
  const what = error.responseCode ? "The mail server said" : "The connection to the server failed";
  return new SmtpError(`${what}: ${reply}.`, kind);
}

export function toUnconfirmedError(error: SMTPError): UnconfirmedMailError {
  const { message, kind } = toSmtpError(error);
  return new UnconfirmedMailError(message, kind === "timeout" ? kind : "transient");
}
