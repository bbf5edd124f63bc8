// src/archive/types.ts
var ARCHIVE_TYPES = ["public-inbox", "hyperkitty", "pipermail", "sourcehut"];
var FIDELITY = {
  /** The mail was rebuilt, and lacks headers such as To and Cc. */
  rebuilt: 1,
  /** The mail is as the list sent it to a subscriber. */
  subscriberCopy: 2,
  /** The mail is whole, and comes from a public archive. */
  publicCopy: 3
};

export {
  ARCHIVE_TYPES,
  FIDELITY
};
