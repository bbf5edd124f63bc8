// Brings objects from a source to the mirror, and asks it to move refs to them.
import { join } from "node:path";
import { asLines } from "../git/git.ts";
import { downloadPack, type RefChange, uploadPack } from "../git/relay.ts";
import { discover, HttpError } from "../git/smart-http.ts";
import { fetch, push, type PushOutcome, type Remote } from "../git/transfer.ts";
import type { Services } from "../run/context.ts";
import { Fault } from "../util/errors.ts";
import * as say from "./messages.ts";

/** How far to look below a tip of the mirror that the source does not know. */
const DEPTH = 200;

export interface Known {
  /** Objects that the mirror has, with all that they reach. */
  tips: ReadonlySet<string>;
  /** Those of the tips on whose history a source most likely builds. */
  trunks: readonly string[];
}

/** Only git itself knows its way through a proxy, and other protocols than HTTP. */
const isDirect = ({ url }: Remote) =>
  /^https?:\/\//i.test(url) &&
  !Object.entries(process.env).some(([name, value]) => value && /^(https?|all)_proxy$/i.test(name));

async function historyBelow({ workspace, mirror }: Services, tips: string[]): Promise<string[]> {
  if (!tips.length) return [];
  const git = await workspace.repository("sync history");
  await fetch(git, mirror.remote, { wants: tips, depth: DEPTH, filter: "tree:0" });
  return git.lines(["rev-list", "--stdin"], { input: asLines(tips) });
}

/** Tells the source what the mirror has, and passes on the pack of what is missing. */
async function relay(
  services: Services,
  source: Remote,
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
    const denied = error instanceof HttpError && [401, 403, 404].includes(error.status);
    throw denied ? new Fault(say.mayNotPush(error.message)) : error;
  });
}

/** Works with any source, at the price of the whole history of the refs that changed. */
async function fetchAndPush(
  { workspace, mirror }: Services,
  source: Remote,
  changes: readonly RefChange[],
): Promise<PushOutcome> {
  const git = await workspace.repository("sync");
  const wants = changes.map(({ to }) => `${to}:refs/fetched/${to}`);
  await fetch(git, source, { wants, negotiate: true });
  const refspecs = changes.map(({ ref, to }) => `${to}:${ref}`);
  const expect = Object.fromEntries(changes.map(({ ref, from = "" }) => [ref, from]));
  return push(git, mirror.remote, refspecs, { expect, negotiate: true });
}

/** Call it inside `Effects.perform`. */
export async function copy(
  services: Services,
  source: Remote,
  changes: readonly RefChange[],
  known: Known,
): Promise<PushOutcome> {
  const direct = isDirect(source) && (await discover(source));
  return direct ? relay(services, direct, changes, known) : fetchAndPush(services, source, changes);
}
