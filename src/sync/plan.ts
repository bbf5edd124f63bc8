// Works out, from ref listings alone, what the mirror should take and what it should lose.
import { matchesName } from "../config/routes.ts";
import type { SyncSource } from "../config/schema.ts";
import type { RefChange } from "../git/send-pack.ts";
import * as messages from "./messages.ts";

export const HEADS = "refs/heads/";
const TAGS = "refs/tags/";

export type Refs = ReadonlyMap<string, string>;

/** One repository, with every entry of the configuration that names it. */
export interface SourceRefs {
  /** Safe to show. */
  name: string;
  entries: SyncSource[];
  /** Absent if it could not be read, or has no branch: then it says nothing about what is gone. */
  refs?: Refs;
}

export interface Mirror {
  refs: Refs;
  defaultBranch: string;
  /** The branches that other jobs rely on. */
  tracked: ReadonlySet<string>;
}

export interface SyncPlan<S extends SourceRefs> {
  /** For each source that has any: branches first, then tags. */
  changes: Map<S, RefChange[]>;
  /** The branches to delete, unless a pull request needs them. */
  gone: string[];
  warnings: string[];
}

export const namesBelow = (refs: Refs, folder: string): string[] =>
  [...refs.keys()]
    .filter((ref) => ref.startsWith(folder) && !ref.endsWith("^{}"))
    .map((ref) => ref.slice(folder.length));

/** Whether an entry would supply this branch of the mirror, if its source had it. */
const covers = ({ branches, prefix = "" }: SyncSource, branch: string) =>
  branch.length > prefix.length &&
  branch.startsWith(prefix) &&
  (!branches || matchesName(branches, branch.slice(prefix.length)));

/** An entry that simply takes everything cannot tell its own branches from the mirror's others. */
const owns = (entry: SyncSource, branch: string) =>
  (entry.branches ?? entry.prefix) !== undefined && covers(entry, branch);

/** Pairs of a ref in the mirror and the object that an entry has for it. */
function offers(entry: SyncSource, refs: Refs): [string, string][] {
  const { prefix = "" } = entry;
  const branches = namesBelow(refs, HEADS).filter((name) => covers(entry, prefix + name));
  const tags = entry.tags ? namesBelow(refs, TAGS).filter((name) => !name.startsWith("pr-")) : [];
  return [
    ...branches.map((name): [string, string] => [
      HEADS + prefix + name,
      refs.get(HEADS + name) ?? "",
    ]),
    ...tags.map((name): [string, string] => [TAGS + name, refs.get(TAGS + name) ?? ""]),
  ];
}

function claimsOf<S extends SourceRefs>(sources: readonly S[]) {
  const claims = new Map<string, { source: S; id: string }[]>();
  for (const source of sources) {
    const { entries, refs = new Map<string, string>() } = source;
    for (const [ref, id] of entries.flatMap((entry) => offers(entry, refs))) {
      claims.set(ref, [...(claims.get(ref) ?? []), { source, id }]);
    }
  }
  return claims;
}

/** Branches that an entry names one by one, and that its source lacks. */
function absentees({ name, entries, refs }: SourceRefs): string[] {
  const named = entries.flatMap(({ branches = [] }) => branches.filter((b) => !/[*?[{(]/.test(b)));
  const absent = refs ? named.filter((branch) => !refs.has(HEADS + branch)) : [];
  return absent.map((branch) => messages.noSuchBranch(name, branch));
}

export function planSync<S extends SourceRefs>(sources: readonly S[], mirror: Mirror): SyncPlan<S> {
  const plan: SyncPlan<S> = { changes: new Map(), gone: [], warnings: sources.flatMap(absentees) };
  const unread = sources.filter(({ refs }) => !refs);
  const claims = claimsOf(sources);

  for (const [ref, all] of claims) {
    const [first] = all;
    const from = mirror.refs.get(ref);
    if (!first || all.every(({ id }) => id === from)) continue;
    const branch = ref.startsWith(HEADS) ? ref.slice(HEADS.length) : undefined;
    const silent = unread.filter(({ entries }) => branch && entries.some((e) => owns(e, branch)));
    if (branch === mirror.defaultBranch) {
      plan.warnings.push(messages.defaultBranchKept(first.source.name, branch));
    } else if (silent.length || all.some(({ id }) => id !== first.id)) {
      const names = [...all.map(({ source }) => source), ...silent].map(({ name }) => name);
      plan.warnings.push(messages.contested(ref, names));
    } else if (!branch && from) {
      plan.warnings.push(messages.tagKept(first.source.name, ref));
    } else {
      const changes = plan.changes.get(first.source) ?? [];
      changes.push({ ref, from, to: first.id });
      plan.changes.set(first.source, changes);
    }
  }

  for (const branch of namesBelow(mirror.refs, HEADS)) {
    if (claims.has(HEADS + branch) || branch === mirror.defaultBranch) continue;
    if (!sources.some(({ entries }) => entries.some((entry) => owns(entry, branch)))) continue;
    if (unread.some(({ entries }) => entries.some((entry) => covers(entry, branch)))) continue;
    if (mirror.tracked.has(branch)) plan.warnings.push(messages.trackedKept(branch));
    else plan.gone.push(branch);
  }
  return plan;
}
