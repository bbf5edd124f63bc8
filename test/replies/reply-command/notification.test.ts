import { expect, test } from "vitest";
import { parseComment } from "../../../src/commands/dispatch.ts";
import {
  parseReply,
  withoutNotification,
  writeAnswer,
} from "../../../src/replies/reply-command/text.ts";

const MAIL = "How hot is the water?\n\nAnd how long does it steep?";
const FOOTER = `—
Reply to this email directly, view it on GitHub
<https://github.example/a/b/pull/1#issuecomment-5>, or unsubscribe
<https://github.example/notifications/unsubscribe-auth/AB12SECRET>
.
You are receiving this because you authored the thread.Message ID:
***@***.***>`;
const NOTIFICATION = `Remy Ruiz wrote on the list. Answer by mail, or here with\n/reply.\n\n${MAIL}\n\n${FOOTER}`;
const INTRODUCTION = "On Tue, 3 Mar 2026 at 10:15, github-actions[bot] ***@***.***> wrote:";
const quoted = (text: string) => text.replace(/^/gm, "> ");
const QUOTED = quoted(NOTIFICATION);
const headers = (from: string, sent: string, to: string, subject: string) =>
  `${from} github-actions[bot] ***@***.***>\n${sent} 3.3.2026 10:15\n${to} a/b ***@***.***>\n${subject} Re: [a/b] Tea (PR #1)`;

function sent(comment: string) {
  const parsed = parseComment(comment.replaceAll("\n", "\r\n"));
  if (parsed?.kind !== "command") return undefined;
  const { blocks, isByMail } = parseReply(parsed.text);
  return writeAnswer(isByMail ? withoutNotification(blocks, MAIL) : blocks);
}

test.for(
  Object.entries({
    "top-posted": `/reply Boiling.\n\n${INTRODUCTION}\n\n${QUOTED}`,
    "with no blank line": `/reply Boiling.\n${INTRODUCTION}\n${QUOTED}`,
    "bottom-posted": `${INTRODUCTION}\n${QUOTED}\n\n/reply\nBoiling.\n\n-- \nCarl ***@***.***`,
    "with a wrapped attribution": `/reply\nBoiling.\n\nOn Tue, Mar 3, 2026 at 10:15 AM Remy <\n***@***.***>\nwrote:\n\n${QUOTED}`,
    "in Japanese": `/reply Boiling.\n\n2026年3月3日(火) 10:15 Remy ***@***.***>:\n\n${QUOTED}`,
    "wrapped in its date": `/reply Boiling.\n\nRemy ***@***.***> schrieb am Di., 3. März\n2026, 10:15:\n\n${QUOTED}`,
    "in Finnish": `/reply Boiling.\n\nti 3. maalisk. 2026 klo 10.15 Remy (\n***@***.***) kirjoitti:\n\n${QUOTED}`,
    "in French": `/reply Boiling.\n\nLe 3 mars 2026 à 10:15, Remy a écrit :\n\n${QUOTED}`,
    "from a phone": `/reply Boiling.\n\nSent from my phone\n\n${quoted(`${INTRODUCTION}\n\n${NOTIFICATION}`)}`,
    "with no quote marks": `/reply Boiling.\n\n${INTRODUCTION}\n\n${NOTIFICATION}`,
    "below a quote with no marks": `${INTRODUCTION}\n\n${NOTIFICATION}\n\n/reply Boiling.`,
    "in Outlook": `/reply Boiling.\n\n________________________________\n${headers("From:", "Sent:", "To:", "Subject:")}\n\n${NOTIFICATION}`,
    "in a Dutch Outlook": `/reply Boiling.\n\n-----Oorspronkelijk bericht-----\n${headers("*Van:*", "*Verzonden:*", "*Aan:*", "*Onderwerp:*")}\n\n${NOTIFICATION}`,
    "with HTML remains": `/reply Boiling.<div class="gmail_quote"><blockquote>${NOTIFICATION}\n</blockquote></div>`,
    "with a link that was wrapped": `/reply Boiling.\n\n${INTRODUCTION}\n> unsubscribe <https://github.example/notifications/unsubscribe-auth/AB\n12SECRETKEY>`,
  }),
)("only the writer's words go: %s", ([, comment]) => {
  expect(sent(comment)).toBe("Boiling.");
});

test("inline answers keep the lines of the mail that they answer", () => {
  const [start, end] = QUOTED.split("> And");
  expect(
    sent(
      `/reply\n\n${INTRODUCTION}\n${start}\nBoiling.\n\n> And${end.replace("?\n", "?\n\nBriefly.\n\n")}`,
    ),
  ).toBe("> How hot is the water?\n\nBoiling.\n\n> And how long does it steep?\n\nBriefly.");
});

test.for([
  `/reply Boiling.\n\n${NOTIFICATION}`,
  `/reply Boiling. ${INTRODUCTION} ${NOTIFICATION.replaceAll("\n", " ")}`,
  `/reply Thanks.\n\n${INTRODUCTION}\n\n${NOTIFICATION.replace("water?", "water?\n\nBoiling.")}`,
  `/reply Answers inline.\n\n${INTRODUCTION}\n\n${NOTIFICATION}`,
  `/reply Acked-by: Carl ***@***.***>\n\n${INTRODUCTION}\n${QUOTED}`,
  "/reply See https://scan.example/?u=https%3A%2F%2Fgithub.example%2Fnotifications%2Funsub\nscribe-auth%2FAB",
  "/reply Write to reply+AB12AB12AB12AB12AB12@reply.github.example",
])("refuses if in doubt: %#", (comment) => {
  expect(() => sent(comment)).toThrow("cannot tell your own words");
});

test("someone else's command in the notification is not run", () => {
  expect(
    parseComment(`${INTRODUCTION}\n\n/reply Theirs.\n\n${FOOTER}\n\nI agree.`),
  ).toBeUndefined();
});
