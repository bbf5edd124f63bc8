import type { GitDirectory } from "../../sandbox/plumbing/directory.ts";
import { LIST } from "../../sandbox/project.ts";
import { DAY, NOW } from "../sizes.ts";
import { Random, times } from "./random.ts";
import { data, fastImport, maintain } from "./store.ts";
import { codeLine, identity, prose, somebody, subject, words } from "./text.ts";

/** A mail that a later one can answer. */
export interface Thread {
  subject: string;
  /** The Message-IDs of the mail's ancestors, and its own. */
  messageIds: string[];
}

/**
 * Writes the rest of the list's mail: patches that come from no pull request, and replies to them.
 */
export class Chatter {
  readonly #random: Random;

  constructor(
    seed: number,
    public recent: Thread[] = [],
  ) {
    this.#random = new Random(seed);
  }

  next(time: number): { subject: string; text: string } {
    const random = this.#random;
    const parent =
      this.recent.length > 0 && random.next() < 0.7 ? random.pick(this.recent) : undefined;
    const title = parent?.subject.replace(/^(Re: )?/, "Re: ") ?? `[PATCH] ${subject(random)}`;
    const id = `<${random.hex(24)}@example.com>`;
    const ancestors = parent?.messageIds.slice(-12) ?? [];
    this.recent = [...this.recent.slice(-49), { subject: title, messageIds: [...ancestors, id] }];

    const date = new Date(time * 1000).toUTCString().replace("GMT", "+0000");
    const hop = () =>
      `Received: from ${words(random, 2, ".")}.example\n\twith ESMTPS id ${random.hex(16)}; ${date}`;
    const signature = Buffer.from(random.hex(512), "hex").toString("base64");
    const headers = [
      ...times(4, hop),
      `DKIM-Signature: v=1; a=rsa-sha256; d=example.com; b=${signature.replace(/.{1,70}/g, "\n\t$&")}`,
      `From: ${identity(somebody(random))}`,
      `To: ${LIST.address}`,
      `Subject: ${title}`,
      `Date: ${date}`,
      `Message-ID: ${id}`,
      ...(parent
        ? [`In-Reply-To: ${ancestors.at(-1) ?? ""}`, `References: ${ancestors.join("\n ")}`]
        : []),
    ];
    const lines = times(
      random.between(5, 200, 3),
      () => `${parent ? "> " : ""}+${codeLine(random)}\n`,
    );
    return { subject: title, text: `${headers.join("\n")}\n\n${prose(random)}\n${lines.join("")}` };
  }
}

/**
 * Writes one public-inbox epoch with the mail of the last 200 days. Returns the threads that are
 * still active.
 */
export async function generateArchive(git: GitDirectory, count: number): Promise<Thread[]> {
  const chatter = new Chatter(5);
  function* stream() {
    for (let left = count; left > 0; left--) {
      const time = NOW - Math.ceil((left / count) * 200 * DAY);
      const mail = chatter.next(time);
      const head = `commit refs/heads/master\ncommitter teapot <${LIST.address}> ${time} +0000\n`;
      yield `${head}${data(`${mail.subject}\n`)}M 100644 inline m\n${data(mail.text)}`;
    }
  }
  await fastImport(git, stream());
  maintain(git);
  return chatter.recent;
}
