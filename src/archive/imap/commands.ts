// The IMAP commands that read the open inbox. `InboxConnection` explains their errors.
import type { ImapFlow, SearchObject } from "imapflow";

/** Returns the UIDs of the matching mails, in rising order. */
export async function search(client: ImapFlow, query: SearchObject): Promise<number[]> {
  const uids = await client.search(query, { uid: true });
  if (!Array.isArray(uids)) throw new Error("it refused to search the inbox");
  return uids;
}

/** Fetches the start of a mail. Undefined if the mail was deleted. */
export async function download(client: ImapFlow, uid: number, maxLength: number) {
  const query = { size: true, source: { maxLength } };
  const row = await client.fetchOne(String(uid), query, { uid: true });
  if (!row || !row.source?.length) return undefined;
  // Some servers only estimate the size, so it is used only if the mail was cut.
  const size = row.source.length < maxLength ? row.source.length : (row.size ?? Infinity);
  return { bytes: row.source, size };
}

/** Fetches the headers of those mails that still exist, in the order of their UIDs. */
export async function fetchHeaders(client: ImapFlow, uids: readonly number[]) {
  const query = { headers: true, flags: true, internalDate: true };
  const rows = await client.fetchAll(uids.join(","), query, { uid: true });
  // The server may add rows that only report a changed flag.
  const byUid = new Map(rows.filter(({ headers }) => headers).map((row) => [row.uid, row]));
  const absent = uids.filter((uid) => !byUid.has(uid));
  // The cursor must not pass a mail that the server has left out, unless that mail was deleted.
  if (absent.length && (await search(client, { uid: absent.join(",") })).length) {
    throw new Error("it did not send the headers of a mail");
  }
  return uids.flatMap((uid) => byUid.get(uid) ?? []);
}
