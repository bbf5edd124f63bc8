// The client side of a push: the command of a server's receive-pack service. Unlike `git push`, it
// can send a pack whose objects are not in a local repository. See gitprotocol-pack(5).
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { messageOf } from "../util/errors.ts";
import { oneLine } from "../util/text.ts";
import { GitError } from "./git.ts";
import { decodePackets, encodePackets, FLUSH, SIDE_BAND } from "./pkt-line.ts";
import { HttpError, type SmartHttpTransport } from "./smart-http.ts";
import type { PushOutcome } from "./transfer.ts";

/** A compare-and-swap update of a ref: the server applies it only if the ref is still at `from`. */
export interface RefChange {
  ref: string;
  /** Absent if the ref is new. */
  from?: string;
  to: string;
}

const NULL_OBJECT_ID = "0".repeat(40);
/** The capabilities that we ask for. They are appended to the first command. */
const CAPABILITIES = "\0 report-status side-band-64k quiet";

/** Pushes the pack in `file` and updates the refs, in one request. Call it in `Effects.perform`. */
export async function sendPack(
  transport: SmartHttpTransport,
  changes: readonly RefChange[],
  file: string,
): Promise<PushOutcome> {
  const commands = changes.map(
    ({ ref, from = NULL_OBJECT_ID, to }, index) =>
      `${from} ${to} ${ref}${index === 0 ? CAPABILITIES : ""}`,
  );
  const head = Buffer.from(encodePackets(commands) + FLUSH);
  async function* body(): AsyncGenerator<Buffer> {
    yield head;
    yield* createReadStream(file);
  }
  const size = head.length + (await stat(file)).size;
  const report: Buffer[] = [];
  let detail = "";
  for await (const payload of transport.receivePack(body(), size)) {
    if (payload[0] === SIDE_BAND.data) report.push(payload.subarray(1));
    else detail += payload.toString("utf8", 1);
  }

  const outcome: PushOutcome = { accepted: new Set(), refused: new Map(), detail: detail.trim() };
  for (const line of await decodeReport(report)) {
    if (/^unpack (?!ok$)|^ng \S+ missing necessary objects/m.test(line)) {
      throw new GitError(["push"], `the server cannot use the pack: ${oneLine(line)}`);
    }
    const [, status, ref = "", reason = ""] = /^(ok|ng) ([^ \n]+)(.*)/s.exec(line) ?? [];
    if (status === "ok") outcome.accepted.add(ref);
    if (status === "ng") outcome.refused.set(ref, oneLine(reason));
  }
  return outcome;
}

/** Returns the lines of the status report, which is a second stream of packets inside side band 1. */
async function decodeReport(chunks: readonly Buffer[]): Promise<string[]> {
  const lines: string[] = [];
  try {
    for await (const payload of decodePackets(chunks)) lines.push(payload.toString());
  } catch (error) {
    throw new HttpError(`The server's report on the push cannot be read: ${messageOf(error)}.`);
  }
  return lines;
}
