// Inputs that are built to be slow or large. our-limits.test.ts reads each group in a capped process.
import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { Epochs } from "../../src/archive/public-inbox/epochs.ts";
import { readComment } from "../../src/commands/parse.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { destinationOf } from "../../src/config/routes.ts";
import { markdownToText, parseDescription } from "../../src/description/index.ts";
import { parseMailboxes } from "../../src/mail/address.ts";
import { parseThreadHeaders, readHeaders } from "../../src/mail/incoming/headers.ts";
import { parseMail } from "../../src/mail/incoming/parse.ts";
import { layOut } from "../../src/replies/inbound/layout.ts";
import { planCommentParts } from "../../src/replies/inbound/comment-parts.ts";
import { parseDiff } from "../../src/replies/inline-comments/index.ts";
import { parseStatusMail } from "../../src/replies/inbound/status-mail.ts";
import { collectTrailers } from "../../src/replies/trailers/parse.ts";
import { LIMITS as L } from "../../src/util/limits.ts";
import { lint } from "../lint/support.ts";

/** `unit` as often as fits into `size` between `head` and `tail`. */
const filled = (size, head, unit, tail = "") =>
  head + unit.repeat((size - head.length - tail.length) / unit.length) + tail;
const each = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const past = (limit, unit) => unit.repeat(limit + 1);

const markdown = (...shape) => filled(L.commentLength, ...shape);
const description = (text) => parseDescription(text).problems[0] ?? "read";

const typed = (type, body = "") => `Content-Type: ${type}\n\n${body}`;
const html = (body) => typed("text/html", body);
const multipart = (mark, parts) =>
  typed(`multipart/mixed; boundary=${mark}`, parts.map((p) => `--${mark}\n${p}\n`).join(""));
const nested = (depth) => (depth ? multipart(`b${depth}x`, [nested(depth - 1)]) : "\nDeep");
const header = (start, unit) => filled(256 * 1024, start, unit, "\n\nTea");
const huge = (...shape) => filled(L.incomingMailBytes, ...shape);

async function mail(source) {
  const raw = Buffer.from(source, "latin1");
  parseThreadHeaders(readHeaders(raw));
  const { problem, text } = await parseMail(raw);
  return problem ?? `shown in ${layOut("", [{ text }], "").length}`;
}

function review(text, lines = 10) {
  const added = each(lines, (n) => `+line number ${n}\n`);
  const diff = parseDiff(`diff --git a/x b/x\n@@ -0,0 +1,${lines} @@\n${added}`);
  collectTrailers(text);
  const pieces = planCommentParts(text, [], { message: "", patch: diff, pull: diff, before: [] });
  return `${pieces.filter(({ target }) => target).length} placed`;
}

const MINIMAL = "list: {address: a@example.org}\nsender: {address: b@example.org}\n";
const config = (text) => parseConfig(text, "the test");
const yaml = (...shape) => config(filled(L.configBytes, ...shape));
const message = (...shape) => filled(L.commitMessageBytes, ...shape);

