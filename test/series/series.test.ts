import { createContext } from "../../src/run/context.ts";
import { resolveSeriesRange } from "../../src/series/range.ts";
import { pushFixedSeries, rewriteSeries } from "../../src/series/fixed-series.ts";
import { identityOf } from "../../src/series/people.ts";
import { fetchSeries, prefetchCommits } from "../../src/series/series.ts";
import { expect, test } from "../support/sandbox.ts";
import { seenBy, servicesFor } from "../support/services.ts";

async function load(sandbox, opened, { basedOn, earlier } = {}) {
  const services = servicesFor(sandbox);
  const pull = await seenBy(services, opened);
  const extent = await resolveSeriesRange(await createContext(services), pull, basedOn);
  return { services, pull, series: await fetchSeries(services, pull, extent, earlier) };
}
const ids = (commits) => commits.map(({ id }) => id);
const history = (count) =>
  Array.from({ length: count }, (_, i) => ({ message: `${i}\n`, files: { COUNT: `${i}\n` } }));

test("fetches two versions in two requests, with all that their diffs need", async ({
  sandbox,
}) => {
  sandbox.mirror.git.commit("master", history(300));
  const opened = sandbox.openPull({ commits: 3 });
  const earlier = { base: opened.baseSha, head: opened.head, count: 3 };
  opened.forcePush(sandbox.commits(2, { topic: "other" }));

  const { series } = await load(sandbox, opened, { earlier });

  expect(ids(series.commits)).toEqual(ids(opened.commits));
  const patches = await series.git.text([
    "log",
    "-p",
    series.head,
    earlier.head,
    `^${series.base}`,
  ]);
  expect(patches.match(/^\+\w+ \d, line 1$/gm)).toHaveLength(5);
  expect(sandbox.traffic.count("git")).toBe(2);
  expect(sandbox.traffic.bytes("git")).toBeLessThan(8000);
});

test.for([
  [3, 1],
  [1, 3],
  [5, 3],
])(
  "after an early fetch of %i commits, three commits take %i more requests",
  async ([commitCount, requests], { sandbox }) => {
    sandbox.mirror.git.commit("master", history(10));
    const opened = sandbox.openPull({ commits: 3 });
    const services = servicesFor(sandbox);
    const pull = await seenBy(services, opened);
    await prefetchCommits(services, { ...pull, commitCount });
    expect(sandbox.traffic.count("git")).toBe(1);

    const range = { base: opened.baseSha, head: opened.head, count: 3 };
    const { commits, git } = await fetchSeries(services, pull, range);

    expect(ids(commits)).toEqual(ids(opened.commits));
    const patches = await git.text(["log", "-p", `${range.base}..${range.head}`]);
    expect(patches.match(/^\+\w+ \d, line 1$/gm)).toHaveLength(3);
    expect(sandbox.traffic.count("git")).toBe(1 + requests);
  },
);

test("continues without an earlier version that GitHub no longer has", async ({ sandbox }) => {
  const opened = sandbox.openPull();
  const earlier = { base: opened.baseSha, head: "1".repeat(40), count: 1 };

  const { series } = await load(sandbox, opened, { earlier });

  expect([series.earlier, series.commits.length]).toEqual([undefined, 2]);
});

test("a merge of the base brings none of the base's commits into the series", async ({
  sandbox,
}) => {
  const opened = sandbox.openPull();
  const own = ids(opened.commits);
  const tip = sandbox.mirror.git.commit("master", history(20)).at(-1);
  own.push(...opened.push([{ message: "Merge master\n", merge: [tip] }]));

  expect(ids((await load(sandbox, opened)).series.commits)).toEqual(own);
});

test("Based-On leaves commits out, by branch or by number", async ({ sandbox }) => {
  const below = sandbox.openPull();
  const opened = sandbox.openPull({ head: below.head, commits: 1 });
  sandbox.mirror.git.commit("cc/topic", history(1), below.head);

  for (const basedOn of ["#1", "cc/topic"]) {
    expect((await load(sandbox, opened, { basedOn })).series).toMatchObject({
      base: below.head,
      publicBase: below.baseSha,
      prerequisites: ids(below.commits),
      commits: [{ id: opened.head }],
    });
  }
});

test("refuses a Based-On that is unknown or was rewritten", async ({ sandbox }) => {
  const below = sandbox.openPull();
  const opened = sandbox.openPull({ head: below.head, commits: 1 });
  below.push([{ ...sandbox.commits(2)[1], files: { other: "x" } }], below.commits[0].id);

  await expect(load(sandbox, opened, { basedOn: "#1" })).rejects.toThrow("Rebase onto it");
  await expect(load(sandbox, opened, { basedOn: "nope" })).rejects.toThrow("no such branch");
});

test.for([
  [0, "has no commits"],
  [501, "at most 500"],
])("refuses %i commits without fetching", async ([count, refusal], { sandbox }) => {
  const opened = sandbox.openPull({ commits: history(count) });

  await expect(load(sandbox, opened)).rejects.toThrow(refusal);
  expect(sandbox.traffic.count("git")).toBe(0);
});

test("offers a copy with changed messages and the same trees, reusing unchanged commits", async ({
  sandbox,
}) => {
  const opened = sandbox.openPull({ commits: 3 });
  const { services, pull, series } = await load(sandbox, opened);
  const commits = series.commits.with(1, { ...series.commits[1], message: "Reworded é\n" });

  const commands = await pushFixedSeries(
    services,
    pull,
    series,
    await rewriteSeries(series, commits),
  );

  const offered = sandbox.mirror.git.log("--reverse", "master..refs/gitgitgadget/fixed/1");
  const kept = ({ tree, author }) => ({ tree, author });
  expect(offered.map(kept)).toEqual(opened.commits.map(kept));
  expect([offered[0].id, offered[1].message]).toEqual([opened.commits[0].id, "Reworded é\n"]);
  expect(commands).toContain(`git fetch ${sandbox.mirror.url} refs/gitgitgadget/fixed/1`);
});

test.for([
  [{}, { name: "Carl Castell", address: "carl@example.com", addressFrom: "profile" }],
  [{ name: null }, { name: "C. Castell", address: "carl@example.com", addressFrom: "profile" }],
  [{ email: null }, { name: "Carl Castell", address: "carl@example.com", addressFrom: "commit" }],
  [{ email: null, verifiedEmails: [] }, undefined],
])("finds who submits, given %j", async ([profile, identity], { sandbox }) => {
  const author = "C. Castell <carl@example.com>";
  const opened = sandbox.openPull({ commits: [{ message: "a\n", author }] });
  Object.assign(sandbox.forge.user("carl"), profile);

  expect(await identityOf(await seenBy(servicesFor(sandbox), opened), "carl")).toEqual(identity);
});

test("finds an address on the base branch, which the default branch lacks", async ({ sandbox }) => {
  sandbox.commitConfig("workflows");
  const author = "C. Castell <carl@example.com>";
  sandbox.mirror.git.commit("master", [{ message: "earlier\n", author }]);
  const commits = [{ message: "a\n", author: "Remy Ruiz <remy@example.net>" }];
  const opened = sandbox.openPull({ base: "master", commits });
  sandbox.forge.user("carl").email = null;

  const identity = await identityOf(await seenBy(servicesFor(sandbox), opened), "carl");

  expect(identity?.address).toBe("carl@example.com");
});
