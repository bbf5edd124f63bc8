import { expect, test } from "vitest";
import { decideAllow, vouchedFor } from "../../src/commands/permissions/allow-decision.ts";
import { isAllowed, withCurrentLogins } from "../../src/series/allow-list.ts";

const [mia, carl, nora] = ["mia", "carl", "nora"].map((login, index) => ({ login, id: index + 1 }));
const legacyList = (...allowedUsers) => ({ root: { allowedUsers }, permissions: {} });

/** A command about Carl. Its comment's ID also orders it in time. */
const command = (id, action, commenter) => ({
  action,
  commenter,
  target: carl,
  byMaintainer: commenter === mia,
  comment: { kind: "issue", id, createdAt: "2026-01-01T00:00:00Z" },
});

function applyAll(requests) {
  let list = legacyList("Carl", "nora");
  let last;
  const outcomes = requests.map((request) => {
    const decision = decideAllow(list, last, request);
    if (decision.outcome === "apply") {
      list = decision.list;
      last = { ...request.comment, changed: decision.changed };
    }
    return decision.outcome;
  });
  return { list, outcomes };
}

const orders = (items) =>
  items.length
    ? items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]))
    : [[]];

test("a maintainer's /disallow stands, in whatever order others' commands are handled", () => {
  const commands = [
    command(1, "allow", mia),
    command(2, "disallow", mia),
    command(3, "allow", carl),
    command(4, "disallow", nora),
    command(5, "allow", nora),
  ];
  const results = orders(commands).map((order) => applyAll(order).list.root.allowedUsers);
  expect(results).toEqual(Array(120).fill(["nora"]));
});

test("a maintainer's later /allow lifts it, in any order", () => {
  const commands = [
    command(1, "disallow", mia),
    command(2, "allow", nora),
    command(3, "allow", mia),
  ];
  const results = orders(commands).map((order) => isAllowed(applyAll(order).list, carl));
  expect(results).toEqual(Array(6).fill(true));
});

test("a contributor's /disallow can be undone by another, and a repeated command changes nothing", () => {
  const allow = command(2, "allow", nora);
  const { list, outcomes } = applyAll([command(1, "disallow", nora), allow, allow]);
  expect(outcomes).toEqual(["apply", "apply", "repeat"]);
  expect([isAllowed(list, carl), vouchedFor(list, "NORA")]).toEqual([true, ["carl"]]);
});

test("a block holds even if the login is put back on the list by hand", () => {
  const { list } = applyAll([command(1, "disallow", mia)]);
  expect(isAllowed({ ...list, root: { allowedUsers: ["carl"] } }, carl)).toBe(false);
});

test("an old entry gets its ID, and then follows the account and not the login", () => {
  const used = withCurrentLogins(legacyList("Carl", "constructor"), new Map([[carl.id, "carl"]]));
  expect(used.root.allowedUsers).toEqual(["Carl", "constructor"]);
  expect(used.permissions.accountIds).toEqual({ carl: carl.id });
  expect(isAllowed(used, { login: "carl", id: 99 })).toBe(false);
  expect(isAllowed(used, { login: "karl", id: carl.id })).toBe(true);
});

test("accounts can swap logins, and a deleted account leaves the list", () => {
  const list = {
    root: {
      allowedUsers: ["carl", "nora", "gone"],
      vouchedBy: { nora: { login: "carl", at: "" } },
    },
    permissions: { accountIds: { carl: 2, nora: 3, gone: 4 } },
  };
  const logins = new Map([
    [2, "nora"],
    [3, "carl"],
    [4, undefined],
  ]);
  expect(withCurrentLogins(list, logins)).toEqual({
    root: { allowedUsers: ["nora", "carl"], vouchedBy: { carl: { login: "nora", at: "" } } },
    permissions: { accountIds: { nora: 2, carl: 3 } },
  });
});
