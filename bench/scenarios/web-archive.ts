import { Mail } from "../../sandbox/list/mail.ts";
import { HyperKitty, Pipermail } from "../../sandbox/list/web-archives.ts";
import { Chatter } from "../generate/archive.ts";
import { check, type Scenario } from "./scenario.ts";

/** At full size this makes a month of 50 MB. */
const BYTES_PER_MAIL_OF_SIZE = 2500;

/** One busy month in a web archive, which is the only source. */
function busyMonth(name: "pipermail" | "hyperkitty"): Scenario {
  return {
    rows: [`${name}-first`, `${name}-idle`],

    async play({ sandbox, sizes }, { meter, report }) {
      const Kind = name === "pipermail" ? Pipermail : HyperKitty;
      const archive = await new Kind(sandbox, sandbox.inbox.address).listen();
      try {
        const chatter = new Chatter(7);
        let bytes = 0;
        while (bytes < sizes.mails * BYTES_PER_MAIL_OF_SIZE) {
          const mail = new Mail(Buffer.from(chatter.next(sandbox.clock.unix()).text));
          archive.mails.push(mail);
          bytes += mail.body.length;
        }
        // The open series are not in this archive, and their authors are not to be told so.
        sandbox.configure({ list: archive.settings, mail: { "missing-hours": 24 * 365 } });
        const run = () =>
          meter.action(sandbox, (options) => sandbox.run("mirror-mailing-list", options));

        const first = await run();
        const count = archive.mails.length;
        check(first.outputs["new-mails"] === String(count), `${count} new mails`, first.log);
        report(
          `${name}-first`,
          first.figures,
          `read ${count} mails, ${Math.round(bytes / 1e6)} MB`,
        );

        const idle = await run();
        const requests = idle.requests.count("archive");
        check(requests > 0 && requests <= 3, "one to three requests to the archive", idle.log);
        report(`${name}-idle`, idle.figures, `asked the archive ${requests} times`);
      } finally {
        await archive.server.close();
      }
    },
  };
}

export const webArchives = [busyMonth("pipermail"), busyMonth("hyperkitty")];
