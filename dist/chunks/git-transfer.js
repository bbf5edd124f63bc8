import {
  retry
} from "./util-retry.js";
import {
  objectSizes
} from "./git-objects.js";
import {
  GitError,
  GitTimeoutError,
  asLines
} from "./git-git.js";
import {
  MINUTE,
  SECOND
} from "./util-time.js";

// src/git/transfer.ts
var REMOTE = "origin";
var IDLE_TIMEOUT = 45 * SECOND;
var TIME_LIMIT = 5 * MINUTE;
var TRIES = 3;
var TRANSIENT = /error: (5\d\d|429)|HTTP (5\d\d|429)|Connection reset|Empty reply|early EOF|unexpected disconnect|Could not resolve|(Failed to|Couldn't) connect|(Recv|Send) failure|transfer closed/i;
var hasTimedOut = ({ refused, detail }) => [...refused.values(), detail].some((text) => /\b(due to (a )?timeout|timed out)\b/i.test(text));
var basicCredential = (token) => Buffer.from(`x-access-token:${token}`).toString("base64");
function remoteOptions(remote, timeLimit = TIME_LIMIT, extraConfig = {}) {
  const credential = remote.token && {
    [`http.${remote.url}.extraHeader`]: `Authorization: Basic ${basicCredential(remote.token)}`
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
    ...extraConfig
  };
  return { config, timeLimit };
}
function withRetries(read) {
  return retry(read, {
    attempts: TRIES,
    shouldRetry: (error) => error instanceof GitError && TRANSIENT.test(error.detail),
    delay: (attempt) => attempt * SECOND / 2
  });
}
var isMissingRef = (error) => error instanceof GitError && /couldn't find remote ref|not our ref/.test(error.detail);
async function fetch(git, remote, options) {
  const { wants, filter, depth, deepen, since, negotiate, extra = [] } = options;
  if (!wants.length) return;
  const args = [
    ...["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-auto-maintenance"],
    ...["--recurse-submodules=no", "--no-show-forced-updates", "--stdin"],
    ...Object.entries({ filter, depth, deepen, "shallow-since": since }).filter(([, value]) => value !== void 0).map(([name, value]) => `--${name}=${String(value)}`),
    ...extra,
    REMOTE
  ];
  const settings = remoteOptions(remote, options.timeLimit, {
    "fetch.unpackLimit": "1",
    "advice.fetchShowForcedUpdates": "false",
    ...!negotiate && { "fetch.negotiationAlgorithm": "noop" },
    // With both set, git does not write the remote into the repository's config file.
    ...filter && {
      [`remote.${REMOTE}.promisor`]: "true",
      [`remote.${REMOTE}.partialCloneFilter`]: filter
    }
  });
  await withRetries(() => git.bytes(args, { ...settings, input: asLines(new Set(wants)) }));
}
async function fetchMissing(git, remote, ids) {
  const present = await objectSizes(git, ids);
  await fetch(git, remote, { wants: ids.filter((id) => !present.has(id)), filter: "blob:none" });
}
async function listRefs(git, remote, kinds, patterns = []) {
  const args = ["ls-remote", ...kinds.map((kind) => `--${kind}`), REMOTE, ...patterns];
  const lines = await withRetries(() => git.lines(args, remoteOptions(remote)));
  return new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
}
async function push(git, remote, refspecs, { negotiate = false, expect = {}, timeLimit } = {}) {
  const leases = Object.entries(expect).map(([ref, id]) => `--force-with-lease=${ref}:${id}`);
  const args = ["push", "--porcelain", "--no-verify", ...leases, "--", REMOTE, ...refspecs];
  const settings = remoteOptions(remote, timeLimit, { "push.negotiate": String(negotiate) });
  const { stdout, stderr } = await git.attempt(args, settings).catch((error) => {
    if (error instanceof GitTimeoutError) return { stdout: "", stderr: error.message };
    throw error;
  });
  const outcome = { accepted: /* @__PURE__ */ new Set(), refused: /* @__PURE__ */ new Map(), detail: stderr.trim() };
  const statusLines = stdout.toString().matchAll(/^(.)\t[^\t:]*:([^\t]+)\t(.*)$/gm);
  for (const [, flag, ref = "", summary = ""] of statusLines) {
    if (flag !== "!") outcome.accepted.add(ref);
    else if (summary.includes("rejected]")) outcome.refused.set(ref, summary);
  }
  return outcome;
}

export {
  IDLE_TIMEOUT,
  TIME_LIMIT,
  hasTimedOut,
  basicCredential,
  isMissingRef,
  fetch,
  fetchMissing,
  listRefs,
  push
};
