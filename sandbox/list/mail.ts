/** A mail, with just enough parsing for one that has a single part. */
export class Mail {
  /** The mail with LF line ends, as `git am` and the archive get it. */
  readonly bytes: Buffer;

  constructor(
    /** The mail's bytes exactly as they were received. */
    readonly raw: Buffer,
    readonly envelope: { from: string; to: string[] } = { from: "", to: [] },
  ) {
    this.bytes = Buffer.from(raw.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
  }

  /** The header section, undecoded. */
  get head(): string {
    return this.bytes.toString("utf8", 0, this.#headLength);
  }

  /** Every header of that name, unfolded and decoded. */
  headers(name: string): string[] {
    const prefix = `${name.toLowerCase()}:`;
    return this.head
      .replace(/\n(?=[ \t])/g, "")
      .split("\n")
      .filter((line) => line.toLowerCase().startsWith(prefix))
      .map((line) => decodeWords(line.slice(prefix.length).trim()));
  }

  header(name: string): string | undefined {
    return this.headers(name)[0];
  }

  get subject(): string {
    return this.header("Subject") ?? "";
  }

  /** The Message-ID without angle brackets. `inReplyTo` and `references` have none either. */
  get messageId(): string {
    return this.#ids("Message-ID")[0] ?? "";
  }

  get inReplyTo(): string | undefined {
    return this.#ids("In-Reply-To")[0];
  }

  get references(): string[] {
    return this.#ids("References");
  }

  /** The bare addresses in a header such as Cc. */
  addresses(name: string): string[] {
    const unquoted = (this.header(name) ?? "").replace(/"(?:[^"\\]|\\.)*"/g, "");
    return unquoted.match(/[^\s<>,]+@[^\s<>,]+/g) ?? [];
  }

  /** The body, with its transfer encoding undone. */
  get body(): Buffer {
    const body = this.bytes.subarray(this.#headLength + 2);
    const encoding = this.header("Content-Transfer-Encoding")?.toLowerCase();
    if (encoding === "base64") return Buffer.from(body.toString(), "base64");
    if (encoding === "quoted-printable") return unquote(body.toString("latin1"));
    return body;
  }

  get text(): string {
    return this.body.toString();
  }

  get isCoverLetter(): boolean {
    return /^\[[^\]]* 0+\/\d+\]/.test(this.subject);
  }

  get #headLength(): number {
    const end = this.bytes.indexOf("\n\n");
    return end < 0 ? this.bytes.length : end;
  }

  #ids(name: string): string[] {
    return this.header(name)?.match(/(?<=<)[^<>]+(?=>)/g) ?? [];
  }
}

function unquote(text: string): Buffer {
  const byte = (_: string, hex?: string) => (hex ? String.fromCharCode(parseInt(hex, 16)) : "");
  return Buffer.from(text.replace(/=(?:\n|([0-9A-F]{2}))/gi, byte), "latin1");
}

function decodeWords(value: string): string {
  const word = /=\?([\w-]+)\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi;
  return value.replace(word, (_, charset: string, kind: string, text: string) => {
    const bytes = /b/i.test(kind) ? Buffer.from(text, "base64") : unquote(text.replace(/_/g, " "));
    return bytes.toString(/^utf-?8$/i.test(charset) ? "utf8" : "latin1");
  });
}

export interface Draft {
  /** The body. A Buffer is not encoded, so give its charset or encoding in `headers`. */
  text: string | Buffer;
  from?: string;
  subject?: string;
  messageId?: string;
  /** Replaces or adds headers; null leaves one out. */
  headers?: Record<string, string | null>;
}

/** Writes a mail as a person's mail program would; with a parent, as a reply to all. */
export function compose(draft: Draft, defaults: Record<string, string>, parent?: Mail): Mail {
  const headers: Record<string, string | null | undefined> = {
    ...defaults,
    ...(parent && replyHeaders(parent)),
    ...(draft.from && { From: draft.from }),
    ...(draft.subject && { Subject: draft.subject }),
    ...(draft.messageId && { "Message-ID": `<${draft.messageId}>` }),
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=utf-8",
    "Content-Transfer-Encoding": "8bit",
    ...draft.headers,
  };
  const lines = Object.entries(headers).map(([name, value]) =>
    value ? `${name}: ${value}\n` : "",
  );
  return new Mail(Buffer.concat([Buffer.from(`${lines.join("")}\n`), Buffer.from(draft.text)]));
}

function replyHeaders(parent: Mail): Record<string, string | undefined> {
  return {
    To: parent.header("Reply-To") ?? parent.header("From"),
    Cc: [...parent.addresses("To"), ...parent.addresses("Cc")].join(", "),
    Subject: parent.subject.replace(/^(Re: )?/, "Re: "),
    "In-Reply-To": `<${parent.messageId}>`,
    References: [...parent.references, parent.messageId].map((id) => `<${id}>`).join("\n "),
  };
}

/** Quotes a mail's text: all of it, or up to the first line that holds `upTo`. */
export function quote(mail: Mail, upTo?: string, context = 3): string {
  const lines = mail.text.trimEnd().split("\n");
  const last = lines.findIndex((line) => line.includes(upTo ?? ""));
  if (last < 0) throw new Error(`"${mail.subject}" has no line with "${upTo ?? ""}".`);
  const quoted = upTo === undefined ? lines : lines.slice(Math.max(0, last - context), last + 1);
  return quoted.map((line) => (line ? `> ${line}` : ">")).join("\n");
}

/** The patches among `mails`, as input for `git am`. */
export function mailbox(mails: Mail[]): Buffer {
  const separator = Buffer.from("From sandbox Mon Sep 17 00:00:00 2001\n");
  const patches = mails.filter((mail) => !mail.isCoverLetter);
  return Buffer.concat(patches.flatMap((mail) => [separator, mail.bytes]));
}
