import { parseDescription } from "./description.ts";

/** What `Based-On:` names. Quick enough for every open pull request, as few need to be parsed. */
export const basedOnOf = ({ body }: { body: string }): string | undefined =>
  /based-on/i.test(body) ? parseDescription(body).basedOn : undefined;
