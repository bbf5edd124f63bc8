// Runs Debian's Mailman 3 with its default settings, and its files in a temporary folder.
// Starting it takes seconds, so a test file starts it once and gives each test a list of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { SMTPServer } from "smtp-server";
import { Mail } from "../../sandbox/list/mail.ts";
import { PYTHON } from "./packages.ts";

const SCRIPT = fileURLToPath(new URL("run-mailman.py", import.meta.url));

export class Mailman {
  /** Every mail that Mailman has sent, with a Return-Path header as a mail server adds it. */
  readonly sent: Mail[] = [];
  /** Called for each of those mails, for example to put it into a Dovecot inbox. */
  onMail: (mail: Mail) => void = () => {};
  readonly #folder = mkdtempSync(join(tmpdir(), "mailman-"));
  readonly #smtp = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 1,
    onData: async (stream, { envelope }, done) => {
      const from = envelope.mailFrom.address;
      const raw = Buffer.concat([Buffer.from(`Return-Path: <${from}>\r\n`), await buffer(stream)]);
      const mail = new Mail(raw, { from, to: envelope.rcptTo.map(({ address }) => address) });
      this.sent.push(mail);
      this.onMail(mail);
      done();
    },
  });
  #process;
  #answers;

  /** `moreConfig` is added to mailman.cfg, for example to enable an archiver. */
  async start(moreConfig = ""): Promise<void> {
    await once(this.#smtp.server.listen(0, "127.0.0.1"), "listening");
    const { port } = this.#smtp.server.address() as AddressInfo;
    const file = join(this.#folder, "mailman.cfg");
    const settings = [
      "[mailman]\nlayout: here",
      `[mta]\nincoming: mailman.mta.null.NullMTA\nsmtp_host: 127.0.0.1\nsmtp_port: ${port}`,
      // Otherwise the DMARC check would download this list.
      "[dmarc]\norg_domain_data_url: file:///dev/null",
    ];
    writeFileSync(file, `${[...settings, moreConfig].join("\n")}\n`);
    this.#process = spawn(PYTHON, [SCRIPT, file], {
      cwd: this.#folder,
      env: { PATH: process.env.PATH, HOME: this.#folder, LC_ALL: "C.UTF-8" },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.#process.stdin.on("error", () => {});
    this.#answers = createInterface(this.#process.stdout)[Symbol.asyncIterator]();
  }

  async stop(): Promise<void> {
    const child = this.#process;
    if (child?.exitCode === null) await Promise.all([once(child, "exit"), child.kill("SIGKILL")]);
    await new Promise((resolve) => this.#smtp.close(resolve));
    rmSync(this.#folder, { recursive: true, force: true });
  }

  /** Creates a list. `settings` has the names of Mailman's API, such as `default_member_action`. */
  async createList(address: string, members: string[], settings = {}): Promise<void> {
    await this.#call("create", address, members);
    await this.#call("configure", address, settings);
  }

  /** Hands mails to a list, and returns all that Mailman sends as a result. */
  async post(address: string, mails: Mail[]): Promise<Mail[]> {
    const before = this.sent.length;
    for (const mail of mails) {
      const sender = mail.envelope.from || mail.addresses("From")[0];
      await this.#call("post", address, sender, mail.raw.toString("base64"));
    }
    return this.sent.slice(before);
  }

  /** Decides on all mails that the list holds, as its moderator. */
  async moderate(address: string, action: "accept" | "reject" | "discard", reason = "") {
    await this.#call("moderate", address, action, reason);
  }

  async #call(...request: unknown[]): Promise<unknown> {
    this.#process.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await this.#answers.next();
    if (done) throw new Error("Mailman has ended. Its error is printed above.");
    return JSON.parse(value);
  }
}
