// Turns a project's `.b4-config`, the settings for the tool b4, into our settings. The commands
// that the file names are never run.
import { webUrl } from "../../config/fields.ts";
import type { Git } from "../../git/git.ts";
import { parseMailboxes, showMailbox } from "../../mail/address.ts";
import { equalsIgnoringCase, oneLine } from "../../util/text.ts";
import type { LearnedSetting } from "./setting.ts";

export const B4_CONFIG = ".b4-config";

/** The values in the section `b4`, by key in lower case. */
export type B4Values = ReadonlyMap<string, string>;

/** Parses the file with `git config`, as b4 does. Of a repeated key, the last value counts. */
export async function parseB4Config(git: Git, text: string): Promise<B4Values> {
  const args = ["config", "--file", "-", "--no-includes", "--null", "--list"];
  const entries = (await git.text(args, { input: text })).matchAll(
    /(?<=^|\0)b4\.([\w-]+)(?:\n([^\0]*))?\0/g,
  );
  // In git's format, a key with no value means true.
  return new Map([...entries].map(([, key = "", value = "true"]) => [key, oneLine(value)]));
}

/** Our `mail.threading` for each value of b4's `send-same-thread`. */
const THREADING = new Map([
  ["shallow", "shallow"],
  ...["yes", "true", "on", "1"].map((value) => [value, "deep"] as const),
  ...["no", "false", "off", "0"].map((value) => [value, "none"] as const),
]);

/** The keys whose URL may name the list's archive. `%s` stands for a Message-ID or a query. */
const ARCHIVE_KEYS = ["midmask", "searchmask", "linkmask", "linktrailermask"];

/**
 * Returns the archive in a URL such as `https://lore.kernel.org/qemu-devel/%s`. A URL that serves
 * all lists of a site, or that belongs to another kind of site, gives undefined.
 */
function archiveIn(mask: string): string | undefined {
  const [, url, path = ""] =
    /(https?:\/\/[^\s/@]+((?:\/[\w.+-]+)+)\/)(?:%s|\?\S*%s)/.exec(mask) ?? [];
  return /\/(all|r|m|mid|msgid|message-id|patch)$/.test(path) ? undefined : url;
}

const setting = (path: string, value: unknown, key: string): LearnedSetting[] =>
  value ? [{ path: path.split("."), value, reason: `From ${key} in ${B4_CONFIG}.` }] : [];

/** Returns the list, its archive and the further recipients of every series. */
function listSettings(values: B4Values, chosenList: string | undefined): LearnedSetting[] {
  const mailboxesOf = (key: string) => parseMailboxes(values.get(key) ?? "").mailboxes;
  const to = mailboxesOf("send-series-to");
  const list = to.find(({ address }) => equalsIgnoringCase(address, chosenList ?? address));
  // If the user chose another list, such as one for tests, none of this applies to it.
  if (to.length && !list) return [];
  const cc = [...to.filter((other) => other !== list), ...mailboxesOf("send-series-cc")];
  const route = cc.length ? [{ paths: ["*"], cc: cc.map(showMailbox) }] : undefined;
  const archives = ARCHIVE_KEYS.flatMap((key) =>
    setting("list.archive", archiveIn(values.get(key) ?? ""), key),
  );
  return [
    ...setting("list.address", list?.address, "send-series-to"),
    ...setting("list.name", list?.name, "send-series-to"),
    ...archives.slice(0, 1),
    ...setting("routes", route, "send-series-to and send-series-cc"),
  ];
}

/** Returns our settings for these values. `chosenList` is the address given with --list. */
export function b4Settings(values: B4Values, chosenList?: string): LearnedSetting[] {
  // b4 always writes PATCH, and puts the prefixes after it.
  const words = values.get("send-prefixes")?.split(/[\s,[\]]+/) ?? [];
  const prefixes = words.filter((word) => word && word.toUpperCase() !== "PATCH").join(" ");
  const threading = THREADING.get(values.get("send-same-thread")?.toLowerCase() ?? "");
  const url = webUrl.safeParse(values.get("pw-url")).data?.replace(/(\/api(\/[\d.]+)?)?\/?$/, "");
  const project = values.get("pw-project");
  return [
    ...listSettings(values, chosenList),
    ...setting("mail.subject-prefix", prefixes && `PATCH ${prefixes}`, "send-prefixes"),
    ...setting("mail.threading", threading, "send-same-thread"),
    ...setting("patchwork", url && project && { url, project }, "pw-url and pw-project"),
  ];
}
