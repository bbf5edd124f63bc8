import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import type { AddressInfo, Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import type { Exchange, Failure, Traffic } from "../traffic.ts";
import { loopbackCertificate } from "./certificate.ts";
import { Mail } from "./mail.ts";

export type Security = "tls" | "starttls" | "none";

/** To drop or stall a transaction, before or after the mail is accepted, use `Traffic`. */
export class MailServer {
  readonly user = "gadget";
  readonly password = `smtp-${randomBytes(12).toString("hex")}`;
  /** The mails that were accepted, in order. */
  readonly mails: Mail[] = [];
  security: Security = "none";
  port = 0;
  connections = 0;
  /** Accept connections, but never greet. */
  silent = false;
  /** Return an SMTP code to refuse a recipient. */
  refuseRecipient: (address: string) => number | undefined = () => undefined;
  /** Return an SMTP code to refuse a mail at its end. */
  refuseMail: (mail: Mail) => number | undefined = () => undefined;
  /** The text that follows the code from `refuseMail`. */
  refusalText?: string;
  /** If set, the only login is XOAUTH2, with a token for which this returns true. */
  acceptToken?: (token: string) => boolean;
  /** Plays a provider: returns the mail as it goes on, and the text after the 250 that accepts it. */
  rewrite?: (mail: Mail) => { mail: Mail; answer?: string };

  #server?: SMTPServer;
  readonly #sockets = new Map<number | undefined, Socket>();

  constructor(
    private readonly traffic: Traffic,
    /** Holds the certificate, for NODE_EXTRA_CA_CERTS, unless `security` is "none". */
    readonly certificateFile: string,
  ) {}

  /** Starts the server, or starts it again in another mode. */
  async listen(security: Security): Promise<void> {
    await this.close();
    const certificate = security === "none" ? undefined : loopbackCertificate();
    if (certificate) writeFileSync(this.certificateFile, certificate.cert);
    const server = new SMTPServer({
      ...certificate,
      secure: security === "tls",
      disabledCommands: security === "starttls" ? [] : ["STARTTLS"],
      allowInsecureAuth: security === "none",
      disableReverseLookup: true,
      onConnect: (_, done) => {
        if (!this.silent) done();
      },
      authMethods: ["PLAIN", "LOGIN", "XOAUTH2"],
      onAuth: ({ username, password, accessToken = "" }, _, done) => {
        const isValid = this.acceptToken?.(accessToken) ?? password === this.password;
        if (username === this.user && isValid) done(null, { user: username });
        else done(refusal(535, "Username and password not accepted"));
      },
      onRcptTo: ({ address }, _, done) => {
        const code = this.refuseRecipient(address);
        done(code ? refusal(code, `Recipient refused: ${address}`) : undefined);
      },
      onData: (stream, { envelope, remotePort }, done) => {
        const from = envelope.mailFrom ? envelope.mailFrom.address : "";
        const to = envelope.rcptTo.map(({ address }) => address);
        let answer: string | undefined;
        const receive = (raw: Buffer) => {
          const mail = new Mail(raw, { from, to });
          const rewritten = this.rewrite?.(mail);
          answer = rewritten?.answer;
          return this.#receive(rewritten?.mail ?? mail);
        };
        const finish = (failure?: Failure) => {
          if (failure === "drop") this.#sockets.get(remotePort)?.destroy();
          else done(failure && refusal(failure.status, failure.message ?? "Mail refused"), answer);
        };
        buffer(stream)
          .then(receive)
          .then(finish, () => finish("drop"));
      },
    });
    // Errors are expected: tests kill clients, and let them reject the certificate.
    server.on("error", () => undefined);
    server.server.on("connection", (socket: Socket) => {
      this.connections++;
      this.#sockets.set(socket.remotePort, socket.setNoDelay());
    });
    await once(server.server.listen(0, "127.0.0.1"), "listening");
    this.port = (server.server.address() as AddressInfo).port;
    this.security = security;
    this.#server = server;
  }

  async close(): Promise<void> {
    if (!this.#server) return;
    const closed = once(this.#server.server.close(), "close");
    this.#server = undefined;
    for (const socket of this.#sockets.values()) socket.destroy();
    await closed;
  }

  /** The inputs that point handle-comment at this server. */
  get inputs(): Record<string, string> {
    return {
      "smtp-host": "127.0.0.1",
      "smtp-port": String(this.port),
      "smtp-security": this.security,
      "smtp-user": this.user,
      "smtp-pass": this.password,
    };
  }

  async #receive(mail: Mail): Promise<Failure | undefined> {
    const exchange: Exchange = {
      service: "smtp",
      method: "MAIL",
      path: mail.messageId,
      write: true,
      bytesIn: mail.raw.length,
      bytesOut: 0,
    };
    let failure = await this.traffic.before(exchange);
    const code = failure ? undefined : this.refuseMail(mail);
    if (code) failure = { status: code, message: this.refusalText };
    if (!failure) {
      this.mails.push(mail);
      failure = await this.traffic.after(exchange);
    }
    if (failure !== "drop") exchange.status = failure?.status ?? 250;
    return failure;
  }
}

function refusal(responseCode: number, message: string): Error {
  return Object.assign(new Error(message), { responseCode });
}
