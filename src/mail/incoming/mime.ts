// Splits a mail into its MIME parts.
import { buffer } from "node:stream/consumers";
import mailsplit, { type SplitterChunk } from "@zone-eu/mailsplit";
import { LIMITS } from "../../util/limits.ts";

export type MimeNode = Extract<SplitterChunk, { type: "node" }>;

/** The start of a list's footer. Some lists append it as plain text even to a base64 body. */
const LIST_FOOTER = /^(?:-- ?|_{20,80})$/m;

export class UnreadableMailError extends Error {}

/** Yields the MIME parts that contain this one, innermost first. */
export function* enclosing(node: MimeNode): Generator<MimeNode> {
  for (let outer = node.parentNode; outer; outer = outer.parentNode) yield outer;
}

/** Decodes a part's transfer encoding, and drops a list footer that follows base64 data. */
function decode(node: MimeNode, body: Buffer): Promise<Buffer> {
  node.encoding &&= node.encoding.replaceAll('"', "");
  const footer = node.encoding === "base64" ? body.toString("latin1").search(LIST_FOOTER) : -1;
  return buffer(node.getDecoder().end(footer < 0 ? body : body.subarray(0, footer)));
}

/** Splits a mail into its leaf MIME parts, and decodes them. A mail inside it is one part. */
export async function decodeParts(raw: Buffer): Promise<{ node: MimeNode; content: Buffer }[]> {
  const splitter = new mailsplit.Splitter({ ignoreEmbedded: true });
  const chunks = new Map<MimeNode, Buffer[]>();
  for await (const chunk of splitter.end(raw) as AsyncIterable<SplitterChunk>) {
    if (chunk.type !== "node") {
      // Also collect a multipart's own text. It is used only if the multipart turns out to have no
      // parts.
      chunks.get(chunk.node)?.push(chunk.value);
    } else if (chunks.size > LIMITS.incomingMailParts) {
      throw new UnreadableMailError(`has over ${LIMITS.incomingMailParts} parts`);
    } else if ([...enclosing(chunk)].length > LIMITS.incomingMailNesting) {
      throw new UnreadableMailError(`has parts nested over ${LIMITS.incomingMailNesting} deep`);
    } else {
      chunks.set(chunk, []);
    }
  }
  const containers = new Set([...chunks.keys()].map(({ parentNode }) => parentNode));
  const leaves = [...chunks].filter(([node]) => !containers.has(node));
  return Promise.all(
    leaves.map(async ([node, body]) => ({
      node,
      content: await decode(node, Buffer.concat(body)),
    })),
  );
}
