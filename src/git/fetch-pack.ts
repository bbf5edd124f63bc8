// The client side of a fetch: the commands of a server's upload-pack service. See
// gitprotocol-v2(5), and gitprotocol-pack(5) for older servers.
//
// `git fetch` can tell a server only about commits that are on this disk, and a run starts with
// none, so it would download whole histories. These commands can name any commit by its ID alone.
import { open } from "node:fs/promises";
import { OperationalError } from "../util/errors.ts";
import { GitError } from "./git.ts";
import { DELIMITER, encodePackets, END_OF_MESSAGE, FLUSH, SIDE_BAND } from "./pkt-line.ts";
import { HttpError, type Packets, type SmartHttpTransport } from "./smart-http.ts";
import type { Filter } from "./transfer.ts";

/** What a server says about itself in response to the discovery request. */
export interface Advertisement {
  /** Whether the server speaks version 2 of the protocol. */
  isV2: boolean;
  /** The optional features of its fetch command, such as `shallow`. */
  features: string[];
  /** All lines of the response. Before version 2, they list the refs. */
  lines: string[];
}

export interface PackRequest {
  /** The objects to fetch. */
  wants: readonly string[];
  /** The commits that the receiver already has, together with their history. */
  haves: readonly string[];
  /** The maximum number of commits to fetch, counted from each wanted commit. */
  depth?: number;
  filter?: Filter;
  /** Allows a thin pack, whose deltas may refer to objects that only the receiver has. */
  thin?: boolean;
  /** Asks which of `haves` the server knows. The server may still send the pack at once. */
  negotiate?: boolean;
  /** Stops the server from sending the pack during negotiation. Needs the feature of that name. */
  waitForDone?: boolean;
}

export interface PackResponse {
  /** Whether the server sent a pack. This is false only after negotiation. */
  hasPack: boolean;
  /** The `haves` that the server knows. Filled in only by negotiation. */
  common: Set<string>;
  /** The commits whose parents were left out because of `depth`. */
  shallow: string[];
}

/** The server sent a larger pack than the caller allows. */
export class PackTooLargeError extends OperationalError {}

const MAX_LINES = 1000;

/** Asks which protocol version and features the server supports. Later requests use that version. */
export async function discover(transport: SmartHttpTransport): Promise<Advertisement> {
  const lines = await readLines(transport.advertisement());
  const isV2 = lines.includes("version 2");
  // Version 2 has a line for the fetch command. Older versions append a list to the first ref.
  const featureList = isV2 ? /^fetch=(.*)/ : /\0(.*)/;
  const features = lines.flatMap((line) => featureList.exec(line)?.[1]?.split(" ") ?? []);
  transport.usesVersion2 = isV2;
  return { isV2, features, lines };
}

/** Lists the refs that start with one of `prefixes`, as lines `<id> <name>`. Needs version 2. */
export function listRefLines(
  transport: SmartHttpTransport,
  prefixes: readonly string[],
): Promise<string[]> {
  const args = prefixes.map((prefix) => `ref-prefix ${prefix}`);
  return readLines(transport.uploadPack(encodeCommand("ls-refs", args)));
}

/** Starts a fetch, and returns only the lines of text that the server sends before the pack. */
export function probeFetch(transport: SmartHttpTransport, request: PackRequest): Promise<string[]> {
  return readLines(transport.uploadPack(encodeFetch(request, transport.usesVersion2)));
}

/** Fetches a pack and streams it into `file`, without unpacking it. */
export async function downloadPack(
  transport: SmartHttpTransport,
  request: PackRequest,
  file: string,
  maxBytes = Infinity,
): Promise<PackResponse> {
  const response = transport.uploadPack(encodeFetch(request, transport.usesVersion2));
  const common = new Set<string>();
  const shallow: string[] = [];
  let size = 0;
  const output = await open(file, "w");
  try {
    for await (const payload of readMessage(response)) {
      if (payload[0] === SIDE_BAND.data) {
        size += payload.length - 1;
        if (size > maxBytes) {
          throw new PackTooLargeError(`${transport.url} sent a pack of over ${maxBytes} bytes.`);
        }
        await output.appendFile(payload.subarray(1));
      } else if (payload[0] === SIDE_BAND.error) {
        throw new GitError(["fetch"], payload.toString("utf8", 1));
      } else if (request.negotiate && startsWith(payload, "ACK ")) {
        common.add(payload.toString("utf8", "ACK ".length).trim());
      } else if (startsWith(payload, "shallow ")) {
        shallow.push(payload.toString("utf8", "shallow ".length).trim());
      }
    }
  } finally {
    await output.close();
  }
  if (!size && !request.negotiate) throw new HttpError("The server's response had no pack.");
  return { hasPack: size > 0, common, shallow };
}

/** Encodes a command of protocol version 2. */
const encodeCommand = (name: string, args: readonly string[]) =>
  encodePackets([`command=${name}`]) + DELIMITER + encodePackets(args) + FLUSH;

/** Encodes a fetch. For a server without version 2, only `wants`, `haves` and `depth` are used. */
function encodeFetch(request: PackRequest, isV2: boolean): string {
  const wants = request.wants.map((id) => `want ${id}`);
  const haves = request.haves.map((id) => `have ${id}`);
  const deepen = request.depth ? [`deepen ${request.depth}`] : [];
  if (!isV2) {
    const [firstWant = "", ...otherWants] = wants;
    const wanted = [`${firstWant} side-band-64k ofs-delta no-progress`, ...otherWants, ...deepen];
    return encodePackets(wanted) + FLUSH + encodePackets([...haves, "done"]);
  }
  const options = ["ofs-delta", "no-progress", ...deepen];
  if (request.thin) options.push("thin-pack");
  if (request.filter) options.push(`filter ${request.filter}`);
  if (request.waitForDone) options.push("wait-for-done");
  const done = request.negotiate ? [] : ["done"];
  return encodeCommand("fetch", [...options, ...wants, ...haves, ...done]);
}

const startsWith = (payload: Buffer, prefix: string) =>
  payload.toString("latin1", 0, prefix.length) === prefix;

/**
 * Yields the payloads of one message. Throws if the server reports an error, and also if the
 * message is cut short, so that a truncated list is never taken for a complete one.
 */
async function* readMessage(response: Packets): Packets {
  // An advertisement may start with a `# service=` line, which has a flush packet of its own.
  let isAfterServiceLine = false;
  for await (const payload of response) {
    if (payload === END_OF_MESSAGE && !isAfterServiceLine) return;
    isAfterServiceLine = startsWith(payload, "# service=");
    if (startsWith(payload, "ERR ")) throw new GitError(["fetch"], payload.toString("utf8", 4));
    yield payload;
  }
  throw new HttpError("The server's response was cut short.");
}

/** Reads a message as lines of text. Stops where the pack starts, or after `MAX_LINES`. */
async function readLines(response: Packets): Promise<string[]> {
  const lines: string[] = [];
  for await (const payload of readMessage(response)) {
    const line = payload.toString().trimEnd();
    if (line === "packfile") break;
    lines.push(line);
    if (lines.length > MAX_LINES) break;
  }
  return lines;
}
