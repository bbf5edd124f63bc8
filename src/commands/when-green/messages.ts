// What the bot says when the checks that `/submit --when-green` waits for do not start.
import { code } from "../../util/markdown.ts";
import { formatList } from "../../util/text.ts";

export const needsApproval = (names: readonly string[]): string =>
  `A maintainer must approve ${formatList(names.map((name) => code(name)))} before GitHub runs it. The button for that is below the comments of this pull request. Nothing is sent until the checks have passed.`;

export const noCheckAfterMove = (base: string): string =>
  `GitHub did not start the project's CI when I moved this pull request to ${code(base)}. To start it, close this pull request and reopen it, or push again. Then comment \`/submit --when-green\` again. To send without checks, comment \`/submit\`.`;
