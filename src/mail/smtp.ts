import { Readable } from "node:stream";
import SMTPConnection, {
  type SMTPConnectionAuth,
  type SMTPConnectionEnvelope,
  type SMTPError,
} from "nodemailer/lib/smtp-connection";
import { MINUTE, SECOND } from "../util/time.ts";
import { type OutgoingMail, wireSize } from "./compose.ts";
import type { AccessToken, AccessTokens } from "./oauth/access-tokens.ts";
import { adviseOnRefusedToken, type LoadAccessTokens, OAuthError } from "./oauth/index.ts";
import { isAboutRecipientCount, replacedIdIn } from "./providers.ts";
import {
  isLoginRefused,
  isPermanent,
  NoAccessTokenError,
  replyOf,
  SmtpError,
  TooManyRecipientsError,
  toSmtpError,
  toUnconfirmedError,
} from "./smtp-errors.ts";
import { readSmtpInputs, type SmtpInputValues } from "./smtp-inputs.ts";

export { SmtpError, UnconfirmedMailError } from "./smtp-errors.ts";

/** A recipient that the server rejected, which does not stop the mail for the other recipients. */
export interface Rejection {
  address: string;
  reply: string;
  permanent: boolean;
}

export interface SendOptions {
  /** If the server rejects this recipient, nobody gets the mail and `send` throws. */
  mustReach?: string;
  /**
   * Runs after the server has replied to all recipients, and before it gets the mail's data. If it
   * throws, nobody gets the mail.
   */
  beforeData?: (rejections: Rejection[]) => Promise<void>;
  /** Is called if the server accepts the mail, with the Message-ID that it gave it, if it names one. */
  onAccepted?: (replacedId: string | undefined) => void;
}

/** The time limit for connecting and logging in, and for naming a mail's sender and recipients. */
export const SMTP_TIME_LIMIT = 2 * MINUTE;
/**
 * How long to wait for the answer to a mail's data (RFC 5321, 4.5.3.2.6). The server may already be
 * delivering the mail, so a client that gives up sooner causes duplicates.
 */
export const DATA_ANSWER_TIMEOUT = 10 * MINUTE;
export const TIMEOUTS = {
  connectionTimeout: 20 * SECOND,
  greetingTimeout: 20 * SECOND,
  socketTimeout: DATA_ANSWER_TIMEOUT,
  socketCloseTimeout: SECOND,
};
/**
 * Runs one step of the SMTP session as a promise. It also rejects if the connection ends or the
 * step takes too long. The step can call `setTimeLimit` to get more time.
 */
function runStep(
  connection: SMTPConnection,
  start: (done: (error?: Error | null) => void, setTimeLimit: (time: number) => void) => void,
) {
  return new Promise<void>((resolve, reject) => {
    const done = (error?: Error | null) => {
      clearTimeout(timer);
      connection.off("error", done).off("end", ended);
      if (error) reject(error);
      else resolve();
    };
    // Wait one turn, because the server's last reply, which is the better error, arrives just after
    // this event.
    const ended = () => setImmediate(done, new Error("it was closed"));
    const timeout = Object.assign(new Error("Timeout"), { code: "ETIMEDOUT" });
    let timer = setTimeout(done, SMTP_TIME_LIMIT, timeout);
    connection.on("error", done).on("end", ended);
    start(done, (time) => {
      clearTimeout(timer);
      timer = setTimeout(done, time, timeout);
    });
  });
}

/**
 * Sends mails over one SMTP connection, and reconnects if it breaks. It never retries a mail by
 * itself.
 */
export class Mailer {
  readonly #server: ReturnType<typeof readSmtpInputs>;
  #tokens: AccessTokens | undefined;
  #connection: SMTPConnection | undefined;

  /** Throws an `OperationalError` if an input is missing or invalid. */
  constructor(
    inputs: SmtpInputValues,
    private readonly loadTokens?: LoadAccessTokens,
  ) {
    this.#server = readSmtpInputs(inputs, loadTokens !== undefined);
  }

  /** Connects and logs in, unless the connection is already open. */
  async connect(): Promise<void> {
    await this.#open();
  }

