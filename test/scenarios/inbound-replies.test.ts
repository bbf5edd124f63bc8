import { cpSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { loopbackCertificate } from "../../sandbox/list/certificate.ts";
import { forward, listen, proxy } from "../support/http.ts";
import { expect, LIST, quote, SENDER, test } from "../support/sandbox.ts";

const OLDER_CURSOR = "git@vger.kernel.org <-> GitGitGadget";

/** A series that is in the archive, with the few records that legacy GitGitGadget stores. */
function sent(sandbox, { inbox = sandbox.inbox, pull = sandbox.openPull() } = {}) {
  const time = sandbox.clock.unix();
  const write = (messageId, subject, text, parent?) =>
    sandbox.compose({ messageId, subject, text, from: SENDER.address }, parent);
  const repo = pull.repository === sandbox.mirror ? "teapot" : "teapot.teapot";
  const cover = write(
    `pull.${pull.number}.${repo}.${time}.${SENDER.address}`,
    "[PATCH 0/2] Tea",
    "",
  );
  const records = { [cover.messageId]: { pullRequestURL: pull.url } };
  const patches = pull.commits.map(({ id }, at) => {
    const messageId = `${id}.${time}.git.${SENDER.address}`;
    records[messageId] = { messageID: messageId, pullRequestURL: pull.url, originalCommit: id };
    const text = pull.repository.git.run(["show", "--format=%b", id]);
    return write(messageId, `[PATCH ${at + 1}/2] docs`, text, cover);
  });
  const root = sandbox.state.get("");
  sandbox.state.setAll({
    ...records,
    "": { ...root, openPRs: { ...root.openPRs, [pull.url]: cover.messageId } },
    [pull.url]: { coverLetterMessageId: cover.messageId, headCommit: pull.head, iteration: 1 },
  });
  inbox.add([cover, ...patches]);
  return { pull, cover, patches };
}

async function importReplies(sandbox, options?) {
  const run = await sandbox.run("mirror-mailing-list", options);
  expect(run.code).toBe(0);
  return run;
}

const showing = (pull, text) =>
  [...pull.comments, ...pull.reviews, ...pull.reviewComments].filter((c) => c.body.includes(text));
const remark = (patch, line, text) => `${quote(patch, line, 1)}\n\n${text}\n\n`;

test("posts a review on its lines, and an answer in its thread", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver();
  const remarks = remark(mails[2], "line 1", "Too hot.") + remark(mails[2], "line 3", "Too cold.");
  const review = sandbox.reply(mails[2], `Hello,\n\n${remarks}`);
  const general = sandbox.reply(mails[0], {
    from: '"@mia [x](y) #1" <eve@example.net>',
    text: "```\n@mia\n",
  });

  const dry = await importReplies(sandbox, { inputs: { "dry-run": "true" } });
  expect(dry.requests.writes).toEqual([]);
  expect(dry.summary).toContain("Would review");
  expect((await importReplies(sandbox)).outputs).toMatchObject({ "new-mails": "5", mirrored: "2" });

  expect(pull.reviews).toHaveLength(1);
  expect(pull.reviews[0].body).toMatch(
    /patch 2\/2 of v1[^]*mailto:.*In-Reply-To=.*\/reply[^]*Hello/,
  );
  expect(pull.reviewComments).toMatchObject([
    { path: "recipe-2.txt", line: 1, body: expect.stringContaining("Too hot.") },
    { path: "recipe-2.txt", line: 3, body: expect.stringContaining("Too cold.") },
  ]);
  const [{ body }] = showing(pull, "````\n```\n@mia\n````");
  expect(body).toContain(`${sandbox.inbox.url}${general.messageId}/`);
  expect(body).toContain("**@\u2060mia \\[x\\](y) #\u20601**");
  expect(pull.body).toMatch(/^cc: .*<remy@.*\ncc: .*eve@example\.net/m);
  const [hot, cold] = pull.reviewComments;
  expect(sandbox.state.get(review.messageId)).toMatchObject({ issueCommentId: hot.id });

  sandbox.reply(review, "> Too cold.\n\nIt is iced tea.\n");
  await importReplies(sandbox);
  expect(showing(pull, "iced tea")).toMatchObject([{ inReplyTo: cold.id }]);

  const idle = await importReplies(sandbox);
  expect(idle.requests.writes).toEqual([]);
  expect([idle.requests.count("api"), idle.requests.count("archive")]).toEqual([0, 2]);
});

