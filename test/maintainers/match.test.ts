import { describe, expect, test } from "vitest";
import { parseDescription } from "../../src/description/index.ts";
import { detectMaintainersFiles } from "../../src/maintainers/detect.ts";
import { matchRecipients, uniquePeople } from "../../src/maintainers/match.ts";
import { parseMaintainersFile } from "../../src/maintainers/parse.ts";

/** Returns the local parts of one patch's recipients, and the warnings. */
function match(text, paths, { message = "", diff = "", tree = {}, mostSpecific = false } = {}) {
  const entries = parseMaintainersFile("PEOPLE", text);
  const data = { entries, tree: new Map(Object.entries(tree)), namedInFile: new Map() };
  const { recipients, warnings } = matchRecipients(data, [{ paths, message, diff }], mostSpecific);
  const people = uniquePeople(recipients[0], (person) => person);
  return { who: people.map(({ address }) => address.split("@")[0]).join(" "), warnings };
}
const section = (name, ...lines) => `TITLE\nM:\t${name}@example.org\n${lines.join("\n")}\n\n`;
const diffOf = (...lines) =>
  ` a.c | 1 +\n\ndiff --git a/a.c b/a.c\n--- a/a.c\n+++ b/a.c\n@@ -1,2 +1,2 @@ brew()\n${lines.join("\n")}\n`;

