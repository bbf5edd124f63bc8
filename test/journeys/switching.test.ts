// Switches from legacy GitGitGadget, back, and forth again, with a pull request in flight. The
// legacy program is played from the format in docs/state.md, and knows no other field.
import type { Mail } from "../../sandbox/list/mail.ts";
import { cli } from "../cli/cli.ts";
import { expect, SENDER, test } from "../support/sandbox.ts";

const CURSOR = "git@vger.kernel.org <-> GitGitGadget";
const BOT = "gitgitgadget[bot]";
const TOPIC = "nn/recipes";

function olderProgram(sandbox, pull) {
  const { state, mirror, inbox } = sandbox;
  const { url } = pull;
  const bot = sandbox.forge.addToken(BOT).user;
  return {
    say: (text: string) => pull.comment(text, bot),

    /** Gives the cover letter and the patches. */
    submit(): Mail[] {
      const before = state.get(url);
      const iteration = (before?.iteration ?? 0) + 1;
      const references = before && [
        ...(before.referencesMessageIds ?? []),
        before.coverLetterMessageId,
      ];
      const [v, time] = [iteration > 1 ? `.v${iteration}` : "", sandbox.clock.unix()];
      const first = `pull.${pull.number}${v}.teapot.${time}.${SENDER.address}`;
      const ids = pull.commits.map(({ id }) => [`${id}.${time}.git.${SENDER.address}`, id]);
      const latestTag = `pr-${pull.number}/nora/${pull.branch}-v${iteration}`;
      mirror.git.tag(latestTag, pull.head);
      const root = state.get("");
      state.setAll({
        "": {
          ...root,
          openPRs: { ...root.openPRs, [url]: first },
          activeMessageIDs: { ...root.activeMessageIDs, ...Object.fromEntries(ids) },
        },
        [url]: {
          ...{ ...before, pullRequestURL: url, iteration, latestTag },
          ...{ baseCommit: pull.baseSha, baseLabel: "gadget:master" },
          ...{ headCommit: pull.head, headLabel: `nora:${pull.branch}` },
          ...{ coverLetterMessageId: first, referencesMessageIds: references },
        },
        ...Object.fromEntries(
          [[first], ...ids].map(([messageID, originalCommit]) => [
            messageID,
            { messageID, pullRequestURL: url, originalCommit },
          ]),
        ),
      });
      for (const [id, commit] of ids) {
        state.setNoteOn(commit, [state.noteOn(commit) ?? [], id].flat().join("\n\n"));
      }
      const From = `Nora Novak via GitGitGadget <${SENDER.address}>`;
      const cover = sandbox.post({
        text: "Recipes\n",
        headers: { From, "Message-ID": `<${first}>`, Subject: "[PATCH 0/2] Recipes" },
      });
      const patches = ids.map(([id, commit], index) => {
        const patch = mirror.git.run(["format-patch", "--stdout", "-1", commit]);
        const Subject = `[PATCH ${index + 1}/${ids.length}] docs: add recipe ${index + 1}`;
        const text = `From: ${sandbox.forge.identity("nora")}${patch.slice(patch.indexOf("\n\n"))}\n`;
        return sandbox.reply(cover, { text, headers: { From, "Message-ID": `<${id}>`, Subject } });
      });
      return [cover, ...patches];
    },

    /** Shows those of the replies that have no record yet, and gives them. */
    mirror(replies: Mail[]): Mail[] {
      const fresh = replies.filter(({ messageId }) => !state.get(messageId));
      for (const { messageId, text } of fresh) {
        this.say(text);
        state.set(messageId, { messageID: messageId, pullRequestURL: url });
      }
      state.set(CURSOR, { latestRevision: inbox.tip });
      return fresh;
    },
  };
}

