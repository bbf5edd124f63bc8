// The pkt-line format, which frames all messages of git's protocol. A packet is a length in four
// hex digits, followed by its payload. See gitprotocol-common(5).

/** The packet that ends a message. */
export const FLUSH = "0000";
/** The packet that separates two sections of a message. */
export const DELIMITER = "0001";
/** What `decodePackets` yields for a flush packet. Compare by identity: a delimiter is empty too. */
export const END_OF_MESSAGE = Buffer.alloc(0);
/** In a side-band stream, the first byte of each payload is one of these channel numbers. */
export const SIDE_BAND = { data: 1, progress: 2, error: 3 };

const HEADER_BYTES = 4;

/** Encodes each line of text as one packet. */
export function encodePackets(lines: readonly string[]): string {
  const encode = (payload: string) => {
    const length = HEADER_BYTES + Buffer.byteLength(payload);
    return length.toString(16).padStart(HEADER_BYTES, "0") + payload;
  };
  return lines.map((line) => encode(`${line}\n`)).join("");
}

/** Splits a stream of bytes into packets, and yields their payloads. */
export async function* decodePackets(
  stream: Iterable<Buffer> | AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let unread: Buffer = Buffer.alloc(0);
  for await (const chunk of stream) {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= HEADER_BYTES) {
      const header = unread.toString("latin1", 0, HEADER_BYTES);
      if (!/^[\da-f]{4}$/i.test(header)) throw new Error("the data is not in git's protocol");
      const length = Math.max(parseInt(header, 16), HEADER_BYTES);
      if (unread.length < length) break;
      yield header === FLUSH ? END_OF_MESSAGE : unread.subarray(HEADER_BYTES, length);
      unread = unread.subarray(length);
    }
  }
}
