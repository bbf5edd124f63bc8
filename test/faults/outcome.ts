// All that people and later runs can see of a sandbox, in a form that two sandboxes can share.
import type { Sandbox } from "../../sandbox/sandbox.ts";

/** A comment that says that a run failed, or how far it got: the one trace that a fault may leave. */
const FAILURE_COMMENT = /<!-- gitgitgadget \S+:(failed|\w+-sent) -->$/;
/** Fields of the state that tell how the work went, not what came of it. */
const BOOKKEEPING = new Set(["retries", "error", "failures", "sentLateAt"]);

/** Replaces what differs between two plays of one scene: ports, times, serial numbers and IDs. */
function neutralizer({ forge, mirror, upstream, topics }: Sandbox) {
  const subjects = new Map(
    [mirror, upstream, topics]
      .flatMap(({ git }) => git.lines(["log", "--all", "--format=%H %s"]))
      .map((line) => [line.slice(0, 7), line.slice(41)]),
  );
  const written = forge.pulls.flatMap((p) => [...p.comments, ...p.reviews, ...p.reviewComments]);
  const serials = new Set(written.map(({ id }) => String(id)));
  return (text: string) =>
    text
      .replace(/127\.0\.0\.1(:|%3A)\d+/g, "host")
      .replace(/\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:[\d.]+)?Z?)?/g, "<time>")
      .replace(/\w{3}, \d+ \w{3} \d{4} [\d:]+ \+0000/g, "<time>")
      .replace(/\b1\d{9}(\d{3})?\b/g, "<time>")
      .replace(/\b[0-9a-f]{7,64}\b/g, (id) => `<${subjects.get(id.slice(0, 7)) ?? "hash"}>`)
      .replace(/mail-\d+/g, "mail")
      .replace(/\d+/g, (number) => (serials.has(number) ? "<serial>" : number));
}

export function outcomeOf(sandbox: Sandbox) {
  const { forge, smtp, mirror, upstream, state } = sandbox;
  const neutral = neutralizer(sandbox);
  const texts = (comments) => comments.map(({ body }) => neutral(body)).sort();
  const record = (note: string) =>
    note.startsWith("{")
      ? JSON.stringify(JSON.parse(note), (key, value) => (BOOKKEEPING.has(key) ? undefined : value))
      : note;
  // A mail may go again with the same bytes. Any other copy shows up here.
  const mails = [
    ...new Map(smtp.mails.map((mail) => [mail.raw.toString("latin1"), mail])).values(),
  ];
  return {
    mails: mails.map(({ subject, messageId, inReplyTo, envelope, text }) =>
      neutral([subject, messageId, inReplyTo, envelope.to.toSorted(), text].join("\n")),
    ),
    pulls: forge.pulls.map((pull) => ({
      state: pull.state,
      base: pull.base,
      body: pull.body,
      labels: pull.labels.toSorted(),
      comments: texts(pull.comments.filter(({ body }) => !FAILURE_COMMENT.test(body))),
      reviews: texts(pull.reviews),
      remarks: pull.reviewComments
        .map(({ path, line, inReplyTo, body }) => neutral([path, line, inReplyTo, body].join(" ")))
        .sort(),
    })),
    statuses: [mirror, upstream].flatMap((repository) =>
      [...new Set(repository.statuses.map(({ commit }) => commit))]
        .flatMap((commit) => repository.statusesOf(commit))
        .map((s) => neutral([s.commit, s.context, s.state, s.description, s.targetUrl].join(" ")))
        .sort(),
    ),
    refs: mirror.git
      .lines(["for-each-ref", "--format=%(refname) %(subject)"])
      .filter((line) => !line.startsWith("refs/notes/gitgitgadget ")),
    records: Object.values(state.all())
      .map((note) => sortedEntries(neutral(record(note))))
      .sort(),
  };
}

/** Keys that hold a commit's ID sort differently in each play. */
const sortedEntries = (json: string) => json.split(/[{},]/).filter(Boolean).sort().join(", ");

export const failureCommentsOf = ({ forge }: Sandbox) =>
  forge.pulls.flatMap(({ comments }) =>
    comments.flatMap(({ body }) => FAILURE_COMMENT.exec(body)?.[1] ?? []),
  );
