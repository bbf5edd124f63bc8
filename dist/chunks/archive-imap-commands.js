import {
  withTimeLimit
} from "./util-time-limit.js";
import {
  adviseOnRefusedToken
} from "./mail-oauth.js";
import {
  LIMITS
} from "./util-limits.js";
import {
  oneLine,
  truncate
} from "./util-text.js";
import {
  OperationalError,
  messageOf
} from "./util-errors.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/archive/imap/commands.ts
async function search(client, query) {
  const uids = await client.search(query, { uid: true });
  if (!Array.isArray(uids)) throw new Error("it refused to search the inbox");
  return uids;
}
async function download(client, uid, maxLength) {
  const query = { size: true, source: { maxLength } };
  const row = await client.fetchOne(String(uid), query, { uid: true });
  if (!row || !row.source?.length) return void 0;
  const size = row.source.length < maxLength ? row.source.length : row.size ?? Infinity;
  return { bytes: row.source, size };
}
async function fetchHeaders(client, uids) {
  const query = { headers: true, flags: true, internalDate: true };
  const rows = await client.fetchAll(uids.join(","), query, { uid: true });
  const byUid = new Map(rows.filter(({ headers }) => headers).map((row) => [row.uid, row]));
  const absent = uids.filter((uid) => !byUid.has(uid));
  if (absent.length && (await search(client, { uid: absent.join(",") })).length) {
    throw new Error("it did not send the headers of a mail");
  }
  return uids.flatMap((uid) => byUid.get(uid) ?? []);
}

// src/archive/imap/connection.ts
import { ImapFlow } from "../vendor/imapflow.js";
var PORTS = { tls: 993, starttls: 143, none: 143 };
var TIME_LIMIT = MINUTE;
var TIMEOUTS = { connectionTimeout: 20 * SECOND, greetingTimeout: 20 * SECOND };
var CHECK_SERVER = "If this lasts, check `imap-host`, `imap-port` and `imap-security`.";
var emptyInput = (name) => new OperationalError(
  `The input \`${name}\` is empty. Set its secret, or remove all \`imap-*\` secrets.`
);
function serverOptions({ host, port, security = "tls" }) {
  if (!host) throw emptyInput("imap-host");
  const mode = security.toLowerCase();
  if (!Object.hasOwn(PORTS, mode)) {
    throw new OperationalError(
      `The input \`imap-security\` is "${security}". Use tls, starttls or none.`
    );
  }
  const number = Number(port ?? PORTS[mode]);
  if (!(Number.isInteger(number) && number > 0 && number < 2 ** 16)) {
    throw new OperationalError(`The input \`imap-port\` is "${port ?? ""}", which is not a port.`);
  }
  return { host, port: number, secure: mode === "tls", doSTARTTLS: mode === "starttls" };
}
async function loginOf({ user, pass }, tokens) {
  if (!user) throw emptyInput("imap-user");
  if (tokens) return { user, accessToken: (await tokens.get(user)).value };
  if (!pass) throw emptyInput("imap-pass");
  return { user, pass };
}
function skipDiscovery(client) {
  const internal = client;
  const run = internal.run.bind(client);
  internal.run = (name, ...args) => client.authenticated && ["ID", "NAMESPACE", "LIST"].includes(name) ? Promise.resolve([]) : run(name, ...args);
}
function explain(error, tokens) {
  if (error instanceof OperationalError) return error;
  const { authenticationFailed, responseText } = Object(error);
  const text = typeof responseText === "string" ? responseText : messageOf(error);
  const reply = truncate(oneLine(tokens?.mask(text) ?? text), 300).replace(/\.$/, "");
  const advice = tokens ? adviseOnRefusedToken("imap-user") : "Check `imap-user` and `imap-pass`.";
  return new OperationalError(
    authenticationFailed ? `The IMAP server refused the login: ${reply}. ${advice}` : `The IMAP server could not be read: ${reply}. ${CHECK_SERVER}`
  );
}
var InboxConnection = class {
  constructor(inputs, loadTokens) {
    this.inputs = inputs;
    this.loadTokens = loadTokens;
  }
  inputs;
  loadTokens;
  #client;
  #opened;
  #tokens;
  #wasOpen = false;
  /** The first failure. Later calls repeat it at once, so a dead server costs only one wait. */
  #failure;
  /** Calls `work` with the open inbox, within the time limit. The first call logs in. */
  async use(work) {
    if (this.#failure) throw this.#failure;
    const tooSlow = `The IMAP server did not answer within ${TIME_LIMIT / SECOND} seconds. ${CHECK_SERVER}`;
    try {
      if (this.#wasOpen && this.#tokens?.isFresh === false) await this.close();
      if (this.#wasOpen && !this.#client?.usable) this.#forget();
      const [client, inbox] = await (this.#opened ??= this.#logIn(tooSlow));
      this.#wasOpen = true;
      return await withTimeLimit(Promise.resolve(work(client, inbox)), TIME_LIMIT, tooSlow);
    } catch (error) {
      const isRefusal = error instanceof Error && "responseStatus" in error;
      if (isRefusal && this.#wasOpen && this.#client?.usable) throw explain(error);
      this.#failure ??= explain(error, this.#tokens);
      this.#client?.close();
      throw this.#failure;
    }
  }
  async close() {
    const client = this.#client;
    if (client?.usable) await withTimeLimit(client.logout(), SECOND, "").catch(() => void 0);
    client?.close();
  }
  #forget() {
    this.#client = void 0;
    this.#opened = void 0;
    this.#wasOpen = false;
  }
  async #logIn(tooSlow) {
    const server = serverOptions(this.inputs);
    this.#tokens ??= await this.loadTokens?.();
    const client = new ImapFlow({
      ...server,
      ...TIMEOUTS,
      auth: await loginOf(this.inputs, this.#tokens),
      logger: false,
      disableAutoIdle: true,
      disableAutoEnable: true,
      disableCompression: true,
      maxLiteralSize: 2 * LIMITS.incomingMailBytes,
      maxResponseSize: 3 * LIMITS.incomingMailBytes
    });
    skipDiscovery(client);
    this.#client = client.on("error", () => void 0);
    return [client, await withTimeLimit(open(client), TIME_LIMIT, tooSlow)];
  }
};
async function open(client) {
  await client.connect();
  client.capabilities.delete("WITHIN");
  const inbox = await client.mailboxOpen("INBOX", { readOnly: true });
  if (!inbox.uidValidity) throw new Error("its answer has no UIDVALIDITY");
  return inbox;
}

export {
  search,
  download,
  fetchHeaders,
  InboxConnection
};
