type Environment = Record<string, string | undefined>;

/** An entry covers a host and its subdomains. Address ranges are left to git. */
function isExempt(host: string, list: string): boolean {
  const names = list.split(/[\s,]+/).map((name) => name.toLowerCase().replace(/^\./, ""));
  const plain = host.replace(/^\[|\]$/g, "");
  return list === "*" || names.some((name) => name && `.${plain}`.endsWith(`.${name}`));
}

/** Whether git would reach this URL by HTTP, and with no proxy in between. */
export function isDirect(url: string, env: Environment = process.env): boolean {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) return false;
  const { protocol, hostname } = new URL(url);
  const own = protocol === "https:" ? [env.https_proxy, env.HTTPS_PROXY] : [env.http_proxy];
  const hasProxy = [...own, env.all_proxy, env.ALL_PROXY].some(Boolean);
  return !hasProxy || isExempt(hostname, env.no_proxy ?? env.NO_PROXY ?? "");
}
