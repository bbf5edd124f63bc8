import * as z from "zod";
import { defineRecord, type StateKey } from "../state/key.ts";

const texts = z.array(z.string());

/** What a patch became upstream: one commit, or several if it was split. */
const upstreamMatchSchema = z.object({ commits: texts, branches: texts, repository: z.string() });

const branchStatusSchema = z.object({
  /** All of the last version, a part of the series, or all of an earlier version. */
  extent: z.enum(["whole", "part", "earlier"]),
  version: z.number(),
  /** The commit on the branch's own line that brought the last of it in. */
  merge: z.string(),
  /** Set if that commit is a patch itself. */
  direct: z.boolean().optional(),
});

/** Where the last version of a series is. */
export const upstreamStatusSchema = z.object({
  version: z.number(),
  head: z.string(),
  repository: z.string(),
  /** The twin that counts comes first. */
  patches: z.array(
    z.object({
      commit: z.string(),
      subject: z.string(),
      messageId: z.string().optional(),
      twins: z.array(upstreamMatchSchema),
    }),
  ),
  branches: z.record(z.string(), branchStatusSchema),
  topic: z.string().optional(),
});

const trackSchema = z.object({
  standing: upstreamStatusSchema.optional(),
  /** The branches that the author knows the series to be in. */
  told: z
    .record(z.string(), z.object({ whole: z.boolean(), goneSince: z.string().optional() }))
    .optional(),
  /** The keys of the maintainer's changes that were shown. */
  amendments: texts.optional(),
  /** Set while the older program has said all there is to say, so that no comment is needed. */
  quiet: z.boolean().optional(),
  /** Comments that are decided on and not yet known to be posted. */
  news: z.array(z.object({ key: z.string(), body: z.string() })).optional(),
  newsCount: z.number().optional(),
  /** The digest of the status comment as it was last written. */
  shown: z.string().optional(),
  /** The twin that each commit's status links to. */
  linked: z.record(z.string(), z.string()).optional(),
  accepted: z
    .object({
      head: z.string(),
      branch: z.string(),
      commits: texts,
      /** Unix time. None of the commits is older. */
      since: z.number(),
      at: z.string(),
      /** Once set, the pull request is not closed again for this head. */
      closed: z.boolean().optional(),
      release: z.string().optional(),
      /** The digest of releases of which none has it. */
      unreleasedIn: z.string().optional(),
    })
    .optional(),
  /** What maintainers said with `/match`. */
  corrections: z
    .object({
      /** By submitted commit. With no `twin`, the patch has no match. `time` is the twin's. */
      patches: z.record(
        z.string(),
        z.object({ twin: z.string().optional(), time: z.number().optional(), by: z.string() }),
      ),
      /** Upstream commits that were taken for twins by mistake. Holds for later versions too. */
      rejected: texts,
    })
    .optional(),
});

export type UpstreamMatch = z.infer<typeof upstreamMatchSchema>;
export type BranchStatus = z.infer<typeof branchStatusSchema>;
export type UpstreamStatus = z.infer<typeof upstreamStatusSchema>;
export type TrackingRecord = z.infer<typeof trackSchema>;
export type Accepted = NonNullable<TrackingRecord["accepted"]>;
export type Corrections = NonNullable<TrackingRecord["corrections"]>;

export const trackingKey = (url: string): StateKey<TrackingRecord> =>
  defineRecord(`gitgitgadget:upstream:${url}`, trackSchema);

export const followedKey = defineRecord(
  "gitgitgadget:upstream",
  z.object({
    /** The accepted pull requests that are followed on, until their release. */
    pulls: texts,
    /** For each open one, a digest of its standing and of all that led to it, with its `since`. */
    surveyed: z.record(z.string(), z.number()).optional(),
  }),
);

/** What a survey of upstream found out about one pull request. */
export const scanResultSchema = z.object({
  standing: upstreamStatusSchema,
  /** The patches of which the maintainer changed more than trailers. */
  amendments: z.array(
    z.object({
      key: z.string(),
      patch: z.string(),
      commits: texts,
      rangeDiff: z.string().optional(),
    }),
  ),
  /** Unix time. No twin is older. */
  since: z.number(),
});

export type ScanResult = z.infer<typeof scanResultSchema>;
export type Amendment = ScanResult["amendments"][number];
