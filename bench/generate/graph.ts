// Builds a commit history in memory, and turns it into input for `git fast-import`.
import { MAINTAINER } from "../../sandbox/plumbing/import.ts";
import { data } from "./store.ts";
import { BETWEEN_FUNCTIONS, commitMessage, edited, sourceFile } from "./text.ts";

/** One version of a file's content: the parent version with an edit that `seed` decides. */
interface Version {
  mark: number;
  path: string;
  seed: number;
  children: Version[];
}

export interface Patch {
  author: string;
  /** The seed of the commit message. */
  seed: number;
  edits: { path: string; seed: number }[];
}

interface Commit {
  mark: number;
  parents: number[];
  author: string;
  committer: string;
  time: number;
  /** The message or its seed. The messages of a long history would not fit into memory as text. */
  message: string | number;
  files: Version[];
}

export interface Branch {
  tip: number;
  /** On the trunk, all files. On any other branch, the files that differ from the trunk. */
  files: Map<string, Version>;
}

export interface Topic {
  name: string;
  patches: Patch[];
  /** The marks of the commits. */
  commits: number[];
}

export const KEEPER = `${MAINTAINER.name} <${MAINTAINER.email}>`;

/** Every commit is written to this ref, which is dropped afterwards. */
const SCRATCH = "refs/scratch";

export class Graph {
  readonly trunk: Branch;
  readonly #originals: Version[];
  readonly #commits: Commit[] = [];
  readonly #endings: string[] = [];
  #marks = 0;

  constructor(paths: string[], time: number) {
    const files = paths.map((path, seed) => ({ mark: ++this.#marks, path, seed, children: [] }));
    this.#originals = files;
    this.trunk = { tip: 0, files: new Map(files.map((file) => [file.path, file])) };
    const first = { author: KEEPER, committer: KEEPER, time, message: "Start\n", files };
    this.#add(this.trunk, { ...first, parents: [] });
  }

  /** Commits the patches on top of the trunk, which stays where it is. */
  series(patches: Patch[], time: number, committer?: string): number[] {
    const branch = { tip: this.trunk.tip, files: new Map<string, Version>() };
    return patches.map(({ author, seed, edits }) => {
      const commit = { author, committer: committer ?? author, time, message: seed };
      return this.#add(branch, {
        ...commit,
        parents: [branch.tip],
        files: this.#edit(branch, edits),
      });
    });
  }

  merge(into: Branch, { patches, commits }: Omit<Topic, "name">, message: string, time: number) {
    const edits = patches.flatMap((patch) => patch.edits);
    const parents = [into.tip, ...commits.slice(-1)];
    const files = this.#edit(into, edits);
    this.#add(into, { author: KEEPER, committer: KEEPER, time, message, parents, files });
  }

  /** A branch that does not follow the trunk. */
  fork(): Branch {
    return { tip: this.trunk.tip, files: new Map(this.trunk.files) };
  }

  setRef(ref: string, mark: number): void {
    this.#endings.push(`reset ${ref}\nfrom :${mark}\n\n`);
  }

  tag(name: string, time: number): void {
    const head = `tag ${name}\nfrom :${this.trunk.tip}\ntagger ${KEEPER} ${time} +0000\n`;
    this.#endings.push(head + data(`Teapot ${name}\n`));
  }

  /** The versions of a file come together, as fast-import stores each against the last blob. */
  *stream(): Generator<string> {
    for (const original of this.#originals) {
      const waiting: [Version, string[]][] = [[original, sourceFile(original.seed)]];
      for (let next; (next = waiting.shift());) {
        const [{ mark, children }, functions] = next;
        yield `blob\nmark :${mark}\n${data(`${functions.join(BETWEEN_FUNCTIONS)}\n`)}`;
        for (const child of children) waiting.push([child, edited(functions, child.seed)]);
      }
    }
    for (const { mark, parents, author, committer, time, message, files } of this.#commits) {
      const signers = [...new Set([author, committer])];
      yield [
        `commit ${SCRATCH}\nmark :${mark}\n`,
        `author ${author} ${time} +0000\ncommitter ${committer} ${time} +0000\n`,
        data(typeof message === "string" ? message : commitMessage(message, signers)),
        ...parents.map((parent, index) => `${index ? "merge" : "from"} :${parent}\n`),
        ...files.map((file) => `M 100644 :${file.mark} ${file.path}\n`),
      ].join("");
    }
    yield* this.#endings;
    yield `reset ${SCRATCH}\nfrom ${"0".repeat(40)}\n\n`;
  }

  #add(branch: Branch, commit: Omit<Commit, "mark">): number {
    branch.tip = ++this.#marks;
    this.#commits.push({ mark: branch.tip, ...commit });
    return branch.tip;
  }

  #edit(branch: Branch, edits: Patch["edits"]): Version[] {
    return edits.map(({ path, seed }) => {
      const parent = branch.files.get(path) ?? this.trunk.files.get(path);
      if (!parent) throw new Error(`There is no file ${path}.`);
      let version = parent.children.find((child) => child.seed === seed);
      if (!version)
        parent.children.push((version = { mark: ++this.#marks, path, seed, children: [] }));
      branch.files.set(path, version);
      return version;
    });
  }
}
