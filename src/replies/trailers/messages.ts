import { code, paragraphs, table } from "../../util/markdown.ts";
import { plural } from "../../util/text.ts";
import type { PatchChange, TrailerPlan } from "./plan.ts";

export const notSubmitted = (): string =>
  `This pull request has not been sent to the list, so no one has given it a trailer. Send it with ${code("/submit")}.`;

export const noneGiven = (): string =>
  `I have seen no Reviewed-by, Acked-by or Tested-by for this series on the list. Ask again once the mail that gives one shows here.`;

export const hasMerges = (): string =>
  `I cannot add trailers to a branch with merge commits. Rebase it, push, and ask again.`;

const bullets = (items: readonly string[]) => items.map((item) => `- ${item}`).join("\n");

export interface Outcome extends TrailerPlan {
  branch: readonly PatchChange[];
  /** Those that someone wrote in another's name. */
  secondHand: readonly string[];
  /** How to take the amended series over. Absent if there is none. */
  commands?: string;
}

export function offered({ added, outdated, secondHand, branch, commands }: Outcome): string {
  const rows = branch.flatMap(({ id, subject }, index) =>
    (added.get(id) ?? []).map((trailer) => [`${index + 1}. ${code(subject)}`, code(trailer)]),
  );
  const stale = outdated.map(
    ({ trailer, subject }) =>
      `${code(trailer)} for ${subject ? code(subject) : "a version whose patches I cannot find"}`,
  );
  const nothing =
    stale.length || secondHand.length
      ? "I have no trailer to add."
      : "Your commits already have every trailer that was given on the list.";
  return paragraphs(
    commands
      ? paragraphs(
          `Here is your series with ${plural(rows.length, "more trailer")}. Nothing else has changed. To take it:`,
          commands,
          table(["Patch", "Added"], rows),
        )
      : nothing,
    stale.length > 0 &&
      `These were given for patches that may have changed since, or are gone. Add one by hand if you are sure that it still holds:\n\n${bullets(stale)}`,
    secondHand.length > 0 &&
      `These name someone else than the mail's writer, so I left them out:\n\n${bullets([...new Set(secondHand)].map(code))}`,
  );
}
