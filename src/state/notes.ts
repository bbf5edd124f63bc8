import { randomUUID } from "node:crypto";
import {
  fetchCommitDirectly,
  fetchObjects,
  pushDirectly,
  pushPack,
  readRefDirectly,
} from "../git/direct.ts";
import { type Git, GitError } from "../git/git.ts";
import { importCommits, importData, parseTree, type TreeEntry } from "../git/objects.ts";
import { isDirect } from "../util/proxy.ts";
import { ObjectReader } from "../git/reader.ts";
import { fetch, isMissingRef, push, type PushOutcome, type Remote } from "../git/transfer.ts";
import { createObject, createPack, storeObjects } from "../git/write-objects.ts";
import { type NoteReplacement, replaceNotes } from "./replace-notes.ts";

export const NOTES_REF = "refs/notes/gitgitgadget";

export interface NoteEdit {
  /** The note's new text. Undefined removes the note. */
  text: string | undefined;
  /** See `StateKey.keyBlob`. */
  keyBlob?: string;
}

/** A commit of the notes ref, with its tree. Both are absent if the ref does not exist yet. */
export interface Revision {
  commit?: string;
  tree?: string;
  /** The objects that this commit adds to its parent, if it was made without git. */
  pack?: Buffer;
}

interface NoteLocation {
  /**
   * The paths that hold the note. There are several only if another tool wrote it at more than one
   * depth.
   */
  found: { path: string; blob: string }[];
  /** The path at which to create the note if it does not exist. */
  newPath: string;
}

/** The progress of the search for one object's note. */
interface NoteSearch {
  /** The result, which is filled in during the search. */
  location: NoteLocation;
  /** The tree to search next, and its path. */
  treeId: string;
  folder: string;
  /** The digits of the object's ID that are not part of `folder`. */
  rest: string;
}

type NotesTree = Map<string, TreeEntry>;

const FETCHED = "refs/state/fetched";
/** When a folder has this many notes, new notes go into subfolders (git calls this fan-out). */
const FAN_OUT_AT = 256;

/** Longer texts are left to git, which pushes only their difference from the old text. */
const MAX_REPLACED_LENGTH = 32 * 1024;

/** Whether a new note belongs in a subfolder of this tree. */
const fansOut = (tree: NotesTree) =>
  tree.size >= FAN_OUT_AT || [...tree.values()].some((e) => e.isTree);

/**
 * Reads and writes a notes ref on a server. It fetches only the trees and notes that are needed.
 */
export class Notes {
  readonly #trees = new Map<string, NotesTree>();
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

  /** Fetches the newest commit of the ref. */
  async fetchTip(): Promise<Revision> {
    const tip = await this.#fetchTipDirectly();
    if (tip?.commit) return tip;
    try {
      await this.#fetchRef(1);
    } catch (error) {
      if (isMissingRef(error)) return {};
      throw error;
    }
    return this.revision(FETCHED);
  }

  /** Fetches and lists the newest `depth` commits of the ref, newest first. */
  async history(depth: number): Promise<string[]> {
    await this.#fetchRef(depth);
    return this.git.lines(["rev-list", FETCHED]);
  }

  /**
   * Resolves a local commit ID or ref name. Also caches the commit's root tree, if it was fetched.
   */
  async revision(name: string): Promise<Revision> {
    const objects = await this.#reader.read([name, `${name}^{tree}`]);
    const [commit, root] = [objects.get(name), objects.get(`${name}^{tree}`)];
    if (root) this.#trees.set(root.id, parseTree(root.data));
    // A commit object starts with "tree " and the 40 digits of the tree's ID.
    return { commit: commit?.id, tree: commit?.data.toString("latin1", 5, 45) };
  }

