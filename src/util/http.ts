// HTTP requests that use the same proxy as git. They go through undici, because Node's own `fetch`
// does not support proxies and the GitHub client loads undici anyway.
import { fetch, ProxyAgent, type RequestInit, type Response } from "undici";
import { proxyOf } from "./proxy.ts";

const agents = new Map<string, ProxyAgent>();

/** Returns the agent for the proxy that git would use for `url`, if that is an HTTP(S) proxy. */
export function proxyAgentFor(url: string): ProxyAgent | undefined {
  const uri = proxyOf(url) ?? "";
  if (!/^https?:/i.test(uri)) return undefined;
  // Like git, ask for a tunnel only for HTTPS. Proxies often refuse tunnels to other ports.
  const agent = agents.get(uri) ?? new ProxyAgent({ uri, proxyTunnel: false });
  agents.set(uri, agent);
  return agent;
}

/** Works like `fetch`, but goes through the proxy that git would use. */
export const request = (url: string, init: RequestInit): Promise<Response> =>
  fetch(url, { ...init, dispatcher: proxyAgentFor(url) });