test("continues from the legacy cursor, within the request budget", async ({ sandbox }) => {
  sandbox.state.fanOut = 1;
  const series = [sent(sandbox), sent(sandbox)];
  const [{ pull, cover, patches }] = series;
  sandbox.reply(cover, "Behind the cursor.\n");
  const latestRevision = sandbox.inbox.tip;
  const earlier = sandbox.reply(patches[0], "Has a record.\n");
  const thread = pull.reviewComment("Shown before.", { path: "recipe-1.txt", line: 1 });
  const answer = pull.replyInThread(thread, "So was this.");
  sandbox.state.setAll({
    [OLDER_CURSOR]: { latestRevision, unknown: 1 },
    [earlier.messageId]: { pullRequestURL: pull.url, issueCommentId: answer.id },
    [cover.messageId]: null,
  });
  sandbox.inbox.add(
    Array.from({ length: 39 }, (_, at) =>
      sandbox.compose({ text: "Other\n", headers: { "In-Reply-To": `<other-${at}@example.net>` } }),
    ),
  );
  sandbox.reply(earlier, "Joins the thread.\n");
  sandbox.reply(cover, "To the cover.\n");
  for (const patch of [patches[1], ...series[1].patches]) {
    sandbox.reply(patch, remark(patch, "line 2", "Why?"));
  }

  const { requests, outputs } = await importReplies(sandbox);

  expect(outputs).toMatchObject({ "new-mails": "45", mirrored: "5" });
  expect(showing(pull, "Joins the thread.")).toMatchObject([{ inReplyTo: thread.id }]);
  expect(showing(series[1].pull, "Why?")).toMatchObject([{ line: 2 }, { line: 2 }]);
  expect(sandbox.state.get(OLDER_CURSOR)).toEqual({
    latestRevision: sandbox.inbox.tip,
    unknown: 1,
  });
  expect(requests.count("git") + requests.count("archive")).toBeLessThanOrEqual(24);
  // Of the three reviewed patches, one is directly on top of the base branch.
  expect(requests.count(/\/compare\//)).toBe(2);
});

test("falls back to the file, and then to the conversation", async ({ sandbox }) => {
  const { pull, patches } = sent(sandbox);
  sandbox.reply(patches[0], remark(patches[0], "line 2", "No line."));
  sandbox.reply(patches[1], remark(patches[1], "line 2", "No file."));
  const isRefused = ({ input, path }) =>
    /\/pulls\/.*(reviews|comments)$/.test(path) && /"line":|No file/.test(JSON.stringify(input));
  sandbox.traffic.fail(isRefused, { status: 422 }, { times: Infinity });

  await importReplies(sandbox);

  expect(pull.reviewComments).toMatchObject([{ path: "recipe-1.txt" }]);
  expect(showing(pull, "No line.").map(({ line }) => line)).toEqual([undefined]);
  expect(pull.botComments).toHaveLength(1);
  expect(pull.botComments[0].body).toMatch(/patch 2\/2 of v1[^]*> \+recipe 2, line 2\n\nNo file\./);
});

test("merges a closing quote and signature into the comment before them", async ({ sandbox }) => {
  const { pull, patches } = sent(sandbox);
  const signed = (patch) => remark(patch, "line 3", "-- \nRemy Reader");
  sandbox.reply(patches[0], remark(patches[0], "line 1", "Too hot.") + signed(patches[0]));
  sandbox.reply(patches[1], `Looks good.\n\n${signed(patches[1])}`);

  await importReplies(sandbox);

  expect(pull.reviewComments).toMatchObject([
    { line: 1, body: expect.stringContaining("Too hot.\n\n-- \nRemy Reader") },
  ]);
  expect(showing(pull, "Looks good.")[0].body).toContain("-- \nRemy Reader");
});

test("posts no separate comment for a wrapped quote at the end of an answer", async ({
  sandbox,
}) => {
  const { pull, patches } = sent(sandbox);
  const first = remark(patches[0], "line 1", "Too hot.");
  const review = sandbox.reply(patches[0], first + remark(patches[0], "line 3", "Far too cold."));
  sandbox.reply(review, "> Too hot.\n\nIt has to boil.\n\n> Far too\n> cold.\n\n-- \nCarl\n");

  await importReplies(sandbox);

  expect(showing(pull, "has to boil")).toMatchObject([{ inReplyTo: pull.reviewComments[0].id }]);
  expect(pull.comments).toEqual([]);
});

test("shows an attached patch, and the writer behind a list's From", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  const file = (name, text) =>
    `--b\nContent-Disposition: attachment; filename=${name}\n\n${text}\n`;
  sandbox.reply(cover, {
    from: `Zoe via teapot <${LIST.address}>`,
    headers: { "Reply-To": "Zoe <zoe@example.net>", "Content-Type": "multipart/mixed; boundary=b" },
    text: `--b\n\nTry this.\n${file("fix.patch", "+hot")}${file("log.gz", "1234")}--b--\n`,
  });

  const { answer } = await importReplies(sandbox);

  expect(answer).toMatch(
    /^\*\*Zoe\*\*[^]*Try this[^]*`log.gz` \(4 bytes\)[^]*`fix.patch`\n\n```diff\n\+hot/,
  );
  expect(pull.body).toMatch(/^cc: Zoe <zoe@example\.net>$/m);
});

test("finds the writer in Cc where a list takes both From and Reply-To", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  sandbox.reply(cover, {
    from: `Zoe Zeh via teapot <${LIST.address}>`,
    headers: { "Reply-To": LIST.address, Cc: "Zoe <z@example.org>, Zoe Zeh <zoe@example.net>" },
    text: "Fine.\n",
  });

  expect((await importReplies(sandbox)).answer).toMatch(/^\*\*Zoe Zeh\*\*/);
  expect(pull.body).toMatch(/^cc: Zoe Zeh <zoe@example\.net>$/m);
});

test("posts other mails despite a bad mail and a locked or deleted pull request", async ({
  sandbox,
}) => {
  const [locked, open] = [sent(sandbox), sent(sandbox)];
  locked.pull.locked = true;
  const gone = sandbox.post("Ours once.\n");
  sandbox.state.set(gone.messageId, { pullRequestURL: open.pull.url.replace(/\d+$/, "99") });
  sandbox.reply(gone, "To nowhere.\n");
  sandbox.reply(sandbox.reply(locked.cover, "Locked out.\n"), "Behind it.\n");
  sandbox.inbox.remove(sandbox.reply(open.cover, "Spam.\n"));
  sandbox.inbox.add(Buffer.from([0, 255, 10, 10, 0]));
  sandbox.reply(open.cover, "A huge line.\n".repeat(900_000));
  sandbox.reply(open.cover, `${"Many words of my own.\n".repeat(4000)}The verdict.\n`);
  const late = sandbox.compose("The parent.\n", open.cover);
  sandbox.reply(late, "Names the thread.\n");
  sandbox.reply(late, { text: "Names its parent.\n", headers: { References: null } });

  const first = await importReplies(sandbox);

  expect(first.outputs).toMatchObject({ mirrored: "2", queued: "3" });
  expect(first.summary).toMatch(/no longer exists[^]*until .* is unlocked[^]*larger than 10 MiB/);
  expect(open.pull.botComments.map(({ body }) => /10 MiB|verdict/.exec(body)?.[0])).toEqual([
    "10 MiB",
    undefined,
    "verdict",
  ]);
  expect((await importReplies(sandbox)).requests.writes).toEqual([]);

  locked.pull.locked = false;
  sandbox.inbox.add(late);
  const { comments, outputs } = await importReplies(sandbox);

  expect(outputs.queued).toBe("0");
  expect(comments.map(({ body }) => /```\n(.*)/.exec(body)[1])).toEqual([
    "Locked out.",
    "Behind it.",
    "The parent.",
    "Names the thread.",
    "Names its parent.",
  ]);
});

