// Ranks people by what they wrote and reviewed in a history.
import { type Mailbox, parseMailboxes } from "../../mail/address.ts";
import { DAY } from "../../util/time.ts";

export interface PastCommit {
  author: Mailbox;
  message: string;
  time: number;
}

export interface Contribution {
  person: Mailbox;
  role: "wrote" | "reviewed";
  commit: PastCommit;
}

export interface ReviewerCandidate extends Mailbox {
  wrote: number;
  reviewed: number;
  /** The time of the latest of those commits. */
  time: number;
}

const HALF_LIFE = 365 * DAY;
/** A sign-off is left out: the maintainer's is on everything. */
const CREDIT = /^(co-authored|co-developed|reviewed|acked|tested|helped)-by:(.{1,400})$/gim;

export function contributionsTo(commit: PastCommit): Contribution[] {
  const credited = [...commit.message.matchAll(CREDIT)].flatMap(([, key = "", value = ""]) =>
    parseMailboxes(value).mailboxes.map((person): Contribution => ({
      person,
      role: /^co-/i.test(key) ? "wrote" : "reviewed",
      commit,
    })),
  );
  return [{ person: commit.author, role: "wrote", commit }, ...credited];
}

/** Best first. A commit counts once for a person, and half as much for each year of its age. */
export function rank(contributions: readonly Contribution[], now: number): ReviewerCandidate[] {
  const people = new Map<string, ReviewerCandidate & { score: number; commits: Set<PastCommit> }>();
  const newestFirst = contributions.toSorted((a, b) => b.commit.time - a.commit.time);
  for (const { person, role, commit } of newestFirst) {
    // One full name under two addresses is someone who moved, and the newer address works.
    const keys = [person.address, ...(person.name.includes(" ") ? [person.name] : [])].map((key) =>
      key.toLowerCase(),
    );
    const candidate = keys.map((key) => people.get(key)).find(Boolean) ?? {
      ...person,
      ...{ wrote: 0, reviewed: 0, time: commit.time, score: 0, commits: new Set<PastCommit>() },
    };
    for (const key of keys) people.set(key, candidate);
    if (candidate.commits.has(commit)) continue;
    candidate.commits.add(commit);
    candidate[role]++;
    candidate.score += 0.5 ** (Math.max(now - commit.time, 0) / HALF_LIFE);
  }
  return [...new Set(people.values())].sort((a, b) => b.score - a.score);
}
