// The data that the forge stores. Tests may read and change all of it directly.

import type { Clock } from "../clock.ts";

/** The parts of the forge that its repositories, pull requests and routes use. */
export interface ForgeServices {
  readonly url: string;
  readonly apiUrl: string;
  readonly folder: string;
  readonly clock: Clock;
  readonly users: User[];
  readonly actionsBot: User;
  nextId(): number;
  addUser(fields: Pick<User, "login"> & Partial<User>): User;
  findUser(login: string): User | undefined;
  user(login: string): User;
  identity(who: string | User): string;
  findToken(value: string | undefined): Token | undefined;
}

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
  /** The repositories that it may write to. It can read all of them. */
  repositories: string[];
  /** Whether it may push workflow files, where `Repository.guardsWorkflows` is on. */
  workflows: boolean;
  /** The number of requests allowed in an hour. */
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

/** The position of a review comment. Without a line, the comment is on the whole file. */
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
  /** The result, or null while the check runs. */
  conclusion: string | null;
  /** The ID of the workflow run that this check belongs to. */
  runId?: number;
  startedAt: string;
}

/** A check suite. That of a workflow is also listed as a workflow run. */
export interface CheckSuite {
  id: number;
  commit: string;
  /** The name of the workflow, or of the App. */
  name: string;
  /** The slug of the App. Default: "github-actions". */
  app?: string;
  /** The result, or null while the suite is queued or runs. */
  conclusion: string | null;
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

/** An issue that is not a pull request. */
export interface Issue {
  id: number;
  number: number;
  title: string;
  body: string;
  state: "open" | "closed";
  user: User;
  createdAt: string;
  updatedAt: string;
  deleted?: boolean;
}
