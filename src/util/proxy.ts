type ProxyEnvironment = Record<string, string | undefined>;

/**
 * Whether a `no_proxy` list covers the host. An entry also covers subdomains. IP address ranges are
 * not supported.
 */
function isExempt(host: string, list: string): boolean {
  const names = list.split(/[\s,]+/).map((name) => name.toLowerCase().replace(/^\./, ""));
  const plain = host.replace(/^\[|\]$/g, "");
  return list === "*" || names.some((name) => name && `.${plain}`.endsWith(`.${name}`));
}

/** Returns the proxy that git would use for this HTTP or HTTPS URL, if any. */
export function proxyOf(url: string, env: ProxyEnvironment = process.env): string | undefined {
  const { protocol, hostname } = new URL(url);
  if (isExempt(hostname, env.no_proxy ?? env.NO_PROXY ?? "")) return undefined;
  // Like curl, ignore the upper-case HTTP_PROXY.
  const forProtocol = protocol === "https:" ? [env.https_proxy, env.HTTPS_PROXY] : [env.http_proxy];
  const proxy = [...forProtocol, env.all_proxy, env.ALL_PROXY].find(Boolean);
  return proxy && (proxy.includes("://") ? proxy : `http://${proxy}`);
}

/** Whether this is an HTTP or HTTPS URL that git would reach without a proxy. */
export const isDirect = (url: string, env: ProxyEnvironment = process.env): boolean =>
  /^https?:\/\//i.test(url) && URL.canParse(url) && !proxyOf(url, env);
