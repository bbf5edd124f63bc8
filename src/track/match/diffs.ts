// Fetches diffs in batches: trees for the commits that are asked about, blobs for single files.
import { blobsOf, changedFiles, type FileChange } from "../../git/commits.ts";
import { type Git, GitOutputTooLargeError, GitTimeoutError } from "../../git/git.ts";
import { importData } from "../../git/objects.ts";
import { fetchMissing, type Remote } from "../../git/transfer.ts";
import { SECOND } from "../../util/time.ts";
import { indexBy } from "../collections.ts";
import type { CommitChange } from "./model.ts";
import { withoutTrailers } from "./text.ts";

const FILES_A_DIFF = 400;
const LONGEST_RANGE_DIFF = 256 * 1024;

const keyOf = ({ before, after }: FileChange) => `${before} ${after}`;

export class DiffReader {
  /** Each commit again, with no history and no trailers, as this repository has only trees. */
  readonly #copies = new Map<string, { id: string; files: FileChange[] }>();
  readonly #hunks = new Map<string, string[]>();

  constructor(
    private readonly git: Git,
    private readonly remoteOf: (change: CommitChange) => Remote,
  ) {}

  readonly filesOf = ({ commit }: CommitChange): FileChange[] =>
    this.#copies.get(commit.id)?.files ?? [];

  readonly hunksOf = (file: FileChange): string[] => this.#hunks.get(keyOf(file)) ?? [];

  /** Makes `filesOf` work for these. */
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
    const files = await changedFiles(this.git, ids);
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

  /** Makes `hunksOf` work for these files, each given with a commit that changes it. */
  async loadHunks(wanted: readonly (readonly [CommitChange, FileChange[]])[]): Promise<void> {
    await this.#fetchBlobs(wanted);
    const files = new Map(wanted.flatMap(([, some]) => some.map((file) => [keyOf(file), file])));
    const fresh = [...files.values()].filter((file) => !this.#hunks.has(keyOf(file)));
    for (let start = 0; start < fresh.length; start += FILES_A_DIFF) {
      await this.#diff(fresh.slice(start, start + FILES_A_DIFF));
    }
  }

  /** Makes `rangeDiff` work for these. */
  async loadWhole(changes: readonly CommitChange[]): Promise<void> {
    await this.loadFiles(changes);
    await this.#fetchBlobs(changes.map((change) => [change, this.filesOf(change)]));
  }

  /** The body of `git range-diff` for one pair. Empty if it is too long to show. */
  async rangeDiff(sent: CommitChange, applied: CommitChange): Promise<string> {
    const ids = [sent, applied].map(({ commit }) => this.#copies.get(commit.id)?.id ?? "");
    const args = ["range-diff", "--no-color", "--creation-factor=10000"];
    const limits = { maxBytes: LONGEST_RANGE_DIFF, timeLimit: 20 * SECOND };
    try {
      const lines = await this.git.lines([...args, ...ids.map((id) => `${id}^..${id}`)], limits);
      return lines.flatMap((line) => (line.startsWith("    ") ? line.slice(4) : [])).join("\n");
    } catch (error) {
      if (error instanceof GitOutputTooLargeError || error instanceof GitTimeoutError) return "";
      throw error;
    }
  }

  /** A submodule has no blob, so it gets one that holds the ID of its commit. */
  async #submodule(tree: string, path: string): Promise<string | undefined> {
    const input = await this.git.text(["ls-tree", "--object-only", tree, "--", path]);
    return input ? this.git.text(["hash-object", "-w", "--stdin"], { input }) : undefined;
  }

  #fetchBlobs(wanted: readonly (readonly [CommitChange, FileChange[]])[]): Promise<void> {
    return this.#fetch(wanted.map(([change, files]) => [change, blobsOf(new Map([["", files]]))]));
  }

  async #fetch(wanted: readonly [CommitChange, string[]][]): Promise<void> {
    for (const some of indexBy(wanted, ([change]) => [this.remoteOf(change).url]).values()) {
      const ids = some.flatMap(([, objects]) => objects);
      if (some[0]) await fetchMissing(this.git, this.remoteOf(some[0][0]), ids);
    }
  }

  /** One process for many pairs of blobs: they become two trees, named by their place in the list. */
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
      // A binary file has no hunks.
      this.#hunks.set(keyOf(file), start < 0 ? [`-${file.before}`, `+${file.after}`] : lines);
    }
  }
}
