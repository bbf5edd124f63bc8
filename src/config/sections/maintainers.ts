import * as z from "zod";
import { line, listOf, section } from "../fields.ts";

const path = line.refine(
  (value) => !/(^|\/)\.\.(\/|$)|\/$|,\s/.test(value),
  "must be the path of a file in the repository, or a pattern; write several as [one, two]",
);

export const maintainersSchema = section({
  file: listOf(path)
    .refine((files) => files.length > 0, "must name at least one file")
    .describe(
      "Paths or patterns, such as `MAINTAINERS` or `\"**/MAINTAINERS\"`, of files on the base branch. They have the format of Linux's MAINTAINERS or of Buildroot's DEVELOPERS.",
    ),
  sections: z
    .enum(["all", "most-specific"])
    .default("all")
    .describe(
      "Which sections of MAINTAINERS count for a changed file: all that match, or only those with the deepest pattern.",
    ),
});