test("posts each mail once despite a killed run, an outage and a purge", async ({ sandbox }) => {
  const secret = sandbox.post("A password.\n");
  const { pull, cover, patches } = sent(sandbox);
  sandbox.reply(patches[0], remark(patches[0], "line 2", "Once."));
  const refused = sandbox.reply(cover, "Delayed.\n");
  sandbox.reply(refused, { messageId: `reply.1.${SENDER.address}`, text: "Our own.\n" });
  const held = sandbox.traffic.hold(/POST .*\/reviews/, { moment: "after" });
  const killed = sandbox.run("mirror-mailing-list");
  const release = await held;
  killed.kill();
  await killed;
  release();

  sandbox.traffic.fail(/POST .*\/issues\/1\/comments/, { status: 403 });
  expect(await sandbox.run("mirror-mailing-list")).toMatchObject({
    code: 1,
    outputs: { queued: "1" },
  });
  sandbox.inbox.purge(secret);
  await importReplies(sandbox);

  const counts = ["Once.", "Delayed.", "Our own."].map((text) => showing(pull, text).length);
  expect(counts).toEqual([1, 1, 0]);
});

test("keeps a mail for as long as its pull request is locked", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  pull.locked = true;
  sandbox.reply(cover, "Patience.\n");
  await importReplies(sandbox);
  sandbox.clock.advance({ days: 400 });
  expect((await importReplies(sandbox)).outputs.queued).toBe("1");

  pull.locked = false;
  await importReplies(sandbox);

  expect(showing(pull, "Patience.")).toHaveLength(1);
});