test("switching repeats nothing, and every version stays in the first one's thread", async ({
  sandbox,
}) => {
  const { state, maintainer, inbox } = sandbox;
  const pull = sandbox.openPull({ author: "nora" });
  const older = olderProgram(sandbox, pull);
  const said = (text: string) =>
    [...pull.comments, ...pull.reviews, ...pull.reviewComments].filter(({ body }) =>
      body.includes(text),
    );
  const catchUp = async (
    actions = ["handle-comment", "handle-push", "mirror-mailing-list", "update-prs"],
  ) => {
    for (const action of actions) expect((await sandbox.run(action)).code).toBe(0);
  };
  const amend = (topic: string) => {
    pull.push(sandbox.commits(1, { author: "nora", topic }));
    sandbox.clock.advance({ hours: 1 });
  };

  // Under legacy GitGitGadget: a welcome, v1, a reply, and a merge into seen.
  state.fanOut = 1;
  state.set("", { allowedUsers: ["nora"], unheardOf: 1 });
  older.say("Welcome, @nora!");
  pull.addLabel("new user");
  pull.comment("/submit");
  const v1 = older.submit();
  const replies = [sandbox.reply(v1[0], "The first remark.\n")];
  older.mirror(replies);
  const applied = maintainer.apply(v1, { topic: TOPIC });
  const seen = maintainer.merge(TOPIC, "seen");
  older.say(`This is in seen now: ${seen}`);
  pull.addLabel("seen");
  const upstream = { tipCommitInGitGit: applied.at(-1), branchNameInGitsterGit: TOPIC };
  state.update(pull.url, { ...upstream, mergedIntoUpstream: { seen }, unheardOf: 2 });
  const [welcomed] = [1, 2].map(() => sandbox.openPull({ author: "remy", commits: 1 }));
  welcomed.addLabel("new user");
  welcomed.close();
  replies.push(sandbox.reply(v1[1], "The second remark.\n"));
  sandbox.clock.advance({ hours: 1 });

  await catchUp();

  expect(sandbox.smtp.mails).toEqual([]);
  expect(["Welcome", "first remark", "second remark"].map((text) => said(text).length)).toEqual([
    1, 1, 1,
  ]);
  expect(sandbox.workflows.runs.find(({ action }) => action === "update-prs")).toMatchObject({
    outputs: { found: "1" },
    comments: [],
  });
  expect(sandbox.workflows.runs.find(({ action }) => action === "handle-push")).toMatchObject({
    outputs: { checked: "2", welcomed: "0" },
  });
  expect((await sandbox.command(pull, "/submit")).mails).toEqual([]);

  const next = maintainer.merge(TOPIC, "next");
  await catchUp(["update-prs"]);
  expect(said(next)).not.toEqual([]);
  amend("scone");
  const { mails: v2 } = await sandbox.command(pull, "/submit");
  expect(v2[0].subject).toMatch(/^\[PATCH v2 0\/3\]/);
  expect([v2[0].inReplyTo, v2[0].text.includes("Range-diff vs v1:")]).toEqual([
    v1[0].messageId,
    true,
  ]);
  sandbox.deliver();
  replies.push(sandbox.reply(v2[0], "The third remark.\n"));
  await catchUp(["mirror-mailing-list"]);

  // Back: legacy GitGitGadget finds all that it needs, and nothing to say twice.
  await cli(sandbox, ["state", "set", "gitgitgadget:commands", "--delete"]);
  expect(state.get(CURSOR)).toEqual({ latestRevision: inbox.tip });
  expect(older.mirror(replies)).toEqual([]);
  expect(state.get("")).toMatchObject({
    ...{ allowedUsers: ["nora"], unheardOf: 1, openPRs: { [pull.url]: v2[0].messageId } },
    activeMessageIDs: { [v2[3].messageId]: pull.head },
  });
  expect(state.get(pull.url)).toMatchObject({
    ...{ iteration: 2, headCommit: pull.head, unheardOf: 2, mergedIntoUpstream: { seen, next } },
    ...{ coverLetterMessageId: v2[0].messageId, referencesMessageIds: [v1[0].messageId] },
  });
  expect(state.noteOn(pull.commits[0].id)).toBe(`${v1[1].messageId}\n\n${v2[1].messageId}`);
  expect(pull.labels).toContain("new user");
  amend("toast");
  pull.comment("/submit");
  const v3 = older.submit();
  older.say("Submitted.");
  older.mirror([sandbox.reply(v3[0], "The fourth remark.\n")]);
  pull.comment("/preview");
  amend("jam");

  // Forth again. The commands of the meantime were for legacy GitGitGadget.
  await catchUp();

  expect(sandbox.smtp.mails).toHaveLength(v2.length);
  expect([said("third remark").length, said("fourth remark").length]).toEqual([1, 1]);
  const { mails: v4 } = await sandbox.command(pull, "/submit");
  expect(v4[0].subject).toMatch(/^\[PATCH v4 0\/5\]/);
  expect([v4[0].inReplyTo, v4[0].text.includes("Range-diff vs v3:")]).toEqual([
    v1[0].messageId,
    true,
  ]);
});
