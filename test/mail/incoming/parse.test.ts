import { expect, test } from "vitest";
import { parseMail } from "../../../src/mail/incoming/parse.ts";
import { LIMITS } from "../../../src/util/limits.ts";

const part = (type, body, ...headers) =>
  `${[`Content-Type: ${type}`, ...headers].join("\n")}\n\n${body}`;
const multipart = (kind, parts, boundary = kind) =>
  part(
    `multipart/${kind}; boundary="${boundary}"`,
    `Preamble\n${parts.map((one) => `--${boundary}\n${one}\n`).join("")}--${boundary}--\n`,
  );
/** Each character stands for one byte. */
const parse = (raw) => parseMail(Buffer.from(`From: Remy <remy@example.net>\n${raw}`, "latin1"));

const DIFF = "--- a/tea\n+++ b/tea\n@@ -1,2 +1,2 @@\n kettle \n-cold\n+hot\n";

test.for([
  ["", "8bit", "\x93caf\xe9\x94", "“café”"],
  ["", "8bit", "caf\xc3\xa9\n> caf\xe9", "café\n> café"],
  ["us-ascii", "8bit", "caf\xc3\xa9", "café"],
  ["ANSI_X3.4-1968", "8bit", "caf\xc3\xa9", "café"],
  ["gb2312", "8bit", "\x81\x30\x89\x38\xb2\xe8", "ß茶"],
  ["unknown-8bit", "8bit", "\x80 5", "€ 5"],
  ["ISO-8859-1", "quoted-printable", "=93caf=\n=E9=94", "“café”"],
  ["iso-8859-2", "8bit", "\xb3\xf3d\xbc", "łódź"],
  ["gb2312", "base64", "suh0ZWE=", "茶tea"],
  ["iso-2022-jp", "7bit", "\x1b$BCc\x1b(B", "茶"],
  ["iso-2022-jp-2", "7bit", "\x1b$BCc\x1b(B", "茶"],
  ["utf-8", '"quoted-printable"', "caf=C3=A9", "café"],
  ["utf-8", "base64", "dGVh\n--\nTo unsubscribe from this list, write to us.", "tea"],
  ["utf-8", "base64", `dGVh\r\n${"_".repeat(47)}\r\nTeapot mailing list`, "tea"],
  ["utf-16le", "BASE64", "dABlAGEA", "tea"],
  ["utf-8", "base64", btoa("one\r\ntwo\r\n"), "one\ntwo"],
  ["utf-8", "x-unheard-of", "a\0b", "a\uFFFDb"],
])("reads charset %j in %s", async ([charset, encoding, body, text]) => {
  const type = charset ? `text/plain; charset="${charset}"` : "text/plain";
  const mail = await parse(part(type, body, `Content-Transfer-Encoding: ${encoding}`));
  expect(mail.text).toBe(text);
});

test("reads a name whose encoded words are of no known charset", async () => {
  const nameOf = async (word) =>
    (await parseMail(Buffer.from(`From: =?unknown-8bit?Q?${word}?= <r@example.net>\n\n`))).from
      .name;
  expect([await nameOf("R=E9my"), await nameOf("R=C3=A9my")]).toEqual(["Rémy", "Rémy"]);
});

test("shows text that is signed inline", async () => {
  const signed = "-----BEGIN PGP SIGNED MESSAGE-----\n\nToo hot.";
  expect((await parse(part("application/pgp; x-action=sign", signed))).text).toBe("Too hot.");
});

test("joins flowed prose, but not the lines of quotes and diffs", async () => {
  const stuffed = DIFF.replace(/^ /m, "  ");
  const body = `> +int a; \n> +int b;\n\nOne soft \nbreak.\n >no quote\n\n${stuffed}\n-- \nRemy`;
  const { text } = await parse(part("text/plain; format=flowed", body));
  expect(text).toBe(`> +int a; \n> +int b;\n\nOne soft break.\n >no quote\n\n${DIFF}\n-- \nRemy`);
  const tight = await parse(part("text/plain; format=flowed; delsp=yes", "tea \npot"));
  expect(tight.text).toBe("teapot");
});

