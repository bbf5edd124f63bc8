// The options of `/submit`, `/resend` and `/preview`.
import type { Account } from "../github/accounts.ts";
import type { Pull } from "../github/pulls.ts";

type SendOption = "when-green" | "on-behalf";

/** Matches a line of these options. A dash also counts, as phones turn two hyphens into one. */
const lineOf = (...options: SendOption[]) =>
  new RegExp(`^(?:[ \\t]*(?:--|[–—])(?:${options.join("|")})(?!\\S))+[ \\t]*$`, "im");

export const SUBMIT_OPTIONS = lineOf("when-green", "on-behalf");
export const ON_BEHALF = lineOf("on-behalf");

/** Whether the text after a command's name has an option. */
export const hasOption = (text: string, option: SendOption): boolean =>
  text.split("\n").some((line) => SUBMIT_OPTIONS.test(line) && line.toLowerCase().includes(option));

/** Returns the commenter if they are not the author, and so send the series on the author's behalf. */
export const senderInPlaceOfAuthor = (pull: Pull, commenter: Account): Account | undefined =>
  pull.author?.id === commenter.id ? undefined : commenter;
