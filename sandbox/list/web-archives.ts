// Stand-ins for pipermail, HyperKitty and sourcehut. Each serves one list, from a list of mails.
import { createHash } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { gzipSync } from "node:zlib";
import type { Clock } from "../clock.ts";
import { type Answer, json, LoopbackServer } from "../http.ts";
import type { Traffic } from "../traffic.ts";
import type { Mail } from "./mail.ts";

const NOT_FOUND = { status: 404, body: "Not found" };
const sha1 = (data: string | Buffer) => createHash("sha1").update(data).digest("hex");
const dateOf = (mail: Mail) => new Date(mail.header("Date") ?? 0);
const fromLine = (sender: string) => `From ${sender}  Thu Jan  1 00:00:00 2026\n`;
const escapeFrom = (text: string) => text.replace(/^From /gm, ">From ");
const headerLines = (mail: Mail, names: string[]) =>
  names.flatMap((name) => mail.headers(name).map((value) => `${name}: ${value}\n`)).join("");

/** Its requests count as the service `archive`. Close its `server` after use. */
export abstract class WebArchive {
  /** The mails in the order of their arrival. */
  mails: Mail[] = [];
  /** Whether the web server supports Range and If-None-Match. */
  readonly supports = { ranges: true, etags: true };
  readonly server: LoopbackServer;
  abstract readonly type: string;
  protected abstract readonly path: string;

  constructor(
    { traffic, clock }: { traffic: Traffic; clock: Clock },
    readonly address: string,
  ) {
    this.server = new LoopbackServer(traffic, clock);
  }

  async listen(): Promise<this> {
    await this.server.listen(({ headers }, url) => ({
      exchange: { service: "archive", write: false },
      perform: () => this.answer(url, headers),
    }));
    return this;
  }

  /** The `list` section that makes a run read this archive. */
  get settings() {
    return { archive: this.server.origin + this.path, "archive-type": this.type };
  }

  add(mails: readonly Mail[]): void {
    const known = new Set(this.mails.map(({ messageId }) => messageId));
    this.mails.push(...mails.filter(({ messageId }) => !known.has(messageId)));
  }

  remove(mail: Mail): void {
    this.mails = this.mails.filter((other) => other !== mail);
  }

  protected abstract answer(url: URL, headers: IncomingHttpHeaders): Answer;

  /** Answers as a web server does for a file. */
  protected file(body: Buffer, { range = "", ...request }: IncomingHttpHeaders): Answer {
    const headers: Record<string, string> = this.supports.etags ? { etag: `"${sha1(body)}"` } : {};
    if (headers.etag && request["if-none-match"] === headers.etag) return { status: 304 };
    const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(range) ?? [];
    if (!first || !this.supports.ranges) return { status: 200, headers, body };
    if (Number(first) >= body.length) return { status: 416 };
    return { status: 206, headers, body: body.subarray(+first, last ? +last + 1 : undefined) };
  }
}

export class Pipermail extends WebArchive {
  readonly type = "pipermail";
  protected readonly path = "/pipermail/teapot/";
  /** Whether only the compressed text files exist. */
  isGzipOnly = false;
  volumeOf = (date: Date): string =>
    `${date.getUTCFullYear()}-${date.toLocaleString("en", { month: "long", timeZone: "UTC" })}`;
  readonly #entries = new WeakMap<Mail, { volume: string; text: Buffer }>();

  /** The URL of a mail's page. */
  pageOf(mail: Mail): string {
    const number = String(this.mails.indexOf(mail)).padStart(6, "0");
    return `${this.settings.archive}${this.#entry(mail).volume}/${number}.html`;
  }

  #entry(mail: Mail) {
    const known = this.#entries.get(mail);
    if (known) return known;
    const hide = (text: string) => text.replace(/(?<=[-+,.\w])@(?=[-+.\w])/g, " at ");
    const sender = hide(mail.addresses("From")[0] ?? "");
    const name = mail.header("From")?.replace(/"| *<.*/g, "") ?? "";
    const head = headerLines(mail, ["Date", "Subject", "In-Reply-To", "References", "Message-ID"]);
    const text = `${fromLine(sender)}From: ${sender} (${name})\n${head}\n${hide(mail.text)}\n`;
    const entry = { volume: this.volumeOf(dateOf(mail)), text: Buffer.from(text) };
    this.#entries.set(mail, entry);
    return entry;
  }

  protected answer({ pathname }: URL, headers: IncomingHttpHeaders): Answer {
    const name = pathname.slice(this.path.length);
    const entries = this.mails.map((mail) => this.#entry(mail));
    if (pathname === this.path) {
      const volumes = [...new Set(entries.map(({ volume }) => volume))];
      const rows = volumes.map((volume) => `<A href="${volume}.txt.gz">[ Gzip'd Text ]</a>`);
      // pipermail writes this page again for each mail.
      const modified = new Date(entries.length * 1000).toUTCString();
      const body = `<html>${rows.join("\n") || "The archives are currently empty."}</html>`;
      return { status: 200, headers: { "last-modified": modified }, body };
    }
    const shown = this.mails[Number(/\/(\d+)\.html$/.exec(name)?.[1])];
    if (shown) {
      const id = encodeURIComponent(`<${shown.messageId}>`);
      return { status: 200, body: `<A HREF="mailto:teapot?Subject=Re&In-Reply-To=${id}">` };
    }
    const [, wanted, gzip] = /^(.*)\.txt(\.gz)?$/.exec(name) ?? [];
    const texts = entries.flatMap(({ volume, text }) => (volume === wanted ? [text] : []));
    if (!texts.length || (this.isGzipOnly && !gzip)) return NOT_FOUND;
    return this.file(gzip ? gzipSync(Buffer.concat(texts)) : Buffer.concat(texts), headers);
  }
}

function hashOfId(messageId: string): string {
  const digits = BigInt(`0x${sha1(messageId)}`).toString(32);
  const letter = (digit: string) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".charAt(parseInt(digit, 32));
  return digits.padStart(32, "0").replace(/./g, letter);
}

export class HyperKitty extends WebArchive {
  readonly type = "hyperkitty";
  protected readonly path = `/archives/list/${this.address}/`;
  /** What the site has turned on. */
  readonly offers = { api: true, pages: true, export: true };

