import {
  wireSize
} from "./mail-compose.js";
import {
  isAboutRecipientCount,
  replacedIdIn
} from "./mail-providers.js";
import {
  adviseOnRefusedToken
} from "./mail-oauth.js";
import {
  OAuthError
} from "./mail-oauth-types.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError
} from "./util-errors.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/mail/smtp.ts
import { Readable } from "node:stream";
import SMTPConnection from "../vendor/nodemailer-lib-smtp-connection.js";

// src/mail/smtp-errors.ts
var SmtpError = class extends OperationalError {
  constructor(message, kind) {
    super(message);
    this.kind = kind;
  }
  kind;
};
var UnconfirmedMailError = class extends SmtpError {
};
var TooManyRecipientsError = class extends SmtpError {
};
var NoAccessTokenError = class extends SmtpError {
};
var CHECK_LOGIN = "A maintainer needs to check the secrets behind `smtp-user` and `smtp-pass`.";
var replyOf = (error) => truncate(oneLine(error.response ?? error.message), 300).replace(/\.$/, "");
var isPermanent = (error) => (error.responseCode ?? 0) >= 500;
var isLoginRefused = (error) => error.responseCode === 530 || error.code === "EAUTH" && isPermanent(error);
function toSmtpError(error, loginAdvice = CHECK_LOGIN) {
  const reply = replyOf(error);
  const kind = isPermanent(error) ? "permanent" : "transient";
  if (error.code === "ETIMEDOUT") {
    return new SmtpError(`The mail server did not answer in time (${reply}).`, "timeout");
  }
  if (isLoginRefused(error)) {
    return new SmtpError(`The mail server refused the login: ${reply}. ${loginAdvice}`, kind);
  }
  const badTls = error.responseCode ? error.code === "ETLS" && isPermanent(error) : /certificate|SSL routines/i.test(reply);
  if (badTls) {
    return new SmtpError(
      `There is no secure connection to the mail server: ${reply}. A maintainer needs to check \`smtp-host\`, \`smtp-port\` and \`smtp-security\`, and the server's TLS certificate.`,
      "permanent"
    );
  }
  const what = error.responseCode ? "The mail server said" : "The connection to the server failed";
  return new SmtpError(`${what}: ${reply}.`, kind);
}
function toUnconfirmedError(error) {
  const { message, kind } = toSmtpError(error);
  return new UnconfirmedMailError(message, kind === "timeout" ? kind : "transient");
}

// src/mail/smtp-inputs.ts
var PORTS = /* @__PURE__ */ new Map([
  ["tls", 465],
  ["starttls", 587],
  ["none", 25]
]);
function readSmtpInputs({ host, port, user, pass, security = "tls" }, usesOAuth) {
  const empty = (name) => new OperationalError(
    `The input \`${name}\` is empty, so no mail can be sent. A maintainer needs to set its secret, in an environment that this workflow may use.`
  );
  if (!host) throw empty("smtp-host");
  if (user && !pass && !usesOAuth) throw empty("smtp-pass");
  if ((pass || usesOAuth) && !user) throw empty("smtp-user");
  const mode = security.toLowerCase();
  if (!PORTS.has(mode)) {
    throw new OperationalError(
      `The input \`smtp-security\` is "${security}". Use tls, starttls or none.`
    );
  }
  const number = Number(port ?? PORTS.get(mode));
  if (!Number.isInteger(number) || number < 1 || number > 65535) {
    throw new OperationalError(
      `The input \`smtp-port\` is "${port ?? ""}". Use a port, or leave it out.`
    );
  }
  const tls = { secure: mode === "tls", requireTLS: mode === "starttls" };
  return { options: { host, port: number, ...tls, ignoreTLS: mode === "none" }, user, pass };
}

