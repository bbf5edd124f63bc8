// Decides which refs the mirror should update and which it should delete, from lists of refs alone.
import type { SyncSource } from "../config/schema.ts";
import { coversBranch, ownsBranch } from "../config/tracked.ts";
import type { RefChange } from "../git/send-pack.ts";
import * as messages from "./messages.ts";

export const HEADS = "refs/heads/";
const TAGS = "refs/tags/";

/** Object IDs by full ref name. */
export type Refs = ReadonlyMap<string, string>;

/** A source repository, with all entries of the `sync` setting that name it. */
export interface SourceRefs {
  /** The name for messages, without credentials. */
  name: string;
  entries: SyncSource[];
  /**
   * Absent if the source could not be read or has no branches. None of its branches are deleted
   * then.
   */
  refs?: Refs;
}

export interface Mirror {
  refs: Refs;
  defaultBranch: string;
  /** The branches that other jobs rely on. */
  tracked: ReadonlySet<string>;
}

export interface SyncPlan<S extends SourceRefs> {
  /** The updates to copy from each source. Within each entry, branches come before tags. */
  changes: Map<S, RefChange[]>;
  /** The branches to delete, unless a pull request needs them. */
  gone: string[];
  warnings: string[];
}

/** Lists the names of the refs under a prefix such as `refs/heads/`, without that prefix. */
export const namesBelow = (refs: Refs, folder: string): string[] =>
  [...refs.keys()]
    .filter((ref) => ref.startsWith(folder) && !ref.endsWith("^{}"))
    .map((ref) => ref.slice(folder.length));

/**
 * Lists the refs that an entry supplies, as pairs of the ref's name in the mirror and its object
 * ID.
 */
function suppliedRefs(entry: SyncSource, refs: Refs): [string, string][] {
  const { prefix = "" } = entry;
  const branches = namesBelow(refs, HEADS).filter((name) => coversBranch(entry, prefix + name));
  const tags = entry.tags ? namesBelow(refs, TAGS).filter((name) => !name.startsWith("pr-")) : [];
  return [
    ...branches.map((name): [string, string] => [
      HEADS + prefix + name,
      refs.get(HEADS + name) ?? "",
    ]),
    ...tags.map((name): [string, string] => [TAGS + name, refs.get(TAGS + name) ?? ""]),
  ];
}

/**
 * Maps each ref of the mirror to the sources that supply it, with the object ID that each one has.
 */
function claimsOf<S extends SourceRefs>(sources: readonly S[]) {
  const claims = new Map<string, { source: S; id: string }[]>();
  for (const source of sources) {
    const { entries, refs = new Map<string, string>() } = source;
    for (const [ref, id] of entries.flatMap((entry) => suppliedRefs(entry, refs))) {
      claims.set(ref, [...(claims.get(ref) ?? []), { source, id }]);
    }
  }
  return claims;
}

/**
 * Returns a warning for each branch that an entry names without a pattern, and that its source
 * lacks.
 */
function missingBranchWarnings({ name, entries, refs }: SourceRefs): string[] {
  const named = entries.flatMap(({ branches = [] }) => branches.filter((b) => !/[*?[{(]/.test(b)));
  const absent = refs ? named.filter((branch) => !refs.has(HEADS + branch)) : [];
  return absent.map((branch) => messages.noSuchBranch(name, branch));
}

/**
 * Plans the sync. It never changes the default branch, an existing tag, or a ref on which sources
 * disagree.
 */
export function planSync<S extends SourceRefs>(sources: readonly S[], mirror: Mirror): SyncPlan<S> {
  const plan: SyncPlan<S> = {
    changes: new Map(),
    gone: [],
    warnings: sources.flatMap(missingBranchWarnings),
  };
  const unread = sources.filter(({ refs }) => !refs);
  const claims = claimsOf(sources);

  for (const [ref, suppliers] of claims) {
    const [first] = suppliers;
    const from = mirror.refs.get(ref);
    if (!first || suppliers.every(({ id }) => id === from)) continue;
    const branch = ref.startsWith(HEADS) ? ref.slice(HEADS.length) : undefined;
    // A source that could not be read may also supply this branch, with another commit.
    const unreadOwners = unread.filter(
      ({ entries }) => branch && entries.some((e) => ownsBranch(e, branch)),
    );
    if (branch === mirror.defaultBranch) {
      plan.warnings.push(messages.defaultBranchKept(first.source.name, branch));
    } else if (unreadOwners.length || suppliers.some(({ id }) => id !== first.id)) {
      const names = [...suppliers.map(({ source }) => source), ...unreadOwners].map(
        ({ name }) => name,
      );
      plan.warnings.push(messages.contested(ref, names));
    } else if (!branch && from) {
      plan.warnings.push(messages.tagKept(first.source.name, ref));
    } else {
      const changes = plan.changes.get(first.source) ?? [];
      changes.push({ ref, from, to: first.id });
      plan.changes.set(first.source, changes);
    }
  }

  // Delete a branch that an entry owns and no source supplies, unless an unread source might.
  for (const branch of namesBelow(mirror.refs, HEADS)) {
    if (claims.has(HEADS + branch) || branch === mirror.defaultBranch) continue;
    if (!sources.some(({ entries }) => entries.some((entry) => ownsBranch(entry, branch))))
      continue;
    if (unread.some(({ entries }) => entries.some((entry) => coversBranch(entry, branch))))
      continue;
    if (mirror.tracked.has(branch)) plan.warnings.push(messages.trackedKept(branch));
    else plan.gone.push(branch);
  }
  return plan;
}
