// Rules about the commit itself. Changing the commit message cannot fix these problems.
import { isNoreply } from "../../mail/address.ts";
import * as messages from "../messages.ts";
import type { Rule } from "../rule.ts";

export const merge: Rule = {
  name: "merge",
  hidesOtherFindings: true,
  check: ({ commit }) => (commit.parents.length > 1 ? { text: messages.merge } : undefined),
};

export const fixup: Rule = {
  name: "fixup",
  hidesOtherFindings: true,
  check: ({ subject }) =>
    /^(fixup|squash|amend)!/.test(subject) ? { text: messages.fixup } : undefined,
};

export const emptyCommit: Rule = {
  name: "empty-commit",
  hidesOtherFindings: true,
  check: ({ commit, paths }) =>
    commit.parents.length < 2 && !paths.length ? { text: messages.emptyCommit } : undefined,
};

export const noreplyAuthor: Rule = {
  name: "noreply-author",
  check: ({ commit: { author } }) =>
    isNoreply(author.address) ? { text: messages.noreplyAuthor(author.address) } : undefined,
};

export const whitespace: Rule = {
  name: "whitespace",
  check: ({ commit, whitespace: places }) =>
    places.length ? { text: messages.whitespace(commit.id, places) } : undefined,
};
