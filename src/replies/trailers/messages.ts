// What the bot says in response to `/trailers`.
import { code, paragraphs, table } from "../../util/markdown.ts";
import { plural } from "../../util/text.ts";
import type { PatchChange, TrailerPlan } from "./plan.ts";

export const notSubmitted = (): string =>
  `This pull request has not been sent to the list, so no one has given it a trailer. Send it with ${code("/submit")}.`;

export const noneGiven = (): string =>
  `I have seen no Reviewed-by, Acked-by or Tested-by for this series on the list. Try again when a mail with one of them shows here, on this pull request.`;

export const noSource = (): string =>
  "I do not read this list, because no archive or mailbox is set up for it, so I cannot collect trailers. Copy each Reviewed-by, Acked-by or Tested-by from the replies in your inbox into your commit messages.";

export const hasMerges = (): string =>
  `I cannot add trailers to a branch with merge commits. Rebase it, push, and ask again.`;

const bullets = (items: readonly string[]) => items.map((item) => `- ${item}`).join("\n");

/** The result of `/trailers`, as the response reports it. */
export interface TrailersOutcome extends TrailerPlan {
  branch: readonly PatchChange[];
  /** The trailers that were left out because they do not name the writer of their mail. */
  secondHand: readonly string[];
  /**
   * The address of the mail's sender, for each trailer that has another address and so matches by
   * name only. It is empty if it is not known.
   */
  otherSenders: ReadonlyMap<string, string>;
  /**
   * The git commands with which the author gets the amended series. Absent if nothing was added.
   */
  commands?: string;
}

export function offered({
  added,
  outdated,
  secondHand,
  otherSenders,
  branch,
  commands,
}: TrailersOutcome): string {
  const withSender = (trailer: string) => {
    const sender = otherSenders.get(trailer);
    if (sender === undefined) return code(trailer);
    return `${code(trailer)} (**sent from ${sender ? code(sender) : "an unknown address"}**)`;
  };
  const rows = branch.flatMap(({ id, subject }, index) =>
    (added.get(id) ?? []).map((trailer) => [`${index + 1}. ${code(subject)}`, withSender(trailer)]),
  );
  const stale = outdated.map(
    ({ trailer, subject }) =>
      `${withSender(trailer)} for ${subject ? code(subject) : "a version whose patches I cannot find"}`,
  );
  const nothing =
    stale.length || secondHand.length
      ? "I have no trailer to add."
      : "Your commits already have every trailer that was given on the list.";
  return paragraphs(
    commands
      ? paragraphs(
          `Here is your series with ${plural(rows.length, "more trailer")}. Nothing else has changed. To update your branch:`,
          commands,
          table(["Patch", "Added"], rows),
        )
      : nothing,
    stale.length > 0 &&
      `These were given for patches that may have changed since, or were removed. Add a trailer by hand if you are sure that it still applies:\n\n${bullets(stale)}`,
    secondHand.length > 0 &&
      `These name someone other than the mail's writer, so I left them out:\n\n${bullets([...new Set(secondHand)].map(code))}`,
  );
}
