// Hands a pack from one server to another without unpacking it. `git fetch` cannot do that: it may
// only claim to have what is on this disk, so from an empty one it has to download whole histories.
// See gitprotocol-v2(5) for the first half, and gitprotocol-pack(5) for the second.
import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { oneLine } from "../util/text.ts";
import { GitError } from "./git.ts";
import {
  BAND,
  call,
  DELIMITER,
  FLUSH,
  HttpError,
  packet,
  packets,
  type Server,
  type Timed,
} from "./smart-http.ts";
import type { Filter, PushOutcome } from "./transfer.ts";

/** A change to a ref, which takes hold only if the ref is still at `from`. */
export interface RefChange {
  ref: string;
  /** Absent if the ref is new. */
  from?: string;
  to: string;
}

export interface PackRequest {
  wants: readonly string[];
  /** The receiver has these, and all that they reach. */
  haves: readonly string[];
  /** Asks for the pack. Else the question is which of `haves` the server knows. */
  final: boolean;
  filter?: Filter;
}

const NO_OBJECT = "0".repeat(40);

/** Writes the pack to `file`. If the server holds it back, gives those `haves` that it knows. */
export async function downloadPack(
  source: Server,
  { wants, haves, final, filter }: PackRequest,
  file: string,
): Promise<Set<string> | "written"> {
  // Left to itself, a server is content with any common commit, however much it then has to send.
  const waiting = source.features.filter((feature) => feature === "wait-for-done");
  const lines = [
    ...["thin-pack", "ofs-delta", "no-progress"],
    ...(filter ? [`filter ${filter}`] : []),
    ...wants.map((id) => `want ${id}`),
    ...haves.map((id) => `have ${id}`),
    ...(final ? ["done"] : waiting),
  ];
  const body = Buffer.from(
    packet("command=fetch") + DELIMITER + lines.map(packet).join("") + FLUSH,
  );
  const common = new Set<string>();
  const output = await open(file, "w");
  try {
    let inPack = false;
    for await (const data of await call(source, "git-upload-pack", [body], body.length)) {
      if (!inPack) {
        const line = data.toString().trim();
        if (line.startsWith("ERR ")) throw new GitError(["fetch"], line.slice(4));
        if (line.startsWith("ACK ")) common.add(line.slice(4));
        inPack = line === "packfile";
      } else if (!data.length) return "written";
      else if (data[0] === BAND.data) await output.appendFile(data.subarray(1));
      else if (data[0] === BAND.error) throw new GitError(["fetch"], data.toString("utf8", 1));
    }
    if (inPack || final) throw new HttpError("The server's answer ended before the pack did.");
    return common;
  } finally {
    await output.close();
  }
}

/** Call it inside `Effects.perform`. */
export async function uploadPack(
  target: Timed,
  changes: readonly RefChange[],
  file: string,
): Promise<PushOutcome> {
  const commands = changes.map(({ ref, from = NO_OBJECT, to }, index) =>
    packet(`${from} ${to} ${ref}${index ? "" : "\0 report-status side-band-64k quiet"}`),
  );
  const head = Buffer.from(commands.join("") + FLUSH);
  async function* body(): AsyncGenerator<Buffer> {
    yield head;
    yield* createReadStream(file);
  }
  const size = head.length + (await stat(file)).size;
  const report: Buffer[] = [];
  let detail = "";
  for await (const data of await call(target, "git-receive-pack", body(), size)) {
    if (data[0] === BAND.data) report.push(data.subarray(1));
    else detail += data.toString("utf8", 1);
  }
  const outcome: PushOutcome = { accepted: new Set(), refused: new Map(), detail: detail.trim() };
  for await (const line of packets(report)) {
    const text = line.toString();
    if (/^unpack (?!ok$)|^ng \S+ missing necessary objects/m.test(text)) {
      throw new GitError(["push"], `the server cannot use the pack: ${oneLine(text)}`);
    }
    const [, verdict, ref = "", reason = ""] = /^(ok|ng) ([^ \n]+)(.*)/s.exec(text) ?? [];
    if (verdict === "ok") outcome.accepted.add(ref);
    if (verdict === "ng") outcome.refused.set(ref, oneLine(reason));
  }
  return outcome;
}