test("posts a reply even if its parent fails or its cc: line is refused", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  sandbox.reply(sandbox.reply(cover, "Cursed.\n"), "Innocent.\n");
  const always = { times: Infinity };
  const isCursed = ({ input }) => JSON.stringify(input ?? "").includes("Cursed.");
  sandbox.traffic.fail(isCursed, { status: 400 }, always);
  sandbox.traffic.fail(/PATCH .*\/pulls\/1/, { status: 403 }, always);
  const first = await sandbox.run("mirror-mailing-list");
  expect(first.outputs).toMatchObject({ mirrored: "0", queued: "2" });

  sandbox.clock.advance({ hours: 2 });
  const { outputs, summary } = await sandbox.run("mirror-mailing-list");

  expect(outputs).toMatchObject({ mirrored: "1", queued: "1" });
  expect(showing(pull, "Innocent.")).toHaveLength(1);
  expect(summary).toContain("was not added to the description");
});

test("posts a status mail's entry when it changes, matched by source or topic", async ({
  sandbox,
}) => {
  const from = "mia@example.org";
  sandbox.configure({ upstream: { "status-mail": { from, subject: "What's brewing" } } });
  const [bySource, byName] = [sent(sandbox), sent(sandbox)];
  sandbox.state.update(byName.pull.url, { branchNameInGitsterGit: "cc/lid" });
  const report = (verdict) => {
    const tea = `* cc/tea (2026-03-01) 1 commit\n - tea: brew\n\n ${verdict}\n source: <${bySource.cover.messageId}>\n`;
    const lid = "* cc/lid (2026-03-01) 1 commit\n - lid: close\n\n On hold.\n";
    const text = `${"-".repeat(50)}\n[Cooking]\n\n${tea}\n\n${lid}`;
    sandbox.reply(sandbox.post({ from, subject: "What's brewing", text }), "Thanks.\n");
    return importReplies(sandbox);
  };

  await report("Needs review.");
  expect(bySource.pull.botComments[0].body).toMatch(/cc\/tea.*Cooking[^]*Needs review/);
  expect(byName.pull.botComments[0].body).toMatch(/cc\/lid.*Cooking[^]*On hold/);
  expect((await report("Will merge to 'next'.")).comments).toEqual([
    showing(bySource.pull, "Will merge")[0],
  ]);
});

