import { vi } from "vitest";
import { Mail } from "../../sandbox/list/mail.ts";
import { catchUp, give, refuse } from "../submit/support.ts";
import { expect, LIST, quote, test } from "../support/sandbox.ts";

vi.mock("../../src/util/time.ts", async (original) => ({
  ...(await original()),
  sleep: (await import("./clock.ts")).skipTime,
}));

/** Makes the server replace each Message-ID. It may name the new one, and may keep the old one. */
function replaceIds({ smtp }, { answers = false, keeps = false, onMail = (mail) => mail }) {
  let count = 0;
  smtp.rewrite = ({ raw, envelope }) => {
    const id = `new-${count++}@provider.example.com`;
    const header = `Message-ID: <${id}>${keeps ? "\r\nX-Microsoft-Original-$&" : ""}`;
    const mail = new Mail(
      Buffer.from(raw.toString().replace(/^Message-ID: .*/m, header)),
      envelope,
    );
    onMail(mail);
    return { mail, answer: answers ? `2.0.0 OK <${id}> [Hostname=example.com]` : undefined };
  };
}
const idsOf = (mails) => mails.map(({ messageId }) => messageId);

test("a resumed send, the answer, the state and v2 use the IDs from the server's answers", async ({
  sandbox,
}) => {
  replaceIds(sandbox, { answers: true });
  const pull = sandbox.openPull();
  const stopFailing = refuse(sandbox, "1/2", 451);
  await give.submit(sandbox, pull);
  stopFailing();

  await catchUp(sandbox);

  const ids = idsOf(sandbox.smtp.mails);
  expect(sandbox.smtp.mails.map((mail) => mail.inReplyTo)).toEqual([undefined, ids[0], ids[0]]);
  expect(pull.botComments[0].body).toContain(`[\`${ids[0]}\`](${sandbox.inbox.url}${ids[0]}`);
  expect(idsOf(sandbox.state.get(pull.url).sent[0].mails)).toEqual(ids);
  expect(Object.keys(sandbox.state.get("").activeMessageIDs)).toEqual(ids.slice(1));
  pull.forcePush(sandbox.commits(3));
  const [cover] = (await give.submit(sandbox, pull)).mails;
  expect(cover.references).toEqual([ids[0]]);
});

test.for([
  ["the server's answer", { answers: true }],
  ["a header", { keeps: true }],
  ["the subject", {}],
])("reviews come back if only %s tells the new ID", async ([, provider], { sandbox }) => {
  replaceIds(sandbox, provider);
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  sandbox.reply(mails[1], `${quote(mails[1], "+recipe 1, line 2")}\n\nWhy?\n`);
  sandbox.clock.advance({ hours: 25 });

  const { outputs } = await sandbox.run("mirror-mailing-list");

  expect(pull.reviewComments).toMatchObject([{ path: "recipe-1.txt", line: 2 }]);
  expect(outputs).toMatchObject({ mirrored: "1", "missing-series": "0" });
  expect(sandbox.state.get("gitgitgadget:mirror").settled).toHaveLength(1);
  expect(pull.botComments[0].body).toContain(`Submitted as [\`${mails[0].messageId}\`]`);
  expect(sandbox.state.get(pull.url).coverLetterMessageId).toBe(mails[0].messageId);
  expect(idsOf(sandbox.state.get(pull.url).sent[0].mails)).toEqual(idsOf(mails));
});

test("/reply answers the new ID, even if its link names the bot's own", async ({ sandbox }) => {
  replaceIds(sandbox, { answers: true });
  const pull = sandbox.openPull();
  const { mails } = await give.submit(sandbox, pull);
  const { originalId } = sandbox.state.get(mails[1].messageId);

  const run = await sandbox.command(pull, `/reply ${sandbox.inbox.url}${originalId}/\nA note.`);

  expect(run.mails[0].references).toEqual(idsOf(mails.slice(0, 2)));
  expect(run.answer).toContain(run.mails[0].messageId);
});

test("a mail that only claims the bot's ID does not replace one that the list has", async ({
  sandbox,
}) => {
  const pull = sandbox.openPull({ commits: 1 });
  const [patch] = (await give.submit(sandbox, pull)).mails;
  sandbox.deliver();
  const headers = { "X-Microsoft-Original-Message-ID": `<${patch.messageId}>` };
  sandbox.post({ text: "Hello\n", from: patch.header("From"), headers });

  await sandbox.run("mirror-mailing-list");

  expect(sandbox.state.get(pull.url).coverLetterMessageId).toBe(patch.messageId);
});

test.for([true, false])(
  "a mail without an answer is found under its new ID (header: %s)",
  async (keeps, { sandbox }) => {
    replaceIds(sandbox, { answers: true, keeps, onMail: (mail) => sandbox.inbox.add(mail) });
    sandbox.traffic.fail(({ service }) => service === "smtp", "drop", {
      moment: "after",
      times: 1,
    });

    const { mails, tags } = await give.submit(sandbox, sandbox.openPull());

    expect(tags).toEqual(["PATCH 0/2", "PATCH 1/2", "PATCH 2/2"]);
    expect(mails[2].inReplyTo).toBe(mails[0].messageId);
  },
);

test("a server that refuses many recipients gets smaller batches, and everyone one copy", async ({
  sandbox,
}) => {
  replaceIds(sandbox, { answers: true });
  sandbox.smtp.refuseMail = ({ envelope }) => (envelope.to.length > 4 ? 554 : undefined);
  sandbox.smtp.refusalText = "Transaction failed: Recipient count exceeds 4.";
  const cc = [1, 2, 3, 4, 5, 6].map((n) => `cc${n}@example.org`);
  const pull = sandbox.openPull({ commits: 1, body: `Tea.\n\nCc: ${cc.join(", ")}` });

  const { mails } = await give.submit(sandbox, pull);

  const reached = mails.flatMap(({ envelope }) => envelope.to);
  expect(reached).toEqual(expect.arrayContaining([LIST.address, ...cc]));
  expect(new Set(reached).size).toBe(reached.length);
  expect(sandbox.state.get(mails[1].messageId)).toMatchObject({
    pullRequestURL: pull.url,
    below: mails[0].messageId,
  });
});
