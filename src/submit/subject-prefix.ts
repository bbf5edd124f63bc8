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

const KEYWORD = /^(?:RFC\/)?PATCH(?:\/RFC)?$/i;
/** Matches a version or a patch count, such as `v2` or `0/3`. The bot adds the real ones. */
const NUMBERING = /^(?:v\d+|\d+\/(?:\d+|n))$/i;
/** Matches a tag at the start of a text, but not a Markdown link such as `[text](url)`. */
const LEADING_TAG = /^\[([^[\]]{1,60})\](?!\():? ?/;

const wordsOf = (text: string) => text.split(" ").filter(Boolean);
const isNotNumbering = (word: string) => !NUMBERING.test(word);

/** Parses a prefix. If it lacks the word PATCH, all its words go before that word. */
function parsePrefix(text = ""): ParsedPrefix {
  const tags = oneLine(text).split(/[[\]]/).map(wordsOf);
  const main = tags.findIndex((words) => words.some((word) => KEYWORD.test(word)));
  const words = tags[main];
  if (!words) return { tagsBefore: [], wordsBefore: tags.flat(), wordsAfter: [], tagsAfter: [] };
  const at = words.findIndex((word) => KEYWORD.test(word));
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
  // `[RFC][PATCH]` means the same as `[RFC PATCH]`, so these words lose their own brackets.
  const isMarker = (words: string[]) => words.every((word) => /^(?:RFC|RESEND)$/.test(word));
  const markers = tags.filter(isMarker).flat();
  const others = tags.filter((words) => !isMarker(words));
  const main = others.find((words) => words.some((word) => KEYWORD.test(word)));
  if (main) main.unshift(...markers);
  else others.push(markers);
  return { tags: others.map((words) => `[${words.join(" ")}]`).join(""), title: rest };
}

/**
 * Merges the three prefixes. The footer's own brackets, and its words after PATCH, replace the
 * configured ones, so that an author can choose `PATCH net` instead of `PATCH net-next`.
 */
function mergePrefixes({ configured, footer, titleTags }: SubjectParts): Required<ParsedPrefix> {
  const [project, author, title] = [
    parsePrefix(configured),
    parsePrefix(footer),
    parsePrefix(titleTags),
  ];
  const merged = (part: "tagsBefore" | "wordsAfter" | "tagsAfter") => [
    ...(author[part].length ? author[part] : project[part]),
    ...title[part],
  ];
  return {
    tagsBefore: merged("tagsBefore"),
    wordsBefore: [project, author, title].flatMap(({ wordsBefore }) => wordsBefore),
    keyword: author.keyword ?? project.keyword ?? "PATCH",
    wordsAfter: merged("wordsAfter"),
    tagsAfter: merged("tagsAfter"),
  };
}

/**
 * Returns the prefix of one mail's subject, with its brackets. `position` is the mail's number, such
 * as "1/3". No word appears twice.
 */
export function subjectPrefix(parts: SubjectParts, position?: string): string {
  const { version, draft, resend, configured = "", footer = "", baseBranch = "" } = parts;
  const prefix = mergePrefixes(parts);
  // A branch name may contain `]`, which would end the prefix for `git am`.
  const base = baseBranch.replaceAll("]", "");
  const expand = (text: string) => wordsOf(text.replaceAll("{base}", () => base));

  // A repeated word keeps its first place in the order of the calls below. The exception is a word
  // that the configuration puts before PATCH, which always stays there.
  const seen = new Set(["PATCH", ...prefix.keyword.split("/")]);
  const unseen = (texts: string[], reserved: readonly string[] = []) =>
    texts.flatMap(expand).filter((word) => {
      const key = word.toUpperCase();
      if (seen.has(key) || reserved.includes(key)) return false;
      seen.add(key);
      return true;
    });
  const configuredWords = parsePrefix(configured)
    .wordsBefore.flatMap(expand)
    .map((word) => word.toUpperCase());
  const bracketed = (tags: string[]) =>
    tags.flatMap((tag) => {
      const words = unseen([tag], configuredWords);
      return words.length ? `[${words.join(" ")}]` : [];
    });
  const [tagsBefore, tagsAfter] = [bracketed(prefix.tagsBefore), bracketed(prefix.tagsAfter)];
  const wordsAfter = unseen(prefix.wordsAfter, configuredWords);
  const wordsBefore = unseen([resend ? "RESEND" : "", ...prefix.wordsBefore, draft ? "RFC" : ""]);

  const numbering = [version > 1 && `v${version}`, position].filter(Boolean);
  const main = `[${[...wordsBefore, prefix.keyword, ...wordsAfter, ...numbering].join(" ")}]`;
  const gap = [configured, footer].some((text) => /\]\s+\[/.test(text)) ? " " : "";
  return [...tagsBefore, main].join(gap) + tagsAfter.join("");
}
