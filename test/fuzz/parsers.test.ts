// What each parser must make of generated input. `npm run test:fuzz` runs far more cases.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseComment } from "../../src/commands/dispatch.ts";
import { markdownToText, parseDescription } from "../../src/description/index.ts";
import { withCc } from "../../src/description/pull.ts";
import { parseMailboxes, showMailbox } from "../../src/mail/address.ts";
import { composeMail } from "../../src/mail/compose.ts";
import { parseThreadHeaders, readHeaders } from "../../src/mail/incoming/headers.ts";
import { parseMail } from "../../src/mail/incoming/parse.ts";
import { parseDiff, splitReview } from "../../src/replies/inline-comments/index.ts";
import { parseStatusMail } from "../../src/replies/inbound/status-mail.ts";

const { array, constantFrom: oneOf, integer, record, tuple } = fc;
const holds = (...args) => fc.assert(fc.property(...args));
const soup = (pieces, { min = 0, max = 12, between = "" } = {}) =>
  array(oneOf(...pieces), { minLength: min, maxLength: max, size: "max" }).map((all) =>
    all.join(between),
  );
const some = (item, maxLength = 5) => array(item, { minLength: 1, maxLength });
const lineEnd = oneOf("\n", "\r\n");

const MARKS = [..."\n\n  \t>*_`[]()|#=\\<&:!-", "- ", "1. ", "\n\n", "    ", "```", "~~~", "tea"];
const markdown = soup([...MARKS, "<br>", "<b>", "\n|-|\n", "é", "茶", "\u2028"], { max: 25 });
const prose = soup(["Tea", "is", "hot,", "Größe", "茶壺", "*so*", "Vec<T>", "a_b", "(now)."], {
  min: 1,
  max: 25,
  between: " ",
});
const local = soup([..."ab1_+-'=", "a.b"], { min: 1, max: 5 }).map((text) => `a${text}z`);
const address = tuple(local, oneOf("example.org", "a-b.example.com")).map((p) => p.join("@"));
const name = soup([..."\"\\<>()[],;#@.'é茶&`*_: ", "Jo", "and", "Jr", "al@example.org"], {
  max: 6,
});
const mailbox = record({ name, address });
const messageId = tuple(soup([..."a1.$%+/=_-{}|~!#&*?^"], { min: 1 }), address).map((p) =>
  p.join(""),
);

test("commands: nothing in a fence or a quote is one, and a line of its own gets a hint", () => {
  holds(markdown, oneOf("/submit", "/allow nora", "/RESEND"), lineEnd, (text, command, end) => {
    const ends = (body) => body.replaceAll("\n", end);
    const fence = "`".repeat(100);
    const lines = `${text}\n${command}\n${text}`;
    expect(parseComment(ends(`${fence}\n${lines}\n${fence}`))).toBeUndefined();
    expect(parseComment(ends(`> ${lines.replaceAll("\n", "\n> ")}`))).toBeUndefined();
    expect(parseComment(ends(`Tea.\n\n${command}\n\n${text}`))?.kind).toBe("buried");
    expect(parseComment(ends(`Tea ${lines}`))?.kind).not.toBe("command");
  });
});

