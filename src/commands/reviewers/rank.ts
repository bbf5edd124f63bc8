// Ranks possible reviewers by the commits that they wrote and reviewed.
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
  /** The numbers of commits that the person wrote and reviewed. */
  wrote: number;
  reviewed: number;
  /** The time of the person's latest commit or review. */
  time: number;
}

const HALF_LIFE = 365 * DAY;
/**
 * Matches trailers that credit a person. `Signed-off-by` is left out, because the maintainer signs
 * off on every commit.
 */
const CREDIT = /^(co-authored|co-developed|reviewed|acked|tested|helped)-by:(.{1,400})$/gim;

/** Returns a commit's author and everyone whom its trailers credit, each with their role. */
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

/**
 * Returns the people in order of their score, highest first. A commit counts once per person, and
 * its weight halves with each year of its age.
 */
export function rank(contributions: readonly Contribution[], now: number): ReviewerCandidate[] {
  const people = new Map<string, ReviewerCandidate & { score: number; commits: Set<PastCommit> }>();
  const newestFirst = contributions.toSorted((a, b) => b.commit.time - a.commit.time);
  for (const { person, role, commit } of newestFirst) {
    // The same full name with two addresses is treated as one person, with the newer address.
    const keys = [person.address.toLowerCase()];
    if (person.name.includes(" ")) keys.push(person.name.toLowerCase());
    const candidate = keys.map((key) => people.get(key)).find(Boolean) ?? {
      ...person,
      wrote: 0,
      reviewed: 0,
      time: commit.time,
      score: 0,
      commits: new Set<PastCommit>(),
    };
    for (const key of keys) people.set(key, candidate);
    if (candidate.commits.has(commit)) continue;
    candidate.commits.add(commit);
    candidate[role]++;
    candidate.score += 0.5 ** (Math.max(now - commit.time, 0) / HALF_LIFE);
  }
  return [...new Set(people.values())].sort((a, b) => b.score - a.score);
}
