import { expect, test } from "vitest";
import { dropRuledOutPairs } from "../../src/track/match/candidates.ts";
import type { UpstreamCommit, SubmittedPatch } from "../../src/track/match/model.ts";

function change(id: string, subject: string, time: number): SubmittedPatch & UpstreamCommit {
  const who = { name: "Carl", address: "carl@example.com", time, zone: "+0000" };
  const commit = { id, tree: "", parents: [], author: who, committer: who, message: "", subject };
  return { commit, parent: commit, messageIds: [], links: [] };
}

test("an exact match rules out other candidates, but not a reworded commit from the same mail", () => {
  const patches = [change("p1", "steep", 1), change("p2", "pour", 2)];
  const commits = [
    change("twin", "steep", 11),
    change("copy", "brew", 11),
    change("other", "serve", 9000),
  ];
  const query = { since: 0, versions: [{ number: 1, times: [], messageIds: [], patches }] };
  const pairs = patches.flatMap((patch) => commits.map((candidate) => ({ patch, candidate })));

  const left = dropRuledOutPairs(query, pairs, pairs.slice(0, 1));

  expect(left.map(({ patch, candidate }) => `${patch.commit.id} ${candidate.commit.id}`)).toEqual([
    "p1 twin",
    "p1 copy",
    "p2 copy",
    "p2 other",
  ]);
});
