import { line, listOf, mailboxes, pattern, section } from "../fields.ts";
import { listSchema } from "./list.ts";
import { trackingFields } from "./upstream.ts";

/** One item of `routes`. */
export const routeSchema = section({
  base: listOf(pattern)
    .optional()
    .describe("The route applies if the base branch matches one of these patterns."),
  paths: listOf(pattern)
    .optional()
    .describe(
      "The route applies if a changed file, or a folder that contains it, matches one of these patterns.",
    ),
  list: listSchema.optional().describe("The list that gets the series instead of the main list."),
  cc: listOf(mailboxes)
    .default([])
    .describe("More recipients, each `Name <address>` or an address."),
  "subject-prefix": line.optional().describe("The prefix to use instead of `mail.subject-prefix`."),
  upstream: section(trackingFields)
    .optional()
    .describe("The branches to track instead of those in the top-level `upstream`."),
}).refine(({ base, paths }) => base ?? paths, "needs `base` or `paths`, to say when it applies");
