// Fetches and computes the diffs that matching needs. It works in batches and downloads little:
// trees only for the commits that are compared, and blobs only for the files that are read.
import { blobsOf, changedFiles, type Commit, type FileChange } from "../../git/commits.ts";
import { type Git, GitOutputTooLargeError, GitTimeoutError } from "../../git/git.ts";
import { importData } from "../../git/objects.ts";
import { fetchMissing, type Remote } from "../../git/transfer.ts";
import { SECOND } from "../../util/time.ts";
import { indexBy, unique } from "../../util/collections.ts";
import type { CommitChange } from "./model.ts";
import { withoutTrailers } from "./text.ts";

/** A git process keeps the trees that it has read in memory, so each gets only so many commits. */
const COMMITS_PER_DIFF = 500;
const FILES_PER_DIFF = 400;
const MAX_RANGE_DIFF_BYTES = 256 * 1024;

/** Identifies a file's change by its two blob IDs. */
const keyOf = ({ before, after }: FileChange) => `${before} ${after}`;

/** The part of `DiffReader` that reads what has been fetched already. */
export type LoadedDiffs = Pick<DiffReader, "filesOf" | "hunksOf">;

/**
 * Reads diffs in two steps: an asynchronous `load…` method fetches a batch, and then `filesOf`,
 * `hunksOf` or `rangeDiff` reads from it without using the network.
 */
export class DiffReader {
  /**
   * By commit ID: a local copy of the commit, and the files that it changes. This repository
   * fetches only trees and blobs, so the commits are recreated, without history and trailers.
   */
  readonly #copies = new Map<string, { id: string; files: FileChange[] }>();
  readonly #hunks = new Map<string, string[]>();

  constructor(
    private readonly git: Git,
    private readonly remoteOf: (change: CommitChange) => Remote,
  ) {}

  readonly filesOf = ({ commit }: CommitChange): FileChange[] =>
    this.#copies.get(commit.id)?.files ?? [];

  readonly hunksOf = (file: FileChange): string[] => this.#hunks.get(keyOf(file)) ?? [];

