// Saves what a sandbox holds as text files, and loads it into another sandbox.
import { join } from "node:path";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { keyObject, STATE_REF } from "../../sandbox/state.ts";
import { readFiles } from "../../scripts/files.js";

export const INSTALL_BRANCH = "gitgitgadget";

const PULL_FIELDS = ["number", "title", "body", "base", "baseSha", "head"];
const PULL_HISTORY = ["createdAt", "updatedAt", "labels", "comments", "reviews", "reviewComments"];

const pick = (object, names) => Object.fromEntries(names.map((name) => [name, object[name]]));
const repositories = ({ mirror, upstream, topics, inbox }: Sandbox) => ({
  mirror: mirror.git,
  upstream: upstream.git,
  topics: topics.git,
  archive: inbox.epochs[0],
});

/** Each sandbox has other ports, so its URLs are saved as placeholders. */
const origins = ({ forge, archive }: Sandbox) => [
  ["{forge}", forge.url],
  ["{archive}", archive.server.origin],
];

/** The text of each record by its key, and of each note on a commit by the commit. */
function saveState({ mirror: { git }, state }: Sandbox) {
  const notes = state.all();
  const keyBlobs = git
    .lines(["log", "--format=", "--raw", "--no-abbrev", "--no-renames", STATE_REF, "--", "keys"])
    .map((line) => line.split(" ")[3])
    .filter((id) => id in notes);
  const keys = new Set(["", ...keyBlobs.map((id) => git.run(["cat-file", "blob", id]))]);
  const records = Object.fromEntries([...keys].sort().map((key) => [key, notes[keyObject(key)]]));
  for (const key of keys) delete notes[keyObject(key)];
  return { records, commitNotes: notes };
}

/** Maps the name of each file of the snapshot to its content. */
export function saveSnapshot(sandbox: Sandbox): Map<string, string | Buffer> {
  const { mirror, forge, clock } = sandbox;
  const portable = (text) =>
    origins(sandbox).reduce((result, [name, url]) => result.replaceAll(url, name), text);
  const byLogin = (key, value) => (key === "user" || key === "creator" ? value.login : value);
  const json = (value) => portable(`${JSON.stringify(value, byLogin, 2)}\n`);
  const pulls = mirror.pulls.map((pull) => pick(pull, [...PULL_FIELDS, ...PULL_HISTORY]));
  const { labels, statuses } = mirror;

  const files = new Map<string, string | Buffer>([
    ["state.json", json(saveState(sandbox))],
    ["github.json", json({ time: clock.iso(), lastId: forge.nextId(), labels, statuses, pulls })],
  ]);
  for (const [name, git] of Object.entries(repositories(sandbox))) {
    const refs = Object.keys(git.refs()).filter((ref) => !ref.endsWith("/gitgitgadget"));
    files.set(`${name}.fast-import`, git.bytes(["fast-export", ...refs]));
  }
  for (const path of mirror.git.lines(["ls-tree", "-r", "--name-only", INSTALL_BRANCH])) {
    const text = mirror.git.bytes(["cat-file", "blob", `${INSTALL_BRANCH}:${path}`]).toString();
    files.set(`installed/${path}`, portable(text));
  }
  return files;
}

/** Fills a sandbox that has no state, and sets its clock to the time of the snapshot. */
export function loadSnapshot(sandbox: Sandbox, folder: string): void {
  const { mirror, forge, clock, state } = sandbox;
  const files = readFiles(folder);
  const local = (bytes) =>
    origins(sandbox).reduce((text, [name, url]) => text.replaceAll(name, url), String(bytes));
  const toUser = (key, value) => (key === "user" || key === "creator" ? forge.user(value) : value);
  const github = JSON.parse(local(files.get("github.json")), toUser);
  clock.shiftMs = Date.parse(github.time) - Date.now();

  for (const [name, git] of Object.entries(repositories(sandbox))) {
    git.run(["fast-import", "--quiet", "--force"], files.get(`${name}.fast-import`));
  }
  const installed = [...readFiles(join(folder, "installed"))].map(([p, text]) => [p, local(text)]);
  mirror.git.commit(INSTALL_BRANCH, [{ message: "Install\n", files: new Map(installed) }], null);
  mirror.defaultBranch = INSTALL_BRANCH;
  sandbox.config = undefined;

  const { records, commitNotes } = JSON.parse(local(files.get("state.json")));
  state.setAll(records);
  state.setNotesOn(commitNotes);

  while (forge.nextId() < github.lastId);
  mirror.labels.push(...github.labels);
  mirror.statuses.push(...github.statuses);
  for (const pull of github.pulls) {
    Object.assign(sandbox.openPull(pick(pull, PULL_FIELDS)), pick(pull, PULL_HISTORY));
  }
}
