// The top level of the configuration. The sections are defined in sections/ and lint.ts.
import * as z from "zod";
import { address, branch, line, listOf, section, text } from "./fields.ts";
import { lintSchema } from "./lint.ts";
import { listSchema } from "./sections/list.ts";
import { mailSchema } from "./sections/mail.ts";
import { patchworkSchema } from "./sections/patchwork.ts";
import { maintainersSchema } from "./sections/maintainers.ts";
import { routeSchema } from "./sections/routes.ts";
import { syncSourceSchema } from "./sections/sync.ts";
import { upstreamSchema } from "./sections/upstream.ts";

export const configSchema = section({
  list: listSchema.describe("The mailing list."),
  sender: section({
    address: address.describe("The address that mails come from."),
    name: line.default("GitGitGadget").describe('The name after "via" in the From header.'),
  }).describe("The bot's mailbox."),
  "main-branch": branch
    .optional()
    .describe(
      "The project's main branch. Default: the first of `upstream.closing`, else `main` or `master` if tracked, else the default branch.",
    ),
  bot: line
    .optional()
    .describe("The bot's login, such as `my-app[bot]`. Set it if `token` belongs to a GitHub App."),
  welcome: text
    .optional()
    .describe(
      "Markdown that replaces the default welcome. `{login}` is replaced by the author's login.",
    ),
  paused: z
    .union([z.boolean(), text], "must be true, false, or the reason as text")
    .refine(
      (value) => !/^(false|no|off)$/i.test(String(value || "")),
      "must be `false`, without quotes, to let mail go",
    )
    .default(false)
    .describe(
      "`true`, or the reason as text, stops all mail. Commands that would send are refused, and nothing is kept for later.",
    ),
  permissions: section({
    "who-may-allow": z
      .enum(["permitted", "maintainers"])
      .default("permitted")
      .describe("Who may use `/allow`: every permitted user, or only those with write access."),
  })
    .prefault({})
    .describe("Who may use the bot."),
  mail: mailSchema.prefault({}).describe("How mails are written and sent."),
  lint: lintSchema.prefault({}).describe("The checks on commits."),
  maintainers: maintainersSchema
    .optional()
    .describe("The files that say who gets a copy of each patch."),
  routes: listOf(routeSchema)
    .default([])
    .describe("Different settings for some pull requests, by base branch or changed files."),
  upstream: upstreamSchema.prefault({}).describe("Where accepted patches appear."),
  patchwork: patchworkSchema
    .optional()
    .describe("The project's Patchwork, whose states and checks are shown on pull requests."),
  overview: z
    .boolean("must be true or false")
    .default(false)
    .describe("Keep one issue in the mirror that shows every open series, and whose turn it is."),
  sync: listOf(syncSourceSchema)
    .default([])
    .describe("The repositories whose branches and tags are copied into the mirror."),
});

export type Config = z.output<typeof configSchema>;
export type ListConfig = Config["list"];
export type RouteConfig = Config["routes"][number];
export type SyncSource = Config["sync"][number];
