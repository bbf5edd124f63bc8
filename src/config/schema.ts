import * as z from "zod";
import {
  address,
  branch,
  gitSource,
  line,
  listOf,
  mailboxes,
  pattern,
  repository,
  section,
  text,
  webUrl,
} from "./fields.ts";
import { lintSchema } from "./lint.ts";

const list = section({
  address: address.describe("Where patches are sent."),
  name: line.optional().describe("What comments call the list. Default: its address."),
  archive: webUrl
    .optional()
    .describe("The list's public-inbox. Comments link to it, and replies are read from it."),
  "archive-mirror": text
    .optional()
    .describe(
      "A git mirror of the archive to read in its place: `owner/name`, or an http or https URL with no login. `{epoch}` stands for the epoch's number.",
    ),
});

const tracking = {
  repository: repository
    .optional()
    .describe("Where the maintainer publishes. Default: this repository."),
  branches: listOf(branch)
    .optional()
    .describe("The branches that are tracked, and used as labels. Default: the main branch."),
  closing: listOf(branch)
    .optional()
    .describe("A series that is wholly in one of these is closed. Default: the main branch."),
  topics: repository
    .optional()
    .describe("A repository with one branch for each topic, and `refs/notes/amlog`."),
};

const upstream = section({
  ...tracking,
  "drop-notice-hours": z
    .number()
    .min(0)
    .default(24)
    .describe("How long a series must be gone from a branch before the bot says so."),
  "status-mail": section({
    from: address.describe("The maintainer's address."),
    subject: line.describe("How the subject starts."),
  })
    .optional()
    .describe("The maintainer's regular report on all topics."),
});

const mail = section({
  threading: z
    .enum(["shallow", "deep", "none"])
    .default("shallow")
    .describe("A new version answers the first (`shallow`), the last (`deep`) or nothing."),
  "pause-seconds": z.number().min(0).max(60).default(0).describe("A pause between two mails."),
  "max-bytes": z
    .int()
    .min(1000)
    .default(1_000_000)
    .describe("The largest mail that the list takes. A series with a larger one is refused."),
  "patch-list": z
    .enum(["shortlog", "series"])
    .default("shortlog")
    .describe("How the cover letter lists the patches: by author, or in series order."),
  "cc-repliers": z
    .boolean()
    .default(true)
    .describe("Add those who reply on the list to the description's `cc:` lines."),
  "never-cc": listOf(pattern)
    .default([])
    .describe("Repliers' addresses that are never added that way. `*` matches any text."),
  "missing-hours": z
    .number()
    .min(0)
    .default(4)
    .describe("How long a sent mail may be absent from the archive before its author is told."),
});

const route = section({
  base: listOf(pattern).optional().describe("Applies if the base branch matches one of these."),
  paths: listOf(pattern)
    .optional()
    .describe("Applies if a changed file matches one of these, or lies below one."),
  list: list.optional().describe("Another list, which gets the series in place of the usual one."),
  cc: listOf(mailboxes)
    .default([])
    .describe("More recipients, each `Name <address>` or an address."),
  "subject-prefix": line.optional().describe("Goes before PATCH in the subject."),
  upstream: section(tracking).optional().describe("Other branches to track."),
}).refine(({ base, paths }) => base ?? paths, "needs `base` or `paths`, to say when it applies");

const source = section({
  from: gitSource.describe("`owner/name`, or any git URL."),
  branches: listOf(pattern).optional().describe("The branches to copy. Default: all."),
  prefix: branch.optional().describe("Goes in front of each branch's name in the mirror."),
  tags: z.boolean().default(false).describe("Copy the tags too."),
});

export const configSchema = section({
  list: list.describe("The mailing list."),
  sender: section({
    address: address.describe("The address that mails come from."),
    name: line.default("GitGitGadget").describe('The name after "via" in the From header.'),
  }).describe("The bot's mailbox."),
  "main-branch": branch
    .optional()
    .describe(
      "The project's main branch. Default: the first of `upstream.closing`, else `main` or `master` if tracked, else the default branch.",
    ),
  bot: line.optional().describe("The login that comments, if `token` is an App's: `my-app[bot]`."),
  welcome: text
    .optional()
    .describe("Markdown that replaces the default welcome. `{login}` stands for the author."),
  mail: mail.prefault({}).describe("How mails are written and sent."),
  lint: lintSchema.prefault({}).describe("The checks on commits."),
  routes: listOf(route).default([]).describe("Other handling for some pull requests."),
  upstream: upstream.prefault({}).describe("Where accepted patches appear."),
  sync: listOf(source).default([]).describe("What is copied into the mirror."),
});

export type Config = z.output<typeof configSchema>;
export type ListConfig = Config["list"];
export type RouteConfig = Config["routes"][number];
export type SyncSource = Config["sync"][number];
