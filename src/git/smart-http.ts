// The transport of git's smart HTTP protocol (see gitprotocol-http(5)): requests, credentials,
// redirects, proxies and timeouts. fetch-pack.ts and send-pack.ts build the commands on top of it.
import { unescape } from "node:querystring";
import { Readable } from "node:stream";
import { OperationalError, messageOf } from "../util/errors.ts";
import type { StreamResponse } from "../util/http-direct.ts";
import { send } from "../util/http.ts";
import { MINUTE } from "../util/time.ts";
import { decodePackets } from "./pkt-line.ts";
import { basicCredential, IDLE_TIMEOUT, type Remote } from "./transfer.ts";

/** Hosts that block robots usually allow user agents that start with `git/`. */
export const USER_AGENT = "git/2 (gitgitgadget)";
/** The default time limit of one request, which is enough to transfer a large pack. */
export const TRANSFER_TIME = 20 * MINUTE;
const MAX_REDIRECTS = 5;
const IDLE_TIMEOUT_CODES = ["IDLE_TIMEOUT", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"];

/** The payloads of a response's packets. The request is sent when the first one is read. */
export type Packets = AsyncGenerator<Buffer>;

/** A request to a git server failed. `status` is absent if no complete response arrived. */
export class HttpError extends OperationalError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }

  /** Whether the same request may succeed later. */
  get isTransient(): boolean {
    return !this.status || this.status >= 500 || this.status === 429;
  }
}

/** The server was silent for too long, or the request exceeded its time limit. */
export class HttpTimeoutError extends HttpError {}

export interface TransportOptions {
  /** The time limit of each request, in milliseconds. */
  timeLimit?: number;
  /** Keeps the connection open after a request. It saves time when many small requests follow. */
  keepAlive?: boolean;
}

interface ServiceRequest {
  service: "git-upload-pack" | "git-receive-pack";
  /** Absent for the discovery request. */
  body?: { content: Buffer | Readable; size: number };
}

/** Sends requests to one repository. It never retries, and it throws only `HttpError`. */
export class SmartHttpTransport {
  /** Whether requests to upload-pack ask for version 2 of the protocol. */
  usesVersion2 = true;
  #remote: Remote;

  constructor(
    remote: Remote,
    private readonly options: TransportOptions = {},
  ) {
    this.#remote = remote;
  }

  /** The repository's URL. It changes when the server redirects a request. */
  get url(): string {
    return this.#remote.url;
  }

  /** Requests the advertisement: the capabilities of upload-pack and, before version 2, the refs. */
  advertisement(): Packets {
    return this.#exchange({ service: "git-upload-pack" });
  }

  /** Sends a message to upload-pack, the service that serves fetches. */
  uploadPack(message: string): Packets {
    const content = Buffer.from(message);
    return this.#exchange({ service: "git-upload-pack", body: { content, size: content.length } });
  }

  /** Streams `size` bytes to receive-pack, the service that accepts pushes. */
  receivePack(chunks: AsyncIterable<Buffer>, size: number): Packets {
    const content = Readable.from(chunks, { objectMode: false });
    return this.#exchange({ service: "git-receive-pack", body: { content, size } });
  }

  /** Sends a request and decodes its response. Closes the response if the caller stops reading. */
  async *#exchange(serviceRequest: ServiceRequest): Packets {
    const signal = AbortSignal.timeout(this.options.timeLimit ?? TRANSFER_TIME);
    try {
      yield* decodePackets(await this.#send(serviceRequest, signal));
    } catch (error) {
      if (error instanceof HttpError) throw error;
      const host = URL.canParse(this.url) ? new URL(this.url).host : "The git server";
      const { code = "" } = error as { code?: string };
      if (signal.aborted || IDLE_TIMEOUT_CODES.includes(code)) {
        throw new HttpTimeoutError(`${host} stalled.`);
      }
      throw new HttpError(`${host}: ${messageOf(error)}.`);
    }
  }

  /** Sends a request, follows redirects, and returns the body of a successful response. */
  async #send(serviceRequest: ServiceRequest, signal: AbortSignal): Promise<Readable> {
    const { service, body } = serviceRequest;
    const path = body ? `/${service}` : `/info/refs?service=${service}`;
    const isPush = service === "git-receive-pack";
    for (let redirects = 0; ; redirects++) {
      const url = new URL(this.url.replace(/\/$/, "") + path);
      const response = await send(url, {
        method: body ? "POST" : "GET",
        headers: this.#headers(serviceRequest, url),
        body: body?.content,
        signal,
        idleTimeout: IDLE_TIMEOUT,
        close: !this.options.keepAlive,
      });
      // Closing a body early emits an error. A reader still gets the errors from its iterator.
      response.body.on("error", () => undefined);
      const { statusCode, headers } = response;
      // A web server may answer any URL with a page, so the status alone does not prove much.
      const isFromGit = isPush || String(headers["content-type"]).includes(`x-${service}`);
      if (statusCode === 200 && isFromGit) return response.body;
      response.body.destroy();

      // A push is never redirected, because its stream cannot be sent a second time.
      const movedTo = isPush ? undefined : redirectedRepository(response, url, path);
      if (!movedTo || redirects === MAX_REDIRECTS) {
        const note = statusCode === 200 ? ", but not in git's smart HTTP protocol" : "";
        throw new HttpError(
          `${url.host}${url.pathname} answered ${statusCode}${note}.`,
          statusCode,
        );
      }
      // The token must not reach any other host.
      const isSameOrigin = new URL(movedTo).origin === url.origin;
      this.#remote = { url: movedTo, token: isSameOrigin ? this.#remote.token : undefined };
    }
  }

  #headers({ service, body }: ServiceRequest, url: URL): Record<string, string> {
    const { token } = this.#remote;
    const credential = token ? basicCredential(token) : credentialInUrl(url);
    return {
      "user-agent": USER_AGENT,
      ...(credential && { authorization: `Basic ${credential}` }),
      ...(service === "git-upload-pack" && this.usesVersion2 && { "git-protocol": "version=2" }),
      ...(body && {
        "content-type": `application/x-${service}-request`,
        "content-length": String(body.size),
        accept: `application/x-${service}-result`,
      }),
    };
  }
}

/** Encodes the `user:password@` part of a URL for HTTP Basic authentication, if there is one. */
function credentialInUrl({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64");
}

/**
 * Returns the repository's new URL if the response redirects to the same `path` in another
 * repository. Returns undefined for anything else, such as a redirect to a login page.
 */
function redirectedRepository(
  { statusCode, headers: { location } }: StreamResponse,
  requested: URL,
  path: string,
): string | undefined {
  if (statusCode < 300 || statusCode >= 400 || typeof location !== "string") return undefined;
  if (!URL.canParse(location, requested.href)) return undefined;
  const { href } = new URL(location, requested);
  return /^https?:/.test(href) && href.endsWith(path) ? href.slice(0, -path.length) : undefined;
}
