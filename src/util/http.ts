// HTTP requests that use the same proxy as git. `send` and `download` are for the requests that
// every run makes: they load undici only if there is a proxy.
import type { IncomingHttpHeaders } from "node:http";
import { gunzipSync } from "node:zlib";
import type { RequestInit, Response } from "undici";
import { sendDirectly, type StreamRequest, type StreamResponse } from "./http-direct.ts";
import { proxyOf } from "./proxy.ts";

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Returns the proxy that git would use for `url`, if that is an HTTP(S) proxy. */
function httpProxyOf(url: string): string | undefined {
  const proxy = proxyOf(url) ?? "";
  return /^https?:/i.test(proxy) ? proxy : undefined;
}

/** Works like `fetch`, but goes through the proxy that git would use. */
export async function request(url: string, init: RequestInit): Promise<Response> {
  return (await import("./http-undici.ts")).fetchVia(httpProxyOf(url), url, init);
}

/** Sends one request, and returns the response as a stream. It follows no redirect. */
export async function send(url: URL, options: StreamRequest): Promise<StreamResponse> {
  const proxy = httpProxyOf(url.href);
  if (!proxy) return sendDirectly(url, options);
  return (await import("./http-undici.ts")).sendVia(proxy, url, options);
}

export interface DownloadRequest extends StreamRequest {
  body?: string;
  /** A larger response is an error. */
  maxBytes?: number;
  ignoresProxy?: boolean;
}

export interface Download {
  /** The URL after all redirects. */
  url: string;
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
}

/** Reads the whole body of a response. Throws if it has more than `maxBytes`. */
export async function readAll(
  { body, headers }: StreamResponse,
  maxBytes = 2 ** 30,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new Error("the response is too large");
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const isCompressed = size > 0 && headers["content-encoding"] === "gzip";
  return isCompressed ? gunzipSync(bytes, { maxOutputLength: maxBytes }) : bytes;
}

/** Sends a request and reads the whole response. It follows redirects by the rules of `fetch`. */
export async function download(address: string, options: DownloadRequest): Promise<Download> {
  const { maxBytes, ignoresProxy, ...outgoing } = options;
  const headers: Record<string, string> = { "accept-encoding": "gzip", ...outgoing.headers };
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    // Node would send the body of a DELETE without its length.
    const length = outgoing.body && { "content-length": String(Buffer.byteLength(outgoing.body)) };
    const sent = { ...outgoing, headers: { ...headers, ...length } };
    const response = await (ignoresProxy ? sendDirectly : send)(url, sent);
    const bytes = await readAll(response, maxBytes);
    const { statusCode: status, headers: received } = response;
    if (!REDIRECTS.includes(status) || !received.location) {
      return { url: url.href, status, headers: received, bytes };
    }
    const next = new URL(received.location, url);
    // The token must not reach any other host.
    if (next.origin !== url.origin) delete headers.authorization;
    if (status === 303 || (status < 303 && outgoing.method === "POST")) {
      Object.assign(outgoing, { method: "GET", body: undefined });
    }
    url = next;
  }
  throw new Error("there are too many redirects");
}
