// All git traffic. A remote exists only in the environment of the command that uses it, so no file
// holds a credential, and no other command can fetch a missing object behind our back.
import { MINUTE, SECOND, sleep } from "../util/time.ts";
import { asLines, type Git, GitError, type GitOptions, GitTimeoutError } from "./git.ts";
import { objectSizes } from "./objects.ts";

export interface Remote {
  url: string;
  /** Only for a repository on GitHub's host. */
  token?: string;
}

/** GitHub serves the filters that bitmaps can answer, so not `tree:1`. */
export type Filter = "blob:none" | `blob:limit=${string}` | "tree:0";

export interface FetchOptions {
  /** Object IDs or refspecs. A fetch by ID saves the request that lists refs. */
  wants: readonly string[];
  filter?: Filter;
  depth?: number;
  /** Adds this many commits below the edge of a shallow history. */
  deepen?: number;
  /** Unix time in seconds. git fails if no commit is that recent. */
  since?: number;
  /** Tells the server what the local refs hold. Safe only if they hold all that `filter` lets by. */
  negotiate?: boolean;
  /** Further options of `git fetch`. */
  extra?: readonly string[];
  timeLimit?: number;
}

export interface PushOptions {
  /**
   * Asks the server which of our commits it has. Without it, a push of what only `refs/pull/*`
   * reaches sends it all again, because those refs are not advertised.
   */
  negotiate?: boolean;
  /** For each ref, the ID that it must still have; "" if it must not exist. */
  expect?: Record<string, string>;
  timeLimit?: number;
}

export interface PushOutcome {
  /** The refs that the server took, or had already. */
  accepted: Set<string>;
  /**
   * The refs that were turned down, each with the reason. The fate of any other is unknown. So is
   * that of a "[remote rejected]" one: it may be curl's second copy of a push that was taken.
   */
  refused: Map<string, string>;
  /** What git and the server printed. */
  detail: string;
}

const REMOTE = "far";
const IDLE_TIMEOUT = 45 * SECOND;
export const TIME_LIMIT = 5 * MINUTE;
const TRIES = 3;
const TRANSIENT =
  /error: (5\d\d|429)|HTTP (5\d\d|429)|Connection reset|Empty reply|early EOF|unexpected disconnect|Could not resolve|(Failed to|Couldn't) connect|(Recv|Send) failure|transfer closed/i;

export const basicCredential = (token: string): string =>
  Buffer.from(`x-access-token:${token}`).toString("base64");

function remoteOptions(remote: Remote, timeLimit = TIME_LIMIT, more = {}): GitOptions {
  const credential = remote.token && {
    [`http.${remote.url}.extraHeader`]: `Authorization: Basic ${basicCredential(remote.token)}`,
  };
  const config = {
    [`remote.${REMOTE}.url`]: remote.url,
    "protocol.version": "2",
    // A server that stalls is given up long before the time limit.
    "http.lowSpeedLimit": "1",
    "http.lowSpeedTime": String(IDLE_TIMEOUT / SECOND),
    // Above this size, git spends a request on a probe.
    "http.postBuffer": "16m",
    ...credential,
    ...more,
  };
  return { config, timeLimit };
}

/** Reading changes nothing, so a passing failure is worth two more tries. */
async function retrying<T>(read: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await read();
    } catch (error) {
      if (tries === TRIES || !(error instanceof GitError && TRANSIENT.test(error.detail)))
        throw error;
      await sleep((tries * SECOND) / 2);
    }
  }
}

export const isMissingRef = (error: unknown): boolean =>
  error instanceof GitError && /couldn't find remote ref|not our ref/.test(error.detail);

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
  await retrying(() => git.bytes(args, { ...settings, input: asLines(new Set(wants)) }));
}

/** Fetches those of the blobs and trees that are not here yet, in one batch. Subtrees come along. */
export async function fetchMissing(
  git: Git,
  remote: Remote,
  ids: readonly string[],
): Promise<void> {
  const here = await objectSizes(git, ids);
  await fetch(git, remote, { wants: ids.filter((id) => !here.has(id)), filter: "blob:none" });
}

/**
 * Maps ref names to IDs; an annotated tag also appears as `<name>^{}`, with its commit. Only
 * `kinds` narrows what the server sends: `patterns` are applied here.
 */
export async function listRefs(
  git: Git,
  remote: Remote,
  kinds: readonly ("heads" | "tags")[],
  patterns: readonly string[] = [],
): Promise<Map<string, string>> {
  const args = ["ls-remote", ...kinds.map((kind) => `--${kind}`), REMOTE, ...patterns];
  const lines = await retrying(() => git.lines(args, remoteOptions(remote)));
  return new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
}

/** Pushes once, and does not throw for a failure. Call it inside `Effects.perform`. */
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
  const verdicts = stdout.toString().matchAll(/^(.)\t[^\t:]*:([^\t]+)\t(.*)$/gm);
  for (const [, flag, ref = "", summary = ""] of verdicts) {
    if (flag !== "!") outcome.accepted.add(ref);
    else if (summary.includes("rejected]")) outcome.refused.set(ref, summary);
  }
  return outcome;
}
