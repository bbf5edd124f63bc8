// Series as committers land them: another version, squashed, touched up, or on a release branch.
// The records of the sent versions are written directly, so that one run decides all cases.
import type { Pull } from "../../sandbox/forge/pull.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { expect, test } from "../support/sandbox.ts";

const CARL = "Carl Castell <carl@example.com>";
const MIA = "Mia Moreau <mia@example.org>";
const DAY = 86_400;
const SLOW = { timeout: 240_000 };

/** One commit: new text by line number, in the file of its case. */
interface Step {
  subject: string;
  lines: Record<number, string>;
  /** `{v1}` and `{v2}` stand for the Message-ID of that version's first patch. */
  trailer?: string;
  /** The author date: that of a version's last mail, or a number of days ago. Default: as written. */
  dated?: "v1" | "v2" | number;
  author?: string;
}

interface Case {
  versions: Step[][];
  applied: Step[];
  state: string;
  /** Texts that the comments must have. If absent, there must be no comment. */
  says?: string[];
  partly?: true;
}

const block = (from: number, word: string, count = 6) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [from + i, `${word} the pot ${i} times`]),
  );
const edit = (step: Step, lines: Step["lines"]) => ({
  ...step,
  lines: { ...step.lines, ...lines },
});
const A = { subject: "warm the pot", lines: block(5, "warm") };
const B = { subject: "rinse the pot", lines: block(25, "rinse") };
const TINY = { subject: "dry the lid", lines: { 45: "dry the lid" } };
const A2 = edit(A, block(5, "preheat", 3));
const TOUCH = { 10: "warm the pot 5 times, gently" };
const AB = { ...edit(A, B.lines), subject: "prepare everything" };
const ACCEPTED = "**accepted**";

const CASES: Record<string, Case> = {
  closer: {
    versions: [[A], [A2]],
    applied: [{ ...edit(A2, TOUCH), dated: "v1" }],
    state: "closed",
    says: [ACCEPTED, "gently"],
  },
  earlier: {
    versions: [[A], [A2]],
    applied: [{ ...edit(A, TOUCH), dated: "v1" }],
    state: "open",
    says: ["v1, was applied", "+preheat the pot 0 times", "follow-up patch"],
  },
  linked: {
    versions: [[A], [edit(A, { 9: "warm it" })]],
    applied: [
      { ...edit(A, { 9: "heat it" }), dated: "v1", trailer: "Link: https://l.example.org/{v2}" },
    ],
    state: "closed",
    says: [ACCEPTED],
  },
  rewritten: {
    versions: [[A]],
    applied: [{ ...edit(A, block(5, "scald", 2)), subject: "avoid lukewarm brews", dated: "v1" }],
    state: "closed",
    says: [ACCEPTED],
  },
  undated: {
    versions: [[A]],
    applied: [{ ...edit(A, block(5, "scald", 2)), subject: "avoid lukewarm brews", dated: 1 }],
    state: "open",
  },
  retitled: {
    versions: [[A], [{ ...A, subject: "avoid lukewarm brews" }]],
    applied: [{ ...A, trailer: "Message-ID: <{v1}>" }],
    state: "closed",
    says: [ACCEPTED],
  },
  reworded: {
    versions: [[A], [{ ...A, subject: "warm the big pot" }]],
    applied: [{ ...A, dated: "v1" }],
    state: "closed",
    says: ["the messages of v1", "nothing is left"],
  },
  completed: {
    versions: [[A], [A2]],
    applied: [
      { ...A, dated: "v1" },
      { ...A2, subject: "use a better word", author: MIA },
    ],
    state: "closed",
    says: [ACCEPTED],
  },
  joined: { versions: [[A, B], [AB]], applied: [A, B], state: "closed", says: [ACCEPTED] },
  extended: {
    versions: [[A], [A, B]],
    applied: [A],
    state: "open",
    says: ["+rinse the pot 0 times"],
    partly: true,
  },
  part: {
    versions: [[A, B]],
    applied: [A],
    state: "open",
    says: ["`master` does not have patch 2", "`/submit`"],
    partly: true,
  },
  squashed: {
    versions: [[A, B]],
    applied: [{ ...AB, dated: "v1" }],
    state: "closed",
    says: ["Patches 1 and 2 were squashed", "no change to the code"],
  },
  touched: {
    versions: [[A, B, TINY]],
    applied: [{ ...edit(AB, { ...TINY.lines, ...TOUCH }), dated: "v1" }],
    state: "closed",
    says: ["Patches 1, 2 and 3 were squashed", "+warm the pot 5 times, gently"],
  },
  dropped: {
    versions: [[A, B, TINY]],
    applied: [{ ...edit(AB, TOUCH), dated: "v1" }],
    state: "open",
    says: ["does not have patch 3"],
    partly: true,
  },
  outdated: {
    versions: [
      [A, B],
      [A2, B],
    ],
    applied: [{ ...AB, dated: "v1" }],
    state: "open",
    says: ["v1, was applied", "+preheat the pot 0 times"],
  },
};

