// Works out, from a listing of comments, which still lack an outcome and where to list from next.
import type { Bot } from "../github/bot.ts";
import { HOUR, isoTime } from "../util/time.ts";
import { isFromPerson, read } from "./dispatch.ts";
import type { CommentCursor } from "./records.ts";
import { failureKey, keysOf, type PullComment } from "./source.ts";

/** How often the catch-up tries a command that fails. */
export const TRIES = 3;
/** A comment may show in a listing some time after it was written. */
const MARGIN = HOUR;
/** Moving the cursor is a write, so it waits until it saves a request in every later run. */
const PAGE = 100;

export interface UnansweredCommand extends PullComment {
  /** A comment of ours under any of these is its outcome. */
  keys: string[];
  sendsMail: boolean;
  /** By the catch-up. */
  failures: number;
  toldOfFailure: boolean;
  /** The URL of a later comment in which its writer gave the same command again. */
  repeated?: string;
}

export const isWatched = ({ start, before }: CommentCursor, { comment }: PullComment): boolean =>
  comment.createdAt >= start && !before.includes(keysOf(comment).answer);

/** In the order of `listed`. */
export function findMissed(
  listed: readonly PullComment[],
  watch: CommentCursor,
  bot: Bot,
): UnansweredCommand[] {
  const ours = new Map<number, PullComment[]>();
  for (const posted of listed.filter(({ comment }) => bot.wrote(comment))) {
    const { number } = posted.place;
    ours
      .set(number, ours.get(number) ?? [])
      .get(number)
      ?.push(posted);
  }
  const missed: UnansweredCommand[] = [];
  const latest = new Map<string, { url: string; isAnswered: boolean }>();
  for (const posted of listed.toReversed()) {
    const { place, comment } = posted;
    const reading =
      isWatched(watch, posted) && isFromPerson({ bot }, comment) && read(comment.body);
    if (!reading) continue;
    const said = (key: string) => !!ours.get(place.number)?.some((o) => bot.wrote(o.comment, key));
    const { answer, edited, hint } = keysOf(comment);
    const keys = [answer, reading.kind === "command" ? edited : hint];
    const sendsMail = reading.kind === "command" && !!reading.command.sendsMail;
    const toldOfFailure = said(failureKey(answer)) || said(`${answer}:stopped`);

    // Whoever gets no answer tends to ask again, and wants the mails once.
    const thread = comment.kind === "review" ? comment.thread : 0;
    const text = sendsMail && reading.command.hasText ? reading.text : undefined;
    const words = [reading.command.name, text];
    const request = JSON.stringify([place.number, thread, comment.author?.id, words]);
    const twin = sendsMail ? latest.get(request) : undefined;
    // Of two commands that both wait, the second finds the series sent. Nothing stops a second text.
    const repeated = twin && (twin.isAnswered || toldOfFailure || text) ? twin.url : undefined;
    if (sendsMail && !twin?.isAnswered) {
      latest.set(request, { url: comment.url, isAnswered: said(answer) });
    }

    const failures = watch.failures?.[answer] ?? 0;
    if (keys.some(said) || failures >= TRIES) continue;
    missed.push({ ...posted, keys, sendsMail, failures, toldOfFailure, repeated });
  }
  return missed.reverse();
}

export interface CatchUpProgress {
  listed: readonly PullComment[];
  /** Those that still have no outcome, and those of them that failed in this run. */
  left: readonly PullComment[];
  failed: readonly PullComment[];
  /** When the listing began. */
  now: number;
}

export function nextWatch(
  watch: CommentCursor,
  { listed, left, failed, now }: CatchUpProgress,
): CommentCursor {
  const [safe = ""] = [isoTime(now - MARGIN), ...left.map((one) => one.comment.updatedAt)].sort();
  const passed = listed.filter(({ comment }) => comment.updatedAt < safe);
  const moves = passed.length >= PAGE && safe > watch.cursor;
  const gone = new Set(moves ? passed.map(({ comment }) => keysOf(comment).answer) : []);
  const failures = new Map(Object.entries(watch.failures ?? {}).filter(([key]) => !gone.has(key)));
  for (const key of failed.map(({ comment }) => keysOf(comment).answer)) {
    failures.set(key, (failures.get(key) ?? 0) + 1);
  }
  return {
    ...watch,
    cursor: moves ? safe : watch.cursor,
    failures: failures.size ? Object.fromEntries(failures) : undefined,
  };
}
