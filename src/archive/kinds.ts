// The table of all kinds of mail source, and the functions that pick from it.
import { publicInboxLinks } from "./public-inbox/links.ts";
import type { ListLocation, MailSource, SourceContext, SourceKind } from "./types.ts";

/**
 * The first row that recognizes a URL is used, so public-inbox, which accepts any URL, stays last.
 * Each row imports its source only when it is opened, because most jobs need only the links.
 */
const SOURCE_KINDS: readonly SourceKind[] = [
  {
    name: "imap",
    async open({ settings }, lists) {
      const { imap } = settings;
      // Any one of these shows the intent, so that a forgotten secret gets an error.
      if (!imap || !(imap.host ?? imap.user ?? imap.pass)) return [];
      const { MailboxSource } = await import("./imap/source.ts");
      const addresses = lists.map(({ address }) => address.toLowerCase());
      return [new MailboxSource(imap, addresses)];
    },
  },
  {
    name: "public-inbox",
    links: publicInboxLinks,
    open: async (context, lists) =>
      (await import("./public-inbox/source.ts")).openPublicInboxes(context, lists),
  },
];

/** The kind of archive that a URL belongs to. */
export const kindOfUrl = (url: string): SourceKind | undefined =>
  SOURCE_KINDS.find(({ links }) => links?.recognizes(url));

/** The kind of a list's archive. Undefined if the list has no archive. */
export function archiveKindOf(list: Omit<ListLocation, "address">): SourceKind | undefined {
  const url = list.archive ?? list["archive-mirror"];
  return url ? kindOfUrl(url) : undefined;
}

/** Creates every source that is configured. No address may occur twice in `lists`. */
export async function openSources(
  context: SourceContext,
  lists: readonly ListLocation[],
): Promise<MailSource[]> {
  const sources: MailSource[] = [];
  for (const kind of SOURCE_KINDS) {
    const served = kind.links ? lists.filter((list) => archiveKindOf(list) === kind) : lists;
    if (served.length) sources.push(...(await kind.open(context, served)));
  }
  return sources;
}
