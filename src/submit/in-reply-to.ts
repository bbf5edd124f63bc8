import { hidesMessageId, resolveMailUrl } from "../archive/links.ts";
import { allLists } from "../config/routes.ts";
import type { Config } from "../config/schema.ts";
import { isMessageId } from "../description/index.ts";
import { UserError } from "../util/errors.ts";
import * as messages from "./messages.ts";

/** The Message-ID for an `In-Reply-To:` footer. For some links, only the archive knows it. */
export async function resolveInReplyTo(config: Config, value: string | undefined) {
  if (!value || !hidesMessageId(value)) return value;
  const id = await resolveMailUrl(value, allLists(config));
  if (!id || !isMessageId(id)) throw new UserError(messages.unknownInReplyTo(value));
  return id;
}
