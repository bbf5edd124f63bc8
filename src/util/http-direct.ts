// Sends one HTTP request with Node's own client. Unlike undici, it needs no time to load.
import { Agent as HttpAgent, type IncomingHttpHeaders, request as httpRequest } from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import type { Readable } from "node:stream";
import { SECOND } from "./time.ts";

export interface StreamRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: Buffer | Readable | string;
  signal?: AbortSignal;
  /** How long the server may be silent, in milliseconds. */
  idleTimeout?: number;
  /** Closes the connection after this request. */
  close?: boolean;
}

export interface StreamResponse {
  statusCode: number;
  headers: IncomingHttpHeaders;
  body: Readable;
}

/** The server was silent for longer than `idleTimeout`. */
class IdleTimeoutError extends Error {
  readonly code = "IDLE_TIMEOUT";
}

/** An unused connection is closed before servers usually close it, which is after five seconds. */
const POOL = { keepAlive: true, timeout: 4 * SECOND };
const HTTP = { start: httpRequest, agent: new HttpAgent(POOL) };
const HTTPS = { start: httpsRequest, agent: new HttpsAgent(POOL) };

export function sendDirectly(url: URL, options: StreamRequest): Promise<StreamResponse> {
  const { method, headers, body, signal, idleTimeout, close } = options;
  const { start, agent } = url.protocol === "https:" ? HTTPS : HTTP;
  return new Promise((resolve, reject) => {
    let response: Readable | undefined;
    const settings = { method, headers, signal, timeout: idleTimeout, agent: !close && agent };
    const request = start(url, settings, (incoming) => {
      response = incoming;
      resolve({ statusCode: incoming.statusCode ?? 0, headers: incoming.headers, body: incoming });
    });
    request.on("error", reject);
    if (idleTimeout) {
      request.on("timeout", () => (response ?? request).destroy(new IdleTimeoutError("no answer")));
    }
    if (typeof body === "object" && "pipe" in body) {
      body.on("error", (error) => request.destroy(error)).pipe(request);
      request.on("close", () => body.destroy());
    } else {
      request.end(body);
    }
  });
}
