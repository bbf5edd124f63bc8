// Fetches and pushes through the git program. The remote is configured only in the environment of
// the command that uses it. So no file holds a credential, and no other command can start a lazy
// fetch of a missing object.
import { retry } from "../util/retry.ts";
import { MINUTE, SECOND } from "../util/time.ts";
import { asLines, type Git, GitError, type GitOptions, GitTimeoutError } from "./git.ts";
import { objectSizes } from "./objects.ts";

export interface Remote {
  url: string;
  /** The GitHub token. It is set only for a repository on GitHub's host. */
  token?: string;
}

/**
 * A filter for a partial fetch. GitHub supports only those that work with bitmaps, so not `tree:1`.
 */
export type Filter = "blob:none" | `blob:limit=${string}` | "tree:0";

export interface FetchOptions {
  /** Object IDs or refspecs. A fetch by ID saves the request that lists refs. */
  wants: readonly string[];
  filter?: Filter;
  depth?: number;
  /** Deepens a shallow history by this many commits. */
  deepen?: number;
  /** Fetches only commits after this Unix time, in seconds. git fails if there is none. */
  since?: number;
  /**
   * Tells the server which commits the local refs have, so that it sends less. This is safe only if
   * those commits were fetched with all the objects that `filter` allows.
   */
  negotiate?: boolean;
  /** Further options of `git fetch`. */
  extra?: readonly string[];
  timeLimit?: number;
}

export interface PushOptions {
  /**
   * Asks the server which of our commits it has. Without this, git sends commits again that only
   * `refs/pull/*` reaches, because the server does not advertise those refs.
   */
  negotiate?: boolean;
  /** For each ref, the ID that it must still have; "" if it must not exist. */
  expect?: Record<string, string>;
  timeLimit?: number;
}

export interface PushOutcome {
  /** The refs that the server updated, or that were already up to date. */
  accepted: Set<string>;
  /**
   * The refs that were rejected, each with the reason. The outcome for a ref in neither collection
   * is unknown. It is also unknown for the reason "[remote rejected]": curl may have sent the push
   * twice, and the server may have accepted the first copy.
   */
  refused: Map<string, string>;
  /** What git and the server printed. */
  detail: string;
}

const REMOTE = "origin";
/** How long a git server may be silent before the transfer fails. */
export const IDLE_TIMEOUT = 45 * SECOND;
export const TIME_LIMIT = 5 * MINUTE;
export const TRIES = 3;
/** Matches git's messages for network and server errors that may go away on a retry. */
const TRANSIENT =
  /error: (5\d\d|429)|HTTP (5\d\d|429)|Connection reset|Empty reply|early EOF|unexpected disconnect|Could not resolve|(Failed to|Couldn't) connect|(Recv|Send) failure|transfer closed/i;

/**
 * Whether a push was rejected only because the server ran out of time, as GitHub can while it looks
 * for changed workflow files. Another attempt may succeed.
 */
export const hasTimedOut = ({ refused, detail }: PushOutcome): boolean =>
  [...refused.values(), detail].some((text) => /\b(due to (a )?timeout|timed out)\b/i.test(text));

/** Encodes a GitHub token for HTTP Basic authentication. */
export const basicCredential = (token: string): string =>
  Buffer.from(`x-access-token:${token}`).toString("base64");

/** Returns the options that let one git command reach `remote` under the name `REMOTE`. */
function remoteOptions(remote: Remote, timeLimit = TIME_LIMIT, extraConfig = {}): GitOptions {
  const credential = remote.token && {
    [`http.${remote.url}.extraHeader`]: `Authorization: Basic ${basicCredential(remote.token)}`,
  };
  const config = {
    [`remote.${REMOTE}.url`]: remote.url,
    "protocol.version": "2",
    // Give up on a silent server long before the time limit.
    "http.lowSpeedLimit": "1",
    "http.lowSpeedTime": String(IDLE_TIMEOUT / SECOND),
    // For a body above this size, git first sends an extra request as a probe.
    "http.postBuffer": "16m",
    ...credential,
    ...extraConfig,
  };
  return { config, timeLimit };
}

/** Runs a git command that only reads, and retries it after a transient failure. */
function withRetries<T>(read: () => Promise<T>): Promise<T> {
  return retry(read, {
    attempts: TRIES,
    shouldRetry: (error) => error instanceof GitError && TRANSIENT.test(error.detail),
    delay: (attempt) => (attempt * SECOND) / 2,
  });
}

/** Whether a fetch failed because the server does not have a requested ref or object. */
export const isMissingRef = (error: unknown): boolean =>
  error instanceof GitError && /couldn't find remote ref|not our ref/.test(error.detail);

/** Runs `git fetch`, with retries. */
export async function fetch(git: Git, remote: Remote, options: FetchOptions): Promise<void> {
  const { wants, filter, depth, deepen, since, negotiate, extra = [] } = options;
  if (!wants.length) return;
  const args = [
    ...["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-auto-maintenance"],
    ...["--recurse-submodules=no", "--no-show-forced-updates", "--stdin"],
    ...Object.entries({ filter, depth, deepen, "shallow-since": since })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `--${name}=${String(value)}`),
    ...extra,
    REMOTE,
  ];
  const settings = remoteOptions(remote, options.timeLimit, {
    "fetch.unpackLimit": "1",
    "advice.fetchShowForcedUpdates": "false",
    ...(!negotiate && { "fetch.negotiationAlgorithm": "noop" }),
    // With both set, git does not write the remote into the repository's config file.
    ...(filter && {
      [`remote.${REMOTE}.promisor`]: "true",
      [`remote.${REMOTE}.partialCloneFilter`]: filter,
    }),
  });
  await withRetries(() => git.bytes(args, { ...settings, input: asLines(new Set(wants)) }));
}

