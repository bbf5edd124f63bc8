// Picks, from commits alone, the few upstream commits whose diffs are worth a look.
import { indexBy, unique } from "../collections.ts";
import { ancestors } from "../upstream/graph.ts";
import type { Upstream } from "../upstream/source.ts";
import {
  type UpstreamCommit,
  lastPatches,
  type Matches,
  type Pair,
  type SubmittedPatch,
  type SeriesQuery,
  type SubmittedVersion,
  versionOf,
} from "./model.ts";
import {
  authorKeys,
  commitIn,
  haveSameAuthor,
  linksIn,
  messageIdsOf,
  signersOf,
  stampOf,
  subjectKey,
  subjectLikeness,
  textLikeness,
  wordingLikeness,
} from "./text.ts";

/** Of an author's commits, this many with the most alike texts are looked at. */
const BEST = 3;
const ALIKE = 0.4;
const MANY = 50;
/** Where an author has no more commits than this, all are looked at, whatever their texts. */
const FEW = 12;
/** `git am` dates a commit by its mail, which left within this many seconds of the first. */
export const SENDING = 600;

export const isDatedBy = ({ times }: SubmittedVersion, { commit }: UpstreamCommit): boolean =>
  times.some((time) => Math.abs(commit.author.time - time) <= SENDING);

const isNamed = ({ patch, applied }: Pair): boolean =>
  applied.messageIds.some(
    (id) => patch.messageIds.includes(id) || commitIn(id) === patch.commit.id,
  );

export const isCertain = ({ corrections }: SeriesQuery, pair: Pair): boolean =>
  isNamed(pair) ||
  [pair.patch.commit.id, corrections?.patches[pair.patch.commit.id]?.twin].includes(
    pair.applied.commit.id,
  );

export const hasSameSubject = ({ patch, applied }: Pair): boolean =>
  subjectKey(patch.commit) === subjectKey(applied.commit);

/** Those of the pairs that still matter once `exact` are known to agree in subject and diff. */
export function undecided(
  sought: SeriesQuery,
  pairs: readonly Pair[],
  exact: readonly Pair[],
): Pair[] {
  const byPatch = indexBy(exact, ({ patch }) => [patch]);
  const byCommit = indexBy(exact, ({ applied }) => [applied]);
  return pairs.filter((pair) => {
    if (hasSameSubject(pair) || isCertain(sought, pair)) return true;
    const { patch, applied } = pair;
    const version = versionOf(sought, pair);
    if (byCommit.get(applied)?.some((other) => versionOf(sought, other) === version)) return false;
    // Another commit from the same mail, reworded perhaps, has about the same date.
    const dates = byPatch.get(patch)?.map((twin) => twin.applied.commit.author.time);
    return dates?.some((time) => Math.abs(applied.commit.author.time - time) <= SENDING) ?? true;
  });
}

/** Upstream's commits, by all that can tie one to a patch. */
export class CommitIndex {
  readonly #byId: Map<string, UpstreamCommit>;
  readonly #byMail: Map<string, UpstreamCommit[]>;
  readonly #bySent: Map<string, UpstreamCommit[]>;
  readonly #byStamp: Map<number | undefined, UpstreamCommit[]>;
  readonly #bySubject: Map<string, UpstreamCommit[]>;
  readonly #byPerson: Map<string, UpstreamCommit[]>;

