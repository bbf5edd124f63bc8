import { parseDescription } from "./description.ts";

/**
 * Returns the value of a pull request's `Based-On:` footer. It parses only descriptions that
 * contain those words, so it is cheap to call for every open pull request.
 */
export const basedOnOf = ({ body }: { body: string }): string | undefined =>
  /based-on/i.test(body) ? parseDescription(body).basedOn : undefined;
