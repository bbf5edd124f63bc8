import { expect, test } from "vitest";
import { isDirect } from "../../src/util/proxy.ts";

const URL = "https://git.example.org:8443/teapot.git";
const proxy = "http://proxy.example.net";

test.each([
  [true, {}],
  [true, { https_proxy: "" }],
  [true, { http_proxy: proxy }],
  [false, { https_proxy: proxy }],
  [false, { ALL_PROXY: proxy }],
  [true, { HTTPS_PROXY: proxy, NO_PROXY: "*" }],
  [true, { https_proxy: proxy, no_proxy: "localhost, GIT.example.org" }],
  [true, { https_proxy: proxy, no_proxy: ".example.org" }],
  [false, { https_proxy: proxy, no_proxy: "ample.org," }],
  [false, { https_proxy: proxy, no_proxy: "localhost", NO_PROXY: "*" }],
])("a host is reached directly (%s) with %j", (direct, env) => {
  expect(isDirect(URL, env)).toBe(direct);
});

test("other protocols are left to git", () => {
  const urls = ["git@example.org:teapot", "ssh://example.org/teapot", "/srv/teapot"];
  expect(urls.filter((url) => isDirect(url, {}))).toEqual([]);
});
