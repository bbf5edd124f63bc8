// The bot's mailbox as a mail source, against a real Dovecot.
import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, beforeAll, describe } from "vitest";
import { openSources } from "../../src/archive/kinds.ts";
import { describeMailSource } from "../archive/contract.ts";
import { expect, LIST, test } from "../support/sandbox.ts";
import { Dovecot } from "./dovecot.ts";
import { hasPackages } from "./packages.ts";

const GUI = "gui@lists.example.org";
const PRIVATE = { To: "gadget@example.org" };

describe.skipIf(!hasPackages("dovecot-imapd"))("Dovecot", () => {
  let dovecot: Dovecot;
  let accounts = 0;
  beforeAll(() => (dovecot = new Dovecot()).start());
  afterAll(() => dovecot.stop());

  function newAccount(inputs = {}) {
    const user = `user${++accounts}`;
    const entries = Object.entries(dovecot.inputs(user)).map(([name, to]) => [name.slice(5), to]);
    const settings = { imap: { ...Object.fromEntries(entries), ...inputs } };
    const lists = [LIST, { address: GUI }];
    const open = async () => (await openSources({ settings }, lists))[0];
    async function use(work) {
      const source = await open();
      return work(source).finally(() => source.close());
    }
    const findStart = async () => ({ time: Date.now() });
    const read = (cursor?) => use((source) => source.read({ cursor, queued: [], findStart }));
    const load = ({ locator }) => use((source) => source.load(locator));
    return { inbox: dovecot.inbox(user), open, read, load };
  }

  describeMailSource("the bot's mailbox", () => {
    const { inbox, open } = newAccount();
    return {
      open,
      add: (mails, time) => mails.forEach(({ bytes }) => inbox.add(bytes, time)),
      remove: ({ bytes }) => inbox.remove(bytes),
      breakDown() {
        dovecot.isDown = true;
        return () => (dovecot.isDown = false);
      },
    };
  });

  test("serves two lists, changes no mail, and idles with two commands", async ({ sandbox }) => {
    const { inbox, read, load } = newAccount();
    for (const headers of [{}, PRIVATE, { To: GUI }]) {
      inbox.add(sandbox.compose({ text: "Hello\n", headers }).bytes);
    }
    const files = inbox.files();

    const { mails, cursor } = await read();
    await load(mails[0]);
    await read(cursor);

    expect(mails.map(({ list }) => list)).toEqual([LIST.address, GUI]);
    expect(dovecot.commandsAfterLogin).toEqual(["EXAMINE INBOX", "LOGOUT"]);
    expect(inbox.files()).toEqual(files);
  });

  test("never loads the private mail that has taken over a UID", async ({ sandbox }) => {
    const { inbox, read, load } = newAccount();
    const deleted = sandbox.compose("Deleted\n");
    const review = sandbox.compose("Public\n");
    const secret = sandbox.compose({
      text: "Secret\n",
      headers: PRIVATE,
      messageId: review.messageId,
    });
    for (const { bytes } of [deleted, review, secret]) inbox.add(bytes);
    const before = await read();

    inbox.remove(deleted.bytes);
    inbox.renumber();
    const later = sandbox.compose("Later\n");
    inbox.add(later.bytes);
    const after = await read(before.cursor);

    expect(after.cursor.numbering).not.toBe(before.cursor.numbering);
    expect(after.mails.map(({ messageId }) => messageId)).toEqual([
      review.messageId,
      later.messageId,
    ]);
    expect((await load(before.mails[1])).bytes.toString()).toMatch(/Public\r\n$/);
    expect(await load(before.mails[0])).toBeUndefined();
    inbox.remove(review.bytes);
    expect(await load(before.mails[1])).toBeUndefined();
  });

  test.for([
    [{ pass: "wrong" }, /refused the login.*`imap-pass`/],
    [{ pass: undefined }, /`imap-pass` is empty/],
    [{ host: undefined }, /`imap-host` is empty/],
    [{ port: "imap" }, /`imap-port` is "imap"/],
    [{ security: "ssl" }, /Use tls, starttls or none/],
    [{ security: "tls" }, /could not be read.*`imap-security`/],
    [{ security: "starttls" }, /STARTTLS/],
  ])("explains the inputs %o", async ([inputs, message]) => {
    await expect(newAccount(inputs).read()).rejects.toThrow(message);
  });

  test("explains an answer that is a web page", async () => {
    const server = createServer((socket) => socket.end("HTTP/1.1 400 Bad\r\n\r\n<html>\r\n"));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const reading = newAccount({ port: String(server.address().port) }).read();

    await expect(reading)
      .rejects.toThrow(/could not be read.*`imap-port`/)
      .finally(() => server.close());
  });
});
