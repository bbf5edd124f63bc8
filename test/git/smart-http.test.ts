import { expect, test } from "vitest";
import { listRefLines } from "../../src/git/fetch-pack.ts";
import { encodePackets, FLUSH } from "../../src/git/pkt-line.ts";
import { HttpTimeoutError, SmartHttpTransport } from "../../src/git/smart-http.ts";
import { serve } from "../support/http.ts";

const REF = `${"1".repeat(40)} HEAD`;
const GIT_RESPONSE = { "content-type": "application/x-git-upload-pack-result" };
const list = (remote, options?) => listRefLines(new SmartHttpTransport(remote, options), ["HEAD"]);

/** A server with one ref. `logins` gets the decoded credential of each request. */
async function gitServer() {
  const logins = [];
  const url = await serve((request, response) => {
    logins.push(atob(request.headers.authorization?.slice("Basic ".length) ?? ""));
    if (request.url.startsWith("/old/")) {
      response.writeHead(301, { location: request.url.replace("old", "new") }).end();
    } else response.writeHead(200, GIT_RESPONSE).end(encodePackets([REF]) + FLUSH);
  });
  return { url, logins };
}

test("keeps the token after a redirect only on the same origin", async () => {
  const { url, logins } = await gitServer();
  const other = await serve((request, response) => {
    response.writeHead(301, { location: url + request.url }).end();
  });

  expect(await list({ url: `${url}/old`, token: "t" })).toEqual([REF]);
  expect(await list({ url: `${other}/new`, token: "t" })).toEqual([REF]);
  expect(logins).toEqual(["x-access-token:t", "x-access-token:t", ""]);
});

test("logs in with the user and password of the URL", async () => {
  const { url, logins } = await gitServer();
  await list({ url: `${url.replace("//", "//ada:p%40ss@")}/new` });
  expect(logins).toEqual(["ada:p@ss"]);
});

test.for([
  ["a redirect loop", 301, { location: "/git-upload-pack" }, "", "answered 301"],
  ["a redirect to a login page", 302, { location: "/login" }, "", "answered 302"],
  ["a web page", 200, { "content-type": "text/html" }, "<p>", "not in git's smart HTTP"],
  ["a truncated list", 200, GIT_RESPONSE, encodePackets([REF]), "cut short"],
])("rejects %s", async ([, status, headers, body, message]) => {
  const url = await serve((_, response) => void response.writeHead(status, headers).end(body));
  await expect(list({ url })).rejects.toThrow(message);
});

test("gives up on a response that never ends", async () => {
  const url = await serve((_, response) => void response.writeHead(200, GIT_RESPONSE).write("00"));
  await expect(list({ url }, { timeLimit: 200 })).rejects.toThrow(HttpTimeoutError);
});
