// Chooses where a version goes, and how its mails name its base branch and its previous version.
import { mailUrl } from "../archive/links.ts";
import {
  allLists,
  type Destination,
  destinationOf,
  findList,
  mainBranchOf,
} from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import type { Pull } from "../github/pulls.ts";
import { type Context, defaultBranchOf } from "../run/context.ts";
import { pathsOf, type Series } from "../series/series.ts";
import { firstMailsOf } from "../series/versions.ts";
import { lastSent, type PullRecord } from "../state/records.ts";

/**
 * Returns the destination of a resend: that of the original, even if the routes have changed since.
 * The exception is a list that is no longer configured, because its address may have been wrong.
 */
function keepDestination(config: Config, current: Destination, record?: PullRecord): Destination {
  const sent = lastSent(record);
  return {
    ...current,
    list: findList([current.list, ...allLists(config)], sent?.list) ?? current.list,
    otherLists: undefined,
    upstreamRoute: sent?.upstreamRoute ?? current.upstreamRoute,
  };
}

/**
 * Links the version before the one that is being sent: by its URL in its list's archive, or else by
 * its Message-ID. Returns undefined if no earlier version was sent from this pull request.
 */
export function previousVersionLink(
  config: Config,
  record: PullRecord | undefined,
  resend: boolean,
) {
  const id = firstMailsOf(record).at(resend ? -2 : -1);
  if (!id) return undefined;
  const sent = record?.sent?.find(({ mails }) => mails[0]?.messageId === id);
  const list = sent ? findList(allLists(config), sent.list) : config.list;
  return (list && mailUrl(list, id)) ?? `<${id}>`;
}

/** Applies the routes to the commits that are being sent. `baseBranch` is absent for the main one. */
export async function chooseDestination(
  context: Context,
  pull: Pull,
  { series, record, resend }: { series: Series; record: PullRecord | undefined; resend: boolean },
): Promise<{ destination: Destination; baseBranch?: string }> {
  const { config } = context;
  // The pull request may have got another base since the version was first sent.
  const sentBase = resend ? record?.baseLabel?.replace(/^[^:]*:/, "") : undefined;
  const base = sentBase ?? pull.base.branch;
  const current = destinationOf(config, base, pathsOf(series));
  const main = mainBranchOf(config) ?? (await defaultBranchOf(context));
  return {
    destination: resend ? keepDestination(config, current, record) : current,
    baseBranch: base === main ? undefined : base,
  };
}
