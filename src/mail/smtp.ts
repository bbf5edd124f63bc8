import { Readable } from "node:stream";
import SMTPConnection, {
  type SMTPConnectionEnvelope,
  type SMTPError,
} from "nodemailer/lib/smtp-connection";
import { OperationalError } from "../util/errors.ts";
import { oneLine, truncate } from "../util/text.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { type OutgoingMail, wireSize } from "./compose.ts";

/** The inputs `smtp-*` as they were given. */
type Inputs = Partial<Record<"host" | "port" | "user" | "pass" | "security", string>>;

/** A recipient whom the server turned down while it took the others. */
export interface Rejection {
  address: string;
  reply: string;
  permanent: boolean;
}

/** What another try is worth: nothing, something at once, or something only after a while. */
type FailureKind = "permanent" | "passing" | "stalled";

/** A mail reached no one, or the server did not say whether it did. */
export class SmtpError extends OperationalError {
  constructor(
    message: string,
    readonly kind: FailureKind,
  ) {
    super(message);
  }
}

const PORTS = new Map([
  ["tls", 465],
  ["starttls", 587],
  ["none", 25],
]);
/** Neither logging in nor one mail takes longer, however slowly the server answers. */
export const SMTP_TIME_LIMIT = 2 * MINUTE;
const TIMEOUTS = {
  connectionTimeout: 20 * SECOND,
  greetingTimeout: 20 * SECOND,
  socketTimeout: MINUTE,
  socketCloseTimeout: SECOND,
};
const SET_LOGIN = "A maintainer needs to check the secrets behind `smtp-user` and `smtp-pass`.";

const replyOf = (error: SMTPError) =>
  truncate(oneLine(error.response ?? error.message), 300).replace(/\.$/, "");
const isPermanent = (error: SMTPError) => (error.responseCode ?? 0) >= 500;

function readInputs({ host, port, user, pass, security = "tls" }: Inputs) {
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

function explain(error: SMTPError): SmtpError {
  const reply = replyOf(error);
  const kind = isPermanent(error) ? "permanent" : "passing";
  if (error.code === "ETIMEDOUT") {
    return new SmtpError(`The mail server did not answer in time (${reply}).`, "stalled");
  }
  if (error.responseCode === 530 || (error.code === "EAUTH" && isPermanent(error))) {
    return new SmtpError(`The mail server refused the login: ${reply}. ${SET_LOGIN}`, kind);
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

/** Runs one step of the dialogue. It ends too if the connection does, or if it takes too long. */
function step(connection: SMTPConnection, start: (done: (e?: Error | null) => void) => void) {
  return new Promise<void>((resolve, reject) => {
    const done = (error?: Error | null) => {
      clearTimeout(timer);
      connection.off("error", done).off("end", ended);
      if (error) reject(error);
      else resolve();
    };
    // The server's last words, if there are any, arrive just after this event.
    const ended = () => setImmediate(done, new Error("it was closed"));
    const late = Object.assign(new Error("Timeout"), { code: "ETIMEDOUT" });
    const timer = setTimeout(done, SMTP_TIME_LIMIT, late);
    connection.on("error", done).on("end", ended);
    start(done);
  });
}

/** One connection to the mail server, opened again when it breaks. It repeats no mail by itself. */
export class Mailer {
  readonly #server: ReturnType<typeof readInputs>;
  #connection: SMTPConnection | undefined;

  /** Throws a Fault if an input is missing or wrong. */
  constructor(inputs: Inputs) {
    this.#server = readInputs(inputs);
  }

  /** Connects and logs in, unless that is done. */
  async connect(): Promise<void> {
    await this.#open();
  }

  /** One transaction. If the server turns down `mustReach`, it gets no mail for the others. */
  async send(mail: OutgoingMail, to: readonly string[], mustReach?: string): Promise<Rejection[]> {
    const connection = await this.#open();
    // nodemailer writes the server's verdict on each recipient into this object.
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
    const fatal = () => rejections().find(({ address }) => address === mustReach);
    // This is read after those verdicts. Hanging up before the final dot withdraws the mail.
    const message = new Readable({
      read() {
        if (fatal()) {
          connection.close();
          return;
        }
        this.push(mail.bytes);
        this.push(null);
      },
    });
    try {
      await step(connection, (done) => connection.send(envelope, message, done));
      return rejections();
    } catch (cause) {
      this.#drop();
      const error = cause as SMTPError;
      const refusal = fatal();
      // After a refused sender, a server that pipelines turns down every recipient too.
      if (error.command === "MAIL FROM") throw explain(error);
      if (refusal) {
        const message = `The mail server refused ${refusal.address}: ${refusal.reply}.`;
        throw new SmtpError(message, refusal.permanent ? "permanent" : "passing");
      }
      if (error.command === "RCPT TO") return rejections();
      throw explain(error);
    }
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    if (connection && !connection.destroyed) {
      await new Promise((resolve) => {
        connection.once("end", resolve).quit();
        setTimeout(resolve, SECOND).unref();
      });
    }
    this.#drop();
  }

  #drop(): void {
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
      await step(connection, (done) =>
        connection.connect((error) => {
          if (error || !user) done(error);
          else connection.login({ user, pass }, done);
        }),
      );
    } catch (error) {
      this.#drop();
      throw explain(error as SMTPError);
    }
    return connection;
  }
}
