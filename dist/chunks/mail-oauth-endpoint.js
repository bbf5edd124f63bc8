import {
  OAuthError
} from "./mail-oauth-types.js";
import {
  messageOf
} from "./util-errors.js";
import {
  readAll,
  send,
  sendDirectly
} from "./util-http.js";
import {
  SECOND
} from "./util-time.js";

// src/mail/oauth/endpoint.ts
var OAUTH_TIME_LIMIT = 30 * SECOND;
var MAX_ANSWER_BYTES = 2 ** 20;
function endpointUrl(text, name) {
  const url = URL.canParse(text) ? new URL(text) : void 0;
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url?.hostname ?? "");
  if (url?.protocol === "https:" || url?.protocol === "http:" && isLoopback) return url;
  throw new OAuthError(
    `${name} must be a URL that starts with https://. Plain http:// is allowed only on loopback.`
  );
}
function fieldsOf(json) {
  try {
    const entries = Object.entries(JSON.parse(json));
    return Object.fromEntries(
      entries.flatMap(
        ([name, value]) => typeof value === "string" || typeof value === "number" ? [[name, String(value)]] : []
      )
    );
  } catch {
    return {};
  }
}
async function postForm(url, form) {
  const body = new URLSearchParams();
  for (const [name, value] of Object.entries(form)) if (value) body.set(name, value);
  const headers = {
    accept: "application/json",
    "content-type": "application/x-www-form-urlencoded",
    "content-length": String(body.toString().length)
  };
  const signal = AbortSignal.timeout(OAUTH_TIME_LIMIT);
  let status, bytes;
  try {
    const request = { method: "POST", headers, body: body.toString(), signal, close: true };
    const response = await (url.protocol === "http:" ? sendDirectly : send)(url, request);
    status = response.statusCode;
    bytes = await readAll(response, MAX_ANSWER_BYTES);
  } catch (error) {
    const reason = signal.aborted ? "it did not answer in time" : messageOf(error);
    throw new OAuthError(`The OAuth server cannot be reached: ${reason}. Try again later.`, false);
  }
  if (status >= 300 && status < 400) {
    throw new OAuthError(
      "The OAuth server answered with a redirect, which is not followed because the request holds secrets. Use the endpoint's final URL."
    );
  }
  return { status, fields: fieldsOf(bytes.toString()) };
}
var reasonIn = ({ status, fields }) => [fields.error ?? `HTTP status ${status}`, fields.error_description].filter(Boolean).join(": ");
var isOutage = ({ status, fields }) => status >= 500 || status === 408 || status === 429 || fields.error === "temporarily_unavailable";

export {
  endpointUrl,
  postForm,
  reasonIn,
  isOutage
};
