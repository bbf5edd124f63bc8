import {
  oauthLoginOf
} from "./mail-oauth.js";
import {
  hyperKittyLinks
} from "./archive-hyperkitty-links.js";
import {
  pipermailLinks
} from "./archive-pipermail-links.js";
import {
  sourcehutLinks
} from "./archive-sourcehut-links.js";
import {
  publicInboxLinks
} from "./archive-public-inbox-links.js";

// src/archive/kinds.ts
var SOURCE_KINDS = [
  {
    name: "imap",
    async open(context, lists) {
      const { imap } = context.settings;
      if (!imap || !(imap.host ?? imap.user ?? imap.pass)) return [];
      const { MailboxSource } = await import("./archive-imap-source.lazy.js");
      return [new MailboxSource(imap, { lists, sender: context.sender }, oauthLoginOf(context))];
    }
  },
  {
    name: "hyperkitty",
    links: hyperKittyLinks,
    async open(context, lists) {
      const { HyperKittySource } = await import("./archive-hyperkitty-source.lazy.js");
      return lists.map((list) => new HyperKittySource(context, list));
    }
  },
  {
    name: "pipermail",
    links: pipermailLinks,
    async open(context, lists) {
      const { PipermailSource } = await import("./archive-pipermail-source.lazy.js");
      return lists.map((list) => new PipermailSource(context, list));
    }
  },
  {
    name: "sourcehut",
    links: sourcehutLinks,
    async open(context, lists) {
      const { SourcehutSource } = await import("./archive-sourcehut-source.lazy.js");
      return lists.map((list) => new SourcehutSource(context, list));
    }
  },
  {
    name: "public-inbox",
    links: publicInboxLinks,
    open: async (context, lists) => (await import("./archive-public-inbox-source.lazy.js")).openPublicInboxes(context, lists)
  }
];
var kindNamed = (type) => SOURCE_KINDS.find(({ name }) => name === type);
var kindOfUrl = (url) => SOURCE_KINDS.find(({ links }) => links?.recognizes(url));
function archiveKindOf(list) {
  if (!list.archive) return list["archive-mirror"] ? kindNamed("public-inbox") : void 0;
  return kindNamed(list["archive-type"]) ?? kindOfUrl(list.archive);
}
var readerOf = (list) => list["archive-mirror"] ? kindNamed("public-inbox") : archiveKindOf(list);
async function openSources(context, lists) {
  const sources = [];
  for (const kind of SOURCE_KINDS) {
    const served = kind.links ? lists.filter((list) => readerOf(list) === kind) : lists;
    if (served.length) sources.push(...await kind.open(context, served));
  }
  return sources;
}

export {
  kindOfUrl,
  archiveKindOf,
  openSources
};