  constructor(private readonly upstream: Pick<Upstream, "applied" | "commits" | "notes">) {
    const all = upstream.applied.flatMap((commit): UpstreamCommit[] => {
      const parent = upstream.commits.get(commit.parents[0] ?? "");
      const messageIds = messageIdsOf(commit, upstream.notes.get(commit.id));
      return parent ? [{ commit, parent, messageIds, links: linksIn(commit.message) }] : [];
    });
    this.#byId = new Map(all.map((applied) => [applied.commit.id, applied]));
    this.#byMail = indexBy(all, ({ messageIds, links }) => [...messageIds, ...links]);
    this.#bySent = indexBy(all, ({ messageIds }) => messageIds.flatMap((id) => commitIn(id) ?? []));
    this.#byStamp = indexBy(all, ({ messageIds }) => messageIds.flatMap((id) => stampOf(id) ?? []));
    this.#bySubject = indexBy(all, ({ commit }) => [subjectKey(commit)]);
    this.#byPerson = indexBy(all, ({ commit }) => [
      ...authorKeys(commit.author),
      ...signersOf(commit).filter((address) => address !== commit.committer.address.toLowerCase()),
    ]);
  }

  get(id: string): UpstreamCommit | undefined {
    return this.#byId.get(id);
  }

  pairs(sought: SeriesQuery): Pair[] {
    const { versions, since, corrections } = sought;
    const isAllowed = this.#filter(sought);
    return versions.flatMap((version) => {
      // What a version is built on was there before it, however alike it may be.
      const base = version.patches[0]?.parent.id ?? "";
      const before = ancestors(this.upstream.commits, [base], since);
      const isOpen = (applied: UpstreamCommit) =>
        isAllowed(applied) && !before.has(applied.commit.id);
      return version.patches.flatMap((patch) => {
        const { id } = patch.commit;
        const correction = corrections?.patches[id];
        const own = [this.get(correction ? (correction.twin ?? "") : id) ?? []].flat();
        const byMail = [
          ...patch.messageIds.flatMap((mail) => this.#byMail.get(mail) ?? []),
          ...(this.#bySent.get(id) ?? []),
        ];
        const found = correction
          ? own
          : [
              ...[...own, ...byMail].filter(isAllowed),
              ...this.#resembling(patch, version, byMail, isOpen),
            ];
        return unique(found).map((applied) => ({ patch, applied }));
      });
    });
  }

  /** The commits whose Message-ID is from a version of which little else is known. */
  earlier(sought: SeriesQuery): Matches["earlier"] {
    const isByAuthor = ({ commit }: UpstreamCommit) =>
      lastPatches(sought).some((patch) => haveSameAuthor(patch.commit, commit));
    const unknown = sought.versions.filter(({ patches }) => !patches.length);
    return unknown.flatMap(({ number, messageIds }) => {
      const found = messageIds.flatMap((id) => [
        ...(this.#byMail.get(id) ?? []).filter((applied) => applied.messageIds.includes(id)),
        ...(this.#byStamp.get(stampOf(id)) ?? []).filter(isByAuthor),
      ]);
      const allowed = unique(found).filter(this.#filter(sought));
      return allowed.map(({ commit }) => ({ version: number, commit: commit.id }));
    });
  }

  #filter({ since, corrections }: SeriesQuery): (applied: UpstreamCommit) => boolean {
    return ({ commit }) =>
      commit.committer.time >= since && !corrections?.rejected.includes(commit.id);
  }

  #resembling(
    patch: SubmittedPatch,
    version: SubmittedVersion,
    byMail: UpstreamCommit[],
    isOpen: (a: UpstreamCommit) => boolean,
  ) {
    const { commit: sent } = patch;
    const isFree = ({ messageIds }: UpstreamCommit) => !messageIds.length;
    const isOwn = ({ commit }: UpstreamCommit) => haveSameAuthor(sent, commit);
    const isDated = (applied: UpstreamCommit) =>
      isDatedBy(version, applied) || applied.commit.author.time === sent.author.time;
    const byText = ({ commit }: UpstreamCommit) => textLikeness(sent, commit);
    const byAll = (applied: UpstreamCommit) =>
      2 * Number(isOwn(applied)) + Number(isDated(applied)) + wordingLikeness(sent, applied.commit);

    const namesakes = (this.#bySubject.get(subjectKey(sent)) ?? []).filter(isOpen);
    // A copy of a noted commit, as on a maintenance branch, may lack the note.
    if (byMail.some((applied) => isNamed({ patch, applied }))) {
      return top(BEST, namesakes.filter(isFree), byAll);
    }
    const people = authorKeys(sent.author);
    const theirs = unique(people.flatMap((key) => this.#byPerson.get(key) ?? [])).filter(isOpen);
    const free = theirs.filter(isFree);
    const found = [
      ...top(FEW, namesakes, byAll),
      ...(free.length <= FEW ? free : top(MANY, free.filter(isDated), byAll)),
    ];
    if (namesakes.some(isOwn)) return found;
    // Subjects are short, and so a cheap way to thin out the commits of a busy author.
    const near = top(MANY, theirs, ({ commit }) => subjectLikeness(sent, commit));
    return [...found, ...top(BEST, near, byText).filter((applied) => byText(applied) >= ALIKE)];
  }
}

function top(
  count: number,
  all: readonly UpstreamCommit[],
  scoreOf: (one: UpstreamCommit) => number,
): UpstreamCommit[] {
  return all
    .map((applied) => ({ applied, score: scoreOf(applied), id: applied.commit.id }))
    .sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : 1))
    .slice(0, count)
    .map(({ applied }) => applied);
}