/** An archive with an empty manifest of this size, and no repository. */
async function manifest(size) {
  const zipped = gzipSync(Buffer.alloc(size, " ").fill("{}", 0, 2), { level: 1 });
  const server = createServer(({ url }, response) => {
    response.writeHead(url.endsWith(".gz") ? 200 : 404, { connection: "close" }).end(zipped);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  await new Epochs({ inbox: `http://127.0.0.1:${server.address().port}` }).newestFirst().next();
  return "read";
}

/** Each case is what its result or its error says, and the function that plays it. */
export const GROUPS: Record<string, [string, () => unknown][]> = {
  "Input past a limit": [
    ["65536 characters", () => markdownToText(past(L.commentLength, "a"))],
    ["2000 lines", () => description(past(L.markdownLines, "a\n"))],
    ["32 levels", () => description(markdown("", ">"))],
    ["32 levels", () => description(markdown("[".repeat(1990), "a ", "]".repeat(1990)))],
    ["32 levels", () => description(markdown("![".repeat(480), "a ", "](b)".repeat(480)))],
    ["4000 quote and list marks", () => description("> > > a\n".repeat(1500))],
    ["4000 square brackets", () => description(markdown("", "["))],
    ["4000 vertical bars", () => description(markdown("a|b\n-|-\n", "a|"))],
    ["500 links", () => description(past(L.markdownLinks, "[a]("))],
    ["200 HTML comments", () => description(markdown("", "a<!--"))],
    ["over 65536 bytes", () => config(past(L.configBytes, "#"))],
    ["nested over 20", () => config(`a: ${"[".repeat(21)}${"]".repeat(21)}`)],
    ["nested over 20", () => yaml("", "{a: ")],
    ["alias", () => config(`- &0 a\n${each(40, (n) => `- &${n + 1} [*${n}, *${n}]\n`)}`)],
    ["larger than 10 MiB", () => mail(past(L.incomingMailBytes, "a"))],
    ["over 200 parts", () => mail(multipart("b", Array(100_000).fill("\na")))],
    ["nested over 20", () => mail(nested(500))],
    ["over 500000 lines", () => mail(huge(typed("text/plain; format=flowed"), "\xe9 \n"))],
    ["over 1 MiB of HTML", () => mail(html(past(L.incomingHtmlBytes, "a")))],
    ["20000 HTML tags", () => mail(multipart("b", Array(3).fill(html("<br>".repeat(9000)))))],
    ["60000 lines of HTML", () => mail(html(`<blockquote><pre>${"a\n".repeat(400_000)}`))],
    ["HTML nested over 100", () => mail(html(`${"<ul><li>".repeat(300)}${"a ".repeat(999)}`))],
    ["0 placed", () => review(past(L.incomingMailLines, "> +line number 5\nNo.\n"))],
    ["no public-inbox", () => manifest(L.manifestBytes + 1)],
  ],
  "Markdown at the limits": [
    ["read", () => description(markdown("", "tea and <br>"))],
    ["read", () => description(markdown("a|b\n-|-\n" + "a|".repeat(3990), "a "))],
    ["read", () => description(markdown("[".repeat(32), "a ", "]".repeat(32)))],
    ["read", () => description(markdown("\x1b[1m".repeat(900), "a ", "[b]".repeat(900)))],
    ["read", () => description(markdown("a", " ", "b"))],
    ["cannot read", () => description(markdown("Cc: a@example.org, a@", '"(<'))],
    ["buried", () => readComment(markdown("a", " ", "\n/submit"), [{ name: "submit" }]).kind],
    ["[]", () => parseMailboxes(message("", "[a](mailto:")).mailboxes],
  ],
  "Mail at the limits": [
    ["shown in 1", () => mail(header("To: ", "a:"))],
    ["shown in 1", () => mail(header("References: ", "(<"))],
    ["shown in 1", () => mail(header("Subject: ", "=?a?q?"))],
    ["shown in 1", () => mail(header("Content-Type: text/plain", ";a*1*=b"))],
    ["shown in 20", () => mail(huge("Content-Transfer-Encoding: quoted-printable\n\n", " ", "a"))],
    ["shown in 20", () => mail(typed("text/plain; format=flowed", "tea \n".repeat(499_000)))],
    ["shown in", () => mail(html(`${"<blockquote>".repeat(90)}${"a ".repeat(50_000)}`))],
    ["read", () => manifest(L.manifestBytes)],
  ],
  "Reviews at the limits": [
    [
      "100 placed",
      () =>
        review(
          each(29_000, (n) => `> +line number ${n + 30_000}\nNo.\n`),
          60_000,
        ),
    ],
    ["1 placed", () => review(`> +line number 5\nSee:\n${">\n??\n".repeat(29_000)}`)],
    ["0 placed", () => review(huge("> ", " ", "a"))],
    ['["a@b"', () => parseStatusMail(huge("* ab/tea\n source: ", "a@b "))[0].sources],
  ],
  "Commits and configurations at the limits": [
    ["long-subject", () => lint(message("tea: A", "a"))],
    ["long-line", () => lint(message("tea\n\n", "1234567 ( "))],
    ["misread-subject", () => lint(message("", "re:[]"))],
    ["sign-off", () => lint(message("", "Signed-off-by: b\n"), { name: "a ".repeat(50_000) })],
    ["http or https URL", () => yaml('list: {archive: "http://', "a", ' b"}')],
    ["appears twice", () => yaml("", "a: b\n")],
    ["list", () => config(each(2900, (n) => `- &${n} b\n- *${n}\n`))],
    [
      "[]",
      () => {
        const routes = 'routes: [{paths: ["**/t/**/*.sh", "**/*t*.c"], cc: c@example.org}]';
        const paths = ["t/".repeat(L.pathNesting), `${"t".repeat(L.fileNameLength)}/`.repeat(16)];
        return destinationOf(config(MINIMAL + routes), "main", Array(50).fill(paths).flat()).cc;
      },
    ],
  ],
};

/** Prints a line for each case. */
export async function play(group: string): Promise<void> {
  for (const [, read] of GROUPS[group]) {
    const result = await Promise.resolve()
      .then(read)
      .catch(({ message }) => message);
    const text = typeof result === "string" ? result : JSON.stringify(result);
    console.log(text.slice(0, 400).replaceAll("\n", " "));
  }
}
