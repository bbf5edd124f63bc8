import {
  IDLE_TIMEOUT,
  basicCredential
} from "./git-transfer.js";
import {
  GitError
} from "./git-git.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  send
} from "./util-http.js";
import {
  MINUTE
} from "./util-time.js";

// src/git/smart-http.ts
import { unescape } from "node:querystring";
import { Readable } from "node:stream";

// src/git/pkt-line.ts
var FLUSH = "0000";
var DELIMITER = "0001";
var END_OF_MESSAGE = Buffer.alloc(0);
var SIDE_BAND = { data: 1, progress: 2, error: 3 };
var HEADER_BYTES = 4;
function encodePackets(lines) {
  const encode = (payload) => {
    const length = HEADER_BYTES + Buffer.byteLength(payload);
    return length.toString(16).padStart(HEADER_BYTES, "0") + payload;
  };
  return lines.map((line) => encode(`${line}
`)).join("");
}
async function* decodePackets(stream) {
  let unread = Buffer.alloc(0);
  for await (const chunk of stream) {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= HEADER_BYTES) {
      const header = unread.toString("latin1", 0, HEADER_BYTES);
      if (!/^[\da-f]{4}$/i.test(header)) throw new Error("the data is not in git's protocol");
      const length = Math.max(parseInt(header, 16), HEADER_BYTES);
      if (unread.length < length) break;
      yield header === FLUSH ? END_OF_MESSAGE : unread.subarray(HEADER_BYTES, length);
      unread = unread.subarray(length);
    }
  }
}

// src/git/smart-http.ts
var USER_AGENT = "git/2 (gitgitgadget)";
var TRANSFER_TIME = 20 * MINUTE;
var MAX_REDIRECTS = 5;
var IDLE_TIMEOUT_CODES = ["IDLE_TIMEOUT", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"];
var HttpError = class extends OperationalError {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
  status;
  /** Whether the same request may succeed later. */
  get isTransient() {
    return !this.status || this.status >= 500 || this.status === 429;
  }
};
var HttpTimeoutError = class extends HttpError {
};
var SmartHttpTransport = class {
  constructor(remote, options = {}) {
    this.options = options;
    this.#remote = remote;
  }
  options;
  /** Whether requests to upload-pack ask for version 2 of the protocol. */
  usesVersion2 = true;
  #remote;
  /** The repository's URL. It changes when the server redirects a request. */
  get url() {
    return this.#remote.url;
  }
  /** Requests the advertisement: the capabilities of upload-pack and, before version 2, the refs. */
  advertisement() {
    return this.#exchange({ service: "git-upload-pack" });
  }
  /** Sends a message to upload-pack, the service that serves fetches. */
  uploadPack(message) {
    const content = Buffer.from(message);
    return this.#exchange({ service: "git-upload-pack", body: { content, size: content.length } });
  }
  /** Streams `size` bytes to receive-pack, the service that accepts pushes. */
  receivePack(chunks, size) {
    const content = Readable.from(chunks, { objectMode: false });
    return this.#exchange({ service: "git-receive-pack", body: { content, size } });
  }
  /** Sends a request and decodes its response. Closes the response if the caller stops reading. */
  async *#exchange(serviceRequest) {
    const signal = AbortSignal.timeout(this.options.timeLimit ?? TRANSFER_TIME);
    try {
      yield* decodePackets(await this.#send(serviceRequest, signal));
    } catch (error) {
      if (error instanceof HttpError) throw error;
      const host = URL.canParse(this.url) ? new URL(this.url).host : "The git server";
      const { code = "" } = error;
      if (signal.aborted || IDLE_TIMEOUT_CODES.includes(code)) {
        throw new HttpTimeoutError(`${host} stalled.`);
      }
      throw new HttpError(`${host}: ${messageOf(error)}.`);
    }
  }
  /** Sends a request, follows redirects, and returns the body of a successful response. */
  async #send(serviceRequest, signal) {
    const { service, body } = serviceRequest;
    const path = body ? `/${service}` : `/info/refs?service=${service}`;
    const isPush = service === "git-receive-pack";
    for (let redirects = 0; ; redirects++) {
      const url = new URL(this.url.replace(/\/$/, "") + path);
      const response = await send(url, {
        method: body ? "POST" : "GET",
        headers: this.#headers(serviceRequest, url),
        body: body?.content,
        signal,
        idleTimeout: IDLE_TIMEOUT,
        close: !this.options.keepAlive
      });
      response.body.on("error", () => void 0);
      const { statusCode, headers } = response;
      const isFromGit = isPush || String(headers["content-type"]).includes(`x-${service}`);
      if (statusCode === 200 && isFromGit) return response.body;
      response.body.destroy();
      const movedTo = isPush ? void 0 : redirectedRepository(response, url, path);
      if (!movedTo || redirects === MAX_REDIRECTS) {
        const note = statusCode === 200 ? ", but not in git's smart HTTP protocol" : "";
        throw new HttpError(
          `${url.host}${url.pathname} answered ${statusCode}${note}.`,
          statusCode
        );
      }
      const isSameOrigin = new URL(movedTo).origin === url.origin;
      this.#remote = { url: movedTo, token: isSameOrigin ? this.#remote.token : void 0 };
    }
  }
  #headers({ service, body }, url) {
    const { token } = this.#remote;
    const credential = token ? basicCredential(token) : credentialInUrl(url);
    return {
      "user-agent": USER_AGENT,
      ...credential && { authorization: `Basic ${credential}` },
      ...service === "git-upload-pack" && this.usesVersion2 && { "git-protocol": "version=2" },
      ...body && {
        "content-type": `application/x-${service}-request`,
        "content-length": String(body.size),
        accept: `application/x-${service}-result`
      }
    };
  }
};
function credentialInUrl({ username, password }) {
  if (!username && !password) return void 0;
  return Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64");
}
function redirectedRepository({ statusCode, headers: { location } }, requested, path) {
  if (statusCode < 300 || statusCode >= 400 || typeof location !== "string") return void 0;
  if (!URL.canParse(location, requested.href)) return void 0;
  const { href } = new URL(location, requested);
  return /^https?:/.test(href) && href.endsWith(path) ? href.slice(0, -path.length) : void 0;
}