describe("MAINTAINERS", () => {
  test.for([
    ["F: pot/", "pot/lid/knob.c", true],
    ["F: pot/", "old/pot/lid.c", false],
    ["F: pot/*", "pot/lid.c", true],
    ["F: pot/*", "pot/lid/knob.c", false],
    ["F: pot", "pot/lid/knob.c", true],
    ["F: pot/lid.c", "pot/lid.cpp", true],
    ["F: pot/lid.c", "pot/lidxc", false],
    ["F: pot/li?.[ch]", "pot/lid.h", true],
    ["F: pot/li?.[ch]", "pot/lid.o", false],
    ["F: */lid/", "a/b/lid/knob.c", true],
    ["F: pot/**/*.c", "pot/a/b/knob.c", true],
    ["F: milk\\+tea/", "milk+tea/a.c", true],
    ["F:", "a.c", false],
    ["N: [^a-z] lid", "pot/lid.c", true],
    ["N: [^a-z] lid", "pot/solid.c", false],
    ["F: pot/\nX: pot/lid", "pot/lid/knob.c", false],
    ["X: pot/*.h\nN: lid", "pot/lid.h", false],
    ["\n# A comment\nF: pot/", "pot/lid.c", true],
    ["F: pot/\n>>>>>>> topic", "pot/lid.c", true],
    ["Lids\n~~~~\nF: pot/", "pot/lid.c", false],
  ])("%j on %s: %s", ([lines, path, matches]) => {
    expect(match(section("ann", lines), [path])).toEqual({
      who: matches ? "ann" : "",
      warnings: [],
    });
  });

  test("a folder's name does not match a longer name beside it", () => {
    expect(match(section("ann", "F: pot"), ["pots.c"], { tree: { pot: "folder" } }).who).toBe("");
  });

  test("X: takes one file out of one section", () => {
    const text = section("ann", "F: pot/", "X: pot/lid.c") + section("bob", "F: pot/");

    expect(match(text, ["pot/lid.c"]).who).toBe("bob");
    expect(match(text, ["pot/lid.c", "pot/spout.c"]).who).toBe("bob ann");
  });

  test("takes maintainers, reviewers and open lists", () => {
    const text = section(
      "ann",
      "R: Leaf, Inc. <leaf@example.org>",
      "M: bob@example.org (lids only), Cy <cy@example.org>",
      "L: open@example.org (moderated for non-subscribers)",
      "L: closed@example.org (subscribers-only)",
      "B: mailto:bugs@example.org",
      "M: -",
      "M: Dee",
      "F: *",
    );

    expect(match(text, ["a.c"])).toEqual({
      who: "ann leaf bob cy open",
      warnings: [expect.stringContaining("`PEOPLE`, line 9: I skipped `Dee`")],
    });
  });

  test("of two addresses for one name, takes that of the deeper pattern", () => {
    const text =
      "A\nM: Ann <home@example.org>\nF: pot/\nB\nM: Ann <work@example.org>\nF: pot/lid.c";

    expect(match(text, ["pot/lid.c"]).who).toBe("work");
  });

  test("writes to the list, but not the maintainer, of a section that is buried alive", () => {
    const text = section("ann", "L: all@example.org", "S: Buried alive in reporters", "F: *");

    expect(match(text, ["a.c"]).who).toBe("all");
  });

  test("can take only the most specific sections of each file", () => {
    const text =
      section("rest", "F: *", "F: */") + section("ann", "F: pot/") + section("bob", "F: pot/lid/");
    const who = (...paths) => match(text, paths, { mostSpecific: true }).who;

    expect([who("pot/lid/a.c"), who("pot/a.c", "z.c")]).toEqual(["bob", "ann rest"]);
    expect(match(text, ["pot/lid/a.c"]).who).toBe("bob ann rest");
  });

  test.for([
    ["the message", { message: "Fix\n\nLet it brew.\n" }, "ann"],
    ["the diffstat", { diff: ` brew.c | 1 +\n${diffOf("+x")}` }, "ann"],
    ["an added line", { diff: diffOf("+brew();") }, "ann"],
    ["a removed line", { diff: diffOf("-brew();") }, "ann"],
    ["no context line", { diff: diffOf(" brew();", "+x") }, ""],
    ["no file header", { diff: diffOf("+x", "--- a/brew.c", "+++ b/brew.c") }, ""],
  ])("K: searches %s, whatever X: says", ([, patch, who]) => {
    expect(match(section("ann", "X: a.c", "K: \\b brew \\b"), ["a.c"], patch).who).toBe(who);
  });

  test("skips a pattern that is invalid or never ends, and uses the others", () => {
    const text =
      section("ann", "K: (?R)", "N: (a+)+b", "F: a[") + section("bob", "K: brew", "N: a{3}");

    expect(match(text, ["a".repeat(80)])).toEqual({
      who: "bob",
      warnings: [
        expect.stringMatching(/line 4: .* ran too long/),
        expect.stringMatching(/line 5: .*unmatched \[/),
        expect.stringMatching(/line 3: .*unsupported \(\?R/),
      ],
    });
  });
});

describe("DEVELOPERS", () => {
  const developer = (pattern) => `# People\n\nN:\tAnn <ann@example.org>\nF:\t${pattern}\n`;

  test.for([
    ["package/tea/", "package/tea/a/tea.mk", true],
    ["package/tea/", "package/teapot/a.mk", false],
    ["package/tea", "package/teapot/a.mk", true],
    ["package/te", "package/teapot/a.mk", false],
    ["package/t*", "package/teapot/a.mk", true],
    ["package/*/", "package/Config.in", false],
    ["*.mk", "package/a.mk", false],
    ["*", ".hidden", false],
    ["configs/c++_[!a]?", "configs/c++_b1", true],
    ["configs/c++_[!a]?", "configs/c++_a1", false],
    ["./package//tea/", "package/tea/tea.mk", true],
  ])("F: %s on %s: %s", ([pattern, path, matches]) => {
    const { who } = match(developer(pattern), [path], { tree: { "package/tea": "folder" } });

    expect(who).toBe(matches ? "ann" : "");
  });

  test("adds the developer of an infrastructure that a patch starts to use", () => {
    const who = (line) =>
      match(developer("package/pkg-urn.mk"), ["a.mk"], { diff: diffOf(line) }).who;

    expect(who("+$(eval $(host-urn-package))")).toBe("ann");
    expect(who(" $(eval $(urn-package))")).toBe("");
  });

  test.for([
    ["package/mug/", /line 5: `package\/mug\/` is not an `N:` line/],
    ["S: Maintained", /line 5: `S: Maintained` is not/],
    ["\nF: mug/", /line 6: .* has no `N:` line/],
    ["N: Bob <bob@example.org>", /line 5: .* needs an empty line/],
    ["\nN: Bob", /line 6: `Bob` has no mail address/],
    ["<<<<<<< HEAD", /line 5: .* merge conflict/],
  ])("names the line of %j", ([line, message]) => {
    expect(() => parseMaintainersFile("PEOPLE", developer("tea/") + line)).toThrow(message);
  });
});

test.for([
  [{ MAINTAINERS: section("ann", "F: *") }, ["MAINTAINERS"]],
  [
    { MAINTAINERS: section("ann", "F: *"), "a/MAINTAINERS": section("bob", "F: a/") },
    ["**/MAINTAINERS"],
  ],
  [{ MAINTAINERS: section("ann", "F: *"), "a/MAINTAINERS": "Ask Bob." }, ["MAINTAINERS"]],
  [{ MAINTAINERS: "Ann <ann@example.org>", DEVELOPERS: "N: b@example.org\nF: a" }, ["DEVELOPERS"]],
  [{ DEVELOPERS: "N: b@example.org\nbroken" }, []],
])("detects the files of tree %#", async ([files, setting]) => {
  const read = async (path) => files[path];

  expect(await detectMaintainersFiles(Object.keys(files), read)).toEqual(setting);
});

test("reads Skip-Maintainers footers, and rejects one without an address", () => {
  const footers =
    "Skip-Maintainers: Ann <Ann@example.org>, b@example.org\nskip-maintainers: c@example.org";

  expect(parseDescription(`Text.\n\n${footers}`)).toMatchObject({
    text: "Text.",
    skipMaintainers: ["ann@example.org", "b@example.org", "c@example.org"],
    problems: [],
  });
  expect(parseDescription("Skip-Maintainers: Ann").problems).toHaveLength(1);
});

describe("dialects", () => {
  test.for([
    ["pot/{lid,knob}.c", "pot/knob.c", "ann"],
    ["pot/{lid,knob}.c", "pot/spout.c", ""],
    ["{pot,mug,cup}/", "mug/a/b.c", "ann"],
    ["pot/lid{,-old}.{c,h}", "pot/lid.h", "ann"],
    ["pot/*/{lid,knob}*.c", "pot/tin/knobs.c", "ann"],
  ])("F: %s on %s gives %j", ([pattern, path, who]) => {
    expect(match(section("ann", `F: ${pattern}`), [path])).toEqual({ who, warnings: [] });
  });

  test.for([
    ["V: xen-maintainers-1", ["pot/a.c"], "ann all"],
    ["V: xen-maintainers-1", ["mug/a.c"], "rest all"],
    ["V: xen-maintainers-1", ["mug/a.c", "pot/a.c"], "rest all ann"],
    ["V: xen-maintainers-1", ["cup/a.c"], "cups rest all"],
    ["S: Maintained", ["pot/a.c"], "ann rest all"],
  ])("THE REST with %s, on %j", ([line, paths, who]) => {
    const rest = section("rest", "L: all@example.org", "F: *", "F: */", line);
    const text = `${section("ann", "F: pot/")}CUPS\nL: cups@example.org\nF: cup/\n\n${rest}`;
    expect(match(text, paths).who).toBe(who);
  });

  test("takes underlined titles and a K: for the subject, as QEMU has them", () => {
    const text = `Hosts\n-----\n${section("ann", "K: ^Subject:.*(?i)teaos")}`;
    const whoGets = (message) => match(text, ["a.c"], { message }).who;
    expect(whoGets("Subject: [PATCH] Build on TeaOS\n")).toBe("ann");
    expect(whoGets("Subject: [PATCH] Build\n\nAlso on TeaOS.\n")).toBe("");
  });
});
