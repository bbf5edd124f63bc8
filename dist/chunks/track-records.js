import {
  defineRecord
} from "./github-bot.js";

// src/track/records.ts
import * as z from "../vendor/zod.js";
var texts = z.array(z.string());
var upstreamMatchSchema = z.object({ commits: texts, branches: texts, repository: z.string() });
var branchStatusSchema = z.object({
  /**
   * "whole" is all of the last version, "earlier" is all of an earlier version, and "part" is only
   * some patches of `version`.
   */
  extent: z.enum(["whole", "part", "earlier"]),
  version: z.number(),
  /** The commit in the branch's first-parent history that brought in the newest of the patches. */
  merge: z.string(),
  /** True if `merge` is itself one of the patches, which were applied without a merge. */
  direct: z.boolean().optional()
});
var upstreamStatusSchema = z.object({
  version: z.number(),
  head: z.string(),
  repository: z.string(),
  /** The patches, in order. `twins` lists a patch's upstream matches, best first. */
  patches: z.array(
    z.object({
      commit: z.string(),
      subject: z.string(),
      messageId: z.string().optional(),
      twins: z.array(upstreamMatchSchema)
    })
  ),
  /** The tracked branches that contain any of the series, by name. */
  branches: z.record(z.string(), branchStatusSchema),
  /** The name of the maintainer's topic branch for the series. */
  topic: z.string().optional(),
  /** The earlier version whose commit messages upstream has, if the last version changed them. */
  messagesOf: z.number().optional()
});
var trackingRecordSchema = z.object({
  /** The upstream status that the last scan found. */
  standing: upstreamStatusSchema.optional(),
  /**
   * The branches that the author was told contain the series. `whole` is false if only a part was
   * announced. `goneSince` is when the series left the branch, until that drop is announced.
   */
  told: z.record(z.string(), z.object({ whole: z.boolean(), goneSince: z.string().optional() })).optional(),
  /** The keys (see `amendmentKey`) of the maintainer's changes that need no further report. */
  amendments: texts.optional(),
  /**
   * True while there is nothing to add to what legacy GitGitGadget reported. No status comment is
   * posted during that time.
   */
  quiet: z.boolean().optional(),
  /** True while a closing branch has some patches of the series, and none has all of them. */
  partlyApplied: z.boolean().optional(),
  /** The queue of comments to post. `key` is the idempotency key that prevents a second copy. */
  news: z.array(z.object({ key: z.string(), body: z.string() })).optional(),
  /** How many comments were ever queued. It makes each key unique, even if a text repeats. */
  newsCount: z.number().optional(),
  /** The hash of the status comment as it was last written. */
  shown: z.string().optional(),
  /** For each submitted commit, the upstream commit that its commit status links to. */
  linked: z.record(z.string(), z.string()).optional(),
  /** Set when the version with this `head` reached the closing `branch`, as these `commits`. */
  accepted: z.object({
    head: z.string(),
    branch: z.string(),
    commits: texts,
    /** A time, in Unix seconds, before which none of the commits was made. */
    since: z.number(),
    /** When the acceptance was first seen, as an ISO time. */
    at: z.string(),
    /** True once the pull request was closed. If it is reopened with this head, it stays open. */
    closed: z.boolean().optional(),
    /** The tag of the first release that contains the series. */
    release: z.string().optional(),
    /**
     * The hash of the release tags that were last searched. None of them contained the series.
     */
    unreleasedIn: z.string().optional()
  }).optional(),
  /** The corrections that maintainers made with `/match`. */
  corrections: z.object({
    /**
     * By submitted commit ID. `twin` is the upstream commit that the maintainer `by` named, and
     * `time` is its commit time. Without `twin`, the patch has no match.
     */
    patches: z.record(
      z.string(),
      z.object({ twin: z.string().optional(), time: z.number().optional(), by: z.string() })
    ),
    /** Upstream commits that were matched by mistake. Later versions do not match them either. */
    rejected: texts
  }).optional()
});
var trackingKey = (url) => defineRecord(`gitgitgadget:upstream:${url}`, trackingRecordSchema);
var followedKey = defineRecord(
  "gitgitgadget:upstream",
  z.object({
    /** The URLs of the accepted pull requests that are followed until their release. */
    pulls: texts,
    /**
     * A cache of the scans of open pull requests: maps `scanCacheKey` to the scan's `since`. If a
     * key is present, the stored upstream status is still correct.
     */
    surveyed: z.record(z.string(), z.number()).optional()
  })
);
var scanResultSchema = z.object({
  standing: upstreamStatusSchema,
  /** The patches in which the maintainer changed more than trailers. */
  amendments: z.array(
    z.object({
      key: z.string(),
      patch: z.string(),
      commits: texts,
      rangeDiff: z.string().optional()
    })
  ),
  /** Set if a closing branch has an earlier version or a part, and the series is not based on it. */
  remainder: z.object({
    branch: z.string(),
    /** The lines that the last version changes and the branch lacks, if an earlier one is there. */
    lines: z.string().optional()
  }).optional(),
  /** How far back the scan searched, in Unix seconds. No matched commit is older. */
  since: z.number()
});

export {
  trackingKey,
  followedKey,
  scanResultSchema
};
