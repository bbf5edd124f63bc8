import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Clock } from "../clock.ts";
import type { GitDirectory } from "../plumbing/directory.ts";
import { readGitRequest, serveGit } from "../plumbing/smart-http.ts";
import { type Answer, LoopbackServer, type Prepared } from "../http.ts";
import type { Traffic } from "../traffic.ts";
import { Inbox, type InboxOptions } from "./inbox.ts";

const NOT_FOUND: Answer = { status: 404, body: "Not Found\n" };

/** A public-inbox server, on a port of its own: it is not GitHub, and must get no token. */
export class Archive {
  readonly server: LoopbackServer;
  readonly inboxes: Inbox[] = [];
  servesManifest = true;
  /** public-inbox does not turn partial clones on by itself. */
  allowsFilters = false;

  constructor(
    private readonly folder: string,
    private readonly traffic: Traffic,
    private readonly clock: Clock,
  ) {
    this.server = new LoopbackServer(traffic, clock);
  }

  listen(): Promise<void> {
    return this.server.listen((request, url) => this.#prepare(request, url));
  }

  addInbox(options: InboxOptions): Inbox {
    const url = `${this.server.origin}/${options.name}/`;
    const inbox = new Inbox(options, url, join(this.folder, options.name), this.clock);
    this.inboxes.push(inbox);
    return inbox;
  }

  get sawCredentials(): boolean {
    return this.traffic.filter("archive").some((exchange) => exchange.token !== undefined);
  }

  async #prepare(request: IncomingMessage, url: URL): Promise<Prepared> {
    const git = await readGitRequest(request, url);
    return {
      exchange: { service: "archive", write: false },
      perform: (exchange) => {
        if (!git) return this.#page(url.pathname);
        const epoch = this.#repository(git.repository);
        if (!epoch || git.program !== "upload-pack") return NOT_FOUND;
        const config = { "uploadpack.allowFilter": this.allowsFilters };
        return serveGit(git, { path: epoch.path, config }, exchange);
      },
    };
  }

  #repository(path: string): GitDirectory | undefined {
    const [, name, epoch] = /^([^/]+)(?:\/+(?:git\/)?(\d+))?$/.exec(path) ?? [];
    const inbox = this.inboxes.find((candidate) => candidate.name === name);
    if (inbox?.version === 1) return epoch === undefined ? inbox.epochs[0] : undefined;
    return inbox?.epochs[Number(epoch)];
  }

  #page(path: string): Answer {
    const [name, page, view] = path.split("/").filter(Boolean).map(decodeURIComponent);
    const inbox = this.inboxes.find((candidate) => candidate.name === name);
    if (!inbox) return NOT_FOUND;
    if (page === undefined) return { status: 200, body: `${inbox.address}\n` };
    if (page === "manifest.js.gz") return this.servesManifest ? manifest(inbox) : NOT_FOUND;
    const mail = inbox.mails.find((candidate) => candidate.messageId === page);
    return mail ? { status: 200, body: view === "raw" ? mail.bytes : mail.text } : NOT_FOUND;
  }
}

function manifest(inbox: Inbox): Answer {
  const entries = inbox.epochs.flatMap((epoch, number) => {
    const tip = epoch.run(["for-each-ref", "--format=%(committerdate:unix) %(objectname)"]);
    if (!tip) return [];
    const key = inbox.version === 1 ? `/${inbox.name}` : `/${inbox.name}/git/${number}.git`;
    const fingerprint = createHash("sha1").update(tip).digest("hex");
    return [[key, { fingerprint, modified: parseInt(tip), owner: null, reference: null }] as const];
  });
  const body = gzipSync(JSON.stringify(Object.fromEntries(entries)));
  return { status: 200, headers: { "content-type": "application/gzip" }, body };
}