const textOf = (name: string, lines: Step["lines"] = {}) =>
  Array.from({ length: 50 }, (_, i) => `${lines[i] ?? `${name} line ${i}`}\n`).join("");
const filesOf = (name: string, steps: Step[]) => ({
  [name]: textOf(name, Object.assign({}, ...steps.map(({ lines }) => lines))),
});
const said = ({ botComments }: Pull) => botComments.map(({ body }) => body).join("\n");

/** Returns the record of a pull request that sent these versions, each given as time and commits. */
function recordOf(pull: Pull, base: string, versions: [number, string[]][], more = {}) {
  const sent = versions.map(([time, commits], index) => ({
    ...{
      version: index + 1,
      base,
      head: commits.at(-1),
      sentAt: new Date(time * 1000).toISOString(),
    },
    ...{ list: "teapot@lists.example.org", cc: [], ...more },
    mails: commits.map((commit, i) => ({
      messageId: `${pull.number}.${index}.${i}@example.org`,
      subject: "",
      commit,
    })),
  }));
  const firstMails = sent.map(({ mails }) => mails[0]?.messageId);
  return {
    ...{ baseCommit: base, baseLabel: `gadget:${pull.base}`, headCommit: sent.at(-1)?.head, sent },
    ...{
      iteration: sent.length,
      coverLetterMessageId: firstMails.at(-1),
      referencesMessageIds: firstMails.slice(0, -1),
    },
  };
}

function addFiles({ upstream, mirror, clock }: Sandbox, names: string[]): string {
  const files = Object.fromEntries(names.map((name) => [name, textOf(name)]));
  const [base = ""] = upstream.git.commit("master", [
    { message: "Add\n", files, time: clock.unix() - 30 * DAY },
  ]);
  mirror.git.fetch(upstream.git, "master:master");
  return base;
}

test(
  "says which version was applied and how, and closes if nothing is left",
  SLOW,
  async ({ sandbox }) => {
    const { upstream, mirror, state } = sandbox;
    const now = sandbox.clock.unix();
    const base = addFiles(sandbox, Object.keys(CASES));
    const records = {};
    const pulls = Object.entries(CASES).map(([name, { versions, applied }], index) => {
      const sentAt = { v1: now - 9 * DAY + index * 1000, v2: now - 5 * DAY + index * 1000 };
      const written = sentAt.v1 - 300;
      const specsOf = (
        steps: Step[],
        time: number,
        committer?: string,
        fill = (text: string) => text,
      ) =>
        steps.map(({ subject, trailer = "", dated, author = CARL }, i) => ({
          ...{ author, committer, time, files: filesOf(name, steps.slice(0, i + 1)) },
          authorTime:
            typeof dated === "number" ? now - dated * DAY : dated ? sentAt[dated] : written,
          message: `${name}: ${subject}\n\nSigned-off-by: ${author}\n${fill(trailer)}\n`,
        }));
      const sent = versions.map((steps, i): [number, string[]] => {
        const time = i ? sentAt.v2 : sentAt.v1;
        return [time, mirror.git.commit("scratch", specsOf(steps, time - 60), base)];
      });
      const pull = sandbox.openPull({ head: sent.at(-1)?.[1].at(-1), baseSha: base });
      const fill = (text: string) =>
        text.replace(/\{v(\d)\}/, (_, v) => `${pull.number}.${v - 1}.0@example.org`);
      upstream.git.commit("master", specsOf(applied, now - 3600, MIA, fill));
      records[pull.url] = recordOf(pull, base, sent);
      return [name, pull] as const;
    });
    state.setAll(records);

    expect((await sandbox.run("update-prs")).code).toBe(0);

    for (const [name, pull] of pulls) {
      const { state: wanted, says, partly = false } = CASES[name];
      expect
        .soft([pull.state, pull.labels.includes("partly applied")], name)
        .toEqual([wanted, partly]);
      for (const text of says ?? []) expect.soft(said(pull), name).toContain(text);
      if (!says) expect.soft(said(pull), name).toBe("");
    }
    expect((await sandbox.run("update-prs")).requests.writes).toEqual([]);

    const part = Object.fromEntries(pulls).part;
    const rest = { message: `part: ${B.subject}\n`, author: CARL, files: filesOf("part", [A, B]) };
    upstream.git.commit("master", [rest]);
    await sandbox.run("update-prs");
    expect([part.state, part.labels]).toEqual(["closed", ["master"]]);
  },
);

