// One read-only connection to the inbox of the bot's mailbox.
import { type AuthOptions, ImapFlow, type MailboxObject } from "imapflow";
import type { AccessTokens } from "../../mail/oauth/access-tokens.ts";
import { adviseOnRefusedToken, type LoadAccessTokens } from "../../mail/oauth/index.ts";
import { messageOf, OperationalError } from "../../util/errors.ts";
import { LIMITS } from "../../util/limits.ts";
import { withTimeLimit } from "../../util/time-limit.ts";
import { oneLine, truncate } from "../../util/text.ts";
import { MINUTE, SECOND } from "../../util/time.ts";
import type { ImapInputs } from "../types.ts";

const PORTS: Partial<Record<string, number>> = { tls: 993, starttls: 143, none: 143 };
/** The time limit for logging in, and for each command. */
const TIME_LIMIT = MINUTE;
const TIMEOUTS = { connectionTimeout: 20 * SECOND, greetingTimeout: 20 * SECOND };
const CHECK_SERVER = "If this lasts, check `imap-host`, `imap-port` and `imap-security`.";

const emptyInput = (name: string) =>
  new OperationalError(
    `The input \`${name}\` is empty. Set its secret, or remove all \`imap-*\` secrets.`,
  );

/** Validates the inputs that say where the server is. */
function serverOptions({ host, port, security = "tls" }: ImapInputs) {
  if (!host) throw emptyInput("imap-host");
  const mode = security.toLowerCase();
  if (!Object.hasOwn(PORTS, mode)) {
    throw new OperationalError(
      `The input \`imap-security\` is "${security}". Use tls, starttls or none.`,
    );
  }
  const number = Number(port ?? PORTS[mode]);
  if (!(Number.isInteger(number) && number > 0 && number < 2 ** 16)) {
    throw new OperationalError(`The input \`imap-port\` is "${port ?? ""}", which is not a port.`);
  }
  // With `doSTARTTLS`, a server that does not offer it is refused before the password is sent.
  return { host, port: number, secure: mode === "tls", doSTARTTLS: mode === "starttls" };
}

/** The login: an access token if OAuth is configured, and otherwise the password. */
async function loginOf({ user, pass }: ImapInputs, tokens?: AccessTokens): Promise<AuthOptions> {
  if (!user) throw emptyInput("imap-user");
  if (tokens) return { user, accessToken: (await tokens.get(user)).value };
  if (!pass) throw emptyInput("imap-pass");
  return { user, pass };
}

/**
 * Stops imapflow from asking for the server's name and folders after the login. The inbox has the
 * same name everywhere, and those commands would be most of an idle run. imapflow has no option
 * for this, so test/real/mailbox.test.ts counts the commands.
 */
function skipDiscovery(client: ImapFlow): void {
  const internal = client as unknown as { run(name: string, ...args: unknown[]): Promise<unknown> };
  const run = internal.run.bind(client);
  internal.run = (name, ...args) =>
    client.authenticated && ["ID", "NAMESPACE", "LIST"].includes(name)
      ? Promise.resolve([])
      : run(name, ...args);
}

/** Gives an error from imapflow a message that says what to do. */
function explain(error: unknown, tokens?: AccessTokens): OperationalError {
  if (error instanceof OperationalError) return error;
  const { authenticationFailed, responseText } = Object(error) as Record<string, unknown>;
  const text = typeof responseText === "string" ? responseText : messageOf(error);
  const reply = truncate(oneLine(tokens?.mask(text) ?? text), 300).replace(/\.$/, "");
  const advice = tokens ? adviseOnRefusedToken("imap-user") : "Check `imap-user` and `imap-pass`.";
  return new OperationalError(
    authenticationFailed
      ? `The IMAP server refused the login: ${reply}. ${advice}`
      : `The IMAP server could not be read: ${reply}. ${CHECK_SERVER}`,
  );
}

export class InboxConnection {
  #client: ImapFlow | undefined;
  #opened: Promise<[ImapFlow, MailboxObject]> | undefined;
  #tokens: AccessTokens | undefined;
  #wasOpen = false;
  /** The first failure. Later calls repeat it at once, so a dead server costs only one wait. */
  #failure: OperationalError | undefined;

  constructor(
    private readonly inputs: ImapInputs,
    private readonly loadTokens?: LoadAccessTokens,
  ) {}

  /** Calls `work` with the open inbox, within the time limit. The first call logs in. */
  async use<T>(work: (client: ImapFlow, inbox: MailboxObject) => T | Promise<T>): Promise<T> {
    if (this.#failure) throw this.#failure;
    const tooSlow = `The IMAP server did not answer within ${TIME_LIMIT / SECOND} seconds. ${CHECK_SERVER}`;
    try {
      // A server may end a session in the middle of a command when its token ends.
      if (this.#wasOpen && this.#tokens?.isFresh === false) await this.close();
      // A server may close a connection that was idle while comments were posted.
      if (this.#wasOpen && !this.#client?.usable) this.#forget();
      const [client, inbox] = await (this.#opened ??= this.#logIn(tooSlow));
      this.#wasOpen = true;
      return await withTimeLimit(Promise.resolve(work(client, inbox)), TIME_LIMIT, tooSlow);
    } catch (error) {
      // If the server has refused one command, the connection is still good for other mails.
      const isRefusal = error instanceof Error && "responseStatus" in error;
      if (isRefusal && this.#wasOpen && this.#client?.usable) throw explain(error);
      this.#failure ??= explain(error, this.#tokens);
      this.#client?.close();
      throw this.#failure;
    }
  }

  async close(): Promise<void> {
    const client = this.#client;
    if (client?.usable) await withTimeLimit(client.logout(), SECOND, "").catch(() => undefined);
    client?.close();
  }

  #forget(): void {
    this.#client = undefined;
    this.#opened = undefined;
    this.#wasOpen = false;
  }

  async #logIn(tooSlow: string): Promise<[ImapFlow, MailboxObject]> {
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
      maxResponseSize: 3 * LIMITS.incomingMailBytes,
    });
    skipDiscovery(client);
    // The command that is running fails with the same error.
    this.#client = client.on("error", () => undefined);
    return [client, await withTimeLimit(open(client), TIME_LIMIT, tooSlow)];
  }
}

/** Logs in, and opens the inbox with EXAMINE, which changes no flag and deletes nothing. */
async function open(client: ImapFlow): Promise<MailboxObject> {
  await client.connect();
  // With this extension, imapflow searches by age, which needs both clocks to agree.
  client.capabilities.delete("WITHIN");
  const inbox = await client.mailboxOpen("INBOX", { readOnly: true });
  if (!inbox.uidValidity) throw new Error("its answer has no UIDVALIDITY");
  return inbox;
}
