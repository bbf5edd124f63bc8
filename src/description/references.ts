// Replaces GitHub's short references, which mean nothing on a mailing list: `#7` and `owner/repo#7`
// become a URL, and `@login` becomes a name. Only what exists on GitHub is replaced.
import { getProfile } from "../github/accounts.ts";
import { ignoreStatus, type Repo } from "../github/client.ts";
import { oneLine } from "../util/text.ts";

/** Replaces the references in a piece of prose. It is never given code, links or quotes. */
export type ExpandReferences = (prose: string) => string;

/** The most references of one text that are looked up. Each costs a request. */
const MAX_LOOKUPS = 30;

const NUMBER = String.raw`(?:[a-z\d][a-z\d-]{0,38}/[\w.-]{1,100})?#[1-9]\d{0,8}`;
const LOGIN = String.raw`@[a-z\d][a-z\d-]{0,38}`;
/** A reference is a word of its own, and so not part of an address, a URL or a path. */
const REFERENCE = new RegExp(
  String.raw`(?<=(?:^|[\s(\[“‘、，。（])[*_"']{0,3})(?:${NUMBER}|${LOGIN})(?![a-z\d@/({[=-]|[._]+[a-z\d])`,
  "gi",
);

/** Matches the words before a number that counts something else, as in "patches #1 and #2". */
const COUNTED =
  /\b(?:patch|commit|step|item|point|option|case|test|hunk|line|note|part|try|attempt|approach|version|frame|cpu|core|port|argument|parameter|rule|reason|colou?r)(?:e?s)?\s+(?:#\d+(?:,|,? and|,? or|,? to| -)\s+)*$/i;

/** Words that follow `@` in source code. Most of them are also someone's login. */
const CODE_WORDS = new Set(
  `arg args author brief charset class code copyright dataclass deprecated details echo example
  exception file font-face import include inheritdoc internal keyframes license link media note
  nullable override param params private property public ref return returns retval see since
  staticmethod test throws todo type typedef var version warning all everyone here`.split(/\s+/),
);

/** Returns a function that replaces each reference with the result of `replace`, if there is one. */
export const replaceReferences =
  (replace: (reference: string) => string | undefined): ExpandReferences =>
  (prose) =>
    prose.replace(REFERENCE, (reference, at: number) => {
      const isOrdinaryWord = reference.startsWith("@")
        ? CODE_WORDS.has(reference.slice(1).toLowerCase())
        : reference.startsWith("#") && COUNTED.test(prose.slice(Math.max(at - 100, 0), at));
      return (isOrdinaryWord ? undefined : replace(reference)) ?? reference;
    });

async function lookUp(repo: Repo, reference: string): Promise<string | undefined> {
  if (reference.startsWith("@")) {
    const profile = await getProfile(repo, reference.slice(1));
    return profile && (oneLine(profile.name ?? "") || profile.login);
  }
  const [name, number] = reference.split("#");
  const issue = (name ? repo.sibling(name) : repo).get(
    "GET /repos/{owner}/{repo}/issues/{issue_number}",
    { issue_number: Number(number) },
  );
  return (await ignoreStatus([403, 404, 410, 451], issue))?.html_url;
}

/**
 * Returns the result of `render` with the references replaced. `render` is called once to find
 * them, and again if there are any. `diffs` are those that the text is about: in kernel-doc style,
 * `@len` names a parameter, so a word that the diffs use in that way is not taken for a login.
 */
export async function withReferences<T>(
  repo: Repo,
  render: (expand: ExpandReferences) => T,
  diffs: readonly (string | Buffer)[] = [],
): Promise<T> {
  const found = new Set<string>();
  const unchanged = render(replaceReferences((reference) => void found.add(reference)));
  if (!found.size) return unchanged;
  const isIdentifier = (word: string) =>
    [`@${word}:`, ` ${word},`, ` ${word})`, ` ${word};`, `*${word},`, `*${word})`].some((use) =>
      diffs.some((diff) => diff.includes(use)),
    );
  const wanted = [...found]
    .slice(0, MAX_LOOKUPS)
    .filter((reference) => !reference.startsWith("@") || !isIdentifier(reference.slice(1)));
  const meanings = new Map<string, string | undefined>();
  for (const reference of wanted) meanings.set(reference, await lookUp(repo, reference));
  return render(replaceReferences((reference) => meanings.get(reference)));
}
