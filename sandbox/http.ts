import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import type { Clock } from "./clock.ts";
import type { Exchange, Failure, Traffic } from "./traffic.ts";

export interface Answer {
  status: number;
  headers?: Record<string, string>;
  body?: Buffer | string | Readable;
}

/** A request that a service has parsed, but not yet performed. */
export interface Prepared {
  exchange: Pick<Exchange, "service" | "write"> & Partial<Exchange>;
  perform(exchange: Exchange): Answer | Promise<Answer>;
}

export type Handler = (request: IncomingMessage, url: URL) => Prepared | Promise<Prepared>;

export function json(status: number, value: unknown, headers: Answer["headers"] = {}): Answer {
  const type = { "content-type": "application/json; charset=utf-8" };
  return { status, headers: { ...type, ...headers }, body: JSON.stringify(value) };
}

/** The token of a Bearer header, or the password of a Basic one. */
export function tokenOf(request: IncomingMessage): string | undefined {
  const [scheme, value] = request.headers.authorization?.split(" ") ?? [];
  if (!value || scheme?.toLowerCase() !== "basic") return value;
  const [user, password] = Buffer.from(value, "base64").toString().split(":");
  return password === "" ? user : password;
}

/** An HTTP server on loopback whose every request is logged and can be made to fail. */
export class LoopbackServer {
  origin = "";
  /** Exceptions in the sandbox's own code. */
  readonly errors: unknown[] = [];
  readonly #server = createServer({ keepAliveTimeout: 0, requestTimeout: 0 });

  constructor(
    private readonly traffic: Traffic,
    private readonly clock: Clock,
  ) {}

  async listen(handler: Handler): Promise<void> {
    this.#server.on("request", (request, response) => {
      this.#serve(handler, request, response).catch((error: unknown) => {
        // If the client was killed during its request, the error is not a bug in the sandbox.
        if (!request.errored) this.errors.push(error);
        response.destroy();
      });
    });
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    this.#server.close().closeAllConnections();
    await once(this.#server, "close");
  }

  async #serve(handler: Handler, request: IncomingMessage, response: ServerResponse) {
    const { method = "GET", url: path = "/" } = request;
    const prepared = await handler(request, new URL(this.origin + path));
    const token = tokenOf(request);
    const exchange = { method, path, token, bytesIn: 0, bytesOut: 0, ...prepared.exchange };

    const early = await this.traffic.before(exchange);
    if (early) {
      this.#fail(response, exchange, early);
      return;
    }
    const answer = await prepared.perform(exchange);
    exchange.status = answer.status;
    const late = await this.traffic.after(exchange);
    if (late && answer.body instanceof Readable) answer.body.destroy();
    if (late) this.#fail(response, exchange, late);
    else this.#send(response, exchange, answer);
  }

  #fail(response: ServerResponse, exchange: Exchange, failure: Failure): void {
    if (failure === "drop") return void response.destroy();
    const { status, message = "The sandbox was told to fail this request", headers } = failure;
    this.#send(response, exchange, json(status, { message }, headers));
  }

  #send(response: ServerResponse, exchange: Exchange, { status, headers, body = "" }: Answer) {
    exchange.status = status;
    response.writeHead(status, { date: this.clock.now().toUTCString(), ...headers });
    if (!(body instanceof Readable)) {
      exchange.bytesOut = Buffer.byteLength(body);
      response.end(body);
    } else if (response.destroyed) {
      body.destroy();
    } else {
      response.on("close", () => body.destroy());
      body.on("data", (chunk: Buffer) => (exchange.bytesOut += chunk.length)).pipe(response);
    }
  }
}
