import {
  download
} from "./util-http.js";

// src/github/transport.ts
import { STATUS_CODES } from "node:http";
import { getOctokit } from "../vendor/actions-github.js";
var LOOPBACK = /^(?:localhost|127\.[\d.]+|\[::1\])$/;
function decodeBody(bytes, contentType) {
  const text = bytes.toString();
  if (!/^application\/json\b/i.test(contentType)) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
async function fetchForOctokit(url, { method, headers, body, signal }) {
  const ignoresProxy = LOOPBACK.test(new URL(url).hostname);
  const response = await download(url, { method, headers, body, signal, ignoresProxy });
  return {
    url: response.url,
    status: response.status,
    statusText: STATUS_CODES[response.status] ?? "",
    headers: new Map(Object.entries(response.headers).map(([name, text]) => [name, String(text)])),
    // With `parseSuccessResponseBody: false`, Octokit returns this as the response's data.
    body: decodeBody(response.bytes, String(response.headers["content-type"])),
    text: () => Promise.resolve(response.bytes.toString()),
    arrayBuffer: () => Promise.resolve(new Uint8Array(response.bytes).buffer)
  };
}
var createApiRequest = (baseUrl, token) => getOctokit(token, {
  baseUrl,
  userAgent: "gitgitgadget",
  request: { fetch: fetchForOctokit, parseSuccessResponseBody: false }
}).request;

export {
  createApiRequest
};
