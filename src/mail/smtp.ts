import { Readable } from "node:stream";
import SMTPConnection, {
  type SMTPConnectionEnvelope,
  type SMTPError,
} from "nodemailer/lib/smtp-connection";
import { OperationalError } from "../util/errors.ts";
import { oneLine, truncate } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { type OutgoingMail, wireSize } from "./compose.ts";

/** The raw values of the `smtp-*` inputs. */
type SmtpInputValues = Partial<Record<"host" | "port" | "user" | "pass" | "security", string>>;

/** A recipient that the server rejected, which does not stop the mail for the other recipients. */
export interface Rejection {
  address: string;
  reply: string;
  permanent: boolean;
}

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

export interface SendOptions {
  /** If the server rejects this recipient, nobody gets the mail and `send` throws. */
  mustReach?: string;
  /**
   * Runs after the server has replied to all recipients, and before it gets the mail's data. If it
   * throws, nobody gets the mail.
   */
  beforeData?: (rejections: Rejection[]) => Promise<void>;
}

const PORTS = new Map([
  ["tls", 465],
  ["starttls", 587],
  ["none", 25],
]);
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
const CHECK_LOGIN = "A maintainer needs to check the secrets behind `smtp-user` and `smtp-pass`.";

const replyOf = (error: SMTPError) =>
  truncate(oneLine(error.response ?? error.message), 300).replace(/\.$/, "");
const isPermanent = (error: SMTPError) => (error.responseCode ?? 0) >= 500;

/** Validates the inputs, and converts them to connection options and a login. */
function readInputs({ host, port, user, pass, security = "tls" }: SmtpInputValues) {
  const empty = (name: string) =>
    new OperationalError(
      `The input \`${name}\` is empty, so no mail can be sent. A maintainer needs to set its ` +
        "secret, in an environment that this workflow may use.",
    );
  if (!host) throw empty("smtp-host");
  if (user && !pass) throw empty("smtp-pass");
  if (pass && !user) throw empty("smtp-user");
  const mode = security.toLowerCase();
  if (!PORTS.has(mode)) {
    throw new OperationalError(
      `The input \`smtp-security\` is "${security}". Use tls, starttls or none.`,
    );
  }
  const number = Number(port ?? PORTS.get(mode));
  if (!Number.isInteger(number) || number < 1 || number > 65_535) {
    throw new OperationalError(
      `The input \`smtp-port\` is "${port ?? ""}". Use a port, or leave it out.`,
    );
  }
  const tls = { secure: mode === "tls", requireTLS: mode === "starttls" };
  return { options: { host, port: number, ...tls, ignoreTLS: mode === "none" }, user, pass };
}

/** Classifies an error from nodemailer, and gives it a message that says what to do. */
function toSmtpError(error: SMTPError): SmtpError {
  const reply = replyOf(error);
  const kind = isPermanent(error) ? "permanent" : "transient";
  if (error.code === "ETIMEDOUT") {
    return new SmtpError(`The mail server did not answer in time (${reply}).`, "timeout");
  }
  if (error.responseCode === 530 || (error.code === "EAUTH" && isPermanent(error))) {
    return new SmtpError(`The mail server refused the login: ${reply}. ${CHECK_LOGIN}`, kind);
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

function toUnconfirmedError(error: SMTPError): UnconfirmedMailError {
  const { message, kind } = toSmtpError(error);
  return new UnconfirmedMailError(message, kind === "timeout" ? kind : "transient");
}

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
  readonly #server: ReturnType<typeof readInputs>;
  #connection: SMTPConnection | undefined;

  /** Throws an `OperationalError` if an input is missing or invalid. */
  constructor(inputs: SmtpInputValues) {
    this.#server = readInputs(inputs);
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
    { mustReach, beforeData }: SendOptions = {},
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
        permanent: isPermanent(error),
      }));
    const requiredRejection = () => rejections().find(({ address }) => address === mustReach);
    const data: { prepared?: Promise<void>; isSent?: boolean } = {};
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
        connection.send(envelope, message, done);
      });
      return rejections();
    } catch (cause) {
      this.disconnect();
      await data.prepared;
      const error = cause as SMTPError;
      if (data.isSent && !((error.responseCode ?? 0) >= 400)) throw toUnconfirmedError(error);
      const refusal = requiredRejection();
      // If the sender was rejected, a server with pipelining also rejects every recipient. Report
      // the sender.
      if (error.command === "MAIL FROM") throw toSmtpError(error);
      if (refusal) {
        const message = `The mail server refused ${refusal.address}: ${refusal.reply}.`;
        throw new SmtpError(message, refusal.permanent ? "permanent" : "transient");
      }
      if (error.command === "RCPT TO") return rejections();
      throw toSmtpError(error);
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

  async #open(): Promise<SMTPConnection> {
    if (this.#connection && !this.#connection.destroyed) return this.#connection;
    const { options, user, pass } = this.#server;
    const connection = new SMTPConnection({ ...options, ...TIMEOUTS });
    // An error between two steps only closes the connection, and the next mail opens another.
    this.#connection = connection.on("error", () => undefined);
    try {
      await runStep(connection, (done) =>
        connection.connect((error) => {
          if (error || !user) done(error);
          else connection.login({ user, pass }, done);
        }),
      );
    } catch (error) {
      this.disconnect();
      throw toSmtpError(error as SMTPError);
    }
    return connection;
  }
}