/**
 * Fetches the blobs and trees among `ids` that are missing locally, in one batch. A tree comes with
 * its subtrees.
 */
export async function fetchMissing(
  git: Git,
  remote: Remote,
  ids: readonly string[],
): Promise<void> {
  const present = await objectSizes(git, ids);
  await fetch(git, remote, { wants: ids.filter((id) => !present.has(id)), filter: "blob:none" });
}

/**
 * Lists the remote's refs as a map from name to ID. An annotated tag also appears as `<name>^{}`,
 * with the ID of its commit. Only `kinds` reduces what the server sends; git applies `patterns`
 * locally.
 */
export async function listRefs(
  git: Git,
  remote: Remote,
  kinds: readonly ("heads" | "tags")[],
  patterns: readonly string[] = [],
): Promise<Map<string, string>> {
  const args = ["ls-remote", ...kinds.map((kind) => `--${kind}`), REMOTE, ...patterns];
  const lines = await withRetries(() => git.lines(args, remoteOptions(remote)));
  return new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
}

/**
 * Runs `git push` once. A failed push is reported in the result, not thrown. Call it inside
 * `Effects.perform`.
 */
export async function push(
  git: Git,
  remote: Remote,
  refspecs: readonly string[],
  { negotiate = false, expect = {}, timeLimit }: PushOptions = {},
): Promise<PushOutcome> {
  const leases = Object.entries(expect).map(([ref, id]) => `--force-with-lease=${ref}:${id}`);
  const args = ["push", "--porcelain", "--no-verify", ...leases, "--", REMOTE, ...refspecs];
  const settings = remoteOptions(remote, timeLimit, { "push.negotiate": String(negotiate) });
  const { stdout, stderr } = await git.attempt(args, settings).catch((error: unknown) => {
    if (error instanceof GitTimeoutError) return { stdout: "", stderr: error.message };
    throw error;
  });
  const outcome: PushOutcome = { accepted: new Set(), refused: new Map(), detail: stderr.trim() };
  // Each line is `<flag> TAB <from>:<to> TAB <summary>`. The flag "!" marks a failure.
  const statusLines = stdout.toString().matchAll(/^(.)\t[^\t:]*:([^\t]+)\t(.*)$/gm);
  for (const [, flag, ref = "", summary = ""] of statusLines) {
    if (flag !== "!") outcome.accepted.add(ref);
    else if (summary.includes("rejected]")) outcome.refused.set(ref, summary);
  }
  return outcome;
}