  /**
   * Sends a mail in one SMTP transaction, and returns the recipients that the server rejected.
   * After any error but an `UnconfirmedMailError`, it is certain that nobody got the mail.
   */
  async send(
    mail: OutgoingMail,
    to: readonly string[],
    { mustReach, beforeData, onAccepted }: SendOptions = {},
  ): Promise<Rejection[]> {
    const connection = await this.#open();
    // nodemailer records the server's reply to each recipient in this object.
    const envelope: Partial<SMTPConnectionEnvelope> = {
      from: mail.from,
      to: [...to],
      size: wireSize(mail),
      use8BitMime: true,
    };
    const rejections = () =>
      (envelope.rejectedErrors ?? []).map((error) => ({
        address: error.recipient ?? "",
        reply: replyOf(error),
        // Some servers report their limit of recipients with a permanent code (RFC 5321, 4.5.3.1.10).
        permanent:
          isPermanent(error) &&
          (error.recipient === mustReach || !isAboutRecipientCount(replyOf(error))),
      }));
    const requiredRejection = () => rejections().find(({ address }) => address === mustReach);
    const data: { prepared?: Promise<void>; isSent?: boolean; answer?: string } = {};
    try {
      await runStep(connection, (done, setTimeLimit) => {
        const writeData = () => {
          if (connection.destroyed) return;
          data.isSent = true;
          setTimeLimit(SMTP_TIME_LIMIT + DATA_ANSWER_TIMEOUT);
          message.push(mail.bytes);
          message.push(null);
        };
        // nodemailer reads this stream after the server has replied to all recipients. Closing the
        // connection before the end of the data cancels the mail.
        const message = new Readable({
          read() {
            if (requiredRejection()) connection.close();
            else
              (data.prepared = Promise.resolve(beforeData?.(rejections()))).then(writeData, done);
          },
        });
        connection.send(envelope, message, (error, info) => {
          if (!error) data.answer = info.response;
          done(error);
        });
      });
      onAccepted?.(replacedIdIn(data.answer ?? "", mail.messageId, this.#server.options.host));
      return rejections();
    } catch (cause) {
      this.disconnect();
      await data.prepared;
      const error = cause as SMTPError;
      if (data.isSent && !((error.responseCode ?? 0) >= 400)) throw toUnconfirmedError(error);
      // The token has ended during the session. The next try logs in with a new one.
      if (this.#tokens && [530, 535].includes(error.responseCode ?? 0)) {
        this.#tokens.discard();
        throw new SmtpError(`The mail server ended the login: ${replyOf(error)}.`, "transient");
      }
      const refusal = requiredRejection();
      // If the sender was rejected, a server with pipelining also rejects every recipient. Report
      // the sender.
      if (error.command === "MAIL FROM") throw toSmtpError(error);
      if (refusal) {
        const message = `The mail server refused ${refusal.address}: ${refusal.reply}.`;
        throw new SmtpError(message, refusal.permanent ? "permanent" : "transient");
      }
      if (error.command === "RCPT TO") return rejections();
      const failure = toSmtpError(error);
      const isTooMany = to.length > 1 && isAboutRecipientCount(error.response ?? "");
      throw isTooMany ? new TooManyRecipientsError(failure.message, failure.kind) : failure;
    }
  }

  /** Sends QUIT, waits up to a second for the server, and closes the connection. */
  async close(): Promise<void> {
    const connection = this.#connection;
    if (connection && !connection.destroyed) {
      await new Promise((resolve) => {
        connection.once("end", resolve).quit();
        setTimeout(resolve, SECOND).unref();
      });
    }
    this.disconnect();
  }

  /** Closes the connection at once. A `send` that is waiting for the server then throws. */
  disconnect(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  async #getToken(user: string): Promise<AccessToken | undefined> {
    try {
      this.#tokens ??= await this.loadTokens?.();
      return await this.#tokens?.get(user);
    } catch (error) {
      if (!(error instanceof OAuthError)) throw error;
      throw new NoAccessTokenError(error.message, error.isPermanent ? "permanent" : "transient");
    }
  }

  /** Returns the open connection, or connects and logs in. A refused old token is renewed once. */
  async #open(): Promise<SMTPConnection> {
    if (this.#tokens?.isFresh === false) await this.close();
    if (this.#connection && !this.#connection.destroyed) return this.#connection;
    const { options, user, pass } = this.#server;
    const isTokenReused = this.#tokens?.isFresh;
    const token = user && this.loadTokens ? await this.#getToken(user) : undefined;
    const connection = new SMTPConnection({ ...options, ...TIMEOUTS });
    // An error between two steps only closes the connection, and the next mail opens another.
    this.#connection = connection.on("error", () => undefined);
    try {
      await runStep(connection, (done) =>
        connection.connect((error) => {
          if (error || !user) done(error);
          else
            connection.login(token ? { user, oauth2: asGenerator(token) } : { user, pass }, done);
        }),
      );
    } catch (cause) {
      this.disconnect();
      const error = cause as SMTPError;
      if (!this.#tokens) throw toSmtpError(error);
      if (isTokenReused && isLoginRefused(error)) {
        this.#tokens.discard();
        return this.#open();
      }
      error.response &&= this.#tokens.mask(error.response);
      throw toSmtpError(error, adviseOnRefusedToken("smtp-user"));
    }
    return connection;
  }
}

/** Gives a token the two methods that nodemailer calls on its own token generator. */
const asGenerator = ({ value, xoauth2 }: AccessToken) =>
  ({
    getToken: (_: boolean, done: (error: null, token: string) => void) => done(null, value),
    buildXOAuth2Token: () => xoauth2,
  }) as unknown as SMTPConnectionAuth["oauth2"];
