import { address, line, section, text, webUrl } from "../fields.ts";

/** The `list` section. A route can have one too. */
export const listSchema = section({
  address: address.describe("Where patches are sent."),
  name: line.optional().describe("The list's name in the bot's comments. Default: its address."),
  archive: webUrl
    .optional()
    .describe(
      "The URL of the list's public-inbox archive. Comments link to it, and replies are read from it.",
    ),
  "archive-mirror": text
    .optional()
    .describe(
      "A git copy of the archive, which is read instead of it: `owner/name`, or an http or https URL with no login. `{epoch}` is replaced by the epoch's number.",
    ),
});
