// Runs commands in the test's own process, which is much faster than starting a bundle for each.
import { getPull } from "../../src/github/pulls.ts";
import { createContext, locatePull } from "../../src/run/context.ts";
import { resumePendingSends } from "../../src/outbox/index.ts";
import { preview, resend, submit } from "../../src/submit/index.ts";
import { servicesFor } from "../support/services.ts";

let runs = 0;

export function contextFor(sandbox, more = {}) {
  const { port, security, user, password: pass } = sandbox.smtp;
  const smtp = { host: "127.0.0.1", port: String(port), security, user, pass, ...more.smtp };
  const run = { id: String(++runs), attempt: 1 };
  return createContext(servicesFor(sandbox, { run, ...more, smtp }));
}

async function observe(sandbox, context, work) {
  const before = sandbox.smtp.mails.length;
  const outcome = await work().then(
    (answer) => ({ answer, error: undefined }),
    (error) => ({ answer: undefined, error }),
  );
  const mails = sandbox.smtp.mails.slice(before);
  return { ...outcome, mails, tags: tagsOf(mails), report: context.report };
}

export const tagsOf = (mails) => mails.map(({ subject }) => /^\[(.*?)\]/.exec(subject)[1]);

const command =
  (handler) =>
  async (sandbox, { url, author }, options = {}) => {
    const { key = `comment:${++runs}`, by = author.login, askedAt, ...settings } = options;
    const context = await contextFor(sandbox, settings);
    const request = {
      pull: await getPull(locatePull(context, url)),
      key,
      commenter: { login: by, id: 0, isBot: false },
      askedAt: askedAt ?? sandbox.clock.iso(),
    };
    return observe(sandbox, context, () => handler(context, request));
  };

export const give = { submit: command(submit), resend: command(resend), preview: command(preview) };

export async function catchUp(sandbox) {
  const context = await contextFor(sandbox, { priority: "background" });
  return observe(sandbox, context, () => resumePendingSends(context));
}

/** Makes the server reject mails whose subject contains `text`. Returns a function that undoes it. */
export function refuse({ smtp }, text, code) {
  smtp.refuseMail = ({ subject }) => (subject.includes(text) ? code : undefined);
  return () => (smtp.refuseMail = () => undefined);
}
