import { expect, test } from "vitest";
import { defuse, summarize } from "../../src/actions/output.ts";
import { Report } from "../../src/util/report.ts";

test("logged text cannot become a workflow command", () => {
  expect(defuse("a ##[error]b\n \t::add-path::c\r::error::d\u001b[2J")).toBe(
    "a ## [error]b\n|  \t::add-path::c ::error::d [2J",
  );
});

test("the summary puts failures first, as text, without secrets", () => {
  const report = new Report();
  report.hide("s3cret");
  report.info("Read <b>one</b> mail");
  report.fail(new Error("s3cret was refused"), "login");
  report.count("mails", 2);

  expect(summarize("job", report)).toBe(
    "## GitGitGadget: job\n\n- mails: `2`\n\n### Failures\n\n```\nlogin: *** was refused\n```\n\n" +
      "### What happened\n\n```\nRead <b>one</b> mail\n```\n",
  );
});

test("the summary stays below the runner's limit", () => {
  const report = new Report();
  for (let i = 0; i < 20_000; i++) report.info("語".repeat(50));

  expect(Buffer.byteLength(summarize("job", report))).toBeLessThan(1024 * 1024);
});
