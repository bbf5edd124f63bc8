import {
  isAddress,
  parseMailboxes
} from "./mail-address.js";

// src/config/fields.ts
import * as z from "../vendor/zod.js";
var section = (shape) => z.strictObject(shape, {
  error: ({ code }) => code === "unrecognized_keys" ? Object.keys(shape).join(" ") : void 0
});
var listOf = (item) => z.preprocess((value) => Array.isArray(value) ? value : [value], z.array(item));
var text = z.string().trim().min(1, "must not be empty");
var line = text.refine((value) => !new RegExp("\\p{Cc}", "u").test(value), "must be one line");
var address = text.refine(isAddress, "must be one bare address, such as dev@example.org");
var mailboxes = line.refine((value) => {
  const list = parseMailboxes(value);
  return list.mailboxes.length > 0 && !list.unreadable.length;
}, "must be an address, or `Name <address>`");
var REPOSITORY_NAME = /^[\w.-]+\/[\w.-]+$/;
var repository = text.regex(REPOSITORY_NAME, "must have the form owner/name");
var webUrl = text.regex(/^https?:\/\/[^\s/]\S*$/, "must be an http or https URL");
var unquoted = text.refine((value) => !/^[“”„‘]|[“”’]$/.test(value), "has a stray quote");
var branch = unquoted.regex(
  /^(?!-|.*\.\.)[^\s~^:?*[\\,]+$/,
  "must be the name of one branch; write several as [one, two]"
);
var pattern = unquoted.regex(
  /^[^\s,]+$/,
  "must be one pattern; write several as [one, two]"
);
var gitSource = text.regex(
  /^(\w[\w.-]*\/[\w.-]+|[a-z][a-z+]*:\/\/\S+|\w[\w.@-]*:[^\s:]\S*|\/.+)$/,
  "must be owner/name or a git URL"
);

// src/config/lint.ts
import * as z2 from "../vendor/zod.js";
var levels = z2.enum(["error", "warn", "off"]);
var error = (description) => levels.default("error").describe(description);
var warn = (description) => levels.default("warn").describe(description);
var columns = (defaultWidth, description) => z2.int().min(40).default(defaultWidth).describe(description);
var rules = {
  "too-many-commits": error("A series of more than `max-commits` commits."),
  conflict: error("A conflict with the base branch."),
  merge: error("A merge commit."),
  fixup: error("A subject that starts with `fixup!`, `squash!` or `amend!`."),
  "empty-commit": error("A commit that changes nothing."),
  "noreply-author": error("An author whose address cannot receive mail."),
  "sign-off": error("No `Signed-off-by:` with the author's name or address."),
  "misread-subject": error("A subject that `git am` would shorten, or an empty subject."),
  "misread-body": error(
    "A line that `git am` would read as the start of the patch, or as a header."
  ),
  "blank-second-line": error("No blank line below the subject."),
  "capital-after-area": error("A capital letter after `area:` in the subject."),
  "long-subject": error("A subject over `max-subject-columns`."),
  "long-line": error("A line of prose over `max-columns`."),
  "link-only-body": error("A body that is only a link."),
  "wide-line": warn("A subject or a line of prose over `wrap-columns`."),
  "submitter-sign-off": warn(
    "Someone else's commit with no sign-off by the submitter. Off if `sign-off` is off."
  ),
  "review-fixup": warn('A subject such as "Address review comments".'),
  "no-explanation": warn("A body that is empty or has only trailers."),
  "altered-by-am": warn("A name or white space in the message that `git am` would not keep."),
  whitespace: warn("White space errors in the changes, as `git diff --check` finds them.")
};
var lintSchema = section({
  ...rules,
  "max-commits": z2.int().min(1).default(30).describe("The maximum number of commits in a series."),
  "large-series-label": line.default("large series").describe("The label that a maintainer adds to let one pull request exceed `max-commits`."),
  "max-subject-columns": columns(80, "The maximum width of a subject."),
  "max-columns": columns(80, "The maximum width of a line of prose."),
  "wrap-columns": columns(76, "The recommended width. The automatic fix wraps prose to it."),
  names: listOf(line).default([]).describe(
    "Words that keep their capital after `area:`, in addition to identifiers and common names."
  ),
  "free-case-areas": listOf(line).default(["l10n"]).describe("Areas after which a capital letter is allowed.")
});

export {
  section,
  listOf,
  text,
  line,
  address,
  mailboxes,
  REPOSITORY_NAME,
  repository,
  webUrl,
  branch,
  pattern,
  gitSource,
  lintSchema
};
