import { randomUUID } from "node:crypto";
import { fetchObjects, pushDirectly } from "../git/direct.ts";
import { type Git, GitError } from "../git/git.ts";
import { importCommits, importData, parseTree, type TreeEntry } from "../git/objects.ts";
import { isDirect } from "../util/proxy.ts";
import { ObjectReader } from "../git/reader.ts";
import { fetch, isMissingRef, push, type PushOutcome, type Remote } from "../git/transfer.ts";

export const NOTES_REF = "refs/notes/gitgitgadget";

export interface NoteEdit {
  /** Undefined removes the note. */
  text: string | undefined;
  keyBlob?: string;
}

/** A commit of the notes ref. Both are absent while the ref does not exist. */
export interface Revision {
  commit?: string;
  tree?: string;
}

interface Location {
  /** Where the note is. It is at more than one depth only after a careless writer. */
  found: { path: string; blob: string }[];
  /** Where a new note belongs. */
  vacant: string;
}

type Tree = Map<string, TreeEntry>;

const FETCHED = "refs/state/fetched";
/** A folder with this many notes gets subfolders for further ones. */
const FAN_OUT_AT = 256;

const fansOut = (tree: Tree) => tree.size >= FAN_OUT_AT || [...tree.values()].some((e) => e.isTree);

/** A notes ref on a server, of which only the trees and notes that are asked for get fetched. */
export class Notes {
  readonly #trees = new Map<string, Tree>();
  readonly #blobs = new Map<string, string>();
  readonly #reader: ObjectReader;
  #pushesDirectly: boolean;

  constructor(
    readonly git: Git,
    private readonly remote: Remote,
    private readonly ref = NOTES_REF,
  ) {
    this.#reader = new ObjectReader(git);
    this.#pushesDirectly = isDirect(remote.url);
  }

  async fetchTip(): Promise<Revision> {
    try {
      await this.#fetchRef(1);
    } catch (error) {
      if (isMissingRef(error)) return {};
      throw error;
    }
    return this.revision(FETCHED);
  }

  /** The IDs of the ref's newest commits, newest first. */
  async history(depth: number): Promise<string[]> {
    await this.#fetchRef(depth);
    return this.git.lines(["rev-list", FETCHED]);
  }

  async revision(name: string): Promise<Revision> {
    const objects = await this.#reader.read([name, `${name}^{tree}`]);
    const [commit, root] = [objects.get(name), objects.get(`${name}^{tree}`)];
    if (root) this.#trees.set(root.id, parseTree(root.data));
    return { commit: commit?.id, tree: commit?.data.toString("latin1", 5, 45) };
  }

  /** The note of each of these objects that has one. */
  async read(at: Revision, objects: readonly string[]): Promise<Map<string, string>> {
    const blobs = [...(await this.#locate(at, objects))].flatMap(([object, { found }]) =>
      found.slice(0, 1).map(({ blob }) => ({ object, blob })),
    );
    const wanted = blobs.map(({ blob }) => blob).filter((blob) => !this.#blobs.has(blob));
    for (const [id, data] of await this.#obtain(wanted)) this.#blobs.set(id, data.toString());
    return new Map(blobs.map(({ object, blob }) => [object, this.#blobs.get(blob) ?? ""]));
  }

  /** Commits edits, given by object, on top of `at`. Nothing is pushed. */
  async commit(at: Revision, edits: Map<string, NoteEdit>, message: string): Promise<Revision> {
    const put = (path: string, text: string) => `M 100644 inline ${path}\n${importData(text)}`;
    const keys: string[] = [];
    const changes: string[] = [];
    for (const [object, { found, vacant }] of await this.#locate(at, [...edits.keys()])) {
      const { text, keyBlob } = edits.get(object) ?? {};
      changes.push(...found.map(({ path }) => `D ${path}\n`));
      if (text !== undefined) changes.push(put(found[0]?.path ?? vacant, text));
      if (keyBlob !== undefined && !found.length) keys.push(put(`keys/${object}`, keyBlob));
    }
    // A key's blob has to be in the history, so it is a file for the length of one commit. The
    // UUID keeps two runs that make the same change at once from both believing that they won.
    const steps = [
      ...(keys.length ? [{ subject: "Add keys", files: keys }] : []),
      { subject: `${message}\n\nChange: ${randomUUID()}`, files: ["D keys\n", ...changes] },
    ];
    const committer = `GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1000)} +0000`;
    const stream = steps.map(({ subject, files }, index) => {
      const from = at.commit && index === 0 ? `from ${at.commit}\n` : "";
      const head = `commit refs/state/made\nmark :1\ncommitter ${committer}\n`;
      return `${head}${importData(`${subject}\n`)}${from}${files.join("")}\n`;
    });
    return this.revision(await importCommits(this.git, stream.join("")));
  }

  /** Never with force: the server takes it only on top of what it has. */
  async push({ commit: to = "" }: Revision, { commit: from }: Revision): Promise<PushOutcome> {
    const { git, remote, ref } = this;
    if (!this.#pushesDirectly) return push(git, remote, [`${to}:${ref}`]);
    this.#pushesDirectly = await pushDirectly(git, remote, { ref, from, to }, from);
    // A failure leaves the push's fate unknown, and the next ones to git.
    return { accepted: new Set(this.#pushesDirectly ? [ref] : []), refused: new Map(), detail: "" };
  }

  #fetchRef(depth: number): Promise<void> {
    const wants = [`+${this.ref}:${FETCHED}`];
    return fetch(this.git, this.remote, { wants, depth, filter: "tree:0" });
  }

  /** Walks towards all the objects together, one level at a time. */
  async #locate(at: Revision, objects: readonly string[]): Promise<Map<string, Location>> {
    const locations = new Map(
      objects.map((id): [string, Location] => [id, { found: [], vacant: id }]),
    );
    let walks = [...locations].flatMap(([rest, location]) =>
      at.tree ? { location, rest, folder: "", id: at.tree } : [],
    );
    while (walks.length) {
      const wanted = new Set(walks.map(({ id }) => id).filter((id) => !this.#trees.has(id)));
      for (const [id, data] of await this.#obtain([...wanted]))
        this.#trees.set(id, parseTree(data));
      walks = walks.flatMap(({ location, rest, folder, id }) => {
        const tree = this.#trees.get(id) ?? new Map<string, TreeEntry>();
        const [note, below] = [tree.get(rest), tree.get(rest.slice(0, 2))];
        const deeper = { location, folder: `${folder}${rest.slice(0, 2)}/`, rest: rest.slice(2) };
        if (note && !note.isTree) location.found.push({ path: folder + rest, blob: note.id });
        if (below?.isTree) return { ...deeper, id: below.id };
        location.vacant = fansOut(tree) ? deeper.folder + deeper.rest : folder + rest;
        return [];
      });
    }
    return locations;
  }

  /** Reads objects, and fetches in one batch those that are not here. */
  async #obtain(ids: string[]): Promise<[string, Buffer][]> {
    const here = await this.#reader.read(ids);
    const missing = ids.filter((id) => !here.has(id));
    await fetchObjects(this.git, this.remote, missing);
    const fetched = await this.#reader.read(missing);
    return ids.map((id) => {
      const object = here.get(id) ?? fetched.get(id);
      if (!object) throw new GitError(["fetch"], `the server did not send ${id} of ${this.ref}`);
      return [id, object.data];
    });
  }
}
