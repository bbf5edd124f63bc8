import { cpSync, mkdtempSync, realpathSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { CacheService, VERSION_2_HOST } from "./cache.ts";
import { Clock } from "./clock.ts";
import { Forge, type PullOptions } from "./forge/forge.ts";
import type { Comment, Token } from "./forge/model.ts";
import type { Actor, Pull } from "./forge/pull.ts";
import type { Repository } from "./forge/repository.ts";
import type { CommitInfo } from "./plumbing/directory.ts";
import type { CommitSpec } from "./plumbing/import.ts";
import { WorkTree } from "./plumbing/work-tree.ts";
import { Archive } from "./list/archive.ts";
import type { Inbox, InboxOptions } from "./list/inbox.ts";
import { compose, type Draft, type Mail, mailbox } from "./list/mail.ts";
import { Patchwork } from "./list/patchwork.ts";
import { MailServer } from "./list/smtp.ts";
import { Maintainer } from "./maintainer.ts";
import { cleanCommits, firstCommit, LIST, PEOPLE, SENDER } from "./project.ts";
import { StateNotes } from "./state.ts";
import { Traffic } from "./traffic.ts";
import {
  type ActionName,
  commentPayload,
  pullPayload,
  type Running,
  type RunOptions,
  Workflows,
} from "./workflows.ts";

export interface SandboxOptions {
  /** The suite's folder, which holds `actions/` and `dist/`. */
  root: string;
  /** Prebuilt bare repositories to use instead of the small project. The sandbox writes to them. */
  prebuilt?: { mirror?: string; upstream?: string; topics?: string };
  inbox?: Partial<InboxOptions>;
  /** The allow list. Default: carl. If it is empty, the sandbox starts without a state. */
  allowed?: string[];
}

export interface OpenOptions extends Partial<Omit<PullOptions, "commits">> {
  /** The commits, or how many clean ones to make up. Default: 2, or none if `head` is given. */
  commits?: CommitSpec[] | number;
  /** Default: the mirror. */
  repository?: Repository;
}

type Settings = Record<string, unknown>;

const BRANCHES = ["seen", "next", "master"];

/**
 * A forge, a mail server and a list archive on loopback, with a small project on them and a runner
 * for the suite's actions. The people are in project.ts.
 */
export class Sandbox {
  readonly mirror: Repository;
  /** Has `master`, `next` and `seen`. */
  readonly upstream: Repository;
  /** The maintainer's repository of topic branches. */
  readonly topics: Repository;
  /** `${{ github.token }}`, which can write to the mirror alone. */
  readonly token: Token;
  readonly inbox: Inbox;
  readonly state: StateNotes;
  readonly maintainer: Maintainer;
  readonly workflows: Workflows;
  /** Given to every run as its `config` input. */
  config: Settings | undefined;
  readonly #delivered = new Set<Mail>();
  readonly #workTrees = new Map<Repository, WorkTree>();

  readonly folder: string;
  readonly clock: Clock;
  readonly traffic: Traffic;
  readonly forge: Forge;
  readonly smtp: MailServer;
  readonly archive: Archive;
  /** Runs use it only after `configure({ patchwork: sandbox.patchwork.settings })`. */
  readonly patchwork: Patchwork;
  readonly cache: CacheService;

  static async create(options: SandboxOptions): Promise<Sandbox> {
    return new Sandbox(await startServers(), options);
  }

  private constructor(servers: Servers, options: SandboxOptions) {
    ({ folder: this.folder, clock: this.clock, traffic: this.traffic } = servers);
    ({ forge: this.forge, smtp: this.smtp, archive: this.archive, cache: this.cache } = servers);
    this.patchwork = servers.patchwork;
    const { forge } = servers;
    const { prebuilt = {}, allowed = ["carl"] } = options;

    for (const person of Object.values(PEOPLE)) forge.addUser(person);
    this.upstream = forge.addRepository("teapot/teapot", { path: prebuilt.upstream });
    this.mirror = forge.addRepository("gadget/teapot", { path: prebuilt.mirror });
    this.topics = forge.addRepository("mia/teapot", {
      path: prebuilt.topics,
      parent: this.upstream,
    });
    for (const { collaborators } of [this.mirror, this.upstream]) collaborators.set("mia", "admin");
    if (!prebuilt.upstream) this.#startProject(!prebuilt.mirror);
    this.token = forge.addToken(forge.actionsBot.login, { repositories: [this.mirror.name] });

    this.inbox = this.archive.addInbox({ name: "teapot", address: LIST.address, ...options.inbox });
    this.state = new StateNotes(this.mirror.git);
    if (allowed.length > 0 && !prebuilt.mirror) this.state.set("", { allowedUsers: allowed });
    this.maintainer = new Maintainer(this.upstream, this.topics, () =>
      this.workTree(this.upstream),
    );
    this.workflows = new Workflows(this, options.root);
    this.config = {
      list: { ...LIST, archive: this.inbox.url },
      sender: SENDER,
      upstream: {
        repository: this.upstream.name,
        branches: BRANCHES,
        closing: ["master"],
        topics: this.topics.name,
      },
    };
  }

  /**
   * Offers the cache as github.com does, in version 2. This changes the host name in the forge's
   * URLs, so call it before the first pull request is opened.
   */
  enableCache(): void {
    const { server } = this.forge;
    server.origin = server.origin.replace("127.0.0.1", VERSION_2_HOST);
    this.cache.enabled = true;
  }

  async dispose(): Promise<void> {
    await this.workflows.killAll();
    const servers = [this.forge.server, this.archive.server, this.patchwork.server, this.smtp];
    await Promise.all(servers.map((server) => server.close()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** What a process needs to find the forge and to trust the mail server. It holds no token. */
  get env(): Record<string, string> {
    return {
      GITHUB_SERVER_URL: this.forge.url,
      GITHUB_API_URL: this.forge.apiUrl,
      GITHUB_REPOSITORY: this.mirror.name,
      GITHUB_REPOSITORY_ID: String(this.mirror.id),
      ...(this.smtp.security !== "none" && { NODE_EXTRA_CA_CERTS: this.smtp.certificateFile }),
    };
  }

  /** Merges settings into the configuration. Lists are replaced, and undefined removes a key. */
  configure(settings: Settings): void {
    this.config = merge(this.config, settings) as Settings;
  }

  /** Moves the configuration from the input to a file on `branch`, the new default branch. */
  commitConfig(branch = this.mirror.defaultBranch): void {
    const { git, defaultBranch } = this.mirror;
    const files = { ".github/gitgitgadget.yml": stringify(this.config) };
    const parent = git.resolve(branch) ?? git.tip(defaultBranch);
    git.commit(branch, [{ message: "Configure GitGitGadget\n", files }], parent);
    this.mirror.defaultBranch = branch;
    this.config = undefined;
  }

  /** Commits that pass lint; see `cleanCommits`. */
  commits(count: number, { author = "carl", topic = "recipe" } = {}): CommitSpec[] {
    return cleanCommits(count, this.forge.identity(author), topic);
  }

  /** Opens a pull request, by carl and against `master` unless told otherwise. No action runs. */
  openPull({ repository = this.mirror, author = "carl", ...options }: OpenOptions = {}): Pull {
    const { commits = options.head ? [] : 2 } = options;
    const opened = this.forge.pulls.length;
    const topic = opened === 0 ? "recipe" : `recipe${opened + 1}`;
    return this.forge.openPull(repository, {
      title: "Write down the recipes",
      body: "So far they were passed on by word of mouth.",
      base: "master",
      ...options,
      author,
      commits: typeof commits === "number" ? this.commits(commits, { author, topic }) : commits,
    });
  }

  /** Runs an action, by default on its schedule. */
  run(action: ActionName, options: RunOptions = {}): Running {
    return this.workflows.start(action, options);
  }

  /** Comments, as the author unless `by` says otherwise, and runs handle-comment on the event. */
  command(pull: Pull, body: string, options: RunOptions & { by?: Actor } = {}): Running {
    return this.commentEvent(pull, pull.comment(body, options.by), options);
  }

  /** Runs handle-comment on the event of a comment that is already there. */
  commentEvent(pull: Pull, comment: Comment, options: RunOptions = {}): Running {
    const payload = commentPayload(pull, comment);
    return this.run("handle-comment", { event: "issue_comment", payload, ...options });
  }

  /** Runs handle-push on an event: `opened`, `synchronize`, `edited` and so on. */
  pushEvent(pull: Pull, action = "synchronize", options: RunOptions = {}): Running {
    const payload = pullPayload(pull, action);
    return this.run("handle-push", { event: "pull_request_target", payload, ...options });
  }

  /**
   * Acts as the mailing list: archives the mails sent to it since the last call, and returns them.
   */
  deliver(mails = this.smtp.mails): Mail[] {
    const fresh = mails.filter((mail) => !this.#delivered.has(mail));
    for (const mail of fresh) this.#delivered.add(mail);
    return this.archive.inboxes.flatMap((inbox) => {
      const received = fresh.filter((mail) => mail.envelope.to.includes(inbox.address));
      inbox.add(received);
      return received;
    });
  }

  /** Writes a mail, by Remy unless the draft says otherwise, without archiving it. */
  compose(draft: Draft | string, parent?: Mail): Mail {
    const defaults = {
      From: this.forge.identity("remy"),
      To: this.inbox.address,
      Subject: "Tea time",
      Date: this.clock.now().toUTCString().replace("GMT", "+0000"),
      "Message-ID": `<mail-${this.forge.nextId()}@example.net>`,
    };
    return compose(typeof draft === "string" ? { text: draft } : draft, defaults, parent);
  }

  /** Puts a mail that starts a thread into the archive. */
  post(draft: Draft | string, inbox = this.inbox): Mail {
    const mail = this.compose(draft);
    inbox.add(mail);
    return mail;
  }

  /** Puts a reply-to-all mail into the archive. Call `deliver` to archive its parent. */
  reply(parent: Mail, draft: Draft | string, inbox = this.inbox): Mail {
    const mail = this.compose(draft, parent);
    inbox.add(mail);
    return mail;
  }

  /** The commits that plain `git am` makes of the patches, on the pull request's merge base. */
  gitAm(pull: Pull, mails: Mail[]): CommitInfo[] {
    const base = pull.repository.git.run(["merge-base", pull.baseSha, pull.head]);
    return this.workTree(pull.repository).commitWith(base, ["am", "--quiet"], mailbox(mails));
  }

  /** A checkout for making commits in a repository with any git command. */
  workTree(repository: Repository): WorkTree {
    const path = join(this.folder, "checkouts", repository.name);
    const workTree = this.#workTrees.get(repository) ?? new WorkTree(path, repository.git);
    this.#workTrees.set(repository, workTree);
    return workTree;
  }

  #startProject(withMirror: boolean): void {
    const { git } = this.upstream;
    const [root = ""] = git.commit("master", [firstCommit(this.clock.unix())], null);
    for (const branch of BRANCHES) git.setRef(branch, root);
    this.topics.git.setRef("master", root);
    if (!withMirror) return;
    cpSync(git.objects, this.mirror.git.objects, { recursive: true });
    this.mirror.git.setRef("master", root);
  }
}

type Servers = Awaited<ReturnType<typeof startServers>>;

async function startServers() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "gitgitgadget-sandbox-")));
  const [clock, traffic, cache] = [new Clock(), new Traffic(), new CacheService()];
  const forge = new Forge(join(folder, "forge"), traffic, clock);
  const archive = new Archive(join(folder, "archive"), traffic, clock);
  const smtp = new MailServer(traffic, join(folder, "smtp.pem"));
  const patchwork = new Patchwork(traffic, clock, LIST.address);
  await Promise.all([
    forge.listen(cache),
    archive.listen(),
    patchwork.listen(),
    smtp.listen("none"),
  ]);
  return { folder, clock, traffic, cache, forge, archive, patchwork, smtp };
}

function merge(base: unknown, change: unknown): unknown {
  if (!isSettings(base) || !isSettings(change)) return change;
  const changed = Object.entries(change).map(([key, value]) => [key, merge(base[key], value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

function isSettings(value: unknown): value is Settings {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
