type ProxyEnvironment = Record<string, string | undefined>;

/** An entry covers a host and its subdomains. Address ranges are left to git. */
function isExempt(host: string, list: string): boolean {
  const names = list.split(/[\s,]+/).map((name) => name.toLowerCase().replace(/^\./, ""));
  const plain = host.replace(/^\[|\]$/g, "");
  return list === "*" || names.some((name) => name && `.${plain}`.endsWith(`.${name}`));
}

/** The proxy through which git would reach this HTTP or HTTPS URL. */
export function proxyOf(url: string, env: ProxyEnvironment = process.env): string | undefined {
  const { protocol, hostname } = new URL(url);
  if (isExempt(hostname, env.no_proxy ?? env.NO_PROXY ?? "")) return undefined;
  const own = protocol === "https:" ? [env.https_proxy, env.HTTPS_PROXY] : [env.http_proxy];
  const proxy = [...own, env.all_proxy, env.ALL_PROXY].find(Boolean);
  return proxy && (proxy.includes("://") ? proxy : `http://${proxy}`);
}

/** Whether git would reach this URL by HTTP, and with no proxy in between. */
export const isDirect = (url: string, env: ProxyEnvironment = process.env): boolean =>
  /^https?:\/\//i.test(url) && URL.canParse(url) && !proxyOf(url, env);
