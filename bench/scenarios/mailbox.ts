import { note } from "../../src/cli/terminal.ts";
import { Dovecot } from "../../test/real/dovecot.ts";
import { isInstalled } from "../../test/real/packages.ts";
import { Chatter } from "../generate/archive.ts";
import { DAY, NOW } from "../sizes.ts";
import type { World } from "../world.ts";
import { type Bench, check, type Scenario } from "./scenario.ts";

const USER = "gadget";

/** Fills the inbox, and returns how many of its mails are newer than the oldest open series. */
function fillInbox(dovecot: Dovecot, { sizes, pulls }: World): number {
  const [total, recent] = [5 * sizes.mails, Math.ceil(sizes.mails / 2)];
  const longAgo = Math.min(...pulls.map(({ time }) => time)) - 30 * DAY;
  const chatter = new Chatter(7);
  const old = Buffer.from(chatter.next(longAgo).text);
  const inbox = dovecot.inbox(USER);
  for (let count = recent; count < total; count++) inbox.add(old, longAgo * 1000);
  for (let count = 0; count < recent; count++) {
    inbox.add(Buffer.from(chatter.next(NOW - DAY).text), (NOW - DAY) * 1000);
  }
  return recent;
}

async function measure(dovecot: Dovecot, world: World, { meter, report }: Bench): Promise<void> {
  const { sandbox } = world;
  const recent = fillInbox(dovecot, world);
  sandbox.configure({ list: { archive: undefined } });
  const run = () =>
    meter.action(sandbox, (options) =>
      sandbox.run("mirror-mailing-list", { ...options, inputs: dovecot.inputs(USER) }),
    );

  let last = await run();
  const count = Number(last.outputs["new-mails"]);
  check(count > 0 && count <= recent, `up to ${recent} new mails`, last.log);
  report("mailbox-first", last.figures, `read the headers of ${count} mails`);

  while (last.outputs["new-mails"] !== "0") last = await run();
  const commands = dovecot.commandsAfterLogin;
  check(commands.length <= 3, "at most three IMAP commands", commands.join("\n"));
  check(last.figures.writes === 0, "no write", last.log);
  report("mailbox-idle", last.figures, `sent ${commands.join(" and ")}, and wrote nothing`);
}

/** The bot's mailbox as the only source, on a real Dovecot. */
export const mailbox: Scenario = {
  rows: ["mailbox-first", "mailbox-idle"],

  async play(world, bench) {
    if (!isInstalled("dovecot-imapd")) {
      note("Skipped, because these rows need Dovecot: apt-get install dovecot-imapd");
      return;
    }
    const dovecot = new Dovecot();
    try {
      await dovecot.start();
      await measure(dovecot, world, bench);
    } finally {
      await dovecot.stop();
    }
  },
};
