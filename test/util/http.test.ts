import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { download, send } from "../../src/util/http.ts";

async function serve(handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function echo(request, response) {
  const seen = [request.method, request.headers.authorization, await text(request)];
  response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(seen.join("|")));
}

test.each([
  [307, "the same", "POST|secret|thé"],
  [307, "another", "POST||thé"],
  [301, "the same", "GET|secret|"],
])("follows a %i to %s server", async (status, where, expected) => {
  const location = where === "another" ? await serve(echo) : "/new";
  const origin = await serve((request, response) =>
    request.url === "/new"
      ? echo(request, response)
      : response.writeHead(status, { location }).end(),
  );
  const options = { method: "POST", headers: { authorization: "secret" }, body: "thé" };
  expect(String((await download(origin, options)).bytes)).toBe(expected);
});

test("fails on a response that is too large, cut short or stalled", async () => {
  const origin = await serve(({ url }, response) => {
    response.writeHead(200, { "content-length": 100 });
    response.write("12345", () => url === "/cut" && response.destroy());
  });
  await expect(download(origin, { maxBytes: 4 })).rejects.toThrow("too large");
  await expect(download(`${origin}/cut`, {})).rejects.toThrow("aborted");
  const stalled = send(new URL(origin), { idleTimeout: 50 }).then(({ body }) => text(body));
  await expect(stalled).rejects.toMatchObject({ code: "IDLE_TIMEOUT" });
});
