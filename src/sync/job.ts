import { mainBranchOf } from "../config/routes.ts";
import { trackedBranches } from "../config/tracked.ts";
import { basedOnOf } from "../description/based-on.ts";
import type { Git } from "../git/git.ts";
import type { RefChange } from "../git/send-pack.ts";
import { listRefs, push } from "../git/transfer.ts";
import { listOpenPulls, formatPullRef } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { processEach, type Job } from "../run/job.ts";
import { OperationalError } from "../util/errors.ts";
import { equalsIgnoringCase } from "../util/text.ts";
import { createCopier } from "./copy.ts";
import { type RefUpdate, type MirrorAccess, deliver } from "./deliver.ts";
import * as messages from "./messages.ts";
import { HEADS, planSync, type Refs } from "./plan.ts";
import { kindsFor, readSource, type RemoteSource, sourcesOf } from "./sources.ts";

const refsOf = (changes: readonly RefUpdate[]) => changes.map(({ ref }) => ref);

/** Pushes ref updates with `send`, and reports those that failed. Returns those that succeeded. */
async function applyUpdates<C extends RefUpdate>(
  context: Context,
  what: string,
  changes: readonly C[],
  send: MirrorAccess<C>["send"],
): Promise<C[]> {
  const { effects, report, deadline } = context;
  const mirrorAccess = { send, listRefs: () => listMirror(context), deadline };
  const results = await effects.perform(`ask the mirror to ${what}`, () =>
    deliver(mirrorAccess, changes),
  );
  if (!results) return [];
  if (results.movedByOthers.length)
    report.info(messages.movedMeanwhile(refsOf(results.movedByOthers)));
  if (results.vanished.length) report.warn(messages.vanished(refsOf(results.vanished)));
  for (const [reason, refs] of results.refused) {
    report.fail(new OperationalError(messages.refused(refs, reason)));
    report.count("refused", refs.length);
  }
  return results.done;
}

const syncRepository = ({ workspace }: Context): Promise<Git> => workspace.repository("sync");

const listMirror = async (context: Context): Promise<Refs> =>
  listRefs(await syncRepository(context), context.mirror.remote, kindsFor(context.config.sync));

/**
 * Filters out the branches that an open pull request needs. Deleting its base or head would close
 * it.
 */
async function withoutNeeded({ mirror, report }: Context, gone: string[]): Promise<string[]> {
  const needed = new Map<string | undefined, string>();
  for (const pull of await listOpenPulls(mirror)) {
    const isHere = equalsIgnoringCase(pull.head.repository ?? "", mirror.name);
    const head = isHere ? pull.head.branch : undefined;
    for (const branch of [pull.base.branch, basedOnOf(pull), head]) {
      needed.set(branch, formatPullRef(pull));
    }
  }
  return gone.filter((branch) => {
    const pull = needed.get(branch);
    if (pull) report.info(messages.neededKept(branch, pull));
    return !pull;
  });
}

/**
 * Deletes the mirror's branches that their source no longer has, unless a pull request needs them.
 */
async function deleteBranches(context: Context, gone: string[], refs: Refs): Promise<void> {
  const unneeded = gone.length ? await withoutNeeded(context, gone) : [];
  const changes = unneeded.map((name) => ({
    ref: HEADS + name,
    from: refs.get(HEADS + name) ?? "",
  }));
  if (!changes.length) return;
  const done = await applyUpdates(
    context,
    `delete ${messages.refList(refsOf(changes))}`,
    changes,
    async (batch) => {
      const expect = Object.fromEntries(batch.map(({ ref, from }) => [ref, from]));
      const refspecs = batch.map(({ ref }) => `:${ref}`);
      return push(await syncRepository(context), context.mirror.remote, refspecs, { expect });
    },
  );
  context.report.count("deleted", done.length);
}

/**
 * Copies the planned changes from each source to the mirror. `refs` are the mirror's current refs.
 */
async function copyAll(context: Context, changes: Map<RemoteSource, RefChange[]>, refs: Refs) {
  // For an annotated tag, use its `^{}` entry, which has the ID of the commit.
  const peeled = [...refs].filter(([ref]) => !refs.has(`${ref}^{}`));
  const tips = new Set(peeled.map(([, id]) => id));
  const main = [mainBranchOf(context.config), await defaultBranchOf(context)];
  const trunks = main.flatMap((branch) => refs.get(HEADS + (branch ?? "")) ?? []);
  await processEach(
    context,
    [...changes],
    ([{ name }]) => name,
    async ([{ name, remote }, all]) => {
      const what = `take ${messages.refList(refsOf(all))} from ${name}`;
      const done = await applyUpdates(
        context,
        what,
        all,
        createCopier(context, remote, { tips, trunks }),
      );
      for (const { ref, to } of done) if (ref.startsWith(HEADS)) tips.add(to);
      context.report.count("updated", done.length);
    },
  );
}

/** The job that copies branches and tags from the configured sources to the mirror. */
/** Compares the refs of the sources with the mirror's, and moves those that differ. */
async function syncRefs(context: Context): Promise<void> {
  const { config, report } = context;
  const named = sourcesOf(context);
  // List the mirror before the sources. A ref is updated only if it still has the listed value,
  // so a slow run cannot undo the work of a newer one.
  const [refs, defaultBranch] = await Promise.all([listMirror(context), defaultBranchOf(context)]);
  const git = await syncRepository(context);
  const sources = await Promise.all(named.map((source) => readSource(context, git, source)));
  const tracked = trackedBranches(config);
  const { changes, gone, warnings } = planSync(sources, { refs, defaultBranch, tracked });
  for (const warning of warnings) report.warn(warning);
  if (!changes.size && !gone.length) report.info(messages.upToDate);

  // Delete first, because git cannot create the branch `a/b` while the branch `a` exists.
  await deleteBranches(context, gone, refs).catch((error: unknown) => {
    report.fail(error, "Deleting branches");
  });
  await copyAll(context, changes, refs);
}

export const job: Job = {
  name: "sync-upstream",
  outputs: { updated: 0, deleted: 0, refused: 0 },
  priority: () => "background",

  async run(context) {
    const { config, report, settings } = context;
    const { clientId, privateKey = "" } = settings.syncApp;
    if (!config.sync.length) {
      report.info(messages.nothingConfigured);
    } else if (clientId) {
      const { runAsApp } = await import("./as-app.ts");
      await runAsApp(context, { clientId, privateKey }, syncRefs);
    } else {
      await syncRefs(context);
    }
  },
};
