// Commits and files that must not reach the list through this pull request.
import { expect, test } from "../support/sandbox.ts";

const FIXED = "refs/gitgitgadget/fixed/1";
const subjects = ({ mails }) => mails.map(({ subject }) => subject);
const commitBy = (who, subject, more = {}) => ({
  author: who,
  committer: who,
  message: `${subject}\n\nIt is needed.\n\nSigned-off-by: ${who}\n`,
  files: { [subject.replace(/\W/g, "-")]: "text\n" },
  ...more,
});

test("a closed pull request's series goes again only as its next version", async ({ sandbox }) => {
  const { mirror } = sandbox;
  const first = sandbox.openPull({ commits: 2 });
  const { mails } = await sandbox.command(first, "/submit");
  first.close();
  const same = sandbox.openPull({ commits: [], head: first.head });
  const refused = await sandbox.command(same, "/submit");
  expect([refused.code, refused.mails]).toEqual([0, []]);
  expect(refused.answer).toContain(first.url);

  const moved = mirror.git.commit("master", [commitBy(sandbox.forge.identity("mia"), "news: add")]);
  const picked = ["cherry-pick", `${first.baseSha}..${first.head}`];
  const head = sandbox.workTree(mirror).commitWith(moved[0], picked).at(-1).id;
  const rebased = sandbox.openPull({ commits: [], head });
  const footers = /^Version: 2\nIn-Reply-To: .*/m.exec(
    (await sandbox.command(rebased, "/submit")).answer,
  );
  rebased.edit({ body: `Text.\n\n${footers[0]}` });
  const continued = await sandbox.command(rebased, "/submit");
  expect(subjects(continued)[0]).toContain("[PATCH v2 0/2]");
  expect(continued.mails[0].inReplyTo).toBe(mails[0].messageId);
});

test("leaves out what upstream has and the mirror lacks, or sends nothing", async ({ sandbox }) => {
  const { mirror, upstream, forge } = sandbox;
  sandbox.configure({ sync: [{ from: upstream.name, branches: ["master"] }] });
  const [merged] = upstream.git.commit("master", [
    commitBy(forge.identity("mia"), "news: add one"),
  ]);
  mirror.git.fetch(upstream.git, "refs/heads/master:refs/fetched");
  upstream.git.commit("master", [commitBy(forge.identity("mia"), "news: add two")]);
  const pull = sandbox.openPull({
    head: merged,
    commits: [commitBy(forge.identity("carl"), "tea: add")],
  });

  sandbox.configure({ sync: [{ from: "teapot/gone", branches: ["master"] }] });
  const blind = await sandbox.command(pull, "/submit");
  expect([blind.code, blind.mails]).toEqual([1, []]);
  expect(blind.log).toContain("could not be read");
  const byMaintainer = sandbox.openPull({
    head: merged,
    commits: [commitBy(forge.identity("carl"), "pot: add", { committer: forge.identity("mia") })],
  });
  expect(await sandbox.command(byMaintainer, "/submit")).toMatchObject({ code: 1, mails: [] });

  sandbox.configure({ sync: [{ from: upstream.name, branches: ["master"] }] });
  expect(subjects(await sandbox.command(pull, "/submit"))).toEqual(["[PATCH] tea: add"]);
});

test("refuses a commit of the workflows' branch, also after a rebase", async ({ sandbox }) => {
  const { mirror, forge } = sandbox;
  const base = mirror.git.tip("master");
  const setUp = commitBy(forge.identity("mia"), "Set up GitGitGadget", { message: "Set up\n" });
  const [id] = mirror.git.commit("workflows", [setUp], base);
  mirror.defaultBranch = "workflows";
  const [moved] = mirror.git.commit("master", [commitBy(forge.identity("mia"), "news: add")]);
  const [{ id: copy }] = sandbox.workTree(mirror).commitWith(moved, ["cherry-pick", id]);
  const pull = sandbox.openPull({ base: "master", head: copy, commits: 1 });

  const { comments } = await sandbox.pushEvent(pull, "opened");
  expect(comments.at(-1).body).toContain(`git rebase --onto FETCH_HEAD ${copy.slice(0, 10)}`);
  expect(mirror.git.resolve(FIXED)).toBeUndefined();
  expect((await sandbox.command(pull, "/submit")).mails).toEqual([]);
});

test("offers no sign-off for another person", async ({ sandbox }) => {
  const message = "tea: add\n\nIt is needed.\n";
  const pull = sandbox.openPull({
    commits: [commitBy("Dana <dana@example.com>", "tea", { message })],
  });

  const { comments } = await sandbox.pushEvent(pull, "opened");

  expect(comments.at(-1).body).toContain("Only that person can give their sign-off");
  expect(sandbox.mirror.git.resolve(FIXED)).toBeUndefined();
});

test.for([
  ["diff", "1\n".repeat(1_000_001), "at most 32 MiB and 1,000,000 lines"],
  ["mail", `${"t".repeat(99)}\n`.repeat(11_000), "limit for one mail"],
])("lint names a file that is too large to %s", async ([, text, limit], { sandbox }) => {
  const commit = commitBy(sandbox.forge.identity("carl"), "data: add", { files: { table: text } });

  const { comments, outputs } = await sandbox.pushEvent(
    sandbox.openPull({ commits: [commit] }),
    "opened",
  );

  expect(comments.at(-1).body).toMatch(new RegExp(`\`table\`.*${limit}`));
  expect(outputs.blocked).toBe("1");
});
