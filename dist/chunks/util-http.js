import {
  SECOND
} from "./util-time.js";

// src/util/http.ts
import { gunzipSync } from "node:zlib";

// src/util/http-direct.ts
import { Agent as HttpAgent, request as httpRequest } from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
var IdleTimeoutError = class extends Error {
  code = "IDLE_TIMEOUT";
};
var POOL = { keepAlive: true, timeout: 4 * SECOND };
var HTTP = { start: httpRequest, agent: new HttpAgent(POOL) };
var HTTPS = { start: httpsRequest, agent: new HttpsAgent(POOL) };
function sendDirectly(url, options) {
  const { method, headers, body, signal, idleTimeout, close } = options;
  const { start, agent } = url.protocol === "https:" ? HTTPS : HTTP;
  return new Promise((resolve, reject) => {
    let response;
    const settings = { method, headers, signal, timeout: idleTimeout, agent: !close && agent };
    const request2 = start(url, settings, (incoming) => {
      response = incoming;
      resolve({ statusCode: incoming.statusCode ?? 0, headers: incoming.headers, body: incoming });
    });
    request2.on("error", reject);
    if (idleTimeout) {
      request2.on("timeout", () => (response ?? request2).destroy(new IdleTimeoutError("no answer")));
    }
    if (typeof body === "object" && "pipe" in body) {
      body.on("error", (error) => request2.destroy(error)).pipe(request2);
      request2.on("close", () => body.destroy());
    } else {
      request2.end(body);
    }
  });
}

// src/util/proxy.ts
function isExempt(host, list) {
  const names = list.split(/[\s,]+/).map((name) => name.toLowerCase().replace(/^\./, ""));
  const plain = host.replace(/^\[|\]$/g, "");
  return list === "*" || names.some((name) => name && `.${plain}`.endsWith(`.${name}`));
}
function proxyOf(url, env = process.env) {
  const { protocol, hostname } = new URL(url);
  if (isExempt(hostname, env.no_proxy ?? env.NO_PROXY ?? "")) return void 0;
  const forProtocol = protocol === "https:" ? [env.https_proxy, env.HTTPS_PROXY] : [env.http_proxy];
  const proxy = [...forProtocol, env.all_proxy, env.ALL_PROXY].find(Boolean);
  return proxy && (proxy.includes("://") ? proxy : `http://${proxy}`);
}
var isDirect = (url, env = process.env) => /^https?:\/\//i.test(url) && URL.canParse(url) && !proxyOf(url, env);

// src/util/http.ts
var MAX_REDIRECTS = 20;
var REDIRECTS = [301, 302, 303, 307, 308];
function httpProxyOf(url) {
  const proxy = proxyOf(url) ?? "";
  return /^https?:/i.test(proxy) ? proxy : void 0;
}
async function request(url, init) {
  return (await import("./util-http-undici.lazy.js")).fetchVia(httpProxyOf(url), url, init);
}
async function send(url, options) {
  const proxy = httpProxyOf(url.href);
  if (!proxy) return sendDirectly(url, options);
  return (await import("./util-http-undici.lazy.js")).sendVia(proxy, url, options);
}
async function readAll({ body, headers }, maxBytes = 2 ** 30) {
  const chunks = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw new Error("the response is too large");
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const isCompressed = size > 0 && headers["content-encoding"] === "gzip";
  return isCompressed ? gunzipSync(bytes, { maxOutputLength: maxBytes }) : bytes;
}
async function download(address, options) {
  const { maxBytes, ignoresProxy, ...outgoing } = options;
  const headers = { "accept-encoding": "gzip", ...outgoing.headers };
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const length = outgoing.body && { "content-length": String(Buffer.byteLength(outgoing.body)) };
    const sent = { ...outgoing, headers: { ...headers, ...length } };
    const response = await (ignoresProxy ? sendDirectly : send)(url, sent);
    const bytes = await readAll(response, maxBytes);
    const { statusCode: status, headers: received } = response;
    if (!REDIRECTS.includes(status) || !received.location) {
      return { url: url.href, status, headers: received, bytes };
    }
    const next = new URL(received.location, url);
    if (next.origin !== url.origin) delete headers.authorization;
    if (status === 303 || status < 303 && outgoing.method === "POST") {
      Object.assign(outgoing, { method: "GET", body: void 0 });
    }
    url = next;
  }
  throw new Error("there are too many redirects");
}

export {
  sendDirectly,
  isDirect,
  request,
  send,
  readAll,
  download
};
