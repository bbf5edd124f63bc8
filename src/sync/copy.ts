// Copies objects from a source repository to the mirror, and updates the mirror's refs.
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { asLines, GitError } from "../git/git.ts";
import { isDirect } from "../util/proxy.ts";
import { discover, downloadPack } from "../git/fetch-pack.ts";
import { type RefChange, sendPack } from "../git/send-pack.ts";
import { HttpError, SmartHttpTransport, TRANSFER_TIME } from "../git/smart-http.ts";
import { fetch, isMissingRef, push, type PushOutcome, type Remote } from "../git/transfer.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import * as messages from "./messages.ts";

/** How many ancestors to offer the source in place of a mirror tip that it does not know. */
const DEPTH = 200;

/**
 * Settings that limit git's memory. By default, git maps whole packs and keeps a large cache for
 * each thread.
 */
const LOW_MEMORY_CONFIG = `[core]
packedGitLimit = 32m
packedGitWindowSize = 4m
deltaBaseCacheLimit = 32m
bigFileThreshold = 16m
[pack]
threads = 1
windowMemory = 16m
deltaCacheSize = 16m
`;

/** The source does not speak version 2 of the protocol, which relaying needs. */
class ProtocolVersionError extends Error {}

/** What the mirror already has, so that a source need not send it. */
export interface MirrorContents {
  /** Objects that the mirror has, together with their history. */
  tips: ReadonlySet<string>;
  /** The tips of the main branches, which most likely share history with a source. */
  trunks: readonly string[];
}

/** Lists the given commits of the mirror and their ancestors, up to `DEPTH` deep. */
async function listAncestors({ workspace, mirror }: Services, tips: string[]): Promise<string[]> {
  if (!tips.length) return [];
  const git = await workspace.repository("sync history");
  await fetch(git, mirror.remote, { wants: tips, depth: DEPTH, filter: "tree:0" });
  return git.lines(["rev-list", "--stdin"], { input: asLines(tips) });
}

/**
 * Downloads a pack of what the mirror lacks, and sends it on to the mirror without unpacking it.
 */
async function relayPack(
  services: Services,
  remote: Remote,
  changes: readonly RefChange[],
  { tips, trunks }: MirrorContents,
): Promise<PushOutcome> {
  const source = new SmartHttpTransport(remote);
  const { isV2, features } = await discover(source);
  if (!isV2) throw new ProtocolVersionError(messages.needsVersion2(new URL(source.url).host));
  const file = join((await services.workspace.repository("sync")).dir, "relayed.pack");
  const wants = [...new Set(changes.map(({ to }) => to))];
  const negotiate = tips.size > 0;
  // Without this, a server sends the pack as soon as it finds any common commit, however old.
  const waitForDone = negotiate && features.includes("wait-for-done");
  const request = { wants, haves: [...tips], thin: true, negotiate, waitForDone };
  const { hasPack, common } = await downloadPack(source, request, file);
  if (!hasPack) {
    // The source may not know a tip because it force-pushed or is behind. It still knows the
    // ancestors.
    const unknown = changes.flatMap(({ from }) => (from && !common.has(from) ? from : []));
    const older = await listAncestors(services, common.size ? unknown : [...unknown, ...trunks]);
    await downloadPack(source, { wants, haves: [...common, ...older], thin: true }, file);
  }
  const mirror = new SmartHttpTransport(services.mirror.remote);
  return sendPack(mirror, changes, file).catch((error: unknown) => {
    const denied = error instanceof HttpError && [401, 403, 404].includes(error.status ?? 0);
    throw denied ? new OperationalError(messages.mayNotPush(error.message)) : error;
  });
}

/**
 * Copies with `git fetch` and `git push`. This works with any source, but downloads the whole
 * history of the changed refs.
 */
async function fetchAndPush(
  { workspace, mirror }: Services,
  source: Remote,
  changes: readonly RefChange[],
): Promise<PushOutcome> {
  const git = await workspace.repository("sync");
  await appendFile(join(git.dir, "config"), LOW_MEMORY_CONFIG);
  const options = { negotiate: true, timeLimit: TRANSFER_TIME };
  const wants = changes.map(({ to }) => `${to}:refs/fetched/${to}`);
  await fetch(git, source, { wants, ...options });
  const refspecs = changes.map(({ ref, to }) => `${to}:${ref}`);
  const expect = Object.fromEntries(changes.map(({ ref, from = "" }) => [ref, from]));
  return push(git, mirror.remote, refspecs, { expect, ...options });
}

/**
 * Returns a function that copies ref changes from one source. Call that function inside
 * `Effects.perform`. It relays packs until that fails, and then falls back to git. The fallback
 * downloads far more, so the first transient failure is only reported, and the caller retries.
 */
export function createCopier(services: Services, source: Remote, known: MirrorContents) {
  // Leave proxies and protocols other than HTTP to git.
  let canRelay = isDirect(source.url) && isDirect(services.mirror.remote.url);
  let hadTransientFailure = false;
  return async (changes: readonly RefChange[]): Promise<PushOutcome> => {
    try {
      if (canRelay) return await relayPack(services, source, changes, known);
    } catch (error) {
      const gitMaySucceed =
        error instanceof HttpError ||
        error instanceof GitError ||
        error instanceof ProtocolVersionError;
      if (!gitMaySucceed || isMissingRef(error)) throw error;
      if (error instanceof HttpError && error.isTransient && !hadTransientFailure) {
        hadTransientFailure = true;
        return { accepted: new Set(), refused: new Map(), detail: error.message };
      }
      canRelay = false;
      services.report.info(messages.fallingBack(error.message));
    }
    return fetchAndPush(services, source, changes);
  };
}
