import type { ArchiveLinks } from "../types.ts";

/** The URL of the list's index page, with a slash at its end. `url` may be any page below it. */
export const pipermailBase = (url: string): string =>
  url
    .replace(/[?#].*/, "")
    .replace(/(\/pipermail\/[^/]+)\/.*/, "$1")
    .replace(/\/(?:index\.html)?$/, "") + "/";

/** pipermail numbers its pages with a counter, so no URL follows from a Message-ID or back. */
export const pipermailLinks: ArchiveLinks = {
  recognizes: (url) => /^https?:\/\/[^?#]+\/pipermail\/[^/?#]/i.test(url),
  mailUrl: () => undefined,
  messageIdFromUrl: () => undefined,
};
