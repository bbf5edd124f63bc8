import { parseDescription } from "./description.ts";
import type { Footers } from "./fields.ts";

/**
 * Returns what a pull request's `Based-On:` footers name. It parses only descriptions that
 * contain those words, so it is cheap to call for every open pull request.
 */
export const basedOnFooters = ({
  body,
}: {
  body: string;
}): Pick<Footers, "basedOn" | "basedOnMails"> =>
  /based-on/i.test(body) ? parseDescription(body) : {};

/** Returns the branch or the pull request that a `Based-On:` footer names. */
export const basedOnOf = (pull: { body: string }): string | undefined =>
  basedOnFooters(pull).basedOn;