// src/mail/smtp.ts
var SMTP_TIME_LIMIT = 2 * MINUTE;
var DATA_ANSWER_TIMEOUT = 10 * MINUTE;
var TIMEOUTS = {
  connectionTimeout: 20 * SECOND,
  greetingTimeout: 20 * SECOND,
  socketTimeout: DATA_ANSWER_TIMEOUT,
  socketCloseTimeout: SECOND
};
function runStep(connection, start) {
  return new Promise((resolve, reject) => {
    const done = (error) => {
      clearTimeout(timer);
      connection.off("error", done).off("end", ended);
      if (error) reject(error);
      else resolve();
    };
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
var Mailer = class {
  /** Throws an `OperationalError` if an input is missing or invalid. */
  constructor(inputs, loadTokens) {
    this.loadTokens = loadTokens;
    this.#server = readSmtpInputs(inputs, loadTokens !== void 0);
  }
  loadTokens;
  #server;
  #tokens;
  #connection;
  /** Connects and logs in, unless the connection is already open. */
  async connect() {
    await this.#open();
  }
  /**
   * Sends a mail in one SMTP transaction, and returns the recipients that the server rejected.
   * After any error but an `UnconfirmedMailError`, it is certain that nobody got the mail.
   */
  async send(mail, to, { mustReach, beforeData, onAccepted } = {}) {
    const connection = await this.#open();
    const envelope = {
      from: mail.from,
      to: [...to],
      size: wireSize(mail),
      use8BitMime: true
    };
    const rejections = () => (envelope.rejectedErrors ?? []).map((error) => ({
      address: error.recipient ?? "",
      reply: replyOf(error),
      // Some servers report their limit of recipients with a permanent code (RFC 5321, 4.5.3.1.10).
      permanent: isPermanent(error) && (error.recipient === mustReach || !isAboutRecipientCount(replyOf(error)))
    }));
    const requiredRejection = () => rejections().find(({ address }) => address === mustReach);
    const data = {};
    try {
      await runStep(connection, (done, setTimeLimit) => {
        const writeData = () => {
          if (connection.destroyed) return;
          data.isSent = true;
          setTimeLimit(SMTP_TIME_LIMIT + DATA_ANSWER_TIMEOUT);
          message.push(mail.bytes);
          message.push(null);
        };
        const message = new Readable({
          read() {
            if (requiredRejection()) connection.close();
            else
              (data.prepared = Promise.resolve(beforeData?.(rejections()))).then(writeData, done);
          }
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
      const error = cause;
      if (data.isSent && !((error.responseCode ?? 0) >= 400)) throw toUnconfirmedError(error);
      if (this.#tokens && [530, 535].includes(error.responseCode ?? 0)) {
        this.#tokens.discard();
        throw new SmtpError(`The mail server ended the login: ${replyOf(error)}.`, "transient");
      }
      const refusal = requiredRejection();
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
  async close() {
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
  disconnect() {
    this.#connection?.close();
    this.#connection = void 0;
  }
  async #getToken(user) {
    try {
      this.#tokens ??= await this.loadTokens?.();
      return await this.#tokens?.get(user);
    } catch (error) {
      if (!(error instanceof OAuthError)) throw error;
      throw new NoAccessTokenError(error.message, error.isPermanent ? "permanent" : "transient");
    }
  }
  /** Returns the open connection, or connects and logs in. A refused old token is renewed once. */
  async #open() {
    if (this.#tokens?.isFresh === false) await this.close();
    if (this.#connection && !this.#connection.destroyed) return this.#connection;
    const { options, user, pass } = this.#server;
    const isTokenReused = this.#tokens?.isFresh;
    const token = user && this.loadTokens ? await this.#getToken(user) : void 0;
    const connection = new SMTPConnection({ ...options, ...TIMEOUTS });
    this.#connection = connection.on("error", () => void 0);
    try {
      await runStep(
        connection,
        (done) => connection.connect((error) => {
          if (error || !user) done(error);
          else
            connection.login(token ? { user, oauth2: asGenerator(token) } : { user, pass }, done);
        })
      );
    } catch (cause) {
      this.disconnect();
      const error = cause;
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
};
var asGenerator = ({ value, xoauth2 }) => ({
  getToken: (_, done) => done(null, value),
  buildXOAuth2Token: () => xoauth2
});

export {
  SmtpError,
  UnconfirmedMailError,
  TooManyRecipientsError,
  NoAccessTokenError,
  Mailer
};
