// Restores the addresses in the text of a mail from HyperKitty's export.
import { buffer } from "node:stream/consumers";
import mailsplit, { type SplitterChunk } from "@zone-eu/mailsplit";
import { restoreAddresses } from "../web/addresses.ts";
import { unescapeFromLines } from "../web/mbox.ts";

type PartNode = Extract<SplitterChunk, { type: "node" }>;

/** Decodes a part, restores its addresses, and returns it with new headers, as 8-bit text. */
async function restorePart(node: PartNode, body: readonly Buffer[]): Promise<Buffer[]> {
  const encoded = unescapeFromLines(Buffer.concat(body).toString("latin1"));
  const decoded = await buffer(node.getDecoder().end(Buffer.from(encoded, "latin1")));
  const head = node
    .getHeaders()
    .toString("latin1")
    .replace(/^(Content-Transfer-Encoding:).*/im, "$1 8bit");
  return [Buffer.from(head + restoreAddresses(decoded.toString("latin1"), "(a)"), "latin1")];
}

/** The text is the first part. The others are attachments, which HyperKitty leaves as they are. */
export async function restoreExportedMail(mail: Buffer): Promise<Buffer> {
  const [before, body, after]: [Buffer[], Buffer[], Buffer[]] = [[], [], []];
  let text: PartNode | undefined;
  try {
    for await (const chunk of new mailsplit.Splitter().end(mail) as AsyncIterable<SplitterChunk>) {
      if (chunk.type !== "node") {
        const isText = chunk.type === "body" && chunk.node === text;
        (isText ? body : text ? after : before).push(chunk.value);
      } else if (!text && !chunk.multipart) text = chunk;
      else (text ? after : before).push(chunk.getHeaders());
    }
    return text ? Buffer.concat([...before, ...(await restorePart(text, body)), ...after]) : mail;
  } catch {
    // The mail parser fails on this mail too, and says why.
    return mail;
  }
}
