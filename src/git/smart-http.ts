// The framing and the requests of git's smart HTTP protocol: see gitprotocol-http(5).
import { type IncomingMessage, request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import { pipeline } from "node:stream/promises";
import { OperationalError, messageOf } from "../util/errors.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { basicCredential, type Remote } from "./transfer.ts";

export type Service = "git-upload-pack" | "git-receive-pack";
type Bytes = Iterable<Buffer> | AsyncIterable<Buffer>;

export const FLUSH = "0000";
export const DELIMITER = "0001";
/** What `packets` gives for a flush: the end of a message, and not only of a section. */
export const FLUSHED = Buffer.alloc(0);
export const BAND = { data: 1, error: 3 };
/** Hosts let git clients past their checks for browsers by this prefix. */
export const USER_AGENT = "git/2 (gitgitgadget)";
const IDLE_TIMEOUT = 45 * SECOND;
/** The longest that one pack may take to travel. */
export const TRANSFER_TIME = 20 * MINUTE;

/** A request that the server could not serve. Without a status, it failed on its way. */
export class HttpError extends OperationalError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }

  get isTransient(): boolean {
    return !this.status || this.status >= 500 || this.status === 429;
  }
}

export const packet = (line: string): string =>
  `${(Buffer.byteLength(line) + 5).toString(16).padStart(4, "0")}${line}\n`;

/** The payloads of a stream of packets. Those without one, which only divide it, come as empty. */
export async function* packets(stream: Bytes | AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      rest = Buffer.concat([rest, chunk]);
      while (rest.length >= 4) {
        const header = rest.toString("latin1", 0, 4);
        if (!/^[\da-f]{4}$/i.test(header)) throw new Error("it is not in git's protocol");
        const length = Math.max(parseInt(header, 16), 4);
        if (rest.length < length) break;
        yield header === FLUSH ? FLUSHED : rest.subarray(4, length);
        rest = rest.subarray(length);
      }
    }
  } catch (error) {
    throw new HttpError(`The server's answer broke off: ${messageOf(error)}.`);
  }
}

/** A remote whose requests may take less than `TRANSFER_TIME`. */
export interface Timed extends Remote {
  timeLimit?: number;
}

function send(
  url: URL,
  headers: Record<string, string>,
  body?: Bytes,
  timeLimit = TRANSFER_TIME,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown) => reject(new HttpError(`${url.host}: ${messageOf(error)}.`));
    const request = (url.protocol === "https:" ? requestHttps : requestHttp)(url, {
      method: body ? "POST" : "GET",
      headers: { "user-agent": USER_AGENT, ...headers },
      timeout: IDLE_TIMEOUT,
      signal: AbortSignal.timeout(timeLimit),
      agent: false,
    });
    request.on("response", resolve).on("error", fail);
    request.on("timeout", () => request.destroy(new Error("the server stalls")));
    pipeline(body ?? [], request).catch(fail);
  });
}

const credentialOf = ({ token }: Remote) =>
  token ? { authorization: `Basic ${basicCredential(token)}` } : undefined;

const below = ({ url }: Remote, path: string) => new URL(`${url.replace(/\/$/, "")}/${path}`);

const VERSION_2 = { "git-protocol": "version=2" };
const DISCOVERY = "info/refs?service=git-upload-pack";

export interface Server extends Timed {
  /** What its `fetch` command understands beyond the basics. */
  features: string[];
}

/** Where a repository answers, after redirects. Throws unless it does so in version 2. */
export async function discover(remote: Remote, redirects = 3): Promise<Server> {
  const url = below(remote, DISCOVERY);
  const response = await send(url, { ...VERSION_2, ...credentialOf(remote) });
  try {
    const { statusCode, headers } = response;
    const { location = "" } = headers;
    const next = location.endsWith(DISCOVERY) && URL.canParse(location, url.href);
    const target = next && redirects ? new URL(location, url) : undefined;
    if (target && [url.protocol, "https:"].includes(target.protocol)) {
      const moved = { url: target.href.slice(0, -DISCOVERY.length) };
      const sameHost = target.origin === url.origin;
      return await discover(sameHost ? { ...remote, ...moved } : moved, redirects - 1);
    }
    if (statusCode !== 200) throw refusalOf(url, response);
    if (headers["content-type"]?.startsWith("application/x-git-upload-pack")) {
      // Only version 2 has such a line.
      for await (const line of packets(response)) {
        const [name, features = ""] = line.toString().trim().split("=");
        if (name === "fetch") return { ...remote, features: features.split(" ") };
      }
    }
    throw new HttpError(`${url.host} does not speak version 2 of git's protocol.`, statusCode);
  } finally {
    response.destroy();
  }
}

const refusalOf = ({ host, pathname }: URL, { statusCode }: IncomingMessage) =>
  new HttpError(`${host}${pathname} answered ${String(statusCode)}.`, statusCode);

/** Sends `size` bytes to a service, and gives the packets of its answer. */
export async function call(
  remote: Timed,
  service: Service,
  body: Bytes,
  size: number,
): Promise<AsyncGenerator<Buffer>> {
  const url = below(remote, service);
  const headers = {
    "content-type": `application/x-${service}-request`,
    "content-length": String(size),
    accept: `application/x-${service}-result`,
    ...(service === "git-upload-pack" && VERSION_2),
    ...credentialOf(remote),
  };
  const response = await send(url, headers, body, remote.timeLimit);
  if (response.statusCode === 200) return packets(response);
  response.destroy();
  throw refusalOf(url, response);
}
