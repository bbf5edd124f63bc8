import { note } from "../../src/cli/terminal.ts";
import type { Pull } from "../../sandbox/forge/pull.ts";
import { pullJson } from "../../sandbox/forge/routes/pulls.ts";
import type { Mail } from "../../sandbox/list/mail.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { Random, times } from "../generate/random.ts";
import { BETWEEN_FUNCTIONS, commitMessage, edited, prose, subject } from "../generate/text.ts";
import { hasSendEmail, sendByHand } from "./baseline.ts";
import { check, type Scenario } from "./scenario.ts";

/** A series that starts some merges below master, and does not conflict with them. */
function openSeries(sandbox: Sandbox, patches: number): Pull {
  const { git } = sandbox.mirror;
  const random = new Random(6);
  const base = git.tip("master~3");
  const moved = new Set(git.lines(["diff", "--name-only", base, "master"]));
  const paths = git
    .lines(["ls-tree", "-r", "--name-only", base])
    .filter((path) => !moved.has(path));
  const contents = new Map<string, string[]>();
  const edit = () => {
    const path = random.pick(paths);
    const read = () => git.run(["cat-file", "blob", `${base}:${path}`]).split(BETWEEN_FUNCTIONS);
    const functions = edited(contents.get(path) ?? read(), random.seed());
    contents.set(path, functions);
    return [path, `${functions.join(BETWEEN_FUNCTIONS)}\n`] as const;
  };
  const commits = times(patches, () => ({
    message: commitMessage(random.seed(), [sandbox.forge.identity("carl")]),
    files: Object.fromEntries(times(random.between(1, 4), edit)),
  }));
  const number = git.lines(["for-each-ref", "refs/pull"]).length + 1;
  const pull = sandbox.openPull({
    number,
    title: subject(random),
    body: prose(random),
    head: base,
    commits,
  });
  // A real forge has computed the diff and the test merge before anyone comments, so this work is
  // not measured.
  pullJson(pull);
  return pull;
}

function checkSeries(sandbox: Sandbox, pull: Pull, mails: Mail[], log = ""): string {
  const count = pull.commits.length + 1;
  const toList = mails.filter(({ envelope }) => envelope.to.includes(sandbox.inbox.address));
  check(toList.length === count, `${count} mails to the list`, log);
  const trees = (commits: Pull["commits"]) => commits.map(({ tree }) => tree).join();
  check(trees(sandbox.gitAm(pull, mails)) === trees(pull.commits), "git am gives the trees back");
  return `${count} mails, from which git am gave every tree back`;
}

export const submit: Scenario = {
  rows: ["baseline", "submit", "comment"],

  async play({ sandbox, sizes }, { meter, wants, report }) {
    const pull = openSeries(sandbox, sizes.patches);

    if (wants("baseline") && !hasSendEmail(sandbox)) {
      note("There is no baseline without `git send-email`. bench/README.md names the packages.");
    } else if (wants("baseline")) {
      const { result, figures } = await meter.watch(sandbox, (started) =>
        sendByHand(sandbox, pull, started),
      );
      report("baseline", figures, checkSeries(sandbox, pull, result));
    }

    if (wants("submit")) {
      // An installation's very first run has more to store than any later one.
      await meter.action(sandbox, (options) => sandbox.run("handle-comment", options));
      sandbox.clock.advance({ minutes: 5 });
      const run = await meter.action(sandbox, (options) =>
        sandbox.command(pull, "/submit", options),
      );
      const checked = checkSeries(sandbox, pull, run.mails, run.log + run.answer);
      check(run.answer.startsWith("Submitted as"), "an answer on the pull request", run.answer);
      check(sandbox.state.get(pull.url)?.headCommit === pull.head, "a record of the version");
      check(sandbox.mirror.git.lines(["tag", "--list", "pr-*"]).length === 1, "a tag");
      report("submit", run.figures, `${checked}; tagged, recorded and answered`);
    }

    if (wants("comment")) {
      const run = await meter.action(sandbox, (options) =>
        sandbox.command(pull, "Thanks, this looks good.", { ...options, by: "remy" }),
      );
      check(run.summary !== "" && run.answer === "", "a summary and no answer", run.log);
      report("comment", run.figures, "a summary and no answer");
    }
  },
};
