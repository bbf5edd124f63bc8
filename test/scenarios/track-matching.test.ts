// Many pull requests with records as legacy GitGitGadget writes them, matched in one run.
import type { CommitSpec } from "../../sandbox/plumbing/import.ts";
import { expect, test } from "../support/sandbox.ts";

const CARL = "Carl Castell <carl@example.com>";
const NORA = "Nora Novak <nora@example.com>";
const MIA = "Mia Moreau <mia@example.org>";
const DAY = 86_400;

/** One commit: new text by line number, in the file of its case. */
interface Step {
  subject: string;
  lines: Record<number, string>;
  author?: string;
  /** `{1}` stands for the Message-ID of patch 1, and `{old}` for that of an earlier version. */
  trailer?: string;
  note?: string;
  /** Days between the time of sending and the author date. */
  delay?: number;
  folder?: string;
  extension?: string;
  /** Days between the time of sending and the commit date. */
  committed?: number;
}

interface Case {
  sent: Step[];
  applied: Step[];
  /** For each patch, the index of its upstream commit in `applied`. */
  matches: (number | undefined)[];
  amended?: boolean;
  /** Sends a cover letter for a single patch, as early legacy GitGitGadget did. */
  covered?: boolean;
  /** Leaves the time out of the cover letter's Message-ID, as early legacy GitGitGadget did. */
  timeless?: boolean;
  /** The state has lost the Message-IDs of the patches. */
  unrecorded?: boolean;
}

const A = {
  subject: "widen the buffer",
  lines: { 5: "char buffer[4096];", 6: "int size = 4096;" },
};
const B = { subject: "check the result", lines: { 20: "if (result < 0)", 21: "\treturn -1;" } };
const FIXUP = { subject: "fixup! widen the buffer", lines: { 6: "size_t size = sizeof(buffer);" } };
const TOUCHED = { ...A, lines: { ...A.lines, 6: "int size = 4096; /* bytes */" } };
const OTHER = { ...A, lines: { 33: "quite another thing" } };
const BOTH = { ...A, lines: { ...A.lines, ...B.lines } };
const LINK = "Link: https://lists.example.org/r/{1}";
const REWORDED = "enlarge storage";

