import { pullJson } from "../../sandbox/forge/routes/pulls.ts";
import type { Mail } from "../../sandbox/list/mail.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Chatter } from "../generate/archive.ts";
import { times } from "../generate/random.ts";
import type { World } from "../world.ts";
import { check, type Scenario } from "./scenario.ts";

const [REPLIES, OTHERS] = [5, 40];
const MANY = 400;
export const REMARK = "Could this fail?";

/** A review comment on the first line that the series adds. */
export function review(
  sandbox: Sandbox,
  { pull, commits, firstMessageId }: World["pulls"][number],
): Mail {
  const { id = "", messageId = "" } = commits[0] ?? {};
  const diff = sandbox.mirror.git.lines(["diff-tree", "-p", "--no-commit-id", id]);
  const quoted = diff.slice(0, diff.findIndex((line) => line.startsWith("+\t")) + 1);
  const references = [...new Set([firstMessageId, messageId])].map((one) => `<${one}>`);
  return sandbox.compose({
    subject: `Re: [PATCH] ${pull.title}`,
    headers: { "In-Reply-To": `<${messageId}>`, References: references.join(" ") },
    text: `${quoted.map((line) => `> ${line}\n`).join("")}\n${REMARK}\n`,
  });
}

export const mirror: Scenario = {
  rows: ["mirror-idle", "mirror-new", "mirror-many"],

  async play({ sandbox, pulls, archive }, { meter, wants, report }) {
    const run = async (expected: number) => {
      sandbox.clock.advance({ minutes: 5 });
      const done = await meter.action(sandbox, (options) =>
        sandbox.run("mirror-mailing-list", options),
      );
      check(done.outputs["new-mails"] === String(expected), `${expected} new mails`, done.log);
      check(done.requests.count("archive") > 0, "a look at the archive", done.log);
      return done;
    };
    await run(1);

    if (wants("mirror-idle")) {
      const { figures, log } = await run(0);
      check(figures.writes === 0, "no write", log);
      report("mirror-idle", figures, "asked the archive, and wrote nothing");
    }

    if (wants("mirror-new")) {
      const chatter = new Chatter(7, archive.facts);
      const reviewed = pulls.slice(-REPLIES);
      // A real forge has computed the diffs long before a review, so this work is not measured.
      for (const { pull } of reviewed) pullJson(pull);
      const mails = reviewed.flatMap((sent) => [
        ...times(OTHERS / REPLIES, () => chatter.next(sandbox.clock.unix()).text),
        review(sandbox, sent),
      ]);
      sandbox.inbox.add(mails);
      const { figures, log } = await run(mails.length);
      for (const { pull } of reviewed) {
        const remarks = pull.reviewComments.filter(
          ({ body, line }) => line && body.includes(REMARK),
        );
        check(remarks.length === 1, `one remark on a line of #${pull.number}`, log);
      }
      report(
        "mirror-new",
        figures,
        `read ${mails.length} mails, and put ${REPLIES} remarks on lines`,
      );
    }

    const busy = pulls[0];
    if (busy && wants("mirror-many")) {
      const { pull } = busy;
      pullJson(pull);
      const before = pull.reviewComments.length;
      sandbox.inbox.add(times(MANY, () => review(sandbox, busy)));
      const { figures, log } = await run(MANY);
      check(pull.reviewComments.length === before + MANY, `${MANY} remarks`, log);
      report("mirror-many", figures, `put ${MANY} remarks on one pull request`);
    }
  },
};