test("turns HTML into text only if there is no plain text", async () => {
  const html = part(
    "text/html",
    '<style>p{}</style><blockquote>+hot</blockquote><p>See <a href="https://example.org/">this</a>&nbsp;&lt;now&gt;',
  );
  const text = "> +hot\n\nSee this [https://example.org/] <now>";
  const textOf = async (raw) => (await parse(raw)).text;
  expect(await textOf(html)).toBe(text);
  expect(await textOf(multipart("mixed", [html]))).toBe(text);
  expect(await textOf(multipart("alternative", [part("text/plain", " "), html]))).toBe(text);
  expect(await textOf(multipart("alternative", [part("text/plain", "Plain"), html]))).toBe("Plain");
});

test("names attachments, shows patches, and keeps every inline text", async () => {
  const mixed = multipart("mixed", [
    part("text/plain", "Before"),
    part("text/x-patch", DIFF),
    part("application/octet-stream", DIFF, 'Content-Disposition: attachment; filename="fix"'),
    part("text/plain", DIFF, "Content-Disposition: inline; filename=inline.txt"),
    part('image/png; name="=?utf-8?q?t=C3=A9.png?="', "AAAA", "Content-Transfer-Encoding: base64"),
    part("text/plain", "After", "Content-Disposition: inline; filename=message.txt"),
  ]);
  const mail = await parse(multipart("signed", [mixed, part("application/pgp-signature", "x")]));

  expect(mail.text).toBe("Before\n\nAfter");
  expect(mail.attachments.map(({ name, patch }) => [name, patch])).toEqual([
    ["text/x-patch", DIFF],
    ["fix", DIFF],
    ["inline.txt", DIFF],
    ["té.png", undefined],
  ]);
});

test.for(["text/markdown", "text/enriched", "text/plain charset=us-ascii"])(
  "shows a body of the type %s",
  async (type) => {
    expect(await parse(part(type, "Words\n"))).toMatchObject({ text: "Words", attachments: [] });
  },
);

test("keeps the text of a multipart whose boundary never comes", async () => {
  expect((await parse(part("multipart/mixed; boundary=b", "Words\n"))).text).toBe("Words");
});

test("reads the mailboxes of repeated and grouped headers", async () => {
  const head =
    'To: "Lee, A." <a@example.org>\nTo: all: b@example.org;\nCc: Zeh, =?utf-8?q?Z=C3=B6e?= <z@example.org>, broken';
  expect((await parse(`${head}\n\nHi`)).recipients).toEqual([
    { name: "Lee, A.", address: "a@example.org" },
    { name: "", address: "b@example.org" },
    { name: "Zeh, Zöe", address: "z@example.org" },
  ]);
});

test("keeps an international domain in the form that mail can be sent to", async () => {
  const { recipients } = await parse("To: a@xn--t-9fa.example\n\nHi");
  expect(recipients).toEqual([{ name: "", address: "a@xn--t-9fa.example" }]);
});

const nested = (depth) =>
  depth ? multipart("mixed", [nested(depth - 1)], `b${depth}x`) : part("text/plain", "Deep");

test.for([
  ["nested over", () => nested(500)],
  ["parts", () => multipart("mixed", Array(500).fill(part("text/plain", "x")))],
  ["HTML tags", () => part("text/html", "<div>".repeat(50_000))],
  ["larger than 10 MiB", () => `\n${"x".repeat(LIMITS.incomingMailBytes)}`],
])("returns the sender and the problem for a mail over a limit: %s", async ([problem, make]) => {
  const mail = await parse(make());
  expect(mail).toMatchObject({ from: { name: "Remy" }, text: "" });
  expect(mail.problem).toContain(problem);
});

test("reads a mail that is nested up to the limit", async () => {
  expect((await parse(nested(LIMITS.incomingMailNesting))).text).toBe("Deep");
});
