import { changedFiles } from "../../src/git/commits.ts";
import { objectSizes } from "../../src/git/objects.ts";
import { fetchPartially } from "../../src/git/partial-fetch.ts";
import { isMissingRef } from "../../src/git/transfer.ts";
import { expect, test } from "../support/sandbox.ts";
import { servicesFor } from "../support/services.ts";

/** Adds three commits to the mirror. Each adds one file. */
async function setUp(sandbox) {
  const commits = ["a", "b", "c"].map((name) => ({ message: name, files: { [name]: name } }));
  const ids = sandbox.mirror.git.commit("master", commits);
  const git = await servicesFor(sandbox).workspace.repository("scratch");
  const fetch = (id) =>
    fetchPartially(
      git,
      { url: sandbox.mirror.url },
      { wants: [id], depth: 2, filter: "blob:none" },
    );
  const changes = async (id) => (await changedFiles(git, [id])).get(id);
  return { ids, git, fetch, changes };
}

test("fetches a commit and its parent in one request, without files", async ({ sandbox }) => {
  const { ids, git, fetch, changes } = await setUp(sandbox);

  await fetch(ids[2]);

  const files = await changes(ids[2]);
  expect(files).toMatchObject([{ path: "c" }]);
  expect([...(await objectSizes(git, [...ids, files[0].after])).keys()]).toEqual(ids.slice(1));
  expect(sandbox.traffic.count("git")).toBe(1);
});

test.for(["first", "second"])("falls back to git for the %s fetch", async (which, { sandbox }) => {
  const { ids, fetch, changes } = await setUp(sandbox);

  if (which === "first") sandbox.traffic.fail("git", { status: 503 });
  await fetch(ids[2]);
  if (which === "second") sandbox.traffic.fail("git", { status: 503 });
  await fetch(ids[1]);

  expect(await changes(ids[2])).toMatchObject([{ path: "c" }]);
  expect(await changes(ids[1])).toMatchObject([{ path: "b" }]);
});

test("reports a commit that the server lacks", async ({ sandbox }) => {
  const { fetch } = await setUp(sandbox);

  await expect(fetch("f".repeat(40))).rejects.toSatisfy(isMissingRef);
});
