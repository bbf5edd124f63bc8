// HTTP requests through undici, which supports proxies. Loading it takes a tenth of a second, so
// http.ts imports this module only when it is needed.
import { fetch, ProxyAgent, request, type RequestInit, type Response } from "undici";
import type { StreamRequest, StreamResponse } from "./http-direct.ts";

const agents = new Map<string, ProxyAgent>();

function agentFor(uri: string): ProxyAgent {
  // Like git, ask for a tunnel only for HTTPS. Proxies often refuse tunnels to other ports.
  const agent = agents.get(uri) ?? new ProxyAgent({ uri, proxyTunnel: false });
  agents.set(uri, agent);
  return agent;
}

export const fetchVia = (
  proxy: string | undefined,
  url: string,
  init: RequestInit,
): Promise<Response> => fetch(url, { ...init, dispatcher: proxy ? agentFor(proxy) : undefined });

export function sendVia(proxy: string, url: URL, options: StreamRequest): Promise<StreamResponse> {
  const { method = "GET", idleTimeout, close, ...rest } = options;
  return request(url, {
    ...rest,
    method: method as "GET",
    headersTimeout: idleTimeout,
    bodyTimeout: idleTimeout,
    reset: close,
    dispatcher: agentFor(proxy),
  });
}
