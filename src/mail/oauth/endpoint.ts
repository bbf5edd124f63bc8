// Sends a form to an OAuth endpoint (RFC 6749), and reads the answer.
import { messageOf } from "../../util/errors.ts";
import { readAll, send } from "../../util/http.ts";
import { sendDirectly } from "../../util/http-direct.ts";
import { SECOND } from "../../util/time.ts";
import { OAuthError } from "./types.ts";

const OAUTH_TIME_LIMIT = 30 * SECOND;
const MAX_ANSWER_BYTES = 2 ** 20;

export interface EndpointAnswer {
  status: number;
  /** The strings and numbers in the answer's JSON, as text. Empty if the answer is not JSON. */
  fields: Partial<Record<string, string>>;
}

/** Parses an endpoint's URL, and throws unless secrets may be sent there. `name` is its setting. */
export function endpointUrl(text: string, name: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(url?.hostname ?? "");
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback)) return url;
  // The value is not shown, because it may be a secret that was put into the wrong place.
  throw new OAuthError(
    `${name} must be a URL that starts with https://. Plain http:// is allowed only on loopback.`,
  );
}

function fieldsOf(json: string): EndpointAnswer["fields"] {
  try {
    const entries = Object.entries(JSON.parse(json) as Record<string, unknown>);
    return Object.fromEntries(
      entries.flatMap(([name, value]) =>
        typeof value === "string" || typeof value === "number" ? [[name, String(value)]] : [],
      ),
    );
  } catch {
    return {};
  }
}

/** Posts the fields that have a value. The form holds secrets, so no redirect is followed. */
export async function postForm(
  url: URL,
  form: Record<string, string | undefined>,
): Promise<EndpointAnswer> {
  const body = new URLSearchParams();
  for (const [name, value] of Object.entries(form)) if (value) body.set(name, value);
  const headers = {
    accept: "application/json",
    "content-type": "application/x-www-form-urlencoded",
    "content-length": String(body.toString().length),
  };
  const signal = AbortSignal.timeout(OAUTH_TIME_LIMIT);
  let status, bytes;
  try {
    const request = { method: "POST", headers, body: body.toString(), signal, close: true };
    // A proxy could read a request that is not encrypted.
    const response = await (url.protocol === "http:" ? sendDirectly : send)(url, request);
    status = response.statusCode;
    bytes = await readAll(response, MAX_ANSWER_BYTES);
  } catch (error) {
    const reason = signal.aborted ? "it did not answer in time" : messageOf(error);
    throw new OAuthError(`The OAuth server cannot be reached: ${reason}. Try again later.`, false);
  }
  if (status >= 300 && status < 400) {
    throw new OAuthError(
      "The OAuth server answered with a redirect, which is not followed because the request holds secrets. Use the endpoint's final URL.",
    );
  }
  return { status, fields: fieldsOf(bytes.toString()) };
}

/** The reason that an answer gives for a failure. It may repeat a secret from the request. */
export const reasonIn = ({ status, fields }: EndpointAnswer): string =>
  [fields.error ?? `HTTP status ${status}`, fields.error_description].filter(Boolean).join(": ");

export const isOutage = ({ status, fields }: EndpointAnswer): boolean =>
  status >= 500 || status === 408 || status === 429 || fields.error === "temporarily_unavailable";
