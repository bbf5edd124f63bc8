// One series, whose every text is hostile, goes through all five actions.
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { expect, LIST, quote, test } from "../support/sandbox.ts";

/** Each trick carries the word "evil", by which it is known if it takes effect. */
const TRICKS = "`` ` @evil [a](//evil.example) <evil> www.evil.example #666 ##[error]evil | *evil*";
const LINES = `\`\`\`\n::error::evil\n~~~\n${TRICKS}\n<!-- gitgitgadget evil -->`;
const BRANCH = "--upload-pack=evil`@evil`$(evil)<evil>#666;'";
const TOPIC = "ev/`@evil`<evil>#666";
const FILES = ["--output=evil", ":(glob)evil*", `a\n::error::evil\n${TRICKS.replaceAll("/", "")}`];
const HEADERS =
  "from to cc reply-to x-original-from subject date message-id in-reply-to references";

const encoded = (text) => `=?UTF-8?B?${Buffer.from(text).toString("base64")}?=`;
const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];

/** What GitHub would make of the tricks in a text, other than text. */
function effectsIn(markdown) {
  const options = { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] };
  return nodesOf(fromMarkdown(markdown, options)).flatMap((node) => {
    const { type, value, url, children } = node;
    const tookEffect =
      (type === "text" && /(^|\W)(@evil|#666)/.test(value)) ||
      (type === "html" && value.includes("evil")) ||
      (type === "emphasis" && children[0].value === "evil") ||
      (url && /^(\w+:)?\/\/[^/]*evil/.test(url));
    return tookEffect ? [`${type} ${url ?? value} in: ${markdown}`] : [];
  });
}

test("the check knows each trick", () => {
  expect(effectsIn(TRICKS).map((effect) => effect.split(" ")[0])).toEqual(
    expect.arrayContaining(["text", "link", "html", "emphasis"]),
  );
});

test("hostile text stays text in all five actions", { timeout: 400_000 }, async ({ sandbox }) => {
  const { forge, mirror, topics, maintainer, smtp, state, workflows } = sandbox;
  const name = `Eve\r\nBcc: spy@evil.example\r\n::error::evil ${TRICKS}`;
  forge.addUser({ login: "eve", name, email: "eve@example.com" });
  state.update("", { allowedUsers: ["eve"] });
  sandbox.configure({
    upstream: { "status-mail": { from: "mia@example.org", subject: "Brewing" } },
    sync: [{ from: topics.name, branches: ["ev/*", "--*"] }],
  });
  const author = 'Eve "`[a](//evil.example)` #666 <eve@example.com>';
  const subject = (n) => `::error::evil ${n} \`@evil <evil> [a](//evil.example) ##[error]`;
  const body = `${LINES.replace(/^/gm, "    ")}\n\nSigned-off-by: ${author}\n`;
  const commits = [FILES.slice(0, 2), FILES.slice(2)].map((paths, n) => ({
    author,
    message: `tea: ${subject(n)}\n\n${body}`,
    files: Object.fromEntries(paths.map((path) => [path, `+line of ${n} \n${LINES}\n`])),
  }));
  const title = `Tea\r\nBcc: spy@evil.example\r\n\r\n=?utf-8?q?=0A?= ${TRICKS}`;
  const pull = sandbox.openPull({
    author: "eve",
    title,
    body: `Based-On: ${BRANCH}@{1}`,
    branch: BRANCH,
    commits: [{ author, message: `[${TRICKS}] ${TRICKS}\n${LINES}\n`, files: commits[1].files }],
  });
  const say = async (text, by = "eve") => (await sandbox.command(pull, text, { by })).answer;

  await sandbox.pushEvent(pull, "opened");
  pull.edit({ body: `Cc: evil@ ${TRICKS}` });
  expect.soft(await say("/submit")).toContain("would drop");
  pull.forcePush(commits);
  expect.soft(await say("/submit")).toContain("I cannot read");
  pull.edit({ body: "Tea." });
  expect.soft(await say(`/test ${TRICKS}\n${LINES}`, "nora")).toContain(TRICKS);
  expect.soft(await say("/submit")).toContain("Submitted as");
  const series = sandbox.deliver();
  const theirs = {
    from: `${encoded(name)} <remy@example.net>`,
    subject: encoded(`Re: ${title}`),
    messageId: "`@evil`[a](//evil.example)#666)@example.net",
  };
  const trailer = "Reviewed-by: `@evil [a](evil) #666 <remy@example.net>";
  const text = `${LINES}\n\n${quote(series[2], "++line of 1 ")}\n\n${LINES}\n\n${trailer}\n`;
  sandbox.reply(series[2], { ...theirs, text });
  const entry = `* ${TOPIC} (2026-03-01) 1 commit\n - ${TRICKS}\n\n ${TRICKS}\n\n\`\`\`\n`;
  const report = `[@evil <evil>]\n\n${entry} source: <${series[0].messageId}>\n`;
  sandbox.post({ from: "mia@example.org", subject: "Brewing", text: report });
  await sandbox.run("mirror-mailing-list");
  await say("/trailers");
  await say(`/reply https://lists.example.org/${encodeURIComponent(theirs.messageId)}/\nNo.`);
  maintainer.apply(series, { topic: TOPIC });
  maintainer.merge(TOPIC, "seen");
  await sandbox.run("update-prs");
  await say("/status");
  topics.git.setRef(`refs/heads/${BRANCH}`, topics.git.tip(TOPIC));
  await sandbox.run("sync-upstream");

  expect.soft(workflows.runs.filter(({ code }) => code).map(({ log }) => log)).toEqual([]);
  expect.soft(smtp.mails).toHaveLength(4);
  for (const { raw, envelope } of smtp.mails) {
    const [head] = raw.toString("latin1").split("\r\n\r\n");
    const names = head.split(/\r\n(?! )/).map((line) => line.split(":")[0].toLowerCase());
    expect.soft(head).toMatch(/^([ -~]{1,998}(\r\n|$))+$/);
    expect.soft(names).toEqual([...new Set(names)]);
    expect
      .soft(names.filter((n) => !HEADERS.split(" ").includes(n)))
      .toEqual(["mime-version", "content-type", "content-transfer-encoding"]);
    expect
      .soft([LIST.address, "eve@example.com", "remy@example.net"])
      .toEqual(expect.arrayContaining(envelope.to));
  }
  expect.soft(series[0].subject).toBe(`[PATCH 0/2] ${title.replace(/\s+/g, " ")}`);
  const essence = ({ tree, message }) => [tree, message];
  expect.soft(sandbox.gitAm(pull, series).map(essence)).toEqual(pull.commits.map(essence));

  expect.soft(mirror.git.tip(`refs/tags/pr-1/eve/${BRANCH}-v1`)).toBe(pull.head);
  expect.soft(mirror.git.tip(`refs/heads/${BRANCH}`)).toBe(topics.git.tip(TOPIC));
  expect.soft(mirror.git.tip(`refs/heads/${TOPIC}`)).toBe(topics.git.tip(TOPIC));
  expect.soft(pull.reviewComments).toMatchObject([{ path: FILES[2], line: 1 }]);
  expect.soft(pull.labels).toContain("seen");
  expect
    .soft(pull.botComments.filter(({ body }) => body.includes(TOPIC)).length)
    .toBeGreaterThan(1);

  const written = [pull, ...pull.botComments, ...pull.reviews, ...pull.reviewComments];
  const summaries = workflows.runs.map(({ summary }) => summary);
  expect.soft([...written.map(({ body }) => body), ...summaries].flatMap(effectsIn)).toEqual([]);
  const lines = workflows.runs.flatMap(({ log }) => log.split(/[\r\n]/));
  expect.soft(lines.filter((line) => line.includes("evil")).length).toBeGreaterThan(5);
  expect.soft(lines.filter((line) => /^\s*::error::evil|##\[/.test(line))).toEqual([]);
});
