// The simple tests that connect an upstream commit with a submitted patch. None needs a diff.
import type { CandidatePair, SeriesQuery, SubmittedVersion, UpstreamCommit } from "./model.ts";
import { commitInMessageId, subjectKey } from "./text.ts";

/** All mails of a version are taken to be sent within this many seconds of the first one. */
export const SEND_DURATION = 600;

/**
 * Whether the commit's author date is a time at which this version was sent. `git am` takes the
 * author date from the mail's Date header.
 */
export const isDatedAtSend = ({ times }: SubmittedVersion, { commit }: UpstreamCommit): boolean =>
  times.some((time) => Math.abs(commit.author.time - time) <= SEND_DURATION);

/** Whether the commit has a Message-ID of the patch, or one that contains the patch's commit ID. */
export const hasMatchingMessageId = ({ patch, candidate }: CandidatePair): boolean =>
  candidate.messageIds.some(
    (id) => patch.messageIds.includes(id) || commitInMessageId(id) === patch.commit.id,
  );

/**
 * Whether the pair matches whatever the diffs say: the upstream commit has the patch's Message-ID,
 * is the submitted commit itself, or was named by a maintainer with `/match`.
 */
export const isCertain = ({ corrections }: SeriesQuery, pair: CandidatePair): boolean =>
  hasMatchingMessageId(pair) ||
  pair.candidate.commit.id === pair.patch.commit.id ||
  pair.candidate.commit.id === corrections?.patches[pair.patch.commit.id]?.twin;

export const hasSameSubject = ({ patch, candidate }: CandidatePair): boolean =>
  subjectKey(patch.commit) === subjectKey(candidate.commit);