const CASES: Record<string, Case> = {
  reordered: { sent: [A, B], applied: [B, A], matches: [1, 0] },
  amended: { sent: [A], applied: [TOUCHED], matches: [0], amended: true },
  reworded: { sent: [A], applied: [{ ...A, subject: REWORDED }], matches: [0], amended: true },
  retouched: {
    sent: [A],
    applied: [{ ...TOUCHED, subject: "widen the read buffer" }],
    matches: [0],
    amended: true,
  },
  squashed: { sent: [A, B], applied: [BOTH], matches: [0, 0], amended: true },
  fixup: {
    sent: [A, B, FIXUP],
    applied: [{ ...A, lines: { ...A.lines, ...FIXUP.lines } }, B],
    matches: [0, 1, 0],
    amended: true,
  },
  split: { sent: [BOTH], applied: [A, B], matches: [1], amended: true },
  partial: { sent: [A, B], applied: [A], matches: [0, undefined] },
  subtree: { sent: [{ ...A, folder: "gui/" }], applied: [A], matches: [0] },
  namesake: { sent: [A], applied: [{ ...TOUCHED, author: NORA }], matches: [undefined] },
  unrelated: { sent: [A], applied: [OTHER], matches: [undefined] },
  relayed: {
    sent: [A],
    applied: [{ ...TOUCHED, author: "Carl Castell via list <list@example.org>" }],
    matches: [0],
    amended: true,
  },
  noted: {
    sent: [A],
    applied: [
      {
        ...OTHER,
        subject: REWORDED,
        author: NORA,
        note: "Message-Id: <x@example.org>\n\nMessage-Id: <{1}>",
      },
    ],
    matches: [0],
    amended: true,
  },
  unrecorded: {
    sent: [A, B],
    applied: [{ ...OTHER, subject: REWORDED, note: "Message-Id: <{1}>" }, B],
    matches: [0, 1],
    amended: true,
    unrecorded: true,
  },
  trailer: {
    sent: [A],
    applied: [{ ...OTHER, trailer: "Message-ID: <{1}>" }],
    matches: [0],
    amended: true,
  },
  linked: {
    sent: [A],
    applied: [{ ...TOUCHED, subject: REWORDED, trailer: LINK }],
    matches: [0],
    amended: true,
  },
  followup: { sent: [A], applied: [{ ...B, trailer: LINK }], matches: [undefined] },
  quoted: {
    sent: [A],
    applied: [{ ...B, trailer: "\nIt broke with:\n\nMessage-ID: <{1}>\n\nSo check it." }],
    matches: [undefined],
  },
  coincidence: {
    sent: [A],
    applied: [{ ...A, author: NORA, note: "Message-Id: <nora@example.com>" }],
    matches: [undefined],
  },
  retold: {
    sent: [A],
    applied: [{ ...A, author: NORA, trailer: `\nIt was too small.\n\nSigned-off-by: ${NORA}` }],
    matches: [undefined],
  },
  resent: { sent: [A], applied: [{ ...A, note: "Message-Id: <nora@example.com>" }], matches: [0] },
  reattributed: {
    sent: [A],
    applied: [{ ...A, subject: REWORDED, author: NORA, trailer: `Signed-off-by: ${CARL}` }],
    matches: [0],
    amended: true,
  },
  corrected: {
    sent: [{ ...A, trailer: `Signed-off-by: ${NORA}` }],
    applied: [{ ...TOUCHED, author: NORA }],
    matches: [0],
    amended: true,
  },
  prior: { sent: [A], applied: [{ ...TOUCHED, delay: -5, committed: -4 }], matches: [undefined] },
  backported: {
    sent: [A],
    applied: [
      { ...A, committed: 1 },
      { subject: "start over", lines: { 5: "backported line 5", 6: "backported line 6" } },
      A,
    ],
    matches: [0],
  },
  covered: { sent: [A], applied: [A], matches: [0], covered: true },
  superseded: { sent: [A], applied: [{ ...TOUCHED, delay: 3 }], matches: [undefined] },
  replaced: { sent: [A], applied: [{ ...TOUCHED, delay: 0.25 }], matches: [undefined] },
  preceded: { sent: [A], applied: [{ ...TOUCHED, delay: -3 }], matches: [undefined] },
  timeless: {
    sent: [A, B],
    applied: [
      { ...TOUCHED, delay: -2 },
      { ...B, delay: -2 },
    ],
    matches: [undefined, 1],
    timeless: true,
  },
  renamed: { sent: [{ ...A, extension: "cc" }], applied: [A], matches: [0] },
  earlierbynote: {
    sent: [A],
    applied: [{ ...TOUCHED, note: "Message-Id: <{old}>" }],
    matches: [undefined],
  },
  earlierbydate: { sent: [A], applied: [{ ...TOUCHED, delay: -2 }], matches: [undefined] },
};

const textOf = (name: string, lines: Step["lines"] = {}) =>
  Array.from({ length: 40 }, (_, i) => `${lines[i] ?? `${name} line ${i}`}\n`).join("");