// src/git/fetch-pack.ts
import { open } from "node:fs/promises";
var PackTooLargeError = class extends OperationalError {
};
var MAX_LINES = 1e3;
async function discover(transport) {
  const lines = await readLines(transport.advertisement());
  const isV2 = lines.includes("version 2");
  const featureList = isV2 ? /^fetch=(.*)/ : /\0(.*)/;
  const features = lines.flatMap((line) => featureList.exec(line)?.[1]?.split(" ") ?? []);
  transport.usesVersion2 = isV2;
  return { isV2, features, lines };
}
function listRefLines(transport, prefixes) {
  const args = prefixes.map((prefix) => `ref-prefix ${prefix}`);
  return readLines(transport.uploadPack(encodeCommand("ls-refs", args)));
}
function probeFetch(transport, request) {
  return readLines(transport.uploadPack(encodeFetch(request, transport.usesVersion2)));
}
async function downloadPack(transport, request, file, maxBytes = Infinity) {
  const response = transport.uploadPack(encodeFetch(request, transport.usesVersion2));
  const common = /* @__PURE__ */ new Set();
  const shallow = [];
  let size = 0;
  const output = await open(file, "w");
  try {
    for await (const payload of readMessage(response)) {
      if (payload[0] === SIDE_BAND.data) {
        size += payload.length - 1;
        if (size > maxBytes) {
          throw new PackTooLargeError(`${transport.url} sent a pack of over ${maxBytes} bytes.`);
        }
        await output.appendFile(payload.subarray(1));
      } else if (payload[0] === SIDE_BAND.error) {
        throw new GitError(["fetch"], payload.toString("utf8", 1));
      } else if (request.negotiate && startsWith(payload, "ACK ")) {
        common.add(payload.toString("utf8", "ACK ".length).trim());
      } else if (startsWith(payload, "shallow ")) {
        shallow.push(payload.toString("utf8", "shallow ".length).trim());
      }
    }
  } finally {
    await output.close();
  }
  if (!size && !request.negotiate) throw new HttpError("The server's response had no pack.");
  return { hasPack: size > 0, common, shallow };
}
var encodeCommand = (name, args) => encodePackets([`command=${name}`]) + DELIMITER + encodePackets(args) + FLUSH;
function encodeFetch(request, isV2) {
  const wants = request.wants.map((id) => `want ${id}`);
  const haves = request.haves.map((id) => `have ${id}`);
  const deepen = request.depth ? [`deepen ${request.depth}`] : [];
  if (!isV2) {
    const [firstWant = "", ...otherWants] = wants;
    const wanted = [`${firstWant} side-band-64k ofs-delta no-progress`, ...otherWants, ...deepen];
    return encodePackets(wanted) + FLUSH + encodePackets([...haves, "done"]);
  }
  const options = ["ofs-delta", "no-progress", ...deepen];
  if (request.thin) options.push("thin-pack");
  if (request.filter) options.push(`filter ${request.filter}`);
  if (request.waitForDone) options.push("wait-for-done");
  const done = request.negotiate ? [] : ["done"];
  return encodeCommand("fetch", [...options, ...wants, ...haves, ...done]);
}
var startsWith = (payload, prefix) => payload.toString("latin1", 0, prefix.length) === prefix;
async function* readMessage(response) {
  let isAfterServiceLine = false;
  for await (const payload of response) {
    if (payload === END_OF_MESSAGE && !isAfterServiceLine) return;
    isAfterServiceLine = startsWith(payload, "# service=");
    if (startsWith(payload, "ERR ")) throw new GitError(["fetch"], payload.toString("utf8", 4));
    yield payload;
  }
  throw new HttpError("The server's response was cut short.");
}
async function readLines(response) {
  const lines = [];
  for await (const payload of readMessage(response)) {
    const line = payload.toString().trimEnd();
    if (line === "packfile") break;
    lines.push(line);
    if (lines.length > MAX_LINES) break;
  }
  return lines;
}

export {
  FLUSH,
  SIDE_BAND,
  encodePackets,
  decodePackets,
  USER_AGENT,
  TRANSFER_TIME,
  HttpError,
  HttpTimeoutError,
  SmartHttpTransport,
  PackTooLargeError,
  discover,
  listRefLines,
  probeFetch,
  downloadPack
};
