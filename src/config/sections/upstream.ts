import * as z from "zod";
import {
  address,
  branch,
  gitSource,
  line,
  listOf,
  pattern,
  repository,
  REPOSITORY_NAME,
  section,
  text,
} from "../fields.ts";

/** The name of a repository on GitHub. For a git URL, the error says what to write instead. */
const upstreamRepository = text.regex(REPOSITORY_NAME, {
  error: ({ input = "" }) => {
    // The URL may hold a password or a token, and the error is shown in public.
    const url = input.replace(/(?<=^https?:\/\/)[^/]*@|(?<=:\/\/[^/:@]*):[^/]*(?=@)/i, "");
    const name = /github\.com[/:]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(url)?.[1];
    if (name)
      return `must have the form owner/name. Write \`${name}\`, and to copy its branches, add \`sync: [{ from: ${name} }]\``;
    if (!gitSource.safeParse(url).success) return "must have the form owner/name";
    return `must have the form owner/name. For a URL, remove this key and add \`sync: [{ from: "${url}" }]\`, so that the mirror's copy is tracked`;
  },
});

/** The keys that the `upstream` section shares with the `upstream` of a route. */
export const trackingFields = {
  repository: upstreamRepository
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
