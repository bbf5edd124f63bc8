// Takes the content out of an S/MIME part that is signed but not encrypted (RFC 5652, SignedData).
// The signature is not checked.

/** A value in ASN.1's basic encoding. It has either children or bytes. */
interface BerValue {
  children: BerValue[];
  bytes: Buffer;
  /** The offset after the value. */
  end: number;
}

const SIGNED_DATA = "2a864886f70d010702";
const CONSTRUCTED = 0x20;
const INDEFINITE = 0x80;
const MAX_DEPTH = 32;
const MAX_VALUES = 100_000;

/** Parses the value at the start of `data`. Throws a RangeError if it is damaged or too complex. */
function parseBer(data: Buffer): BerValue {
  let count = 0;
  const read = (offset: number, depth: number): BerValue => {
    if (depth > MAX_DEPTH || ++count > MAX_VALUES) throw new RangeError();
    const [tag, first] = [data.readUInt8(offset), data.readUInt8(offset + 1)];
    const lengthBytes = Math.max(first - INDEFINITE, 0);
    const start = offset + 2 + lengthBytes;
    const end = start + (lengthBytes ? data.readUIntBE(offset + 2, lengthBytes) : first);
    if (!(tag & CONSTRUCTED)) return { children: [], bytes: data.subarray(start, end), end };

    const children: BerValue[] = [];
    let at = start;
    // A value of indefinite length ends with two zero bytes.
    while (first === INDEFINITE ? data.readUInt16BE(at) : at < end) {
      const child = read(at, depth + 1);
      children.push(child);
      at = child.end;
    }
    return { children, bytes: Buffer.alloc(0), end: first === INDEFINITE ? at + 2 : end };
  };
  return read(0, 0);
}

const piecesOf = ({ children, bytes }: BerValue): Buffer[] => [
  bytes,
  ...children.flatMap(piecesOf),
];

/** Returns the MIME part inside, or undefined if the data is encrypted or damaged. */
export function signedContent(data: Buffer): Buffer | undefined {
  try {
    const [type, wrapper] = parseBer(data).children;
    if (type?.bytes.toString("hex") !== SIGNED_DATA) return undefined;
    // SignedData holds a version, the digest algorithms, and then the content with its type.
    const content = wrapper?.children[0]?.children[2]?.children[1];
    return content && Buffer.concat(piecesOf(content));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