  readonly #hashes = new WeakMap<Mail, string>();

  hashOf(mail: Mail): string {
    const hash = this.#hashes.get(mail) ?? hashOfId(mail.messageId);
    this.#hashes.set(mail, hash);
    return hash;
  }

  #exported(mail: Mail): string {
    const head = headerLines(mail, ["From", "Subject", "Date", "Message-ID", "In-Reply-To"]);
    const text = escapeFrom(mail.text.replace(/(?<=[\w.+-])@(?=[\w.+-])/g, "(a)"));
    const part = `Content-Type: text/plain; charset="utf-8"\nContent-Transfer-Encoding: 8bit\n\n${text}`;
    const type = 'Content-Type: multipart/mixed; boundary="==0=="';
    return `${fromLine("x@example.org")}${head}To: ${this.address}\n${type}\n\n--==0==\n${part}\n--==0==--\n\n\n`;
  }

  /** The mails by their hash. */
  #byHash(): Map<string, Mail> {
    return new Map(this.mails.map((mail) => [this.hashOf(mail), mail]));
  }

  #fields(mail: Mail, byHash: Map<string, Mail>) {
    const parent = byHash.get(hashOfId(mail.inReplyTo ?? ""));
    return {
      message_id: mail.messageId,
      message_id_hash: this.hashOf(mail),
      sender: { address: mail.addresses("From")[0]?.replace("@", " (a) ") },
      sender_name: mail.header("From")?.replace(/"| *<.*/g, ""),
      subject: mail.subject,
      date: dateOf(mail).toISOString(),
      parent: parent ? `https://example.org/api/email/${this.hashOf(parent)}/?format=json` : null,
    };
  }

  protected answer({ pathname, searchParams: query }: URL): Answer {
    if (pathname.startsWith(`${this.path}export/`)) {
      if (!this.offers.export) return { status: 400, body: "Archive download disabled." };
      const hash = query.get("message");
      const [start, end] = [new Date(query.get("start") ?? 0), new Date(query.get("end") ?? 8e15)];
      const mails = this.mails.filter((mail) =>
        hash ? this.hashOf(mail) === hash : dateOf(mail) >= start && dateOf(mail) < end,
      );
      return { status: 200, body: gzipSync(mails.map((mail) => this.#exported(mail)).join("")) };
    }
    const api = `/archives/api/list/${this.address}/`;
    if (!this.offers.api) return NOT_FOUND;
    const byHash = this.#byHash();
    if (pathname !== `${api}emails/`) {
      const mail = this.mails.find((one) => pathname === `${api}email/${this.hashOf(one)}/`);
      return mail ? json(200, { ...this.#fields(mail, byHash), content: mail.text }) : NOT_FOUND;
    }
    const all = this.mails.toReversed();
    const fields = (mails: Mail[]) => mails.map((mail) => this.#fields(mail, byHash));
    if (!this.offers.pages) return json(200, fields(all));
    const offset = Number(query.get("offset"));
    const end = offset + Number(query.get("limit") ?? 10);
    const next = end < all.length ? `https://example.org/?offset=${end}` : null;
    return json(200, { next, results: fields(all.slice(offset, end)) });
  }
}

export class Sourcehut extends WebArchive {
  readonly type = "sourcehut";
  protected readonly path = "/~mia/teapot";

  /** The Message-IDs of the mails that start a thread. */
  get threads(): string[] {
    return [...new Set(this.mails.map((mail) => this.#firstOf(mail).messageId))];
  }

  #firstOf(mail: Mail): Mail {
    const parent = this.mails.find(({ messageId }) => messageId === mail.inReplyTo);
    return parent ? this.#firstOf(parent) : mail;
  }

  protected answer({ pathname }: URL, headers: IncomingHttpHeaders): Answer {
    if (pathname === this.path) {
      const times = this.mails.map((mail) => `<span title="${dateOf(mail).toISOString()}">`);
      return { status: 200, body: `<a href="/">sourcehut</a> ~mia/teapot ${times.join("")}` };
    }
    const [, id, form] = /<(.*)>\/(raw|mbox)$/.exec(decodeURIComponent(pathname)) ?? [];
    const mail = this.mails.find(({ messageId }) => messageId === id);
    if (mail && form === "raw") return { status: 200, body: mail.raw };
    const thread = this.mails.filter((one) => this.#firstOf(one) === mail);
    const text = thread.map(({ bytes }) => `${fromLine("nobody")}${escapeFrom(String(bytes))}\n`);
    const body = Buffer.from(text.join("").replaceAll("\n", "\r\n"));
    return thread.length ? this.file(body, headers) : NOT_FOUND;
  }
}
