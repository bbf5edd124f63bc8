// Runs Debian's public-inbox and b4 in a sandbox's folder. Both know no host but 127.0.0.1.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { Mail } from "../../sandbox/list/mail.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { expect, LIST, test as base } from "../support/sandbox.ts";
import { hasPackages } from "./packages.ts";

const isUsable = hasPackages(
  "public-inbox",
  "libplack-perl",
  "libdbd-sqlite3-perl",
  "libsearch-xapian-perl",
  "b4",
);

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** The list's archive, kept by public-inbox and read by b4. */
export class RealList {
  url = "";
  readonly #home: string;
  readonly #env: NodeJS.ProcessEnv;
  #stop = async () => {};
  #downloads = 0;

  constructor(private readonly sandbox: Sandbox) {
    this.#home = join(sandbox.folder, "real");
    mkdirSync(this.#home);
    this.#env = {
      PATH: process.env.PATH,
      HOME: this.#home,
      LC_ALL: "C.UTF-8",
      GIT_CONFIG_NOSYSTEM: "1",
      PI_CONFIG: join(this.#home, "inboxes"),
      ORIGINAL_RECIPIENT: LIST.address,
    };
  }

  /** Makes an empty inbox of that format, serves it, and points the actions at it. */
  async start(format: 1 | 2): Promise<void> {
    const host = `127.0.0.1:${await freePort()}`;
    this.url = `http://${host}/teapot/`;
    const place = ["teapot", join(this.#home, "teapot"), this.url, LIST.address];
    await this.#run("public-inbox-init", [`-V${format}`, "--indexlevel=basic", ...place]);
    appendFileSync(join(this.#home, "inboxes"), "[publicinboxmda]\nspamcheck = none\n");
    this.#configureB4();

    const server = spawn("public-inbox-httpd", ["-W0", "-l", `http://${host}`], { env: this.#env });
    const ended = once(server, "exit");
    this.#stop = async () => {
      server.kill("SIGKILL");
      await ended;
    };
    // Its first words say that it has bound the port, or why it could not.
    const [greeting] = await Promise.race([once(server.stderr, "data"), ended]);
    expect(String(greeting)).toContain(`bound http://${host}`);
    this.sandbox.configure({ list: { archive: this.url } });
  }

  stop(): Promise<void> {
    return this.#stop();
  }

  async deliver(mails: Mail[]): Promise<void> {
    for (const { bytes } of mails) await this.#run("public-inbox-mda", [], bytes);
  }

  async reply(parent: Mail, draft: Parameters<Sandbox["compose"]>[0]): Promise<Mail> {
    const mail = this.sandbox.compose(draft, parent);
    await this.deliver([mail]);
    return mail;
  }

  /** Adds a commit that deletes the mail. */
  async remove(mail: Mail): Promise<void> {
    await this.#run("public-inbox-learn", ["rm"], mail.bytes);
  }

  /** Rewrites the archive's history without the mail. */
  async purge(mail: Mail): Promise<void> {
    await this.#run("public-inbox-purge", ["--all"], mail.bytes);
  }

  /** The patches that `b4 am` makes of one version in a mail's thread, and what it says. */
  async b4Am(mail: Mail, version: number): Promise<{ patches: Mail[]; log: string }> {
    const out = join(this.#home, `download-${++this.#downloads}`);
    mkdirSync(out);
    const options = ["--no-cache", "--apply-cover-trailers", "--no-cover", "--no-partial-reroll"];
    const what = ["--use-version", String(version), "--outdir", out, mail.messageId];
    const log = await this.#run("b4", ["--no-stdin", "am", ...options, ...what]);
    const [mbox = ""] = readdirSync(out).map((name) => readFileSync(join(out, name), "utf8"));
    const patches = mbox.split(/^From \S+ \w{3} \w{3} .*\n/m).slice(1);
    return { patches: patches.map((text) => new Mail(Buffer.from(text))), log };
  }

  #configureB4(): void {
    const settings = [
      "[user]\nname = Mia Moreau\nemail = mia@example.org",
      "[b4]\nattestation-policy = off\nattestation-check-dkim = no",
      ...["midmask", "linkmask"].map((name) => `${name} = ${this.url}%s`),
      `searchmask = ${this.url}?x=m&t=1&q=%s\n`,
    ];
    writeFileSync(join(this.#home, ".gitconfig"), settings.join("\n"));
  }

  async #run(command: string, args: string[], input?: Buffer): Promise<string> {
    const running = promisify(execFile)(command, args, { env: this.#env, cwd: this.#home });
    running.child.stdin?.end(input);
    return (await running).stderr;
  }
}

export const test = base.extend<{ list: RealList }>({
  list: async ({ sandbox, skip }, use) => {
    skip(!isUsable);
    const list = new RealList(sandbox);
    try {
      await use(list);
    } finally {
      await list.stop();
    }
  },
});
