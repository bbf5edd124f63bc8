// Brings objects from a source to the mirror, and asks it to move refs to them.
import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { asLines, GitError } from "../git/git.ts";
import { isDirect } from "../util/proxy.ts";
import { downloadPack, type RefChange, uploadPack } from "../git/relay.ts";
import { discover, HttpError, type Server, TRANSFER_TIME } from "../git/smart-http.ts";
import { fetch, isMissingRef, push, type PushOutcome, type Remote } from "../git/transfer.ts";
import type { Services } from "../run/context.ts";
import { OperationalError } from "../util/errors.ts";
import * as messages from "./messages.ts";

/** How far to look below a tip of the mirror that the source does not know. */
const DEPTH = 200;

/** By default git maps whole packs, and keeps a large cache for each thread. */
const LITTLE_MEMORY = `[core]
packedGitLimit = 32m
packedGitWindowSize = 4m
deltaBaseCacheLimit = 32m
bigFileThreshold = 16m
[pack]
threads = 1
windowMemory = 16m
deltaCacheSize = 16m
`;

export interface Known {
  /** Objects that the mirror has, with all that they reach. */
  tips: ReadonlySet<string>;
  /** Those of the tips on whose history a source most likely builds. */
  trunks: readonly string[];
}

async function historyBelow({ workspace, mirror }: Services, tips: string[]): Promise<string[]> {
  if (!tips.length) return [];
  const git = await workspace.repository("sync history");
  await fetch(git, mirror.remote, { wants: tips, depth: DEPTH, filter: "tree:0" });
  return git.lines(["rev-list", "--stdin"], { input: asLines(tips) });
}

/** Tells the source what the mirror has, and passes on the pack of what is missing. */
async function relay(
  services: Services,
  source: Server,
  changes: readonly RefChange[],
  { tips, trunks }: Known,
): Promise<PushOutcome> {
  const file = join((await services.workspace.repository("sync")).dir, "relayed.pack");
  const wants = [...new Set(changes.map(({ to }) => to))];
  const common = await downloadPack(source, { wants, haves: [...tips], final: !tips.size }, file);
  if (common !== "written") {
    // A source that has dropped a rewound tip, or lags behind, still knows older commits.
    const unknown = changes.flatMap(({ from }) => (from && !common.has(from) ? from : []));
    const older = await historyBelow(services, common.size ? unknown : [...unknown, ...trunks]);
    await downloadPack(source, { wants, haves: [...common, ...older], final: true }, file);
  }
  return uploadPack(services.mirror.remote, changes, file).catch((error: unknown) => {
    const denied = error instanceof HttpError && [401, 403, 404].includes(error.status ?? 0);
    throw denied ? new OperationalError(messages.mayNotPush(error.message)) : error;
  });
}

/** Works with any source, at the price of the whole history of the refs that changed. */
async function fetchAndPush(
  { workspace, mirror }: Services,
  source: Remote,
  changes: readonly RefChange[],
): Promise<PushOutcome> {
  const git = await workspace.repository("sync");
  await appendFile(join(git.dir, "config"), LITTLE_MEMORY);
  const options = { negotiate: true, timeLimit: TRANSFER_TIME };
  const wants = changes.map(({ to }) => `${to}:refs/fetched/${to}`);
  await fetch(git, source, { wants, ...options });
  const refspecs = changes.map(({ ref, to }) => `${to}:${ref}`);
  const expect = Object.fromEntries(changes.map(({ ref, from = "" }) => [ref, from]));
  return push(git, mirror.remote, refspecs, { expect, ...options });
}

/**
 * Gives the function that copies changes from one source, to be called inside `Effects.perform`. It
 * relays for as long as that works. Plain git costs far more, so one passing failure is forgiven.
 */
export function copier(services: Services, source: Remote, known: Known) {
  // Only git itself knows its way through a proxy, and other protocols than HTTP.
  let relays = isDirect(source.url) && isDirect(services.mirror.remote.url);
  let forgiven = false;
  return async (changes: readonly RefChange[]): Promise<PushOutcome> => {
    try {
      if (relays) return await relay(services, await discover(source), changes, known);
    } catch (error) {
      if (isMissingRef(error) || !(error instanceof HttpError || error instanceof GitError)) {
        throw error;
      }
      if (error instanceof HttpError && error.isTransient && !forgiven) {
        forgiven = true;
        return { accepted: new Set(), refused: new Map(), detail: error.message };
      }
      relays = false;
      services.report.info(messages.fallingBack(error.message));
    }
    return fetchAndPush(services, source, changes);
  };
}
