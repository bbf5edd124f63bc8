// Runs Debian's Dovecot on loopback, with its files in a temporary folder. The benchmark uses it too.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PASSWORD = "imap-password-of-the-test";
const NOBODY = 65_534;
const isRoot = process.getuid?.() === 0;
/** Dovecot refuses to read mail as root, so root runs it as "nobody". */
const ACCOUNT = isRoot ? { uid: NOBODY, gid: NOBODY, username: "nobody" } : userInfo();

/** Runs Dovecot until standard input closes, which also happens if the test's process is killed. */
const SUPERVISOR = '/usr/sbin/dovecot -F -c "$1" & read -r _; kill $!; wait';

const configuration = (folder: string) => `
base_dir = ${folder}/run
state_dir = ${folder}/state
log_path = ${folder}/log
protocols = imap
ssl = no
disable_plaintext_auth = no
# With the static passdb, the password is also the one valid access token.
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
default_internal_user = ${ACCOUNT.username}
default_login_user = ${ACCOUNT.username}
default_internal_group = ${execFileSync("id", ["-gn", ACCOUNT.username]).toString().trim()}
first_valid_uid = 1
first_valid_gid = 0
mail_location = maildir:${folder}/mail/%u
mail_fsync = never
passdb {
  driver = static
  args = password=${PASSWORD}
}
userdb {
  driver = static
  args = uid=${ACCOUNT.uid} gid=${ACCOUNT.gid} home=${folder}/mail/%u
}
service anvil {
  chroot =
  unix_listener anvil-auth-penalty {
    mode = 0
  }
}
service imap-login {
  chroot =
  inet_listener imap {
    port = 0
  }
  unix_listener ${folder}/imap.socket {
  }
}
`;

function makeFolder(path: string): void {
  fs.mkdirSync(path, { recursive: true });
  fs.chownSync(path, ACCOUNT.uid, ACCOUNT.gid);
}

/** One account's inbox. The test writes its Maildir directly, as a mail server would. */
export class Maildir {
  readonly #names = new Map<Buffer, string>();
  #count = 0;

  constructor(private readonly path: string) {
    for (const folder of ["", "cur", "new", "tmp"]) makeFolder(join(path, folder));
  }

  /** Delivers a mail. `time` becomes its time of arrival, in milliseconds. */
  add(bytes: Buffer, time = Date.now()): void {
    // Dovecot numbers new mails in the order of their names.
    const name = `${1_000_000_000 + ++this.#count}.mail`;
    const file = join(this.path, "new", name);
    fs.writeFileSync(file, bytes);
    fs.chownSync(file, ACCOUNT.uid, ACCOUNT.gid);
    fs.utimesSync(file, time / 1000, time / 1000);
    this.#names.set(bytes, name);
  }

  remove(bytes: Buffer): void {
    const name = this.#names.get(bytes) ?? "no such mail";
    for (const file of this.files().filter((path) => path.includes(name))) fs.rmSync(file);
  }

  /** The paths of the mails. A path changes if a client sets a flag, such as "seen". */
  files(): string[] {
    return ["new", "cur"].flatMap((folder) =>
      fs.readdirSync(join(this.path, folder)).map((name) => join(this.path, folder, name)),
    );
  }

  /** Deletes Dovecot's index, so that the mails get new UIDs under a new UIDVALIDITY. */
  renumber(): void {
    const index = fs.readdirSync(this.path).filter((name) => /^dovecot(\.|-uidlist)/.test(name));
    for (const name of index) fs.rmSync(join(this.path, name));
  }
}

/** Dovecot behind a TCP relay, which records the commands and can simulate an outage. */
export class Dovecot {
  /** The commands that clients have sent, without their tags. */
  commands: string[] = [];
  /** While this is set, every new connection is dropped. */
  isDown = false;
  // A socket needs a short path, and "nobody" may not be able to enter the folder in TMPDIR.
  readonly #folder = fs.mkdtempSync("/tmp/dovecot-");
  readonly #socketPath = join(this.#folder, "imap.socket");
  readonly #relay = createServer((client) => this.#forward(client));
  readonly #inboxes = new Map<string, Maildir>();
  readonly #clients = new Set<Socket>();
  #process: ChildProcess | undefined;

  async start(): Promise<void> {
    const folder = this.#folder;
    for (const path of [folder, join(folder, "mail")]) makeFolder(path);
    const file = join(folder, "dovecot.conf");
    fs.writeFileSync(file, configuration(folder));
    this.#process = spawn("sh", ["-c", SUPERVISOR, "sh", file], {
      ...(isRoot && { uid: NOBODY, gid: NOBODY }),
      cwd: folder,
      stdio: ["pipe", "ignore", "inherit"],
    });
    await once(this.#relay.listen(0, "127.0.0.1"), "listening");
    for (let attempt = 0; !fs.existsSync(this.#socketPath); attempt++) {
      if (attempt > 600) throw new Error("Dovecot did not start. These tests need version 2.3.");
      await sleep(50);
    }
  }

  async stop(): Promise<void> {
    this.#relay.close();
    for (const client of this.#clients) client.destroy();
    const child = this.#process;
    if (child?.exitCode === null) await Promise.all([once(child, "exit"), child.stdin?.end()]);
    fs.rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The inbox of an account. Every name is an account. */
  inbox(user: string): Maildir {
    const inbox = this.#inboxes.get(user) ?? new Maildir(join(this.#folder, "mail", user));
    this.#inboxes.set(user, inbox);
    return inbox;
  }

  /** The inputs that point mirror-mailing-list at an account. */
  inputs(user: string): Record<string, string> {
    return {
      "imap-host": "127.0.0.1",
      "imap-port": String((this.#relay.address() as AddressInfo).port),
      "imap-security": "none",
      "imap-user": user,
      "imap-pass": PASSWORD,
    };
  }

  /** The commands that the last client sent after it had logged in. */
  get commandsAfterLogin(): string[] {
    const login = this.commands.findLastIndex((line) => /^(?:AUTHENTICATE|LOGIN) /.test(line));
    return this.commands.slice(login + 1);
  }

  #forward(client: Socket): void {
    if (this.isDown) return void client.destroy();
    const server = connect(this.#socketPath);
    this.#clients.add(client.setNoDelay());
    client.on("data", (data) => {
      this.commands.push(...(data.toString().match(/(?<=^\w+ )[A-Z].*/gm) ?? []));
    });
    client.on("error", () => undefined).on("close", () => server.destroy());
    server.on("error", () => client.destroy());
    client.pipe(server).pipe(client);
  }
}
