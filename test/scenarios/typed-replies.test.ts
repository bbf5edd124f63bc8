import { expect, LIST, test } from "../support/sandbox.ts";

test("shows odd replies, and copies only the people who wrote one", async ({ sandbox }) => {
  const maintainer = "mia@example.org";
  sandbox.configure({ upstream: { "status-mail": { from: maintainer, subject: "Brewing" } } });
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  const add = (id, headers, text) =>
    sandbox.inbox.add(
      Buffer.from(`Message-ID: <${id}@example.org>\n${headers.join("\n")}\n\n${text}\n`),
    );
  const parent = `In-Reply-To: <${mails[1].messageId}>`;
  add("bare", ["From: Remy <remy@example.net>", `Subject: AW: ${mails[1].subject}`], "No headers.");
  add("away", ["From: away@example.net", parent, "Auto-Submitted: auto-replied"], "Away.");
  add("own", ["From: Carl Castell <carl@example.com>", parent], "My own.");
  const forward = "See this.\n\n----- Forwarded message -----\nFrom: Olga\n\nDrop it.";
  add("forward", ["From: fred@example.net", parent], forward);
  for (const [writer, verdict] of [
    [maintainer, "On hold."],
    ["eve@example.com", "Rejected."],
  ]) {
    const headers = [
      `From: Mia via Teapot <${LIST.address}>`,
      `Reply-To: Mia <${writer}>`,
      "Subject: Brewing",
    ];
    add(writer[0], headers, `* cc/tea\n\n ${verdict}\n source: <${mails[0].messageId}>`);
  }

  const { comments } = await sandbox.run("mirror-mailing-list");

  expect(comments.map(({ body }) => body)).toEqual([
    expect.stringMatching(/about patch 1\/2[^]*No headers/),
    expect.stringContaining("Away."),
    expect.stringContaining("My own."),
    expect.stringMatching(/See this\.\n```\n\nForwarded, and written by `Olga`:[^]*Drop it/),
    expect.stringContaining("On hold."),
  ]);
  expect(pull.body.match(/^cc: .*/gm)).toEqual([
    "cc: Remy <remy@example.net>",
    "cc: fred@example.net",
  ]);
  const posted = sandbox.state.get(`gitgitgadget:replies:${pull.url}`).mails;
  expect(posted.filter(({ automatic }) => automatic)).toMatchObject([{ from: "away@example.net" }]);
});
