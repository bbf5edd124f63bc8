import * as z from "zod";
import { line, listOf, pattern, section } from "../fields.ts";

export const mailSchema = section({
  threading: z
    .enum(["shallow", "deep", "none"])
    .default("shallow")
    .describe(
      "A new version is sent as a reply to the first version (`shallow`), to the previous one (`deep`), or as a new thread (`none`).",
    ),
  "subject-prefix": line
    .optional()
    .describe(
      "The prefix of every subject, such as `PATCH net-next` or `[meta-oe][PATCH {base}]`. Text without the word PATCH goes before it. `{base}` is replaced by the base branch, or by nothing for the main branch.",
    ),
  "transfer-encoding": z
    .enum(["auto", "base64"])
    .default("auto")
    .describe(
      "How a body that is not ASCII is sent. Use `base64` if the list adds a footer, as Mailman does: otherwise such a patch no longer applies.",
    ),
  "pause-seconds": z.number().min(0).max(60).default(0).describe("The pause between two mails."),
  "max-bytes": z
    .int()
    .min(1000)
    .default(1_000_000)
    .describe("The largest mail that the list accepts. A series with a larger mail is refused."),
  "max-recipients": z
    .int()
    .min(1)
    .default(200)
    .describe("The most addresses that one command may send to, including the list's."),
  "daily-limit": z
    .int()
    .min(1)
    .optional()
    .describe(
      "The most mails that the bot sends in 24 hours. Keep it below the provider's limit, which is 500 at Gmail.",
    ),
  "daily-limit-per-person": z
    .int()
    .min(1)
    .optional()
    .describe("The most mails that one person's commands send in 24 hours."),
  "min-hours-between-versions": z
    .number()
    .min(0)
    .max(8760)
    .default(0)
    .describe("How long after a version of a series `/submit` refuses the next one."),
  "patch-list": z
    .enum(["shortlog", "series"])
    .default("shortlog")
    .describe("How the cover letter lists the patches: by author, or in series order."),
  "cc-repliers": z
    .boolean()
    .default(true)
    .describe("Add people who reply on the list to the description's `cc:` lines."),
  "never-cc": listOf(pattern)
    .default([])
    .describe("Addresses that `cc-repliers` and `maintainers` never add. `*` matches any text."),
  "ignore-senders": listOf(pattern)
    .default([])
    .describe(
      "Addresses whose mail to the list is never shown on a pull request. `*` matches any text.",
    ),
  "missing-hours": z
    .number()
    .min(0)
    .default(4)
    .describe("How long a sent mail may be missing from the archive before its author is told."),
});
