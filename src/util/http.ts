// Node's own `fetch` knows no proxies. Undici's does, and the GitHub client has loaded it already.
import { fetch, ProxyAgent, type RequestInit, type Response } from "undici";
import { proxyOf } from "./proxy.ts";

const agents = new Map<string, ProxyAgent>();

function agentOf(uri: string): ProxyAgent {
  // Like git, it asks for a tunnel only for HTTPS. Proxies often refuse one to other ports.
  const agent = agents.get(uri) ?? new ProxyAgent({ uri, proxyTunnel: false });
  agents.set(uri, agent);
  return agent;
}

/** Goes through the proxy that git would use, if that one speaks HTTP. */
export function request(url: string, init: RequestInit): Promise<Response> {
  const proxy = proxyOf(url) ?? "";
  return fetch(url, /^https?:/i.test(proxy) ? { ...init, dispatcher: agentOf(proxy) } : init);
}
