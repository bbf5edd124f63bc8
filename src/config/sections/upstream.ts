import * as z from "zod";
import { address, branch, line, listOf, pattern, repository, section } from "../fields.ts";

/** The keys that the `upstream` section shares with the `upstream` of a route. */
export const trackingFields = {
  repository: repository
    .optional()
    .describe("The repository that the maintainer pushes to. Default: this repository."),
  branches: listOf(branch)
    .optional()
    .describe("The branches that are tracked, and used as labels. Default: the main branch."),
  closing: listOf(branch)
    .optional()
    .describe(
      "A pull request is closed when all its patches are in one of these branches. Default: the main branch.",
    ),
  topics: repository
    .optional()
    .describe("A repository with one branch for each topic, and `refs/notes/amlog`."),
};

export const upstreamSchema = section({
  ...trackingFields,
  "release-branches": listOf(pattern)
    .optional()
    .describe(
      "Patterns of release branches. A pull request that is based on one is closed when that branch has all its patches. Default: without `topics`, every base branch that is not tracked.",
    ),
  "drop-notice-hours": z
    .number()
    .min(0)
    .default(24)
    .describe(
      "How long a series must be missing from a branch before the bot reports that it was dropped.",
    ),
  "status-mail": section({
    from: address.describe("The maintainer's address."),
    subject: line.describe("The start of the report's subject."),
  })
    .optional()
    .describe("The maintainer's regular report on all topics."),
});
