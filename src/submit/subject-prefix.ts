// Builds the prefix of a version's subjects, such as `[meta-oe][RFC PATCH stable v2 1/3]`, from the
// configuration, the description's footer and the tags at the start of the title.
import { oneLine } from "../util/text.ts";

/** A prefix, split at the word PATCH. `[a][b PATCH c][d]` has one item in each list. */
interface ParsedPrefix {
  tagsBefore: string[];
  wordsBefore: string[];
  /** The word PATCH, or a form of it such as `PATCH/RFC`. Absent if the prefix lacks it. */
  keyword?: string;
  wordsAfter: string[];
  tagsAfter: string[];
}

export interface SubjectParts {
  version: number;
  draft: boolean;
  resend: boolean;
  /** The `subject-prefix` of the route, or else of the `mail` section. */
  configured?: string;
  /** The value of the description's `Subject-Prefix:` footer. */
  footer?: string;
  /** The tags that `splitTitle` took from the title. */
  titleTags?: string;
  /** The base branch. Absent for the main branch. */
  baseBranch?: string;
}

/** Matches a version or a patch count, such as `v2` or `0/3`. The bot adds the real ones. */
const NUMBERING = /^(?:v\d+|\d+\/(?:\d+|n))$/i;
/** Matches a tag at the start of a text, but not a Markdown link such as `[text](url)`. */
const LEADING_TAG = /^\[([^[\]]{1,60})\](?!\():? ?/;

const wordsOf = (text: string) => text.split(" ").filter(Boolean);
const isKeyword = (word: string) => /^(?:RFC\/)?PATCH(?:\/RFC)?$/i.test(word);
const isNotNumbering = (word: string) => !NUMBERING.test(word);

/** Parses a prefix. If it lacks the word PATCH, all its words go before that word. */
function parsePrefix(text = ""): ParsedPrefix {
  const tags = oneLine(text).split(/[[\]]/).map(wordsOf);
  const main = tags.findIndex((words) => words.some(isKeyword));
  const words = tags[main];
  if (!words) return { tagsBefore: [], wordsBefore: tags.flat(), wordsAfter: [], tagsAfter: [] };
  const at = words.findIndex(isKeyword);
  const joined = (some: string[][]) => some.map((tag) => tag.join(" ")).filter(Boolean);
  return {
    tagsBefore: joined(tags.slice(0, main)),
    wordsBefore: words.slice(0, at),
    keyword: words[at]?.toUpperCase(),
    wordsAfter: words.slice(at + 1).filter(isNotNumbering),
    tagsAfter: joined(tags.slice(main + 1)),
  };
}

/**
 * Splits a title into its leading tags and the rest. Versions and counts are dropped from the tags.
 * In some projects, subjects start with an area such as `[gdb/python]`. So a tag that also starts
 * one of `commitSubjects` stays in the title.
 */
export function splitTitle(title: string, commitSubjects: readonly string[] = []) {
  const tags: string[][] = [];
  let rest = oneLine(title);
  for (let match; (match = LEADING_TAG.exec(rest)); rest = rest.slice(match[0].length)) {
    const [, text = ""] = match;
    if (commitSubjects.some((subject) => subject.startsWith(`[${text}]`))) break;
    const spaced = text
      .replace(/\b(PATCH|RFC)[-/]?(?=v\d+\b)|,/gi, "$1 ")
      .replace(/\b(?:PATCH\/RFC|RFC\/PATCH)\b/gi, "RFC PATCH")
      .replace(/\b(?:RFC|RESEND)\b/gi, (word) => word.toUpperCase());
    tags.push(wordsOf(spaced).filter(isNotNumbering));
  }
  // These two words always go before PATCH, however they were typed.
  const isMarker = (word: string) => word === "RFC" || word === "RESEND";
  const markers = tags.flat().filter(isMarker);
  const others = tags.map((words) => words.filter((word) => !isMarker(word)));
  const main = others.find((words) => words.some(isKeyword));
  if (main) main.splice(main.findIndex(isKeyword), 0, ...markers);
  else others.push(markers);
  return { tags: others.map((words) => `[${words.join(" ")}]`).join(""), title: rest };
}

/**
 * Merges the configured prefix with the footer's. The footer's own brackets, and its words after
 * PATCH, replace the configured ones. An author can thus choose `PATCH net` over `PATCH net-next`.
 */
function mergePrefixes(project: ParsedPrefix, author: ParsedPrefix): Required<ParsedPrefix> {
  const chosen = (part: "tagsBefore" | "wordsAfter" | "tagsAfter") =>
    author[part].length ? author[part] : project[part];
  return {
    tagsBefore: chosen("tagsBefore"),
    wordsBefore: [...project.wordsBefore, ...author.wordsBefore],
    keyword: author.keyword ?? project.keyword ?? "PATCH",
    wordsAfter: chosen("wordsAfter"),
    tagsAfter: chosen("tagsAfter"),
  };
}

/**
 * Returns the prefix of one mail's subject, with its brackets. `position` is the mail's number, such
 * as "1/3". No word appears twice.
 */
export function subjectPrefix(parts: SubjectParts, position?: string): string {
  const { version, draft, resend, configured = "", footer = "", baseBranch = "" } = parts;
  const given = mergePrefixes(parsePrefix(configured), parsePrefix(footer));
  const seen = new Set(given.keyword.split("/"));
  // Returns the words that no earlier call has returned, with `{base}` filled in.
  const newWords = (texts: string[]) =>
    texts
      .flatMap((text) => wordsOf(text.replaceAll("{base}", () => baseBranch.replaceAll("]", ""))))
      .filter((word) => !seen.has(word.toUpperCase()) && seen.add(word.toUpperCase()));
  const newTags = (tags: string[]) =>
    tags.map((tag) => `[${newWords([tag]).join(" ")}]`).filter((tag) => tag !== "[]");
  const withoutRepeats = (prefix: ParsedPrefix): ParsedPrefix => ({
    tagsBefore: newTags(prefix.tagsBefore),
    tagsAfter: newTags(prefix.tagsAfter),
    wordsAfter: newWords(prefix.wordsAfter),
    wordsBefore: newWords(prefix.wordsBefore),
  });

  // The order of these calls decides where a repeated word stays: in the part that is read first.
  const resendWord = newWords(resend ? ["RESEND"] : []);
  const prefixes = [given, parsePrefix(parts.titleTags)].map(withoutRepeats);
  const all = (part: Exclude<keyof ParsedPrefix, "keyword">) => prefixes.flatMap((p) => p[part]);
  const words = [
    ...resendWord,
    ...all("wordsBefore"),
    ...newWords(draft ? ["RFC"] : []),
    given.keyword,
    ...all("wordsAfter"),
    ...(version > 1 ? [`v${version}`] : []),
    ...(position ? [position] : []),
  ];
  const gap = [configured, footer].some((text) => /\]\s+\[/.test(text)) ? " " : "";
  return [...all("tagsBefore"), `[${words.join(" ")}]`].join(gap) + all("tagsAfter").join("");
}
