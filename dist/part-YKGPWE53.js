import {
  wireSize
} from "./part-UJIST4E4.js";
import {
  MINUTE,
  SECOND,
  oneLine,
  truncate
} from "./part-PMHVKY62.js";
import {
  Fault
} from "./part-RF7WSTNF.js";

// src/mail/smtp.ts
import { Readable } from "node:stream";
import SMTPConnection from "./vendor/nodemailer-lib-smtp-connection.js";
var SmtpFailure = class extends Fault {
  constructor(message, outlook) {
    super(message);
    this.outlook = outlook;
  }
  outlook;
};
var PORTS = /* @__PURE__ */ new Map([
  ["tls", 465],
  ["starttls", 587],
  ["none", 25]
]);
var SMTP_TIME_LIMIT = 2 * MINUTE;
var TIMEOUTS = {
  connectionTimeout: 20 * SECOND,
  greetingTimeout: 20 * SECOND,
  socketTimeout: MINUTE,
  socketCloseTimeout: SECOND
};
var SET_LOGIN = "A maintainer needs to check the secrets behind `smtp-user` and `smtp-pass`.";
var replyOf = (error) => truncate(oneLine(error.response ?? error.message), 300).replace(/\.$/, "");
var isPermanent = (error) => (error.responseCode ?? 0) >= 500;
function readInputs({ host, port, user, pass, security = "tls" }) {
  const empty = (name) => new Fault(
    `The input \`${name}\` is empty, so no mail can be sent. A maintainer needs to set its secret, in an environment that this workflow may use.`
  );
  if (!host) throw empty("smtp-host");
  if (user && !pass) throw empty("smtp-pass");
  if (pass && !user) throw empty("smtp-user");
  const mode = security.toLowerCase();
  if (!PORTS.has(mode)) {
    throw new Fault(`The input \`smtp-security\` is "${security}". Use tls, starttls or none.`);
  }
  const number = Number(port ?? PORTS.get(mode));
  if (!Number.isInteger(number) || number < 1 || number > 65535) {
    throw new Fault(`The input \`smtp-port\` is "${port ?? ""}". Use a port, or leave it out.`);
  }
  const tls = { secure: mode === "tls", requireTLS: mode === "starttls" };
  return { options: { host, port: number, ...tls, ignoreTLS: mode === "none" }, user, pass };
}
function explain(error) {
  const reply = replyOf(error);
  const outlook = isPermanent(error) ? "permanent" : "passing";
  if (error.code === "ETIMEDOUT") {
    return new SmtpFailure(`The mail server did not answer in time (${reply}).`, "stalled");
  }
  if (error.responseCode === 530 || error.code === "EAUTH" && isPermanent(error)) {
    return new SmtpFailure(`The mail server refused the login: ${reply}. ${SET_LOGIN}`, outlook);
  }
  const badTls = error.responseCode ? error.code === "ETLS" && isPermanent(error) : /certificate|SSL routines/i.test(reply);
  if (badTls) {
    return new SmtpFailure(
      `There is no secure connection to the mail server: ${reply}. A maintainer needs to check \`smtp-host\`, \`smtp-port\` and \`smtp-security\`, and the server's TLS certificate.`,
      "permanent"
    );
  }
  const what = error.responseCode ? "The mail server said" : "The connection to the server failed";
  return new SmtpFailure(`${what}: ${reply}.`, outlook);
}
function step(connection, start) {
  return new Promise((resolve, reject) => {
    const done = (error) => {
      clearTimeout(timer);
      connection.off("error", done).off("end", ended);
      if (error) reject(error);
      else resolve();
    };
    const ended = () => setImmediate(done, new Error("it was closed"));
    const late = Object.assign(new Error("Timeout"), { code: "ETIMEDOUT" });
    const timer = setTimeout(done, SMTP_TIME_LIMIT, late);
    connection.on("error", done).on("end", ended);
    start(done);
  });
}
var Mailer = class {
  #server;
  #connection;
  /** Throws a Fault if an input is missing or wrong. */
  constructor(inputs) {
    this.#server = readInputs(inputs);
  }
  /** Connects and logs in, unless that is done. */
  async connect() {
    await this.#open();
  }
  /** One transaction. If the server turns down `mustReach`, it gets no mail for the others. */
  async send(mail, to, mustReach) {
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
      permanent: isPermanent(error)
    }));
    const fatal = () => rejections().find(({ address }) => address === mustReach);
    const message = new Readable({
      read() {
        if (fatal()) {
          connection.close();
          return;
        }
        this.push(mail.bytes);
        this.push(null);
      }
    });
    try {
      await step(connection, (done) => connection.send(envelope, message, done));
      return rejections();
    } catch (cause) {
      this.#drop();
      const error = cause;
      const refusal = fatal();
      if (error.command === "MAIL FROM") throw explain(error);
      if (refusal) {
        const message2 = `The mail server refused ${refusal.address}: ${refusal.reply}.`;
        throw new SmtpFailure(message2, refusal.permanent ? "permanent" : "passing");
      }
      if (error.command === "RCPT TO") return rejections();
      throw explain(error);
    }
  }
  async close() {
    const connection = this.#connection;
    if (connection && !connection.destroyed) {
      await new Promise((resolve) => {
        connection.once("end", resolve).quit();
        setTimeout(resolve, SECOND).unref();
      });
    }
    this.#drop();
  }
  #drop() {
    this.#connection?.close();
    this.#connection = void 0;
  }
  async #open() {
    if (this.#connection && !this.#connection.destroyed) return this.#connection;
    const { options, user, pass } = this.#server;
    const connection = new SMTPConnection({ ...options, ...TIMEOUTS });
    this.#connection = connection.on("error", () => void 0);
    try {
      await step(
        connection,
        (done) => connection.connect((error) => {
          if (error || !user) done(error);
          else connection.login({ user, pass }, done);
        })
      );
    } catch (error) {
      this.#drop();
      throw explain(error);
    }
    return connection;
  }
};

export {
  SmtpFailure,
  SMTP_TIME_LIMIT,
  Mailer
};
