// Connects Octokit to our HTTP client. Its default, `fetch`, takes a tenth of a second to load.
import { STATUS_CODES } from "node:http";
import { getOctokit } from "@actions/github";
import { download, type DownloadRequest } from "../util/http.ts";

/** As in GitHub's own actions, an API on this machine is never reached through a proxy. */
const LOOPBACK = /^(?:localhost|127\.[\d.]+|\[::1\])$/;

/**
 * Decodes the body of a successful response. Octokit's own JSON parser is several times slower,
 * because it looks for integers over 2^53. As in Octokit, invalid JSON is returned as text.
 */
function decodeBody(bytes: Buffer, contentType: string): unknown {
  const text = bytes.toString();
  if (!/^application\/json\b/i.test(contentType)) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The part of `fetch` that Octokit uses. */
async function fetchForOctokit(url: string, { method, headers, body, signal }: DownloadRequest) {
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
    arrayBuffer: () => Promise.resolve(new Uint8Array(response.bytes).buffer),
  };
}

export type ApiRequest = ReturnType<typeof getOctokit>["request"];

/** Returns the function that sends requests to one API with one token, or with an App's JWT. */
export const createApiRequest = (baseUrl: string, token: string): ApiRequest =>
  getOctokit(token, {
    baseUrl,
    userAgent: "gitgitgadget",
    request: { fetch: fetchForOctokit, parseSuccessResponseBody: false },
  }).request;