test("finds each patch's commit, and no other", { timeout: 180_000 }, async ({ sandbox }) => {
  const { upstream, mirror, state } = sandbox;
  const now = sandbox.clock.unix();
  const [sentAt, firstSentAt] = [now - 5 * DAY, now - 7 * DAY];
  const files = Object.keys(CASES).flatMap((name) =>
    [`${name}.c`, `${name}.cc`, `gui/${name}.c`].map((path) => [path, textOf(name)]),
  );
  const [base = "", later = ""] = upstream.git.commit("master", [
    { message: "Add sources\n", files: Object.fromEntries(files), time: now - 9 * DAY },
    { message: "Move on\n", files: { NEWS: "None.\n" }, time: now - 8 * DAY },
  ]);
  mirror.git.fetch(upstream.git, "master:master");

  const records: Record<string, Record<string, unknown>> = {};
  const [mailsByCommit, notes]: [Record<string, string>, Record<string, string>] = [{}, {}];
  const pulls = Object.entries(CASES).map(([name, one], index) => {
    const { sent, applied, covered, timeless, unrecorded } = one;
    const commitsOf = (steps: Step[], fill: (text: string) => string, committer?: string) =>
      steps.map(
        (
          {
            subject,
            author = CARL,
            trailer = "",
            delay = 0,
            folder = "",
            extension = "c",
            committed = 5,
          },
          i,
        ): CommitSpec => ({
          ...{
            author,
            committer,
            authorTime: sentAt + delay * DAY,
            time: committer ? sentAt + committed * DAY : sentAt,
          },
          message: `${name}: ${subject}\n\nSigned-off-by: ${author}\n${fill(trailer)}\n`,
          files: {
            [`${folder}${name}.${extension}`]: textOf(
              name,
              Object.assign({}, ...steps.slice(0, i + 1).map((s) => s.lines)),
            ),
          },
        }),
      );
    const commits = mirror.git.commit("scratch", commitsOf(sent, String), base);
    const pull = sandbox.openPull({ head: commits.at(-1), baseSha: base });
    const idOf = (stem: string, time: number) => `${stem}.${time + index}.git.gadget@example.org`;
    const coverOf = (stem: string, time: number) =>
      timeless ? `${stem}.git.gadget@example.org` : idOf(stem, time);
    const mails = commits.map((id) => idOf(id, sentAt));
    const fill = (text: string) =>
      text.replace("{1}", mails[0] ?? "").replace("{old}", idOf("f00d", firstSentAt));
    const matches = upstream.git.commit("master", commitsOf(applied, fill, MIA));
    applied.forEach(({ note }, i) => note && (notes[matches[i] ?? ""] = `${fill(note)}\n`));
    if (!unrecorded) commits.forEach((id, i) => (mailsByCommit[id] = mails[i] ?? ""));
    records[pull.url] = {
      ...{ pullRequestURL: pull.url, baseCommit: later, headCommit: pull.head },
      iteration: name === "earlierbynote" ? undefined : 2,
      coverLetterMessageId:
        sent.length > 1 || covered ? coverOf(`pull.${pull.number}.v2`, sentAt) : mails[0],
      referencesMessageIds: [coverOf(`pull.${pull.number}`, firstSentAt)],
    };
    return { name, pull, mails, matches, commits };
  });
  state.setAll(records);
  state.setNotesOn(mailsByCommit);
  sandbox.topics.git.commit("refs/notes/amlog", [{ message: "Notes\n", files: notes }]);

  const run = await sandbox.run("update-prs");

  expect(run.code).toBe(0);
  const outcomes = pulls.map(({ name, pull, mails, matches, commits }) => {
    const recorded = mails.map((id) => matches.indexOf(String(state.get(id)?.commitInGitGit)));
    const linked = commits.map((id) =>
      matches.findIndex((commit) => mirror.statusesOf(id)[0]?.targetUrl?.endsWith(commit)),
    );
    const places = CASES[name]?.unrecorded ? linked : recorded;
    const amended = pull.botComments.some(({ body }) => body.includes("more than trailers"));
    return [
      name,
      { matches: places.map((i) => (i < 0 ? undefined : i)), amended, state: pull.state },
    ];
  });
  const wanted = Object.entries(CASES).map(([name, { matches, amended = false }]) => [
    name,
    { matches, amended, state: matches.includes(undefined) ? "open" : "closed" },
  ]);
  expect(Object.fromEntries(outcomes)).toEqual(Object.fromEntries(wanted));
  const saidOn = (wanted: string) =>
    pulls.find(({ name }) => name === wanted)?.pull.botComments[0]?.body;
  expect(saidOn("earlierbynote")).toContain("v1, an earlier version");
  expect(saidOn("earlierbydate")).toContain("v1, an earlier version");
  expect(saidOn("partial")).toContain("1 of 2 patches");
  expect(saidOn("amended")).toContain("++int size = 4096; /* bytes */");
  expect(run.requests.count(/compare/)).toBe(0);
});
