import * as z from "zod";
import { line, listOf, section } from "./fields.ts";

const levels = z.enum(["error", "warn", "off"]);
const error = (description: string) => levels.default("error").describe(description);
const warn = (description: string) => levels.default("warn").describe(description);
const columns = (defaultWidth: number, description: string) =>
  z.int().min(40).default(defaultWidth).describe(description);

/** Each lint rule, with its default level and what it finds. */
const rules = {
  "too-many-commits": error("A series of more than `max-commits` commits."),
  conflict: error("A conflict with the base branch."),
  merge: error("A merge commit."),
  fixup: error("A subject that starts with `fixup!`, `squash!` or `amend!`."),
  "empty-commit": error("A commit that changes nothing."),
  "noreply-author": error("An author whose address cannot receive mail."),
  "sign-off": error("No `Signed-off-by:` with the author's name or address."),
  "misread-subject": error("A subject that `git am` would shorten, or an empty subject."),
  "misread-body": error(
    "A line that `git am` would read as the start of the patch, or as a header.",
  ),
  "blank-second-line": error("No blank line below the subject."),
  "capital-after-area": error("A capital letter after `area:` in the subject."),
  "long-subject": error("A subject over `max-subject-columns`."),
  "long-line": error("A line of prose over `max-columns`."),
  "link-only-body": error("A body that is only a link."),
  "wide-line": warn("A subject or a line of prose over `wrap-columns`."),
  "submitter-sign-off": warn(
    "Someone else's commit with no sign-off by the submitter. Off if `sign-off` is off.",
  ),
  "review-fixup": warn('A subject such as "Address review comments".'),
  "no-explanation": warn("A body that is empty or has only trailers."),
  "altered-by-am": warn("A name or white space in the message that `git am` would not keep."),
  whitespace: warn("White space errors in the changes, as `git diff --check` finds them."),
};

export const lintSchema = section({
  ...rules,
  "max-commits": z.int().min(1).default(30).describe("The maximum number of commits in a series."),
  "large-series-label": line
    .default("large series")
    .describe("The label that a maintainer adds to let one pull request exceed `max-commits`."),
  "max-subject-columns": columns(80, "The maximum width of a subject."),
  "max-columns": columns(80, "The maximum width of a line of prose."),
  "wrap-columns": columns(76, "The recommended width. The automatic fix wraps prose to it."),
  names: listOf(line)
    .default([])
    .describe(
      "Words that keep their capital after `area:`, in addition to identifiers and common names.",
    ),
  "free-case-areas": listOf(line)
    .default(["l10n"])
    .describe("Areas after which a capital letter is allowed."),
});

export type LintConfig = z.output<typeof lintSchema>;
export type RuleName = keyof typeof rules;
