// Servers on loopback that stand between an action and the sandbox, for the length of one test.
import { once } from "node:events";
import { createServer, type RequestListener, request, type Server } from "node:http";
import { Server as TlsServer } from "node:https";
import { type AddressInfo, connect } from "node:net";
import { pipeline } from "node:stream";
import { onTestFinished } from "vitest";

/** Starts the server on loopback, and returns its URL. */
export async function listen(server: Server): Promise<string> {
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const scheme = server instanceof TlsServer ? "https" : "http";
  return `${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const serve = (listener: RequestListener) => listen(createServer(listener));

/** Passes each request on to the host of `url`, with these headers changed. */
export const forward =
  (url: string, changed = {}): RequestListener =>
  (incoming, response) => {
    const { pathname, search } = new URL(incoming.url ?? "", url);
    const options = { method: incoming.method, headers: { ...incoming.headers, ...changed } };
    const outgoing = request(new URL(pathname + search, url), options, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode ?? 500, answer.headers));
    });
    incoming.pipe(outgoing);
  };

/** A proxy to ports of 127.0.0.1. `seen` gets the method and the target of each request. */
export async function proxy() {
  const seen: string[] = [];
  const server = createServer((incoming, response) => {
    seen.push(`${incoming.method} ${incoming.url}`);
    forward(`http://127.0.0.1:${new URL(incoming.url).port}`)(incoming, response);
  }).on("connect", ({ url }, client) => {
    seen.push(`CONNECT ${url}`);
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(client, connect(Number(url.split(":")[1]), "127.0.0.1"), client, () => undefined);
  });
  return { url: await listen(server), seen };
}