test("footers: each is read in any order and case, and leaves the text", () => {
  const values = record(
    {
      basedOn: oneOf("#12", "ab/tea_pot", "v1.2"),
      inReplyTo: messageId,
      version: integer({ min: 1, max: 999 }),
      subjectPrefix: oneOf("GSoC", "tea pot"),
      rangeDiff: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  holds(prose, values, fc.nat(4), fc.boolean(), lineEnd, (text, footers, turn, upper, end) => {
    const lines = Object.entries(footers).map(([key, value]) => {
      const typed = key.replace(/[A-Z]/g, "-$&");
      return `${upper ? typed.toUpperCase() : typed}: ${key === "inReplyTo" ? `<${value}>` : value}`;
    });
    lines.push(...lines.splice(0, turn));
    const expected = { rangeDiff: true, ...footers, text: markdownToText(text), problems: [] };
    expect(parseDescription([text, "", ...lines].join(end))).toMatchObject(expected);
    const quoted = parseDescription([text, "", ...lines.map((line) => `> ${line}`)].join(end));
    expect(Object.keys(quoted).sort()).toEqual(Object.keys(parseDescription(text)).sort());
  });
});

test("addresses: a list gives back its addresses, whatever the names", () => {
  holds(some(mailbox), oneOf(", ", "; ", ",\n"), (mailboxes, between) => {
    const list = parseMailboxes(mailboxes.map(showMailbox).join(between));
    expect(list.mailboxes.map((m) => m.address)).toEqual(mailboxes.map((m) => m.address));
    expect(list.unreadable).toEqual([]);
  });
});

test("addresses: one that is added to any description is read from it, and no other", () => {
  holds(markdown, mailbox, (text, added) => {
    const { cc, problems } = parseDescription(withCc(text, [added]).body);
    expect([cc.map((m) => m.address), problems]).toEqual([[added.address], []]);
  });
});

test("thread headers: the IDs come back in order, through folding and asides", () => {
  const ids = fc.uniqueArray(messageId, { minLength: 2, maxLength: 12 });
  const gap = oneOf("", " ", "\n\t", ",\n ", " (from <x@example.org>) ", ' "Jo <y@example.org>" ');
  holds(ids, array(gap, { minLength: 12 }), lineEnd, ([own, ...above], gaps, end) => {
    const references = above.map((id, index) => `${gaps[index]}<${id}>`).join("");
    const head = `Message-Id:${gaps[11]}<${own}>\nREFERENCES:${references}\n\nReferences: <a@b>`;
    const lineage = parseThreadHeaders(readHeaders(Buffer.from(head.replaceAll("\n", end))));
    expect(lineage).toEqual({ messageId: own, ancestors: above, parents: 1 });
  });
});

test("mail: what is composed is read again, and no damage makes the reader throw", async () => {
  const fields = record({ sender: mailbox, to: some(mailbox, 1), messageId, body: markdown });
  const check = async (given, subject, damage, at) => {
    const person = { onBehalfOf: given.sender, cc: [], references: [], time: 0 };
    const { bytes } = composeMail({ ...given, ...person, subject });
    const mail = await parseMail(bytes);
    expect(mail).toMatchObject({ subject, text: given.body.trimEnd() });
    const addresses = [mail.from, ...mail.recipients].map((m) => m.address);
    expect(addresses).toEqual([given.sender.address, given.to[0].address]);
    const damaged = await parseMail(Buffer.concat([bytes.subarray(0, at), damage, bytes]));
    expect(damaged.subject + damaged.from.name + damaged.date).not.toMatch(/\p{Cc}/u);
  };
  await fc.assert(fc.asyncProperty(fields, prose, fc.uint8Array(), fc.nat(400), check));
});

test("quotes: each inline comment finds its line, however much is trimmed above it", () => {
  const line = record({
    sign: oneOf("+", "-", " "),
    text: soup([..."\t (){};>-+#|", "tea", "é", "..."]),
    treatment: oneOf("quoted", "trimmed", "remarked"),
  });
  const lines = array(line, { minLength: 1, maxLength: 20, size: "max" });
  holds(lines, oneOf("> ", ">", "> > "), lineEnd, (plan, mark, end) => {
    const texts = plan.map(({ sign, text }, n) => `${sign}${text} step_${n}_done`);
    const diff = parseDiff(`diff --git a/x b/x\n@@ -1,99 +1,99 @@\n${texts.join("\n")}\n`);
    const mail = plan.flatMap(({ treatment }, n) => [
      ...(treatment === "trimmed" ? [] : [mark + texts[n]]),
      ...(treatment === "remarked" ? ["", `Remark ${n}.`, ""] : []),
    ]);
    const expected = plan.flatMap(({ sign, treatment }, n) => {
      const number = plan.slice(0, n + 1).filter((l) => l.sign !== (sign === "-" ? "+" : "-"));
      const target = { kind: "line", path: "x", side: sign === "-" ? "LEFT" : "RIGHT" };
      return treatment === "remarked" ? [[`Remark ${n}.`, { ...target, line: number.length }]] : [];
    });
    const remarks = splitReview(mail.join(end), { diff }).filter(({ text }) => text);
    expect(remarks.map(({ text, target }) => [text, target])).toEqual(expected);
  });
});

test("status mail: topics come back as written, and only news changes a digest", () => {
  const topic = record({
    name: local.map((text) => `ab/${text}`),
    section: oneOf("Cooking", "Graduated to 'master'"),
    commits: some(record({ mark: oneOf("+", "-", "."), subject: prose }), 3),
    description: prose,
    verdict: oneOf("Will merge to 'next'.", "Needs review.", "Stuck?"),
    sources: array(messageId, { maxLength: 2 }),
  });
  const write = (date, gap) => (t) =>
    [
      `[${t.section}]\n\n* ${t.name} (${date}) ${t.commits.length} commits`,
      `  (merged to 'next' on ${date} at 1a2b3c4)`,
      ...t.commits.map(({ mark, subject }) => ` ${mark} ${subject}`),
      `\n ${t.description.replaceAll(" ", gap)}\n\n ${t.verdict}`,
      ...t.sources.map((id) => ` source: <${id}>`),
      "\n",
    ].join("\n");
  const digests = (body) => parseStatusMail(body).map(({ digest }) => digest);
  holds(some(topic), lineEnd, (topics, end) => {
    const body = topics.map(write("2026-03-01", " ")).join("").replaceAll("\n", end);
    expect(parseStatusMail(body)).toMatchObject(topics);
    expect(digests(topics.map(write("2026-04-02", "\n ")).join(""))).toEqual(digests(body));
    const news = write("2026-03-01", " ")({ ...topics[0], verdict: "On hold." });
    expect(digests(news)).not.toContain(digests(body)[0]);
  });
});

test("Markdown to text: code stays as typed, and line ends change nothing", () => {
  holds(prose, markdown, (before, text) => {
    const code = `first\n${text}\nlast`;
    const fence = "`".repeat(100);
    expect(markdownToText(`${before}\n${fence}c\n${code}\n${fence}\n${before}`)).toContain(code);
    expect(markdownToText(text.replaceAll("\n", "\r\n"))).toBe(markdownToText(text));
  });
});

test("Markdown to text: no word is lost, doubled or moved", () => {
  const marks = MARKS.filter((mark) => !["```", "~~~", "`", "!"].includes(mark));
  const pieces = [...marks, "tea", "tea", " ".repeat(70), "<br>", "`tea`", "\n|-|\n", "\n===\n"];
  holds(soup(pieces, { max: 40 }), (text) => {
    let count = 0;
    const numbered = text.replaceAll("tea", () => `w${count++}.`);
    // `[label]: #` is a comment by convention.
    fc.pre(!/\]:\s*<?\\?#/.test(numbered));
    expect(markdownToText(numbered).match(/w\d+\./g)).toEqual(numbered.match(/w\d+\./g));
  });
});
