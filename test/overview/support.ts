// The records of a series of two patches, whose second version has been sent.
export const PULL = {
  repo: { name: "gadget/teapot" },
  number: 1,
  url: "https://github.com/gadget/teapot/pull/1",
  title: "Brew tea",
  author: { login: "ann" },
  head: { commit: "c2" },
};

const mails = [
  { messageId: "cover" },
  { messageId: "p1", commit: "c1" },
  { messageId: "p2", commit: "c2" },
];
const record = {
  iteration: 2,
  headCommit: "c2",
  coverLetterMessageId: "cover",
  sent: [{ version: 2, head: "c2", sentAt: "2026-03-01T10:00:00Z", mails }],
};

export const recordsWith = (changes = {}) => ({
  ...{ record, discussion: {}, tracking: {}, sends: [], verdicts: [] },
  ...changes,
});
