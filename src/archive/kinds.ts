// The table of all kinds of mail source, and the functions that pick from it.
import { oauthLoginOf } from "../mail/oauth/index.ts";
import { hyperKittyLinks } from "./hyperkitty/links.ts";
import { pipermailLinks } from "./pipermail/links.ts";
import { publicInboxLinks } from "./public-inbox/links.ts";
import { sourcehutLinks } from "./sourcehut/links.ts";
import type { ListLocation, MailSource, SourceContext, SourceKind } from "./types.ts";

/**
 * The first row that recognizes a URL is used, so public-inbox, which accepts any URL, stays last.
 * Each row imports its source only when it is opened, because most jobs need only the links.
 */
const SOURCE_KINDS: readonly SourceKind[] = [
  {
    name: "imap",
    async open(context, lists) {
      const { imap } = context.settings;
      // Any one of these shows the intent, so that a forgotten secret gets an error.
      if (!imap || !(imap.host ?? imap.user ?? imap.pass)) return [];
      const { MailboxSource } = await import("./imap/source.ts");
      return [new MailboxSource(imap, { lists, sender: context.sender }, oauthLoginOf(context))];
    },
  },
  {
    name: "hyperkitty",
    links: hyperKittyLinks,
    async open(context, lists) {
      const { HyperKittySource } = await import("./hyperkitty/source.ts");
      return lists.map((list) => new HyperKittySource(context, list));
    },
  },
  {
    name: "pipermail",
    links: pipermailLinks,
    async open(context, lists) {
      const { PipermailSource } = await import("./pipermail/source.ts");
      return lists.map((list) => new PipermailSource(context, list));
    },
  },
  {
    name: "sourcehut",
    links: sourcehutLinks,
    async open(context, lists) {
      const { SourcehutSource } = await import("./sourcehut/source.ts");
      return lists.map((list) => new SourcehutSource(context, list));
    },
  },
  {
    name: "public-inbox",
    links: publicInboxLinks,
    open: async (context, lists) =>
      (await import("./public-inbox/source.ts")).openPublicInboxes(context, lists),
  },
];

const kindNamed = (type: string | undefined) => SOURCE_KINDS.find(({ name }) => name === type);

/** The kind of archive that a URL belongs to. */
export const kindOfUrl = (url: string): SourceKind | undefined =>
  SOURCE_KINDS.find(({ links }) => links?.recognizes(url));

/** The kind of a list's archive. Undefined if the list has no archive. */
export function archiveKindOf(list: Omit<ListLocation, "address">): SourceKind | undefined {
  if (!list.archive) return list["archive-mirror"] ? kindNamed("public-inbox") : undefined;
  return kindNamed(list["archive-type"]) ?? kindOfUrl(list.archive);
}

/** The kind that reads a list's mail. `archive-mirror` is always a copy of a public-inbox. */
const readerOf = (list: ListLocation) =>
  list["archive-mirror"] ? kindNamed("public-inbox") : archiveKindOf(list);

/** Creates every source that is configured. No address may occur twice in `lists`. */
export async function openSources(
  context: SourceContext,
  lists: readonly ListLocation[],
): Promise<MailSource[]> {
  const sources: MailSource[] = [];
  for (const kind of SOURCE_KINDS) {
    const served = kind.links ? lists.filter((list) => readerOf(list) === kind) : lists;
    if (served.length) sources.push(...(await kind.open(context, served)));
  }
  return sources;
}
