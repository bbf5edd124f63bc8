// The mail source for a public-inbox, which is read with git.
import { OperationalError } from "../../util/errors.ts";
import { DAY, isoTime } from "../../util/time.ts";
import {
  FIDELITY,
  type ListLocation,
  type MailSource,
  type RawMail,
  type ReadRequest,
  type ReadResult,
  type SourceContext,
} from "../types.ts";
import type { InboxLocation } from "./epochs.ts";
import { InboxHistory, type InboxStartPoint } from "./history.ts";
import {
  type HandOverCursor,
  type InboxCursor,
  inboxCursorSchema,
  type InboxLocator,
  inboxLocatorSchema,
  inboxSourceId,
} from "./stored.ts";

type InboxRequest = ReadRequest<InboxCursor | HandOverCursor, InboxLocator>;

/**
 * Where to start again if the history was rewritten and the cursor's commit is gone. The locators
 * of the queued mails are invalid then too, so reading starts at the oldest of them.
 */
function restartPoint(cursor: InboxCursor, queued: InboxRequest["queued"]): InboxStartPoint {
  const [oldest] = queued.toSorted((a, b) => a.seenAt.localeCompare(b.seenAt));
  const time = Math.min(Date.parse(cursor.readAt), Date.parse(oldest?.seenAt ?? cursor.readAt));
  return { blob: oldest?.locator.blob ?? cursor.blob, time: time - DAY };
}

class PublicInboxSource implements MailSource<InboxCursor | HandOverCursor, InboxLocator> {
  readonly id: string;
  readonly title: string;
  readonly lists: readonly [string];
  readonly fidelity = FIDELITY.publicCopy;
  readonly showsOwnMail = true;
  readonly schemas = { cursor: inboxCursorSchema, locator: inboxLocatorSchema };
  readonly remedy =
    "Use the URL of the inbox's front page. If it blocks git, set `archive-mirror`.";

  constructor(
    address: string,
    private readonly history: InboxHistory,
  ) {
    this.lists = [address.toLowerCase()];
    this.id = inboxSourceId(this.lists[0]);
    this.title = `The archive of ${address}`;
  }

  async read(request: InboxRequest): Promise<ReadResult<InboxCursor, InboxLocator>> {
    const { cursor, queued } = request;
    const [list] = this.lists;
    const isHandOver = cursor !== undefined && "handedOverAt" in cursor;
    const own = isHandOver ? cursor.own : cursor;
    const from = isHandOver
      ? { commit: cursor.handedOverAt, epoch: own?.epoch, blob: undefined }
      : own;

    const { mails, removed, end, complete } = await this.history.readAfter(from, async () =>
      own ? restartPoint(own, queued) : request.findStart(list),
    );

    const last = mails.at(-1);
    const readAt = isoTime(complete ? Date.now() : Math.min(last?.time ?? 0, Date.now()));
    const hasMoved = end !== undefined && end.commit !== from?.commit;
    return {
      mails: mails.map((mail) => ({ ...mail, list })),
      removed: queued.filter((mail) => removed.has(mail.locator.blob)).map((m) => m.messageId),
      cursor: hasMoved ? { ...end, blob: last?.locator.blob ?? from?.blob, readAt } : undefined,
      hasGap: isHandOver || !complete,
    };
  }

  load(locator: InboxLocator): Promise<RawMail | undefined> {
    return this.history.load(locator);
  }

  async check(): Promise<void> {
    await this.history.readAfter(undefined, () => Promise.resolve(undefined));
  }
}

/** Where git reads a list's inbox: from the copy in `archive-mirror` if there is one. */
function locateInbox(context: SourceContext, list: ListLocation): InboxLocation {
  const copy = list["archive-mirror"];
  if (!copy) return { inbox: list.archive ?? "" };
  const { url, token } = context.remoteFor(copy.replaceAll("{epoch}", "0"));
  if (!/^https?:\/\/[^/@]+(?:\/|$)/.test(url)) {
    throw new OperationalError(
      "`archive-mirror` must be owner/name, or an http or https URL with no login.",
    );
  }
  // Only "owner/name" gets a token. Its URL is built again so that it keeps `{epoch}`.
  if (token) return { copy: { url: `${context.settings.serverUrl}/${copy}.git`, token } };
  return { copy: { url: copy } };
}

/** Creates one source for each list. */
export function openPublicInboxes(
  context: SourceContext,
  lists: readonly ListLocation[],
): MailSource[] {
  return lists.map((list, index) => {
    const history = new InboxHistory(String(index), locateInbox(context, list), context.workspace);
    return new PublicInboxSource(list.address, history);
  });
}