  /** Fetches the trees of these commits and lists their changed files, for `filesOf`. */
  async loadFiles(changes: readonly CommitChange[]): Promise<void> {
    const fresh = changes.filter(({ commit }) => !this.#copies.has(commit.id));
    const wanted = [...new Map(fresh.map((change) => [change.commit.id, change])).values()];
    if (!wanted.length) return;
    await this.#fetch(wanted.map((change) => [change, [change.parent.tree, change.commit.tree]]));
    const copy = (tree: string, author: string, message: string) =>
      `commit refs/copy\nmark :1\nauthor ${author} 0 +0000\ncommitter <> 0 +0000\n` +
      `${importData(message)}M 040000 ${tree} ""\n\n`;
    const stream = wanted.map(({ commit, parent }) => {
      const [name, address] = [commit.author.name, commit.author.address].map((text) =>
        text.replace(/[<>\0]/g, ""),
      );
      const own = copy(commit.tree, `${name} <${address}>`.trim(), `${withoutTrailers(commit)}\n`);
      return `reset refs/copy\n${copy(parent.tree, "<>", "")}${own}get-mark :1\n`;
    });
    const ids = await this.git.lines(["fast-import", "--quiet", "--force"], {
      input: stream.join(""),
    });
    const files = new Map<string, FileChange[]>();
    for (let start = 0; start < ids.length; start += COMMITS_PER_DIFF) {
      const some = await changedFiles(this.git, ids.slice(start, start + COMMITS_PER_DIFF));
      for (const [id, changed] of some) files.set(id, changed);
    }
    for (const [index, { commit, parent }] of wanted.entries()) {
      const id = ids[index] ?? "";
      const own = files.get(id) ?? [];
      for (const file of own.filter(({ before, after }) => !before && !after)) {
        file.before = await this.#submodule(parent.tree, file.path);
        file.after = await this.#submodule(commit.tree, file.path);
      }
      this.#copies.set(commit.id, { id, files: own });
    }
  }

  /** Fetches and diffs these files, for `hunksOf`. Each file's commit says where to fetch from. */
  async loadHunks(wanted: readonly (readonly [CommitChange, FileChange[]])[]): Promise<void> {
    await this.#fetchBlobs(wanted);
    const files = new Map(wanted.flatMap(([, some]) => some.map((file) => [keyOf(file), file])));
    const fresh = [...files.values()].filter((file) => !this.#hunks.has(keyOf(file)));
    for (let start = 0; start < fresh.length; start += FILES_PER_DIFF) {
      await this.#diff(fresh.slice(start, start + FILES_PER_DIFF));
    }
  }

  /** Fetches and diffs every file that these commits change, for `filesOf` and `hunksOf`. */
  async loadAllHunks(changes: readonly CommitChange[]): Promise<void> {
    await this.loadFiles(changes);
    await this.loadHunks(unique(changes).map((change) => [change, this.filesOf(change)]));
  }

  /** Fetches every file that these commits change, for `rangeDiff`. */
  async loadAllBlobs(changes: readonly CommitChange[]): Promise<void> {
    await this.loadFiles(changes);
    await this.#fetchBlobs(changes.map((change) => [change, this.filesOf(change)]));
  }

  /** Returns the body of `git range-diff` for two commits, or "" if it is too long or too slow. */
  async rangeDiff(sent: CommitChange, upstream: CommitChange): Promise<string> {
    const ids = [sent, upstream].map(({ commit }) => this.#copies.get(commit.id)?.id ?? "");
    const args = ["range-diff", "--no-color", "--creation-factor=10000"];
    const limits = { maxBytes: MAX_RANGE_DIFF_BYTES, timeLimit: 20 * SECOND };
    try {
      const lines = await this.git.lines([...args, ...ids.map((id) => `${id}^..${id}`)], limits);
      return lines.flatMap((line) => (line.startsWith("    ") ? line.slice(4) : [])).join("\n");
    } catch (error) {
      if (error instanceof GitOutputTooLargeError || error instanceof GitTimeoutError) return "";
      throw error;
    }
  }

  /** Lists the files in which a branch's tip differs from a commit that `loadFiles` has loaded. */
  async compareWithTip({ commit }: CommitChange, tip: Commit): Promise<FileChange[]> {
    await this.#fetch([[{ commit: tip, parent: tip }, [tip.tree]]]);
    const args = [
      "commit-tree",
      "-m",
      "tip",
      "-p",
      this.#copies.get(commit.id)?.id ?? "",
      tip.tree,
    ];
    const id = await this.git.text(args, { config: { "user.name": "copy", "user.email": "copy" } });
    return (await changedFiles(this.git, [id])).get(id) ?? [];
  }

  /**
   * Whether a branch's tip has what `change` does to these paths, in the same context. The blobs of
   * `change` must have been fetched.
   */
  async isAppliedAt(
    change: CommitChange,
    tip: Commit,
    paths: ReadonlySet<string>,
  ): Promise<boolean> {
    const differing = (await this.compareWithTip(change, tip)).filter(({ path }) =>
      paths.has(path),
    );
    await this.#fetch([
      [{ commit: tip, parent: tip }, differing.flatMap(({ after }) => after ?? [])],
    ]);
    const trees = [change.parent.tree, change.commit.tree];
    const input = await this.git.bytes([
      "diff-tree",
      "--patch",
      "--binary",
      ...trees,
      "--",
      ...paths,
    ]);
    await this.git.bytes(["read-tree", tip.tree]);
    // A change is there if it can be undone. A file mode that differs is only a warning for git.
    const args = ["apply", "--cached", "--check", "--reverse", "--whitespace=nowarn"];
    const { code, stderr } = await this.git.attempt(args, { input });
    return code === 0 && !stderr;
  }

  /** Writes a blob that holds a submodule's commit ID, so that it can be diffed like a file. */
  async #submodule(tree: string, path: string): Promise<string | undefined> {
    const input = await this.git.text(["ls-tree", "--object-only", tree, "--", path]);
    return input ? this.git.text(["hash-object", "-w", "--stdin"], { input }) : undefined;
  }

  #fetchBlobs(wanted: readonly (readonly [CommitChange, FileChange[]])[]): Promise<void> {
    return this.#fetch(wanted.map(([change, files]) => [change, blobsOf(new Map([["", files]]))]));
  }

  /** Fetches the missing objects of each commit, with one fetch for each remote. */
  async #fetch(wanted: readonly [CommitChange, string[]][]): Promise<void> {
    for (const some of indexBy(wanted, ([change]) => [this.remoteOf(change).url]).values()) {
      const ids = some.flatMap(([, objects]) => objects);
      if (some[0]) await fetchMissing(this.git, this.remoteOf(some[0][0]), ids);
    }
  }

  /**
   * Computes the hunks of many files with one `git diff-tree`. The old blobs go into one tree and
   * the new blobs into another, each named by its index in `files`.
   */
  async #diff(files: readonly FileChange[]): Promise<void> {
    const treeOf = (side: "before" | "after") => {
      const entries = files.map((file, i) =>
        file[side] ? `100644 blob ${file[side]}\t${i}\n` : "",
      );
      return this.git.text(["mktree"], { input: entries.join("") });
    };
    const trees = await Promise.all([treeOf("before"), treeOf("after")]);
    const output = await this.git.bytes(["diff-tree", "--patch", "--no-renames", ...trees]);
    for (const file of files) this.#hunks.set(keyOf(file), []);
    for (const section of `\n${output.toString()}`.split("\ndiff --git a/").slice(1)) {
      const file = files[parseInt(section)];
      if (!file) continue;
      const start = section.indexOf("\n@@ ");
      const lines = section
        .slice(start)
        .split("\n")
        .filter((line) => /^[ +-]/.test(line));
      // A binary file has no hunks, so its blob IDs stand in for its lines.
      this.#hunks.set(keyOf(file), start < 0 ? [`-${file.before}`, `+${file.after}`] : lines);
    }
  }
}
