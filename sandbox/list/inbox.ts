import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Clock } from "../clock.ts";
import { GitDirectory } from "../plumbing/directory.ts";
import type { CommitSpec, Content } from "../plumbing/import.ts";
import { Mail } from "./mail.ts";

export interface InboxOptions {
  name: string;
  /** The list whose mail it receives. */
  address: string;
  /** public-inbox's format. Default: 2. */
  version?: 1 | 2;
  /** Prebuilt bare repositories to use as its epochs. */
  epochs?: string[];
}

/** One list's archive, laid out as public-inbox does it. */
export class Inbox {
  readonly name: string;
  readonly address: string;
  readonly version: 1 | 2;
  /** The archive's git repositories, oldest first. Version 1 of the format has only one. */
  readonly epochs: GitDirectory[];
  /** The mails that were added and not removed. */
  mails: Mail[] = [];
  readonly #history = new Map<GitDirectory, { mail: Mail; commit: CommitSpec }[]>();

  constructor(
    options: InboxOptions,
    readonly url: string,
    private readonly folder: string,
    private readonly clock: Clock,
  ) {
    ({ name: this.name, address: this.address, version: this.version = 2 } = options);
    this.epochs = (options.epochs ?? []).map((path) => new GitDirectory(path, clock));
    if (this.epochs.length === 0) this.startEpoch();
  }

  get #current(): GitDirectory {
    return this.epochs.at(-1) ?? this.startEpoch();
  }

  /** The newest commit. */
  get tip(): string {
    return this.#current.tip("master");
  }

  /** Later mails go to a new repository. */
  startEpoch(): GitDirectory {
    const epoch = GitDirectory.create(join(this.folder, `${this.epochs.length}.git`), this.clock);
    this.epochs.push(epoch);
    return epoch;
  }

  /** Archives mails, now or at a Unix time, and returns their commits. */
  add(mails: Mail | Content | (Mail | Content)[], time = this.clock.unix()): string[] {
    const added = [mails].flat().map((m) => (m instanceof Mail ? m : new Mail(Buffer.from(m))));
    this.mails = this.mails.concat(added);
    return this.#append(added.map((mail) => ({ mail, commit: this.#commit(mail, "m", time) })));
  }

  /** Removes a mail as spam is removed: by one more commit. */
  remove(mail: Mail): void {
    this.mails = this.mails.filter((other) => other !== mail);
    this.#append([{ mail, commit: this.#commit(mail, "d", this.clock.unix()) }]);
  }

  /** Rewrites history as if the mail had never come. The commits from there on cease to exist. */
  purge(mail: Mail): void {
    this.mails = this.mails.filter((other) => other !== mail);
    for (const [epoch, entries] of this.#history) {
      const kept = entries.filter((entry) => entry.mail !== mail);
      if (kept.length === entries.length) continue;
      this.#history.set(epoch, kept);
      const prebuilt = epoch.resolve(`master~${entries.length}`) ?? null;
      epoch.deleteRef("master");
      epoch.commit(
        "master",
        kept.map(({ commit }) => commit),
        prebuilt,
      );
      epoch.run(["gc", "--quiet", "--prune=now"]);
    }
  }

  #append(entries: { mail: Mail; commit: CommitSpec }[]): string[] {
    if (entries.length === 0) return [];
    const epoch = this.#current;
    this.#history.set(epoch, (this.#history.get(epoch) ?? []).concat(entries));
    return epoch.commit(
      "master",
      entries.map(({ commit }) => commit),
    );
  }

  #commit(mail: Mail, kind: "m" | "d", time: number): CommitSpec {
    const written = Date.parse(mail.header("Date") ?? "") / 1000;
    const commit = {
      message: `${kind === "m" ? mail.subject.replaceAll("\0", "") : "rm"}\n`,
      committer: `${this.name} <${this.address}>`,
      time,
      authorTime: written > 0 ? written : time,
    };
    if (this.version === 2) return { ...commit, clear: true, files: { [kind]: mail.bytes } };
    const hash = createHash("sha1").update(mail.messageId).digest("hex");
    const path = `${hash.slice(0, 2)}/${hash.slice(2)}`;
    return { ...commit, files: { [path]: kind === "m" ? mail.bytes : null } };
  }
}
