// src/util/http-undici.ts
import { fetch, ProxyAgent, request } from "../vendor/undici.js";
var agents = /* @__PURE__ */ new Map();
function agentFor(uri) {
  const agent = agents.get(uri) ?? new ProxyAgent({ uri, proxyTunnel: false });
  agents.set(uri, agent);
  return agent;
}
var fetchVia = (proxy, url, init) => fetch(url, { ...init, dispatcher: proxy ? agentFor(proxy) : void 0 });
function sendVia(proxy, url, options) {
  const { method = "GET", idleTimeout, close, ...rest } = options;
  return request(url, {
    ...rest,
    method,
    headersTimeout: idleTimeout,
    bodyTimeout: idleTimeout,
    reset: close,
    dispatcher: agentFor(proxy)
  });
}
export {
  fetchVia,
  sendVia
};
