import * as z from "zod";
import { ARCHIVE_TYPES } from "../../archive/types.ts";
import { address, line, listOf, section, text, webUrl } from "../fields.ts";

/** The `list` section. A route can have one too. */
export const listSchema = section({
  address: address.describe("Where patches are sent."),
  aliases: listOf(address)
    .optional()
    .describe(
      "Other addresses of the same list. They get no copy of a mail that goes to the list.",
    ),
  name: line.optional().describe("The list's name in the bot's comments. Default: its address."),
  archive: webUrl
    .optional()
    .describe("The URL of the list's archive. Comments link to it, and replies are read from it."),
  "archive-type": z
    .enum(ARCHIVE_TYPES)
    .optional()
    .describe("The archive's software. Default: what its URL shows, or else `public-inbox`."),
  "archive-mirror": text
    .optional()
    .describe(
      "A git copy of the list's public-inbox, which is read instead of `archive`: `owner/name`, or an http or https URL with no login. `{epoch}` is replaced by the epoch's number.",
    ),
  "hold-above-kb": z
    .int()
    .min(1)
    .optional()
    .describe(
      "The size above which the list holds a mail for its moderator. Authors are warned before they send. Mailman's default is 40.",
    ),
  "hold-at-recipients": z
    .int()
    .min(2)
    .optional()
    .describe(
      "The number of addresses in To and Cc at which the list holds a mail for its moderator. Authors are warned before they send. Mailman's default is 10.",
    ),
});
