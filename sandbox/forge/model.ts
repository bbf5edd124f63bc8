// What the forge stores. Tests may read and change all of it directly.

export interface User {
  id: number;
  login: string;
  name: string | null;
  /** The address on the public profile. */
  email: string | null;
  /** Commits by these addresses are attributed to the user. */
  verifiedEmails: string[];
  type: "User" | "Bot" | "Organization";
}

export interface Token {
  value: string;
  user: User;
  /** Where it may write. It reads everywhere, as all repositories are public. */
  repositories: string[];
  /** Whether it may push workflow files, where `Repository.guardsWorkflows` is on. */
  workflows: boolean;
  /** Requests an hour. */
  limit: number;
  used: number;
  /** The Unix time at which `used` starts again from 0. */
  reset: number;
}

export type Permission = "admin" | "maintain" | "write" | "triage" | "read";

export interface Label {
  id: number;
  name: string;
  color: string;
  description: string | null;
}

export interface Reaction {
  id: number;
  content: string;
  user: User;
  createdAt: string;
}

export interface Comment {
  id: number;
  url: string;
  body: string;
  /** Null for a deleted account. */
  user: User | null;
  createdAt: string;
  updatedAt: string;
  reactions: Reaction[];
}

export type Side = "LEFT" | "RIGHT";

/** Where a review comment is. Without a line, it is on the whole file. */
export interface Anchor {
  commit: string;
  path: string;
  line?: number;
  side?: Side;
  startLine?: number;
  startSide?: Side;
}

export interface ReviewComment extends Comment, Anchor {
  diffHunk: string;
  reviewId: number;
  inReplyTo?: number;
}

export interface Review {
  id: number;
  url: string;
  body: string;
  user: User | null;
  commit: string;
  state: string;
  submittedAt: string;
}

export interface Status {
  id: number;
  commit: string;
  context: string;
  state: string;
  description: string | null;
  targetUrl: string | null;
  creator: User;
  createdAt: string;
}

export interface CheckRun {
  id: number;
  commit: string;
  name: string;
  /** Null while it runs. */
  conclusion: string | null;
  /** The workflow run that it is a job of. */
  runId?: number;
  startedAt: string;
}

export interface Activity {
  id: number;
  ref: string;
  before: string;
  after: string;
  type: "push" | "force_push" | "branch_creation";
  actor: User | null;
  timestamp: string;
}

export interface PullEvent {
  id: number;
  event: "labeled" | "unlabeled" | "closed" | "reopened";
  actor: User | null;
  label?: string;
  createdAt: string;
}
