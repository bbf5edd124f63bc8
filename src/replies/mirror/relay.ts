// Shows replies on their pull requests, one after the other.
import picomatch from "picomatch";
import { allLists } from "../../config/routes.ts";
import { addCc } from "../../description/index.ts";
import { nameOf, type Pull } from "../../github/pulls.ts";
import { Reviews } from "../../github/reviews.ts";
import { isNoreply, type Mailbox } from "../../mail/address.ts";
import type { IncomingMail } from "../../mail/incoming/parse.ts";
import { forEach } from "../../run/job.ts";
import { pullSlot } from "../../state/records.ts";
import { Refusal } from "../../util/errors.ts";
import { equalsIgnoringCase } from "../../util/text.ts";
import * as say from "../messages.ts";
import { discussionSlot, type ThreadMail } from "../records.ts";
import { keyOf } from "./ids.ts";
import type { Block } from "./layout.ts";
import { loadMail } from "./load.ts";
import { type Origin, originOf } from "./origin.ts";
import { Patches, type Wanted } from "./patches.ts";
import { planPieces } from "./pieces.ts";
import { Poster } from "./post.ts";
import { inherit, remember } from "./remember.ts";
import { isLockedOut, type Session } from "./session.ts";
import type { Candidate } from "./threading.ts";

/** For how many replies the patches are fetched at once. */
const BATCH = 50;

function extrasOf({ problem, attachments }: IncomingMail): Block[] {
  const patches = attachments.flatMap(({ name, patch }) =>
    patch ? { label: say.attachedPatch(name), text: patch, language: "diff" } : [],
  );
  const others = attachments.filter(({ patch }) => !patch);
  const notes = [problem && say.notShown(problem), others.length && say.attached(others)];
  return [...notes.flatMap((label) => (label ? { label, text: "" } : [])), ...patches];
}

class Relay {
  readonly #patches: Patches;
  readonly #reviews = new Map<Pull, Reviews>();
  /** The replies that are not shown yet. Answers to them wait. */
  readonly #unfinished: Set<string>;

  constructor(
    private readonly session: Session,
    private readonly replies: readonly Candidate[],
  ) {
    this.#patches = new Patches(session.context);
    this.#unfinished = new Set(session.damaged);
  }

  async run(): Promise<Candidate[]> {
    const { context, known } = this.session;
    const numbered = [...this.replies.entries()];
    await forEach(
      context,
      numbered,
      ([, { messageId }]) => `The mail <${messageId}>`,
      async ([index, reply]) => {
        this.#unfinished.add(reply.messageId);
        if (index % BATCH === 0) await this.#prefetch(this.replies.slice(index, index + BATCH));
        await this.#relay(reply);
      },
    );
    return this.replies.filter(({ messageId }) => !known.has(messageId));
  }

  #above({ ancestors }: Candidate): ThreadMail[] {
    const mails = ancestors.flatMap((id) => this.session.known.get(id) ?? []);
    const url = mails.findLast(({ pullRequestURL }) => pullRequestURL)?.pullRequestURL;
    return mails.filter(({ pullRequestURL }) => url && pullRequestURL === url);
  }

  async #prefetch(replies: readonly Candidate[]): Promise<void> {
    const { context, pulls } = this.session;
    const parents = replies.flatMap(
      (reply) => (!reply.lockedOut && this.#above(reply).at(-1)) || [],
    );
    const urls = [...new Set(parents.flatMap(({ pullRequestURL }) => pullRequestURL ?? []))];
    await Promise.allSettled([
      context.state.prefetch(urls.flatMap((url) => [pullSlot(url), discussionSlot(url)])),
      ...urls.map((url) => pulls.get(url)),
    ]);
    const wanted: Wanted[] = [];
    for (const { pullRequestURL = "", originalCommit: commit } of parents) {
      const pull = await pulls.get(pullRequestURL).catch(() => undefined);
      if (commit && typeof pull === "object") wanted.push({ pull, commit });
    }
    await this.#patches.prefetch(wanted);
  }

  async #relay(reply: Candidate): Promise<void> {
    const { context, known, pulls } = this.session;
    const parent = reply.ancestors.findLast((id) => known.has(id) || this.#unfinished.has(id));
    if (parent && !known.has(parent)) return;
    const above = this.#above(reply);
    const url = above.at(-1)?.pullRequestURL ?? "";
    if (reply.isOwn) return inherit(this.session, reply, above);
    const pull = await pulls.get(url);
    if (pull === "deleted") {
      context.report.warn(say.pullDeleted(reply.messageId, url));
      return inherit(this.session, reply, above);
    }
    if (pull === "not served") return context.report.warn(say.notServed(reply.messageId, url));
    try {
      if (!(pull.locked && reply.lockedOut)) return await this.#show(reply, pull, above);
    } catch (error) {
      if (!isLockedOut(error, pull)) throw error;
      reply.lockedOut = true;
    }
    context.report.warn(say.pullLocked(reply.messageId, nameOf(pull)));
  }

  async #show(reply: Candidate, pull: Pull, above: readonly ThreadMail[]): Promise<void> {
    const { context, lists } = this.session;
    const { state, comments, bot, report } = context;
    const list = lists.get(reply.list);
    const [mail, record] = await Promise.all([
      loadMail(list, reply),
      state.get(pullSlot(pull.url)),
      // A damaged record has to stop this mail now, and not all of them at the end.
      state.get(discussionSlot(pull.url)),
    ]);
    if (mail.problem) report.warn(say.unreadable(reply.messageId, mail.problem));
    const origin: Origin = originOf(above, mail.subject, record);
    const { commit } = origin;
    const patch = commit && mail.text ? await this.#patches.get({ pull, commit }) : undefined;
    const pieces = planPieces(mail.text, above, patch);

    const reviews = this.#reviews.get(pull) ?? new Reviews(bot, pull);
    this.#reviews.set(pull, reviews);
    const source = { list: list?.config ?? { address: reply.list }, messageId: reply.messageId };
    const shown = await new Poster(pull, comments, reviews, {
      key: keyOf("mail", reply.messageId),
      commit,
      heads: say.heads(source, mail, origin, patch?.message.split("\n", 1)[0]),
      pieces,
      extras: extrasOf(mail),
    }).post();
    await this.#addWriter(pull, mail.from);
    remember(this.session, { reply, url: pull.url, mail, origin, pieces, shown });
    report.count("mirrored");
  }

  async #addWriter(pull: Pull, writer: Mailbox): Promise<void> {
    const { config, report } = this.session.context;
    const { address } = writer;
    const ours = [config.sender, ...allLists(config)];
    const patterns = { bash: true, dot: true, nocase: true, nonegate: true };
    const isBarred =
      !address ||
      isNoreply(address) ||
      ours.some((own) => equalsIgnoringCase(own.address, address)) ||
      picomatch.isMatch(address, config.mail["never-cc"], patterns);
    if (isBarred || !config.mail["cc-repliers"] || !pull.open) return;
    try {
      await addCc(pull, [writer]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      report.warn(`${address} was not added to ${nameOf(pull)}: ${error.message}`);
    }
  }
}

/** Gives the replies that are left for a later run. */
export const relayReplies = (session: Session, replies: readonly Candidate[]) =>
  new Relay(session, replies).run();
