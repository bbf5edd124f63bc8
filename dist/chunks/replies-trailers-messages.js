import {
  isGivenBy,
  isNak,
  trailerKey
} from "./replies-trailers-parse.js";
import {
  bullets,
  code,
  link,
  paragraphs,
  table
} from "./github-bot.js";
import {
  formatShortList,
  plural
} from "./util-text.js";

// src/replies/trailers/messages.ts
var notSubmitted = () => `This pull request has not been sent to the list, so no one has given it a trailer. Send it with ${code("/submit")}.`;
var noneGiven = () => `I have seen no Reviewed-by, Acked-by or Tested-by for this series on the list. Try again when a mail with one of them shows here, on this pull request.`;
var noSource = () => "I do not read this list, because no archive or mailbox is set up for it, so I cannot collect trailers. Copy each Reviewed-by, Acked-by or Tested-by from the replies in your inbox into your commit messages.";
var hasMerges = () => `I cannot add trailers to a branch with merge commits. Rebase it, push, and ask again.`;
var section = (intro, items) => items.length > 0 && paragraphs(intro, bullets([...new Set(items)]));
var linked = ({ trailer, link: url }) => url ? link(code(trailer), url) : code(trailer);
function senderNote(trailer, sender = "") {
  if (trailerKey(trailer)?.endsWith(` ${sender.toLowerCase()}`)) return void 0;
  return `**sent from ${sender ? code(sender) : "an unknown address"}**`;
}
function withSender({ trailer, sender }) {
  const note = senderNote(trailer, sender);
  return note ? `${code(trailer)} (${note})` : code(trailer);
}
function withOrigin(given) {
  const { trailer, commit, sender } = given;
  const notes = [!commit && "from the cover letter", senderNote(trailer, sender)].filter(Boolean);
  return notes.length ? `${linked(given)} (${notes.join(", ")})` : linked(given);
}
var forPatch = ({ given, subject }) => `${withOrigin(given)} for ${subject ? code(subject) : "a version whose patches I cannot find"}`;
function offered(outcome) {
  const { added, outdated, naks, withdrawn, forOnePatchOnly } = outcome;
  const { branch, secondHand, nearMisses, commands } = outcome;
  const rows = branch.flatMap(
    ({ id, subject }, index) => (added.get(id) ?? []).map((given) => [`${index + 1}. ${code(subject)}`, withOrigin(given)])
  );
  const remarks = paragraphs(
    section(
      "These reviewers object:",
      naks.map((nak) => nak.given.commit ? forPatch(nak) : withOrigin(nak.given))
    ),
    section(
      "These were withdrawn by a later Nacked-by from the same person:",
      withdrawn.map(
        (one) => `${forPatch(one)}${one.isInCommit ? ". **Remove it from that commit.**" : ""}`
      )
    ),
    section(
      "These were given for patches that may have changed since, or were removed. Add a trailer by hand if you are sure that it still applies:",
      outdated.map(forPatch)
    ),
    section(
      "These may be meant for the whole series, but their mails answer one patch, so I did not add them to the others. Read the mail, and add them by hand if it says so:",
      forOnePatchOnly.map(forPatch)
    ),
    section(
      "These name someone other than the mail's writer, so I left them out:",
      secondHand.map(linked)
    ),
    section(
      `${NEAR_MISS} Read the mail, and add the trailer by hand if it was meant:`,
      nearMisses.map(linked)
    )
  );
  if (!commands) {
    return remarks ? paragraphs("I have no trailer to add.", remarks) : "Your commits already have every trailer that was given on the list.";
  }
  return paragraphs(
    `Here is your series with ${plural(rows.length, "more trailer")}. Nothing else has changed. To update your branch:`,
    commands,
    table(["Patch", "Added"], rows),
    remarks
  );
}
var NEAR_MISS = `These lines look like trailers, but I did not take them. A trailer must be on a line of its own, as in ${code("Acked-by: Name <address>")}, above the signature and any unquoted mail.`;
function describeArrival({ trailers, nearMisses, mentionsSeries }, writer, { commit, position }) {
  const own = trailers.filter((trailer) => isGivenBy(trailer, writer));
  const hasNak = own.some(isNak);
  const approves = own.length > 0 && !hasNak;
  const sender = writer.address;
  return paragraphs(
    section(
      "The address in these lines is not the one that the mail came from:",
      own.filter((trailer) => senderNote(trailer, sender)).map((trailer) => withSender({ trailer, sender }))
    ),
    hasNak && `**The writer objects to this ${commit ? "patch" : "series"}.** A Nacked-by withdraws the trailers that they gave for it before.`,
    approves && `The author can add ${own.length > 1 ? "these trailers" : "this trailer"} to the commits with ${code("/trailers")}.`,
    approves && mentionsSeries && !!commit && !!position && `This mail answers one patch, so ${code("/trailers")} changes only that one. If the whole series is meant, change the others by hand.`,
    section(NEAR_MISS, nearMisses.map(code))
  );
}
var listTrailers = (given) => formatShortList(5, [...new Set(given.map(withSender))]);
function reminders({ added, withdrawn }) {
  const missing = [...added.values()].flat();
  const stale = withdrawn.flatMap(({ given, isInCommit }) => isInCommit ? given : []);
  return [
    missing.length > 0 && `The commits lack ${listTrailers(missing)}, given on the list for patches that have not changed since. Comment ${code("/trailers")} to get the series with all trailers.`,
    stale.length > 0 && `The commits still have ${listTrailers(stale)}, which a later Nacked-by has withdrawn. ${code("/trailers")} shows what to remove.`
  ].filter((text) => text !== false);
}

export {
  notSubmitted,
  noneGiven,
  noSource,
  hasMerges,
  offered,
  describeArrival,
  reminders
};
