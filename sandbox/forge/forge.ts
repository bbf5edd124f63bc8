import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { CacheService } from "../cache.ts";
import type { Clock } from "../clock.ts";
import { GitDirectory } from "../plumbing/directory.ts";
import type { CommitSpec } from "../plumbing/import.ts";
import { LoopbackServer } from "../http.ts";
import type { Traffic } from "../traffic.ts";
import { Api, API_ROOT } from "./api.ts";
import { BaseRepository } from "./base-repository.ts";
import { prepareGit } from "./git-hosting.ts";
import type { Token, User } from "./model.ts";
import { Pull, type PullFields } from "./pull.ts";
import type { Repository } from "./repository.ts";

export interface RepositoryOptions {
  defaultBranch?: string;
  /** A prebuilt bare repository, which is used in place. */
  path?: string;
  /** Makes it a fork, which sees all of the parent's objects but has none of its refs. */
  parent?: Repository;
}

export interface PullOptions extends Partial<Omit<PullFields, "author">> {
  author: string;
  /** The commits to create on top of `head`, which is by default the tip of the base. */
  commits?: CommitSpec[];
}

/** A stand-in for GitHub: accounts and repositories, served by REST and by git over HTTP. */
export class Forge {
  readonly server: LoopbackServer;
  readonly api: Api = new Api(this);
  readonly users: User[] = [];
  readonly tokens: Token[] = [];
  readonly repositories: Repository[] = [];
  readonly actionsBot: User;
  #lastId = 1000;

  constructor(
    readonly folder: string,
    traffic: Traffic,
    readonly clock: Clock,
  ) {
    this.server = new LoopbackServer(traffic, clock);
    this.actionsBot = this.addUser({ id: 41898282, login: "github-actions[bot]", type: "Bot" });
  }

  listen(cache: CacheService): Promise<void> {
    return this.server.listen((request, url) => {
      if (url.pathname.startsWith(`${API_ROOT}/`)) return this.api.prepare(request, url);
      if (/^\/(_cache|twirp)\//.test(url.pathname)) return cache.prepare(request, url);
      return prepareGit(this, request, url);
    });
  }

  get url(): string {
    return this.server.origin;
  }

  get apiUrl(): string {
    return this.url + API_ROOT;
  }

  nextId(): number {
    return ++this.#lastId;
  }

  addUser(fields: Pick<User, "login"> & Partial<User>): User {
    const verifiedEmails = fields.email ? [fields.email] : [];
    const defaults = { name: null, email: null, verifiedEmails, type: "User" as const };
    const user = { id: this.nextId(), ...defaults, ...fields };
    this.users.push(user);
    return user;
  }

  findUser(login: string): User | undefined {
    return this.users.find((user) => user.login.toLowerCase() === login.toLowerCase());
  }

  user(login: string): User {
    const user = this.findUser(login);
    if (!user) throw new Error(`The sandbox has no user "${login}". Add one with forge.addUser().`);
    return user;
  }

  /** Returns `Name <address>`, as it appears in the user's commits. */
  identity(who: string | User): string {
    const { login, name, verifiedEmails } = typeof who === "string" ? this.user(who) : who;
    return `${name ?? login} <${verifiedEmails[0] ?? `${login}@users.noreply.github.com`}>`;
  }

  /** Creates a personal token, or an App's token if the login ends in `[bot]`. */
  addToken(login: string, fields: Partial<Omit<Token, "user">> = {}): Token {
    const type = login.endsWith("[bot]") ? "Bot" : "User";
    const user = this.findUser(login) ?? this.addUser({ login, type });
    const token = {
      value: `${type === "Bot" ? "ghs" : "ghp"}_${randomBytes(18).toString("hex")}`,
      user,
      repositories: this.repositories.map(({ name }) => name),
      workflows: user !== this.actionsBot,
      limit: user === this.actionsBot ? 1000 : 5000,
      used: 0,
      reset: 0,
      ...fields,
    };
    this.tokens.push(token);
    return token;
  }

  findToken(value: string | undefined): Token | undefined {
    return this.tokens.find((token) => token.value === value);
  }

  addRepository(name: string, options: RepositoryOptions = {}): Repository {
    const { parent, path, defaultBranch: branch = parent?.defaultBranch ?? "master" } = options;
    const git = path
      ? new GitDirectory(path, this.clock)
      : GitDirectory.create(join(this.folder, `${name}.git`), this.clock, { branch });
    if (parent) git.borrowObjects(parent.git);
    const repository = new BaseRepository<Pull>(this, name, git, branch, parent);
    this.repositories.push(repository);
    return repository;
  }

  findRepository(name: string): Repository | undefined {
    const matches = (other: string) => other.toLowerCase() === name.toLowerCase();
    return (
      this.repositories.find((other) => matches(other.name)) ??
      this.repositories.find((other) => other.formerNames.some(matches))
    );
  }

  /** Renames or transfers a repository. Its ID stays, and its old name still leads to it. */
  renameRepository(repository: Repository, name: string): void {
    for (const { repositories } of this.tokens) {
      if (repositories.includes(repository.name)) repositories.push(name);
    }
    const oldUrl = repository.url;
    repository.formerNames.push(repository.name);
    repository.name = name;
    for (const { comments, reviewComments, reviews } of repository.pulls) {
      for (const posted of [...comments, ...reviewComments, ...reviews]) {
        posted.url = posted.url.replace(oldUrl, repository.url);
      }
    }
  }

  /** Deletes a repository. Pull requests from it remain, without a head repository. */
  deleteRepository(repository: Repository): void {
    this.repositories.splice(this.repositories.indexOf(repository), 1);
    for (const pull of this.pulls) {
      if (pull.headRepository === repository) pull.headRepository = null;
    }
  }

  get pulls(): Pull[] {
    return this.repositories.flatMap((repository) => repository.pulls);
  }

  /** Opens a pull request. With `baseSha` and `head` and no `commits`, it starts no git process. */
  openPull(repository: Repository, { commits = [], ...options }: PullOptions): Pull {
    const author = this.user(options.author);
    const number = options.number ?? repository.nextNumber();
    const base = options.base ?? repository.defaultBranch;
    const baseSha = options.baseSha ?? repository.git.tip(base);
    const start = options.head ?? baseSha;
    const specs = commits.map((commit) => ({ author: this.identity(author), ...commit }));
    const ids = specs.length ? repository.git.commit(`refs/pull/${number}/head`, specs, start) : [];
    const pull = new Pull(repository, {
      title: `Pull request ${number}`,
      body: null,
      draft: false,
      branch: `topic-${number}`,
      ...options,
      headRepository:
        options.headRepository === undefined
          ? this.#fork(repository, author)
          : options.headRepository,
      author,
      number,
      base,
      baseSha,
      head: ids.at(-1) ?? start,
    });
    repository.pulls.push(pull);
    return pull;
  }

  #fork(parent: Repository, user: User): Repository {
    const name = parent.name.replace(/^[^/]+/, user.login);
    const fork = this.findRepository(name) ?? this.addRepository(name, { parent });
    if (fork !== parent && fork.parent !== parent) fork.git.borrowObjects(parent.git);
    return fork;
  }
}
