// What a real Mailman 3 does to the bot's patches, and to the replies.
import { afterAll, beforeAll, describe } from "vitest";
import { expect, quote, SENDER, test } from "../support/sandbox.ts";
import { Mailman } from "./mailman.ts";
import { hasPackages } from "./packages.ts";

describe.skipIf(!hasPackages("mailman3"))("mail that Mailman rewrites", () => {
  let mailman: Mailman;
  beforeAll(() => (mailman = new Mailman()).start());
  afterAll(() => mailman.stop());
  const MEMBERS = [SENDER.address, "remy@example.net"];

  test("a patch that is not ASCII applies behind the footer", async ({ sandbox }) => {
    const address = "footer@lists.example.org";
    sandbox.configure({ list: { address }, mail: { "transfer-encoding": "base64" } });
    const [commit] = sandbox.commits(1);
    const pull = sandbox.openPull({
      commits: [{ ...commit, files: { "mint.txt": "Thé à la menthe\n" } }],
    });
    const { mails } = await sandbox.command(pull, "/submit");
    await mailman.createList(address, MEMBERS);

    const [copy] = await mailman.post(address, mails);

    expect(copy.text).toContain("To unsubscribe");
    expect(sandbox.gitAm(pull, [copy])[0].tree).toBe(pull.commits[0].tree);
  });

  test("threads stay whole if every mail is wrapped", async ({ sandbox }) => {
    const address = "teapot@lists.example.org";
    const settings = {
      dmarc_mitigate_action: "wrap_message",
      dmarc_mitigate_unconditionally: true,
    };
    await mailman.createList(address, MEMBERS, settings);
    const distribute = async (mails) => {
      const all = await mailman.post(address, mails);
      const copies = [...new Map(all.map((copy) => [copy.messageId, copy])).values()];
      sandbox.inbox.add(copies);
      return copies;
    };
    const pull = sandbox.openPull();
    const { mails } = await sandbox.command(pull, "/submit");
    const [, patch] = await distribute(mails);
    expect(patch.messageId).not.toBe(mails[1].messageId);
    await sandbox.run("mirror-mailing-list");

    const text = `${quote(mails[1], "+recipe 1, line 2")}\n\nHow hot?\n`;
    const written = sandbox.compose(text, patch);
    const [review] = await distribute([written]);
    await distribute([sandbox.compose("Boiling, I hope.\n", review)]);
    await sandbox.run("mirror-mailing-list");
    const [question, answer] = pull.reviewComments;
    const reply = await sandbox.command(pull, "/reply\n> How hot?\n\nVery.");

    expect(pull.reviewComments).toHaveLength(2);
    expect(question).toMatchObject({ line: 2, body: expect.stringContaining("How hot?") });
    expect(answer.body).toContain("Boiling");
    expect(question.body + answer.body).not.toMatch(/unsubscribe|via Teapot|%5BTeapot/);
    expect(pull.comments.map(({ body }) => body).join()).not.toContain("diff --git");
    expect(pull.body).toMatch(/^cc: .*<remy@example\.net>/m);
    expect(reply.mails[0].addresses("To")).toEqual(["remy@example.net"]);
    expect(reply.mails[0].header("Subject")).toBe(`Re: ${mails[1].header("Subject")}`);
    expect(reply.mails[0].header("References")).toContain(review.messageId);
    expect(reply.mails[0].header("In-Reply-To")).toBe(`<${written.messageId}>`);
  });
});