test(
  "a series is followed in the branch and by the route that it was sent for",
  SLOW,
  async ({ sandbox }) => {
    const { upstream, mirror, state } = sandbox;
    const now = sandbox.clock.unix();
    const names = ["backport", "tracked", "renamed", "copied", "stored", "unstored", "rebased"];
    const base = addFiles(sandbox, names);
    const inKitchen = { repository: upstream.name, branches: ["kitchen"] };
    sandbox.configure({
      upstream: { topics: null, branches: ["master", "maint"], closing: ["master", "maint"] },
      routes: [
        { paths: ["unsent"], upstream: { repository: upstream.name, branches: ["next"] } },
        { paths: ["unstored", "cups"], upstream: inKitchen },
      ],
      sync: [{ from: sandbox.topics.name, prefix: "lts/" }],
    });
    for (const branch of ["stable", "maint", "kitchen"]) upstream.git.setRef(branch, base);
    const specOf = (name: string, time: number, step: Step = A) => ({
      ...{ message: `${name}: ${step.subject}\n`, author: CARL, files: filesOf(name, [step]) },
      ...{ time, authorTime: now - 20 * DAY },
    });
    const send = (name: string, branch: string, more = {}) => {
      mirror.git.setRef(branch, base);
      const commits = mirror.git.commit("scratch", [specOf(name, now - 2 * DAY)], base);
      const unsent = { message: "More\n", files: { unsent: "x\n" } };
      const [head] = mirror.git.commit("scratch", [unsent], commits[0]);
      const pull = sandbox.openPull({ head, base: branch, baseSha: base });
      state.set(pull.url, recordOf(pull, base, [[now - DAY, commits]], more));
      return pull;
    };
    const backports = [
      send("backport", "stable"),
      send("tracked", "maint"),
      send("copied", "lts/1"),
    ];
    const others = [
      send("renamed", "trunk"),
      send("stored", "master", { upstreamRoute: { paths: ["cups", "unstored"] } }),
      send("unstored", "master"),
    ];
    // v2 of this series differs from v1 only in the context of its hunk.
    const nearby = { subject: "name the pot", lines: { 3: "the blue pot" } };
    const [moved = ""] = mirror.git.commit(
      "scratch",
      [specOf("rebased", now - 9 * DAY, nearby)],
      base,
    );
    const v1 = mirror.git.commit("scratch", [specOf("rebased", now - 4 * DAY)], base);
    const v2 = mirror.git.commit(
      "scratch",
      [specOf("rebased", now - 2 * DAY, edit(A, nearby.lines))],
      moved,
    );
    const rebased = sandbox.openPull({ head: v2[0], baseSha: base });
    state.set(
      rebased.url,
      recordOf(rebased, moved, [
        [now - 4 * DAY, v1],
        [now - DAY, v2],
      ]),
    );
    const later = { subject: "name the pots", lines: { ...A.lines, ...nearby.lines, 40: "more" } };
    upstream.git.commit("master", [
      ...["backport", "copied"].map((name) => specOf(name, now - 3 * DAY)),
      // This original is committed after its backport was sent.
      specOf("tracked", now),
      specOf("renamed", now),
      specOf("rebased", now),
      { ...specOf("rebased", now, later), author: MIA },
    ]);
    upstream.git.commit("kitchen", [specOf("stored", now), specOf("unstored", now)]);
    const outcomes = (pulls: Pull[]) =>
      pulls.map(({ state, labels }) => [state, ...labels].join(" "));

    expect((await sandbox.run("update-prs")).code).toBe(0);
    expect(outcomes(backports)).toEqual(["open", "open", "open"]);
    expect(backports.map(said)).toEqual(["", "", ""]);
    expect(outcomes([...others, rebased])).toEqual([
      "closed master",
      "closed kitchen",
      "closed kitchen",
      "closed master",
    ]);

    upstream.git.commit("stable", [specOf("backport", now)]);
    upstream.git.commit("maint", [specOf("tracked", now)]);
    mirror.git.commit("lts/1", [specOf("copied", now)]);
    sandbox.maintainer.tag("v1.0.1", "stable");
    expect((await sandbox.run("update-prs")).code).toBe(0);
    expect(outcomes(backports)).toEqual([
      "closed stable in v1.0.1",
      "closed maint",
      "closed lts/1",
    ]);
  },
);