test("tells an author once which mails never reached the archive", async ({ sandbox }) => {
  const pull = sandbox.openPull();
  const { mails } = await sandbox.command(pull, "/submit");
  sandbox.deliver(mails.slice(0, 2));
  sent(sandbox);
  expect((await importReplies(sandbox)).comments).toEqual([]);

  sandbox.clock.advance({ hours: 5 });
  const { comments, answer } = await importReplies(sandbox);

  expect(comments).toHaveLength(1);
  expect(answer).toMatch(/@carl: v1 .* 1 of its 3 mails[^]*\[PATCH 2\/2\][^]*\/resend/);
  expect(answer).not.toContain("1/2");
  expect((await importReplies(sandbox)).requests.writes).toEqual([]);

  sandbox.deliver((await sandbox.command(pull, "/resend")).mails.slice(1));
  expect((await importReplies(sandbox)).comments).toEqual([]);
  sandbox.clock.advance({ hours: 5 });
  expect((await importReplies(sandbox)).answer).toMatch(/1 of its 3 mails[^]*RESEND PATCH 0\/2/);
  expect((await importReplies(sandbox)).requests.writes).toEqual([]);
});

test("reads a route's archive and a git copy of an archive, and serves upstream", async ({
  sandbox,
}) => {
  const { forge, archive, upstream } = sandbox;
  const inbox = archive.addInbox({ name: "gui", address: "gui@example.org", version: 1 });
  sandbox.configure({
    list: { ...LIST, "archive-mirror": "gadget/list-{epoch}" },
    routes: [{ base: ["gui"], list: { address: inbox.address, archive: inbox.url } }],
    mail: { "never-cc": ["ci+*@Robots.example"] },
  });
  const [routed, there] = [
    sent(sandbox, { inbox }),
    sent(sandbox, { pull: sandbox.openPull({ repository: upstream }) }),
  ];
  const { cover, pull } = routed;
  const mails = [{ messageId: cover.messageId, subject: cover.subject }];
  const version = { version: 1, base: pull.baseSha, head: pull.head, cc: [], mails };
  const sentAt = sandbox.clock.now().toISOString();
  sandbox.state.update(pull.url, { sent: [{ ...version, sentAt, list: inbox.address }] });
  sandbox.reply(cover, { from: "CI+7@robots.example", text: "On the other list.\n" }, inbox);
  sandbox.reply(there.patches[0], remark(there.patches[0], "line 2", "Upstream."));
  const path = join(sandbox.folder, "list-0.git");
  cpSync(sandbox.inbox.epochs[0].path, path, { recursive: true });
  forge.addRepository("gadget/list-0", { path });

  const first = await importReplies(sandbox);

  expect(first.answer).toMatch(/\/gui\/mail-[^]*On the other list/);
  expect(pull.body).not.toContain("robots");
  expect(first.summary).toContain("upstream-token");
  const token = forge.addToken("mia").value;
  await importReplies(sandbox, { inputs: { "upstream-token": token } });
  expect(showing(there.pull, "Upstream.")).toMatchObject([{ line: 2 }]);
  expect(sandbox.traffic.count((e) => e.service === "archive" && /teapot/.test(e.path))).toBe(0);
});

test("reads an archive through the proxy that git would use", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  sandbox.reply(cover, "Lovely.\n");
  const { url, seen } = await proxy();

  await importReplies(sandbox, { env: { http_proxy: url.replace("http://", "") } });

  expect(showing(pull, "Lovely.")).toHaveLength(1);
  expect(seen).toContain(`GET ${sandbox.inbox.url}manifest.js.gz`);
  expect(seen).toContain(`POST ${sandbox.inbox.url}0/git-upload-pack`);
});

test("reads an HTTPS archive through a proxy's tunnel", async ({ sandbox }) => {
  const { pull, cover } = sent(sandbox);
  sandbox.reply(cover, "Lovely.\n");
  const [certificate, trusted] = [loopbackCertificate(), join(sandbox.folder, "archive.pem")];
  writeFileSync(trusted, certificate.cert);
  const front = await listen(createServer(certificate, forward(sandbox.inbox.url)));
  const archive = new URL(new URL(sandbox.inbox.url).pathname, front);
  sandbox.configure({ list: { ...LIST, archive: archive.href } });
  const { url, seen } = await proxy();

  await importReplies(sandbox, { env: { https_proxy: url, NODE_EXTRA_CA_CERTS: trusted } });

  expect(showing(pull, "Lovely.")).toHaveLength(1);
  expect([...new Set(seen)]).toEqual([`CONNECT ${archive.host}`]);
});