  /** Returns the text of each object's note, by object ID. Objects without a note are left out. */
  async read(at: Revision, objects: readonly string[]): Promise<Map<string, string>> {
    const blobs = [...(await this.#locate(at, objects))].flatMap(([object, { found }]) =>
      found.slice(0, 1).map(({ blob }) => ({ object, blob })),
    );
    const wanted = blobs.map(({ blob }) => blob).filter((blob) => !this.#blobs.has(blob));
    for (const [id, data] of await this.#readOrFetch(wanted)) this.#blobs.set(id, data.toString());
    return new Map(blobs.map(({ object, blob }) => [object, this.#blobs.get(blob) ?? ""]));
  }

  /**
   * Creates a local commit on top of `at` with these edits, which are keyed by object ID. Pushes
   * nothing.
   */
  async commit(at: Revision, edits: Map<string, NoteEdit>, message: string): Promise<Revision> {
    const writeFile = (path: string, text: string) =>
      `M 100644 inline ${path}\n${importData(text)}`;
    const keys: string[] = [];
    const changes: string[] = [];
    const replacements: NoteReplacement[] = [];
    for (const [object, { found, newPath }] of await this.#locate(at, [...edits.keys()])) {
      const { text, keyBlob } = edits.get(object) ?? {};
      changes.push(...found.map(({ path }) => `D ${path}\n`));
      if (text !== undefined) changes.push(writeFile(found[0]?.path ?? newPath, text));
      if (keyBlob !== undefined && !found.length) keys.push(writeFile(`keys/${object}`, keyBlob));
      if (text !== undefined && text.length <= MAX_REPLACED_LENGTH && found.length === 1) {
        replacements.push(...found.map(({ path }) => ({ path: path.split("/"), text })));
      }
    }
    // The blob of a new key must be reachable, so one commit adds it as a file and the next removes
    // it. The UUID makes the commit unique: otherwise two runs could create the same commit at the
    // same time, and both would believe that their own push succeeded.
    const subject = `${message}\n\nChange: ${randomUUID()}`;
    const committer = `GitGitGadget <gitgitgadget@invalid> ${Math.floor(Date.now() / 1000)} +0000`;
    if (at.commit && at.tree && replacements.length === edits.size) {
      const rest = `parent ${at.commit}\nauthor ${committer}\ncommitter ${committer}\n\n${subject}\n`;
      return this.#commitReplacements(at.tree, replacements, rest);
    }
    const steps = [
      ...(keys.length ? [{ subject: "Add keys", files: keys }] : []),
      { subject, files: ["D keys\n", ...changes] },
    ];
    const stream = steps.map(({ subject, files }, index) => {
      const from = at.commit && index === 0 ? `from ${at.commit}\n` : "";
      const head = `commit refs/state/made\nmark :1\ncommitter ${committer}\n`;
      return `${head}${importData(`${subject}\n`)}${from}${files.join("")}\n`;
    });
    return this.revision(await importCommits(this.git, stream.join("")));
  }

  /**
   * Pushes a commit, given with the revision that it is based on. It never forces, so it fails if
   * the ref has moved.
   */
  async push(
    { commit: to = "", pack }: Revision,
    { commit: from }: Revision,
  ): Promise<PushOutcome> {
    const { git, remote, ref } = this;
    if (!this.#pushesDirectly) return push(git, remote, [`${to}:${ref}`]);
    this.#pushesDirectly = await (pack
      ? pushPack(git, remote, { ref, from, to }, pack)
      : pushDirectly(git, remote, { ref, from, to }, from));
    // After a failure, the ref may or may not have moved. Later pushes use `git push`.
    return { accepted: new Set(this.#pushesDirectly ? [ref] : []), refused: new Map(), detail: "" };
  }

  /** Creates a commit without git. `rest` is the text of the commit object after its first line. */
  async #commitReplacements(root: string, notes: NoteReplacement[], rest: string) {
    const objects = await replaceNotes(this.#reader, root, notes);
    const tree = objects.at(-1)?.id ?? "";
    const commit = createObject("commit", Buffer.from(`tree ${tree}\n${rest}`));
    for (const { id, type, data } of objects) {
      if (type === "tree") this.#trees.set(id, parseTree(data));
      else this.#blobs.set(id, data.toString());
    }
    // Two notes with the same text have the same blob, which a pack must hold only once.
    const unique = [...new Map([commit, ...objects].map((one) => [one.id, one])).values()];
    storeObjects(this.git, unique);
    return { commit: commit.id, tree, pack: createPack(unique) };
  }

  /** Takes one request if the newest commit is already here, and otherwise two. */
  async #fetchTipDirectly(): Promise<Revision | undefined> {
    const id = await readRefDirectly(this.remote, this.ref);
    if (!id) return undefined;
    const local = await this.revision(id);
    if (local.commit) return local;
    return (await fetchCommitDirectly(this.git, this.remote, id)) ? this.revision(id) : undefined;
  }

  #fetchRef(depth: number): Promise<void> {
    const wants = [`+${this.ref}:${FETCHED}`];
    return fetch(this.git, this.remote, { wants, depth, filter: "tree:0" });
  }

  /**
   * Finds the path of each object's note. A path is the object's ID, whose leading pairs of digits
   * may be folders (`ab/cd/ef01…`). The search is breadth-first, so that each level of folders
   * takes one request for all objects.
   */
  async #locate(at: Revision, objects: readonly string[]): Promise<Map<string, NoteLocation>> {
    const locations = new Map(
      objects.map((id): [string, NoteLocation] => [id, { found: [], newPath: id }]),
    );
    const root = at.tree;
    if (!root) return locations;
    let searches = [...locations].map(([id, location]): NoteSearch => ({
      location,
      treeId: root,
      folder: "",
      rest: id,
    }));
    while (searches.length) {
      const treeIds = new Set(searches.map(({ treeId }) => treeId));
      const uncached = [...treeIds].filter((id) => !this.#trees.has(id));
      for (const [id, data] of await this.#readOrFetch(uncached)) {
        this.#trees.set(id, parseTree(data));
      }
      searches = searches.flatMap((search) => {
        const tree = this.#trees.get(search.treeId) ?? new Map<string, TreeEntry>();
        return searchFolder(tree, search) ?? [];
      });
    }
    return locations;
  }

  /** Reads objects, and fetches those that are missing locally in one batch. */
  async #readOrFetch(ids: string[]): Promise<[string, Buffer][]> {
    const local = await this.#reader.read(ids);
    const missing = ids.filter((id) => !local.has(id));
    await fetchObjects(this.git, this.remote, missing);
    const fetched = await this.#reader.read(missing);
    return ids.map((id) => {
      const object = local.get(id) ?? fetched.get(id);
      if (!object) throw new GitError(["fetch"], `the server did not send ${id} of ${this.ref}`);
      return [id, object.data];
    });
  }
}

/** Records what one folder holds in `location`. Returns the search of the subfolder, if it exists. */
function searchFolder(
  tree: NotesTree,
  { location, folder, rest }: NoteSearch,
): NoteSearch | undefined {
  const note = tree.get(rest);
  if (note && !note.isTree) location.found.push({ path: folder + rest, blob: note.id });
  const subfolder = tree.get(rest.slice(0, 2));
  const deeper = { location, folder: `${folder}${rest.slice(0, 2)}/`, rest: rest.slice(2) };
  if (subfolder?.isTree) return { ...deeper, treeId: subfolder.id };
  location.newPath = fansOut(tree) ? deeper.folder + deeper.rest : folder + rest;
  return undefined;
}
