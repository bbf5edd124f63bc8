import { openSources } from "../../../src/archive/kinds.ts";
import { Workspace } from "../../../src/git/workspace.ts";
import { LIST } from "../../support/sandbox.ts";
import { describeMailSource } from "../contract.ts";

describeMailSource("a public-inbox", (sandbox) => ({
  async open() {
    const context = { settings: {}, workspace: new Workspace(sandbox.folder) };
    const lists = [{ address: LIST.address, archive: sandbox.inbox.url }];
    return (await openSources(context, lists))[0];
  },
  add: (mails, time) => sandbox.inbox.add(mails, time / 1000),
  remove: (mail) => sandbox.inbox.remove(mail),
  breakDown() {
    return sandbox.traffic.fail("archive", { status: 503 }, { times: Infinity });
  },
}));
