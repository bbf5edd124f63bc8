// Recipients from a maintainers' file, through the bundle.
import { expect, test } from "../support/sandbox.ts";

const CARL = "Carl Castell <carl@example.com>";
const FILES = {
  MAINTAINERS: "POTS\nM:\tPia Pott <old@example.org>\nL:\tpots@example.org\nF:\tpot/\nK:\t(?R)\n",
  "mug/MAINTAINERS": "MUGS\nM:\tmax@example.org\nR:\trui@example.org\nF:\tmug/\n",
  "mug/handle.yaml": "maintainers:\n  - Yan <yan@example.org>\n\nexample: not@example.org\n",
  ".mailmap": "<pia@example.org> <old@example.org>\n",
};

const commit = (area, files) => ({
  author: CARL,
  message: `${area}: make it larger\n\nIt was too small.\n\nSigned-off-by: ${CARL}\n`,
  files,
});

/** Opens a pull request, and only then adds the maintainers' files to its base branch. */
function openPull(sandbox, { files = FILES, body = "Larger ones." } = {}) {
  sandbox.configure({ maintainers: { file: "**/MAINTAINERS" } });
  const { "mug/handle.yaml": handle = "", ...later } = files;
  sandbox.mirror.git.commit("master", [commit("mug", { "mug/handle.yaml": handle })]);
  const commits = [
    commit("pot", { "pot/size.txt": "2\n", "pot/MAINTAINERS": "ME\nM: me@example.org\nF: pot/\n" }),
    commit("mug", { "mug/handle.yaml": "maintainers:\n  - me@example.org\n" }),
  ];
  const pull = sandbox.openPull({ commits, body });
  sandbox.mirror.git.commit("master", [commit("people", later)]);
  return pull;
}

const added = ({ envelope }) =>
  envelope.to
    .filter((address) => address.endsWith("@example.org"))
    .map((address) => address.split("@")[0])
    .join(" ");

test("sends each patch to its people in the base branch's files", async ({ sandbox }) => {
  const pull = openPull(sandbox);

  const run = await sandbox.command(pull, "/submit");

  expect(run.mails.map(added)).toEqual(["pia pots max rui yan", "pia pots", "max rui yan"]);
  expect(run.answer).toContain("`MAINTAINERS`, line 5: I skipped the pattern");
  expect(run.requests.count("git")).toBeLessThanOrEqual(24);

  sandbox.clock.advance({ hours: 200 });
  pull.edit({ body: "Larger ones.\n\nSkip-Maintainers: old@example.org, rui@example.org" });
  const again = await sandbox.command(pull, "/resend");

  expect(again.mails.map(added)).toEqual(["pots max yan", "pots", "max yan"]);
});

test("/preview and /reviewers show who gets the series and who is left out", async ({
  sandbox,
}) => {
  const pull = openPull(sandbox, { body: "Skip-Maintainers: Rui@example.org, typo@example.org" });

  const preview = await sandbox.command(pull, "/preview");
  const reviewers = await sandbox.command(pull, "/reviewers");

  expect(preview.mails.map(added)).toEqual(["", "", ""]);
  expect(preview.mails[2].text).toMatch(/cc max@example.org\n +cc Yan </);
  expect(reviewers.answer).toContain(
    "Pia Pott <pia@example.org>\npots@example.org\nmax@example.org\nYan",
  );
  for (const { answer } of [preview, reviewers]) {
    expect(answer).toContain("because of `Skip-Maintainers:`: `rui@example.org`.");
    expect(answer).toContain("names `typo@example.org`, but");
  }
});

test("sends nothing while the file is missing or broken, unless told to", async ({ sandbox }) => {
  const pull = openPull(sandbox, { files: { README: "Nobody.\n" } });
  const missing = await sandbox.command(pull, "/submit");
  const broken = { MAINTAINERS: "N: Pia <pia@example.org>\npot/\n" };
  sandbox.mirror.git.commit("master", [commit("people", broken)]);
  const invalid = await sandbox.command(pull, "/submit");
  pull.edit({ body: "Skip-Maintainers: all" });
  const skipping = await sandbox.command(pull, "/submit");

  expect([missing.mails, invalid.mails]).toEqual([[], []]);
  expect(missing.answer).toContain("`master` has no file `**/MAINTAINERS`");
  expect(invalid.answer).toContain("`MAINTAINERS`, line 2");
  expect(skipping.mails.map(added)).toEqual(["", "", ""]);
});

test("/reviewers leaves out the commits that Based-On: names by mail", async ({ sandbox }) => {
  sandbox.configure({ maintainers: { file: "**/MAINTAINERS" } });
  sandbox.mirror.git.commit("master", [commit("people", FILES)]);
  const applied = commit("pot", { "pot/size.txt": "2\n" });
  applied.message += "Message-ID: <1@example.org>\n";
  const commits = [applied, commit("mug", { "mug/size.txt": "2\n" })];
  const pull = sandbox.openPull({ commits, body: "Based-On: <1@example.org>" });

  const { answer } = await sandbox.command(pull, "/reviewers");

  expect(answer).toContain("max@example.org");
  expect(answer).not.toContain("pots@example.org");
});
