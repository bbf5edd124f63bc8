// src/archive/pipermail/links.ts
var pipermailBase = (url) => url.replace(/[?#].*/, "").replace(/(\/pipermail\/[^/]+)\/.*/, "$1").replace(/\/(?:index\.html)?$/, "") + "/";
var pipermailLinks = {
  recognizes: (url) => /^https?:\/\/[^?#]+\/pipermail\/[^/?#]/i.test(url),
  mailUrl: () => void 0,
  messageIdFromUrl: () => void 0
};

export {
  pipermailBase,
  pipermailLinks
};
