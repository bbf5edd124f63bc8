// The bundles behind a real Mailman 3 with no archive, and a real Dovecot as the bot's mailbox.
import { afterAll, beforeAll, describe } from "vitest";
import { expect, quote, SENDER, test } from "../support/sandbox.ts";
import { Dovecot } from "./dovecot.ts";
import { Mailman } from "./mailman.ts";
import { hasPackages } from "./packages.ts";

describe.skipIf(!hasPackages("mailman3", "dovecot-imapd"))("behind Mailman", () => {
  let mailman: Mailman;
  let dovecot: Dovecot;
  let lists = 0;
  beforeAll(() =>
    Promise.all([(mailman = new Mailman()).start(), (dovecot = new Dovecot()).start()]),
  );
  afterAll(() => Promise.all([mailman.stop(), dovecot.stop()]));

  /** Creates a list and a mailbox for one test, and sends a series of two patches to that list. */
  async function submitTo(sandbox, settings = {}) {
    const name = `dev${++lists}`;
    const address = `${name}@lists.example.org`;
    const inbox = dovecot.inbox(name);
    mailman.onMail = ({ envelope, bytes }) =>
      envelope.to.includes(SENDER.address) && inbox.add(bytes);
    sandbox.configure({ list: { address, archive: undefined } });
    const pull = sandbox.openPull();
    const [{ mails }] = await Promise.all([
      sandbox.command(pull, "/submit"),
      mailman.createList(address, [SENDER.address, "remy@example.net"], settings),
    ]);
    await mailman.post(address, mails);
    const read = () => sandbox.run("mirror-mailing-list", { inputs: dovecot.inputs(name) });
    return { address, inbox, pull, mails, read };
  }

  test("shows a review once, and no private mail", async ({ sandbox }) => {
    const { address, inbox, pull, mails, read } = await submitTo(sandbox);
    const text = `${quote(mails[1], "+recipe 1, line 2")}\n\nHow hot?\n`;
    const review = sandbox.compose(text, mails[1]);
    const headers = { To: SENDER.address, Cc: null };
    const secret = sandbox.compose({ text: "A secret.\n", headers }, mails[0]);
    inbox.add(secret.bytes);
    inbox.add(review.bytes);
    await mailman.post(address, [review]);

    const first = await read();
    inbox.renumber();
    const renumbered = await read();
    const idle = await read();

    expect([first.code, renumbered.code, idle.code]).toEqual([0, 0, 0]);
    expect(pull.reviewComments).toMatchObject([
      { line: 2, body: expect.stringContaining("How hot?") },
    ]);
    expect(pull.comments).toHaveLength(2);
    const state = sandbox.mirror.git.run(["log", "-p", "refs/notes/gitgitgadget"]);
    expect(state).toContain(review.messageId);
    expect(state + first.log + first.summary).not.toContain(secret.messageId);
    expect(idle.requests.writes).toEqual([]);
    expect(dovecot.commandsAfterLogin).toEqual(["EXAMINE INBOX", "LOGOUT"]);
  });

  test("tells of a hold once, refuses /resend, and tells of the approval", async ({ sandbox }) => {
    const { address, read, pull } = await submitTo(sandbox, { max_num_recipients: 2 });
    const end = sandbox.traffic.fail(/^POST .*\/comments/, { status: 400 }, { times: Infinity });
    expect((await read()).code).toBe(1);
    end();

    const held = await read();
    const resend = await sandbox.command(pull, "/resend");
    await mailman.moderate(address, "accept");
    const approved = await read();

    expect(held.comments).toHaveLength(1);
    expect(held.answer).toMatch(/@carl: .* holds 3 mails of v1[^]*0\/2.*more than 2 recipients/);
    expect(held.answer).not.toContain("/resend");
    expect(resend).toMatchObject({ mails: [], answer: expect.stringContaining("still holds v1") });
    expect(approved.comments).toHaveLength(1);
    expect(approved.answer).toMatch(/3 mails of v1 arrived .* after all/);
    expect((await read()).requests.writes).toEqual([]);
  });

  test("tells of each held /reply, and of its approval", async ({ sandbox }) => {
    const { address, read, pull } = await submitTo(sandbox, { default_member_action: "hold" });
    await mailman.moderate(address, "accept");
    await read();
    const answer = async (text) => {
      await mailman.post(address, (await sandbox.command(pull, `/reply\n${text}`)).mails);
      return (await read()).answer;
    };

    expect(await answer("First thought.")).toMatch(/holds an answer[^]*Re: \[PATCH 0\/2/);
    await mailman.moderate(address, "accept");
    expect((await read()).answer).toMatch(/an answer .* arrived .* after all/);
    expect(await answer("Second thought.")).toMatch(/holds an answer/);
  });

  test("gives a moderator's reason, and then allows /resend", async ({ sandbox }) => {
    const { address, read, pull } = await submitTo(sandbox, { default_member_action: "hold" });
    await mailman.moderate(address, "reject", "Wrong list, see https://example.org/lists");

    const { comments } = await read();

    expect(comments.at(-1).body).toMatch(
      /has rejected 3 mails of v1[^]*`Wrong list, see \(link\)`/,
    );
    expect((await sandbox.command(pull, "/resend")).mails).toHaveLength(3);
  });

  test("tells of a rejection, and does not also call the mails missing", async ({ sandbox }) => {
    const { read } = await submitTo(sandbox, { default_member_action: "reject" });
    sandbox.configure({ list: { archive: sandbox.inbox.url }, mail: { "missing-hours": 0 } });

    const { comments, answer } = await read();

    expect(comments).toHaveLength(1);
    expect(answer).toMatch(/has rejected 3 mails of v1[^]*comes from a moderated member/);
  });
});
